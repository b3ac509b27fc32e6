//! What follows from the place of each store in the graph, so that neither a cache nor a delay changes a result.

use std::collections::{BTreeMap, HashMap};

use topo_core::description::{Description, NodeKind, StoreKind, TopicKind, Window};
use topo_core::rules::lifetime_ms;

use super::StoreId;
use super::clocks::{NEVER, OperatorClock, TimedKind, TimedOperator};
use crate::store::{StoreNeeds, is_timed};

/// What an operator has said about its node.
#[derive(Clone, Default)]
pub(super) struct NodeNotes {
    pub timed: Option<TimedOperator>,
    pub lookups: Option<Lookups>,
    /// The stores of the tables that a processor lists.
    pub tables: Vec<StoreId>,
}

/// What a join sees of the tables that its node is connected to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lookups {
    /// Every write, as a stream needs it.
    Latest,
    /// The updates that have reached it, as a table needs it.
    Forwarded,
}

/// The stores of a sub-topology that expire entries and are looked up, and the operators whose delayed results will.
#[derive(Default)]
pub(super) struct Hold {
    pub stores: Vec<StoreId>,
    pub clocks: Vec<StoreId>,
    /// How far behind the time of a store or a clock a lookup can be.
    pub reach_ms: i64,
}

pub(super) struct Timing {
    /// By store.
    pub needs: Vec<StoreNeeds>,
    pub clocks: Vec<Option<OperatorClock>>,
    pub holds: Vec<Hold>,
    /// By node: whether the timestamps of its records close windows or expire entries, also behind a repartition.
    pub moves_time: Vec<bool>,
}

/// How far out of order the operators upstream can put records that they got in order.
#[derive(Clone, Copy, Default)]
struct Disorder {
    ms: i64,
    /// How far they are behind the input, though in order. It becomes disorder where they meet other records.
    lag_ms: i64,
    /// That of the nearest aggregate.
    window: Option<Window>,
    /// Whether those windows may come only once they have closed, by their ends and not by their timestamps.
    is_closed: bool,
}

impl Disorder {
    fn merge(self, other: Self) -> Self {
        Self {
            ms: self.ms.max(other.ms).max(self.lag_ms.abs_diff(other.lag_ms).cast_signed()),
            lag_ms: self.lag_ms.max(other.lag_ms),
            window: self.window.or(other.window),
            is_closed: self.is_closed || other.is_closed,
        }
    }

    /// How much longer the windows of an operator must stay open for these records.
    fn extra_grace_ms(self, own: Option<Window>) -> i64 {
        let of_closed = match (self.window.filter(|_| self.is_closed), own) {
            // Minutes that roll up into hours never cross the end of an hour.
            (
                Some(Window::Time { size_ms: part, advance_ms, .. }),
                Some(Window::Time { size_ms, advance_ms: step, .. }),
            ) if part == advance_ms && size_ms % part == 0 && step % part == 0 => 0,
            (Some(Window::Time { size_ms, .. } | Window::Sliding { difference_ms: size_ms, .. }), _) => size_ms,
            // The timestamp of a session is its end.
            _ => 0,
        };
        self.ms.saturating_add(of_closed)
    }
}

/// The nodes come after their predecessors, and the source of a repartition topic after its sinks.
struct Graph<'a> {
    description: &'a Description,
    successors: &'a [&'a [usize]],
    notes: &'a [NodeNotes],
    /// By node: the stores that it writes, and those that it looks up.
    written: Vec<Vec<usize>>,
    read: Vec<Vec<usize>>,
    /// By node: for the sink of a repartition topic, its source.
    across: Vec<Option<usize>>,
}

