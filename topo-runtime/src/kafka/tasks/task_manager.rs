//! The tasks of one thread with the clients that they read and write through, from one retriable fault to the next.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use rdkafka::TopicPartitionList;
use rdkafka::error::RDKafkaErrorCode as Code;
use tracing::{debug, warn};

use super::prefetch;
use super::restore::ChangelogReader;
use super::state::StorePartition;
use super::stream_task::{BATCH, Permits, StreamTask, TaskId, stores};
use super::task_creator::TaskCreator;
use crate::engine::GlobalStores;
use crate::kafka::failure::fault::{self, Fault, Outcome};
use crate::kafka::failure::retry::Backoff;
use crate::kafka::group::member::{Commit, Member};
use crate::kafka::records::partition_queue::{self, Fetcher};
use crate::kafka::records::producer::StreamsProducer;
use crate::kafka::setup::cluster::{REQUEST_TIMEOUT, RETRY_PAUSE};
use crate::kafka::threads::instance::Instance;
use crate::kafka::threads::pause_detector::OwnershipCheck;
use crate::kafka::threads::stall_detector::TaskPosition;

/// How long slow tasks may keep the thread from the group and from queries.
const LONGEST_TURN: Duration = Duration::from_millis(100);
/// While the running tasks have work, they get this many times as long as those that restore.
const RUNNING_SHARE: u32 = 9;
/// Beside running tasks that keep up, a store restores this many records in a turn, so that theirs hardly wait.
const SMALL_BATCH: usize = 250;
/// How soon a commit that fell between two generations is made again.
const RECOMMIT_PAUSE: Duration = Duration::from_millis(20);
/// How long a new task waits for the standby thread to hand its stores over, before that counts as a fault.
const HANDOVER_TIME: Duration = Duration::from_secs(2);

/// Dropping it discards all that is not committed, and aborts the transaction.
pub(in crate::kafka) struct TaskManager<'a> {
    instance: &'a Instance<'a>,
    pub tasks: Vec<StreamTask<'a>>,
    pub producer: StreamsProducer,
    inputs: Fetcher,
    changelog_reader: ChangelogReader,
    creation: Backoff,
    /// Since when a task that is to be created has found its stores in use.
    handover: Option<Instant>,
    next_restore: Instant,
    next_commit: Instant,
    /// The longest that the tasks have worked at a stretch since the last commit, without waits for the broker.
    pub longest_work: Duration,
    /// Whether any commit has had records.
    pub has_committed: bool,
    /// Without transactions, whether the tasks may have another owner, since the cluster has been out of reach. They
    /// wait until a commit is accepted, or until the thread has joined anew and got them back.
    pub doubts_membership: bool,
}

impl<'a> TaskManager<'a> {
    pub fn new(
        instance: &'a Instance<'a>,
        thread: usize,
        ownership_check: &OwnershipCheck,
        transaction_timeout: Duration,
    ) -> Outcome<Self> {
        let clients = instance.application.clients();
        let inputs = clients.inputs(thread);
        let inputs = Arc::new(inputs.create(inputs.logs())?);
        let changelog_reader = ChangelogReader::new(&clients.restorer(&format!("restore-{thread}")))?;
        let mut producer = StreamsProducer::new(&clients.producer(thread, transaction_timeout))?;
        producer.ownership_check = Some(ownership_check.clone());
        producer.initialize()?;
        producer.keep_records();
        let now = Instant::now();
        Ok(Self {
            instance,
            tasks: Vec::new(),
            producer,
            inputs,
            changelog_reader,
            creation: Backoff::default(),
            handover: None,
            next_restore: now,
            next_commit: now + instance.application.config.commits_every(),
            longest_work: Duration::ZERO,
            has_committed: false,
            doubts_membership: false,
        })
    }

    /// Tries to create those of these tasks that it lacks. A retriable fault leaves the others running.
    pub fn create(&mut self, owned: &BTreeSet<TaskId>, global_stores: &GlobalStores) -> Outcome {
        if self.tasks.len() == owned.len() || !self.creation.is_over() {
            return Ok(());
        }
        let Self { instance, inputs, changelog_reader, .. } = self;
        let missing: Vec<_> = owned.iter().copied().filter(|&id| self.tasks.iter().all(|task| task.id != id)).collect();
        let is_in_use = |&id: &TaskId| {
            instance
                .layout
                .sub_topology(id)
                .stores
                .iter()
                .any(|(store, _)| instance.state.is_leased(store, id.partition))
        };
        if missing.iter().any(is_in_use) && self.handover.get_or_insert_with(Instant::now).elapsed() < HANDOVER_TIME {
            return Ok(());
        }
        self.handover = None;
        let started = Instant::now();
        let created = TaskCreator { instance, global_stores, inputs: Some(inputs), changelog_reader }.create(&missing);
        // A client that timed out may be stuck. With no task to disturb, the next attempt gets new ones.
        if created.is_err() && self.tasks.is_empty() && started.elapsed() >= REQUEST_TIMEOUT {
            return created.map(drop);
        }
        // The running tasks are sound, and commit before the service stops.
        if let Err(fault @ (Fault::Fatal(_) | Fault::Halted)) = created {
            instance.fail(fault);
            return Ok(());
        }
        if let Some(tasks) = self.creation.absorb(created)? {
            if tasks.len() < missing.len() {
                self.creation.pause_long();
            }
            if self.tasks.is_empty() {
                self.schedule_commit();
            }
            self.tasks.extend(tasks);
            self.share_caches();
        }
        Ok(())
    }

