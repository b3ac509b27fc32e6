//! Decides which tasks may fetch, so that memory does not grow with the number of partitions.
//!
//! librdkafka bounds the queue of each partition, but a queue always takes one whole batch. So only some partitions
//! with a backlog fetch at a time. A task that keeps up holds next to nothing, and is not counted.

use std::time::{Duration, Instant};

use super::stream_task::StreamTask;
use crate::kafka::Config;
use crate::kafka::failure::fault::Outcome;
use crate::kafka::records::record_queue::RecordQueue;

/// A full queue and one more batch, with what librdkafka spends on each record.
const PARTITION_BYTES: usize = 3 << 20;
/// A task that takes this much in one turn has a backlog.
const BACKLOG_BYTES: usize = 256 << 10;
/// How long a task with a backlog fetches while others wait. What it has not taken by then is fetched again.
const SHARE: Duration = Duration::from_secs(1);
/// For how long after the last sign of a backlog a task is still counted.
const CALM: Duration = Duration::from_millis(500);

#[derive(Clone, Copy)]
pub(in crate::kafka) enum Fetching {
    /// Since when.
    Waiting(Instant),
    Backlog {
        since: Instant,
        last_seen: Instant,
    },
    KeepingUp,
}

/// For how many partitions with a backlog one thread has room.
pub(in crate::kafka) fn room(config: &Config) -> usize {
    (config.prefetch_bytes / PARTITION_BYTES / config.threads).max(1)
}

/// Follows each turn.
pub(in crate::kafka) fn schedule(tasks: &mut [StreamTask<'_>], room: usize) -> Outcome {
    let restoring = admit_restores(tasks, room.div_ceil(2))?;
    let (room, now) = (room.saturating_sub(restoring), Instant::now());
    let mut queue = Vec::new();
    for task in tasks.iter_mut().filter(|task| task.is_running()) {
        observe(task, now);
        // Those within their share come first, then those that wait, then those whose share is over.
        match task.fetching {
            Fetching::Backlog { since, .. } => queue.push(((if now - since < SHARE { 0 } else { 2 }, since), task)),
            Fetching::Waiting(since) => queue.push(((1, since), task)),
            Fetching::KeepingUp => {}
        }
    }
    queue.sort_by_key(|&(rank, _)| rank);
    let mut used = 0;
    for (_, task) in queue {
        let fits = used == 0 || used + task.inputs.len() <= room;
        used += task.inputs.len();
        match (task.fetching, fits) {
            (Fetching::Waiting(_), true) => {
                inputs(task).try_for_each(RecordQueue::fetch)?;
                task.fetching = Fetching::Backlog { since: now, last_seen: now };
            }
            (Fetching::Backlog { .. }, false) => {
                inputs(task).try_for_each(RecordQueue::stop)?;
                task.fetching = Fetching::Waiting(now);
            }
            _ => {}
        }
    }
    Ok(())
}

/// Lets the first unfinished restores fetch, and says how many do. Each goes on until it is done.
pub(in crate::kafka) fn admit_restores(tasks: &mut [StreamTask<'_>], room: usize) -> Outcome<usize> {
    let restores = tasks.iter_mut().flat_map(|task| &mut task.stores).flat_map(|task_store| &mut task_store.restore);
    let mut used = 0;
    for restore in restores {
        if restore.is_done() || used < room {
            restore.record_queue.fetch()?;
            used += usize::from(!restore.is_done());
        }
    }
    Ok(used)
}

fn observe(task: &mut StreamTask<'_>, now: Instant) {
    let taken: usize = inputs(task).map(|input| std::mem::take(&mut input.taken_bytes)).sum();
    let is_at_end = inputs(task).all(|input| input.partition_queue.is_at_end());
    let has_backlog = !is_at_end && (taken >= BACKLOG_BYTES || (task.was_cut_short && taken > 0));
    task.fetching = match task.fetching {
        Fetching::KeepingUp if has_backlog => Fetching::Backlog { since: now, last_seen: now },
        Fetching::Backlog { since, .. } if has_backlog => Fetching::Backlog { since, last_seen: now },
        Fetching::Backlog { last_seen, .. } if is_at_end || now - last_seen >= CALM => Fetching::KeepingUp,
        unchanged => unchanged,
    };
}

fn inputs<'t>(task: &'t mut StreamTask<'_>) -> impl Iterator<Item = &'t mut RecordQueue> {
    task.inputs.iter_mut().map(|input| &mut input.record_queue)
}
