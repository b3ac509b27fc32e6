//! What the passes over a graph start from.

use std::collections::HashMap;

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
    let mut outputs = vec![Vec::new(); inputs.len()];
    for (node, inputs) in NodeId::enumerate(inputs) {
        inputs.iter().for_each(|&input| outputs[input].push(node));
    }
    let mut waiting: Vec<usize> = inputs.iter().map(Vec::len).collect();
    let mut order: Vec<NodeId> = NodeId::all(inputs.len()).filter(|&node| waiting[node] == 0).collect();
    let mut done = 0;
    while let Some(&node) = order.get(done) {
        for &output in &outputs[node] {
            waiting[output] -= 1;
            order.extend((waiting[output] == 0).then_some(output));
        }
        done += 1;
    }
    order.extend(NodeId::all(inputs.len()).filter(|&node| waiting[node] > 0));
    (order, waiting.into_iter().map(|inputs| inputs > 0).collect())
}
