//! Joins a stream with a table or a global table.

use std::ops::ControlFlow;

use super::{KeyFunction, KeySelector};
use crate::codec::{self, Codec};
use crate::engine::{At, Flow, Operator, Slot};
use crate::error::Result;
use crate::operators::nulls::Nulls;
use crate::operators::stream::{Input, Stream, Unpack};
use crate::operators::table::{Lookup, Table};
use crate::operators::waiting::Waiting;
use crate::store::{Rows, time_at};

/// Looks up the partner of a record, and forwards the result if there is one.
type Join<'s, K, V> = Box<dyn Fn(&mut Flow<'_, 's>, Option<K>, &V) -> Result<()> + 's>;

/// `Out` is the stream that it yields.
pub struct StreamTableJoin<'s, K, V, Out> {
    unpack: Unpack<K, V>,
    keeps_null_keys: bool,
    join: Join<'s, K, V>,
    out: Out,
}

fn partner<'s, K, B>(flow: &mut Flow<'_, 's>, table: &Lookup<'s, K, B>, key: Option<&K>) -> Result<Option<B>> {
    let time = flow.timestamp();
    key.map_or(Ok(None), |key| Ok(table(flow, key, time)?.map(|(value, _)| value)))
}

impl<K: 'static, V: 'static, N: Nulls> Input<K, V, N> {
    pub fn join_table<'s, B: 'static, M, R: 'static>(
        self,
        table: Table<'s, K, B, M>,
        joiner: impl Fn(&K, &V, &B) -> R + 's,
    ) -> StreamTableJoin<'s, K, V, Stream<K, R>> {
        self.joining(false, move |flow, key, value| {
            let Some((partner, key)) = partner(flow, &table.lookup, key.as_ref())?.zip(key) else { return Ok(()) };
            let result = joiner(&key, value, &partner);
            flow.forward((key, result))
        })
    }

    pub fn left_join_table<'s, B: 'static, M, R: 'static>(
        self,
        table: Table<'s, K, B, M>,
        joiner: impl Fn(&N::Of<K>, &V, Option<&B>) -> R + 's,
    ) -> StreamTableJoin<'s, K, V, Stream<N::Of<K>, R>> {
        self.joining(true, move |flow, key, value| {
            let partner = partner(flow, &table.lookup, key.as_ref())?;
            let Some(key) = N::wrap(key) else { return Ok(()) };
            let result = joiner(&key, value, partner.as_ref());
            flow.forward((key, result))
        })
    }

    pub fn global_key<'s, R>(&self, selector: impl Fn(&K, &V) -> R + 's) -> KeyFunction<'s, K, V, R> {
        KeyFunction(Box::new(selector))
    }

    pub fn join_global<'s, F: 'static, B: 'static, M, R: 'static>(
        self,
        table: Table<'s, F, B, M>,
        selector: KeySelector<'s, K, V, F>,
        joiner: impl Fn(&K, &V, &B) -> R + 's,
    ) -> StreamTableJoin<'s, K, V, Stream<K, R>> {
        self.joining(false, move |flow, key, value| {
            let Some((foreign_key, key)) = key.and_then(|key| Some(((selector.0)(&key, value)?, key))) else {
                return flow.drop_record("its key for the global table is null");
            };
            let Some(partner) = partner(flow, &table.lookup, Some(&foreign_key))? else { return Ok(()) };
            let result = joiner(&key, value, &partner);
            flow.forward((key, result))
        })
    }

    pub fn left_join_global<'s, F: 'static, B: 'static, M, R: 'static>(
        self,
        table: Table<'s, F, B, M>,
        selector: KeySelector<'s, K, V, F>,
        joiner: impl Fn(&K, &V, Option<&B>) -> R + 's,
    ) -> StreamTableJoin<'s, K, V, Stream<K, R>> {
        self.joining(false, move |flow, key, value| {
            let Some(key) = key else { return Ok(()) };
            let partner = partner(flow, &table.lookup, (selector.0)(&key, value).as_ref())?;
            let result = joiner(&key, value, partner.as_ref());
            flow.forward((key, result))
        })
    }

    fn joining<'s, K2: 'static, R: 'static>(
        self,
        keeps_null_keys: bool,
        join: impl Fn(&mut Flow<'_, 's>, Option<K>, &V) -> Result<()> + 's,
    ) -> StreamTableJoin<'s, K, V, Stream<K2, R>> {
        StreamTableJoin { unpack: self.unpack, keeps_null_keys, join: Box::new(join), out: Stream::new() }
    }
}

