//! One partition of a sub-topology, with its operators and stores.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Duration;

use topo_core::description::{self, Description, NodeKind};
use topo_core::pattern::Pattern;

use super::limits::Limits;
use super::meter::Meter;
use super::partition_times::PartitionTimes;
use super::stage::Stage;
use super::state::State;
use super::store_access::{OpenBackend, StoreAccess};
use super::timers::Timers;
use super::timing::Timing;
use super::{
    Builder, Clock, GlobalStores, NodeContext, NodeId, Operator, Output, Progress, SourceId, StoreId, Tally, Turn,
};
use crate::codec::{Codecs, Types};
use crate::error::Result;
use crate::failure::{ErrorHandling, Occasion, Round};
use crate::incoming::Incoming;
use crate::record_context::{Input, RecordContext};
use crate::store::{Query, Row, Rows, Store};
use crate::topology::Topology;

/// The part of a topology that a task runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    SubTopology(usize),
    /// Every sub-topology that is not global, as Kafka's test driver runs them.
    AllLocal,
    /// Every sub-topology that fills a global store.
    Global,
    /// These nodes alone, for a backfill. They have no side effects.
    Replay(&'static [usize]),
    /// No node, and this store alone, for a backfill to read.
    Store(StoreId),
}

#[derive(Clone)]
pub struct TaskOptions {
    pub codecs: Arc<Codecs>,
    pub scope: Scope,
    pub partition: i32,
    /// The task flushes when its caches hold more. Zero turns caching off.
    pub cache_bytes: usize,
    pub error_handling: Arc<ErrorHandling>,
    /// Whether `foreach`, `peek` and `print` run.
    pub side_effects: bool,
}

/// A task is restored, started, and then given records.
/// After an error or a panic its state is unfinished, and must not be committed.
pub struct Task<'s> {
    pub(super) stages: Vec<Stage<'s>>,
    /// The stages in its scope, each after its predecessors.
    pub(super) order: Vec<usize>,
    pub(super) copartitioned: &'static [&'static [usize]],
    patterns: Vec<(Pattern, SourceId)>,
    /// For each source, the topic of its last record.
    topics: Vec<Option<Arc<str>>>,
    cache_bytes: usize,
    pub(super) limits: Limits,
    pub(super) state: State<'s>,
}

impl<'s> Task<'s> {
    /// Makes the operators, and opens a backend for each store in the scope that is not global.
    pub fn new<S>(
        topology: &Topology<S>,
        settings: &'s S,
        timing: Arc<Timing>,
        options: TaskOptions,
        global_stores: &GlobalStores,
        open: OpenBackend<'_>,
    ) -> Result<Self> {
        let mut builder = Builder::new(topology.description(), &topology.wiring, options.side_effects);
        if let Scope::Replay(_) = options.scope {
            (builder.side_effects, builder.counts_visits) = (false, false);
        }
        topology.build(&builder, settings);
        Self::assemble(topology.description(), builder, timing, options, global_stores, open)
    }

