//! A task that the group has given to this thread: restoring and copying at first, then running.

use std::fmt;
use std::time::{Duration, Instant};

use rdkafka::{Offset, TopicPartitionList};
use tracing::info;

use super::offset_metadata::OffsetMetadata;
use super::prefetch::Fetching;
use super::restore::{ChangelogReader, Restore};
use super::state::{self, Checkpoint, Lease, StorePartition};
use crate::engine::{Progress, SourceId, StoreId, Task};
use crate::kafka::failure::fault::{Doing, Outcome};
use crate::kafka::failure::panic::catch_panic;
use crate::kafka::migration::Migration;
use crate::kafka::migration::copy::Copy;
use crate::kafka::queries::Request;
use crate::kafka::records::producer::StreamsProducer;
use crate::kafka::records::record_collector::RecordCollector;
use crate::kafka::records::record_queue::RecordQueue;
use crate::kafka::setup::layout::Changelog;
use crate::kafka::threads::instance::Instance;
use crate::kafka::{lock, now_ms};

/// How many records a task may read and write before the next has its turn. Counting the writes keeps a task that
/// multiplies its records from running ahead of the one that reads them.
pub(in crate::kafka) const BATCH: usize = 4000;
/// The broker expires the offsets of the inputs that the group does not subscribe to, after a minute at the earliest.
const RECOMMIT_INTERVAL: Duration = Duration::from_secs(30);

/// `Display` writes it as Kafka Streams does, such as `0_3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::kafka) struct TaskId {
    pub sub_topology: usize,
    pub partition: i32,
}

impl fmt::Display for TaskId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}_{}", self.sub_topology, self.partition)
    }
}

pub(in crate::kafka) struct StreamTask<'a> {
    pub instance: &'a Instance<'a>,
    pub id: TaskId,
    pub engine: Task<'a>,
    pub inputs: Vec<InputPartition>,
    pub stores: Vec<TaskStore<'a>>,
    /// The progress to start from. It is `None` once the task runs.
    pub resume: Option<Progress>,
    /// That of the first store which has one to make, once it has begun.
    pub copy: Option<Copy<'a>>,
    /// Whether its stores are complete, and a sample of each has been checked.
    pub restored: bool,
    /// Whether it has written anything since the last commit.
    pub wrote: bool,
    /// When its offsets were last committed.
    pub committed_at: Instant,
    pub fetching: Fetching,
    /// Whether its last turn ended before its records did.
    pub was_cut_short: bool,
    #[cfg(feature = "metrics")]
    pub metrics: crate::kafka::metrics::TaskMetrics,
}

pub(in crate::kafka) struct InputPartition {
    pub record_queue: RecordQueue,
    pub source: SourceId,
    /// The time of the loaded record.
    pub time: i64,
    pub committed: Option<i64>,
    pub is_repartition: bool,
}

/// One store of a task.
pub(in crate::kafka) struct TaskStore<'a> {
    pub id: StoreId,
    pub lease: Lease<'a>,
    pub changelog: &'a Changelog,
    /// The offset up to which it holds its changelog, and the fingerprint of the record before that.
    pub reached: (i64, Option<u64>),
    pub restore: Option<Restore>,
    /// Until its former store has been copied.
    pub to_copy: Option<&'a Migration>,
}

/// What a task that does not run yet may do in its turn.
pub(in crate::kafka) struct Permits {
    /// The first task that has a copy to make takes it.
    pub copy: bool,
    pub start: bool,
    /// For each store.
    pub records_to_restore: usize,
}

impl<'a> StreamTask<'a> {
    pub fn is_running(&self) -> bool {
        self.resume.is_none()
    }

    /// Does some of the work that has arrived, and says whether there was any. It returns soon after `deadline`.
    pub fn step(
        &mut self,
        producer: &mut StreamsProducer,
        changelog_reader: &ChangelogReader,
        permits: &mut Permits,
        deadline: Instant,
    ) -> Outcome<bool> {
        if self.is_running() {
            let worked = self.process(producer, deadline);
            #[cfg(feature = "metrics")]
            self.metrics.after_turn(&mut self.engine, &self.stores);
            return worked;
        }
        let mut worked = self.restore(permits.records_to_restore)?;
        for task_store in &mut self.stores {
            task_store.restore.take_if(|restore| restore.is_done());
        }
        worked |= self.copy(changelog_reader, permits)?;
        if !self.restored && self.stores.iter().all(|it| it.restore.is_none() && it.to_copy.is_none()) {
            self.mark_committed()?;
            // The sample would otherwise sort what was saved long ago.
            self.stores.iter().try_for_each(|task_store| task_store.lease.free_saved())?;
            self.begin_save()?;
            self.stores.iter().try_for_each(|it| self.instance.check_sample(&mut self.engine, it.id))?;
            (self.restored, worked) = (true, true);
        }
        if self.restored && permits.start {
            let progress = self.resume.take().unwrap_or_default();
            let instance = self.instance;
            self.fetching = Fetching::Waiting(Instant::now());
            self.drive(producer, |engine, _, collector| {
                engine.start(progress, now_ms(), collector).map_err(|error| instance.fault_of(error))
            })?;
            info!(task = %self.id, "a task is running");
            return Ok(true);
        }
        Ok(worked)
    }

