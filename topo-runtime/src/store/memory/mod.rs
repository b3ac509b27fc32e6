//! An ordered map in memory. It holds a store that is in memory, or the writes that wait to reach one on disk.
//!
//! Stores are mostly read by key, or by the windows of one key, so it finds entries by hash and sorts them on demand.

mod arena;
mod positions;
mod segment;

use std::collections::BTreeMap;

use smallvec::SmallVec;
use topo_core::description::{self, StoreKind};

pub use arena::Entry;
use segment::{Grouping, Segment, leading};

use super::backend::{Backend, Direction, Visitor};
use super::layout::ENTRIES;
use super::timed::{SEGMENT_PREFIX, is_timed};
use crate::error::Result;

pub fn in_memory(store: &description::Store) -> Box<dyn Backend> {
    Box::new(Memtable::new(store.kind()))
}

pub struct Memtable {
    /// Whether its entries are laid out by segments of time.
    is_timed: bool,
    /// By how their keys begin: with an area, or with a segment of time. None is empty.
    segments: BTreeMap<u128, Segment>,
    /// Kept up to date, since a thread asks at every turn and a store may have many segments.
    bytes: usize,
}

impl Memtable {
    pub fn new(kind: StoreKind) -> Self {
        Self { is_timed: is_timed(kind), segments: BTreeMap::new(), bytes: 0 }
    }

    #[inline]
    fn grouping(&self, key: &[u8]) -> Grouping {
        if self.is_timed && key.first() == Some(&ENTRIES) { Grouping::RecordKey } else { Grouping::WholeKey }
    }

    #[inline]
    fn segment_of(&self, key: &[u8]) -> u128 {
        // The lowest byte is free for the length, which tells a shorter key from one that goes on with zeros.
        match (self.grouping(key), key.first_chunk::<SEGMENT_PREFIX>()) {
            (Grouping::WholeKey, _) => leading(&key[..1]),
            (Grouping::RecordKey, Some(prefix)) => leading(prefix) | SEGMENT_PREFIX as u128,
            (Grouping::RecordKey, None) => leading(key) | key.len() as u128,
        }
    }

    #[inline]
    pub fn entry(&self, key: &[u8]) -> Option<Entry<'_>> {
        self.segments.get(&self.segment_of(key))?.get(key)
    }

    #[inline]
    pub fn insert(&mut self, entry @ (key, _): Entry<'_>) -> Result<()> {
        let grouping = self.grouping(key);
        let segment = self.segments.entry(self.segment_of(key)).or_insert_with(|| Segment::new(grouping));
        segment.insert(entry).map(|()| segment.recount(&mut self.bytes))
    }

    /// The entries of `from..to`, where `from < to`.
    #[inline]
    pub fn range<'t>(&'t self, from: &'t [u8], to: &'t [u8]) -> impl DoubleEndedIterator<Item = Entry<'t>> {
        let (first, last) = (self.segment_of(from), self.segment_of(to));
        let only = self.segments.get(&first).filter(|_| first == last);
        let in_group = only.and_then(|segment| segment.range_in_group(from, to));
        let is_wide = first != last || (only.is_some() && in_group.is_none());
        // Boxed, or its size would slow the scans of one group.
        let wide = is_wide
            .then(|| Box::new(self.segments.range(first..=last).flat_map(move |(_, segment)| segment.range(from, to))));
        in_group.into_iter().flatten().chain(wide.into_iter().flatten())
    }

    pub fn emptied(&self) -> Self {
        Self { is_timed: self.is_timed, segments: BTreeMap::new(), bytes: 0 }
    }

    /// Roughly, the memory that it takes.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn sorted(&self) -> impl Iterator<Item = Entry<'_>> {
        self.segments.values().flat_map(Segment::sorted)
    }
}

impl Backend for Memtable {
    #[cfg(feature = "metrics")]
    fn entries(&self) -> usize {
        self.segments.values().map(Segment::len).sum()
    }

    fn get(&self, key: &[u8], value: &mut Vec<u8>) -> Result<bool> {
        Ok(self.entry(key).and_then(|(_, found)| found).map(|found| value.extend_from_slice(found)).is_some())
    }

    fn put(&mut self, key: &[u8], value: &[u8]) -> Result<()> {
        self.insert((key, Some(value)))
    }

    fn delete(&mut self, key: &[u8]) -> Result<()> {
        let id = self.segment_of(key);
        let Some(segment) = self.segments.get_mut(&id) else { return Ok(()) };
        segment.remove(key)?;
        segment.recount(&mut self.bytes);
        if segment.len() == 0 {
            self.bytes -= segment.counted_bytes();
            self.segments.remove(&id);
        }
        Ok(())
    }

    fn scan(&self, from: &[u8], to: &[u8], direction: Direction, visit: Visitor<'_>) -> Result<()> {
        let mut entries = self.range(from, to).filter_map(|(key, value)| Some((key, value?)));
        let _ = match direction {
            Direction::Ascending => entries.try_for_each(|(key, value)| visit(key, value)),
            Direction::Descending => entries.rev().try_for_each(|(key, value)| visit(key, value)),
        };
        Ok(())
    }

    /// A segment of time that expires goes as a whole.
    fn delete_range(&mut self, from: &[u8], to: &[u8]) -> Result<()> {
        let is_boundary = |key: &[u8]| key.len() == SEGMENT_PREFIX && self.grouping(key) == Grouping::RecordKey;
        if is_boundary(from) && is_boundary(to) {
            let (first, end) = (self.segment_of(from), self.segment_of(to));
            let expired = self.segments.extract_if(first..end, |_, _| true);
            self.bytes -= expired.map(|(_, segment)| segment.counted_bytes()).sum::<usize>();
            return Ok(());
        }
        let keys: Vec<SmallVec<[u8; 40]>> = self.range(from, to).map(|(key, _)| key.into()).collect();
        keys.iter().try_for_each(|key| self.delete(key))
    }
}
