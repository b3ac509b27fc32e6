//! The state updater of a stream thread, which hands each task over once it is restored.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::task::Waker;

use super::backfill::Backfiller;
use super::updater::StateUpdater;
use crate::client::{Address, Consumer};
use crate::config::TIMING;
use crate::model::{Outcome, Status, TaskId};
use crate::protocol::Every;
use crate::startup::TaskRole;
use crate::task::{RestoredTask, RestoringTask, fetch_room};
use crate::threads::links::{Links, drain};
use crate::threads::mailbox::Mailbox;
use crate::threads::monitor::MonitorMessage;

pub enum UpdaterCommand {
    Restore(Vec<TaskId>),
    Cancel(TaskId),
}

pub enum UpdaterReport {
    Created(TaskId),
    Restored(RestoredTask),
    /// No earlier report of the task is still to come.
    Cancelled(TaskId),
}

/// Dropping it ends the thread, which leaves its stores to the instance.
pub struct UpdaterHandle {
    pub commands: Address<UpdaterCommand>,
    pub reports: Receiver<UpdaterReport>,
}

/// For the calling stream thread, whose tasks read through `inputs`.
pub fn start_state_updater(
    links: &Links,
    number: usize,
    inputs: Arc<dyn Consumer>,
    monitor: Address<MonitorMessage>,
) -> Outcome<UpdaterHandle> {
    let ((owner, reports), waker) = (links.platform().inbox(), links.platform().waker());
    let name = format!("restore-{number}");
    let commands = links.spawn(&name.clone(), move |links, commands| {
        let mut updater = StateUpdater::new(&links.context, TaskRole::Active, name, monitor)?;
        updater.backfiller = Backfiller::new(links, Some(number));
        let mailbox = &links.channels.mailboxes.state_updaters[number - 1];
        let outcome = Restorer { links, updater, owner, inputs, waker }.run(&commands, mailbox);
        mailbox.reset(Status::Running);
        outcome
    })?;
    Ok(UpdaterHandle { commands, reports })
}

struct Restorer<'a> {
    links: &'a Links,
    updater: StateUpdater<'a>,
    owner: Address<UpdaterReport>,
    inputs: Arc<dyn Consumer>,
    /// The owner's.
    waker: Waker,
}

impl Restorer<'_> {
    fn run(&mut self, commands: &Receiver<UpdaterCommand>, mailbox: &Mailbox) -> Outcome {
        let (context, platform) = (&self.links.context, self.links.platform());
        let fetch_room = fetch_room(context.config()).div_ceil(2);
        let mut reporting = Every::new(TIMING.report_interval, platform.now());
        while drain(commands, |command| self.carry_out(command))? && !self.links.shutdown.is_halting() {
            mailbox.report(Status::Restoring, None, platform.now());
            self.updater.create()?.into_iter().for_each(|id| self.owner.send(UpdaterReport::Created(id)));
            let worked = self.updater.fill_stores(fetch_room)?;
            self.hand_over()?;
            if reporting.is_due(platform.now()) {
                mailbox.report_positions(Vec::new(), vec![self.updater.position()]);
            }
            if !worked {
                platform.park(self.updater.idle_wait());
            }
        }
        self.updater.wanted.clear();
        self.updater.close_unwanted()
    }

    fn carry_out(&mut self, command: UpdaterCommand) -> Outcome {
        match command {
            UpdaterCommand::Restore(ids) => self.updater.wanted.extend(ids),
            UpdaterCommand::Cancel(id) => {
                self.updater.wanted.remove(&id);
                self.updater.close_unwanted()?;
                self.owner.send(UpdaterReport::Cancelled(id));
            }
        }
        Ok(())
    }

    fn hand_over(&mut self) -> Outcome {
        let mut restored = Vec::new();
        while let Some(index) = self.updater.tasks.iter().position(RestoringTask::is_complete) {
            let finished = self.updater.take(index).finish(&*self.inputs, &self.waker);
            restored.extend(self.updater.absorb(finished)?);
        }
        let topics: BTreeSet<&str> = restored.iter().flat_map(|it| &it.inputs).map(|it| &*it.queue.topic).collect();
        topics.into_iter().for_each(|topic| self.inputs.look_up(topic));
        for task in restored {
            // The running tasks have a budget of their own.
            self.updater.budget = self.links.context.staging_budget.half();
            self.updater.wanted.remove(&task.id);
            self.owner.send(UpdaterReport::Restored(task));
        }
        Ok(())
    }
}