    fn share_caches(&mut self) {
        let config = &self.instance.application.config;
        let caching = self.tasks.iter().filter(|task| task.stores.iter().any(|it| it.lease.store.is_cached())).count();
        let cache_bytes = config.cache_bytes.div_ceil(config.threads * caching.max(1));
        self.tasks.iter_mut().for_each(|task| task.engine.resize_caches(cache_bytes));
    }

    /// Gives each task a turn, commits if that is due, and says whether any task had something to do.
    pub fn work(&mut self, member: &Member, may_start: bool) -> Outcome<bool> {
        if self.doubts_membership {
            return if Instant::now() < self.next_commit { Ok(false) } else { self.commit(member).map(|_| false) };
        }
        let mut permits = Permits { copy: true, start: may_start, records_to_restore: self.restore_batch() };
        let deadline = Instant::now() + LONGEST_TURN;
        let mut worked =
            !self.instance.control.is_paused() && self.timed(|this| this.step(true, &mut permits, deadline))?;
        self.producer.serve(worked)?;
        self.check_deliveries()?;
        let started = Instant::now();
        if (!worked || started >= self.next_restore) && !self.restores_wait_for_disk() {
            worked |= self.timed(|this| this.step(false, &mut permits, deadline))?;
            self.next_restore = Instant::now() + started.elapsed().min(LONGEST_TURN) * RUNNING_SHARE;
        }
        prefetch::schedule(&mut self.tasks, prefetch::room(&self.instance.application.config))?;
        self.instance.state.check()?;
        partition_queue::serve(&self.inputs)?;
        self.changelog_reader.serve()?;

        self.save_restored()?;
        let budget = self.instance.staging_budget;
        budget.reclaim(self.stores(true))?;
        if budget.is_exceeded(self.stores(true)) {
            self.commit(member)?;
            budget.save_largest(self.stores(true))?;
        } else if Instant::now() >= self.next_commit || self.producer.has_large_transaction() || self.lacks_offsets() {
            self.commit(member)?;
        }
        Ok(worked)
    }

    /// Records expire so that they cannot reach a changelog after its task has moved. Only the group can tell if it has.
    fn check_deliveries(&mut self) -> Outcome {
        if !self.producer.has_undelivered() {
            return Ok(());
        }
        self.doubts_membership = true;
        Err(Fault::Retriable("records have not reached their brokers in time".to_owned()))
    }

    /// Keeps the uncommitted work of the running tasks while the thread joins the group anew, if it can.
    pub fn suspend(mut self) -> Option<Self> {
        self.tasks.retain(StreamTask::is_running);
        self.producer.withdraw().ok()?;
        self.tasks.iter_mut().for_each(|task| task.take_tails(&self.producer));
        Some(self)
    }