    pub fn is_restoring(&self) -> bool {
        self.stores.iter().flat_map(|task_store| &task_store.restore).any(|restore| !restore.is_done())
    }

    /// Applies up to `limit` of the changelog records that have arrived for each store. Says whether there were any.
    pub fn restore(&mut self, limit: usize) -> Outcome<bool> {
        let mut worked = false;
        #[cfg_attr(not(feature = "metrics"), expect(unused_variables, reason = "only metrics need the index"))]
        for (index, TaskStore { id, changelog, reached, restore: pending, .. }) in self.stores.iter_mut().enumerate() {
            let Some(restore) = pending else { continue };
            let fault_of = |error| self.instance.fault_of(error);
            if restore.look_ahead(|record| self.engine.foresee(*id, record).map_err(fault_of))? {
                continue;
            }
            // Only the last record needs a fingerprint, and a copy is quicker than a hash.
            let (mut last, mut key, mut value) = (None, Vec::new(), Vec::new());
            let count = restore.step(limit, |record| {
                last = Some(record.offset);
                record.key.unwrap_or_default().clone_into(&mut key);
                record.value.unwrap_or_default().clone_into(&mut value);
                self.engine.restore(*id, record).map_err(fault_of)
            })?;
            if let Some(offset) = last {
                let is_internal = matches!(changelog, Changelog::Internal(_));
                *reached = (offset + 1, is_internal.then(|| state::fingerprint(&key, &value)));
            }
            worked |= count > 0;
            #[cfg(feature = "metrics")]
            self.metrics.restored(index, count, restore.offsets_left());
        }
        #[cfg(feature = "metrics")]
        self.metrics.after_turn(&mut self.engine, &self.stores);
        Ok(worked)
    }

    fn copy(&mut self, reader: &ChangelogReader, permits: &mut Permits) -> Outcome<bool> {
        let next = self.stores.iter_mut().find_map(|task_store| Some((task_store.to_copy?, task_store)));
        let Some((migration, task_store)) = next.filter(|_| permits.copy) else { return Ok(false) };
        permits.copy = false;
        let copy = match &mut self.copy {
            Some(copy) => copy,
            none => none.insert(Copy::begin(self.instance, migration, self.id.partition, task_store.id, reader)?),
        };
        self.engine.work_on(task_store.id);
        let worked = catch_panic(&mut self.engine, |engine| copy.step(engine, reader))?;
        let Some(reached) = copy.reached() else { return Ok(worked) };
        (task_store.reached, task_store.to_copy, self.copy) = (reached, None, None);
        Ok(true)
    }

    fn process(&mut self, producer: &mut StreamsProducer, deadline: Instant) -> Outcome<bool> {
        let instance = self.instance;
        let (count, is_behind) = self.drive(producer, |engine, inputs, collector| {
            engine.advance_wall_clock(now_ms(), collector).map_err(|error| instance.fault_of(error))?;
            let mut count: usize = 0;
            while let Some(InputPartition { record_queue, source, .. }) = earliest(instance, engine, inputs)? {
                if let Some(record) = record_queue.head() {
                    engine.process(*source, &record, collector).map_err(|error| instance.fault_of(error))?;
                }
                record_queue.advance();
                count += 1;
                // The clock is read often at first, which catches slow closures, and then rarely.
                let is_late = (count.is_power_of_two() || count.is_multiple_of(32)) && Instant::now() >= deadline;
                if is_late || count + collector.written >= BATCH || collector.fault.is_some() {
                    return Ok((count, true));
                }
            }
            Ok((count, false))
        })?;
        self.was_cut_short = is_behind;
        Ok(count > 0)
    }

    /// Calls into the engine in a way that may write records and run user code.
    fn drive<T>(
        &mut self,
        producer: &mut StreamsProducer,
        work: impl FnOnce(&mut Task<'a>, &mut [InputPartition], &mut RecordCollector<'_>) -> Outcome<T>,
    ) -> Outcome<T> {
        let mut collector = RecordCollector::new(producer, &self.instance.routes);
        let outcome = catch_panic(&mut self.engine, |engine| work(engine, &mut self.inputs, &mut collector));
        self.wrote |= collector.written > 0;
        collector.fault.map_or(outcome, Err)
    }

    /// The first step of a commit: empties the caches, and adds the offsets that go with all that is then written.
    pub fn flush(&mut self, producer: &mut StreamsProducer, list: &mut TopicPartitionList) -> Outcome {
        if !self.is_running() {
            return Ok(());
        }
        let instance = self.instance;
        self.drive(producer, |engine, _, collector| engine.flush(collector).map_err(|error| instance.fault_of(error)))?;
        if self.committed_at.elapsed() >= RECOMMIT_INTERVAL && self.inputs.len() > 1 {
            self.wrote = true;
        }
        if self.needs_commit() {
            let Progress { stream_time, processors } = self.engine.progress();
            let offset_metadata =
                OffsetMetadata { partition_time: *stream_time, processor_metadata: processors.clone() }.encode();
            for InputPartition { record_queue, .. } in &self.inputs {
                let mut entry =
                    list.add_partition(&record_queue.partition_queue.topic, record_queue.partition_queue.partition);
                entry.set_offset(Offset::Offset(record_queue.next)).doing("commit offsets")?;
                entry.set_metadata(&offset_metadata);
            }
        }
        Ok(())
    }

