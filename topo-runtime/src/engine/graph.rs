//! The planned graph, with what its operators have said about their nodes.

use std::collections::HashMap;

use topo_core::description::{Description, NodeKind, StoreKind, TopicKind};

use super::StoreId;
use super::clocks::TimedOperator;
use crate::store::is_timed;

/// What an operator has said about its node.
#[derive(Clone, Default)]
pub(super) struct NodeNotes {
    pub timed: Option<TimedOperator>,
    /// The stage of that operator.
    pub timed_stage: usize,
    pub lookups: Option<Lookups>,
    /// The stores of the tables that a processor lists.
    pub tables: Vec<StoreId>,
    pub role: Option<NodeRole>,
}

/// What a join sees of the tables that its node is connected to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lookups {
    /// Every write, as a stream needs it.
    Latest,
    /// The updates that have reached it, as a table needs it.
    Forwarded,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum NodeRole {
    /// A user's processor, which may give its records any timestamp.
    Processor,
    /// The `group_by` of a table, which takes each old value out of a total.
    Regrouping,
}

/// The nodes come after their predecessors, and the source of a repartition topic after its sinks.
pub(super) struct Graph<'a> {
    pub description: &'a Description,
    pub successors: &'a [&'a [usize]],
    pub predecessors: Vec<Vec<usize>>,
    pub notes: &'a [NodeNotes],
    /// By node: the stores that it writes, and those that it looks up.
    pub written: Vec<Vec<usize>>,
    pub read: Vec<Vec<usize>>,
    /// By node: for the sink of a repartition topic, its source.
    pub across: Vec<Option<usize>>,
    /// By node: for the source of a repartition topic, its sinks.
    pub sinks: Vec<Vec<usize>>,
}

impl<'a> Graph<'a> {
    pub fn new(description: &'a Description, successors: &'a [&'a [usize]], notes: &'a [NodeNotes]) -> Self {
        let nodes = description.nodes();
        let stores: HashMap<&str, usize> = description.stores().iter().map(|store| store.name()).zip(0..).collect();
        let (written, read) = (nodes.iter().zip(notes))
            .map(|(node, notes)| {
                let is_own = |store: &usize| match notes.lookups {
                    Some(_) => notes.timed.is_some_and(|timed| timed.store.0 == *store),
                    None => !notes.tables.contains(&StoreId(*store)),
                };
                node.stores().iter().map(|name| stores[name]).partition(is_own)
            })
            .unzip();
        let repartitions = description.internal_topics().iter().filter(|topic| topic.kind() == TopicKind::Repartition);
        let mut sources: HashMap<&str, Option<usize>> = repartitions.map(|topic| (topic.name(), None)).collect();
        for (index, node) in nodes.iter().enumerate().filter(|(_, node)| node.kind() == NodeKind::Source) {
            node.topics().first().and_then(|topic| sources.get_mut(topic)).map(|source| source.insert(index));
        }
        let across: Vec<Option<usize>> = (nodes.iter())
            .map(|node| *sources.get(node.topics().first().filter(|_| node.kind() == NodeKind::Sink)?)?)
            .collect();
        let (mut predecessors, mut sinks) = (vec![Vec::new(); nodes.len()], vec![Vec::new(); nodes.len()]);
        for node in 0..nodes.len() {
            successors[node].iter().for_each(|&next| predecessors[next].push(node));
            across[node].into_iter().for_each(|source| sinks[source].push(node));
        }
        Self { description, successors, predecessors, notes, written, read, across, sinks }
    }

    pub fn kind(&self, store: usize) -> StoreKind {
        self.description.stores()[store].kind()
    }

    /// Those of `stores` whose entries expire by the time of a task.
    pub fn expiring(&self, stores: &[usize]) -> impl Iterator<Item = usize> {
        let expires = |store: usize| is_timed(self.kind(store)) || self.kind(store) == StoreKind::Versioned;
        stores.iter().copied().filter(move |&store| expires(store) && !self.description.stores()[store].is_global())
    }

    /// Whether the node keeps results to itself until its time has moved on.
    pub fn delays(&self, node: usize) -> bool {
        self.notes[node].timed.is_some_and(|timed| timed.kind.delays_results())
    }

    /// By node: whether it is `wanted`, or leads to one that is, in its task or also `across` repartition topics.
    pub fn leading_to(&self, across: bool, wanted: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut leads = vec![false; self.successors.len()];
        for node in (0..leads.len()).rev() {
            let mut next = self.successors[node].iter().chain(self.across[node].iter().filter(|_| across));
            leads[node] = wanted(node) || next.any(|&next| leads[next]);
        }
        leads
    }

    /// By node: what `derive` makes of the node and the greatest value before it, also across repartition topics.
    pub fn propagate<T: Copy + Default + Ord>(&self, derive: impl Fn(usize, T) -> T) -> Vec<T> {
        let mut values = Vec::with_capacity(self.successors.len());
        for node in 0..self.successors.len() {
            let before = self.predecessors[node].iter().chain(&self.sinks[node]).map(|&before| values[before]);
            values.push(derive(node, before.max().unwrap_or_default()));
        }
        values
    }
}
