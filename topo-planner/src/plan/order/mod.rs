//! The order of the lists in `describe()`, which follows from accidents of Java's collections.
//!
//! Nodes are sorted by the number of paths that leave them. But Kafka counts those paths while it is still adding
//! edges, in hash order, and files each neighbour in a tree set by its count at that moment.

mod java_hash_set;
mod paths;
mod red_black_tree;

use std::cmp::Reverse;

use java_hash_set::{DEFAULT_CAPACITY, copy_capacity};
pub(super) use java_hash_set::{copy_to_set, hash_order};
use paths::PathCounts;
use red_black_tree::RedBlackTree;

use topo_core::graph::{Body, Graph, NodeId, StoreId};

pub(super) fn sort_as_printed(graph: &mut Graph) {
    sort_edges_and_nodes(graph);
    for node in &mut graph.nodes {
        match &mut node.body {
            Body::Source { topics } if topics.len() > 1 => *topics = copy_to_set(topics),
            Body::Processor { stores } if stores.len() > 1 => {
                let name = |&store: &StoreId| graph.stores[store].name.text.as_str();
                let connected = hash_order(DEFAULT_CAPACITY, std::mem::take(stores), name);
                *stores = hash_order(copy_capacity(connected.len()), connected, name);
            }
            _ => {}
        }
    }
}

fn sort_edges_and_nodes(graph: &mut Graph) {
    let nodes = &graph.nodes;
    let name = |&node: &NodeId| nodes[node].name.text.as_str();
    let mut paths = PathCounts::new(nodes.len());
    let mut predecessors = vec![RedBlackTree::default(); nodes.len()];
    let mut successors = vec![RedBlackTree::default(); nodes.len()];
    for sub_topology in &mut graph.sub_topologies {
        let members = hash_order(DEFAULT_CAPACITY, sub_topology.nodes.clone(), name);
        for node in hash_order(DEFAULT_CAPACITY, members, name) {
            for &predecessor in &nodes[node].predecessors {
                let mut rank = |node: NodeId| (Reverse(paths.count(node)), name(&node));
                predecessors[node].insert(predecessor.0, |other| rank(predecessor) < rank(NodeId(other)));
                successors[predecessor].insert(node.0, |other| rank(node) < rank(NodeId(other)));
                paths.add_edge(predecessor, node);
            }
        }
        sub_topology.nodes.sort_by_cached_key(|node| (Reverse(paths.count(*node)), name(node)));
    }
    let in_order = |tree: &RedBlackTree| tree.in_order().into_iter().map(NodeId).collect();
    for (node, (predecessors, successors)) in graph.nodes.iter_mut().zip(predecessors.iter().zip(&successors)) {
        (node.predecessors, node.successors) = (in_order(predecessors), in_order(successors));
    }
}
