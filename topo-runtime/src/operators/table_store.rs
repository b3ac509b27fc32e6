//! The store of a table, as its operator writes it and as joins read it.

use std::cell::RefCell;
use std::marker::PhantomData;
use std::rc::Rc;

use topo_core::description::StoreKind;

use super::change::Change;
use super::lookup::{Lookup, View};
use crate::codec::Codec;
use crate::engine::{DropReason, NodeContext, NodeRef, Operator, Slot, StoreId};
use crate::error::Result;
use crate::record::Headers;
use crate::store::{NO_SEQUENCE, Row, Written, session_of};

/// It works on one key at a time, which [`select`](Self::select) sets.
pub(super) struct TableStore<K, V> {
    pub id: StoreId,
    sends_old: bool,
    /// Whether updates are forwarded at all. They are not while a window waits to close.
    pub forwards: bool,
    pub key: Vec<u8>,
    /// What the last `load` found.
    loaded: Vec<u8>,
    saved: Vec<u8>,
    types: PhantomData<fn() -> (K, V)>,
}

impl<K: Codec, V: Codec> TableStore<K, V> {
    pub fn new(id: StoreId, sends_old: bool) -> Self {
        let (key, loaded, saved) = Default::default();
        Self { id, sends_old, forwards: true, key, loaded, saved, types: PhantomData }
    }

    /// Gives the node an operator that updates a table without windows, whose rows a backfill can then replay.
    pub fn install<'s>(
        self,
        node: NodeRef<'_, 's>,
        update: impl FnMut(&mut NodeContext<'_, 's>, &mut Self, Slot<'_>) -> Result<()> + 's,
    ) {
        let id = self.id;
        node.note_store::<K, V>(id);
        node.add(TableWriter { store: self, update });
        node.note_rows(id, Self::forward_row);
    }

    pub fn lookup<'s>(id: StoreId) -> Lookup<'s, K, V> {
        let store = RefCell::new(Self::new(id, false));
        Rc::new(move |context, key, view| {
            let mut store = store.borrow_mut();
            store.select(context, key)?;
            store.load_in(context, view)
        })
    }

    #[inline]
    pub fn select(&mut self, context: &NodeContext<'_, '_>, key: &K) -> Result<()> {
        context.in_store(self.id).key().encode(key, &mut self.key)?;
        if context.store_kind(self.id) == StoreKind::Window {
            self.key.extend(NO_SEQUENCE);
        }
        Ok(())
    }

    pub fn load(&mut self, context: &NodeContext<'_, '_>) -> Result<Option<(V, i64)>> {
        self.load_in(context, View::AsOf(i64::MAX))
    }

    #[inline]
    fn load_in(&mut self, context: &NodeContext<'_, '_>, view: View) -> Result<Option<(V, i64)>> {
        let found = self.find(context, view)?;
        found.map(|timestamp| Ok((self.loaded(context)?, self.time_of(context, &self.key, timestamp)))).transpose()
    }

    /// The bytes of the selected key's value. They stay until the next load.
    pub fn load_bytes(&mut self, context: &NodeContext<'_, '_>, view: View) -> Result<Option<&[u8]>> {
        Ok(self.find(context, view)?.and(Some(&self.loaded)))
    }

    #[inline]
    fn find(&mut self, context: &NodeContext<'_, '_>, view: View) -> Result<Option<i64>> {
        context.state.read(self.id, |store| match view {
            View::AsOf(time) => store.get_as_of(&self.key, time, &mut self.loaded),
            View::Forwarded { is_waiting } => store.get_forwarded(&self.key, is_waiting, &mut self.loaded),
        })
    }

    /// The value that the last load found.
    pub fn loaded(&self, context: &NodeContext<'_, '_>) -> Result<V> {
        self.decode(context, &self.loaded)
    }

    pub fn decode(&self, context: &NodeContext<'_, '_>, value: &[u8]) -> Result<V> {
        context.in_store(self.id).value().decode(value)
    }

    pub fn decode_key(&self, context: &NodeContext<'_, '_>, key: &[u8]) -> Result<K> {
        let padding = if context.store_kind(self.id) == StoreKind::Window { NO_SEQUENCE.len() } else { 0 };
        context.in_store(self.id).key().decode(&key[..key.len().saturating_sub(padding)])
    }

