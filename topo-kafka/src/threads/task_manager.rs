//! The tasks of one stream thread with the clients that they read and write through, from one retriable fault to the next.

use std::sync::Arc;
use std::time::Duration;

use tracing::debug;

use super::links::Links;
use super::monitor::MonitorMessage;
use super::out_of_range::OutOfRange;
use super::sender::handle::Sender;
use super::sender::messages::{Request, Response};
use super::sender::thread::SenderSetup;
use super::state_updater::active::{UpdaterCommand, UpdaterHandle, UpdaterReport, start_state_updater};
use crate::client::{Address, Consumer, GroupMember};
use crate::config::TIMING;
use crate::model::{CommitAnswer, Commits, Fault, Moment, Offsets, Outcome};
use crate::protocol::{
    CommitAction, CommitCycle, CommitEvent, Membership, OwnershipCheck, TaskAction, TaskEvent, TaskLife, TaskLives,
};
use crate::state::StorePartition;
use crate::task::{ActiveTask, RestoredTask, Turn, fetch_room, metrics, schedule_fetching};

/// Dropping it discards all that is not committed, and aborts the transaction.
pub struct TaskManager<'a> {
    links: &'a Links,
    number: usize,
    monitor: Address<MonitorMessage>,
    pub lives: TaskLives,
    pub tasks: Vec<ActiveTask<'a>>,
    pub sender: Sender,
    pub cycle: CommitCycle,
    inputs: Arc<dyn Consumer>,
    /// None while the tasks are suspended.
    updater: Option<UpdaterHandle>,
    /// Whether the earlier producer's transaction is settled. Until then the committed offsets may still change.
    is_initialized: bool,
    out_of_range: OutOfRange,
    commit_began: Moment,
    /// Whether the commit under way is to make room in memory.
    must_save: bool,
    /// Whether a task has asked for a commit ahead of its retry.
    commits_for_retry: bool,
    /// The longest that the tasks have worked at a stretch since the last commit, without waits for the broker.
    pub longest_work: Duration,
    /// Whether any commit has had records.
    pub has_committed: bool,
}

impl<'a> TaskManager<'a> {
    pub fn new(links: &'a Links, number: usize, monitor: Address<MonitorMessage>, timeout: Duration) -> Outcome<Self> {
        let (context, now) = (&links.context, links.context.now());
        let (environment, clients) = (context.application.environment.clone(), context.clients());
        let inputs = environment.connector.consumer(&clients.inputs(number))?;
        let leading_topic = context.layout().subscription().pop().map(str::to_owned);
        let topics = context.routes.sink_topics().cloned().chain(leading_topic).collect();
        let client = clients.producer(number, timeout);
        let mut sender = Sender::start(SenderSetup { environment, client, topics, keeps_records: true })?;
        sender.request(Request::Initialize);
        Ok(Self {
            updater: Some(start_state_updater(links, number, Arc::clone(&inputs), monitor.clone())?),
            links,
            number,
            monitor,
            lives: TaskLives::default(),
            tasks: Vec::new(),
            sender,
            cycle: CommitCycle::new(context.cadence().commit_interval, now),
            inputs,
            is_initialized: false,
            out_of_range: OutOfRange::default(),
            commit_began: now,
            must_save: false,
            commits_for_retry: false,
            longest_work: Duration::ZERO,
            has_committed: false,
        })
    }

    /// Moves its tasks and its commit on as far as it can without waiting. Says whether any task had something to do.
    pub fn turn(&mut self, member: &Arc<dyn GroupMember>, membership: &Membership) -> Outcome<bool> {
        if self.is_initialized {
            self.apply(TaskEvent::Wanted(membership.wanted()), None)?;
        }
        self.take_responses(member)?;
        let mut worked = false;
        if membership.is_working() && self.cycle.allows_processing() {
            self.start_restored()?;
            worked = self.process()?;
        }
        self.sender.serve(worked);
        self.links.context.state.check()?;
        self.inputs.serve()?;
        let (is_urgent, closes_tasks) = (self.is_commit_urgent()?, self.lives.any(TaskLife::Closing));
        self.advance_commit(CommitEvent::Tick { is_urgent, closes_tasks }, member, Commits::new())?;
        Ok(worked)
    }

