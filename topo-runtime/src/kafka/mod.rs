//! Runs a topology on a Kafka cluster.
//!
//! [`Service::start`] takes a [`Topology`](crate::Topology), its settings and a [`Config`]. The consumer group spreads
//! one task per sub-topology and partition over every thread of every instance. Topics, changelogs and committed
//! offsets are those of Kafka Streams, so a service can take over from a Java application, and hand back to it.

mod checks;
mod failure;
mod group;
#[cfg(feature = "metrics")]
mod metrics;
mod migration;
mod queries;
mod records;
mod setup;
mod tasks;
mod threads;

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

pub use failure::error::Error;
pub use queries::directory::InstanceInfo;
pub use queries::local::Local;
pub use queries::standby::{Answer, WithStandbys};
pub use setup::config::{Config, Guarantee};
pub use setup::oauth::OAuthToken;
pub use threads::control::Status;
pub use threads::service::{Handle, Service};

/// A record passes down a chain of operators by nested calls, so a thread gets the stack that `main` would have.
const STACK_BYTES: usize = 8 << 20;

/// No user code runs under these locks, so a panic leaves nothing half done.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn now_ms() -> i64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |elapsed| elapsed.as_millis() as i64)
}
