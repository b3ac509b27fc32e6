//! Tumbling and hopping windows.

use std::ops::Range;

use super::closing::{Closing, Windows};
use super::updates::Updates;
use super::{Aggregation, Aggregator, Fold, InputRecord, TotalUpdate};
use crate::codec::{Codec, Windowed};
use crate::engine::{NodeContext, NodeRef, StoreId};
use crate::error::Result;
use crate::operators::change::Change;
use crate::operators::nulls::Nulls;
use crate::operators::table::Table;
use crate::store::{WINDOW_SUFFIX, push_window};

/// The window of a tumbling or hopping aggregation.
#[derive(Clone, Copy)]
pub struct TimeWindows {
    /// The length of a window.
    pub size_ms: i64,
    /// The distance between the starts of two windows.
    pub advance_ms: i64,
    /// How long after its end a window accepts records.
    pub grace_ms: i64,
}

impl<'s, K: 'static, A: 'static, N: Nulls> Aggregation<'s, K, A, N> {
    pub fn by_time<const SIZE_MS: i64>(
        self,
        nodes: &[NodeRef<'_, 's>],
        store: StoreId,
        sends_old: bool,
        on_close: bool,
        TimeWindows { size_ms: size, advance_ms: advance, grace_ms: grace }: TimeWindows,
    ) -> Table<'s, Windowed<K, SIZE_MS>, A, N>
    where
        K: Codec + Clone,
        A: Codec,
    {
        let closing = Closing { store, on_close, wait_ms: grace, span_ms: size, step_ms: advance };
        let windows = || Windows::new(closing, sends_old);
        self.install(nodes, store, closing.clock(), |fold| ByTime::<K, A, SIZE_MS> {
            fold,
            windows: windows(),
            updates: Updates::new(store),
            size,
            advance,
        })
    }
}

struct ByTime<'s, K, A, const SIZE_MS: i64> {
    fold: Fold<'s, K, A>,
    windows: Windows<Windowed<K, SIZE_MS>, A>,
    /// By the start of the window.
    updates: Updates<i64, A>,
    size: i64,
    advance: i64,
}

impl<'s, K: Codec + Clone, A: Codec, const SIZE_MS: i64> Aggregator<'s, K, A> for ByTime<'s, K, A, SIZE_MS> {
    fn receive(&mut self, context: &mut NodeContext<'_, 's>, record: InputRecord<'_, K, A>) -> Result<()> {
        let Some(key) = record.key else { return context.drop_null("key") };
        let (time, last_closed, advance) = (context.timestamp(), self.windows.advance(context)?, self.advance);
        let store = &mut self.windows.store;
        context.in_store(store.id).key().encode(&key, &mut store.key)?;
        let key_length = store.key.len();
        self.updates.begin(key_length + WINDOW_SUFFIX);

        let first = if time < self.size { 0 } else { (time - self.size) / advance + 1 };
        for start in (first..=time / advance).map(|window| window * advance) {
            if start <= last_closed {
                context.drop_late(store.id, start..start.saturating_add(self.size))?;
                continue;
            }
            store.key.truncate(key_length);
            push_window(&mut store.key, start, 0);
            self.updates.push(context, start, self.fold.step(context, store, &key, record.add)?)?;
        }
        for (start, TotalUpdate { new, old, timestamp }, encoded) in self.updates.drain() {
            store.key.truncate(key_length);
            push_window(&mut store.key, start, 0);
            if store.save(context, encoded, timestamp)?.is_some() {
                store.forward(
                    context,
                    timestamp,
                    Change::new(Windowed::sized(key.clone(), start, self.size), new, old),
                )?;
            }
        }
        Ok(())
    }

    fn start(&mut self, context: &mut NodeContext<'_, 's>) -> Result<()> {
        self.windows.start(context)
    }

    fn flush(&mut self, context: &mut NodeContext<'_, 's>) -> Result<()> {
        self.windows.store.flush(context)
    }

    fn close(&mut self, context: &mut NodeContext<'_, 's>, close_times: Range<i64>) -> Result<()> {
        self.windows.close(context, close_times)
    }
}
