//! What follows from the place of each store in the graph, so that neither a cache nor a delay changes a result.

use std::collections::BTreeMap;

use topo_core::description::{Store, StoreKind, Window};
use topo_core::rules::lifetime_ms;

use super::SourceId;
use super::clocks::{OperatorClock, TimedKind, TimedOperator};
use super::graph::{Graph, Lookups, NodeRole};
use super::time_flow::TimeFlow;
use crate::store::StoreNeeds;

/// It is the same for all the tasks of a topology.
pub struct Timing {
    /// By store, if caching is on.
    pub(super) needs: Vec<StoreNeeds>,
    pub(super) clocks: Vec<Option<OperatorClock>>,
    /// By node: whether the timestamps of its records close windows or expire entries, also behind a repartition.
    pub(super) moves_time: Vec<bool>,
    /// By node: whether a `group_by` gets its old values, with no store between them that would know better.
    pub(super) feeds_totals: Vec<bool>,
    pub(super) flow: TimeFlow,
    delays_ms: BTreeMap<&'static str, i64>,
}

impl Timing {
    pub(super) fn new(graph: &Graph<'_>) -> Self {
        let stores = graph.description.stores();
        let mut needs: Vec<StoreNeeds> = stores.iter().map(StoreNeeds::of).collect();
        limit_caches(graph, &mut needs);
        keep_what_is_looked_up(graph, &mut needs);
        let moves_time = graph.leading_to(true, |node| {
            graph.notes[node].timed.is_some() || graph.expiring(&graph.written[node]).next().is_some()
        });
        let flow = TimeFlow::new(graph, &needs);
        Self {
            needs,
            clocks: clocks(graph),
            moves_time,
            feeds_totals: feeds_totals(graph),
            flow,
            delays_ms: stores.iter().map(Store::name).zip(delays(graph)).collect(),
        }
    }

    /// Whether the records of a source reach a clock, or a store whose entries expire.
    pub fn leads_to_time(&self, source: SourceId) -> bool {
        self.flow.steps.binary_search_by_key(&source.0, |step| step.node).is_ok()
    }

    /// How far past their retention a store may need its entries, for the results that operators upstream delay.
    pub fn delay_ms(&self, store: &Store) -> i64 {
        self.delays_ms.get(store.name()).copied().unwrap_or(0)
    }
}

/// That of the node's own operator.
fn window(graph: &Graph<'_>, node: usize) -> Option<Window> {
    graph.description.stores()[graph.notes[node].timed?.store.0].window()
}

fn clocks(graph: &Graph<'_>) -> Vec<Option<OperatorClock>> {
    // By node, of the nearest aggregate: whether its windows exclude their ends, and how far before the end their
    // timestamps can be.
    let nearest = graph.propagate(|node, before| match window(graph, node) {
        Some(Window::Time { size_ms, .. }) => (true, size_ms),
        Some(Window::Sliding { difference_ms, .. }) => (false, difference_ms),
        Some(Window::Session { .. }) => (false, 0),
        _ => before,
    });
    let mut clocks = vec![None; graph.description.stores().len()];
    for (notes, (excludes_end, span_ms)) in graph.notes.iter().zip(nearest) {
        if let Some(TimedOperator { store, wait_ms, kind }) = notes.timed {
            clocks[store.0] = Some(match kind {
                TimedKind::Suppress { until_window_closes: true } => {
                    OperatorClock::new(kind, wait_ms.saturating_add((!excludes_end).into()), span_ms)
                }
                _ => OperatorClock::new(kind, wait_ms, 0),
            });
        }
    }
    clocks
}

/// A cache must not hold back an update that a stream would then miss in a table downstream. Nor may one side
/// of a join close a window in `suppress` while the other side still has updates of that window.
fn limit_caches(graph: &Graph<'_>, needs: &mut [StoreNeeds]) {
    let joins_tables = |node: usize| graph.notes[node].lookups == Some(Lookups::Forwarded);
    let mut is_read_by_stream = vec![false; needs.len()];
    for (node, read) in graph.read.iter().enumerate() {
        // A suppressed table shows the rows that it does not buffer as they were forwarded to it.
        let is_joined = joins_tables(node) || read.iter().any(|&store| graph.kind(store) == StoreKind::SuppressBuffer);
        for &store in read {
            needs[store].is_joined |= is_joined;
            is_read_by_stream[store] |= !joins_tables(node);
        }
    }
    let is = |node: usize, kind: TimedKind| graph.notes[node].timed.is_some_and(|timed| timed.kind == kind);
    let to_final = graph.leading_to(false, |node| is(node, TimedKind::Suppress { until_window_closes: true }));
    let is_urgent = graph.leading_to(false, |node| {
        graph.written[node].iter().any(|&store| is_read_by_stream[store]) || (joins_tables(node) && to_final[node])
    });
    for (node, written) in graph.written.iter().enumerate() {
        if is(node, TimedKind::Aggregate { on_close: true }) || graph.successors[node].iter().any(|&it| is_urgent[it]) {
            written.iter().for_each(|&store| needs[store].caches_updates = false);
        }
    }
}

/// A window must outlast those that will look it up, which may have a longer grace.
fn keep_what_is_looked_up(graph: &Graph<'_>, needs: &mut [StoreNeeds]) {
    let reach = graph.propagate(|node, before: i64| before.max(window(graph, node).map_or(0, lifetime_ms)));
    for (read, reach_ms) in graph.read.iter().zip(reach) {
        for store in graph.expiring(read) {
            let own_ms = graph.description.stores()[store].window().map_or(0, lifetime_ms);
            // A sliding window starts a millisecond after a record, and includes its end.
            needs[store].lookup_ms = needs[store].lookup_ms.max(reach_ms.max(own_ms).saturating_add(2));
        }
    }
}

fn delays(graph: &Graph<'_>) -> Vec<i64> {
    let own = |node: usize| match graph.notes[node].timed.filter(|_| graph.delays(node)) {
        Some(timed) => window(graph, node).map_or(timed.wait_ms, lifetime_ms),
        None => 0,
    };
    // `suppress` also waits for the window of the aggregate before it.
    let span = graph.propagate(|node, before| window(graph, node).map_or(before, lifetime_ms));
    let leaving = graph.propagate(|node, before: i64| match graph.notes[node].timed.map(|timed| timed.kind) {
        Some(TimedKind::Suppress { until_window_closes: true }) => before.saturating_add(span[node]),
        _ => before.saturating_add(own(node)),
    });
    let mut delays = vec![0; graph.description.stores().len()];
    for (node, predecessors) in graph.predecessors.iter().enumerate() {
        let arriving = predecessors.iter().map(|&before| leaving[before]).max().unwrap_or(0);
        graph.expiring(&graph.written[node]).for_each(|store| delays[store] = arriving.max(delays[store]));
        graph.expiring(&graph.read[node]).for_each(|store| delays[store] = leaving[node].max(delays[store]));
    }
    delays
}

fn feeds_totals(graph: &Graph<'_>) -> Vec<bool> {
    let mut feeds = vec![false; graph.notes.len()];
    for node in (0..feeds.len()).rev() {
        let passes_on = |&next: &usize| {
            let has_store = graph.written[next].iter().any(|&store| graph.kind(store) != StoreKind::SuppressBuffer);
            graph.notes[next].role == Some(NodeRole::Regrouping) || (feeds[next] && !has_store)
        };
        feeds[node] = graph.successors[node].iter().any(passes_on);
    }
    feeds
}
