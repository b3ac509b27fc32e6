//! When a window closes, and its emission then.

use std::ops::Range;

use crate::codec::Codec;
use crate::engine::{NodeContext, StoreId};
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
    /// The time of the last window that is closed at `close_time`. It is negative if none is.
    fn last_closed(self, close_time: i64) -> i64 {
        close_time.saturating_sub(self.span_ms).max(-1)
    }

    pub fn start<W: Codec, A: Codec>(self, context: &mut NodeContext<'_, '_>, table: &TableStore<W, A>) -> Result<()> {
        let emitted = self.last_closed(context.clock(self.store).close_time);
        context.state.local(self.store).keep_timeline(self.on_close)?;
        if self.on_close { emit(context, table, emitted, emitted) } else { Ok(()) }
    }

    /// Counts the time of the record in flight, and returns the time of the last window that is now closed.
    ///
    /// Windows that are emitted on close go out here, since the record's own window may make them expire.
    #[inline]
    pub fn advance<W: Codec, A: Codec>(
        self,
        context: &mut NodeContext<'_, '_>,
        table: &TableStore<W, A>,
    ) -> Result<i64> {
        let close_times = context.observe(self.store);
        let closed = self.last_closed(close_times.end);
        if self.on_close {
            self.close(context, table, close_times)?;
            let (time, clock) = (context.timestamp().max(closed + 1), context.clock(self.store));
            clock.oldest_waiting = clock.oldest_waiting.min(time);
        }
        Ok(closed)
    }

    #[inline]
    pub fn close<W: Codec, A: Codec>(
        self,
        context: &mut NodeContext<'_, '_>,
        table: &TableStore<W, A>,
        close_times: Range<i64>,
    ) -> Result<()> {
        let [emitted, closed] = [close_times.start, close_times.end].map(|time| self.last_closed(time));
        let has_closed = emitted.div_euclid(self.step_ms) < closed.div_euclid(self.step_ms);
        if has_closed { emit(context, table, emitted, closed) } else { Ok(()) }
    }
}

/// Forwards the windows whose times are after `emitted`, up to `closed`.
fn emit<W: Codec, A: Codec>(
    context: &mut NodeContext<'_, '_>,
    table: &TableStore<W, A>,
    emitted: i64,
    closed: i64,
) -> Result<()> {
    let (mut rows, store) = (Rows::default(), context.state.local(table.id));
    let next = store.timeline(emitted + 1..=closed, &mut rows)?;
    store.emit_through(closed, rows.iter().map(|row| row.key));
    context.clock(table.id).oldest_waiting = next.unwrap_or(i64::MAX);
    rows.iter().try_for_each(|row| {
        context.forward_update(table.id, row.key, |context| {
            let (key, total) = (table.decode_key(context, row.key)?, table.decode(context, row.value)?);
            context.forward_at(table.time_of(context, row.key, row.timestamp), Change::new(key, Some(total), None))
        })
    })
}
