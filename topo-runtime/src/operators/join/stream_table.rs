//! Joins a stream with a table or a global table.

use std::ops::Range;

use topo_core::description::StoreKind;

use super::{KeyFunction, KeySelector};
use crate::codec::{Codec, Types};
use crate::engine::{
    DropReason, Entry, Lookups, NodeContext, NodeRef, Operator, Slot, StoreId, TimedKind, TimedOperator, check_value,
    record_key,
};
use crate::error::Result;
use crate::operators::buffer_value::BufferValue;
use crate::operators::lookup::{Lookup, View};
use crate::operators::nulls::Nulls;
use crate::operators::stream::{Stream, Unpack, UnwrappedStream};
use crate::operators::table::Table;
use crate::store::time_at;

/// Looks up the partner of a record, and forwards the result if there is one.
type Join<'s, K, V> = Box<dyn Fn(&mut NodeContext<'_, 's>, Option<K>, &V) -> Result<()> + 's>;

/// `Out` is the stream that it yields.
pub struct StreamTableJoin<'s, K, V, Out> {
    unpack: Unpack<K, V>,
    keeps_null_keys: bool,
    join: Join<'s, K, V>,
    out: Out,
}

fn partner<'s, K, B>(
    context: &mut NodeContext<'_, 's>,
    table: &Lookup<'s, K, B>,
    key: Option<&K>,
) -> Result<Option<B>> {
    let view = View::AsOf(context.timestamp());
    key.map_or(Ok(None), |key| Ok(table(context, key, view)?.map(|(value, _)| value)))
}

fn no_partner(context: &mut NodeContext<'_, '_>) -> Result<()> {
    context.count_dropped(DropReason::NoPartner);
    Ok(())
}

impl<K: 'static, V: 'static, N: Nulls> UnwrappedStream<K, V, N> {
    pub fn join_table<'s, B: 'static, M, R: 'static>(
        self,
        table: Table<'s, K, B, M>,
        joiner: impl Fn(&K, &V, &B) -> R + 's,
    ) -> StreamTableJoin<'s, K, V, Stream<K, R>> {
        self.joining(false, move |context, key, value| {
            let Some((partner, key)) = partner(context, &table.lookup, key.as_ref())?.zip(key) else {
                return no_partner(context);
            };
            let result = context.call(|| joiner(&key, value, &partner))?;
            context.forward((key, result))
        })
    }

    pub fn left_join_table<'s, B: 'static, M, R: 'static>(
        self,
        table: Table<'s, K, B, M>,
        joiner: impl Fn(&N::Of<K>, &V, Option<&B>) -> R + 's,
    ) -> StreamTableJoin<'s, K, V, Stream<N::Of<K>, R>> {
        self.joining(true, move |context, key, value| {
            let partner = partner(context, &table.lookup, key.as_ref())?;
            let Some(key) = N::wrap(key) else { return Ok(()) };
            let result = context.call(|| joiner(&key, value, partner.as_ref()))?;
            context.forward((key, result))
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
        self.joining(false, move |context, key, value| {
            let Some((foreign_key, key)) = context.call(|| (selector.0)(key.as_ref()?, value))?.zip(key) else {
                return context.drop_null("key for the global table");
            };
            let Some(partner) = partner(context, &table.lookup, Some(&foreign_key))? else {
                return no_partner(context);
            };
            let result = context.call(|| joiner(&key, value, &partner))?;
            context.forward((key, result))
        })
    }

    pub fn left_join_global<'s, F: 'static, B: 'static, M, R: 'static>(
        self,
        table: Table<'s, F, B, M>,
        selector: KeySelector<'s, K, V, F>,
        joiner: impl Fn(&K, &V, Option<&B>) -> R + 's,
    ) -> StreamTableJoin<'s, K, V, Stream<K, R>> {
        self.joining(false, move |context, key, value| {
            let Some(key) = key else { return Ok(()) };
            let foreign_key = context.call(|| (selector.0)(&key, value))?;
            let partner = partner(context, &table.lookup, foreign_key.as_ref())?;
            let result = context.call(|| joiner(&key, value, partner.as_ref()))?;
            context.forward((key, result))
        })
    }

    fn joining<'s, K2: 'static, R: 'static>(
        self,
        keeps_null_keys: bool,
        join: impl Fn(&mut NodeContext<'_, 's>, Option<K>, &V) -> Result<()> + 's,
    ) -> StreamTableJoin<'s, K, V, Stream<K2, R>> {
        StreamTableJoin { unpack: self.unpack, keeps_null_keys, join: Box::new(join), out: Stream::new() }
    }
}

