//! A task that processes records.

use std::sync::Arc;

use topo_runtime::Record;
use topo_runtime::runner::{Destination, Outgoing, Output, Partition, Progress, Scope, Task};
use tracing::info;

use super::collector::{RecordCollector, RecordWriter};
use super::context::{TaskContext, TimeRound, catch_panic};
use super::open_task::{BATCH, OpenTask};
use super::restoring::{InputPartition, RestoredTask};
use super::retries::Retry;
use super::task_store::TaskStore;
use crate::client::RecordQueue;
use crate::config::TIMING;
use crate::model::{Fault, Moment, Outcome, TaskId, lock};
use crate::protocol::{Lead, Position};
use crate::startup::TaskRole;

pub struct ActiveTask<'a> {
    pub open: OpenTask<'a>,
    pub inputs: Vec<InputPartition>,
    /// Whether it has written anything since the last commit.
    pub wrote: bool,
    /// Its progress as of the last flush. The first commit is made even without records, since it names today's topics.
    pub progress: Option<Progress>,
    /// Whether its offsets are to be committed though they have not moved.
    pub is_due: bool,
    /// When its offsets were last committed. None before the first time.
    pub committed_at: Option<Moment>,
    pub fetching: Fetching,
    /// Whether its last turn ended before its records did.
    pub was_cut_short: bool,
    /// The last that it has heard of.
    time: Option<Arc<TimeRound>>,
    lead: Lead,
    merges_time: bool,
    /// Whether it reads nothing until slower tasks have caught up.
    pub is_ahead: bool,
    /// Whether it reads only the application's own topics. It does not change during a commit.
    pub is_draining: bool,
}

/// Whether a task may fetch, which [`schedule_fetching`](super::prefetch::schedule_fetching) decides.
#[derive(Clone, Copy)]
pub enum Fetching {
    Waiting { since: Moment },
    Backlog { since: Moment, last_seen: Moment },
    KeepingUp,
}

/// How a task's turn has ended.
pub enum Turn {
    Idle,
    Worked,
    /// It is about to try again what has failed, so all that came before is to be committed.
    WantsCommit,
    /// Its next record stops the service. Nothing has been done with it, so all that came before can be committed.
    Refused(Fault),
}

impl<'a> ActiveTask<'a> {
    pub fn start(context: &'a TaskContext, restored: RestoredTask, writer: &mut dyn RecordWriter) -> Outcome<Self> {
        let RestoredTask { id, stores, inputs, progress } = restored;
        let mut task = Self {
            open: OpenTask::new(context, (id, Scope::SubTopology(id.sub_topology)), stores, TaskRole::Active, false)?,
            inputs,
            wrote: false,
            progress: None,
            is_due: false,
            committed_at: None,
            fetching: Fetching::Waiting { since: context.now() },
            was_cut_short: false,
            is_draining: false,
            merges_time: context.merges_time(context.layout().sub_topology(id)),
            time: None,
            lead: Lead::default(),
            is_ahead: false,
        };
        let partitions = |source| {
            let mut inputs = context.layout().sub_topology(id).inputs.iter();
            inputs.find(|input| context.source_id(input.source) == source).map_or(1, |input| input.partition_count)
        };
        task.open.engine.check_partitions(partitions, &context.config().accepted);
        task.open.engine.share_time();
        task.limit_inputs();
        task.write_changelogs(writer)?;
        task.drive(writer, |engine, _, collector| {
            engine.start(progress, context.application.wall_ms(), collector).map_err(|error| context.fault_of(error))
        })?;
        info!(task = %id, "a task is running");
        Ok(task)
    }