    /// The time of a session's value is the session's end.
    pub fn time_of(&self, context: &NodeContext<'_, '_>, key: &[u8], timestamp: i64) -> i64 {
        match context.store_kind(self.id) {
            StoreKind::Session => session_of(key).end,
            _ => timestamp,
        }
    }

    /// Writes `new` under the selected key. Unless the cache holds the update back, it is forwarded with its old value.
    #[inline]
    pub fn publish(&mut self, context: &mut NodeContext<'_, '_>, key: K, new: Option<V>, timestamp: i64) -> Result<()> {
        let mut buffer = std::mem::take(&mut self.saved);
        let encoded = context.in_store(self.id).value().encode_nullable(new.as_ref(), &mut buffer)?;
        let result = self.publish_encoded(context, encoded, timestamp, || (key, new));
        self.saved = buffer;
        result
    }

    /// The same for a value that has been encoded. `row` is called only if the update is forwarded.
    #[inline]
    pub fn publish_encoded(
        &mut self,
        context: &mut NodeContext<'_, '_>,
        encoded: Option<&[u8]>,
        timestamp: i64,
        row: impl FnOnce() -> (K, Option<V>),
    ) -> Result<()> {
        let needs = context.state.needs(self.id);
        if !self.forwards || needs.caches_updates {
            return context.put(self.id, &self.key, encoded, timestamp).map(drop);
        }
        if needs.is_joined {
            context.state.local(self.id).keep_previous(&self.key)?;
        }
        let old = if self.sends_old { self.load(context)?.map(|(old, _)| old) } else { None };
        let latest = match context.put(self.id, &self.key, encoded, timestamp)? {
            Written::Expired => return self.drop_expired(context, timestamp),
            written => written != Written::Superseded,
        };
        let ((key, new), timestamp) = (row(), self.time_of(context, &self.key, timestamp));
        let forward =
            |context: &mut NodeContext<'_, '_>| context.forward_at(timestamp, Change { key, new, old, latest });
        context.forward_update(self.id, &self.key, |context| match context.store_kind(self.id) {
            // Kafka forwards a session's update without the headers of the record, unless it comes from the cache.
            StoreKind::Session => context.with_headers(Headers::new(), forward),
            _ => forward(context),
        })
    }

    #[cold]
    fn drop_expired(&self, context: &mut NodeContext<'_, '_>, timestamp: i64) -> Result<()> {
        let latest = context.state.read(self.id, |store| Ok(store.latest_time()))?;
        let reason =
            format!("it is older than the history of its store: its time is {timestamp}, and stream time {latest}");
        context.forward_update(self.id, &self.key, |context| context.drop_record(DropReason::Expired, &reason))
    }

    fn forward_row(context: &mut NodeContext<'_, '_>, id: StoreId, row: Row<'_>) -> Result<()> {
        let place = context.in_store(id);
        context.forward(Change::<K, V>::new(place.key().decode(row.key)?, Some(place.value().decode(row.value)?), None))
    }

    pub fn flush(&self, context: &mut NodeContext<'_, '_>) -> Result<()> {
        let forwards = context.state.needs(self.id).caches_updates;
        context.flush_store(self.id, self.sends_old && forwards, |context, key, entry| {
            if !forwards {
                return Ok(());
            }
            let decode = |value: Option<&[u8]>| value.map(|value| self.decode(context, value)).transpose();
            let (new, old) = (decode(entry.value.as_deref())?, decode(entry.replaced().filter(|_| self.sends_old))?);
            let timestamp =
                self.time_of(context, key, if new.is_some() { entry.timestamp } else { context.timestamp() });
            context.forward_at(timestamp, Change::new(self.decode_key(context, key)?, new, old))
        })
    }
}

struct TableWriter<K, V, F> {
    store: TableStore<K, V>,
    update: F,
}

impl<'s, K: Codec, V: Codec, F> Operator<'s> for TableWriter<K, V, F>
where
    F: FnMut(&mut NodeContext<'_, 's>, &mut TableStore<K, V>, Slot<'_>) -> Result<()>,
{
    fn process(&mut self, context: &mut NodeContext<'_, 's>, slot: Slot<'_>) -> Result<()> {
        (self.update)(context, &mut self.store, slot)
    }

    fn flush(&mut self, context: &mut NodeContext<'_, 's>) -> Result<()> {
        self.store.flush(context)
    }
}
