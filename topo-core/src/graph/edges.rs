//! What the passes over a graph start from.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::{Body, Graph, NodeId};

impl Graph {
    /// The sinks that write each topic by name.
    pub fn sinks_by_topic(&self) -> HashMap<&str, Vec<NodeId>> {
        let mut sinks: HashMap<&str, Vec<NodeId>> = HashMap::new();
        for (id, node) in NodeId::enumerate(&self.nodes) {
            if let Body::Sink { topic } = &node.body {
                sinks.entry(topic).or_default().push(id);
            }
        }
        sinks
    }
}

/// Each node after its inputs, and whether each is in a loop or behind one. Those nodes come last.
pub fn sort_by_inputs(inputs: &[Vec<NodeId>]) -> (Vec<NodeId>, Vec<bool>) {
    let edges = NodeId::enumerate(inputs).flat_map(|(node, inputs)| inputs.iter().map(move |input| (input.0, node.0)));
    let mut arrivals = 0..;
    let (order, is_stuck) = sort_by_edges(inputs.len(), edges, |_| arrivals.next());
    (order.into_iter().map(NodeId).collect(), is_stuck)
}

/// The same for any `count` things. Of those whose inputs are done, the one with the lowest `priority` goes first.
pub fn sort_by_edges<P: Ord>(
    count: usize,
    edges: impl Iterator<Item = (usize, usize)>,
    mut priority: impl FnMut(usize) -> P,
) -> (Vec<usize>, Vec<bool>) {
    let (mut outputs, mut waiting) = (vec![Vec::new(); count], vec![0_usize; count]);
    for (from, to) in edges {
        outputs[from].push(to);
        waiting[to] += 1;
    }
    let mut ranked = |item: usize| Reverse((priority(item), item));
    let mut ready: BinaryHeap<_> = (0..count).filter(|&item| waiting[item] == 0).map(&mut ranked).collect();
    let mut order = Vec::with_capacity(count);
    while let Some(Reverse((_, item))) = ready.pop() {
        order.push(item);
        for &output in &outputs[item] {
            waiting[output] -= 1;
            ready.extend((waiting[output] == 0).then(|| ranked(output)));
        }
    }
    order.extend((0..count).filter(|&item| waiting[item] > 0));
    (order, waiting.into_iter().map(|inputs| inputs > 0).collect())
}
