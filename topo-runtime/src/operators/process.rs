//! The operators that give a user's function a [`Context`].

use std::convert::Infallible;
use std::rc::Rc;

use super::change::{Change, compute_rows};
use super::lookup::View;
use super::nulls::{Nullable, Nulls};
use super::source::{Consumed, forward_pair};
use super::stream::Stream;
use super::table::Table;
use crate::codec::{Codec, Session, Windowed};
use crate::engine::{NodeContext, NodeRef, NodeRole, Operator, Slot, take};
use crate::error::{BoxError, Error, Result};
use crate::processor::{Context, Forward, KeyValueStore, SessionStore, WindowStore};
use crate::record::{FixedKey, Headers, Record};

type Processed = Result<(), BoxError>;
type ProcessFn<'s, K, V, K2, V2> = Box<dyn FnMut(Record<K, V>, &mut Context<'_, 's, K2, V2>) -> Processed + 's>;
type SetupFn<'s, K, V, K2, V2> =
    Box<dyn FnOnce(&mut Context<'_, 's, K2, V2>) -> Result<ProcessFn<'s, K, V, K2, V2>, BoxError> + 's>;

struct Processor<'s, K, V, K2, V2> {
    take: fn(Slot<'_>) -> (K, V),
    forward: Forward<K2, V2>,
    /// Makes the body when the task starts.
    setup: Option<SetupFn<'s, K, V, K2, V2>>,
    body: Option<ProcessFn<'s, K, V, K2, V2>>,
}

impl<'s, K, V, K2, V2> Operator<'s> for Processor<'s, K, V, K2, V2> {
    fn start(&mut self, context: &mut NodeContext<'_, 's>) -> Result<()> {
        if let Some(setup) = self.setup.take() {
            self.body = Some(Context::run(context, self.forward, setup).map_err(Error::past_policy)?);
        }
        Ok(())
    }

    fn process(&mut self, context: &mut NodeContext<'_, 's>, slot: Slot<'_>) -> Result<()> {
        // The setup of an upstream processor may forward before this one has started.
        self.start(context)?;
        let (key, value) = (self.take)(slot);
        let headers = context.state.record_context.headers.clone();
        let record = Record { headers, ..Record::new(key, value, context.timestamp()) };
        let Some(body) = &mut self.body else { return Ok(()) };
        Context::run(context, self.forward, |user_context| body(record, user_context))
    }
}

impl<K: 'static, V: 'static> Stream<K, V> {
    pub fn process<'s, K2: 'static, V2: 'static>(
        self,
        node: NodeRef<'_, 's>,
        body: impl FnMut(Record<K, V>, &mut Context<'_, 's, K2, V2>) -> Processed + 's,
    ) -> Stream<K2, V2> {
        self.process_with_setup(node, |_| Ok(body))
    }

    pub fn process_with_setup<'s, K2: 'static, V2: 'static, F>(
        self,
        node: NodeRef<'_, 's>,
        setup: impl FnOnce(&mut Context<'_, 's, K2, V2>) -> Result<F, BoxError> + 's,
    ) -> Stream<K2, V2>
    where
        F: FnMut(Record<K, V>, &mut Context<'_, 's, K2, V2>) -> Processed + 's,
    {
        let setup: SetupFn<'s, K, V, K2, V2> = Box::new(|user_context| Ok(Box::new(setup(user_context)?)));
        node.note_role(NodeRole::Processor);
        node.add(Processor { take, forward: forward_pair, setup: Some(setup), body: None });
        Stream::new()
    }

    /// The result of a setup. A plain `Ok` would hide the signature of `body` from type inference.
    pub fn process_ready<'s, K2, V2, F>(self, body: F) -> Result<F, BoxError>
    where
        F: FnMut(Record<K, V>, &mut Context<'_, 's, K2, V2>) -> Processed + 's,
    {
        Ok(body)
    }

    pub fn process_values<'s, V2: 'static>(
        self,
        node: NodeRef<'_, 's>,
        body: impl FnMut(Record<FixedKey<K>, V>, &mut Context<'_, 's, FixedKey<K>, V2>) -> Processed + 's,
    ) -> Stream<K, V2> {
        self.process_values_with_setup(node, |_| Ok(body))
    }

    pub fn process_values_ready<'s, V2, F>(self, body: F) -> Result<F, BoxError>
    where
        F: FnMut(Record<FixedKey<K>, V>, &mut Context<'_, 's, FixedKey<K>, V2>) -> Processed + 's,
    {
        Ok(body)
    }

    pub fn process_values_with_setup<'s, V2: 'static, F>(
        self,
        node: NodeRef<'_, 's>,
        setup: impl FnOnce(&mut Context<'_, 's, FixedKey<K>, V2>) -> Result<F, BoxError> + 's,
    ) -> Stream<K, V2>
    where
        F: FnMut(Record<FixedKey<K>, V>, &mut Context<'_, 's, FixedKey<K>, V2>) -> Processed + 's,
    {
        node.note_role(NodeRole::Processor);
        node.add(Processor {
            take: |slot| {
                let (key, value) = take(slot);
                (FixedKey(key), value)
            },
            forward: |context, FixedKey(key), value| context.forward((key, value)),
            setup: Some(Box::new(|user_context| Ok(Box::new(setup(user_context)?)))),
            body: None,
        });
        Stream::new()
    }
}

