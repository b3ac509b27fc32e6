//! Joins the records of two streams that have one key and are close in time.

use std::ops::{Range, RangeInclusive};
use std::rc::Rc;

use topo_upgrade::contents::Role;

use super::sides::{Side, Sides};
use super::unmatched::{self, Unmatched};
use crate::codec::Codec;
use crate::engine::{
    Destination, DropReason, NodeContext, NodeRef, Operator, Slot, StoreId, TimedKind, TimedOperator, peek,
};
use crate::error::Result;
use crate::operators::nulls::{NotNull, Nulls};
use crate::operators::stream::{Stream, Unpack, UnwrappedStream};
use crate::store::{Row, Rows, WINDOW_SUFFIX, push_window, time_at};

/// Calls the user's joiner, and forwards its result.
type Emit<'s, K, A, B> = Rc<dyn Fn(&mut NodeContext<'_, 's>, Option<K>, Option<&A>, Option<&B>) -> Result<()> + 's>;

/// The window of a stream-stream join.
#[derive(Clone, Copy)]
pub struct JoinWindows {
    /// How much earlier than the left record the right one may be.
    pub before_ms: i64,
    /// How much later it may be.
    pub after_ms: i64,
    /// How long after that a record is still joined.
    pub grace_ms: i64,
}

/// `Out` is the stream that it yields.
pub struct StreamJoin<'s, K, A, B, Out> {
    left: Unpack<K, A>,
    right: Unpack<K, B>,
    emit: Emit<'s, K, A, B>,
    /// Whether a record of the left stream, and one of the right stream, has a result without a partner.
    emits_unmatched: Sides<bool>,
    out: Out,
}

/// The key of an outer join's result, which is null if either stream's can be.
type OuterKey<N, M, K> = <<N as Nulls>::Or<M> as Nulls>::Of<K>;
type OuterStream<N, M, K, R> = Stream<OuterKey<N, M, K>, R>;

impl<K: 'static, A: 'static, N: Nulls> UnwrappedStream<K, A, N> {
    pub fn join<'s, B: 'static, M, R: 'static>(
        self,
        other: UnwrappedStream<K, B, M>,
        joiner: impl Fn(&K, &A, &B) -> R + 's,
    ) -> StreamJoin<'s, K, A, B, Stream<K, R>> {
        self.pair::<NotNull, _, _>(other.unpack, Sides::NEITHER, move |key, left, right| {
            Some(joiner(key, left?, right?))
        })
    }

    pub fn left_join<'s, B: 'static, M, R: 'static>(
        self,
        other: UnwrappedStream<K, B, M>,
        joiner: impl Fn(&N::Of<K>, &A, Option<&B>) -> R + 's,
    ) -> StreamJoin<'s, K, A, B, Stream<N::Of<K>, R>> {
        self.pair::<N, _, _>(other.unpack, Sides::LEFT, move |key, left, right| Some(joiner(key, left?, right)))
    }

    pub fn outer_join<'s, B: 'static, M: Nulls, R: 'static>(
        self,
        other: UnwrappedStream<K, B, M>,
        joiner: impl Fn(&OuterKey<N, M, K>, Option<&A>, Option<&B>) -> R + 's,
    ) -> StreamJoin<'s, K, A, B, OuterStream<N, M, K, R>> {
        self.pair::<N::Or<M>, _, _>(other.unpack, Sides::BOTH, move |key, left, right| Some(joiner(key, left, right)))
    }

    fn pair<'s, Keys: Nulls, B: 'static, R: 'static>(
        self,
        right: Unpack<K, B>,
        emits_unmatched: Sides<bool>,
        joiner: impl Fn(&Keys::Of<K>, Option<&A>, Option<&B>) -> Option<R> + 's,
    ) -> StreamJoin<'s, K, A, B, Stream<Keys::Of<K>, R>> {
        let emit: Emit<'s, K, A, B> = Rc::new(move |context, key, left, right| {
            let Some(key) = Keys::wrap(key) else { return Ok(()) };
            // A pair that fails takes no other pair with it.
            let result = context.call(|| joiner(&key, left, right));
            context.recover(result)?.flatten().map_or(Ok(()), |result| context.forward((key, result)))
        });
        StreamJoin { left: self.unpack, right, emit, emits_unmatched, out: Stream::new() }
    }
}