    fn start_restored(&mut self) -> Outcome {
        while let Some(report) = self.updater.as_ref().and_then(|updater| updater.reports.try_recv().ok()) {
            match report {
                UpdaterReport::Created(id) => self.apply(TaskEvent::Created(id), None)?,
                UpdaterReport::Restored(task) => self.apply(TaskEvent::Restored(task.id), Some(task))?,
                UpdaterReport::Cancelled(id) => self.apply(TaskEvent::Cancelled(id), None)?,
            }
        }
        Ok(())
    }

    fn apply(&mut self, event: TaskEvent<'_>, mut restored: Option<RestoredTask>) -> Outcome {
        let context = &*self.links.context;
        for action in self.lives.on(event) {
            let command = |command| self.updater.as_ref().map(|updater| updater.commands.send(command));
            match action {
                TaskAction::Restore(ids) => drop(command(UpdaterCommand::Restore(ids))),
                TaskAction::Cancel(id) => drop(command(UpdaterCommand::Cancel(id))),
                TaskAction::Start(_) => {
                    if self.tasks.is_empty() {
                        self.cycle = CommitCycle::new(context.cadence().commit_interval, context.now());
                    }
                    let restored = restored.take().expect("only a restored task is started");
                    let task = self.timed(|this| ActiveTask::start(context, restored, &mut this.sender))?;
                    self.tasks.push(task);
                }
                TaskAction::Close(id) => {
                    self.tasks.extract_if(.., |task| task.open.id == id).try_for_each(|task| task.open.begin_save())?;
                }
            }
            self.share_caches();
        }
        Ok(())
    }

    fn share_caches(&mut self) {
        let config = self.links.context.config();
        let is_caching = |task: &&ActiveTask<'_>| task.open.stores.iter().any(|store| store.lease.store.is_cached());
        let cache_bytes =
            config.cache_bytes.div_ceil(config.threads * self.tasks.iter().filter(is_caching).count().max(1));
        self.tasks.iter_mut().for_each(|task| task.open.engine.resize_caches(cache_bytes));
    }

    fn process(&mut self) -> Outcome<bool> {
        let Links { context, shutdown, channels, .. } = self.links;
        let (mut worked, deadline) = (false, context.now() + TIMING.longest_turn);
        self.tasks.iter_mut().for_each(|task| task.is_draining = channels.controls.is_draining());
        if !channels.controls.is_paused() && self.sender.has_room() && !self.lacks_offsets() {
            self.timed(|Self { tasks, sender, commits_for_retry, .. }| {
                for task in tasks {
                    match task.process(sender, deadline)? {
                        Turn::Idle => {}
                        Turn::Worked => worked = true,
                        Turn::WantsCommit => {
                            context.retries.end(task.open.id);
                            (*commits_for_retry, worked) = (true, true);
                        }
                        Turn::Refused(fault) => shutdown.halt(fault),
                    }
                }
                Ok(())
            })?;
        }
        let room = fetch_room(context.config());
        let room = if self.lives.any(TaskLife::Restoring) { room / 2 } else { room };
        schedule_fetching(&mut self.tasks, room, context.now())?;
        self.out_of_range.resolve(self.links, &mut self.tasks).map(|()| worked)
    }

