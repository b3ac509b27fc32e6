//! The paths along which time moves: from node to node in a task, and across repartition topics.

use std::collections::BTreeSet;

use topo_core::description::{NodeKind, StoreKind};

use super::StoreId;
use super::graph::{Graph, NodeRole};
use super::progress::short_key;
use crate::store::StoreNeeds;

pub(super) struct TimeFlow {
    /// The nodes that lead to a clock or to a store whose entries expire, each after those that it waits for.
    pub steps: Vec<Step>,
    pub stores: Vec<ExpiringStore>,
    /// Each comes after those that lead to it.
    pub crossings: Vec<Crossing>,
}

#[derive(Clone)]
pub(super) struct Step {
    pub node: usize,
    /// The nodes whose records it waits for.
    pub after: Vec<usize>,
    /// Its clock, and the stage of its operator. A clock that nodes share belongs to the last of them.
    pub clock: Option<(StoreId, usize)>,
    /// The store whose cache holds back its updates.
    pub cache: Option<StoreId>,
    /// The stores whose time it needs, each with how far it may stay behind.
    pub follows: Vec<(StoreId, i64)>,
    /// Whether it goes by time, and any record may change what it waits for.
    pub is_volatile: bool,
}

#[derive(Clone)]
pub(super) struct ExpiringStore {
    pub store: StoreId,
    pub writers: Vec<usize>,
    pub readers: Vec<usize>,
    /// Whether a repartition topic or a delay upstream can keep its time behind its latest entry.
    pub can_wait: bool,
}

/// A repartition topic that has a clock or an expiring store behind it.
pub(super) struct Crossing {
    pub source: usize,
    /// What its readers commit the time under that they have seen.
    pub seen_key: String,
    pub exits: Vec<Exit>,
}

/// A sink of such a topic.
pub(super) struct Exit {
    pub sink: usize,
    /// The sources upstream in its task: those of inputs, and those of repartition topics.
    pub inputs: Vec<usize>,
    pub repartitions: Vec<usize>,
    /// The nodes whose latest timestamps show how far those inputs have been read.
    pub measured_at: Vec<usize>,
    /// Whether its task can have records to write although those inputs have none.
    pub can_wait: bool,
    /// What its task commits that time under, and its limit.
    pub time_key: String,
    pub limit_key: String,
}

impl TimeFlow {
    pub fn new(graph: &Graph<'_>, needs: &[StoreNeeds]) -> Self {
        let mut stores: Vec<ExpiringStore> = (0..needs.len())
            .map(|store| ExpiringStore { store: StoreId(store), writers: vec![], readers: vec![], can_wait: false })
            .collect();
        // By store: the nodes that write it or share its clock.
        let mut owners = vec![Vec::new(); needs.len()];
        for (node, notes) in graph.notes.iter().enumerate() {
            graph.expiring(&graph.written[node]).for_each(|store| stores[store].writers.push(node));
            graph.expiring(&graph.read[node]).for_each(|store| stores[store].readers.push(node));
            let own = notes.timed.map_or(graph.written[node].clone(), |timed| vec![timed.store.0]);
            own.into_iter().for_each(|store| owners[store].push(node));
        }
        let uses_time = |node: usize| {
            let mut expiring = graph.expiring(&graph.written[node]).chain(graph.expiring(&graph.read[node]));
            graph.notes[node].timed.is_some() || expiring.next().is_some()
        };
        let leads_to_time = graph.leading_to(true, uses_time);

        // By node: whether its records can be delayed by an operator or a cache of its task, and whether they can still
        // be once the caches are flushed and the inputs are read.
        let (mut is_delayed, mut can_wait) = (vec![false; graph.notes.len()], vec![false; graph.notes.len()]);
        let (mut steps, mut arrives_late) = (Vec::new(), can_wait.clone());
        for node in (0..graph.notes.len()).filter(|&node| leads_to_time[node]) {
            let mut step = step(graph, needs, &owners, node);
            step.after.retain(|&before| before < node && leads_to_time[before]);
            let (delays, is_after_delay) = (graph.delays(node), step.after.iter().any(|&before| is_delayed[before]));
            step.is_volatile = uses_time(node) && (is_after_delay || (delays && !graph.read[node].is_empty()));
            is_delayed[node] = is_after_delay || delays || step.cache.is_some();
            arrives_late[node] = !graph.sinks[node].is_empty() || step.after.iter().any(|&before| can_wait[before]);
            can_wait[node] = arrives_late[node] || delays;
            steps.push(step);
        }
        stores.retain(|store| !store.writers.is_empty());
        for ExpiringStore { writers, readers, can_wait: store_can_wait, .. } in &mut stores {
            *store_can_wait = writers.iter().any(|&it| arrives_late[it]) || readers.iter().any(|&it| can_wait[it]);
        }
        let sources = steps.iter().map(|step| step.node).filter(|&node| !graph.sinks[node].is_empty());
        let crossings = sources.map(|source| crossing(graph, source, &can_wait)).collect();
        Self { steps, stores, crossings }
    }
}

