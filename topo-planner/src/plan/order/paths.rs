//! Counts the paths that leave each node of a graph that is still growing, without walking them.

use topo_core::graph::NodeId;

pub(super) struct PathCounts {
    predecessors: Vec<Vec<NodeId>>,
    successors: Vec<Vec<NodeId>>,
    /// Unset when an edge has since been added downstream. Then it is unset for every node upstream, too.
    counts: Vec<Option<u128>>,
}

impl PathCounts {
    pub fn new(nodes: usize) -> Self {
        Self { predecessors: vec![Vec::new(); nodes], successors: vec![Vec::new(); nodes], counts: vec![None; nodes] }
    }

    pub fn add_edge(&mut self, from: NodeId, to: NodeId) {
        self.predecessors[to].push(from);
        self.successors[from].push(to);
        let mut stale = vec![from];
        while let Some(node) = stale.pop() {
            if self.counts[node].take().is_some() {
                stale.extend(&self.predecessors[node]);
            }
        }
    }

    /// Includes the path of no edges. It saturates, far beyond any graph that Kafka itself can describe.
    pub fn count(&mut self, node: NodeId) -> u128 {
        if let Some(count) = self.counts[node] {
            return count;
        }
        let mut pending = vec![node];
        let mut count = 1;
        while let Some(&node) = pending.last() {
            let height = pending.len();
            count = 1;
            for &successor in &self.successors[node] {
                match self.counts[successor] {
                    Some(below) => count = below.saturating_add(count),
                    None => pending.push(successor),
                }
            }
            if pending.len() == height {
                self.counts[node] = Some(count);
                pending.pop();
            }
        }
        count
    }
}