    fn assemble(
        description: Description,
        builder: Builder<'s>,
        timing: Arc<Timing>,
        options: TaskOptions,
        global_stores: &GlobalStores,
        open: OpenBackend<'_>,
    ) -> Result<Self> {
        let TaskOptions { codecs, scope, partition, cache_bytes, error_handling, .. } = options;
        let copartitioned = builder.wiring.copartitioned;
        let (nodes, (mut stages, formats)) = (description.nodes(), builder.finish());
        let globals: HashSet<usize> =
            description.sub_topologies().iter().filter(|it| it.is_global()).map(|it| it.id()).collect();
        let mut order: Vec<usize> = (0..stages.len()).collect();
        order.retain(|&stage| {
            let id = nodes[stages[stage].node.0].sub_topology();
            match scope {
                Scope::SubTopology(wanted) => id == wanted,
                Scope::AllLocal => !globals.contains(&id),
                Scope::Global => globals.contains(&id),
                Scope::Replay(wanted) => wanted.binary_search(&stages[stage].node.0).is_ok(),
                Scope::Store(_) => false,
            }
        });
        if let Scope::Replay(_) = scope {
            stages.iter_mut().for_each(|stage| stage.successors.retain(|next| order.binary_search(next).is_ok()));
        }
        order.sort_by_key(|&stage| stages[stage].node);

        let patterns = order.iter().filter_map(|&stage| Some((nodes.get(stage)?.pattern()?, stage)));
        let compile = |text| Pattern::new(text).expect("the macro has compiled the pattern");
        let patterns = patterns.map(|(pattern, node)| (compile(pattern), SourceId(node))).collect();

        let connected: HashSet<&str> =
            order.iter().flat_map(|&stage| nodes[stages[stage].node.0].stores()).copied().collect();
        let is_connected = |store: &str| match scope {
            Scope::Store(only) => description.stores()[only.0].name() == store,
            _ => connected.contains(store),
        };
        let needs = |store: usize| timing.needs[store].with_caching(cache_bytes > 0);
        let stores = StoreAccess::open_all(&description, &is_connected, needs, global_stores, open)?;
        let is_local = |store: usize| matches!(stores[store], StoreAccess::Local { .. });
        let clocks = timing.clocks.iter().enumerate().map(|(store, clock)| clock.filter(|_| is_local(store))).collect();
        let limits = Limits::new(&timing, |node| order.binary_search_by_key(&node, |&it| stages[it].node.0).is_ok());
        let state = State {
            stores,
            clocks,
            timing,
            latest: vec![-1; nodes.len()],
            max_ahead_ms: i64::MAX,
            turns: vec![Turn::Now; stages.len()],
            formats,
            logs_every_store: false,
            description,
            codecs,
            partition,
            keeps_input: error_handling.policies.need_input(),
            least_record_limit: error_handling.limits.least(),
            error_handling,
            occasion: Occasion::Input,
            first_stage: order.first().copied().unwrap_or(0),
            record_context: RecordContext::default(),
            stream_time: -1,
            partition_times: PartitionTimes::default(),
            now: 0,
            stage: order.first().copied().unwrap_or(0),
            meter: Meter::new(stages.len()),
            tally: Tally::new(nodes.len()),
            retry_pause: None,
            has_refused: false,
            timers: Timers::default(),
            dirty: false,
        };
        Ok(Self { stages, order, copartitioned, patterns, topics: vec![None; nodes.len()], cache_bytes, limits, state })
    }

    /// The source that reads `topic`, by its name in the description or by a pattern.
    pub fn source(&self, topic: &str) -> Option<SourceId> {
        let nodes = self.state.description.nodes();
        let reads = |node: &description::Node| node.kind() == NodeKind::Source && node.topics().contains(&topic);
        let named = self.order.iter().find(|&&stage| nodes.get(stage).is_some_and(reads));
        let matched = || self.patterns.iter().find(|(pattern, _)| pattern.matches(topic) && !nodes.iter().any(reads));
        named.map(|&node| SourceId(node)).or_else(|| matched().map(|&(_, source)| source))
    }

    /// The types of a source or a sink.
    #[inline]
    pub fn topic_types(&self, node: NodeId) -> Option<&Types> {
        self.stages[node.0].types.as_ref()
    }

    /// Sends nothing to changelogs from now on, for an output that would discard it.
    pub fn stop_logging(&mut self) {
        for access in &mut self.state.stores {
            if let StoreAccess::Local { logged, .. } = access {
                *logged = false;
            }
        }
    }

    /// Sends the writes to every store as changelog records from now on, also where a store has no changelog.
    pub fn log_every_store(&mut self) {
        self.state.logs_every_store = true;
    }

    /// Ends the restore. Operators read what they keep in memory, and processors set their schedules.
    pub fn start(&mut self, progress: Progress, now: i64, output: &mut dyn Output) -> Result<()> {
        self.state.now = now;
        self.limits.resume(&progress, &self.state.description);
        self.resume_partition_times(&progress);
        self.state.resume(progress)?;
        self.state.record_context = RecordContext { timestamp: now, ..RecordContext::default() };
        self.each_operator(output, |operator, context| operator.start(context))?;
        self.state.timers.end_resume();
        self.advance_clocks(output)
    }

    /// From now on an input record does not decode if its time is this far ahead of the wall clock, and would close
    /// windows, expire entries or fire a schedule.
    pub fn limit_timestamps(&mut self, max_ahead: Duration) {
        self.state.max_ahead_ms = i64::try_from(max_ahead.as_millis()).unwrap_or(i64::MAX);
    }

    /// Whether [`timestamp`](Self::timestamp) can differ from the record's own.
    pub fn extracts_timestamps(&self, source: SourceId) -> bool {
        self.stages[source.0].source.as_ref().is_some_and(|source| source.has_extractor())
    }

    /// Whether it also depends on the records before it, which must be processed first.
    pub(crate) fn takes_partition_time(&self, source: SourceId) -> bool {
        self.stages[source.0].source.as_ref().is_some_and(|source| source.takes_partition_time())
    }

