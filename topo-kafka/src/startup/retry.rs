//! Repeats work that failed with a retriable fault, for a thread that has nothing else to do.

use std::time::Duration;

use tracing::warn;

use crate::client::Platform;
use crate::config::TIMING;
use crate::model::{Fault, Outcome};
use crate::protocol::Backoff;

/// Repeats `attempt` after each retriable fault, with growing pauses, until `give_up` says so.
pub fn retry<T>(
    platform: &dyn Platform,
    give_up: impl Fn() -> bool,
    mut attempt: impl FnMut() -> Outcome<T>,
) -> Outcome<T> {
    let mut backoff = Backoff::default();
    while !give_up() {
        if !backoff.is_over(platform.now()) {
            platform.park(TIMING.retry_pause);
            continue;
        }
        let outcome = attempt();
        if give_up() {
            return outcome;
        }
        if let Some(value) = backoff.absorb(outcome, platform.now())? {
            return Ok(value);
        }
    }
    Err(Fault::Halted)
}

/// The same while another attempt is likely to end within `timeout`. Then it fails with the last fault.
pub fn retry_within<T>(
    platform: &dyn Platform,
    timeout: Duration,
    mut attempt: impl FnMut() -> Outcome<T>,
) -> Outcome<T> {
    let deadline = platform.now() + timeout;
    loop {
        let (started, outcome, now) = (platform.now(), attempt(), platform.now());
        let next_attempt = now + TIMING.start_retry_pause;
        match outcome {
            Err(Fault::Retriable(reason)) if next_attempt + (now - started) < deadline => {
                warn!("{reason}; trying again");
                while platform.now() < next_attempt {
                    platform.park(next_attempt - platform.now());
                }
            }
            outcome => return outcome,
        }
    }
}
