//! Joins the records of two streams that have one key and are close in time.

use std::cell::Cell;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::unmatched::{Side, Unmatched};
use crate::codec::{self, Codec};
use crate::engine::{At, Flow, Operator, Slot, peek};
use crate::error::Result;
use crate::operators::nulls::{NotNull, Nulls};
use crate::operators::stream::{Input, Stream, Unpack};
use crate::store::{Row, Rows, push_window, time_at};

/// Calls the user's joiner, and forwards its result.
type Emit<'s, K, A, B> = Rc<dyn Fn(&mut Flow<'_, 's>, Option<K>, Option<&A>, Option<&B>) -> Result<()> + 's>;

/// `Out` is the stream that it yields.
pub struct StreamJoin<'s, K, A, B, Out> {
    left: Unpack<K, A>,
    right: Unpack<K, B>,
    emit: Emit<'s, K, A, B>,
    /// Whether a record of the left stream, and one of the right stream, has a result without a partner.
    stands_alone: [bool; 2],
    out: Out,
}

/// The key of an outer join's result, which is null if either stream's can be.
type OuterKey<N, M, K> = <<N as Nulls>::Or<M> as Nulls>::Of<K>;
type OuterStream<N, M, K, R> = Stream<OuterKey<N, M, K>, R>;

impl<K: 'static, A: 'static, N: Nulls> Input<K, A, N> {
    pub fn join<'s, B: 'static, M, R: 'static>(
        self,
        other: Input<K, B, M>,
        joiner: impl Fn(&K, &A, &B) -> R + 's,
    ) -> StreamJoin<'s, K, A, B, Stream<K, R>> {
        self.pair::<NotNull, _, _>(other.unpack, [false, false], move |key, left, right| {
            Some(joiner(key, left?, right?))
        })
    }

    pub fn left_join<'s, B: 'static, M, R: 'static>(
        self,
        other: Input<K, B, M>,
        joiner: impl Fn(&N::Of<K>, &A, Option<&B>) -> R + 's,
    ) -> StreamJoin<'s, K, A, B, Stream<N::Of<K>, R>> {
        self.pair::<N, _, _>(other.unpack, [true, false], move |key, left, right| Some(joiner(key, left?, right)))
    }

    pub fn outer_join<'s, B: 'static, M: Nulls, R: 'static>(
        self,
        other: Input<K, B, M>,
        joiner: impl Fn(&OuterKey<N, M, K>, Option<&A>, Option<&B>) -> R + 's,
    ) -> StreamJoin<'s, K, A, B, OuterStream<N, M, K, R>> {
        self.pair::<N::Or<M>, _, _>(other.unpack, [true, true], move |key, left, right| Some(joiner(key, left, right)))
    }

    fn pair<'s, Keys: Nulls, B: 'static, R: 'static>(
        self,
        right: Unpack<K, B>,
        stands_alone: [bool; 2],
        joiner: impl Fn(&Keys::Of<K>, Option<&A>, Option<&B>) -> Option<R> + 's,
    ) -> StreamJoin<'s, K, A, B, Stream<Keys::Of<K>, R>> {
        let emit: Emit<'s, K, A, B> = Rc::new(move |flow, key, left, right| {
            let Some(key) = Keys::wrap(key) else { return Ok(()) };
            joiner(&key, left, right).map_or(Ok(()), |result| flow.forward((key, result)))
        });
        StreamJoin { left: self.unpack, right, emit, stands_alone, out: Stream::new() }
    }
}

