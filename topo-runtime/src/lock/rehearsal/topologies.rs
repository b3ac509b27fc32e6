//! Picks the least of a topology that a script needs.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use topo_core::description::NodeKind;
use topo_upgrade::contents::{CLOCK, ItemName};

use super::coverage::Graph;
use super::runner::{RESTART, SentRecord};
use crate::engine::Timing;
use crate::topology::Topology;

pub struct Topologies<'a, Settings> {
    pub whole: Startable<Settings>,
    graph: &'a Graph,
    /// For each component of the graph, an excerpt with it and the global stores. `None` if it needs the whole.
    excerpts: Vec<Option<OnceCell<Startable<Settings>>>>,
}

/// A topology, with what its drivers can share once the first has started.
pub struct Startable<Settings> {
    pub topology: Topology<Settings>,
    pub timing: OnceCell<Arc<Timing>>,
}

impl<Settings> Startable<Settings> {
    fn new(topology: Topology<Settings>) -> Self {
        Self { topology, timing: OnceCell::new() }
    }
}

impl<'a, Settings> Topologies<'a, Settings> {
    pub fn new(whole: &Topology<Settings>, graph: &'a Graph) -> Self {
        // The graph does not show what a computed topic or a pattern connects.
        let mut nodes = whole.description().nodes().iter();
        let has_unseen_edges = nodes.any(|node| node.kind() != NodeKind::Processor && node.topics().is_empty());
        let mut excerpts = Vec::from_iter(graph.components.iter().map(|_| (!has_unseen_edges).then(OnceCell::new)));
        for &node in whole.backfills().iter().flat_map(|backfill| backfill.last) {
            excerpts[graph.component_of[node]] = None;
        }
        Self { whole: Startable::new(*whole), graph, excerpts }
    }

    /// An excerpt, if the topics of `script` and the writers of `items` are all in one component.
    pub fn for_script<'i>(
        &self,
        script: &[SentRecord],
        items: impl IntoIterator<Item = &'i ItemName>,
    ) -> &Startable<Settings> {
        let Graph { readers, writers, global_nodes, components, component_of, .. } = self.graph;
        let topics = script.iter().map(|record| &*record.topic).filter(|topic| ![CLOCK, RESTART].contains(topic));
        let nodes = topics
            .filter_map(|topic| readers.get(topic))
            .chain(items.into_iter().filter_map(|it| writers.get(it)).flatten());
        let used: BTreeSet<usize> =
            nodes.filter(|node| !global_nodes.contains(node)).map(|&node| component_of[node]).collect();
        let excerpt = used.first().filter(|_| used.len() == 1).and_then(|&only| {
            let nodes = || &components[only].nodes | global_nodes;
            Some(self.excerpts[only].as_ref()?.get_or_init(|| Startable::new(self.whole.topology.excerpt(&nodes()))))
        });
        excerpt.unwrap_or(&self.whole)
    }
}
