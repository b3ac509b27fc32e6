//! What the function of `process` works with.

pub(crate) mod checked;
mod cursor;
mod fixed;
mod key;
mod owner;
mod reads;
mod stores;

use std::fmt;
use std::time::Duration;

use topo_core::description::StoreKind;

pub use cursor::{Cursor, StoreEntry};
pub use key::AsKey;
pub use owner::Locate;
pub(crate) use stores::window_key;
pub use stores::{KeyValueStore, SessionStore, Stores, WindowStore};

use crate::codec::{Codec, Codecs, Types};
use crate::engine::{Clock, NodeContext, Schedule, StoreId};
use crate::error::{BoxError, Error, ErrorKind, Position, Result, catch_panic};
use crate::record::{Headers, Record};
use crate::store::{Query, Rows, Store};

/// A processor's link to its task. It forwards records of `K` and `V`, and gives access to stores and time.
///
/// Scheduled functions may borrow the topology's settings, which live for `'settings`.
///
/// ```
/// topo::topology! {
///     /// Passes on the first record of each key, with the offset at which it was read.
///     const FIRSTS: Topology = {
///         let seen = key_value_store::<String, bool>("seen");
///         stream::<String, String>("in")
///             .process(
///                 |record, context| {
///                     if seen.get(context, &record.key)?.is_some() {
///                         return Ok(());
///                     }
///                     seen.put(context, &record.key, &true)?;
///                     context.forward(record.with_value(context.position().map(|position| position.offset)))
///                 },
///                 [seen],
///             )
///             .to("out");
///     };
/// }
///
/// let mut driver = topo::Driver::new(&FIRSTS, &())?;
/// ["ann", "ann", "bob"].into_iter().try_for_each(|key| driver.send("in", key, "hello"))?;
/// assert_eq!(driver.read::<String, i64>("out")?, [("ann".to_owned(), 0), ("bob".to_owned(), 2)]);
/// # Ok::<(), topo::Error>(())
/// ```
#[doc(alias("ProcessorContext", "FixedKeyProcessorContext"))]
pub struct Context<'task, 'settings, K, V> {
    node_context: NodeContext<'task, 'settings>,
    forward: Forward<K, V>,
    /// A copy of the first error that left work half done.
    failure: Option<Error>,
    /// Whether the engine is at work for it. A panic then is none of the function's.
    is_in_engine: bool,
    /// What its writes have replaced, if the task could go on after a failure.
    replaced: Vec<Replaced>,
}

struct Replaced {
    store: StoreId,
    key: Vec<u8>,
    value: Option<Vec<u8>>,
    timestamp: i64,
}

/// Hands a key and a value on, in the form that the next node takes.
pub(crate) type Forward<K, V> = fn(&mut NodeContext<'_, '_>, K, V) -> Result<()>;

impl<'task, 'settings, K, V> Context<'task, 'settings, K, V> {
    /// Runs a user's function. An error of the engine that it passes up comes out as it was.
    pub(crate) fn run<T>(
        node_context: &mut NodeContext<'_, 'settings>,
        forward: Forward<K, V>,
        function: impl FnOnce(&mut Context<'_, 'settings, K, V>) -> Result<T, BoxError>,
    ) -> Result<T> {
        node_context.expose_listed_tables()?;
        let node_context = node_context.reborrow();
        let mut context = Context { node_context, forward, failure: None, is_in_engine: false, replaced: Vec::new() };
        match (catch_panic(|| function(&mut context)).flatten(), context.failure.take()) {
            (Ok(result), None) => Ok(result),
            (Ok(_), Some(failure)) => Err(failure),
            (Err(cause), failure) => Err(context.error_of(cause, failure.is_some())),
        }
    }