impl<'s, K: 'static, A: 'static, B: 'static, Out> StreamJoin<'s, K, A, B, Out> {
    /// Each side has a node that writes its store, and a node that joins with the store of the other side.
    pub fn within(
        self,
        writers: Sides<NodeRef<'_, 's>>,
        joiners: Sides<NodeRef<'_, 's>>,
        stores: Sides<StoreId>,
        unmatched: Option<StoreId>,
        window: JoinWindows,
    ) -> Out
    where
        K: Codec + Clone,
        A: Codec,
        B: Codec,
    {
        store_records(writers.left, self.left, stores.left);
        store_records(writers.right, self.right, stores.right);
        if let Some(store) = unmatched {
            let parts = [(Role::Key, K::FORMAT), (Role::Value, A::FORMAT), (Role::OtherValue, B::FORMAT)];
            joiners.left.note_entries(store, &parts, unmatched::check_entry::<K, A, B>);
        }
        let JoinWindows { before_ms: before, after_ms: after, grace_ms } = window;
        let kind = TimedKind::StreamJoin { emits_unmatched: unmatched.is_some() };
        let (clock, emit) = (stores.left, Rc::clone(&self.emit));
        let unmatched = unmatched.map(|store| Rc::new(Unmatched::new(store, clock, window)));
        joiners.left.add(JoinSide {
            side: Side::Left,
            emits_unmatched: self.emits_unmatched.left,
            partners: Partners::new(stores.right, before, after),
            clock,
            unmatched: unmatched.clone(),
            emit: self.emit,
        });
        joiners.right.add(JoinSide::<K, B, A> {
            side: Side::Right,
            emits_unmatched: self.emits_unmatched.right,
            partners: Partners::new(stores.left, after, before),
            clock,
            unmatched,
            emit: Rc::new(move |context, key, right, left| emit(context, key, left, right)),
        });
        for node in [joiners.left, joiners.right] {
            node.note_clock(TimedOperator { store: clock, wait_ms: grace_ms, kind });
        }
        self.out
    }

    /// An inner join of a stream with itself, on one store. Its results come in the order in which two stores give them.
    pub fn within_itself(
        self,
        writer: NodeRef<'_, 's>,
        joiner: NodeRef<'_, 's>,
        store: StoreId,
        JoinWindows { before_ms: before, after_ms: after, grace_ms: grace }: JoinWindows,
    ) -> Out
    where
        K: Codec + Clone,
        A: Codec,
        B: Codec,
    {
        store_records(writer, self.left, store);
        let (mut as_left, mut as_right) = (Partners::new(store, before, after), Partners::new(store, after, before));
        joiner.on_slot(move |context, slot| {
            let Some(Encoded { key: Some(key), value: Some(_), key_bytes, value_bytes }) = peek::<Encoded<K, A>>(slot)
            else {
                return context.drop_null("key or its value");
            };
            let (time, close_time) = (context.timestamp(), context.observe(store).end);
            as_left.is_open(context, store, close_time);
            as_left.find(context, key_bytes)?;
            as_right.find(context, key_bytes)?;

            let own = &value_bytes[..];
            let rights = as_left.rows.iter().map(|row| (own, row.value, time_of(row, key_bytes)));
            let lefts = as_right.rows.iter().map(|row| (row.value, own, time_of(row, key_bytes)));
            let (earlier, later) = (lefts.clone().filter(|pair| pair.2 <= time), lefts.filter(|pair| pair.2 > time));
            rights.chain(earlier).chain([(own, own, time)]).chain(later).try_for_each(|(left, right, partner_time)| {
                let (left, right) = (as_left.decode(context, left)?, as_left.decode(context, right)?);
                context.with_timestamp(time.max(partner_time), |context| {
                    (self.emit)(context, Some(key.clone()), Some(&left), Some(&right))
                })
            })
        });
        let kind = TimedKind::StreamJoin { emits_unmatched: false };
        joiner.note_clock(TimedOperator { store, wait_ms: grace, kind });
        self.out
    }
}

/// A record on its way from the node that stores it to the node that joins it, which share its bytes.
struct Encoded<K, V> {
    key: Option<K>,
    value: Option<V>,
    key_bytes: Vec<u8>,
    value_bytes: Vec<u8>,
}

/// Keeps each record in a window store, once it has been joined.
fn store_records<K: Codec, V: Codec>(node: NodeRef<'_, '_>, unpack: Unpack<K, V>, store: StoreId) {
    let mut encoded = Some(Encoded { key: None, value: None, key_bytes: Vec::new(), value_bytes: Vec::new() });
    node.note_store::<K, V>(store);
    node.on_slot(move |context, slot| {
        if let Some(record) = &mut encoded {
            (record.key, record.value) = unpack(slot);
            let place = context.in_store(store);
            let key = place.key().encode_nullable(record.key.as_ref(), &mut record.key_bytes)?;
            let value = place.value().encode_nullable(record.value.as_ref(), &mut record.value_bytes)?;
            if let Some((key, value)) = key.zip(value) {
                context.check_size(Destination::Changelog(store), key.len() + WINDOW_SUFFIX + value.len())?;
            }
        }
        context.forward_slot(&mut encoded)?;
        let Some(Encoded { key: Some(_), value, key_bytes, value_bytes }) = &mut encoded else { return Ok(()) };
        let time = context.timestamp();
        push_window(key_bytes, time, context.state.local(store).next_sequence());
        match value {
            Some(_) => context.put(store, key_bytes, Some(value_bytes), time).map(drop),
            None => context.log(store, key_bytes, None, time),
        }
    });
}

/// Finds the stored records of the other side that a record joins with.
struct Partners {
    store: StoreId,
    before: i64,
    after: i64,
    rows: Rows,
}

