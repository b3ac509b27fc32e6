//! Buffers the updates of a table, and emits the last one of each key when its wait is over.

use std::collections::{BTreeMap, BTreeSet};
use std::marker::PhantomData;
use std::ops::{ControlFlow, Range};
use std::rc::Rc;
use std::sync::Arc;

use super::buffer_value::BufferValue;
use super::change::{Change, spoils_total};
use super::lookup::View;
use super::nulls::{NotNull, Nulls};
use super::table::Table;
use crate::codec::{Codec, Types, WindowKey};
use crate::engine::{
    Entry, NodeContext, NodeRef, Operator, Slot, StoreId, TimedKind, TimedOperator, check_key, check_value, take,
};
use crate::error::Result;
use crate::record_context::Input;
use crate::store::time_at;

impl<'s, K: 'static, V: 'static, N: Nulls> Table<'s, K, V, N> {
    #[must_use]
    pub fn until_time_limit(&self, node: NodeRef<'_, 's>, store: StoreId, wait: i64) -> Self
    where
        K: Codec,
        V: Codec,
    {
        self.suppress(node, store, wait, None)
    }

    /// A window that was deleted has never been emitted, so the result has no deletions.
    pub fn until_window_closes(&self, node: NodeRef<'_, 's>, store: StoreId, wait: i64) -> Table<'s, K, V, NotNull>
    where
        K: Codec + WindowKey,
        V: Codec,
    {
        self.suppress(node, store, wait, Some(K::window_end))
    }

    fn suppress<M: Nulls>(
        &self,
        node: NodeRef<'_, 's>,
        store: StoreId,
        wait: i64,
        window_end: Option<fn(&K) -> i64>,
    ) -> Table<'s, K, V, M>
    where
        K: Codec,
        V: Codec,
    {
        node.note_entries(store, &Types::written::<K, V>().parts(), |Entry { place, key, value, .. }| {
            check_key::<K>(place, key)?;
            let Some((BufferValue { prior, old, new, .. }, _)) = value.map(BufferValue::decode).transpose()? else {
                return Ok(());
            };
            [prior, old, new].into_iter().try_for_each(|value| check_value::<V>(place, value))
        });
        let kind = TimedKind::Suppress { until_window_closes: window_end.is_some() };
        let (queue, inputs) = Default::default();
        node.add(Suppress::<K, V> { store, window_end, queue, inputs, values: PhantomData });
        node.note_clock(TimedOperator { store, wait_ms: wait, kind });
        let (parent, node) = (Rc::clone(&self.lookup), node.id);
        // A lookup sees the value that was last emitted.
        Table::new(move |context, key, view| {
            let key_bytes = context.in_store(store).key().bytes_of(key)?;
            let Some((buffered, _)) = context.state.read(store, |store| store.entry(&key_bytes))? else {
                return parent(context, key, View::FORWARDED.through(context, node));
            };
            let (BufferValue { prior, new, .. }, record_context) = BufferValue::decode(&buffered)?;
            let has_arrived = matches!(view, View::Forwarded { is_waiting: false })
                && context.state.local(store).is_in_flight(&key_bytes);
            let (value, timestamp) = if has_arrived { (new, record_context.timestamp) } else { (prior, -1) };
            Ok(decode(context, store, value)?.map(|value| (value, timestamp)))
        })
    }
}

struct Suppress<K, V> {
    store: StoreId,
    /// Without it, the wait is counted from a key's first update.
    window_end: Option<fn(&K) -> i64>,
    /// The keys in the store, in the order in which they leave it.
    queue: BTreeSet<(i64, Vec<u8>)>,
    /// For a dead letter, the input behind the update of each key. As in Kafka, it does not survive a restart.
    inputs: BTreeMap<Vec<u8>, Arc<Input>>,
    values: PhantomData<fn(V)>,
}

fn decode<T: Codec>(context: &NodeContext<'_, '_>, store: StoreId, bytes: Option<&[u8]>) -> Result<Option<T>> {
    bytes.map(|bytes| context.in_store(store).value().decode(bytes)).transpose()
}

