//! Notices that a thread may have been expelled from the group before the group can tell it.
//!
//! Without transactions nothing fences a producer. A thread that woke from a long pause and flushed its cache would
//! put old values at the end of a changelog that another member owns by then, and the next restore would lose updates.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use crate::config::Config;
use crate::model::{Fault, Moment, Outcome};

/// A thread that never blocks calls [`tick`](Self::tick), so a gap between ticks means that the whole process paused.
pub struct PauseDetector {
    last_tick_ms: AtomicU64,
    pauses: AtomicU64,
    longest_gap: Duration,
    max_poll_interval: Duration,
    is_fenced: bool,
}

impl PauseDetector {
    pub fn new(config: &Config, now: Moment) -> Arc<Self> {
        Arc::new(Self {
            last_tick_ms: AtomicU64::new(now.0.as_millis() as u64),
            pauses: AtomicU64::new(0),
            longest_gap: config.session_timeout() / 2,
            max_poll_interval: config.max_poll_interval(),
            is_fenced: config.is_transactional(),
        })
    }

    pub fn tick(&self, now: Moment) {
        if self.is_late(now) {
            self.pauses.fetch_add(1, SeqCst);
        }
        self.last_tick_ms.store(now.0.as_millis() as u64, SeqCst);
    }

    fn is_late(&self, now: Moment) -> bool {
        now - Moment(Duration::from_millis(self.last_tick_ms.load(SeqCst))) > self.longest_gap
    }

    /// For a thread that has no task which it could have lost.
    pub fn ownership_check(self: &Arc<Self>, now: Moment) -> OwnershipCheck {
        // Otherwise a pause that has just ended would fail this check too, until the next tick.
        self.tick(now);
        OwnershipCheck { pause_detector: Arc::clone(self), pauses: self.pauses.load(SeqCst), last_poll: now }
    }
}

/// Checks, before a thread writes to a changelog, that it cannot have lost its tasks.
#[derive(Clone)]
pub struct OwnershipCheck {
    pause_detector: Arc<PauseDetector>,
    pauses: u64,
    pub last_poll: Moment,
}

impl OwnershipCheck {
    /// Under transactions it always passes, since the broker fences.
    pub fn check(&self, now: impl FnOnce() -> Moment) -> Outcome {
        if self.pause_detector.is_fenced {
            return Ok(());
        }
        let now = now();
        if now - self.last_poll > self.pause_detector.max_poll_interval {
            return Err(Fault::Retriable("processing took longer than `max.poll.interval.ms`".to_owned()));
        }
        self.check_unpaused(now)
    }

    /// Fails after a pause, under either guarantee.
    pub fn check_unpaused(&self, now: Moment) -> Outcome {
        if self.pause_detector.is_late(now) || self.pause_detector.pauses.load(SeqCst) != self.pauses {
            return Err(Fault::Retriable("the process stood still for so long that it may have lost its tasks".into()));
        }
        Ok(())
    }
}