    fn resume_partition_times(&mut self, progress: &Progress) {
        if self.order.iter().any(|&stage| self.takes_partition_time(SourceId(stage))) {
            let nodes = self.order.iter().filter_map(|&stage| self.state.description.nodes().get(stage));
            let topics: usize = nodes.filter(|node| node.kind() == NodeKind::Source).map(|it| it.topics().len()).sum();
            self.state.partition_times = PartitionTimes::resume(progress, topics == 1 && self.patterns.is_empty());
        }
    }

    /// The time that `record` will have, by which inputs are ordered. It is negative if the record will be dropped.
    pub fn timestamp(&mut self, source: SourceId, record: &Incoming<'_>) -> Result<i64> {
        self.state.stage = source.0;
        let Some(source) = &self.stages[source.0].source else { return Ok(record.timestamp) };
        Ok(source.extract_timestamp(&self.state, record)?.unwrap_or(record.timestamp))
    }

    /// Runs a record through the graph, then the punctuation that its time makes due.
    pub fn process(&mut self, source: SourceId, record: &Incoming<'_>, output: &mut dyn Output) -> Result<()> {
        let record_context = &mut self.state.record_context;
        if record_context.topic.as_deref() != Some(record.topic) {
            let known = &mut self.topics[source.0];
            known.take_if(|known| **known != *record.topic);
            record_context.topic = Some(Arc::clone(known.get_or_insert_with(|| record.topic.into())));
        }
        record_context.headers.clone_from(record.headers);
        (record_context.timestamp, record_context.partition, record_context.offset) =
            (record.timestamp, record.partition, record.offset);
        if self.state.keeps_input {
            let [key, value] = [record.key, record.value].map(|bytes| bytes.map(<[u8]>::to_vec));
            record_context.input = Some(Arc::new(Input { key, value, headers: record.headers.clone() }));
        }
        (self.state.stage, self.state.occasion) = (source.0, Occasion::Input);
        self.state.meter.enter(source.0);

        let mut context = NodeContext { stages: &self.stages, state: &mut self.state, output };
        if let Stage { source: Some(source), placement, .. } = &self.stages[source.0] {
            let result = match placement.as_ref().map(|placement| placement.check(&context.state.codecs, record)) {
                Some(Err(error)) => context.reject(record, error),
                _ => source.process(&mut context, record).or_else(|error| context.settle(error)),
            };
            result.map_err(|error| error.at(Some(record.position())))?;
        }
        context.state.meter.pause();
        if context.state.timers.has(Clock::Stream) {
            context.punctuate(Clock::Stream, context.state.stream_time)?;
        }
        self.end_record(output)
    }

    /// Hands a row of a table to the nodes after its store.
    pub(super) fn forward_row(&mut self, table: StoreId, row: Row<'_>, output: &mut dyn Output) -> Result<()> {
        let (stage, forward) = self.state.formats[table.0].forward_row.expect("bug in topo: the store is no table's");
        (self.state.stage, self.state.record_context.timestamp) = (stage, row.timestamp);
        forward(&mut NodeContext { stages: &self.stages, state: &mut self.state, output }, table, row)?;
        self.end_record(output)
    }

    /// Sets the wall clock, runs the punctuation that is due, and says whether there was any.
    pub fn advance_wall_clock(&mut self, now: i64, output: &mut dyn Output) -> Result<bool> {
        self.state.now = now;
        let fired = NodeContext { stages: &self.stages, state: &mut self.state, output }.punctuate(Clock::Wall, now)?;
        self.end_record(output).map(|()| fired)
    }

    #[inline]
    pub(super) fn end_record(&mut self, output: &mut dyn Output) -> Result<()> {
        if self.limits.are_due() {
            self.advance_clocks(output)?;
        }
        if self.state.dirty && self.state.cached_bytes() > self.cache_bytes { self.flush(output) } else { Ok(()) }
    }

    fn advance_clocks(&mut self, output: &mut dyn Output) -> Result<()> {
        self.limits.advance(&mut NodeContext { stages: &self.stages, state: &mut self.state, output })
    }

    /// Logs and forwards every cached write, and closes what has waited for those.
    #[inline]
    pub fn flush(&mut self, output: &mut dyn Output) -> Result<()> {
        loop {
            while std::mem::take(&mut self.state.dirty) {
                self.state.occasion = Occasion::Flush;
                self.each_operator(output, |operator, context| operator.flush(context))?;
                if !self.state.dirty {
                    NodeContext { stages: &self.stages, state: &mut self.state, output }.flush_declared_stores()?;
                    self.state.error_handling.end_round(self.state.round());
                }
            }
            self.advance_clocks(output)?;
            if !self.state.dirty {
                break;
            }
        }
        if std::mem::take(&mut self.limits.has_closed) {
            self.state.error_handling.end_round(Round { occasion: Occasion::Closing, ..self.state.round() });
        }
        Ok(())
    }

