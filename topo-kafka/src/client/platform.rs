//! Clocks and threads.

use std::cell::OnceCell;
use std::sync::Arc;
use std::task::{Wake, Waker};
use std::thread::{self, Thread};
use std::time::Duration;

use tracing::{Span, info_span};
use uuid::Uuid;

use crate::clock;
use crate::model::{Error, Moment, Outcome};

/// A record passes down a chain of operators by nested calls, so a thread gets the stack that `main` would have.
const STACK_BYTES: usize = 8 << 20;

thread_local! {
    /// That of the service to which this thread belongs. A log line names its own thread, and not those that started it.
    static SERVICE_SPAN: OnceCell<Span> = const { OnceCell::new() };
}

/// All that the runner needs of the operating system, but for files.
pub trait Platform: Send + Sync {
    fn now(&self) -> Moment;

    /// Milliseconds since 1970.
    fn wall_ms(&self) -> i64;

    fn random(&self) -> u64;

    /// What wakes the calling thread.
    fn waker(&self) -> Waker;

    /// Waits until the calling thread is woken, or the time is over. It may return early.
    fn park(&self, timeout: Duration);

    /// Starts a thread, and gives what wakes it.
    fn spawn(&self, name: &str, work: Box<dyn FnOnce() + Send>) -> Outcome<Waker>;
}

pub struct OperatingSystem;

struct Unpark(Thread);

impl Wake for Unpark {
    fn wake(self: Arc<Self>) {
        self.wake_by_ref();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        self.0.unpark();
    }
}

impl Platform for OperatingSystem {
    fn now(&self) -> Moment {
        clock::now()
    }

    fn wall_ms(&self) -> i64 {
        clock::wall_ms()
    }

    fn random(&self) -> u64 {
        Uuid::new_v4().as_u64_pair().1
    }

    fn waker(&self) -> Waker {
        Arc::new(Unpark(thread::current())).into()
    }

    fn park(&self, timeout: Duration) {
        thread::park_timeout(timeout);
    }

    fn spawn(&self, name: &str, work: Box<dyn FnOnce() + Send>) -> Outcome<Waker> {
        let service = SERVICE_SPAN.with(|span| span.get().cloned()).unwrap_or_else(Span::current);
        let span = info_span!(parent: &service, "thread", name);
        let builder = thread::Builder::new().name(format!("topo-{name}")).stack_size(STACK_BYTES);
        let spawned = builder.spawn(move || {
            SERVICE_SPAN.with(|own| own.set(service).ok());
            span.in_scope(work);
        });
        let handle = spawned.map_err(|error| Error::Config(format!("could not start a thread: {error}")))?;
        Ok(Arc::new(Unpark(handle.thread().clone())).into())
    }
}
