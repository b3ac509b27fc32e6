//! Notices that a thread may have been expelled from the group before the group can tell it.
//!
//! Without transactions nothing fences a producer. A thread that woke from a long pause and flushed its cache would
//! put old values at the end of a changelog that another member owns by then, and the next restore would lose updates.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::time::{Duration, Instant};

use crate::kafka::Config;
use crate::kafka::failure::fault::{Fault, Outcome};
use crate::kafka::setup::clients::{max_poll_interval, session_timeout};

/// A thread that never blocks calls [`tick`](Self::tick), so a gap between ticks means that the whole process paused.
pub(in crate::kafka) struct PauseDetector {
    created: Instant,
    last_tick_ms: AtomicU64,
    pauses: AtomicU64,
    longest_gap_ms: u64,
    max_poll_interval: Duration,
    fenced: bool,
}

impl PauseDetector {
    pub fn new(config: &Config) -> Self {
        Self {
            created: Instant::now(),
            last_tick_ms: AtomicU64::new(0),
            pauses: AtomicU64::new(0),
            longest_gap_ms: (session_timeout(config) / 2).as_millis() as u64,
            max_poll_interval: max_poll_interval(config),
            fenced: config.is_transactional(),
        }
    }

    pub fn tick(&self) {
        let now = Instant::now();
        if self.is_late(now) {
            self.pauses.fetch_add(1, SeqCst);
        }
        self.last_tick_ms.store(self.age_ms(now), SeqCst);
    }

    fn is_late(&self, now: Instant) -> bool {
        self.age_ms(now).saturating_sub(self.last_tick_ms.load(SeqCst)) > self.longest_gap_ms
    }

    fn age_ms(&self, now: Instant) -> u64 {
        (now - self.created).as_millis() as u64
    }

    pub fn ownership_check(self: &Arc<Self>) -> OwnershipCheck {
        OwnershipCheck { pause_detector: Arc::clone(self), pauses: self.pauses.load(SeqCst), last_poll: Instant::now() }
    }
}

/// Checks, before a thread writes to a changelog, that it cannot have lost its tasks.
#[derive(Clone)]
pub(in crate::kafka) struct OwnershipCheck {
    pause_detector: Arc<PauseDetector>,
    pauses: u64,
    pub last_poll: Instant,
}

impl OwnershipCheck {
    /// The thread has no task that it could have lost.
    pub fn renew(&mut self) {
        *self = self.pause_detector.ownership_check();
    }

    pub fn check(&self) -> Outcome {
        if self.pause_detector.fenced {
            return Ok(());
        }
        let now = Instant::now();
        if now - self.last_poll > self.pause_detector.max_poll_interval {
            return Err(Fault::Retriable("processing took longer than `max.poll.interval.ms`".to_owned()));
        }
        self.check_unpaused_at(now)
    }

    /// Fails after a pause, under either guarantee.
    pub fn check_unpaused(&self) -> Outcome {
        self.check_unpaused_at(Instant::now())
    }

    fn check_unpaused_at(&self, now: Instant) -> Outcome {
        if self.pause_detector.is_late(now) || self.pause_detector.pauses.load(SeqCst) != self.pauses {
            return Err(Fault::Retriable("the process stood still for so long that it may have lost its tasks".into()));
        }
        Ok(())
    }
}
