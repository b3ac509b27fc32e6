//! What every kind of window shares: when one closes, and its emission then.

use std::ops::Range;

use crate::codec::Codec;
use crate::engine::{NodeContext, StoreId, TimedKind, TimedOperator};
use crate::error::Result;
use crate::operators::change::Change;
use crate::operators::table_store::TableStore;
use crate::store::Rows;

/// When windows close. A window is known by its time: its start, or the end of a session.
#[derive(Clone, Copy)]
pub(super) struct Closing {
    pub store: StoreId,
    pub on_close: bool,
    /// How far the close time is behind the latest timestamp.
    pub wait_ms: i64,
    /// A window is closed once the close time is this far past its time.
    pub span_ms: i64,
    /// The time of each window is a multiple of this.
    pub step_ms: i64,
}

impl Closing {
    pub fn clock(self) -> Option<TimedOperator> {
        let Self { store, on_close, wait_ms, .. } = self;
        Some(TimedOperator { store, wait_ms, kind: TimedKind::Aggregate { on_close } })
    }

    /// The time of the last window that is closed at `close_time`. It is negative if none is.
    fn last_closed(self, close_time: i64) -> i64 {
        close_time.saturating_sub(self.span_ms).max(-1)
    }
}

/// The store of a windowed aggregation, whose keys are `W`.
pub(super) struct Windows<W, A> {
    pub store: TableStore<W, A>,
    closing: Closing,
}

impl<W: Codec, A: Codec> Windows<W, A> {
    pub fn new(closing: Closing, sends_old: bool) -> Self {
        let mut store = TableStore::new(closing.store, sends_old && !closing.on_close);
        store.forwards = !closing.on_close;
        Self { store, closing }
    }

    pub fn start(&self, context: &mut NodeContext<'_, '_>) -> Result<()> {
        let emitted = self.closing.last_closed(context.clock(self.store.id).close_time);
        context.state.local(self.store.id).keep_timeline(self.closing.on_close)?;
        if self.closing.on_close { self.emit(context, emitted, emitted) } else { Ok(()) }
    }

    /// Counts the time of the record in flight, and returns the time of the last window that is now closed.
    ///
    /// Windows that are emitted on close go out here, since the record's own window may make them expire.
    #[inline]
    pub fn advance(&self, context: &mut NodeContext<'_, '_>) -> Result<i64> {
        let close_times = context.observe(self.store.id);
        let closed = self.closing.last_closed(close_times.end);
        if self.closing.on_close {
            self.close(context, close_times)?;
            let (time, clock) = (context.timestamp().max(closed + 1), context.clock(self.store.id));
            clock.oldest_waiting = clock.oldest_waiting.min(time);
        }
        Ok(closed)
    }

    #[inline]
    pub fn close(&self, context: &mut NodeContext<'_, '_>, close_times: Range<i64>) -> Result<()> {
        let [emitted, closed] = [close_times.start, close_times.end].map(|time| self.closing.last_closed(time));
        let has_closed = emitted.div_euclid(self.closing.step_ms) < closed.div_euclid(self.closing.step_ms);
        if has_closed { self.emit(context, emitted, closed) } else { Ok(()) }
    }

    fn emit(&self, context: &mut NodeContext<'_, '_>, emitted: i64, closed: i64) -> Result<()> {
        let (mut rows, store) = (Rows::default(), context.state.local(self.store.id));
        let next = store.timeline(emitted + 1..=closed, &mut rows)?;
        store.emit_through(closed, rows.iter().map(|row| row.key));
        context.clock(self.store.id).oldest_waiting = next.unwrap_or(i64::MAX);
        rows.iter().try_for_each(|row| {
            context.forward_update(self.store.id, row.key, |context| {
                let (key, total) = (self.store.decode_key(context, row.key)?, self.store.decode(context, row.value)?);
                let timestamp = self.store.time_of(context, row.key, row.timestamp);
                context.forward_at(timestamp, Change::new(key, Some(total), None))
            })
        })
    }
}
