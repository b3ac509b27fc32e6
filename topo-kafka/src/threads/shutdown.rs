//! How a service is stopped or paused, and how its threads are ended.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::task::Waker;

use tracing::info;

use crate::model::{Fault, Outcome, lock};

/// What the user has asked for, through a handle.
#[derive(Default)]
pub struct Controls {
    is_stopping: AtomicBool,
    is_paused: AtomicBool,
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
