//! What the function of `process` works with.

mod stores;

use std::fmt;
use std::time::Duration;

use topo_core::description::StoreKind;

pub use stores::{AsKey, KeyValueStore, SessionStore, Stores, WindowStore};

use crate::engine::{Clock, Flow, Schedule, Timer};
use crate::error::{BoxError, Error, ErrorKind, Position, Result};
use crate::record::{Headers, Record};
use crate::store::{Query, Rows};

/// A processor's link to its task. It forwards records of `K` and `V`, and gives access to stores and time.
///
/// Scheduled functions may borrow the topology's settings, which live for `'settings`.
pub struct Context<'task, 'settings, K, V> {
    flow: Flow<'task, 'settings>,
    forward: Forward<K, V>,
}

/// Hands a key and a value on, in the form that the next node takes.
pub(crate) type Forward<K, V> = fn(&mut Flow<'_, '_>, K, V) -> Result<()>;

impl<'task, 'settings, K, V> Context<'task, 'settings, K, V> {
    /// Runs a user's function. An error of the engine that it passes up comes out as it was.
    pub(crate) fn run<T>(
        flow: &mut Flow<'_, 'settings>,
        forward: Forward<K, V>,
        function: impl FnOnce(&mut Context<'_, 'settings, K, V>) -> Result<T, BoxError>,
    ) -> Result<T> {
        function(&mut Context { flow: flow.reborrow(), forward }).map_err(|error| {
            error.downcast::<Error>().map_or_else(
                |cause| Error::new(ErrorKind::Processor, format!("`{}` failed", flow.node_name())).caused_by(cause),
                |error| *error,
            )
        })
    }

    /// Runs `record` through the operators below this one.
    ///
    /// # Errors
    ///
    /// If its timestamp is negative, or one of those operators fails. Return the error, so that the task stops.
    pub fn forward(&mut self, record: Record<K, V>) -> Result<(), Error> {
        let Record { key, value, timestamp, headers } = record;
        if timestamp < 0 {
            let message = format!("`{}` forwarded the negative timestamp {timestamp}", self.flow.node_name());
            return Err(Error::new(ErrorKind::Usage, message));
        }
        self.flow.with_headers(headers, |flow| flow.at(timestamp, |flow| (self.forward)(flow, key, value)))
    }

    /// Calls `action` with the time of `clock`, every `interval` of at least a millisecond.
    ///
    /// Intervals that pass unseen are skipped. A schedule ends with its task, so set it where the processor starts.
    pub fn schedule(
        &mut self,
        clock: Clock,
        interval: Duration,
        mut action: impl FnMut(i64, &mut Context<'_, 'settings, K, V>) -> Result<(), BoxError> + 'settings,
    ) -> Schedule
    where
        K: 'static,
        V: 'static,
    {
        let interval = i64::try_from(interval.as_millis()).unwrap_or(i64::MAX).max(1);
        let due = match clock {
            Clock::Stream => 0,
            Clock::Wall => self.wall_clock().saturating_add(interval),
        };
        let (schedule, forward, node) = (Schedule::default(), self.forward, self.flow.state.node);
        let action = Box::new(move |flow: &mut Flow<'_, 'settings>, time| {
            Context::run(flow, forward, |context| action(time, context))
        });
        self.flow.state.timers.push(Timer { clock, due, interval, node, schedule: schedule.clone(), action });
        schedule
    }

    /// The timestamp of the record being processed, or the time of the punctuation.
    #[must_use]
    pub fn timestamp(&self) -> i64 {
        self.flow.timestamp()
    }

    /// The headers of the record being processed.
    #[must_use]
    pub fn headers(&self) -> &Headers {
        &self.flow.state.origin.headers
    }

    /// Where the input that led here was read. Punctuation has no input.
    #[must_use]
    pub fn position(&self) -> Option<Position> {
        self.flow.state.origin.position()
    }

    /// The latest timestamp that the task has read, once it has read a record.
    #[must_use]
    pub fn stream_time(&self) -> Option<i64> {
        Some(self.flow.state.progress.stream_time).filter(|time| *time >= 0)
    }

    /// Milliseconds since the Unix epoch, or the driver's clock.
    #[must_use]
    pub fn wall_clock(&self) -> i64 {
        self.flow.state.now
    }

    /// A processor reads global stores freely. Any other use needs a connection.
    fn connected_store(&self, name: &str, writes: bool) -> Result<usize> {
        let description = &self.flow.state.description;
        let store = self.flow.state.store_index(name)?;
        let global = description.stores()[store].is_global();
        if description.nodes()[self.flow.planned_node()].stores().contains(&name) || (global && !writes) {
            return Ok(store);
        }
        let node = self.flow.node_name();
        let message = match global {
            true => format!("`{node}` cannot write to the global store `{name}`"),
            false => format!("`{node}` is not connected to the store `{name}`; add it to the call's `[store, ...]`"),
        };
        Err(Error::new(ErrorKind::Usage, message))
    }

    fn write(&mut self, name: &str, kind: StoreKind, key: &[u8], value: Option<&[u8]>) -> Result<()> {
        let store = self.connected_store(name, true)?;
        if self.flow.store_kind(store) != kind {
            return self.flow.state.read(store, |store| Err(store.mismatch(kind)));
        }
        self.flow.put(store, key, value, self.flow.timestamp()).map(drop)
    }
}

impl<K, V> Stores for Context<'_, '_, K, V> {
    fn query(&self, store: &str, query: &Query, rows: &mut Rows) -> Result<()> {
        self.flow.state.query(self.connected_store(store, false)?, query, rows)
    }
}

impl<K, V> fmt::Debug for Context<'_, '_, K, V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Context").field("node", &self.flow.node_name()).finish_non_exhaustive()
    }
}
