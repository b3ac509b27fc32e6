//! Sliding windows: one for each distinct set of records that are at most a difference apart.
//!
//! A window ends at each record, and another starts just after it, unless that one would be empty. The timestamp of
//! a window is that of its latest record, which is how a record finds its neighbours.

use super::closing::Closing;
use super::{Aggregation, InputRecord};
use crate::codec::{Codec, Windowed};
use crate::engine::{NodeRef, StoreId};
use crate::operators::nulls::Nulls;
use crate::operators::table::Table;
use crate::store::{Rows, WINDOW_SUFFIX, time_at};

impl<'s, K: 'static, A: 'static, N: Nulls> Aggregation<'s, K, A, N> {
    pub fn sliding<const SIZE_MS: i64>(
        self,
        nodes: &[NodeRef<'_, 's>],
        store: StoreId,
        sends_old: bool,
        on_close: bool,
        size: i64,
        grace: i64,
    ) -> Table<'s, Windowed<K, SIZE_MS>, A, N>
    where
        K: Codec + Clone,
        A: Codec,
    {
        // A window includes its end.
        let closing = Closing { store, on_close, wait_ms: grace, span_ms: size.saturating_add(1), step_ms: 1 };
        let (mut rows, window) = (Rows::default(), move |start: i64| start..start.saturating_add(size));
        self.windowed(nodes, closing, sends_old, move |context, windows, record| {
            let InputRecord { key: Some(key), null_value: false, add } = record else {
                return context.drop_null("key or its value");
            };
            let (time, last_closed) = (context.timestamp(), windows.begin(context, &key)?);
            if time <= last_closed {
                return context.drop_late(store, window(time));
            }
            let near = time.saturating_sub(size.saturating_mul(2))..=time.saturating_add(1);
            context.state.local(store).fetch(&windows.store.key, near, &mut rows)?;
            let stored = rows.iter().map(|row| StoredWindow {
                start: time_at(&row.key[row.key.len() - WINDOW_SUFFIX..]),
                latest: row.timestamp,
                total: row.value,
            });
            for write in writes(&stored.collect::<Vec<_>>(), time, size) {
                match write {
                    Write::Copy { start, from } => {
                        let total = windows.store.decode(context, from.total)?;
                        windows.update(context, window(start), Some(total), from.latest)?;
                    }
                    Write::Add { start, .. } if start <= last_closed => context.drop_late(store, window(start))?,
                    Write::Add { start, to, timestamp } => {
                        let total = to.map(|total| windows.store.decode(context, total)).transpose()?;
                        let total = context.call(|| add(&key, total.or_else(&*windows.fold.initial)))?;
                        windows.update(context, window(start), total, timestamp)?;
                    }
                }
            }
            windows.publish(context, |window| Windowed::sized(key.clone(), window.start, size))
        })
    }
}

/// A stored window, as it was before the record.
#[derive(Clone, Copy)]
struct StoredWindow<'a> {
    start: i64,
    latest: i64,
    total: &'a [u8],
}

/// One write that a record causes.
enum Write<'a> {
    /// Adds the record to a total, or to the initial one.
    Add { start: i64, to: Option<&'a [u8]>, timestamp: i64 },
    /// Opens the window just after the record, which holds only later ones.
    Copy { start: i64, from: StoredWindow<'a> },
}

/// The writes for a record at `time`, in Kafka's order. `stored` has its key's windows near it, oldest first.
fn writes<'a>(stored: &[StoredWindow<'a>], time: i64, size: i64) -> Vec<Write<'a>> {
    let own_start = (time - size).max(0);
    let window_at = |start: i64| stored.iter().find(|window| window.start == start);
    let own = window_at(own_start);
    let later = || stored.iter().filter(|window| own_start < window.start && window.start <= time);

    let update = |window: &StoredWindow<'a>| Write::Add {
        start: window.start,
        to: Some(window.total),
        timestamp: window.latest.max(time),
    };
    let open = |start: i64, to: Option<&'a [u8]>| Write::Add { start, to, timestamp: time };
    let after_previous = |previous: i64| {
        let start = previous + 1;
        (window_at(start).is_none() && start >= time - size).then(|| open(start, None))
    };
    let after_record = |from: Option<&StoredWindow<'a>>| {
        let start = time.checked_add(1).filter(|&start| window_at(start).is_none())?;
        from.filter(|from| from.latest > time).map(|&from| Write::Copy { start, from })
    };

    // Records so early that their windows would start before zero all share the window at zero.
    if time < size {
        let previous = own.map(|own| own.latest).filter(|&latest| latest < time);
        let opened = after_record(later().next_back().or(own)).into_iter().chain(previous.and_then(after_previous));
        return later().map(update).chain(opened).chain([own.map_or(open(0, None), update)]).collect();
    }

    let mut writes: Vec<Write<'a>> = later().rev().chain(own).map(update).collect();
    if own.is_some_and(|own| own.latest >= time) {
        return writes;
    }
    let before = stored.iter().rfind(|window| window.start < own_start);
    writes.extend(before.or(own).and_then(|window| after_previous(window.latest)));
    if own.is_none() {
        writes.push(open(own_start, before.filter(|before| before.latest >= own_start).map(|before| before.total)));
    }
    writes.extend(after_record(later().next_back()));
    writes
}