impl<K: Codec, V: Codec> Suppress<K, V> {
    fn buffer(&mut self, context: &mut NodeContext<'_, '_>, change: &Change<K, V>) -> Result<()> {
        let key = context.in_store(self.store).key().bytes_of(&change.key)?;
        let encode = |context: &NodeContext<'_, '_>, value: &Option<V>| {
            value.as_ref().map(|value| context.in_store(self.store).value().bytes_of(value)).transpose()
        };
        // An old value that does not encode was skipped as a new one, and must not take a good update with it.
        let (new, old) = (encode(context, &change.new)?, encode(context, &change.old));
        let old = context.recover(old)?.flatten();
        let (new, old, earlier) = (new.as_deref(), old.as_deref(), context.state.local(self.store).entry(&key)?);
        let buffer_value = match &earlier {
            Some((earlier, _)) => BufferValue { old, new, ..BufferValue::decode(earlier)?.0 },
            None => {
                let since = self.window_end.map_or(context.timestamp(), |end| end(&change.key));
                BufferValue { prior: old, old, new, since }
            }
        };
        let (since, encoded) = (buffer_value.since, buffer_value.encode(&context.state.record_context));
        context.put(self.store, &key, Some(&encoded), context.timestamp())?;
        match &context.state.record_context.input {
            Some(input) => self.inputs.insert(key.clone(), Arc::clone(input)),
            None => self.inputs.remove(&key),
        };
        if earlier.is_none() {
            self.queue.insert((since, key));
        }
        Ok(())
    }

    /// The key stays in the store while its update goes out, for the joins that the update has yet to reach.
    fn evict(&mut self, context: &mut NodeContext<'_, '_>, key: &[u8]) -> Result<()> {
        let Some((buffered, _)) = context.state.local(self.store).entry(key)? else { return Ok(()) };
        let (BufferValue { prior, new, .. }, mut record_context) = BufferValue::decode(&buffered)?;
        record_context.input = self.inputs.remove(key);
        if new.is_some() || self.window_end.is_none() {
            // The operators downstream never got the old value of the last update, only the prior one.
            let (new, old) = (decode(context, self.store, new)?, decode(context, self.store, prior)?);
            let change = Change::<K, V>::new(context.in_store(self.store).key().decode(key)?, new, old);
            context.forward_update(self.store, key, |context| {
                context.with_record_context(record_context, |context| context.forward(change))
            })?;
        }
        context.put(self.store, key, None, context.timestamp()).map(drop)
    }
}

impl<'s, K: Codec, V: Codec> Operator<'s> for Suppress<K, V> {
    fn start(&mut self, context: &mut NodeContext<'_, 's>) -> Result<()> {
        context.state.read(self.store, |store| {
            store.scan_from(&[], &mut |row| {
                self.queue.insert((time_at(&row.value[row.value.len().saturating_sub(8)..]), row.key.to_vec()));
                ControlFlow::Continue(())
            })
        })?;
        self.close(context, i64::MIN..i64::MIN)
    }

    fn process(&mut self, context: &mut NodeContext<'_, 's>, slot: Slot<'_>) -> Result<()> {
        let change: Change<K, V> = take(slot);
        let close_times = context.observe(self.store);
        // The two sides of a join each have their own clock, so one may still update a window that the other has closed.
        if let Some(end) = self.window_end.map(|end| end(&change.key)).filter(|&end| end <= close_times.start) {
            return context.drop_late(self.store, context.timestamp().min(end)..end);
        }
        if let Err(error) = self.buffer(context, &change) {
            // The next update would name an old value that the total has never had.
            context.settle(if context.feeds_totals(context.node_id()) { spoils_total(error) } else { error })?;
        }
        self.close(context, close_times)
    }

    fn close(&mut self, context: &mut NodeContext<'_, 's>, close_times: Range<i64>) -> Result<()> {
        while self.queue.first().is_some_and(|(since, _)| *since <= close_times.end) {
            if let Some((_, key)) = self.queue.pop_first() {
                self.evict(context, &key)?;
            }
        }
        let clock = context.clock(self.store);
        clock.oldest_waiting = self.queue.first().map_or(i64::MAX, |(since, _)| since.saturating_sub(clock.span_ms));
        Ok(())
    }

    fn flush(&mut self, context: &mut NodeContext<'_, 's>) -> Result<()> {
        context.flush_store(self.store, false, |_, _, _| Ok(()))
    }
}