impl Partners {
    fn new(store: StoreId, before: i64, after: i64) -> Self {
        Self { store, before, after, rows: Rows::default() }
    }

    fn times(&self, time: i64) -> RangeInclusive<i64> {
        time.saturating_sub(self.before).max(0)..=time.saturating_add(self.after).max(0)
    }

    /// Whether the record in flight can still get a partner. If not, some of those that it had may be gone too.
    fn is_open(&self, context: &mut NodeContext<'_, '_>, clock: StoreId, close_time: i64) -> bool {
        let (start, end) = self.times(context.timestamp()).into_inner();
        if end < close_time {
            context.count_dropped(DropReason::Late);
            let reason = context.lateness(clock, start..end);
            context.warn(format_args!("a record may miss partners, since {reason}"));
        }
        end >= close_time
    }

    fn find(&mut self, context: &mut NodeContext<'_, '_>, key: &[u8]) -> Result<()> {
        let times = self.times(context.timestamp());
        context.state.local(self.store).fetch(key, times, &mut self.rows)
    }

    fn decode<T: Codec>(&self, context: &NodeContext<'_, '_>, bytes: &[u8]) -> Result<T> {
        context.in_store(self.store).value().decode(bytes)
    }
}

/// The time of a partner of the record whose key has these bytes.
fn time_of(partner: Row<'_>, key: &[u8]) -> i64 {
    time_at(&partner.key[key.len()..])
}

struct JoinSide<'s, K, Own, Other> {
    side: Side,
    emits_unmatched: bool,
    partners: Partners,
    clock: StoreId,
    /// Both sides share it.
    unmatched: Option<Rc<Unmatched>>,
    emit: Emit<'s, K, Own, Other>,
}

impl<'s, K: Codec, Own: Codec, Other: Codec> JoinSide<'s, K, Own, Other> {
    fn emit_closed(&self, context: &mut NodeContext<'_, 's>, close_time: i64) -> Result<()> {
        let Some(unmatched) = &self.unmatched else { return Ok(()) };
        unmatched.emit_closed(context, close_time, &mut |context, side, key, value| {
            let place = context.in_store(unmatched.store);
            let key = Some(place.key().decode(key)?);
            match side == self.side {
                true => place.value().decode(value).and_then(|own| (self.emit)(context, key, Some(&own), None)),
                false => place.value().decode(value).and_then(|other| (self.emit)(context, key, None, Some(&other))),
            }
        })
    }
}

impl<'s, K: Codec + Clone, Own: Codec, Other: Codec> Operator<'s> for JoinSide<'s, K, Own, Other> {
    fn start(&mut self, context: &mut NodeContext<'_, 's>) -> Result<()> {
        self.unmatched.as_ref().map_or(Ok(()), |unmatched| unmatched.start(context))
    }

    fn close(&mut self, context: &mut NodeContext<'_, 's>, close_times: Range<i64>) -> Result<()> {
        self.emit_closed(context, close_times.end)
    }

    fn process(&mut self, context: &mut NodeContext<'_, 's>, slot: Slot<'_>) -> Result<()> {
        let (time, close_time) = (context.timestamp(), context.observe(self.clock).end);
        let (key, value, key_bytes, value_bytes) = match peek::<Encoded<K, Own>>(slot) {
            Some(Encoded { key: Some(key), value: Some(value), key_bytes, value_bytes }) => {
                (key, value, key_bytes, value_bytes)
            }
            Some(Encoded { value: Some(value), .. }) if self.emits_unmatched => {
                return (self.emit)(context, None, Some(value), None);
            }
            _ => return context.drop_null("key or its value"),
        };
        self.emit_closed(context, close_time)?;

        let is_open = self.partners.is_open(context, self.clock, close_time);
        self.partners.find(context, key_bytes)?;
        for row in self.partners.rows.iter() {
            let (partner, partner_time) = (self.partners.decode(context, row.value)?, time_of(row, key_bytes));
            if let Some(unmatched) = &self.unmatched {
                let other_side = if self.side == Side::Left { Side::Right } else { Side::Left };
                unmatched.remove(context, other_side, key_bytes, partner_time)?;
            }
            context.with_timestamp(time.max(partner_time), |context| {
                (self.emit)(context, Some(key.clone()), Some(value), Some(&partner))
            })?;
        }

        if !self.emits_unmatched || !self.partners.rows.is_empty() {
            return Ok(());
        }
        match self.unmatched.as_ref().filter(|_| is_open) {
            Some(unmatched) if K::FORMAT.may_use_context() || Own::FORMAT.may_use_context() => {
                let place = context.in_store(unmatched.store);
                let (key, value) = (place.key().bytes_of(key)?, place.value().bytes_of(value)?);
                unmatched.add(context, self.side, &key, &value)
            }
            Some(unmatched) => unmatched.add(context, self.side, key_bytes, value_bytes),
            None => (self.emit)(context, Some(key.clone()), Some(value), None),
        }
    }
}
