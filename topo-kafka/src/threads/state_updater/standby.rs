//! The state updater that follows the changelogs of all the tasks which this instance does not own.

use std::collections::BTreeMap;
use std::sync::mpsc::Receiver;

use super::backfill::Backfiller;
use super::updater::StateUpdater;
use crate::client::Address;
use crate::client::Consumer;
use crate::config::TIMING;
use crate::model::{Outcome, Status, TaskId};
use crate::protocol::{Every, Tasks};
use crate::startup::TaskRole;
use crate::task::{OpenTask, Restore, RestoringTask, TaskContext, fetch_room};
use crate::threads::links::Links;
use crate::threads::monitor::MonitorMessage;

/// The tasks that the group has assigned to the stream thread of this number.
pub struct Assignment(pub usize, pub Tasks);

pub fn run_standby(links: &Links, assignments: &Receiver<Assignment>, monitor: Address<MonitorMessage>) -> Outcome {
    let (context, platform, mailbox) = (&*links.context, links.platform(), &links.channels.mailboxes.standby);
    let is_logged =
        |&id: &TaskId| context.layout().sub_topology(id).stores.iter().any(|(_, log)| log.topic().is_some());
    let logged: Tasks = context.layout().slots().into_values().filter(is_logged).collect();
    let mut updater = StateUpdater::new(context, TaskRole::Standby, "standby".to_owned(), monitor)?;
    (updater.wanted, updater.backfiller) = (logged.clone(), Backfiller::new(links, None));
    let offsets = context.application.environment.connector.consumer(&context.clients().offset_reader())?;
    let (mut owned, mut status, waker) = (BTreeMap::new(), Status::Restoring, platform.waker());
    let mut checkpoints = Every::new(TIMING.checkpoint_interval, platform.now());
    links.shutdown.wake_on_halt(waker.clone());
    while !links.shutdown.is_halting() {
        for Assignment(thread, tasks) in assignments.try_iter() {
            owned.insert(thread, tasks);
            updater.wanted = &logged - &owned.values().flatten().copied().collect();
        }
        updater.close_unwanted()?;
        updater.create()?;
        let worked = updater.fill_stores(fetch_room(context.config()))?;
        if checkpoints.is_due(platform.now()) {
            updater.checkpoint()?;
            mailbox.report_positions(Vec::new(), vec![updater.position()]);
            let followed = follow_commits(&mut updater).and_then(|()| follow_time(context, &*offsets, &mut updater));
            updater.absorb(followed)?;
        }
        let has_caught_up =
            || updater.missing().next().is_none() && updater.tasks.iter().all(RestoringTask::is_complete);
        if status == Status::Restoring && has_caught_up() {
            // A task that moves here then has little to save.
            save(&mut updater)?;
            status = Status::Running;
            links.supervisor.wake();
        }
        mailbox.report(status, Some(&waker), platform.now());
        mailbox.answer(true, |store, query| {
            let mut rows = Vec::new();
            for task in updater.tasks.iter_mut().filter(|task| task.is_complete()) {
                rows.extend(task.open.query(store, query)?.map(|found| (task.open.id.partition, Some(found))));
            }
            Ok(rows)
        });
        if !worked {
            platform.park(updater.idle_wait());
        }
    }
    save(&mut updater)
}

fn save(updater: &mut StateUpdater<'_>) -> Outcome {
    updater.checkpoint()?;
    updater.tasks.iter().try_for_each(|task| task.open.begin_save())
}

/// A store that an input fills may hold only what the task's owner has committed.
fn follow_commits(updater: &mut StateUpdater<'_>) -> Outcome {
    let restores = updater.tasks.iter_mut().flat_map(RestoringTask::restores);
    let of_inputs: Vec<&mut Restore> = restores.filter(|restore| !restore.follows).collect();
    let committed = updater.reader.committed(of_inputs.iter().map(|restore| restore.queue.id()))?;
    of_inputs.into_iter().for_each(|it| it.extend(committed.get(&it.queue.id()).copied().unwrap_or(0)));
    Ok(())
}

/// A store whose time can be held back may expire only what the task's owner has let expire.
fn follow_time(context: &TaskContext, offsets: &dyn Consumer, updater: &mut StateUpdater<'_>) -> Outcome {
    let tasks = updater.tasks.iter_mut().map(|task| &mut task.open);
    let tasks: Vec<&mut OpenTask<'_>> = tasks.filter(|task| task.engine.restores_by_progress()).collect();
    offsets.serve()?;
    let commits = offsets.commits(&Vec::from_iter(tasks.iter().flat_map(|task| {
        let inputs = context.layout().sub_topology(task.id).inputs.iter();
        inputs.filter(|it| task.id.partition < it.partition_count).map(|it| (it.topic.clone(), task.id.partition))
    })))?;
    for OpenTask { id, engine, .. } in tasks {
        if let Some(commit) = context.layout().sub_topology(*id).last_commit(id.partition, &commits) {
            engine.limit_restore(&commit.clone().into_progress()).map_err(|error| context.fault_of(error))?;
        }
    }
    Ok(())
}
