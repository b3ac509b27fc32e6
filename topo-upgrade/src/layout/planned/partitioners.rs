//! Where partitioners of the user's own decide which task gets a record.

use topo_core::graph::{Body, Graph};
use topo_core::program::Program;

use crate::layout::{Feed, Layout, Place};

/// Stands for the topics that `to(f)` computes. No topic can have this name.
const COMPUTED: &str = "(computed)";

impl Layout {
    pub(super) fn add_partitioners(&mut self, program: &Program, graph: &Graph) {
        for node in &graph.nodes {
            let has_partitioner =
                node.role.is_some_and(|role| program.calls[role.call].arguments.partitioner().is_some());
            if !has_partitioner || !matches!(node.body, Body::Sink { .. }) {
                continue;
            }
            let topic = node.body.topics().first().map_or(COMPUTED, String::as_str);
            let reader = match self.repartitions.iter_mut().find(|repartition| repartition.name == topic) {
                Some(repartition) => {
                    repartition.partitioners += 1;
                    Some(repartition.place)
                }
                None => {
                    self.partitioned_outputs.insert(topic.to_owned());
                    self.source(&Feed::Topic(topic.into())).map(|source| source.place)
                }
            };
            // A global store reads every partition.
            for store in self.stores.iter_mut().filter(|store| store.place != Place::Global) {
                store.partitioners += usize::from(reader == Some(store.place));
            }
        }
    }
}
