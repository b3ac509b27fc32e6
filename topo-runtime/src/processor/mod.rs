//! What the function of `process` works with.

mod key;
mod stores;

use std::fmt;
use std::time::Duration;

use topo_core::description::StoreKind;

pub use key::AsKey;
pub use stores::{KeyValueStore, SessionStore, Stores, WindowStore};

use crate::codec::{self, Codec, Types};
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
    /// A copy of the first error that left work half done.
    failure: Option<Error>,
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
        let mut context = Context { flow: flow.reborrow(), forward, failure: None };
        match (function(&mut context), context.failure) {
            (Ok(result), None) => Ok(result),
            (Ok(_), Some(failure)) => Err(failure),
            (Err(error), _) => Err(error.downcast::<Error>().map_or_else(
                |cause| Error::new(ErrorKind::Processor, format!("`{}` failed", flow.node_name())).caused_by(cause),
                |error| *error,
            )),
        }
    }

    /// Stops the task even if the user's function goes on, since its input would be committed with results missing.
    #[cold]
    fn fail(&mut self, error: Error) -> BoxError {
        let message = format!("`{}` ignored an error", self.flow.node_name());
        self.failure.get_or_insert_with(|| Error::new(error.kind(), message).caused_by(error.to_string()));
        error.into()
    }

    /// Runs `record` through the operators below this one.
    ///
    /// # Errors
    ///
    /// If its timestamp is negative, or one of those operators fails. That stops the task, even if it is ignored.
    pub fn forward(&mut self, record: Record<K, V>) -> Result<(), BoxError> {
        let Record { key, value, timestamp, headers } = record;
        if timestamp < 0 {
            let message = format!("`{}` forwarded the negative timestamp {timestamp}", self.flow.node_name());
            return Err(self.fail(Error::new(ErrorKind::Usage, message)));
        }
        let result =
            self.flow.with_headers(headers, |flow| flow.at(timestamp, |flow| (self.forward)(flow, key, value)));
        result.map_err(|error| self.fail(error))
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
        let (schedule, forward, node) = (Schedule::new(), self.forward, self.flow.state.node);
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

    /// `Key` and `Value` are the types of the handle.
    fn write<Key: Codec, Value: Codec>(
        &mut self,
        name: &str,
        kind: StoreKind,
        key: &[u8],
        value: Option<&Value>,
    ) -> Result<(), BoxError> {
        let store = self.connected_store(name, true)?;
        if self.flow.store_kind(store) != kind {
            return Err(self.flow.state.read(store, |store| Ok(store.mismatch(kind)))?.into());
        }
        self.flow.state.admit(store, &Types::written::<Key, Value>())?;
        let value = value.map(codec::to_vec).transpose()?;
        self.flow.put(store, key, value.as_deref(), self.flow.timestamp()).map(drop).map_err(|error| self.fail(error))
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
