//! The retries that the handler of `on_error` has asked for. They outlive their tasks, which are made anew.
//!
//! After its pause a task reads up to the record that has failed, and commits there. So the next retry drops little of
//! its own work or its thread's, and a dependency that fails now and then cannot keep a task from ever committing.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::Duration;

use topo_runtime::Position;

use crate::client::RecordQueue;
use crate::config::TIMING;
use crate::model::{Error, Fault, Moment, TaskId, lock};

#[derive(Default)]
pub struct Retries(Mutex<BTreeMap<TaskId, Retry>>);

#[derive(Clone)]
pub struct Retry {
    pub not_before: Moment,
    /// A schedule has none.
    pub position: Option<Position>,
}

impl Retry {
    /// `fault` is what the failure would have been without a retry.
    pub fn new(fault: &Fault, pause: Duration, now: Moment) -> Self {
        let position = match fault {
            Fault::Fatal(Error::Processing(error) | Error::Panic { error: Some(error), .. }) => error.position(),
            _ => None,
        };
        Self { not_before: now + pause.min(TIMING.longest_handler_pause), position: position.cloned() }
    }

    /// Whether the next record of `queue` is the one that has failed.
    pub fn is_next(&self, queue: &RecordQueue) -> bool {
        let is_reached = |it: &Position| (&*it.topic, it.partition) == (&*queue.topic, queue.id().1);
        self.position.as_ref().zip(queue.head()).is_some_and(|(it, head)| head.offset >= it.offset && is_reached(it))
    }
}

impl Retries {
    /// Returns the fault that makes the thread go back to its last commit.
    pub fn begin(&self, task: TaskId, retry: Retry) -> Fault {
        lock(&self.0).insert(task, retry);
        Fault::Retriable(format!("`on_error` has asked for a retry in the task {task}"))
    }

    pub fn of(&self, task: TaskId) -> Option<Retry> {
        lock(&self.0).get(&task).cloned()
    }

    pub fn end(&self, task: TaskId) {
        lock(&self.0).remove(&task);
    }
}
