mod commit;
mod health;
mod membership;
mod migration;
mod pace;
mod task_life;

use std::time::Duration;

use super::membership::Tasks;
use crate::model::{Moment, TaskId};

fn at(milliseconds: u64) -> Moment {
    Moment(Duration::from_millis(milliseconds))
}

fn task(partition: i32) -> TaskId {
    TaskId { sub_topology: 0, partition }
}

fn tasks(partitions: &[i32]) -> Tasks {
    partitions.iter().copied().map(task).collect()
}
