//! Creates tasks and fills their stores. It may wait for the cluster and the disk, since it runs no task.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use super::backfill::Backfiller;
use super::copy::ChangelogCopy;
use crate::client::{Address, LogReader};
use crate::config::TIMING;
use crate::model::{Fault, Moment, Outcome, TaskId};
use crate::protocol::{Backoff, Position, Tasks};
use crate::startup::{TaskRole, TaskStarter};
use crate::state::{StagingBudget, StorePartition};
use crate::task::{RestoringTask, TaskContext, admit_restores, catch_panic};
use crate::threads::monitor::MonitorMessage;

pub struct StateUpdater<'a> {
    context: &'a TaskContext,
    role: TaskRole,
    name: String,
    monitor: Address<MonitorMessage>,
    pub reader: LogReader,
    /// The tasks that it should have.
    pub wanted: Tasks,
    pub tasks: Vec<RestoringTask<'a>>,
    copy: Option<ChangelogCopy<'a>>,
    /// It creates no task until this is done.
    pub backfiller: Option<Backfiller<'a>>,
    /// The tasks that wait for another instance to fill their changelogs, each with when to look again.
    postponed: BTreeMap<TaskId, Moment>,
    /// How often each task has been among some that could not be created. Those with the fewest failures go first.
    failures: BTreeMap<TaskId, u32>,
    /// How many tasks are created together. It halves at each failure, so that one task does not hold up the others.
    batch_size: usize,
    backoff: Backoff,
    pub budget: StagingBudget,
}

impl<'a> StateUpdater<'a> {
    pub fn new(
        context: &'a TaskContext,
        role: TaskRole,
        name: String,
        monitor: Address<MonitorMessage>,
    ) -> Outcome<Self> {
        let (reader, budget) = (context.application.log_reader(&name)?, context.staging_budget);
        let ((wanted, tasks, copy, postponed, failures, backoff), batch_size) = (Default::default(), usize::MAX);
        Ok(Self {
            context,
            role,
            name,
            monitor,
            reader,
            wanted,
            tasks,
            copy,
            backfiller: None,
            postponed,
            failures,
            batch_size,
            backoff,
            budget,
        })
    }

    /// The wanted tasks that it has not created, and that wait for no other instance.
    pub fn missing(&self) -> impl Iterator<Item = TaskId> {
        let present: Tasks = self.tasks.iter().map(|task| task.open.id).collect();
        let due = self.wanted.iter().copied().filter(|_| self.backfiller.is_none());
        due.filter(move |id| !present.contains(id) && !self.postponed.contains_key(id))
    }

    /// Creates the missing tasks whose stores no other thread holds, and says which.
    pub fn create(&mut self) -> Outcome<Vec<TaskId>> {
        let (context, started) = (self.context, self.context.now());
        self.postponed.retain(|_, until| started < *until);
        let is_free = |&id: &TaskId| {
            context.layout().sub_topology(id).stores.iter().all(|(it, _)| !context.state.is_leased(it, id.partition))
        };
        let mut ids: Vec<TaskId> = self.missing().filter(is_free).collect();
        if ids.is_empty() || !self.backoff.is_over(started) {
            return Ok(Vec::new());
        }
        ids.sort_by_key(|id| self.failures.get(id).copied());
        ids.truncate(self.batch_size);
        ids.sort_unstable();
        let created = self.open_tasks(&ids);
        self.batch_size = if created.is_ok() { self.batch_size.saturating_mul(2) } else { ids.len().div_ceil(2) };
        ids.iter().filter(|_| created.is_err()).for_each(|&id| *self.failures.entry(id).or_default() += 1);
        let Some(tasks) = self.absorb(created)? else {
            // A client that timed out may be stuck. With no task to disturb, the next attempt gets a new one.
            if self.tasks.is_empty() && context.now() - started >= TIMING.request_timeout {
                self.reader = context.application.log_reader(&self.name)?;
            }
            return Ok(Vec::new());
        };
        let created: Vec<TaskId> = tasks.iter().map(|task| task.open.id).collect();
        let pause = if self.role == TaskRole::Active { TIMING.longest_retry_pause } else { TIMING.marker_interval };
        self.postponed.extend(ids.into_iter().filter(|id| !created.contains(id)).map(|id| (id, context.now() + pause)));
        self.tasks.extend(tasks);
        Ok(created)
    }

