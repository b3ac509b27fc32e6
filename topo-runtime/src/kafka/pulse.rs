//! Notices that a thread may have been expelled from the group before the group can tell it.
//!
//! Without transactions nothing fences a producer. A thread that woke from a long pause and flushed its cache would
//! put old values at the end of a changelog that another member owns by then, and the next restore would lose updates.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::time::{Duration, Instant};

use super::Config;
use super::clients::session_timeout;
use super::fault::{Fault, Outcome};

/// Beaten by a thread that never blocks, so that a gap means that the whole process stood still.
pub(super) struct Pulse {
    origin: Instant,
    last_beat_ms: AtomicU64,
    pauses: AtomicU64,
    longest_gap_ms: u64,
    longest_turn: Duration,
    fenced: bool,
}

impl Pulse {
    pub fn new(config: &Config) -> Self {
        Self {
            origin: Instant::now(),
            last_beat_ms: AtomicU64::new(0),
            pauses: AtomicU64::new(0),
            longest_gap_ms: (session_timeout(config) / 2).as_millis() as u64,
            longest_turn: config.client.duration("max.poll.interval.ms").unwrap_or(Duration::from_secs(300)),
            fenced: config.is_transactional(),
        }
    }

    pub fn beat(&self) {
        let now = Instant::now();
        if self.is_late(now) {
            self.pauses.fetch_add(1, SeqCst);
        }
        self.last_beat_ms.store(self.age_ms(now), SeqCst);
    }

    fn is_late(&self, now: Instant) -> bool {
        self.age_ms(now).saturating_sub(self.last_beat_ms.load(SeqCst)) > self.longest_gap_ms
    }

    fn age_ms(&self, now: Instant) -> u64 {
        (now - self.origin).as_millis() as u64
    }

    pub fn tenure(&self) -> Tenure<'_> {
        Tenure { pulse: self, pauses: self.pauses.load(SeqCst), last_poll: Instant::now() }
    }
}

/// A thread's claim to its tasks.
pub(super) struct Tenure<'a> {
    pulse: &'a Pulse,
    pauses: u64,
    pub last_poll: Instant,
}

impl Tenure<'_> {
    /// The group has just granted tasks.
    pub fn renew(&mut self) {
        *self = self.pulse.tenure();
    }

    pub fn check(&self) -> Outcome {
        let Self { pulse, pauses, last_poll } = self;
        if pulse.fenced {
            return Ok(());
        }
        let now = Instant::now();
        if pulse.is_late(now) || pulse.pauses.load(SeqCst) != *pauses {
            Err(Fault::Passing("the process stood still for so long that it may have lost its tasks".to_owned()))
        } else if now - *last_poll > pulse.longest_turn {
            Err(Fault::Passing("processing took longer than `max.poll.interval.ms`".to_owned()))
        } else {
            Ok(())
        }
    }
}
