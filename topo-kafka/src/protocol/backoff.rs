//! The growing pauses between attempts.

use std::time::Duration;

use tracing::warn;

use crate::config::TIMING;
use crate::model::{Fault, Moment, Outcome};

#[derive(Default)]
pub struct Backoff {
    pause: Duration,
    until: Option<Moment>,
}

impl Backoff {
    pub fn is_over(&self, now: Moment) -> bool {
        self.until.is_none_or(|until| now >= until)
    }

    /// Logs why an attempt has failed, and begins a pause.
    pub fn begin(&mut self, reason: &str, now: Moment) {
        warn!("{reason}; trying again");
        // After a long attempt, or a time without faults, the pause starts short again.
        let is_repeated = self.until.is_some_and(|until| now - until < TIMING.longest_retry_pause);
        self.pause = if is_repeated { TIMING.longest_retry_pause.min(self.pause * 3 / 2) } else { TIMING.retry_pause };
        self.until = Some(now + self.pause);
    }

    /// Turns a retriable fault into a pause.
    pub fn absorb<T>(&mut self, outcome: Outcome<T>, now: Moment) -> Outcome<Option<T>> {
        let Err(Fault::Retriable(reason)) = outcome else { return outcome.map(Some) };
        self.begin(&reason, now);
        Ok(None)
    }
}

/// Says when periodic work is due.
pub struct Every {
    interval: Duration,
    due: Moment,
}

impl Every {
    /// It is first due one interval from now.
    pub fn new(interval: Duration, now: Moment) -> Self {
        Self { interval, due: now + interval }
    }

    /// If so, the next interval begins.
    pub fn is_due(&mut self, now: Moment) -> bool {
        let is_due = now >= self.due;
        if is_due {
            self.due = now + self.interval;
        }
        is_due
    }
}