    fn open_tasks(&self, ids: &[TaskId]) -> Outcome<Vec<RestoringTask<'a>>> {
        let (context @ TaskContext { application, prepared, state, .. }, role, reader) =
            (self.context, self.role, &self.reader);
        let starts = TaskStarter { application, prepared, state, reader, role, part: None }.start(ids)?;
        let open = |start| RestoringTask::new(context, start, role, reader);
        let mut tasks = starts.into_iter().map(open).collect::<Outcome<Vec<_>>>()?;
        let topics: BTreeSet<&str> =
            tasks.iter_mut().flat_map(RestoringTask::restores).map(|it| &*it.queue.topic).collect();
        topics.into_iter().for_each(|topic| reader.consumer.look_up(topic));
        Ok(tasks)
    }

    /// Turns a retriable fault into a pause before the next task is created.
    pub fn absorb<T>(&mut self, outcome: Outcome<T>) -> Outcome<Option<T>> {
        if matches!(outcome, Err(Fault::Retriable(_))) {
            self.monitor.send(MonitorMessage::CheckLayout);
        }
        self.backoff.absorb(outcome, self.context.now())
    }

    /// Gives each task a turn, and says whether any had something to do. A task that fails is created anew.
    pub fn fill_stores(&mut self, fetch_room: usize) -> Outcome<bool> {
        if let Some(backfiller) = &mut self.backfiller {
            let turn = self.backoff.is_over(self.context.now()).then(|| backfiller.turn(&self.wanted));
            self.backfiller.take_if(|backfiller| backfiller.is_done());
            return Ok(turn.map(|outcome| self.absorb(outcome)).transpose()?.flatten().unwrap_or(false));
        }
        let restores = self.tasks.iter_mut().flat_map(RestoringTask::restores);
        let served = admit_restores(restores, fetch_room).and_then(|()| self.reader.consumer.serve());
        if self.absorb(served)?.is_none() {
            (self.copy, self.tasks) = (None, Vec::new());
            self.reader = self.context.application.log_reader(&self.name)?;
        }
        let (mut worked, mut index) = (false, 0);
        while index < self.tasks.len() {
            let outcome = self.tasks[index].restore().and_then(|restored| Ok(self.step_copy(index)? || restored));
            match self.absorb(outcome)? {
                Some(had_work) => (worked, index) = (worked || had_work, index + 1),
                None => drop(self.take(index)),
            }
        }
        self.context.state.check()?;
        self.bound_memory().map(|()| worked)
    }

    /// The first task that has a copy to make takes its turn until that is done.
    fn step_copy(&mut self, index: usize) -> Outcome<bool> {
        let task = &mut self.tasks[index].open;
        let next = task.stores.iter().enumerate().find_map(|(at, store)| Some((at, store.id, store.to_copy.as_ref()?)));
        let (at, copy) = match (next, &mut self.copy) {
            (Some((at, ..)), Some(copy)) if copy.task == task.id => (at, copy),
            (Some((at, store, migration)), none @ None) => {
                (at, none.insert(ChangelogCopy::begin(task, store, migration, &self.reader)?))
            }
            _ => return Ok(false),
        };
        task.engine.work_on(copy.store);
        let worked = catch_panic(&mut task.engine, |engine| copy.step(engine, &self.reader))?;
        if let Some(reached) = copy.reached() {
            (task.stores[at].reached, task.stores[at].to_copy, self.copy) = (reached, None, None);
        }
        Ok(worked)
    }

    /// What was restored is committed already, so it can be saved at any time.
    fn bound_memory(&mut self) -> Outcome {
        self.budget.reclaim(self.store_partitions())?;
        if self.budget.is_exceeded(self.store_partitions()) {
            self.checkpoint()?;
            self.budget.save_largest(self.store_partitions())?;
        }
        Ok(())
    }

    fn store_partitions(&self) -> impl Iterator<Item = &StorePartition> + Clone {
        self.tasks.iter().flat_map(|task| task.open.store_partitions())
    }

    pub fn checkpoint(&mut self) -> Outcome {
        self.tasks.iter_mut().try_for_each(|task| task.open.checkpoint())
    }

    pub fn take(&mut self, index: usize) -> RestoringTask<'a> {
        let task = self.tasks.remove(index);
        self.copy.take_if(|copy| copy.task == task.open.id);
        task
    }

    /// Leaves the stores of the tasks that are no longer wanted to the instance, with all that they have restored.
    pub fn close_unwanted(&mut self) -> Outcome {
        while let Some(index) = self.tasks.iter().position(|task| !self.wanted.contains(&task.open.id)) {
            self.take(index).open.checkpoint()?;
        }
        Ok(())
    }

    /// One for all its tasks, since they take turns.
    pub fn position(&mut self) -> Position {
        if let Some(backfiller) = &mut self.backfiller {
            return backfiller.position(&self.name);
        }
        let is_behind = self.missing().next().is_some() || !self.tasks.iter().all(RestoringTask::is_complete);
        let copying = self.copy.iter_mut().flat_map(|copy| &mut copy.reading);
        let restores = self.tasks.iter_mut().flat_map(RestoringTask::restores).chain(copying);
        let reading = restores.filter(|restore| restore.follows || !restore.is_done());
        Position {
            reader: self.name.clone(),
            next: reading.map(|it| (it.queue.id(), it.queue.next)).collect(),
            is_behind,
        }
    }

    /// How long to wait when no task has anything to do.
    pub fn idle_wait(&self) -> Duration {
        let awaits_stores = self.backoff.is_over(self.context.now()) && self.missing().next().is_some();
        if awaits_stores { TIMING.handover_wait } else { TIMING.retry_pause }
    }
}
