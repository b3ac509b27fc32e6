//! The name of a task.

use std::fmt;

/// `Display` writes it as Kafka Streams does, such as `0_3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TaskId {
    pub sub_topology: usize,
    pub partition: i32,
}

impl fmt::Display for TaskId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}_{}", self.sub_topology, self.partition)
    }
}
