//! Tumbling and hopping windows.

use super::Aggregation;
use super::closing::Closing;
use crate::codec::{Codec, Windowed};
use crate::engine::{NodeRef, StoreId};
use crate::operators::nulls::Nulls;
use crate::operators::table::Table;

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
        self.windowed(nodes, closing, sends_old, move |context, windows, record| {
            let Some(key) = record.key else { return context.drop_null("key") };
            let (time, last_closed) = (context.timestamp(), windows.begin(context, &key)?);
            let first = if time < size { 0 } else { (time - size) / advance + 1 };
            for start in (first..=time / advance).map(|window| window * advance) {
                let window = start..start.saturating_add(size);
                if start <= last_closed {
                    context.drop_late(store, window)?;
                    continue;
                }
                windows.select(context, &window);
                let (total, timestamp) = windows.fold.step(context, &mut windows.store, &key, record.add)?;
                windows.update(context, window, total, timestamp)?;
            }
            windows.publish(context, |window| Windowed::sized(key.clone(), window.start, size))
        })
    }
}
