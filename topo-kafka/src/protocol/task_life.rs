//! Each task of a stream thread, from its assignment to its close.

use std::collections::BTreeMap;

use super::membership::Tasks;
use crate::model::{Status, TaskId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TaskLife {
    /// The state updater looks up its offsets, and opens its stores.
    Creating,
    Restoring,
    /// It was revoked while the state updater had it. Its restored stores may still arrive, and must not be used: by the
    /// time that it is assigned again, another member may have run it.
    Cancelling,
    Running,
    /// It was revoked, and closes with the next commit.
    Closing,
}

pub enum TaskEvent<'a> {
    /// All that the thread should run now.
    Wanted(&'a Tasks),
    Created(TaskId),
    Restored(TaskId),
    Cancelled(TaskId),
    Committed,
}

#[derive(Debug, PartialEq, Eq)]
pub enum TaskAction {
    Restore(Vec<TaskId>),
    Cancel(TaskId),
    Start(TaskId),
    Close(TaskId),
}

#[derive(Default)]
pub struct TaskLives(BTreeMap<TaskId, TaskLife>);

impl TaskLives {
    pub fn on(&mut self, event: TaskEvent<'_>) -> Vec<TaskAction> {
        match event {
            TaskEvent::Wanted(wanted) => return self.want(wanted),
            TaskEvent::Created(id) if self.get(id) == Some(TaskLife::Creating) => {
                self.0.insert(id, TaskLife::Restoring);
            }
            TaskEvent::Restored(id) if self.get(id) == Some(TaskLife::Restoring) => {
                self.0.insert(id, TaskLife::Running);
                return vec![TaskAction::Start(id)];
            }
            TaskEvent::Cancelled(id) => drop(self.0.remove(&id)),
            TaskEvent::Committed => {
                let closed = self.0.extract_if(.., |_, life| *life == TaskLife::Closing);
                return closed.map(|(id, _)| TaskAction::Close(id)).collect();
            }
            TaskEvent::Created(_) | TaskEvent::Restored(_) => {}
        }
        Vec::new()
    }

    fn want(&mut self, wanted: &Tasks) -> Vec<TaskAction> {
        let mut actions = Vec::new();
        for (&id, life) in self.0.iter_mut().filter(|(id, _)| !wanted.contains(id)) {
            match life {
                TaskLife::Creating | TaskLife::Restoring => {
                    *life = TaskLife::Cancelling;
                    actions.push(TaskAction::Cancel(id));
                }
                TaskLife::Running => *life = TaskLife::Closing,
                TaskLife::Cancelling | TaskLife::Closing => {}
            }
        }
        let new: Vec<TaskId> = wanted.iter().copied().filter(|id| !self.0.contains_key(id)).collect();
        if !new.is_empty() {
            self.0.extend(new.iter().map(|&id| (id, TaskLife::Creating)));
            actions.push(TaskAction::Restore(new));
        }
        actions
    }

    /// For when the state updater has ended.
    pub fn keep_only_running(&mut self) {
        self.0.retain(|_, life| matches!(life, TaskLife::Running | TaskLife::Closing));
    }

    pub fn get(&self, id: TaskId) -> Option<TaskLife> {
        self.0.get(&id).copied()
    }

    pub fn any(&self, life: TaskLife) -> bool {
        self.0.values().any(|&own| own == life)
    }

    /// That of the task which is furthest from running.
    pub fn status(&self, wanted: &Tasks) -> Status {
        let lives = || wanted.iter().map(|&id| self.get(id));
        if lives().any(|life| !matches!(life, Some(TaskLife::Running | TaskLife::Restoring))) {
            Status::Rebalancing
        } else if lives().any(|life| life == Some(TaskLife::Restoring)) {
            Status::Restoring
        } else {
            Status::Running
        }
    }
}