impl<'a> Graph<'a> {
    fn new(description: &'a Description, successors: &'a [&'a [usize]], notes: &'a [NodeNotes]) -> Self {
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
        let across =
            nodes.iter().map(|node| *sources.get(node.topics().first().filter(|_| node.kind() == NodeKind::Sink)?)?);
        Self { description, successors, notes, written, read, across: across.collect() }
    }

    fn kind(&self, store: usize) -> StoreKind {
        self.description.stores()[store].kind()
    }

    fn expires(&self, store: usize) -> bool {
        is_timed(self.kind(store)) || self.kind(store) == StoreKind::Versioned
    }

    /// By node: whether it is `wanted`, or leads to one that is, in its task or also `across` repartition topics.
    fn leading_to(&self, across: bool, wanted: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut leads = vec![false; self.successors.len()];
        for node in (0..leads.len()).rev() {
            let mut next = self.successors[node].iter().chain(self.across[node].iter().filter(|_| across));
            leads[node] = wanted(node) || next.any(|&next| leads[next]);
        }
        leads
    }

    /// Gives each clock the time that delayed records need, and each store that much more to keep.
    fn wait_for_delayed_records(&self, timing: &mut Timing) {
        let mut arriving = vec![None::<Disorder>; self.successors.len()];
        // The sides of a join and the inputs of a cogroup share a clock, so each takes the greatest delay.
        let mut users = vec![0; timing.clocks.len()];
        self.notes.iter().filter_map(|notes| notes.timed).for_each(|timed| users[timed.store.0] += 1);
        for node in 0..arriving.len() {
            let mut disorder = arriving[node].unwrap_or_default();
            if let Some(TimedOperator { store: StoreId(store), wait_ms, kind }) = self.notes[node].timed {
                let window = self.description.stores()[store].window();
                let follows_closed_windows = disorder.is_closed;
                let extra_ms = match kind {
                    TimedKind::Suppress { until_window_closes } => disorder.ms * i64::from(until_window_closes),
                    _ if users[store] > 1 => disorder.extra_grace_ms(window).saturating_add(disorder.lag_ms),
                    _ => disorder.extra_grace_ms(window),
                };
                let extra_ms = extra_ms.max(timing.needs[store].extra_grace_ms);
                // The end of a sliding window or a session still belongs to it.
                let has_closed_end = kind == (TimedKind::Suppress { until_window_closes: true })
                    && !matches!(disorder.window, Some(Window::Time { .. }));
                let wait_ms = wait_ms.saturating_add(extra_ms).saturating_add(has_closed_end.into());
                timing.needs[store].extra_grace_ms = extra_ms;
                timing.clocks[store] = Some(OperatorClock { kind, wait_ms, follows_closed_windows, close_time: NEVER });
                disorder = match (kind, window) {
                    (TimedKind::Aggregate { on_close }, _) => {
                        Disorder { ms: extra_ms, window, is_closed: on_close, ..disorder }
                    }
                    (
                        TimedKind::StreamJoin { emits_unmatched: true },
                        Some(Window::Join { before_ms, after_ms, .. }),
                    ) => Disorder { ms: wait_ms.saturating_add(before_ms.max(after_ms)), ..Disorder::default() },
                    (TimedKind::JoinBuffer, _) => {
                        Disorder { lag_ms: disorder.lag_ms.saturating_add(wait_ms.max(1)), ..disorder }
                    }
                    (TimedKind::Suppress { .. }, _) => Disorder { is_closed: true, ..disorder },
                    _ => disorder,
                };
            }
            for &next in self.successors[node].iter().chain(&self.across[node]) {
                arriving[next] = Some(arriving[next].map_or(disorder, |other| other.merge(disorder)));
            }
        }
        for (notes, written) in self.notes.iter().zip(&self.written) {
            if let Some(timed) = notes.timed {
                let extra_ms = timing.needs[timed.store.0].extra_grace_ms;
                written.iter().for_each(|&store| timing.needs[store].extra_grace_ms = extra_ms);
            }
        }
    }

    /// A cache must not hold back an update that a stream would then miss in a table downstream. Nor may one side
    /// of a join close a window in `suppress` while the other side still has updates of that window.
    fn limit_caches(&self, needs: &mut [StoreNeeds]) {
        let joins_tables = |node: usize| self.notes[node].lookups == Some(Lookups::Forwarded);
        let mut is_read_by_stream = vec![false; needs.len()];
        for (node, read) in self.read.iter().enumerate() {
            // A suppressed table shows the rows that it does not buffer as they were forwarded to it.
            let is_joined =
                joins_tables(node) || read.iter().any(|&store| self.kind(store) == StoreKind::SuppressBuffer);
            for &store in read {
                needs[store].is_joined |= is_joined;
                is_read_by_stream[store] |= !joins_tables(node);
            }
        }
        let is = |node: usize, kind: TimedKind| self.notes[node].timed.is_some_and(|timed| timed.kind == kind);
        let to_final = self.leading_to(false, |node| is(node, TimedKind::Suppress { until_window_closes: true }));
        let is_urgent = self.leading_to(false, |node| {
            self.written[node].iter().any(|&store| is_read_by_stream[store]) || (joins_tables(node) && to_final[node])
        });
        for (node, written) in self.written.iter().enumerate() {
            if is(node, TimedKind::Aggregate { on_close: true })
                || self.successors[node].iter().any(|&next| is_urgent[next])
            {
                written.iter().for_each(|&store| needs[store].caches_updates = false);
            }
        }
    }

    /// A window or a version must outlast the delayed records and results that will look it up.
    fn hold_what_is_looked_up(&self, timing: &mut Timing) {
        let looked_up = |node: usize| {
            let is_delayed_join = |store: &&usize| {
                self.kind(**store) == StoreKind::JoinWindow && timing.needs[**store].extra_grace_ms > 0
            };
            let joined = self.written[node].iter().filter(is_delayed_join);
            self.read[node].iter().filter(|&&store| self.expires(store)).chain(joined).copied()
        };
        let leads_to_lookup = self.leading_to(false, |node| looked_up(node).next().is_some());
        let mut holds: BTreeMap<usize, Hold> = BTreeMap::new();
        for node in (0..leads_to_lookup.len()).filter(|&node| leads_to_lookup[node]) {
            let hold = holds.entry(self.description.nodes()[node].sub_topology()).or_default();
            hold.stores.extend(looked_up(node).map(StoreId));
            let own_clock = self.notes[node].timed.map(|timed| timed.store.0);
            hold.clocks.extend(self.notes[node].timed.filter(|timed| timed.kind.delays_results()).map(|it| it.store));
            for store in looked_up(node).chain(own_clock) {
                let lifetime_ms = self.description.stores()[store].window().map_or(0, lifetime_ms);
                hold.reach_ms = hold.reach_ms.max(lifetime_ms.saturating_add(timing.needs[store].extra_grace_ms));
            }
        }
        for mut hold in holds.into_values().filter(|hold| hold.reach_ms > 0 || !hold.clocks.is_empty()) {
            hold.stores.sort_unstable_by_key(|store| store.0);
            hold.stores.dedup();
            hold.stores.iter().for_each(|store| timing.needs[store.0].is_held = true);
            timing.holds.push(hold);
        }
    }
}

impl Timing {
    pub fn new(description: &Description, successors: &[&[usize]], notes: &[NodeNotes], caching: bool) -> Self {
        let graph = Graph::new(description, successors, notes);
        let needs = description
            .stores()
            .iter()
            .map(|store| StoreNeeds { caches_updates: caching && store.is_cached(), ..StoreNeeds::default() });
        let moves_time = graph.leading_to(true, |node| {
            notes[node].timed.is_some() || graph.written[node].iter().any(|&store| graph.expires(store))
        });
        let clocks = vec![None; description.stores().len()];
        let mut timing = Self { needs: needs.collect(), clocks, holds: Vec::new(), moves_time };
        graph.wait_for_delayed_records(&mut timing);
        graph.limit_caches(&mut timing.needs);
        graph.hold_what_is_looked_up(&mut timing);
        timing
    }
}
