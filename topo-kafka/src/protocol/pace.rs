//! The pace of shared time: live results come soon, and tasks that catch up stay close together, so that few windows
//! are open at once.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use crate::config::TIMING;
use crate::model::{Moment, TaskId};

/// A task with fewer records left is done with them before its lead matters.
const LEAST_BACKLOG: i64 = 10_000;

/// How often tasks commit, and how often their commits are looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cadence {
    pub commit_interval: Duration,
    pub look_interval: Duration,
}

impl Cadence {
    /// Time takes `commits` steps to its last task. Together they may take the configured interval and a second.
    pub fn new(configured: Duration, commits: u32) -> Self {
        Self {
            commit_interval: configured.min(configured.saturating_add(TIMING.time_for_commits) / commits),
            look_interval: TIMING.time_interval.min(TIMING.time_for_looks / commits),
        }
    }
}

/// A task that shares time with others, as of its last commit.
#[derive(Clone, Copy)]
pub struct TaskLag {
    pub id: TaskId,
    /// The same for the tasks whose records can meet.
    pub group: usize,
    pub stream_time: i64,
    pub backlog: i64,
    /// Whether it reads a topic that is not internal. Any other can only follow its writers.
    pub reads_input: bool,
}

/// The tasks that catch up, each with the stream time of the slowest that it must wait for. Live records have at least
/// the timestamp `live_from`, and need no pace however many come between two commits.
pub fn catching_up(tasks: &[TaskLag], live_from: i64) -> BTreeMap<TaskId, i64> {
    let behind = || tasks.iter().filter(|task| task.backlog >= LEAST_BACKLOG && task.stream_time < live_from);
    let mut slowest = BTreeMap::new();
    for task in behind() {
        slowest.entry(task.group).and_modify(|time| *time = task.stream_time.min(*time)).or_insert(task.stream_time);
    }
    behind().map(|task| (task.id, if task.reads_input { slowest[&task.group] } else { i64::MAX })).collect()
}

/// How far one task is ahead. That is measured in its own working time, which suits any rate and any size of window.
#[derive(Default)]
pub struct Lead {
    /// Its turns beyond the slowest task, each with the stream time that it reached and the time since the turn before.
    turns: VecDeque<(i64, Duration)>,
    total: Duration,
    last_turn: Option<Moment>,
}

impl Lead {
    pub fn add_turn(&mut self, stream_time: i64, now: Moment) {
        let since = self.last_turn.replace(now).map_or(Duration::ZERO, |last| (now - last).min(TIMING.longest_turn));
        self.turns.push_back((stream_time, since));
        self.total += since;
    }

    /// The slowest task itself waits only for its own commit to be heard of, so some task always goes on.
    pub fn must_wait(&mut self, slowest: i64) -> bool {
        let passed = self.turns.partition_point(|&(time, _)| time <= slowest);
        self.total -= self.turns.drain(..passed).map(|(_, since)| since).sum();
        self.total >= TIMING.longest_lead
    }
}
