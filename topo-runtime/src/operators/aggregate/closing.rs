//! What every kind of window shares: a clock, and the emission of windows as they close.

use std::ops::RangeInclusive;

use crate::codec::Codec;
use crate::engine::Flow;
use crate::error::Result;
use crate::operators::change::Change;
use crate::operators::table_store::TableStore;
use crate::store::Rows;

/// The store of a windowed aggregation, whose keys are `W`.
pub(super) struct Windows<W, A> {
    pub store: TableStore<W, A>,
    /// How far the close time stays behind the latest record.
    lag: i64,
    observed: i64,
}

impl<W: Codec, A: Codec> Windows<W, A> {
    pub fn new(store: usize, sends_old: bool, on_close: bool, lag: i64) -> Self {
        let mut store = TableStore::new(store, sends_old && !on_close);
        store.forwards = !on_close;
        Self { store, lag, observed: -1 }
    }

    pub fn start(&self, flow: &mut Flow<'_, '_>) -> Result<()> {
        flow.state.modify(self.store.index, |store| store.keep_timeline(!self.store.forwards))
    }

    /// Counts the time of the record in flight, and returns the time up to which windows are closed.
    pub fn observe(&mut self, flow: &Flow<'_, '_>) -> i64 {
        self.observed = self.observed.max(flow.timestamp());
        self.observed.saturating_sub(self.lag)
    }

    /// Forwards the windows that have closed since it last did, if they are emitted on close.
    ///
    /// `unsent` turns that last close time into the starts, or the ends of sessions, that are now due.
    pub fn emit_closed(
        &self,
        flow: &mut Flow<'_, '_>,
        close_time: i64,
        unsent: impl FnOnce(Option<i64>) -> Option<RangeInclusive<i64>>,
    ) -> Result<()> {
        if self.store.forwards {
            return Ok(());
        }
        let name = flow.state.store_name(self.store.index);
        let last = flow.state.progress.processors.get(name).copied();
        if last.is_some_and(|last| last >= close_time) {
            return Ok(());
        }
        let Some(times) = unsent(last).filter(|times| *times.end() >= 0) else { return Ok(()) };
        let mut closed = Rows::default();
        flow.state.modify(self.store.index, |store| store.timeline(times, &mut closed))?;
        for row in closed.iter() {
            let change =
                Change::new(self.store.decode_key(flow, row.key)?, Some(self.store.decode(flow, row.value)?), None);
            flow.forward_at(self.store.time_of(flow, row.key, row.timestamp), change)?;
        }
        flow.state.progress.processors.insert(name.to_owned(), close_time);
        Ok(())
    }
}
