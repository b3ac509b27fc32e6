//! Restores some stores of some tasks, and none of their others.

use topo_runtime::runner::Scope;

use crate::client::LogReader;
use crate::model::{Fault, Outcome, TaskId};
use crate::startup::{TaskRole, TaskStart, TaskStarter};
use crate::state::StorePartition;
use crate::task::{OpenTask, RestoringTask, TaskContext, admit_restores, fetch_room};

pub struct Loader<'a> {
    context: &'a TaskContext,
    pub tasks: Vec<RestoringTask<'a>>,
}

impl<'a> Loader<'a> {
    /// `prepare` sees each task before it is built. Its scope must have exactly these stores.
    pub fn new(
        context: &'a TaskContext,
        reader: &LogReader,
        ids: &[TaskId],
        part @ (_, stores): (Scope, &[usize]),
        prepare: impl Fn(&mut TaskStart),
    ) -> Outcome<Self> {
        let (TaskContext { application, prepared, state, .. }, role) = (context, TaskRole::Active);
        let starts = TaskStarter { application, prepared, state, reader, role, part: Some(part) }.start(ids)?;
        if starts.len() < ids.len() {
            return Err(Fault::Retriable("a backfill waits for another instance to write a changelog".to_owned()));
        }
        let open = |mut start: TaskStart| {
            prepare(&mut start);
            RestoringTask::new(context, start, role, reader)
        };
        let mut tasks = starts.into_iter().map(open).collect::<Outcome<Vec<_>>>()?;
        let restores = tasks.iter_mut().flat_map(RestoringTask::restores);
        restores.take(stores.len()).for_each(|restore| reader.consumer.look_up(&restore.queue.topic));
        Ok(Self { context, tasks })
    }

    /// Says whether any record had arrived.
    pub fn step(&mut self) -> Outcome<bool> {
        admit_restores(self.tasks.iter_mut().flat_map(RestoringTask::restores), fetch_room(self.context.config()))?;
        let mut worked = false;
        for task in &mut self.tasks {
            worked |= task.restore()?;
        }
        let budget = self.context.staging_budget;
        budget.reclaim(self.store_partitions())?;
        if budget.is_exceeded(self.store_partitions()) {
            self.tasks.iter_mut().try_for_each(|task| task.open.checkpoint())?;
            budget.save_largest(self.store_partitions())?;
        }
        Ok(worked)
    }

    fn store_partitions(&self) -> impl Iterator<Item = &StorePartition> + Clone {
        self.tasks.iter().flat_map(|task| task.open.store_partitions())
    }

    /// Its tasks, once all are restored.
    pub fn take_complete(&mut self) -> Outcome<Option<Vec<OpenTask<'a>>>> {
        let finish = |RestoringTask { mut open, .. }| {
            open.stores.iter_mut().for_each(|store| store.restore = None);
            open.checkpoint().map(|()| open)
        };
        self.tasks
            .iter()
            .all(RestoringTask::is_complete)
            .then(|| self.tasks.drain(..).map(finish).collect())
            .transpose()
    }
}
