//! Builds a store from records that the application has already read, or from the rows of a table.
//!
//! Only the nodes that lead to the store run, so nothing else is written or sent. A record crosses a repartition topic
//! in memory, in the order in which it was given. So the caller merges its inputs by timestamp, and no window closes
//! because one partition was read faster.

use std::borrow::BorrowMut;
use std::collections::BTreeMap;
use std::time::Duration;

use topo_core::description::{Description, NodeKind};

use super::{Destination, NodeId, Outgoing, Output, Partition, SourceId, StoreId, Task};
use crate::error::Result;
use crate::incoming::Incoming;
use crate::partitioning::murmur;
use crate::record_log::Log;
use crate::store::{KeyRange, Page, Read, Row, Rows};

/// The plan for one store with `.backfill()`. Each number is an index into a list of the description.
#[derive(Clone, Copy, Debug)]
pub struct Backfill {
    /// The store, and then the buffers of `until_window_closes` that hold its open windows.
    pub stores: &'static [usize],
    /// The store whose rows it is built from. Without one, it is built from the source topics.
    pub table: Option<usize>,
    /// The sources that feed that table.
    pub table_sources: &'static [usize],
    /// Whether it needs more than the last record of each key of those topics.
    pub needs_history: bool,
    /// The nodes that run in the tasks of the store, sorted.
    pub last: &'static [usize],
    /// Those that lead to its repartition topics, sorted.
    pub upstream: &'static [usize],
}

impl Backfill {
    pub fn store(&self) -> StoreId {
        StoreId(self.stores[0])
    }

    pub fn stores(&self) -> impl Iterator<Item = StoreId> + use<> {
        self.stores.iter().copied().map(StoreId)
    }

    /// Whether the records of a source reach the store. A repartition topic among those must have no unread record,
    /// which would count both in the replay and after it.
    pub fn reads(&self, source: SourceId) -> bool {
        self.builds_from(source) || self.routes(source)
    }

    pub fn feeds_table(&self, source: SourceId) -> bool {
        self.table_sources.contains(&source.0)
    }

    fn builds_from(&self, source: SourceId) -> bool {
        self.last.binary_search(&source.0).is_ok()
    }

    /// Whether every partition of a source may have records for every partition of the store.
    pub fn routes(&self, source: SourceId) -> bool {
        self.upstream.binary_search(&source.0).is_ok()
    }
}

pub struct Replay<'s, Builder = Task<'s>> {
    backfill: Backfill,
    /// It runs [`Backfill::upstream`] for all partitions, and has no store.
    router: Task<'s>,
    crossings: Crossings,
    /// By partition of the store. Each runs [`Backfill::last`], and has been started.
    pub builders: BTreeMap<i32, Builder>,
    buffer: Vec<u8>,
}

/// The repartition topics on the way, each after those that feed it.
struct Crossings(Vec<Crossing>);

struct Crossing {
    sinks: Vec<NodeId>,
    source: SourceId,
    /// The name on the cluster, which codecs see.
    topic: String,
    partition_count: i32,
    pending: Log,
}