/// The context of a function that cannot forward.
type NoForwardContext<'a, 's> = Context<'a, 's, Infallible, Infallible>;

const NO_FORWARD: Forward<Infallible, Infallible> = |_, never, _| match never {};

impl<'s, K: 'static, V: 'static, N: Nulls> Table<'s, K, V, N> {
    pub fn transform_values<R: 'static>(
        &self,
        node: NodeRef<'_, 's>,
        maps_old: bool,
        transformer: impl Fn(&K, Option<V>, &mut NoForwardContext<'_, 's>) -> Result<R, BoxError> + 's,
    ) -> Table<'s, K, R, Nullable> {
        // Without a store, a key that was deleted looks like one that never had a row. So if a result for `None` were
        // added to a total, nothing would know whether to take it out again.
        let id = node.id;
        let needs_rows = move |context: &NodeContext<'_, '_>| maps_old && id.is_some_and(|id| context.feeds_totals(id));
        let transformer = Rc::new(transformer);
        let (parent, for_lookups) = (Rc::clone(&self.lookup), Rc::clone(&transformer));
        node.on(move |context, Change::<K, V> { key, new, old, latest }| {
            let (new, old) = compute_rows(context, new, maps_old.then_some(old), |context, value| {
                let is_row = value.is_some() || !needs_rows(context);
                Context::run(context, NO_FORWARD, |user_context| transformer(&key, value, user_context))
                    .map(|result| is_row.then_some(result))
            })?;
            context.forward(Change { key, new, old, latest })
        });
        let (node, first_stage) = (node.id, node.id.map_or(0, |id| id.0));
        Table::new(move |context, key, view| {
            let (value, timestamp) = parent(context, key, view.through(context, node))?.unzip();
            if value.is_none() && !matches!(view, View::AsOf(_)) && needs_rows(context) {
                return Ok(None);
            }
            let timestamp = timestamp.unwrap_or(-1);
            // The stores are connected to the transformer's node, not to the one that looks up.
            let asking = std::mem::replace(&mut context.state.stage, first_stage);
            let result = context.with_headers(Headers::new(), |context| {
                context.with_timestamp(timestamp, |context| {
                    Context::run(context, NO_FORWARD, |user_context| for_lookups(key, value, user_context))
                })
            });
            context.state.stage = asking;
            view.row(context, result.map(|value| Some((value, timestamp))))
        })
    }

    /// The handle of the table's store.
    pub fn store(&self, name: &'static str) -> KeyValueStore<K, V> {
        KeyValueStore::named(name)
    }
}

impl<K, const SIZE_MS: i64, V, N> Table<'_, Windowed<K, SIZE_MS>, V, N> {
    pub fn window_store(&self, name: &'static str) -> WindowStore<K, V> {
        WindowStore::named(name)
    }
}

impl<K, V, N> Table<'_, Session<K>, V, N> {
    pub fn session_store(&self, name: &'static str) -> SessionStore<K, V> {
        SessionStore::named(name)
    }
}

/// The nodes that fill a global store.
pub struct GlobalStoreNodes<'b, 's> {
    /// Reads the topic.
    pub source: NodeRef<'b, 's>,
    /// Runs the user's update function.
    pub processor: NodeRef<'b, 's>,
}

impl<'s, K: Codec, V: Codec> Consumed<'s, K, Option<V>> {
    pub fn global_store(
        mut self,
        GlobalStoreNodes { source, processor }: GlobalStoreNodes<'_, 's>,
        name: &'static str,
        mut update: impl FnMut(Record<K, Option<V>>, KeyValueStore<K, V>, &mut NoForwardContext<'_, 's>) -> Processed + 's,
    ) -> KeyValueStore<K, V> {
        let store = source.key_value_store(name);
        self.decoder.forward = forward_pair;
        self.read_stream(source).process(processor, move |record, user_context| update(record, store, user_context));
        store
    }
}

impl NodeRef<'_, '_> {
    pub fn key_value_store<K: Codec, V: Codec>(self, name: &'static str) -> KeyValueStore<K, V> {
        self.note_declared_store::<K, V>(name);
        KeyValueStore::named(name)
    }

    pub fn window_store<K: Codec, V: Codec>(self, name: &'static str) -> WindowStore<K, V> {
        self.note_declared_store::<K, V>(name);
        WindowStore::named(name)
    }

    pub fn session_store<K: Codec, V: Codec>(self, name: &'static str) -> SessionStore<K, V> {
        self.note_declared_store::<K, V>(name);
        SessionStore::named(name)
    }
}
