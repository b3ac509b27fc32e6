//! Decides which partitions may fetch, so that memory does not grow with their number.
//!
//! librdkafka bounds the queue of each partition, but a queue always takes one whole batch. So only some partitions
//! with a backlog fetch at a time. A task that keeps up holds next to nothing, and is not counted.

use super::active::{ActiveTask, Fetching};
use super::restore::Restore;
use crate::client::RecordQueue;
use crate::config::{Config, TIMING};
use crate::model::{Moment, Outcome};

/// A full queue and one more batch, with what librdkafka spends on each record.
const PARTITION_BYTES: usize = 3 << 20;
/// A task that takes this much in one turn has a backlog.
const BACKLOG_BYTES: usize = 256 << 10;

/// For how many partitions with a backlog a stream thread and its state updater have room together.
pub fn fetch_room(config: &Config) -> usize {
    (config.prefetch_bytes / PARTITION_BYTES / config.threads).max(1)
}

/// Follows each turn.
pub fn schedule_fetching(tasks: &mut [ActiveTask<'_>], room: usize, now: Moment) -> Outcome {
    let mut queue = Vec::new();
    for task in tasks {
        observe(task, now);
        // Those within their share come first, then those that wait, then those whose share is over, and
        // last those that are ahead in time.
        match task.fetching {
            _ if task.is_ahead => queue.push(((3, now), task)),
            Fetching::Backlog { since, .. } if now - since < TIMING.fetch_share => queue.push(((0, since), task)),
            Fetching::Waiting { since } => queue.push(((1, since), task)),
            Fetching::Backlog { since, .. } => queue.push(((2, since), task)),
            Fetching::KeepingUp => {}
        }
    }
    queue.sort_by_key(|&(rank, _)| rank);
    let mut used = 0;
    for (_, task) in queue {
        let fits = used == 0 || used + task.inputs.len() <= room;
        used += task.inputs.len();
        match (task.fetching, fits) {
            (Fetching::Waiting { .. }, true) => {
                task.queues().try_for_each(RecordQueue::fetch)?;
                task.fetching = Fetching::Backlog { since: now, last_seen: now };
            }
            (Fetching::Backlog { .. }, false) => {
                task.queues().try_for_each(RecordQueue::stop)?;
                task.fetching = Fetching::Waiting { since: now };
            }
            _ => {}
        }
    }
    Ok(())
}

/// Lets the first unfinished restores fetch. Each goes on until it is done.
pub fn admit_restores<'r>(restores: impl Iterator<Item = &'r mut Restore>, room: usize) -> Outcome {
    let mut used = 0;
    for restore in restores {
        if restore.is_done() || used < room {
            restore.queue.fetch()?;
            used += usize::from(!restore.is_done());
        }
    }
    Ok(())
}

fn observe(task: &mut ActiveTask<'_>, now: Moment) {
    let taken: usize = task.queues().map(|queue| std::mem::take(&mut queue.taken_bytes)).sum();
    let is_at_end = task.queues().all(|queue| queue.is_at_end());
    let has_backlog = !is_at_end && (task.is_ahead || taken >= BACKLOG_BYTES || (task.was_cut_short && taken > 0));
    task.fetching = match task.fetching {
        Fetching::KeepingUp if has_backlog => Fetching::Backlog { since: now, last_seen: now },
        Fetching::Backlog { since, .. } if has_backlog => Fetching::Backlog { since, last_seen: now },
        Fetching::Backlog { last_seen, .. } if is_at_end || now - last_seen >= TIMING.backlog_memory => {
            Fetching::KeepingUp
        }
        unchanged => unchanged,
    };
}