impl<'s, K: 'static, V: 'static, Out: Copy + 's> StreamTableJoin<'s, K, V, Out> {
    pub fn at_once(self, at: At<'_, 's>) -> Out {
        let out = self.out;
        at.on_slot(move |flow, slot| self.receive(flow, (self.unpack)(slot)));
        out
    }

    pub fn after_grace(self, at: At<'_, 's>, store: usize, grace: i64) -> Out
    where
        K: Codec,
        V: Codec,
    {
        let out = self.out;
        at.add(Buffered { join: self, store, grace, observed: -1, oldest: 0 });
        out
    }

    fn receive(&self, flow: &mut Flow<'_, 's>, record: (Option<K>, Option<V>)) -> Result<()> {
        match record {
            (key, Some(value)) if key.is_some() || self.keeps_null_keys => (self.join)(flow, key, &value),
            _ => flow.drop_record("its key or its value is null"),
        }
    }
}

/// Lets each record wait out the grace period, so that the table has caught up with its time.
///
/// A key of the store is a zero, the timestamp, the record's key, and a sequence number.
struct Buffered<'s, K, V, Out> {
    join: StreamTableJoin<'s, K, V, Out>,
    store: usize,
    grace: i64,
    observed: i64,
    /// No record in the store is older.
    oldest: i64,
}

const KEY_START: usize = 9;
const SEQUENCE_LENGTH: usize = 4;

fn key_at(time: i64) -> Vec<u8> {
    [&[0], &time.to_be_bytes()[..]].concat()
}

impl<'s, K: Codec, V: Codec, Out> Buffered<'s, K, V, Out> {
    fn hold(&mut self, flow: &mut Flow<'_, 's>, key: &K, value: &V) -> Result<()> {
        let time = flow.timestamp();
        (self.observed, self.oldest) = (self.observed.max(time), self.oldest.min(time));
        let mut stored_key = key_at(time);
        codec::append(key, &mut stored_key)?;
        stored_key.extend(flow.state.modify(self.store, |store| Ok(store.next_sequence()))?.to_be_bytes());
        let waiting = Waiting { new: Some(&codec::to_vec(value)?), ..Waiting::default() }.encode(&flow.state.origin);
        flow.put(self.store, &stored_key, Some(&waiting), time).map(drop)
    }

    fn release(&mut self, flow: &mut Flow<'_, 's>) -> Result<()> {
        let (due, mut rows) = (self.observed.saturating_sub(self.grace), Rows::default());
        flow.state.read(self.store, |store| {
            store.scan_from(&key_at(self.oldest), &mut |row| {
                if time_at(&row.key[1..]) > due {
                    return ControlFlow::Break(());
                }
                rows.push(row);
                ControlFlow::Continue(())
            })
        })?;
        self.oldest = self.oldest.max(due);
        let name = flow.state.store_name(self.store);
        for row in rows.iter() {
            let (waiting, origin) = Waiting::decode(row.value)?;
            let key = codec::decode_stored(name, &row.key[KEY_START..row.key.len() - SEQUENCE_LENGTH])?;
            let value = codec::decode_stored(name, waiting.new.unwrap_or_default())?;
            flow.resume(origin, |flow| (self.join.join)(flow, Some(key), &value))?;
            flow.put(self.store, row.key, None, row.timestamp)?;
        }
        Ok(())
    }
}

impl<'s, K: Codec, V: Codec, Out: Copy + 's> Operator<'s> for Buffered<'s, K, V, Out> {
    fn start(&mut self, flow: &mut Flow<'_, 's>) -> Result<()> {
        flow.state.read(self.store, |store| {
            store.scan_from(&[], &mut |row| {
                self.observed = time_at(&row.key[1..]);
                ControlFlow::Continue(())
            })
        })
    }

    fn process(&mut self, flow: &mut Flow<'_, 's>, slot: Slot<'_>) -> Result<()> {
        match (self.join.unpack)(slot) {
            (Some(key), Some(value)) if flow.timestamp() >= self.observed.saturating_sub(self.grace) => {
                self.hold(flow, &key, &value)?;
                self.release(flow)
            }
            record => self.join.receive(flow, record),
        }
    }
}
