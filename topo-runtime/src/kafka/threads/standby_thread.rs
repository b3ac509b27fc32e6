//! The thread that follows the changelogs of all the tasks which this instance does not own.

use std::collections::BTreeSet;
use std::thread;
use std::time::{Duration, Instant};

use super::control::Status;
use super::instance::Instance;
use crate::engine::GlobalStores;
use crate::kafka::failure::fault::Outcome;
use crate::kafka::failure::retry::Backoff;
use crate::kafka::setup::cluster::RETRY_PAUSE;
use crate::kafka::setup::layout::Changelog;
use crate::kafka::tasks::prefetch;
use crate::kafka::tasks::restore::ChangelogReader;
use crate::kafka::tasks::stream_task::{BATCH, StreamTask, TaskId, stores};
use crate::kafka::tasks::task_creator::TaskCreator;

const MARK_INTERVAL: Duration = Duration::from_secs(1);
/// How often it looks whether the owner of a task has filled its changelogs, from former stores or from its own.
const COPY_INTERVAL: Duration = Duration::from_secs(10);

pub(super) fn run<'a>(instance: &'a Instance<'a>, global_stores: &GlobalStores) -> Outcome {
    instance.control.standby_mailbox().register();
    instance.retry(|| {
        let reader = ChangelogReader::new(&instance.application.clients().restorer("standby"))?;
        let (tasks, uncopied, creation) = Default::default();
        StandbyThread { instance, tasks, reader, uncopied, creation }.run(global_stores)
    })
}

struct StandbyThread<'a> {
    instance: &'a Instance<'a>,
    tasks: Vec<StreamTask<'a>>,
    reader: ChangelogReader,
    uncopied: BTreeSet<TaskId>,
    creation: Backoff,
}

impl StandbyThread<'_> {
    fn run(&mut self, global_stores: &GlobalStores) -> Outcome {
        let (instance, layout) = (self.instance, self.instance.layout);
        let is_logged = |&id: &TaskId| layout.sub_topology(id).stores.iter().any(|(_, log)| log.topic().is_some());
        let logged: BTreeSet<TaskId> = layout.tasks().filter(is_logged).collect();
        let (mut marked, mut asked) = (Instant::now(), Instant::now());
        while !instance.is_halting() {
            let is_complete = self.keep(&(&logged - &instance.owned()), global_stores)?;
            prefetch::admit_restores(&mut self.tasks, prefetch::room(&instance.application.config))?;
            let worked =
                self.tasks.iter_mut().try_fold(false, |worked, task| Outcome::Ok(task.restore(BATCH)? || worked))?;
            self.reader.serve()?;
            instance.state.check()?;

            let budget = instance.staging_budget;
            budget.reclaim(stores(&self.tasks))?;
            if budget.is_exceeded(stores(&self.tasks)) {
                self.tasks.iter_mut().try_for_each(StreamTask::committed)?;
                budget.save_largest(stores(&self.tasks))?;
            }
            if marked.elapsed() >= MARK_INTERVAL {
                marked = Instant::now();
                self.tasks.iter_mut().try_for_each(StreamTask::committed)?;
                self.follow_commits()?;
            }
            if asked.elapsed() >= COPY_INTERVAL {
                (asked, self.uncopied) = (Instant::now(), BTreeSet::new());
            }
            let mailbox = instance.control.standby_mailbox();
            if is_complete && mailbox.status() != Status::Running && !self.tasks.iter().any(StreamTask::is_restoring) {
                // A task that moves here then has little to save.
                self.save()?;
                mailbox.set_status(Status::Running);
                instance.control.wake_all();
            }
            mailbox.answer(|request| {
                self.tasks.iter_mut().try_for_each(|task| task.answer(request, !task.is_restoring()))
            });
            if !worked {
                thread::park_timeout(RETRY_PAUSE);
            }
        }
        self.save()
    }

    fn save(&mut self) -> Outcome {
        self.tasks.iter_mut().try_for_each(|task| task.committed().and_then(|()| task.begin_save()))
    }

    /// Hands over the stores of the other tasks, and creates those that it lacks. Says whether it has them all.
    fn keep(&mut self, wanted: &BTreeSet<TaskId>, global_stores: &GlobalStores) -> Outcome<bool> {
        for mut task in self.tasks.extract_if(.., |task| !wanted.contains(&task.id)) {
            task.committed()?;
            drop(task);
            self.instance.control.wake_all();
        }
        let present: BTreeSet<TaskId> = self.tasks.iter().map(|task| task.id).chain(self.uncopied.clone()).collect();
        let missing: Vec<TaskId> = wanted.difference(&present).copied().collect();
        if !missing.is_empty() && self.creation.is_over() {
            let creator =
                TaskCreator { instance: self.instance, global_stores, inputs: None, changelog_reader: &self.reader };
            if let Some(mut tasks) = self.creation.absorb(creator.create(&missing))? {
                tasks.retain(|task| task.stores.iter().all(|task_store| task_store.to_copy.is_none()));
                self.uncopied.extend(missing.iter().filter(|&&id| tasks.iter().all(|task| task.id != id)));
                self.tasks.extend(tasks);
            }
        }
        Ok(missing.is_empty())
    }

    /// A store that an input fills may hold only what the task's owner has committed.
    fn follow_commits(&mut self) -> Outcome {
        let stores = self.tasks.iter_mut().flat_map(|task| &mut task.stores);
        let filled_by_input = stores.filter(|task_store| matches!(task_store.changelog, Changelog::Source(_)));
        let restores: Vec<_> = filled_by_input.flat_map(|task_store| &mut task_store.restore).collect();
        let committed = self.reader.committed(restores.iter().map(|it| it.record_queue.partition_queue.id()))?;
        for restore in restores {
            restore.extend(committed.get(&restore.record_queue.partition_queue.id()).copied().unwrap_or(0));
        }
        Ok(())
    }
}