    /// The records are committed with the task's first offsets, which name the changelog that they went to.
    fn write_changelogs(&mut self, writer: &mut dyn RecordWriter) -> Outcome {
        let OpenTask { context, id: TaskId { partition, .. }, ref engine, ref mut stores, .. } = self.open;
        for TaskStore { id, lease, to_log, .. } in stores.iter_mut().filter(|store| store.to_log) {
            let mut collector = RecordCollector::new(writer, &context.routes);
            let written = engine.read_store(*id, |store| {
                store.visit_compacted_changelog(&mut |Record { key, value, timestamp, headers, .. }| {
                    let (destination, partition) = (Destination::Changelog(*id), Partition::Exact(partition));
                    let (key, value) = (Some(&key[..]), value.as_deref());
                    collector.send(Outgoing { destination, partition, timestamp, headers: &headers, key, value })
                })
            });
            collector.fault.map_or(written.map_err(|error| context.fault_of(error)), Err)?;
            info!(store = lease.store.name(), partition, records = collector.written, "wrote a store to its changelog");
            (*to_log, self.wrote) = (false, true);
        }
        Ok(())
    }

    /// Processes some of the records that have arrived. It returns soon after `deadline`.
    pub fn process(&mut self, writer: &mut dyn RecordWriter, deadline: Moment) -> Outcome<Turn> {
        let (context, is_draining) = (self.open.context, self.is_draining);
        // Whoever sees a drain in the last commit relies on it.
        if !is_draining && self.must_commit_drain() {
            return Ok(Turn::Idle);
        }
        let retry = context.retries.of(self.open.id);
        match &retry {
            Some(retry) if context.now() < retry.not_before => return Ok(Turn::Idle),
            Some(Retry { position: None, .. }) => return Ok(Turn::WantsCommit),
            _ => {}
        }
        let is_ahead = self.follow_time();
        let (turn, was_cut_short) = self.drive(writer, |engine, inputs, collector| {
            let fault_of = |error| context.fault_of(error);
            if !is_draining {
                engine.advance_wall_clock(context.application.wall_ms(), collector).map_err(fault_of)?;
                let position = |source| inputs.iter().filter(|it| it.source == source).map(|it| it.queue.next).sum();
                engine.advance_time(position, collector).map_err(fault_of)?;
            }
            if is_ahead {
                return Ok((Turn::Idle, false));
            }
            let mut count: usize = 0;
            while let Some(InputPartition { queue, source, has_read, .. }) =
                earliest(context, engine, inputs, is_draining)?
            {
                if retry.as_ref().is_some_and(|retry| retry.is_next(queue)) {
                    return Ok((Turn::WantsCommit, true));
                }
                match queue.head().map_or(Ok(()), |record| engine.process(*source, &record, collector)) {
                    Err(error) if engine.has_refused_record() => return Ok((Turn::Refused(fault_of(error)), false)),
                    result => result.map_err(fault_of)?,
                }
                queue.advance();
                *has_read = true;
                count += 1;
                // The clock is read often at first, which catches slow closures, and then rarely.
                let is_late = (count.is_power_of_two() || count.is_multiple_of(32)) && context.now() >= deadline;
                if is_late || count + collector.written >= BATCH || collector.fault.is_some() {
                    return Ok((Turn::Worked, true));
                }
            }
            Ok((if count > 0 { Turn::Worked } else { Turn::Idle }, false))
        })?;
        (self.was_cut_short, self.is_ahead) = (was_cut_short, is_ahead);
        if let (Turn::Worked, Some(_)) = (&turn, self.slowest()) {
            self.lead.add_turn(self.open.engine.stream_time(), context.now());
        }
        self.open.metrics.after_turn(&context.application, &mut self.open.engine, &self.open.stores);
        Ok(turn)
    }

    /// Takes in the latest round, and says whether the task is too far ahead.
    fn follow_time(&mut self) -> bool {
        self.limit_inputs();
        if self.is_draining {
            return false;
        }
        let is_new = |round: &Arc<TimeRound>| self.time.as_ref().is_none_or(|heard| !Arc::ptr_eq(heard, round));
        if let Some(round) = lock(&self.open.context.time).clone().filter(is_new) {
            self.open.engine.hear(&round.promises);
            self.inputs
                .iter_mut()
                .for_each(|it| it.floor = round.floors.get(&it.queue.id()).map_or(-1, |&floor| floor));
            self.time = Some(round);
        }
        self.lead.must_wait(self.slowest().unwrap_or(i64::MAX))
    }