    /// Offsets that have not moved are still sent along with a write, since they are what fences a transaction.
    fn needs_commit(&self) -> bool {
        self.wrote || self.inputs.iter().any(|input| input.committed != Some(input.record_queue.next))
    }

    /// Notes where its changelogs end. The producer must be flushed.
    pub fn take_tails(&mut self, producer: &StreamsProducer) {
        for TaskStore { changelog, reached, .. } in &mut self.stores {
            if let Changelog::Internal(topic) = changelog
                && let Some((offset, fingerprint)) = producer.take_tail(topic, self.id.partition)
            {
                *reached = (offset, Some(fingerprint));
            }
        }
    }

    /// The last step of a commit, once Kafka has it.
    pub fn committed(&mut self) -> Outcome {
        #[cfg(feature = "metrics")]
        self.metrics.publish(&mut self.engine, &self.stores);
        if self.is_running() {
            if self.needs_commit() {
                (self.wrote, self.committed_at) = (false, Instant::now());
            }
            for InputPartition { record_queue, committed, is_repartition, .. } in &mut self.inputs {
                if committed.replace(record_queue.next) != Some(record_queue.next)
                    && *is_repartition
                    && record_queue.next > 0
                {
                    lock(&self.instance.consumed).insert(record_queue.partition_queue.id(), record_queue.next);
                }
            }
            for TaskStore { changelog, reached, .. } in &mut self.stores {
                let mut queues = self.inputs.iter().map(|input| &input.record_queue);
                if let Changelog::Source(topic) = changelog
                    && let Some(queue) = queues.find(|queue| queue.partition_queue.topic == *topic)
                {
                    *reached = (queue.next, None);
                }
            }
        }
        self.mark_committed()
    }

    /// Tells the stores that all they hold is committed. That is also true after a restore, which reads only
    /// committed records.
    fn mark_committed(&mut self) -> Outcome {
        self.engine.checkpoint().map_err(|error| self.instance.fault_of(error))?;
        self.stores.iter().try_for_each(
            |TaskStore { lease, changelog, reached: (offset, fingerprint), to_copy, .. }| {
                // A part of a copy is saved only to bound memory. With the old topic's name, no restore resumes from it.
                let topic = to_copy.map(|migration| &*migration.old_changelog).or(changelog.topic());
                lease.mark_committed(topic.map(|topic| Checkpoint::new(topic, vec![*offset], *fingerprint)))
            },
        )
    }

    pub fn begin_save(&self) -> Outcome {
        self.stores.iter().try_for_each(|task_store| task_store.lease.begin_save())
    }

    /// Adds its partition to the reply, if it has the store. `is_ready` says whether the store is complete.
    pub fn answer(&mut self, request: &mut Request, is_ready: bool) -> Result<(), crate::Error> {
        if self.stores.iter().any(|task_store| task_store.id == request.store) {
            if is_ready {
                self.engine.expose_cached_writes(request.store)?;
            }
            request.add(self.id.partition, is_ready.then_some(&self.engine))?;
        }
        Ok(())
    }
}

/// The input whose record is next in time. While an input has records on the broker that have not arrived, any of
/// them could be earlier, so there is none. That is Kafka Streams' default, `max.task.idle.ms=0`.
fn earliest<'i>(
    instance: &Instance<'_>,
    engine: &mut Task<'_>,
    inputs: &'i mut [InputPartition],
) -> Outcome<Option<&'i mut InputPartition>> {
    if let [only] = inputs {
        only.record_queue.load()?;
        return Ok(only.record_queue.is_loaded().then_some(only));
    }
    let mut waiting = false;
    for InputPartition { record_queue, source, time, .. } in &mut *inputs {
        if record_queue.load()? {
            let extracted = record_queue.head().map(|record| engine.timestamp(*source, &record)).transpose();
            *time = extracted.map_err(|error| instance.fault_of(error))?.unwrap_or(-1);
        }
        waiting |= !record_queue.is_loaded() && !record_queue.partition_queue.is_at_end();
    }
    Ok(inputs.iter_mut().filter(|input| !waiting && input.record_queue.is_loaded()).min_by_key(|input| input.time))
}

/// The stores of these tasks.
pub(in crate::kafka) fn stores<'t, 'a: 't>(
    tasks: impl IntoIterator<Item = &'t StreamTask<'a>, IntoIter: Clone>,
) -> impl Iterator<Item = &'t StorePartition> + Clone {
    tasks.into_iter().flat_map(|task| &task.stores).map(|task_store| &*task_store.lease)
}
