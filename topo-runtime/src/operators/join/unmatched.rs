//! The records of a left or outer stream-stream join that wait for a partner until their window closes.
//!
//! A key of the store is the timestamp, the side and the record's key. Its value is a list, in the bytes of Kafka's
//! `ListSerde`, of the side and a record's value.

use std::cell::Cell;

use topo_core::description::StoreKind;

use super::JoinWindows;
use super::sides::{Side, Sides};
use crate::codec::{ByteReader, Codec};
use crate::engine::{Entry, NodeContext, StoreId, check_key, check_value, record_key};
use crate::error::Result;
use crate::operators::buffer_value::push_sized;
use crate::store::{KeyLayout, Row, Rows, time_at};

/// The first byte of a list whose items each have a length.
const SIZED_ITEMS: u8 = 1;
const KEY_START: usize = KeyLayout::of(StoreKind::OuterJoin).prefix;

/// Gets the side, the key and the value of a record that found no partner, at its timestamp.
type Emit<'a, 'f, 's> = &'a mut dyn FnMut(&mut NodeContext<'f, 's>, Side, &[u8], &[u8]) -> Result<()>;

pub(super) struct Unmatched {
    pub store: StoreId,
    clock: StoreId,
    /// For each side, how much later than a record its partner may be.
    reach_ms: Sides<i64>,
    /// For each side, no entry is older.
    oldest: Sides<Cell<i64>>,
}

fn stored_key(time: i64, side: Side, key: &[u8]) -> Vec<u8> {
    [&time.to_be_bytes()[..], &[side as u8], key].concat()
}

fn side_of(stored_key: &[u8]) -> Side {
    if stored_key[KEY_START - 1] == Side::Left as u8 { Side::Left } else { Side::Right }
}

/// The value of each record in a list.
fn values(list: &[u8]) -> Result<Vec<&[u8]>> {
    let mut list = ByteReader::new(list);
    list.u8()?;
    (0..list.i32()?).map(|_| Ok(list.sized()?.and_then(|item| item.get(1..)).unwrap_or_default())).collect()
}

/// Whether an entry is of the left stream, and its values. `key` has been checked for its length.
pub(in crate::operators) fn unmatched_values<'a>(key: &[u8], list: &'a [u8]) -> Result<(bool, Vec<&'a [u8]>)> {
    Ok((side_of(key) == Side::Left, values(list)?))
}

pub(super) fn check_entry<K: Codec, Left: Codec, Right: Codec>(
    Entry { place, kind, key, value: list, .. }: Entry<'_>,
) -> Result<()> {
    check_key::<K>(place, record_key(kind, key)?)?;
    let check = if side_of(key) == Side::Left { check_value::<Left> } else { check_value::<Right> };
    list.map(values).transpose()?.into_iter().flatten().try_for_each(|value| check(place, Some(value)))
}

impl Unmatched {
    pub fn new(store: StoreId, clock: StoreId, JoinWindows { before_ms, after_ms, .. }: JoinWindows) -> Self {
        let oldest = Sides { left: Cell::new(i64::MAX), right: Cell::new(i64::MAX) };
        Self { store, clock, reach_ms: Sides { left: after_ms, right: before_ms }, oldest }
    }

    pub fn start(&self, context: &mut NodeContext<'_, '_>) -> Result<()> {
        let (_, first) = context.state.local(self.store).rows_while(&[], |_| false)?;
        let oldest = first.map_or(i64::MAX, |key| time_at(&key));
        [Side::Left, Side::Right].into_iter().for_each(|side| self.oldest[side].set(oldest));
        self.tell_oldest(context);
        Ok(())
    }

    fn tell_oldest(&self, context: &mut NodeContext<'_, '_>) {
        context.clock(self.clock).oldest_waiting = self.oldest.left.get().min(self.oldest.right.get());
    }

    pub fn add(&self, context: &mut NodeContext<'_, '_>, side: Side, key: &[u8], value: &[u8]) -> Result<()> {
        let time = context.timestamp();
        self.oldest[side].update(|oldest| oldest.min(time));
        self.tell_oldest(context);
        let key = stored_key(time, side, key);
        let earlier = context.state.local(self.store).entry(&key)?;
        let mut earlier = ByteReader::new(earlier.as_ref().map_or(&[SIZED_ITEMS, 0, 0, 0, 0], |(list, _)| list));
        let mut list = vec![earlier.u8()?];
        list.extend(earlier.i32()?.saturating_add(1).to_be_bytes());
        list.extend_from_slice(earlier.rest());
        push_sized(&mut list, Some(&[&[side as u8], value].concat()));
        context.put(self.store, &key, Some(&list), time).map(drop)
    }

    /// Forgets the records of one side, key and time, which have found a partner.
    pub fn remove(&self, context: &mut NodeContext<'_, '_>, side: Side, key: &[u8], time: i64) -> Result<()> {
        let key = stored_key(time, side, key);
        if time >= self.oldest[side].get() && context.state.local(self.store).entry(&key)?.is_some() {
            context.put(self.store, &key, None, time)?;
        }
        Ok(())
    }

    /// Emits the records whose windows end before `close_time`, oldest first.
    pub fn emit_closed<'f, 's>(
        &self,
        context: &mut NodeContext<'f, 's>,
        close_time: i64,
        emit: Emit<'_, 'f, 's>,
    ) -> Result<()> {
        let mut closed = Rows::default();
        for side in [Side::Right, Side::Left] {
            let first_open = close_time.saturating_sub(self.reach_ms[side]);
            if self.oldest[side].get() >= first_open {
                continue;
            }
            let from = self.oldest[side].get().to_be_bytes();
            let (rows, next) = context.state.local(self.store).rows_while(&from, |key| time_at(key) < first_open)?;
            self.oldest[side].set(next.map_or(i64::MAX, |key| time_at(&key)));
            rows.iter().filter(|row| side_of(row.key) == side).for_each(|row| closed.push(row));
        }
        self.tell_oldest(context);
        let mut closed: Vec<Row<'_>> = closed.iter().collect();
        closed.sort_by_key(|row| row.key);
        // The input in flight has only moved time on, so it is no dead letter for these.
        let input = context.state.record_context.input.take();
        let emitted = closed.into_iter().try_for_each(|row| {
            let (time, side, key) = (time_at(row.key), side_of(row.key), &row.key[KEY_START..]);
            for value in values(row.value)? {
                context.with_timestamp(time, |context| emit(context, side, key, value))?;
            }
            context.put(self.store, row.key, None, row.timestamp).map(drop)
        });
        context.state.record_context.input = input;
        emitted
    }
}
