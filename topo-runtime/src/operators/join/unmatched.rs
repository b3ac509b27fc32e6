//! The records of a left or outer stream-stream join that wait for a partner until their window closes.
//!
//! A key of the store is the timestamp, the side and the record's key. Its value is a list, in the bytes of Kafka's
//! `ListSerde`, of the side and a record's value.

use std::cell::Cell;
use std::ops::ControlFlow;

use crate::codec::Reader;
use crate::engine::Flow;
use crate::error::Result;
use crate::operators::waiting::push_sized;
use crate::store::{Rows, time_at};

/// The first byte of a list whose items each have a length.
const SIZED_ITEMS: u8 = 1;
const KEY_START: usize = 9;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Right = 0,
    Left = 1,
}

/// Gets the side, the key and the value of a record that found no partner, at its timestamp.
type Emit<'a, 'f, 's> = &'a mut dyn FnMut(&mut Flow<'f, 's>, Side, &[u8], &[u8]) -> Result<()>;

pub(super) struct Unmatched {
    store: usize,
    /// For each side, how long after its timestamp a record can still be joined.
    open_for: [i64; 2],
    /// The timestamp whose window must close before the store is read again. Kafka takes that of the last entry
    /// that it looked at, which decides when results come out, and so in what order.
    watched: Cell<i64>,
    /// No entry is older.
    oldest: Cell<i64>,
}

fn stored_key(time: i64, side: Side, key: &[u8]) -> Vec<u8> {
    [&time.to_be_bytes()[..], &[side as u8], key].concat()
}

fn side_of(stored_key: &[u8]) -> Side {
    if stored_key[KEY_START - 1] == Side::Left as u8 { Side::Left } else { Side::Right }
}

impl Unmatched {
    pub fn new(store: usize, [before, after, grace]: [i64; 3]) -> Self {
        let open_for = [before, after].map(|reach| reach.saturating_add(grace));
        Self { store, open_for, watched: Cell::new(i64::MAX), oldest: Cell::new(i64::MAX) }
    }

    pub fn start(&self, flow: &Flow<'_, '_>) -> Result<()> {
        flow.state.read(self.store, |store| {
            store.scan_from(&[], &mut |row| {
                self.note(time_at(row.key));
                ControlFlow::Break(())
            })
        })
    }

    fn note(&self, time: i64) {
        self.watched.update(|watched| watched.min(time));
        self.oldest.update(|oldest| oldest.min(time));
    }

    fn list(&self, flow: &Flow<'_, '_>, stored_key: &[u8]) -> Result<Option<Vec<u8>>> {
        let mut list = Vec::new();
        Ok(flow.state.read(self.store, |store| store.get(stored_key, &mut list))?.and(Some(list)))
    }

    pub fn add(&self, flow: &mut Flow<'_, '_>, side: Side, key: &[u8], value: &[u8]) -> Result<()> {
        let time = flow.timestamp();
        self.note(time);
        let key = stored_key(time, side, key);
        let earlier = self.list(flow, &key)?.unwrap_or_else(|| vec![SIZED_ITEMS, 0, 0, 0, 0]);
        let mut earlier = Reader::new(&earlier);
        let mut list = vec![earlier.u8()?];
        list.extend(earlier.i32()?.saturating_add(1).to_be_bytes());
        list.extend_from_slice(earlier.rest());
        push_sized(&mut list, Some(&[&[side as u8], value].concat()));
        flow.put(self.store, &key, Some(&list), time).map(drop)
    }

    /// Forgets the records of one side, key and time, which have found a partner.
    pub fn remove(&self, flow: &mut Flow<'_, '_>, side: Side, key: &[u8], time: i64) -> Result<()> {
        let key = stored_key(time, side, key);
        if time >= self.oldest.get() && self.list(flow, &key)?.is_some() {
            flow.put(self.store, &key, None, time)?;
        }
        Ok(())
    }

    /// Emits the records whose windows have closed by `now`, as a record of `caller` arrives.
    pub fn emit_closed<'f, 's>(
        &self,
        flow: &mut Flow<'f, 's>,
        caller: Side,
        now: i64,
        emit: Emit<'_, 'f, 's>,
    ) -> Result<()> {
        let is_open = |side: Side, time: i64| time.saturating_add(self.open_for[side as usize]) >= now;
        if is_open(caller, self.watched.get()) {
            return Ok(());
        }
        let (mut closed, mut sides_open) = (Rows::default(), [false; 2]);
        let from = self.oldest.replace(i64::MAX).to_be_bytes();
        self.watched.set(i64::MAX);
        flow.state.read(self.store, |store| {
            store.scan_from(&from, &mut |row| {
                let (time, side) = (time_at(row.key), side_of(row.key));
                self.watched.set(time);
                if sides_open == [true; 2] {
                    return ControlFlow::Break(());
                }
                if is_open(side, time) {
                    sides_open[side as usize] = true;
                    self.oldest.update(|oldest| oldest.min(time));
                } else {
                    closed.push(row);
                }
                // Kafka steps through a list item by item, so it stops inside one that has several.
                let several = row.value.get(1..5).is_some_and(|count| count != [0, 0, 0, 1]);
                if several && sides_open == [true; 2] { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })
        })?;
        for row in closed.iter() {
            let mut list = Reader::new(row.value);
            list.u8()?;
            for _ in 0..list.i32()? {
                let value = list.sized()?.and_then(|item| item.get(1..)).unwrap_or_default();
                flow.at(time_at(row.key), |flow| emit(flow, side_of(row.key), &row.key[KEY_START..], value))?;
            }
            flow.put(self.store, row.key, None, row.timestamp)?;
        }
        Ok(())
    }
}