impl<'s, K: 'static, A: 'static, B: 'static, Out> StreamJoin<'s, K, A, B, Out> {
    /// Each pair is the left side's and the right side's. `window` is the time before, the time after and the grace.
    pub fn within(
        self,
        keepers: [At<'_, 's>; 2],
        joiners: [At<'_, 's>; 2],
        stores: [usize; 2],
        unmatched: Option<usize>,
        window: [i64; 3],
    ) -> Out
    where
        K: Codec + Clone,
        A: Codec,
        B: Codec,
    {
        Keeper::install(keepers[0], self.left, stores[0]);
        Keeper::install(keepers[1], self.right, stores[1]);
        let shared = Rc::new(Shared {
            observed: Cell::new(-1),
            unmatched: unmatched.map(|store| Unmatched::new(store, window)),
        });
        let (emit, [before, after, _]) = (Rc::clone(&self.emit), window);
        joiners[0].add(JoinSide {
            side: Side::Left,
            stands_alone: self.stands_alone[0],
            partners: Partners::new(stores[1], before, after),
            shared: Rc::clone(&shared),
            emit: self.emit,
        });
        joiners[1].add(JoinSide::<K, B, A> {
            side: Side::Right,
            stands_alone: self.stands_alone[1],
            partners: Partners::new(stores[0], after, before),
            shared,
            emit: Rc::new(move |flow, key, right, left| emit(flow, key, left, right)),
        });
        self.out
    }

    /// An inner join of a stream with itself, on one store.
    pub fn within_itself(
        self,
        keeper: At<'_, 's>,
        joiner: At<'_, 's>,
        store: usize,
        [before, after, grace]: [i64; 3],
    ) -> Out
    where
        K: Codec + Clone,
        A: Codec,
        B: Codec,
    {
        Keeper::install(keeper, self.left, store);
        joiner.add(SelfJoin {
            as_left: Partners::new(store, before, after),
            as_right: Partners::new(store, after, before),
            retention: before.saturating_add(after).saturating_add(grace),
            observed: -1,
            emit: self.emit,
        });
        self.out
    }
}

/// A record on its way from its keeper to its joiner, which share its bytes.
struct Encoded<K, V> {
    key: Option<K>,
    value: Option<V>,
    key_bytes: Vec<u8>,
    value_bytes: Vec<u8>,
}

/// Keeps each record in a window store, once it has been joined.
struct Keeper<K, V> {
    unpack: Unpack<K, V>,
    store: usize,
    record: Option<Encoded<K, V>>,
}

impl<K: Codec, V: Codec> Keeper<K, V> {
    fn install(at: At<'_, '_>, unpack: Unpack<K, V>, store: usize) {
        let record = Encoded { key: None, value: None, key_bytes: Vec::new(), value_bytes: Vec::new() };
        at.note_store::<K, V>(store);
        at.add(Self { unpack, store, record: Some(record) });
    }
}

impl<'s, K: Codec, V: Codec> Operator<'s> for Keeper<K, V> {
    fn process(&mut self, flow: &mut Flow<'_, 's>, slot: Slot<'_>) -> Result<()> {
        if let Some(record) = &mut self.record {
            (record.key, record.value) = (self.unpack)(slot);
            codec::encode_nullable(record.key.as_ref(), &mut record.key_bytes)?;
            codec::encode_nullable(record.value.as_ref(), &mut record.value_bytes)?;
        }
        flow.pass(&mut self.record)?;
        let Some(Encoded { key: Some(_), value, key_bytes, value_bytes }) = &mut self.record else { return Ok(()) };
        let time = flow.timestamp();
        push_window(key_bytes, time, flow.state.modify(self.store, |store| Ok(store.next_sequence()))?);
        match value {
            Some(_) => flow.put(self.store, key_bytes, Some(value_bytes), time).map(drop),
            None => flow.log(self.store, key_bytes, None, time),
        }
    }
}

/// Finds the stored records that one of a side joins with.
struct Partners {
    store: usize,
    before: i64,
    after: i64,
    rows: Rows,
}

impl Partners {
    fn new(store: usize, before: i64, after: i64) -> Self {
        Self { store, before, after, rows: Rows::default() }
    }

    fn times(&self, time: i64) -> RangeInclusive<i64> {
        time.saturating_sub(self.before).max(0)..=time.saturating_add(self.after).max(0)
    }

    fn find(&mut self, flow: &mut Flow<'_, '_>, key: &[u8]) -> Result<()> {
        let times = self.times(flow.timestamp());
        flow.state.modify(self.store, |store| store.fetch(key, times, &mut self.rows))
    }

    fn decode<T: Codec>(&self, flow: &Flow<'_, '_>, bytes: &[u8]) -> Result<T> {
        codec::decode_stored(flow.state.store_name(self.store), bytes)
    }
}

/// The time of a partner of the record whose key has these bytes.
fn time_of(partner: Row<'_>, key: &[u8]) -> i64 {
    time_at(&partner.key[key.len()..])
}

struct Shared {
    observed: Cell<i64>,
    unmatched: Option<Unmatched>,
}

struct JoinSide<'s, K, Own, Other> {
    side: Side,
    stands_alone: bool,
    partners: Partners,
    shared: Rc<Shared>,
    emit: Emit<'s, K, Own, Other>,
}

