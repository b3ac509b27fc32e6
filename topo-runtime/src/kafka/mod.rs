//! Runs a topology on a Kafka cluster.
//!
//! [`Service::start`] takes a [`Topology`](crate::Topology), its settings and a [`Config`]. The consumer group spreads
//! one task per sub-topology and partition over every thread of every instance. Topics, changelogs and committed
//! offsets are those of Kafka Streams, so a service can take over from a Java application, and hand back to it.

// Before a service runs: its settings, and the topics that they lead to.
mod clients;
mod cluster;
mod config;
mod guard;
mod layout;
mod topics;

// The service and its threads.
mod control;
mod global;
mod instance;
mod pulse;
mod service;
mod supervisor;
mod worker;

// A thread's tasks, from the group's grant to each commit.
mod assignment;
mod bookmark;
mod group;
mod intake;
mod restore;
mod state;
mod task;

// Records on their way in and out.
mod feed;
mod lane;
mod murmur;
mod output;
mod sink;

// What goes wrong.
mod error;
mod fault;

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

pub use config::{Config, Guarantee};
pub use control::Status;
pub use error::Error;
pub use service::{Handle, Service};

/// A record passes down a chain of operators by nested calls, so a thread gets the stack that `main` would have.
const STACK_BYTES: usize = 8 << 20;

/// No user code runs under these locks, so a panic leaves nothing half done.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn now_ms() -> i64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |elapsed| elapsed.as_millis() as i64)
}