    #[cold]
    fn error_of(&mut self, cause: BoxError, is_half_done: bool) -> Error {
        let (error, is_own) = match cause.downcast::<Error>() {
            Ok(error) => (*error, false),
            Err(cause) => (self.node_context.function_error(cause), true),
        };
        if is_half_done || self.is_in_engine {
            return error.past_policy();
        }
        // A function that returns an error of its own has left its stores as it wants them.
        if !error.awaits_policy() || (is_own && !error.is_panic()) {
            return error;
        }
        let mut replaced = self.replaced.drain(..).rev();
        let undone = replaced.try_for_each(|Replaced { store, key, value, timestamp }| {
            self.node_context.put_declared(store, &key, value.as_deref(), timestamp)
        });
        undone.map_or_else(Error::past_policy, |()| error)
    }

    fn in_engine<T>(
        &mut self,
        work: impl FnOnce(&mut NodeContext<'task, 'settings>) -> Result<T>,
    ) -> Result<T, BoxError> {
        self.is_in_engine = true;
        let result = work(&mut self.node_context);
        self.is_in_engine = false;
        // An error that awaits the policy has changed nothing.
        result.map_err(|error| if error.awaits_policy() { error.into() } else { self.fail(error) })
    }

    /// Stops the task even if the user's function goes on, since its input would be committed with results missing.
    #[cold]
    fn fail(&mut self, error: Error) -> BoxError {
        let message = format!("`{}` ignored an error", self.node_context.node_name());
        self.failure.get_or_insert_with(|| Error::new(error.kind(), message).caused_by(error.to_string()));
        error.into()
    }

    /// Runs `record` through the operators downstream of this one.
    ///
    /// # Errors
    ///
    /// If its timestamp is negative, or one of those operators fails. That stops the task, even if it is ignored. An
    /// error that [`OnProcessingError`](crate::OnProcessingError) skips or dead-letters does not come back here.
    pub fn forward(&mut self, record: Record<K, V>) -> Result<(), BoxError> {
        let Record { key, value, timestamp, headers, .. } = record;
        if timestamp < 0 {
            let message = format!("`{}` forwarded the negative timestamp {timestamp}", self.node_context.node_name());
            return Err(self.fail(Error::new(ErrorKind::Usage, message)));
        }
        let forward = self.forward;
        self.in_engine(|node_context| {
            node_context.with_headers(headers, |node_context| {
                node_context.with_timestamp(timestamp, |node_context| forward(node_context, key, value))
            })?;
            // The record may have reached a table that this processor reads.
            node_context.expose_listed_tables()
        })
    }

