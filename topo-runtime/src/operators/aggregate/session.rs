//! Sessions, which grow and merge while the records of a key are at most a gap apart.

use super::Aggregation;
use super::closing::Closing;
use crate::codec::{Codec, Session};
use crate::engine::{NodeRef, StoreId};
use crate::operators::nulls::Nulls;
use crate::operators::table::Table;
use crate::store::{Rows, session_of};

/// The window of a session aggregation.
#[derive(Clone, Copy)]
pub struct SessionWindows {
    /// The inactivity that ends a session.
    pub gap_ms: i64,
    /// How long after that a session accepts records.
    pub grace_ms: i64,
}

impl<'s, K: 'static, A: 'static, N: Nulls> Aggregation<'s, K, A, N> {
    /// A merge deletes the sessions that it replaces, so only sessions that are emitted on close have no deletions.
    pub fn by_session<Deletes: Nulls>(
        self,
        nodes: &[NodeRef<'_, 's>],
        store: StoreId,
        sends_old: bool,
        _: Deletes,
        SessionWindows { gap_ms: gap, grace_ms: grace }: SessionWindows,
    ) -> Table<'s, Session<K>, A, N::Or<Deletes>>
    where
        K: Codec + Clone,
        A: Codec,
    {
        let wait_ms = gap.saturating_add(grace);
        let closing = Closing { store, on_close: !Deletes::POSSIBLE, wait_ms, span_ms: 1, step_ms: 1 };
        let mut neighbours = Rows::default();
        self.windowed(nodes, closing, sends_old, move |context, windows, record| {
            let Some(key) = record.key else { return context.drop_null("key") };
            let (time, last_closed) = (context.timestamp(), windows.begin(context, &key)?);
            // A closed session stays closed, also where the store still has it.
            let near = time.saturating_sub(gap).max(last_closed + 1)..=time.saturating_add(gap);
            context.state.local(store).fetch_overlapping(&windows.store.key, near, &mut neighbours)?;
            let sessions = neighbours.iter().map(|row| session_of(row.key));
            let merged = sessions.fold(time..time, |merged, it| merged.start.min(it.start)..merged.end.max(it.end));
            if merged.end <= last_closed {
                return context.drop_late(store, merged);
            }

            let mut total = context.call(&*windows.fold.initial)?;
            for row in neighbours.iter() {
                let more = windows.store.decode(context, row.value)?;
                total = context.call(|| (windows.fold.merge)(&key, total, more))?;
                // As in Kafka, a session of one instant is updated, and any other is deleted and written anew.
                if merged.start != merged.end {
                    windows.update(context, session_of(row.key), None, time)?;
                }
            }
            windows.update(context, merged, context.call(|| (record.add)(&key, total))?, time)?;
            windows.publish(context, |session| Session::new(key.clone(), session.start, session.end))
        })
    }
}
