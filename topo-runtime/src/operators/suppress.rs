//! Holds back the updates of a table, and lets the last one of each key out when its time has come.

use std::collections::BTreeSet;
use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::rc::Rc;

use super::change::Change;
use super::nulls::{NotNull, Nulls};
use super::table::{NOW, Table};
use super::waiting::Waiting;
use crate::codec::{self, Codec, WindowKey};
use crate::engine::{At, Flow, Operator, Slot, take};
use crate::error::Result;
use crate::store::time_at;

impl<'s, K: 'static, V: 'static, N: Nulls> Table<'s, K, V, N> {
    #[must_use]
    pub fn until_time_limit(&self, at: At<'_, 's>, store: usize, wait: i64) -> Self
    where
        K: Codec,
        V: Codec,
    {
        self.suppress(at, store, wait, None)
    }

    /// A window that was deleted has never been emitted, so the result has no deletions.
    pub fn until_window_closes(&self, at: At<'_, 's>, store: usize, wait: i64) -> Table<'s, K, V, NotNull>
    where
        K: Codec + WindowKey,
        V: Codec,
    {
        self.suppress(at, store, wait, Some(K::window_end))
    }

    fn suppress<M: Nulls>(
        &self,
        at: At<'_, 's>,
        store: usize,
        wait: i64,
        window_end: Option<fn(&K) -> i64>,
    ) -> Table<'s, K, V, M>
    where
        K: Codec,
        V: Codec,
    {
        at.add(Suppress::<K, V> { store, wait, window_end, observed: -1, queue: BTreeSet::new(), values: PhantomData });
        let parent = Rc::clone(&self.lookup);
        // A lookup sees what was last let out.
        Table::new(move |flow, key, _| match held(flow, store, &codec::to_vec(key)?)? {
            Some(held) => Ok(decode(flow, store, Waiting::decode(&held)?.0.prior)?.map(|prior| (prior, -1))),
            None => parent(flow, key, NOW),
        })
    }
}

struct Suppress<K, V> {
    store: usize,
    wait: i64,
    /// Without it, the wait is counted from a key's first update.
    window_end: Option<fn(&K) -> i64>,
    observed: i64,
    /// The keys in the store, in the order in which they leave it.
    queue: BTreeSet<(i64, Vec<u8>)>,
    values: PhantomData<fn(V)>,
}

fn held(flow: &Flow<'_, '_>, store: usize, key: &[u8]) -> Result<Option<Vec<u8>>> {
    let mut held = Vec::new();
    Ok(flow.state.read(store, |store| store.get(key, &mut held))?.and(Some(held)))
}

fn decode<T: Codec>(flow: &Flow<'_, '_>, store: usize, bytes: Option<&[u8]>) -> Result<Option<T>> {
    bytes.map(|bytes| codec::decode_stored(flow.state.store_name(store), bytes)).transpose()
}

impl<K: Codec, V: Codec> Suppress<K, V> {
    fn hold(&mut self, flow: &mut Flow<'_, '_>, change: &Change<K, V>) -> Result<()> {
        let key = codec::to_vec(&change.key)?;
        let (mut old, mut new) = (Vec::new(), Vec::new());
        let old = codec::encode_nullable(change.old.as_ref(), &mut old)?;
        let new = codec::encode_nullable(change.new.as_ref(), &mut new)?;
        let earlier = held(flow, self.store, &key)?;
        let waiting = match &earlier {
            Some(earlier) => Waiting { old, new, ..Waiting::decode(earlier)?.0 },
            None => {
                let since = self.window_end.map_or(flow.timestamp(), |end| end(&change.key));
                self.queue.insert((since, key.clone()));
                Waiting { prior: old, old, new, since }
            }
        };
        flow.put(self.store, &key, Some(&waiting.encode(&flow.state.origin)), flow.timestamp()).map(drop)
    }

    /// The key stays in the store while its update goes out, so that lookups below see what Kafka's do.
    fn release(&self, flow: &mut Flow<'_, '_>, key: &[u8]) -> Result<()> {
        let Some(held) = held(flow, self.store, key)? else { return Ok(()) };
        let (Waiting { old, new, .. }, origin) = Waiting::decode(&held)?;
        if new.is_some() || self.window_end.is_none() {
            let key: K = codec::decode_stored(flow.state.store_name(self.store), key)?;
            let change = Change::<K, V>::new(key, decode(flow, self.store, new)?, decode(flow, self.store, old)?);
            flow.resume(origin, |flow| flow.forward(change))?;
        }
        flow.put(self.store, key, None, flow.timestamp()).map(drop)
    }
}

impl<'s, K: Codec, V: Codec> Operator<'s> for Suppress<K, V> {
    fn start(&mut self, flow: &mut Flow<'_, 's>) -> Result<()> {
        flow.state.read(self.store, |store| {
            store.scan_from(&[], &mut |row| {
                self.queue.insert((time_at(&row.value[row.value.len().saturating_sub(8)..]), row.key.to_vec()));
                ControlFlow::Continue(())
            })
        })
    }

    fn process(&mut self, flow: &mut Flow<'_, 's>, slot: Slot<'_>) -> Result<()> {
        self.observed = self.observed.max(flow.timestamp());
        self.hold(flow, &take(slot))?;
        let due = self.observed.saturating_sub(self.wait);
        while self.queue.first().is_some_and(|(since, _)| *since <= due) {
            if let Some((_, key)) = self.queue.pop_first() {
                self.release(flow, &key)?;
            }
        }
        Ok(())
    }

    fn flush(&mut self, flow: &mut Flow<'_, 's>) -> Result<()> {
        flow.flush_store(self.store, false, |_, _, _| Ok(()))
    }
}
