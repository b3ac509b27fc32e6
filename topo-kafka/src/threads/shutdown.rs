//! How a service is stopped or paused, and how its threads are ended.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::task::Waker;

use tracing::info;

use crate::model::{Fault, Outcome, lock};

/// What the user has asked for through a handle, and what keeps the service from it.
#[derive(Default)]
pub struct Controls {
    is_stopping: AtomicBool,
    is_paused: AtomicBool,
    is_draining: AtomicBool,
    /// What a drain still waits for.
    left_to_drain: Mutex<Option<String>>,
    /// Why the instance keeps out of the group.
    waiting: Mutex<Option<String>>,
    supervisor: Mutex<Option<Waker>>,
}

impl Controls {
    /// Says whether this is the first time.
    pub fn stop(&self) -> bool {
        let is_first = !self.is_stopping.swap(true, Ordering::Relaxed);
        lock(&self.supervisor).iter().for_each(Waker::wake_by_ref);
        is_first
    }

    pub fn is_stopping(&self) -> bool {
        self.is_stopping.load(Ordering::Relaxed)
    }

    pub fn set_paused(&self, is_paused: bool) {
        if self.is_paused.swap(is_paused, Ordering::Relaxed) != is_paused {
            info!("{}", if is_paused { "paused" } else { "resumed" });
        }
    }

    pub fn is_paused(&self) -> bool {
        self.is_paused.load(Ordering::Relaxed)
    }

    pub fn set_draining(&self, is_draining: bool) {
        let mut left = lock(&self.left_to_drain);
        if self.is_draining.swap(is_draining, Ordering::Relaxed) != is_draining {
            *left = Some("the instance has not looked yet".to_owned());
            info!("{}", if is_draining { "draining" } else { "no longer draining" });
        }
    }

    pub fn is_draining(&self) -> bool {
        self.is_draining.load(Ordering::Relaxed)
    }

    /// Says whether that has changed.
    pub fn set_left_to_drain(&self, left: Option<String>) -> bool {
        std::mem::replace(&mut *lock(&self.left_to_drain), left.clone()) != left
    }

    /// It means something only while the instance is draining.
    pub fn left_to_drain(&self) -> Option<String> {
        lock(&self.left_to_drain).clone()
    }

    pub fn set_waiting(&self, reason: Option<String>) {
        *lock(&self.waiting) = reason;
    }

    pub fn waiting(&self) -> Option<String> {
        lock(&self.waiting).clone()
    }

    pub fn wake_on_stop(&self, supervisor: Waker) {
        *lock(&self.supervisor) = Some(supervisor);
    }
}

/// Asks the threads that run on one layout to commit and end.
#[derive(Default)]
pub struct Shutdown {
    /// Codecs share it, which ends their wait for what is unavailable.
    pub is_halting: Arc<AtomicBool>,
    cause: Mutex<Option<Fault>>,
    wakers: Mutex<Vec<Waker>>,
}

impl Shutdown {
    /// The first fault that no retry cures is the one reported. [`Fault::Halted`] is none.
    pub fn halt(&self, fault: Fault) {
        let mut cause = lock(&self.cause);
        if matches!(*cause, None | Some(Fault::Retriable(_))) && !matches!(fault, Fault::Halted) {
            *cause = Some(fault);
        }
        self.is_halting.store(true, Ordering::Relaxed);
        lock(&self.wakers).drain(..).for_each(Waker::wake);
    }

    pub fn is_halting(&self) -> bool {
        self.is_halting.load(Ordering::Relaxed)
    }

    pub fn wake_on_halt(&self, waker: Waker) {
        lock(&self.wakers).push(waker);
    }

    pub fn outcome(&self) -> Outcome {
        lock(&self.cause).clone().map_or(Ok(()), Err)
    }
}
