//! Repeats work that failed with a retriable fault.

use std::thread;
use std::time::{Duration, Instant};

use tracing::warn;

use super::fault::{Fault, Outcome};
use crate::kafka::setup::cluster::RETRY_PAUSE;

const LONGEST_PAUSE: Duration = Duration::from_secs(3);
const START_PAUSE: Duration = Duration::from_millis(500);

/// The growing pauses between attempts, for a thread that has other work in between.
#[derive(Default)]
pub(in crate::kafka) struct Backoff {
    pause: Duration,
    until: Option<Instant>,
}

impl Backoff {
    pub fn is_over(&self) -> bool {
        self.until.is_none_or(|until| Instant::now() >= until)
    }

    /// For a wait that only an operator can end.
    pub fn pause_long(&mut self) {
        self.until = Some(Instant::now() + LONGEST_PAUSE);
    }

    /// Turns a retriable fault into a warning and a pause.
    pub fn absorb<T>(&mut self, outcome: Outcome<T>) -> Outcome<Option<T>> {
        let Err(Fault::Retriable(reason)) = outcome else { return outcome.map(Some) };
        warn!("{reason}; trying again");
        // After a long attempt, or a time without faults, the pause starts short again.
        let is_repeated = self.until.is_some_and(|until| until.elapsed() < LONGEST_PAUSE);
        self.pause = if is_repeated { LONGEST_PAUSE.min(self.pause * 3 / 2) } else { RETRY_PAUSE };
        self.until = Some(Instant::now() + self.pause);
        Ok(None)
    }
}

/// Repeats `attempt` after each retriable fault, with growing pauses, until `give_up` says so.
pub(in crate::kafka) fn retry<T>(give_up: &dyn Fn() -> bool, attempt: &mut dyn FnMut() -> Outcome<T>) -> Outcome<T> {
    let mut backoff = Backoff::default();
    while !give_up() {
        if !backoff.is_over() {
            thread::park_timeout(RETRY_PAUSE);
            continue;
        }
        let outcome = attempt();
        if give_up() {
            return outcome;
        }
        if let Some(value) = backoff.absorb(outcome)? {
            return Ok(value);
        }
    }
    Err(Fault::Halted)
}

/// The same while another attempt is likely to end within `timeout`. Then it fails with the last fault.
pub(in crate::kafka) fn retry_within<T>(timeout: Duration, mut attempt: impl FnMut() -> Outcome<T>) -> Outcome<T> {
    let deadline = Instant::now() + timeout;
    loop {
        let started = Instant::now();
        match attempt() {
            Err(Fault::Retriable(reason)) if Instant::now() + START_PAUSE + started.elapsed() < deadline => {
                warn!("{reason}; trying again");
                thread::sleep(START_PAUSE);
            }
            outcome => return outcome,
        }
    }
}