    /// Writes to each backend what is needed to reopen it without a restore. The caches must be empty.
    pub fn checkpoint(&mut self) -> Result<()> {
        let nodes = self.state.description.nodes();
        for (index, store) in self.state.description.stores().iter().enumerate() {
            let is_connected = |&stage: &usize| nodes[self.stages[stage].node.0].stores().contains(&store.name());
            if self.owns(StoreId(index)) || self.order.iter().any(is_connected) {
                self.state.modify(StoreId(index), Store::write_header)?;
            }
        }
        Ok(())
    }

    fn each_operator(
        &mut self,
        output: &mut dyn Output,
        run: fn(&mut dyn Operator<'s>, &mut NodeContext<'_, 's>) -> Result<()>,
    ) -> Result<()> {
        let mut context = NodeContext { stages: &self.stages, state: &mut self.state, output };
        for &stage in &self.order {
            if let Some(operator) = &self.stages[stage].operator {
                context.state.stage = stage;
                context.state.meter.switch(stage);
                run(&mut **operator.borrow_mut(), &mut context)?;
            }
        }
        context.state.meter.pause();
        Ok(())
    }

    /// Takes effect with the next record. Whether it caches at all stays as it is.
    pub fn resize_caches(&mut self, cache_bytes: usize) {
        self.cache_bytes = cache_bytes;
    }

    /// The latest timestamp that it has read, or -1.
    pub fn stream_time(&self) -> i64 {
        self.state.stream_time
    }

    /// What to commit with its offsets.
    pub fn saved_progress(&self) -> Progress {
        let mut progress = self.state.progress();
        self.save_limits(&mut progress);
        progress
    }

    /// Whether [`process`](Self::process) has failed at a record that does not decode, which has changed nothing.
    pub fn has_refused_record(&self) -> bool {
        self.state.has_refused
    }

    /// Makes [`running_node`](Self::running_node) name the node that writes a store, for the work of filling it.
    pub fn work_on(&mut self, store: StoreId) {
        let name = self.state.store_name(store);
        let node = self.state.description.nodes().iter().position(|node| node.stores().contains(&name));
        self.state.stage = node.unwrap_or(self.state.stage);
    }

    /// After a panic, the node whose code panicked.
    pub fn running_node(&self) -> &'static str {
        self.stages.get(self.state.stage).map_or("", |stage| self.state.description.nodes()[stage.node.0].name())
    }

    /// Whether the store is one of its own, as opposed to a global one or one of another task.
    pub fn owns(&self, store: StoreId) -> bool {
        matches!(self.state.stores[store.0], StoreAccess::Local { .. })
    }

    /// Lets [`query`](Self::query) see the cached writes of a store.
    pub fn expose_cached_writes(&mut self, store: StoreId) -> Result<()> {
        self.state.modify(store, Store::expose_cached_writes)
    }

    /// Appends the answer of one of its stores, or of a global store, to `rows`.
    pub fn query(&self, store: StoreId, query: &Query, rows: &mut Rows) -> Result<()> {
        self.state.query(store, query, rows)
    }

    pub fn read_store<T>(&self, store: StoreId, read: impl FnOnce(&Store) -> Result<T>) -> Result<T> {
        self.state.read(store, read)
    }
}

#[cfg(feature = "metrics")]
impl Task<'_> {
    /// The nodes in its scope.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.order.iter().filter(|&&stage| self.stages[stage].node.0 == stage).map(|&stage| NodeId(stage))
    }

    /// What the stages have done since the last call, with their nodes. A node's records count at its first stage.
    pub fn take_counts(&mut self) -> impl Iterator<Item = (NodeId, super::meter::Counts)> {
        self.stages.iter().zip(self.state.meter.take_counts()).enumerate().map(|(index, (stage, mut counts))| {
            counts.records *= u64::from(stage.node.0 == index);
            (stage.node, counts)
        })
    }

    /// The source and the timestamp of the last record, once.
    pub fn take_last_input(&mut self) -> Option<(NodeId, i64)> {
        self.state.meter.take_last_input().map(|(source, timestamp)| (NodeId(source), timestamp))
    }
}