    /// Time stands still during a drain, since the inputs that it leaves unread may have earlier records.
    fn limit_inputs(&mut self) {
        self.open.engine.limit_inputs(|source| {
            let own = self.inputs.iter().filter(|input| input.source == source && self.merges_time);
            if self.is_draining { Some(i64::MIN) } else { own.map(|input| input.time.max(input.floor)).min() }
        });
    }

    /// While it catches up, the stream time of the slowest task that it must wait for.
    fn slowest(&self) -> Option<i64> {
        self.time.as_ref()?.catching_up.get(&self.open.id).copied()
    }

    /// Whether it catches up, and the others have not heard of its progress for too long.
    pub fn owes_commit(&self) -> bool {
        let is_old = |at: Moment| self.open.context.now() - at >= TIMING.catch_up_commit_interval;
        self.slowest().is_some() && self.needs_commit() && self.committed_at.is_none_or(is_old)
    }

    /// Calls into the engine in a way that may write records and run user code.
    pub fn drive<T>(
        &mut self,
        writer: &mut dyn RecordWriter,
        work: impl FnOnce(&mut Task<'a>, &mut [InputPartition], &mut RecordCollector<'_>) -> Outcome<T>,
    ) -> Outcome<T> {
        let mut collector = RecordCollector::new(writer, &self.open.context.routes);
        let outcome = catch_panic(&mut self.open.engine, |engine| work(engine, &mut self.inputs, &mut collector));
        self.wrote |= collector.written > 0;
        let OpenTask { context, id, engine, .. } = &mut self.open;
        match (collector.fault, outcome, engine.take_retry_pause()) {
            (Some(fault), ..) => Err(fault),
            (None, Err(fault), Some(pause)) => {
                Err(context.retries.begin(*id, Retry::new(&fault, pause, context.now())))
            }
            (None, outcome, _) => outcome,
        }
    }

    pub fn queues(&mut self) -> impl Iterator<Item = &mut RecordQueue> {
        self.inputs.iter_mut().map(|input| &mut input.queue)
    }

    pub fn position(&self) -> Position {
        let next = self
            .inputs
            .iter()
            .filter(|input| !self.is_ahead && (input.is_own || !self.is_draining))
            .map(|input| (input.queue.id(), input.queue.next))
            .collect();
        Position { reader: self.open.id.to_string(), next, is_behind: false }
    }
}

/// The input whose record is next in time. While an input has records on the broker that have not arrived, any of
/// them could be earlier, so there is none. That is Kafka Streams' default, `max.task.idle.ms=0`.
fn earliest<'i>(
    context: &TaskContext,
    engine: &mut Task<'_>,
    inputs: &'i mut [InputPartition],
    only_own: bool,
) -> Outcome<Option<&'i mut InputPartition>> {
    if let ([only], false) = (&mut *inputs, only_own) {
        only.queue.load()?;
        return Ok(only.queue.is_loaded().then(|| &mut inputs[0]));
    }
    let mut waiting = false;
    for InputPartition { queue, source, time, .. } in inputs.iter_mut().filter(|input| input.is_own || !only_own) {
        if queue.load()? {
            let extracted = queue.head().map(|record| engine.timestamp(*source, &record)).transpose();
            *time = extracted.map_err(|error| context.fault_of(error))?.unwrap_or(-1);
        }
        waiting |= !queue.is_loaded() && !queue.is_at_end();
    }
    let read = inputs.iter_mut().filter(|input| input.is_own || !only_own);
    Ok(read.filter(|input| !waiting && input.queue.is_loaded()).min_by_key(|input| input.time))
}