    /// Calls `action` with the time of `clock`, every `interval` of at least a millisecond.
    ///
    /// Intervals that pass unseen are skipped. A schedule ends with its task, so set it where the processor starts. It
    /// is then due when it would have been without the restart, or at once if that time has passed.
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
        let forward = self.forward;
        let action = Box::new(move |node_context: &mut NodeContext<'_, 'settings>, time| {
            Context::run(node_context, forward, |context| action(time, context))
        });
        self.node_context.schedule(clock, interval, action)
    }

    /// The timestamp of the record being processed, or the time of the punctuation.
    #[must_use]
    pub fn timestamp(&self) -> i64 {
        self.node_context.timestamp()
    }

    /// The headers of the record being processed.
    #[must_use]
    pub fn headers(&self) -> &Headers {
        &self.node_context.state.record_context.headers
    }

    /// Where the input that led here was read. Punctuation has no input.
    #[must_use]
    pub fn position(&self) -> Option<Position> {
        self.node_context.state.record_context.position()
    }

    /// The partition of the task, which unlike [`position`](Self::position) is also known at the start and in a
    /// schedule. It is 0 for the function of a global store, whose one task reads all partitions.
    #[must_use]
    #[doc(alias("taskId", "task_id"))]
    pub fn partition(&self) -> i32 {
        self.node_context.state.partition
    }

    /// The bytes that `value` would have as a value in `topic`, such as for a header or an envelope.
    ///
    /// A `Registered` gets its id from the service's registry. `topic` is mapped and prefixed as that of a `to` is, and
    /// need not be one of the topology's.
    ///
    /// # Errors
    ///
    /// If it does not encode, or the registry refuses its schema.
    pub fn encode_value(&self, topic: &str, value: &impl Codec) -> Result<Vec<u8>, BoxError> {
        Ok(self.codecs().topic(&self.name_on_cluster(topic)).value().bytes_of(value)?)
    }

    /// As [`encode_value`](Self::encode_value), for a key, which has another subject.
    ///
    /// # Errors
    ///
    /// If it does not encode, or the registry refuses its schema.
    pub fn encode_key(&self, topic: &str, key: &impl Codec) -> Result<Vec<u8>, BoxError> {
        Ok(self.codecs().topic(&self.name_on_cluster(topic)).key().bytes_of(key)?)
    }

    fn name_on_cluster(&self, topic: &str) -> String {
        self.codecs().names.resolve(&self.node_context.state.description, topic)
    }

    /// The latest timestamp that the task has read, once it has read a record.
    #[must_use]
    pub fn stream_time(&self) -> Option<i64> {
        Some(self.node_context.state.stream_time).filter(|time| *time >= 0)
    }

    /// Milliseconds since the Unix epoch, or the driver's clock.
    #[must_use]
    pub fn wall_clock(&self) -> i64 {
        self.node_context.state.now
    }

    /// A processor reads global stores freely. Any other use needs a connection.
    fn connected_store(&self, name: &str, writes: bool) -> Result<StoreId> {
        let description = &self.node_context.state.description;
        let store = self.codecs().store_id(name)?;
        let global = description.stores()[store.0].is_global();
        if description.nodes()[self.node_context.node_id().0].stores().contains(&name) || (global && !writes) {
            return Ok(store);
        }
        let node = self.node_context.node_name();
        let message = match global {
            true => format!("`{node}` cannot write to the global store `{name}`"),
            false => format!("`{node}` is not connected to the store `{name}`; add it to the call's `[store, ...]`"),
        };
        Err(Error::new(ErrorKind::Usage, message))
    }

    fn keep_timeline(&mut self, name: &str) -> Result<()> {
        let store = self.connected_store(name, false)?;
        self.node_context.state.modify(store, Store::keep_timeline_for_good)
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
        if self.node_context.listed_tables().contains(&store) {
            let node = self.node_context.node_name();
            let message =
                format!("`{node}` cannot write to `{name}`, the store of a table: no operator would learn of it");
            return Err(Error::new(ErrorKind::Usage, message).into());
        }
        self.node_context.state.check_write(store, kind, &Types::written::<Key, Value>())?;
        let value = value.map(|value| self.codecs().store(store).value().bytes_of(value)).transpose()?;
        if self.node_context.state.error_handling.policies.may_skip_decoded() {
            self.note_replaced(store, key)?;
        }
        self.in_engine(|node_context| node_context.put_declared(store, key, value.as_deref(), node_context.timestamp()))
    }

    fn note_replaced(&mut self, store: StoreId, key: &[u8]) -> Result<()> {
        let (now, mut value) = (self.timestamp(), Vec::new());
        let found = self.node_context.state.read(store, |store| store.get_as_of(key, now, &mut value))?;
        // A version cannot be taken back, so it gets the value of the version before it.
        let is_versioned = self.node_context.store_kind(store) == StoreKind::Versioned;
        let timestamp = found.filter(|_| !is_versioned).unwrap_or(now);
        self.replaced.push(Replaced { store, key: key.to_vec(), value: found.map(|_| value), timestamp });
        Ok(())
    }
}

impl<K, V> Stores for Context<'_, '_, K, V> {
    fn query(&self, store: &str, query: &Query, rows: &mut Rows) -> Result<()> {
        let (store, state) = (self.connected_store(store, false)?, &self.node_context.state);
        state.read(store, |store| {
            store.expect_more_like(&query.read);
            Ok(())
        })?;
        state.query(store, query, rows)
    }

    fn writes(&self, store: &str) -> Result<u64> {
        self.node_context.state.read(self.connected_store(store, false)?, |store| Ok(store.writes()))
    }

    fn codecs(&self) -> &Codecs {
        &self.node_context.state.codecs
    }
}

impl<K, V> fmt::Debug for Context<'_, '_, K, V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Context").field("node", &self.node_context.node_name()).finish_non_exhaustive()
    }
}
