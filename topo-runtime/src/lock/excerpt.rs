//! Some sub-topologies as a topology of their own, so that a script does not pay for starting all the others.

use std::collections::{BTreeSet, HashSet};

use topo_core::description::{Description, NodeKind, Setting};

use crate::engine::{NodeId, StoreId};
use crate::topology::{Topology, Wiring};

/// The indexes that its nodes and stores have in the whole topology, by which generated code names them. Both are sorted.
#[derive(Clone, Copy)]
pub(crate) struct Excerpt {
    pub nodes: &'static [usize],
    stores: &'static [usize],
}

impl Excerpt {
    pub fn node(self, in_whole: usize) -> Option<NodeId> {
        self.nodes.binary_search(&in_whole).ok().map(NodeId)
    }

    /// A store that it lacks gets an id that no store has.
    pub fn store(self, in_whole: usize) -> StoreId {
        StoreId(self.stores.binary_search(&in_whole).unwrap_or(usize::MAX))
    }
}

/// A description is static data. Only the test of a lock makes excerpts, and each once.
fn leaked<T>(items: impl Iterator<Item = T>) -> &'static [T] {
    Vec::from_iter(items).leak()
}

impl<Settings> Topology<Settings> {
    /// `nodes` must be whole sub-topologies, which share no topic with the others. It has no backfills.
    pub(super) fn excerpt(&self, nodes: &BTreeSet<usize>) -> Self {
        let whole = self.description;
        let own_nodes = leaked(nodes.iter().map(|&node| whole.nodes[node]));
        let names: HashSet<&str> = own_nodes.iter().flat_map(|node| node.stores).copied().collect();
        let stores = leaked((0..whole.stores.len()).filter(|&store| names.contains(whole.stores[store].name)));
        let excerpt = Excerpt { nodes: leaked(nodes.iter().copied()), stores };

        let stores = leaked(stores.iter().map(|&store| whole.stores[store]));
        let topics = |kind| {
            let topics = own_nodes.iter().filter(|node| node.kind == kind).flat_map(|node| node.topics);
            BTreeSet::from_iter(topics.copied())
        };
        let (read, written) = (topics(NodeKind::Source), topics(NodeKind::Sink));
        let changelogs: HashSet<&str> = stores.iter().filter_map(|store| store.changelog()).collect();
        let is_used = |topic: &str| read.contains(topic) || changelogs.contains(topic);
        let ids: HashSet<usize> = own_nodes.iter().map(|node| node.sub_topology).collect();
        let setting = |setting: &Setting| {
            let uses = setting.uses.iter().map(|&(store, measure)| (excerpt.store(store).0, measure));
            Setting { uses: leaked(uses.filter(|(store, _)| *store < stores.len())), ..*setting }
        };
        let description = Description {
            nodes: own_nodes,
            stores,
            source_topics: leaked(whole.source_topics.iter().copied().filter(|topic| read.contains(topic))),
            sink_topics: leaked(whole.sink_topics.iter().copied().filter(|topic| written.contains(topic))),
            internal_topics: leaked(whole.internal_topics.iter().copied().filter(|topic| is_used(topic.name))),
            sub_topologies: leaked(whole.sub_topologies.iter().copied().filter(|it| ids.contains(&it.id))),
            settings: leaked(whole.settings.iter().map(setting)),
            ..whole
        };

        let own = |nodes: &[usize]| leaked(nodes.iter().filter_map(|&node| Some(excerpt.node(node)?.0)));
        let wiring = Wiring {
            successors: leaked(nodes.iter().map(|&node| own(self.wiring.successors[node]))),
            copartitioned: leaked(self.wiring.copartitioned.iter().map(|group| own(group)).filter(|it| !it.is_empty())),
            backfills: &[],
        };
        Self { description, wiring, excerpt: Some(excerpt), ..*self }
    }
}