    fn timed<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let started = self.links.context.now();
        self.sender.waited = Duration::ZERO;
        let outcome = work(self);
        self.longest_work =
            self.longest_work.max((self.links.context.now() - started).saturating_sub(self.sender.waited));
        outcome
    }

    /// Without transactions, a task's first offsets precede its first writes. Otherwise a crash would leave state without
    /// offsets, which is how it looks when they have expired.
    fn lacks_offsets(&self) -> bool {
        !self.links.context.config().is_transactional() && self.tasks.iter().any(ActiveTask::lacks_offsets)
    }

    fn store_partitions(&self) -> impl Iterator<Item = &StorePartition> + Clone {
        self.tasks.iter().flat_map(|task| task.open.store_partitions())
    }

    fn is_commit_urgent(&mut self) -> Outcome<bool> {
        let budget = self.links.context.staging_budget;
        budget.reclaim(self.store_partitions())?;
        self.must_save |= budget.is_exceeded(self.store_partitions());
        // A scan could outlast the transaction, so it waits for the commit.
        let mailbox = &self.links.channels.mailboxes.stream_threads[self.number - 1];
        let delays_scan = self.sender.could_time_out_in_scan() && mailbox.has_scan();
        let drains = self.tasks.iter().any(ActiveTask::hurries_commit);
        let is_awaited = self.tasks.iter().any(ActiveTask::owes_commit);
        Ok(std::mem::take(&mut self.commits_for_retry)
            || self.must_save
            || is_awaited
            || delays_scan
            || drains
            || self.sender.has_large_transaction()
            || self.lacks_offsets())
    }

    fn take_responses(&mut self, member: &Arc<dyn GroupMember>) -> Outcome {
        self.sender.poll()?;
        // Records expire so that they cannot reach a changelog after its task has moved. Only the group can tell if it has.
        if self.sender.has_undelivered {
            self.cycle.on(CommitEvent::MayBeExpelled, self.links.context.now())?;
            return Err(Fault::Retriable("records have not reached their brokers in time".to_owned()));
        }
        while let Some(response) = self.sender.next_response() {
            // A transaction that was written again ends further on, so each response may bring tails.
            self.tasks.iter_mut().for_each(|task| task.open.take_tails(&mut self.sender.tails));
            let mut offsets = Commits::new();
            match response {
                Response::Initialized { .. } => self.is_initialized = true,
                Response::Flushed => {
                    self.tasks.iter().try_for_each(|task| task.add_offsets(&mut offsets))?;
                    self.advance_commit(CommitEvent::Flushed { has_offsets: !offsets.is_empty() }, member, offsets)?;
                }
                Response::Committed(answer) => {
                    if answer == CommitAnswer::Accepted {
                        debug!("committed");
                        metrics::commit(&self.links.context.application, self.links.context.now() - self.commit_began);
                    }
                    self.advance_commit(CommitEvent::Answered(answer), member, offsets)?;
                }
                Response::Done => {}
            }
        }
        Ok(())
    }

    fn advance_commit(&mut self, event: CommitEvent, member: &Arc<dyn GroupMember>, offsets: Commits) -> Outcome {
        let context = &self.links.context;
        match self.cycle.on(event, context.now())? {
            None => {}
            Some(CommitAction::Flush) => {
                self.commit_began = context.now();
                self.timed(|Self { tasks, sender, .. }| tasks.iter_mut().try_for_each(|task| task.flush(sender)))?;
                context.state.check()?;
                self.sender.request(Request::Flush);
            }
            Some(CommitAction::CommitOffsets) => {
                self.sender.request(Request::CommitOffsets(offsets, Arc::downgrade(member)))
            }
            Some(CommitAction::Checkpoint) => self.checkpoint()?,
        }
        Ok(())
    }

    fn checkpoint(&mut self) -> Outcome {
        self.has_committed |= self.tasks.iter().any(|task| task.wrote);
        self.longest_work = Duration::ZERO;
        let mut purgeable = Offsets::new();
        self.tasks.iter_mut().try_for_each(|task| task.committed(&mut purgeable))?;
        if !purgeable.is_empty() {
            self.monitor.send(MonitorMessage::Purgeable(purgeable));
        }
        if std::mem::take(&mut self.must_save) {
            self.links.context.staging_budget.save_largest(self.store_partitions())?;
        }
        self.apply(TaskEvent::Committed, None)
    }

    /// Keeps the uncommitted work of the running tasks while the thread joins the group anew, if it can.
    pub fn suspend(mut self) -> Option<Self> {
        self.updater = None;
        self.lives.keep_only_running();
        self.sender.call(Request::Withdraw).ok().filter(|_| !self.lives.any(TaskLife::Closing))?;
        self.tasks.iter_mut().for_each(|task| task.open.take_tails(&mut self.sender.tails));
        self.is_initialized = true;
        Some(self)
    }

    pub fn resume(mut self, ownership_check: OwnershipCheck) -> Outcome<Self> {
        let context = &self.links.context;
        self.updater =
            Some(start_state_updater(self.links, self.number, Arc::clone(&self.inputs), self.monitor.clone())?);
        self.cycle = CommitCycle::new(context.cadence().commit_interval, context.now());
        self.sender.request(Request::Resend(ownership_check));
        Ok(self)
    }
}
