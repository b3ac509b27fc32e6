//! Reads one partition up to a known end.

use std::ops::Range;

use topo_runtime::runner::Incoming;
use tracing::info;

use crate::client::RecordQueue;
use crate::config::TIMING;
use crate::model::{Moment, Outcome};
use crate::protocol::Every;

/// In offsets. A look ahead costs one more fetch.
const LONG_RESTORE: i64 = 20_000;
const LOOK_AHEAD: i64 = 64;

/// What the log calls the stages of a reading.
#[derive(Clone, Copy)]
pub struct LogLabels {
    pub begun: &'static str,
    pub going: &'static str,
    pub done: &'static str,
}

pub const RESTORING: LogLabels = LogLabels { begun: "restoring", going: "still restoring", done: "restored" };

pub struct Restore {
    pub queue: RecordQueue,
    /// Whether it goes on past the end, once it is done.
    pub follows: bool,
    store: &'static str,
    labels: LogLabels,
    offsets: Range<i64>,
    records: u64,
    started: Moment,
    progress_log: Every,
    done: bool,
    /// Whether it is still reading the last records, before it starts with the first.
    looks_ahead: bool,
}

impl Restore {
    /// It reads from the queue's next offset.
    pub fn new(queue: RecordQueue, end: i64, store: &'static str, labels: LogLabels, now: Moment) -> Self {
        info!(store, partition = queue.partition, topic = queue.topic, from = queue.next, to = end, "{}", labels.begun);
        Self {
            offsets: queue.next..end,
            queue,
            follows: false,
            store,
            labels,
            records: 0,
            started: now,
            progress_log: Every::new(TIMING.progress_log_interval, now),
            done: false,
            looks_ahead: false,
        }
    }

    /// Has it begin with a look at the last records, unless it is too short to gain from that.
    pub fn look_ahead_first(&mut self) {
        if self.offsets.end - self.offsets.start > LONG_RESTORE {
            (self.looks_ahead, self.queue.next) = (true, self.offsets.end - LOOK_AHEAD);
        }
    }

    /// Shows those records to `foresee` once they have arrived, and says whether that is still to come.
    pub fn look_ahead(&mut self, foresee: impl FnMut(&Incoming<'_>) -> Outcome) -> Outcome<bool> {
        if self.looks_ahead && (self.apply(LOOK_AHEAD as usize, foresee)? > 0 || self.is_at_end()) {
            self.looks_ahead = false;
            self.queue.seek(self.offsets.start)?;
        }
        Ok(self.looks_ahead)
    }

    /// Lets it go on up to a later end.
    pub fn extend(&mut self, end: i64) {
        self.offsets.end = self.offsets.end.max(end);
    }

    /// Applies up to `limit` records that have arrived, and says how many.
    pub fn step(&mut self, limit: usize, now: Moment, apply: impl FnMut(&Incoming<'_>) -> Outcome) -> Outcome<usize> {
        let count = self.apply(limit, apply)?;
        if !self.done {
            self.records += count as u64;
            self.done = self.is_at_end();
            self.report(now);
        }
        Ok(count)
    }

    /// It is not enough that the broker has no more to give: a new leader may show less than the known end.
    fn is_at_end(&self) -> bool {
        self.queue.next >= self.offsets.end
    }

    fn apply(&mut self, limit: usize, mut apply: impl FnMut(&Incoming<'_>) -> Outcome) -> Outcome<usize> {
        let mut count = 0;
        while count < limit {
            self.queue.load()?;
            let is_wanted = |record: &Incoming<'_>| record.offset < self.offsets.end || (self.done && self.follows);
            let Some(record) = self.queue.head().filter(is_wanted) else {
                break;
            };
            apply(&record)?;
            self.queue.advance();
            count += 1;
        }
        Ok(count)
    }

    fn report(&mut self, now: Moment) {
        let (store, partition, records) = (self.store, self.queue.partition, self.records);
        if self.done {
            info!(store, partition, records, elapsed = ?now - self.started, "{}", self.labels.done);
        } else if self.progress_log.is_due(now) {
            let percent = (self.queue.next - self.offsets.start) * 100 / (self.offsets.end - self.offsets.start).max(1);
            info!(store, partition, records, percent, "{}", self.labels.going);
        }
    }

    pub fn offsets_left(&self) -> i64 {
        (self.offsets.end - self.queue.next).max(0)
    }

    pub fn is_done(&self) -> bool {
        self.done
    }
}