impl<'s, K: Codec + Clone, Own: Codec, Other: Codec> Operator<'s> for JoinSide<'s, K, Own, Other> {
    fn start(&mut self, flow: &mut Flow<'_, 's>) -> Result<()> {
        self.shared.unmatched.iter().try_for_each(|unmatched| unmatched.start(flow))
    }

    fn process(&mut self, flow: &mut Flow<'_, 's>, slot: Slot<'_>) -> Result<()> {
        let (time, Shared { observed, unmatched }) = (flow.timestamp(), &*self.shared);
        observed.update(|observed| observed.max(time));
        let (key, value, key_bytes, value_bytes) = match peek::<Encoded<K, Own>>(slot) {
            Some(Encoded { key: Some(key), value: Some(value), key_bytes, value_bytes }) => {
                (key, value, key_bytes, value_bytes)
            }
            Some(Encoded { value: Some(value), .. }) if self.stands_alone => {
                return (self.emit)(flow, None, Some(value), None);
            }
            _ => return flow.drop_record("its key or its value is null"),
        };
        if let Some(unmatched) = unmatched.as_ref().filter(|_| time == observed.get()) {
            unmatched.emit_closed(flow, self.side, time, &mut |flow, side, key, value| {
                let key = Some(self.partners.decode(flow, key)?);
                match side == self.side {
                    true => (self.emit)(flow, key, Some(&self.partners.decode(flow, value)?), None),
                    false => (self.emit)(flow, key, None, Some(&self.partners.decode(flow, value)?)),
                }
            })?;
        }

        self.partners.find(flow, key_bytes)?;
        for row in self.partners.rows.iter() {
            let (partner, partner_time) = (self.partners.decode(flow, row.value)?, time_of(row, key_bytes));
            if let Some(unmatched) = unmatched {
                let other_side = if self.side == Side::Left { Side::Right } else { Side::Left };
                unmatched.remove(flow, other_side, key_bytes, partner_time)?;
            }
            flow.at(time.max(partner_time), |flow| (self.emit)(flow, Some(key.clone()), Some(value), Some(&partner)))?;
        }

        if !self.stands_alone || !self.partners.rows.is_empty() {
            return Ok(());
        }
        match unmatched.as_ref().filter(|_| *self.partners.times(time).end() >= observed.get()) {
            Some(unmatched) => unmatched.add(flow, self.side, key_bytes, value_bytes),
            None => (self.emit)(flow, Some(key.clone()), Some(value), None),
        }
    }
}

/// Gives the results of both sides of an inner join, in the order in which two stores would.
struct SelfJoin<'s, K, A, B> {
    as_left: Partners,
    as_right: Partners,
    retention: i64,
    observed: i64,
    emit: Emit<'s, K, A, B>,
}

impl<'s, K: Codec + Clone, A: Codec, B: Codec> Operator<'s> for SelfJoin<'s, K, A, B> {
    fn process(&mut self, flow: &mut Flow<'_, 's>, slot: Slot<'_>) -> Result<()> {
        let Some(Encoded { key: Some(key), value: Some(_), key_bytes, value_bytes }) = peek::<Encoded<K, A>>(slot)
        else {
            return flow.drop_record("its key or its value is null");
        };
        let time = flow.timestamp();
        self.observed = self.observed.max(time);
        self.as_left.find(flow, key_bytes)?;
        self.as_right.find(flow, key_bytes)?;

        let own = &value_bytes[..];
        let rights = self.as_left.rows.iter().map(|row| (own, row.value, time_of(row, key_bytes)));
        let lefts = self.as_right.rows.iter().map(|row| (row.value, own, time_of(row, key_bytes)));
        let itself = (self.observed - time < self.retention - 1).then_some((own, own, time));
        let (earlier, later) = (lefts.clone().filter(|pair| pair.2 <= time), lefts.filter(|pair| pair.2 > time));
        for (left, right, partner_time) in rights.chain(earlier).chain(itself).chain(later) {
            let (left, right) = (self.as_left.decode(flow, left)?, self.as_left.decode(flow, right)?);
            flow.at(time.max(partner_time), |flow| (self.emit)(flow, Some(key.clone()), Some(&left), Some(&right)))?;
        }
        Ok(())
    }
}