impl<'s, Builder: BorrowMut<Task<'s>>> Replay<'s, Builder> {
    /// `topic` gives the full name and the partition count of a repartition topic.
    pub fn new(
        backfill: Backfill,
        router: Task<'s>,
        builders: BTreeMap<i32, Builder>,
        topic: impl Fn(&str) -> (String, i32),
    ) -> Self {
        let description: Description = router.state.description;
        let nodes = description.nodes().iter().enumerate();
        let sources = nodes.filter(|(id, node)| node.kind() == NodeKind::Source && backfill.reads(SourceId(*id)));
        let crossings = sources.filter_map(|(source, node)| {
            let writes_it = |&sink: &usize| {
                description.nodes()[sink].kind() == NodeKind::Sink
                    && description.nodes()[sink].topics() == node.topics()
            };
            let sinks: Vec<NodeId> = backfill.upstream.iter().copied().filter(writes_it).map(NodeId).collect();
            let (topic, partition_count) = sinks.first().map(|_| topic(node.topics()[0]))?;
            Some(Crossing { sinks, source: SourceId(source), topic, partition_count, pending: Log::default() })
        });
        let crossings = Crossings(crossings.collect());
        Self { backfill, router, crossings, builders, buffer: Vec::new() }
    }

    /// The time by which the inputs are merged.
    pub fn timestamp(&mut self, source: SourceId, record: &Incoming<'_>) -> Result<i64> {
        // The task that processes the records knows their partition's time.
        match self.builders.get_mut(&record.partition).filter(|_| !self.backfill.routes(source)) {
            Some(builder) => builder.borrow_mut().timestamp(source, record),
            None => self.router.timestamp(source, record),
        }
    }

    /// Replays a record of an input into the partitions of the store that `lacks` it.
    pub fn record(
        &mut self,
        source: SourceId,
        record: &Incoming<'_>,
        lacks: &dyn Fn(i32) -> bool,
        changelogs: &mut dyn Output,
    ) -> Result<()> {
        self.deliver(source, record, lacks, changelogs)?;
        self.cross(lacks, changelogs).map_err(|error| error.at(Some(record.position())))
    }

    /// The same for a row in a partition of the table.
    pub fn row(
        &mut self,
        partition: i32,
        row: Row<'_>,
        lacks: &dyn Fn(i32) -> bool,
        changelogs: &mut dyn Output,
    ) -> Result<()> {
        let table = StoreId(self.backfill.table.expect("bug in topo: this backfill reads no table"));
        if !self.backfill.upstream.is_empty() {
            self.router.forward_row(table, row, &mut self.crossings)?;
        } else if let Some(builder) = self.builders.get_mut(&partition).filter(|_| lacks(partition)) {
            builder.borrow_mut().forward_row(table, row, &mut OnlyChangelogs(changelogs))?;
        }
        self.cross(lacks, changelogs)
    }

    /// Ends an input partition before `unread`, and keeps open the windows that this record will need. Otherwise an
    /// input that the old version had read further would close them.
    pub fn stop_before(&mut self, source: SourceId, unread: &Incoming<'_>, changelogs: &mut dyn Output) -> Result<()> {
        let (time @ 0.., is_routed) = (self.timestamp(source, unread)?, self.backfill.routes(source)) else {
            return Ok(());
        };
        let mut fed = self.builders.iter_mut().filter(|(partition, _)| is_routed || **partition == unread.partition);
        fed.try_for_each(|(_, builder)| builder.borrow_mut().hold_at(time, &mut OnlyChangelogs(changelogs)))
    }

    pub fn flush(&mut self, changelogs: &mut dyn Output) -> Result<()> {
        for builder in self.builders.values_mut().map(Builder::borrow_mut) {
            builder.flush(&mut OnlyChangelogs(changelogs))?;
            // The store's task would otherwise close, as it starts, the windows that are kept open for unread records.
            builder.state.clocks.iter_mut().flatten().for_each(|clock| clock.seen = clock.seen.min(clock.limit));
        }
        Ok(())
    }

    /// As [`Task::take_retry_pause`].
    pub fn take_retry_pause(&mut self) -> Option<Duration> {
        self.builders.values_mut().map(Builder::borrow_mut).chain([&mut self.router]).find_map(Task::take_retry_pause)
    }

    fn deliver(
        &mut self,
        source: SourceId,
        record: &Incoming<'_>,
        lacks: &dyn Fn(i32) -> bool,
        changelogs: &mut dyn Output,
    ) -> Result<()> {
        if self.backfill.builds_from(source)
            && lacks(record.partition)
            && let Some(builder) = self.builders.get_mut(&record.partition)
        {
            builder.borrow_mut().process(source, record, &mut OnlyChangelogs(changelogs))?;
        }
        if self.backfill.routes(source) { self.router.process(source, record, &mut self.crossings) } else { Ok(()) }
    }

    fn cross(&mut self, lacks: &dyn Fn(i32) -> bool, changelogs: &mut dyn Output) -> Result<()> {
        let mut buffer = std::mem::take(&mut self.buffer);
        for index in 0..self.crossings.0.len() {
            let (source, topic) = (self.crossings.0[index].source, std::mem::take(&mut self.crossings.0[index].topic));
            while let Some(raw) = self.crossings.0[index].pending.pop(&mut buffer) {
                let (partition, timestamp, key, value) =
                    (raw.partition.unwrap_or(0), raw.timestamp, raw.key, raw.value);
                let record =
                    Incoming { topic: &topic, partition, offset: -1, timestamp, headers: &raw.headers, key, value };
                self.deliver(source, &record, lacks, changelogs)?;
            }
            self.crossings.0[index].topic = topic;
        }
        self.buffer = buffer;
        Ok(())
    }
}

impl Task<'_> {
    /// The next `limit` rows of a table, in the order of the bytes of their keys.
    pub fn rows_after(&self, table: StoreId, after: Option<Vec<u8>>, limit: usize) -> Result<Rows> {
        let (mut rows, page) = (Rows::default(), Page { after, limit, ..Page::WHOLE });
        self.read_store(table, |store| {
            store.query(&Read::Keys { range: KeyRange::with_prefix(&[]) }, &page, &mut rows)
        })?;
        rows.sort_by_keys(Ord::cmp);
        rows.truncate(limit);
        Ok(rows)
    }
}

impl Crossings {
    fn of(&mut self, destination: Destination<'_>) -> Option<&mut Crossing> {
        let Destination::Sink(sink) = destination else { return None };
        self.0.iter_mut().find(|crossing| crossing.sinks.contains(&sink))
    }
}

impl Output for Crossings {
    fn send(
        &mut self,
        Outgoing { destination, partition, timestamp, headers, key, value }: Outgoing<'_>,
    ) -> Result<()> {
        let Some(crossing) = self.of(destination) else { return Ok(()) };
        let partition = match (partition, key) {
            (Partition::Exact(partition) | Partition::Chosen(partition), _) => partition,
            (Partition::ByBytes(bytes), _) | (Partition::ByKey, Some(bytes)) => {
                murmur::partition(bytes, crossing.partition_count)
            }
            // No table takes a null key, so it gets another one before a further repartition, or is dropped.
            (Partition::ByKey, None) => 0,
        };
        crossing.pending.push(key, value, timestamp, headers, partition as usize);
        Ok(())
    }

    fn partition_count(&mut self, destination: Destination<'_>) -> Result<i32> {
        Ok(self.of(destination).map_or(1, |crossing| crossing.partition_count))
    }
}

/// Drops the dead letters, which were sent when their records were first read.
struct OnlyChangelogs<'a>(&'a mut dyn Output);

impl Output for OnlyChangelogs<'_> {
    fn send(&mut self, record: Outgoing<'_>) -> Result<()> {
        if let Destination::Changelog(_) = record.destination { self.0.send(record) } else { Ok(()) }
    }

    fn partition_count(&mut self, destination: Destination<'_>) -> Result<i32> {
        self.0.partition_count(destination)
    }
}