fn step(graph: &Graph<'_>, needs: &[StoreNeeds], owners: &[Vec<usize>], node: usize) -> Step {
    let (notes, is_last_owner) = (&graph.notes[node], |store: usize| owners[store].last() == Some(&node));
    let clock = notes.timed.filter(|timed| is_last_owner(timed.store.0)).map(|timed| (timed.store, notes.timed_stage));
    let mut after = graph.predecessors[node].clone();
    if let Some((StoreId(own), _)) = clock {
        // A join with a grace period also waits for its table.
        after.extend([own].iter().chain(&graph.read[node]).flat_map(|&store| &owners[store]));
    }
    // A processor forwards nothing from the cache of its store.
    let mut cached = graph.written[node].iter().filter(|&&store| needs[store].caches_updates && is_last_owner(store));
    let cache = cached.next().filter(|_| notes.role != Some(NodeRole::Processor)).map(|&store| StoreId(store));
    // A store that is looked up may grow to twice its retention before it makes a delayed side move on.
    let looked_up = graph.expiring(&graph.read[node]).map(|it| (it, graph.description.stores()[it].retention_ms()));
    let has_no_clock = |&store: &usize| notes.timed.is_none() && graph.kind(store) != StoreKind::JoinWindow;
    let written = graph.expiring(&graph.written[node]).filter(has_no_clock).map(|store| (store, None));
    let follows = looked_up.chain(written).map(|(store, lag_ms)| (StoreId(store), lag_ms.unwrap_or(0))).collect();
    Step { node, after, clock, cache, follows, is_volatile: false }
}

fn crossing(graph: &Graph<'_>, source: usize, can_wait: &[bool]) -> Crossing {
    let nodes = graph.description.nodes();
    let topic = nodes[source].topics()[0];
    let exit = |(index, &sink): (usize, &usize)| {
        let (mut upstream, mut unvisited) = (BTreeSet::new(), vec![sink]);
        while let Some(node) = unvisited.pop() {
            unvisited.extend(graph.predecessors[node].iter().filter(|&&before| upstream.insert(before)));
        }
        let sources = upstream.iter().filter(|&&node| nodes[node].kind() == NodeKind::Source);
        let (inputs, repartitions): (Vec<usize>, _) = sources.partition(|&&node| graph.sinks[node].is_empty());
        // Measured at the inputs, time also moves while a filter lets nothing through.
        let keeps_timestamps = upstream.iter().all(|&node| graph.notes[node].role != Some(NodeRole::Processor));
        let measured_at = if keeps_timestamps { inputs.clone() } else { vec![sink] };
        let [time_key, limit_key] = ["time", "limit"].map(|what| short_key(&format!("{topic} {what} {index}")));
        Exit { sink, inputs, repartitions, measured_at, can_wait: can_wait[sink], time_key, limit_key }
    };
    let exits = graph.sinks[source].iter().enumerate().map(exit).collect();
    Crossing { source, seen_key: short_key(&format!("{topic} seen")), exits }
}
