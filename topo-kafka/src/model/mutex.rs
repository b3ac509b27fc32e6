//! Locking without the case of a poisoned lock.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// No user code runs under the runner's locks, so a panic leaves nothing half done.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