impl<'s, K: 'static, V: 'static, Out: Copy + 's> StreamTableJoin<'s, K, V, Out> {
    pub fn at_once(self, node: NodeRef<'_, 's>) -> Out {
        let out = self.out;
        node.note_lookups(Lookups::Latest);
        node.on_slot(move |context, slot| self.receive(context, (self.unpack)(slot)));
        out
    }

    pub fn after_grace(self, node: NodeRef<'_, 's>, store: StoreId, grace: i64) -> Out
    where
        K: Codec,
        V: Codec,
    {
        let out = self.out;
        // A buffered key is only decoded, and never looked up by its bytes.
        node.note_entries(store, &Types::written::<K, V>().parts(), |Entry { place, kind, key, value, .. }| {
            place.key().decode::<K>(record_key(kind, key)?)?;
            check_value::<V>(place, value.map(BufferValue::decode).transpose()?.and_then(|(value, _)| value.new))
        });
        node.note_lookups(Lookups::Latest);
        node.add(Buffered { join: self, store });
        node.note_clock(TimedOperator { store, wait_ms: grace, kind: TimedKind::JoinBuffer });
        out
    }

    fn receive(&self, context: &mut NodeContext<'_, 's>, record: (Option<K>, Option<V>)) -> Result<()> {
        match record {
            (key, Some(value)) if key.is_some() || self.keeps_null_keys => (self.join)(context, key, &value),
            _ => context.drop_null("key or its value"),
        }
    }
}

/// Lets each record wait out the grace period, so that the table has caught up with its time.
///
/// A key of the store is a zero, the timestamp, the record's key, and a sequence number.
struct Buffered<'s, K, V, Out> {
    join: StreamTableJoin<'s, K, V, Out>,
    store: StoreId,
}

fn key_at(time: i64) -> Vec<u8> {
    [&[0], &time.to_be_bytes()[..]].concat()
}

impl<'s, K: Codec, V: Codec, Out> Buffered<'s, K, V, Out> {
    fn buffer(&mut self, context: &mut NodeContext<'_, 's>, key: &K, value: &V) -> Result<()> {
        let (time, clock) = (context.timestamp(), context.clock(self.store));
        clock.oldest_waiting = clock.oldest_waiting.min(time);
        let mut stored_key = key_at(time);
        context.in_store(self.store).key().append(key, &mut stored_key)?;
        stored_key.extend(context.state.local(self.store).next_sequence().to_be_bytes());
        let value = context.in_store(self.store).value().bytes_of(value)?;
        let buffer_value =
            BufferValue { new: Some(&value), ..BufferValue::default() }.encode(&context.state.record_context);
        context.put(self.store, &stored_key, Some(&buffer_value), time).map(drop)
    }

    fn evict(&mut self, context: &mut NodeContext<'_, 's>, due: i64) -> Result<()> {
        let (oldest, time_of) = (key_at(context.clock(self.store).oldest_waiting), |key: &[u8]| time_at(&key[1..]));
        let (rows, next) = context.state.local(self.store).rows_while(&oldest, |key| time_of(key) <= due)?;
        context.clock(self.store).oldest_waiting = next.map_or(i64::MAX, |key| time_of(&key));
        for row in rows.iter() {
            let (buffer_value, record_context) = BufferValue::decode(row.value)?;
            let place = context.in_store(self.store);
            let key = place.key().decode(record_key(StoreKind::JoinBuffer, row.key)?)?;
            let value = place.value().decode(buffer_value.new.unwrap_or_default())?;
            context.with_record_context(record_context, |context| {
                (self.join.join)(context, Some(key), &value).or_else(|error| context.settle(error))
            })?;
            context.put(self.store, row.key, None, row.timestamp)?;
        }
        Ok(())
    }
}

impl<'s, K: Codec, V: Codec, Out: Copy + 's> Operator<'s> for Buffered<'s, K, V, Out> {
    fn start(&mut self, context: &mut NodeContext<'_, 's>) -> Result<()> {
        context.clock(self.store).oldest_waiting = 0;
        self.evict(context, -1)
    }

    fn close(&mut self, context: &mut NodeContext<'_, 's>, close_times: Range<i64>) -> Result<()> {
        self.evict(context, close_times.end)
    }

    fn process(&mut self, context: &mut NodeContext<'_, 's>, slot: Slot<'_>) -> Result<()> {
        match (self.join.unpack)(slot) {
            (Some(key), Some(value)) if context.timestamp() >= context.clock(self.store).close_time => {
                let due = context.observe(self.store).end;
                self.buffer(context, &key, &value).or_else(|error| context.settle(error))?;
                self.evict(context, due)
            }
            record => self.join.receive(context, record),
        }
    }
}
