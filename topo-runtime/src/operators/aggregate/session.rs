//! Sessions, which grow and merge while the records of a key are at most a gap apart.

use std::ops::Range;

use super::closing::{Closing, Windows};
use super::updates::Updates;
use super::{Aggregation, Aggregator, Fold, InputRecord, TotalUpdate};
use crate::codec::{Codec, Session};
use crate::engine::{NodeContext, NodeRef, StoreId};
use crate::error::Result;
use crate::operators::change::Change;
use crate::operators::nulls::Nulls;
use crate::operators::table::Table;
use crate::record::Headers;
use crate::store::{Rows, SESSION_SUFFIX, time_at};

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
        let windows = || Windows::new(closing, sends_old);
        self.install(nodes, store, closing.clock(), |fold| BySession {
            fold,
            windows: windows(),
            updates: Updates::new(store),
            gap,
            rows: Rows::default(),
        })
    }
}

struct BySession<'s, K, A> {
    fold: Fold<'s, K, A>,
    windows: Windows<Session<K>, A>,
    /// By the start and the end of the session.
    updates: Updates<(i64, i64), A>,
    gap: i64,
    rows: Rows,
}

impl<'s, K: Codec + Clone, A: Codec> Aggregator<'s, K, A> for BySession<'s, K, A> {
    fn receive(&mut self, context: &mut NodeContext<'_, 's>, record: InputRecord<'_, K, A>) -> Result<()> {
        let Some(key) = record.key else { return context.drop_null("key") };
        let (time, last_closed) = (context.timestamp(), self.windows.advance(context)?);
        let store = &mut self.windows.store;
        context.in_store(store.id).key().encode(&key, &mut store.key)?;
        let key_length = store.key.len();
        // A closed session stays closed, also where the store still has it.
        let near = time.saturating_sub(self.gap).max(last_closed + 1)..=time.saturating_add(self.gap);
        context.state.modify(store.id, |bytes| bytes.fetch_overlapping(&store.key, near, &mut self.rows))?;

        let neighbours = self
            .rows
            .iter()
            .map(|row| (time_at(&row.key[key_length + 8..]), time_at(&row.key[key_length..]), row.value));
        let (start, end) =
            neighbours.clone().fold((time, time), |(start, end), other| (start.min(other.0), end.max(other.1)));

        if end <= last_closed {
            return context.drop_late(store.id, start..end);
        }
        self.updates.begin(key_length + SESSION_SUFFIX);
        let (mut total, mut replaced) = (context.call(&*self.fold.initial)?, None);
        for (other_start, other_end, other_total) in neighbours {
            let more = store.decode(context, other_total)?;
            total = context.call(|| (self.fold.merge)(&key, total, more))?;
            let old = store.sends_old.then(|| store.decode(context, other_total)).transpose()?;
            // As in Kafka, a session of one instant is updated, and any other is deleted and written anew.
            if start == end {
                replaced = old;
            } else {
                self.updates.push(
                    context,
                    (other_start, other_end),
                    TotalUpdate { new: None, old, timestamp: time },
                )?;
            }
        }
        let new = context.call(|| (record.add)(&key, total))?;
        self.updates.push(context, (start, end), TotalUpdate { new, old: replaced, timestamp: time })?;
        for ((start, end), TotalUpdate { new, old, timestamp }, encoded) in self.updates.drain() {
            store.key.truncate(key_length);
            store.key.extend([end, start].map(i64::to_be_bytes).as_flattened());
            if store.save(context, encoded, timestamp)?.is_some() {
                let change = Change::new(Session::new(key.clone(), start, end), new, old);
                // Kafka forwards a session's update without the headers of the record, unless it comes from the cache.
                context.with_headers(Headers::new(), |context| store.forward(context, end, change))?;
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
