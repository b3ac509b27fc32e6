//! Tumbling and hopping windows.

use super::closing::Windows;
use super::{Aggregation, Aggregator, Arrival, Fold, Step};
use crate::codec::{self, Codec, Windowed};
use crate::engine::{At, Flow};
use crate::error::Result;
use crate::operators::change::Change;
use crate::operators::nulls::Nulls;
use crate::operators::table::Table;
use crate::store::push_window;

impl<'s, K: 'static, A: 'static, N: Nulls> Aggregation<'s, K, A, N> {
    pub fn by_time<const SIZE_MS: i64>(
        self,
        nodes: &[At<'_, 's>],
        store: usize,
        sends_old: bool,
        on_close: bool,
        [advance, grace]: [i64; 2],
    ) -> Table<'s, Windowed<K, SIZE_MS>, A, N>
    where
        K: Codec + Clone,
        A: Codec,
    {
        let windows = || Windows::new(store, sends_old, on_close, grace);
        self.install(nodes, store, |fold| ByTime::<K, A, SIZE_MS> { fold, windows: windows(), advance })
    }
}

struct ByTime<'s, K, A, const SIZE_MS: i64> {
    fold: Fold<'s, K, A>,
    windows: Windows<Windowed<K, SIZE_MS>, A>,
    advance: i64,
}

impl<'s, K: Codec + Clone, A: Codec, const SIZE_MS: i64> Aggregator<'s, K, A> for ByTime<'s, K, A, SIZE_MS> {
    fn receive(&mut self, flow: &mut Flow<'_, 's>, arrival: Arrival<'_, K, A>) -> Result<()> {
        let Some(key) = arrival.key else { return flow.drop_record("its key is null") };
        let (time, close_time, advance) = (flow.timestamp(), self.windows.observe(flow), self.advance);
        let store = &mut self.windows.store;
        codec::encode(&key, &mut store.key)?;
        let key_length = store.key.len();

        let first = if time < SIZE_MS { 0 } else { (time - SIZE_MS) / advance + 1 };
        for start in (first..=time / advance).map(|window| window * advance) {
            if start.saturating_add(SIZE_MS) <= close_time {
                flow.drop_record("its window has closed")?;
                continue;
            }
            store.key.truncate(key_length);
            push_window(&mut store.key, start, 0);
            let Step { new, old, timestamp } = self.fold.step(flow, store, &key, arrival.add)?;
            if store.save(flow, new.as_ref(), timestamp)?.is_some() {
                flow.forward_at(timestamp, Change::new(Windowed::<K, SIZE_MS>::new(key.clone(), start), new, old))?;
            }
        }

        self.windows.emit_closed(flow, close_time, |last| {
            let newest = close_time.saturating_sub(SIZE_MS);
            match last.map(|last| last.saturating_sub(SIZE_MS).max(0)) {
                Some(sent) if sent / advance == newest / advance => None,
                Some(sent) => Some(sent + 1..=newest),
                None => Some(0..=newest),
            }
        })
    }

    fn start(&mut self, flow: &mut Flow<'_, 's>) -> Result<()> {
        self.windows.start(flow)
    }

    fn flush(&mut self, flow: &mut Flow<'_, 's>) -> Result<()> {
        self.windows.store.flush(flow)
    }
}
