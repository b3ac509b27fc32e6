//! The operator that every kind of window shares.
//!
//! All that a record does to the windows of its key is computed and encoded before any of it is written, so that a
//! failure leaves the store unchanged.

use std::ops::Range;
use std::rc::Rc;

use topo_core::description::StoreKind;

use super::closing::Closing;
use super::{Aggregation, Fold, InputAdapter, InputRecord};
use crate::codec::Codec;
use crate::engine::{Destination, NodeContext, NodeRef, Operator, Slot, TimedKind, TimedOperator};
use crate::error::Result;
use crate::operators::nulls::Nulls;
use crate::operators::table::Table;
use crate::operators::table_store::TableStore;
use crate::store::{KeyLayout, push_window};

/// The windows of the key of one record. `W` is a key with its window.
pub(super) struct Windows<'s, K, W, A> {
    pub fold: Rc<Fold<'s, K, A>>,
    pub store: TableStore<W, A>,
    closing: Closing,
    /// That of the record's own key, with which the selected key begins.
    key_length: usize,
    updates: Vec<Update<A>>,
    encoded: Vec<u8>,
}

struct Update<A> {
    window: Range<i64>,
    total: Option<A>,
    timestamp: i64,
    /// Where the total is in [`Windows::encoded`].
    bytes: Range<usize>,
}

impl<K: Codec, W: Codec, A: Codec> Windows<'_, K, W, A> {
    /// Counts the time of a record and selects its key. It returns the time of the last window that is closed.
    #[inline]
    pub fn begin(&mut self, context: &mut NodeContext<'_, '_>, key: &K) -> Result<i64> {
        let last_closed = self.closing.advance(context, &self.store)?;
        context.in_store(self.store.id).key().encode(key, &mut self.store.key)?;
        self.key_length = self.store.key.len();
        self.updates.clear();
        self.encoded.clear();
        Ok(last_closed)
    }

    #[inline]
    pub fn select(&mut self, context: &NodeContext<'_, '_>, &Range { start, end }: &Range<i64>) {
        self.store.key.truncate(self.key_length);
        match context.store_kind(self.store.id) {
            StoreKind::Session => self.store.key.extend([end, start].map(i64::to_be_bytes).as_flattened()),
            _ => push_window(&mut self.store.key, start, 0),
        }
    }

    /// Notes the new total of a window. `None` deletes it.
    #[inline]
    pub fn update(
        &mut self,
        context: &NodeContext<'_, '_>,
        window: Range<i64>,
        total: Option<A>,
        timestamp: i64,
    ) -> Result<()> {
        let (store, start) = (self.store.id, self.encoded.len());
        if let Some(total) = &total {
            context.in_store(store).value().append(total, &mut self.encoded)?;
            let key_length = self.key_length + KeyLayout::of(context.store_kind(store)).suffix;
            context.check_size(Destination::Changelog(store), key_length + self.encoded.len() - start)?;
        }
        self.updates.push(Update { window, total, timestamp, bytes: start..self.encoded.len() });
        Ok(())
    }

    /// Writes and forwards the updates.
    #[inline]
    pub fn publish(&mut self, context: &mut NodeContext<'_, '_>, key_of: impl Fn(Range<i64>) -> W) -> Result<()> {
        let mut updates = std::mem::take(&mut self.updates);
        for Update { window, total, timestamp, bytes } in updates.drain(..) {
            self.select(context, &window);
            let encoded = total.as_ref().map(|_| &self.encoded[bytes]);
            self.store.publish_encoded(context, encoded, timestamp, || (key_of(window), total))?;
        }
        self.updates = updates;
        Ok(())
    }
}

impl<'s, K: Codec, A: Codec, N> Aggregation<'s, K, A, N> {
    /// Gives each input its node, and an operator of its own on the shared store.
    pub(super) fn windowed<W: Codec, M: Nulls>(
        self,
        nodes: &[NodeRef<'_, 's>],
        closing @ Closing { store: id, on_close, wait_ms, .. }: Closing,
        sends_old: bool,
        receive: impl FnMut(&mut NodeContext<'_, 's>, &mut Windows<'s, K, W, A>, InputRecord<'_, K, A>) -> Result<()>
        + Clone
        + 's,
    ) -> Table<'s, W, A, M> {
        let fold = Rc::new(self.fold);
        for (adapter, node) in self.adapters.into_iter().zip(nodes) {
            let (fold, mut store) = (Rc::clone(&fold), TableStore::new(id, sends_old && !on_close));
            store.forwards = !on_close;
            let windows = Windows { fold, store, closing, key_length: 0, updates: Vec::new(), encoded: Vec::new() };
            node.note_store::<K, A>(id);
            node.add(WindowedAggregate { adapter, windows, receive: receive.clone() });
            node.note_clock(TimedOperator { store: id, wait_ms, kind: TimedKind::Aggregate { on_close } });
        }
        Table::stored(id)
    }
}

struct WindowedAggregate<'s, K, W, A, F> {
    adapter: InputAdapter<'s, K, A>,
    windows: Windows<'s, K, W, A>,
    /// What its kind of window does with a record.
    receive: F,
}

impl<'s, K, W: Codec, A: Codec, F> Operator<'s> for WindowedAggregate<'s, K, W, A, F>
where
    F: FnMut(&mut NodeContext<'_, 's>, &mut Windows<'s, K, W, A>, InputRecord<'_, K, A>) -> Result<()>,
{
    fn process(&mut self, context: &mut NodeContext<'_, 's>, slot: Slot<'_>) -> Result<()> {
        (self.adapter)(slot, &mut |record| (self.receive)(context, &mut self.windows, record))
    }

    fn start(&mut self, context: &mut NodeContext<'_, 's>) -> Result<()> {
        self.windows.closing.start(context, &self.windows.store)
    }

    fn flush(&mut self, context: &mut NodeContext<'_, 's>) -> Result<()> {
        self.windows.store.flush(context)
    }

    fn close(&mut self, context: &mut NodeContext<'_, 's>, close_times: Range<i64>) -> Result<()> {
        self.windows.closing.close(context, &self.windows.store, close_times)
    }
}