    /// Whether the suspended tasks are among these, and nobody else has worked on them meanwhile.
    pub fn is_intact(&self, owned: &BTreeSet<TaskId>) -> Outcome<bool> {
        for task in &self.tasks {
            if !owned.contains(&task.id) || task.had_another_owner(&self.changelog_reader)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn resume(&mut self) -> Outcome {
        self.doubts_membership = false;
        self.producer.resend()
    }

    /// Without transactions, a task's first offsets precede its first writes. Otherwise a crash would leave state without
    /// offsets, which is how it looks when they have expired.
    fn lacks_offsets(&self) -> bool {
        let mut inputs = self.tasks.iter().filter(|task| task.is_running()).flat_map(|task| &task.inputs);
        !self.instance.application.config.is_transactional() && inputs.any(|input| input.committed.is_none())
    }

    fn restore_batch(&self) -> usize {
        let mut running = self.tasks.iter().filter(|task| task.is_running()).peekable();
        if running.peek().is_some() && running.all(|task| !task.was_cut_short) { SMALL_BATCH } else { BATCH }
    }

    /// A restore that outran the disk would make the thread wait for memory, and the running tasks with it.
    fn restores_wait_for_disk(&self) -> bool {
        let restoring = self.tasks.iter().filter(|task| task.is_restoring());
        self.tasks.iter().any(StreamTask::is_running) && stores(restoring).any(StorePartition::is_saving)
    }

    fn step(&mut self, running: bool, permits: &mut Permits, deadline: Instant) -> Outcome<bool> {
        let mut worked = false;
        for task in self.tasks.iter_mut().filter(|task| task.is_running() == running) {
            worked |= task.step(&mut self.producer, &self.changelog_reader, permits, deadline)?;
        }
        Ok(worked)
    }

    fn timed<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let started = Instant::now();
        let outcome = work(self);
        let waited = std::mem::take(&mut self.producer.waited);
        self.longest_work = self.longest_work.max(started.elapsed().saturating_sub(waited));
        outcome
    }

    /// Those of the running tasks, or of the others.
    fn stores(&self, running: bool) -> impl Iterator<Item = &StorePartition> + Clone {
        stores(self.tasks.iter().filter(move |task| task.is_running() == running))
    }

    /// What was restored is saved without a commit, and has a budget of its own. Otherwise the running tasks would
    /// empty their caches and save more often.
    fn save_restored(&mut self) -> Outcome {
        let whole = self.instance.staging_budget;
        let budget = if self.tasks.iter().any(StreamTask::is_running) { whole.half() } else { whole };
        budget.reclaim(self.stores(false))?;
        if budget.is_exceeded(self.stores(false)) {
            self.tasks.iter_mut().filter(|task| !task.is_running()).try_for_each(StreamTask::committed)?;
            budget.save_largest(self.stores(false))?;
        }
        Ok(())
    }

    /// Writes outputs and changelogs, then offsets, then the local stores. So a crash never leaves offsets without
    /// their outputs, or a store with writes that were not committed.
    fn commit(&mut self, member: &Member) -> Outcome<Commit> {
        #[cfg(feature = "metrics")]
        let started = Instant::now();
        self.timed(|Self { tasks, producer, .. }| tasks.iter_mut().try_for_each(|task| task.flush(producer)))?;
        self.instance.state.check()?;
        self.producer.flush()?;
        self.check_deliveries()?;
        let mut offsets = TopicPartitionList::new();
        for task in &mut self.tasks {
            task.take_tails(&self.producer);
            task.add_offsets(&mut offsets)?;
        }
        if offsets.count() > 0 {
            if self.instance.application.config.is_transactional() {
                self.producer.commit(&offsets, || member.generation())?;
            } else {
                if let Commit::ToRepeat(code) =
                    member.commit(&offsets).inspect_err(|_| self.doubts_membership = true)?
                {
                    self.postpone_commit(code);
                    return Ok(Commit::ToRepeat(code));
                }
                self.doubts_membership = false;
            }
            debug!(partitions = offsets.count(), "committed");
            #[cfg(feature = "metrics")]
            crate::kafka::metrics::commit(self.instance.application, started.elapsed());
            self.has_committed |= self.tasks.iter().any(|task| task.wrote);
        }
        // A transaction that was written again ends further on.
        self.tasks.iter_mut().for_each(|task| task.take_tails(&self.producer));
        self.tasks.iter_mut().try_for_each(StreamTask::committed)?;
        self.longest_work = Duration::ZERO;
        self.schedule_commit();
        Ok(Commit::Done)
    }

    fn postpone_commit(&mut self, code: Code) {
        if fault::is_outage(code) && !std::mem::replace(&mut self.doubts_membership, true) {
            warn!("could not commit offsets: {code}; the tasks wait until the group's coordinator answers");
        }
        self.next_commit = Instant::now() + if self.doubts_membership { RETRY_PAUSE } else { RECOMMIT_PAUSE };
    }

    fn schedule_commit(&mut self) {
        self.next_commit = Instant::now() + self.instance.application.config.commits_every();
    }

    /// Commits, and keeps only these tasks. The stores of the others stay with the instance.
    pub fn release(&mut self, member: &Member, kept: &BTreeSet<TaskId>) -> Outcome {
        let deadline = Instant::now() + REQUEST_TIMEOUT;
        while let Commit::ToRepeat(code) = self.commit(member)? {
            if Instant::now() >= deadline {
                return Err(Fault::code("commit offsets", code));
            }
            thread::sleep(RECOMMIT_PAUSE);
        }
        self.tasks.iter().filter(|task| !kept.contains(&task.id)).try_for_each(StreamTask::begin_save)?;
        self.tasks.retain(|task| kept.contains(&task.id));
        self.share_caches();
        Ok(())
    }

    pub fn positions(&self) -> Vec<TaskPosition> {
        let position = |task: &StreamTask<'_>| {
            let queues = task.inputs.iter().map(|input| &input.record_queue);
            TaskPosition { id: task.id, next: queues.map(|queue| (queue.partition_queue.id(), queue.next)).collect() }
        };
        self.tasks.iter().filter(|task| task.is_running()).map(position).collect()
    }
}
