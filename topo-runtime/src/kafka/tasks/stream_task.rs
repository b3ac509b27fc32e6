//! A task that the group has given to this thread: restoring and copying at first, then running.

use std::fmt;
use std::time::Instant;

use rdkafka::Offset;
use tracing::info;

use super::prefetch::Fetching;
use super::restore::{ChangelogReader, Restore};
use super::state::{self, Lease, StorePartition};
use crate::engine::{Destination, Outgoing, Output, Partition, Progress, SourceId, StoreId, Task};
use crate::kafka::checks::inputs;
use crate::kafka::failure::fault::Outcome;
use crate::kafka::failure::panic::catch_panic;
use crate::kafka::migration::Migration;
use crate::kafka::migration::copy::Copy;
use crate::kafka::now_ms;
use crate::kafka::queries::Request;
use crate::kafka::records::producer::StreamsProducer;
use crate::kafka::records::record_collector::RecordCollector;
use crate::kafka::records::record_queue::RecordQueue;
use crate::kafka::setup::application::Application;
use crate::kafka::setup::layout::Changelog;
use crate::kafka::threads::instance::Instance;
use crate::record::Record;

/// How many records a task may read and write before the next has its turn. Counting the writes keeps a task that
/// multiplies its records from running ahead of the one that reads them.
pub(in crate::kafka) const BATCH: usize = 4000;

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
    /// Its progress as of the last flush. The first commit is made even without records, since it names today's topics.
    pub progress: Option<Progress>,
    /// Whether its offsets are to be committed though they have not moved.
    pub is_due: bool,
    /// When its offsets were last committed. None before the first time.
    pub committed_at: Option<Instant>,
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
    /// Until its entries, which its changelog lacks, have been written there.
    pub to_log: bool,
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
        // A changelog that is written again may be what the other tasks are waiting for.
        if self.restored && (permits.start || self.stores.iter().any(|it| it.to_log)) {
            let progress = self.resume.take().unwrap_or_default();
            let instance = self.instance;
            self.fetching = Fetching::Waiting(Instant::now());
            self.write_changelogs(producer)?;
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

    /// The records are committed with the task's first offsets, which name the changelog that they went to.
    fn write_changelogs(&mut self, producer: &mut StreamsProducer) -> Outcome {
        let (instance, partition) = (self.instance, self.id.partition);
        for TaskStore { id, lease, to_log, .. } in self.stores.iter_mut().filter(|task_store| task_store.to_log) {
            let mut collector = RecordCollector::new(producer, &instance.routes);
            let written = self.engine.read_store(*id, |store| {
                store.visit_compacted_changelog(&mut |Record { key, value, timestamp, headers, .. }| {
                    let (destination, partition) = (Destination::Changelog(*id), Partition::Exact(partition));
                    let (key, value) = (Some(&key[..]), value.as_deref());
                    collector.send(Outgoing { destination, partition, timestamp, headers: &headers, key, value })
                })
            });
            collector.fault.map_or(written.map_err(|error| instance.fault_of(error)), Err)?;
            info!(store = lease.store.name(), partition, records = collector.written, "wrote a store to its changelog");
            (*to_log, self.wrote) = (false, true);
        }
        Ok(())
    }

    fn process(&mut self, producer: &mut StreamsProducer, deadline: Instant) -> Outcome<bool> {
        let instance = self.instance;
        let (count, is_behind) = self.drive(producer, |engine, inputs, collector| {
            engine.advance_wall_clock(now_ms(), collector).map_err(|error| instance.fault_of(error))?;
            let mut count: usize = 0;
            while let Some(InputPartition { record_queue, source, .. }) = earliest(instance, engine, inputs)? {
                match record_queue.head().map_or(Ok(()), |record| engine.process(*source, &record, collector)) {
                    // Nothing has been done with it, so the threads can commit all that came before.
                    Err(error) if engine.has_refused_record() => {
                        instance.fail(instance.fault_of(error));
                        break;
                    }
                    result => result.map_err(|error| instance.fault_of(error))?,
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
        let queues = self.inputs.iter_mut().map(|input| &mut input.record_queue);
        queues
            .filter(|queue| queue.partition_queue.is_out_of_range)
            .try_for_each(|queue| move_into_range(instance, queue))?;
        Ok(count > 0)
    }

    /// Calls into the engine in a way that may write records and run user code.
    pub(super) fn drive<T>(
        &mut self,
        producer: &mut StreamsProducer,
        work: impl FnOnce(&mut Task<'a>, &mut [InputPartition], &mut RecordCollector<'_>) -> Outcome<T>,
    ) -> Outcome<T> {
        let mut collector = RecordCollector::new(producer, &self.instance.routes);
        let outcome = catch_panic(&mut self.engine, |engine| work(engine, &mut self.inputs, &mut collector));
        self.wrote |= collector.written > 0;
        collector.fault.map_or(outcome, Err)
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

/// Goes on from the start of the log if that is accepted. Otherwise the service commits, and stops.
#[cold]
fn move_into_range(instance: &Instance<'_>, queue: &mut RecordQueue) -> Outcome {
    let (input, Application { cluster, config, .. }) = (queue.partition_queue.id(), instance.application);
    let offset = |which| Outcome::Ok(cluster.offsets([input.clone()], which)?[&input]);
    let log = offset(Offset::Beginning)?..offset(Offset::End)?;
    if let Err(error) = config.refuse([inputs::out_of_range(&input, queue.next, &log)]) {
        instance.fail(error.into());
        return Ok(());
    }
    queue.stop()?;
    queue.next = log.start;
    queue.fetch()
}

/// The stores of these tasks.
pub(in crate::kafka) fn stores<'t, 'a: 't>(
    tasks: impl IntoIterator<Item = &'t StreamTask<'a>, IntoIter: Clone>,
) -> impl Iterator<Item = &'t StorePartition> + Clone {
    tasks.into_iter().flat_map(|task| &task.stores).map(|task_store| &*task_store.lease)
}
