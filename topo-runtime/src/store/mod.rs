//! State stores as bytes. Every kind is addressed by the keys of its changelog, and laid out on a [`Backend`].

mod backend;
mod cache;
mod changelog;
mod copying;
mod entry_key;
mod forwarded;
mod header;
mod key_range;
mod layout;
mod memory;
mod needs;
mod page;
mod query;
mod rows;
mod sample;
#[cfg(test)]
mod tests;
mod timed;
mod versioned;

use std::ops::{ControlFlow, RangeInclusive};

use topo_core::description::{self, StoreKind};

pub use backend::{Backend, Direction, Visitor};
use cache::Cache;
pub(crate) use cache::CacheEntry;
pub(crate) use changelog::ChangelogRecord;
pub(crate) use entry_key::{KeyLayout, NO_SEQUENCE, push_window, session_of};
use forwarded::Unforwarded;
pub(crate) use key_range::{KeyRange, compare_keys};
pub(crate) use layout::time_at;
use layout::{Address, ENTRIES};
pub use memory::{Entry, Memtable, in_memory};
pub(crate) use needs::StoreNeeds;
pub(crate) use page::Page;
pub use query::{Query, Read};
pub use rows::{Row, Rows};
use timed::Timed;
pub use timed::{SESSION_SUFFIX, WINDOW_SUFFIX, is_timed};
use versioned::Versioned;
pub(crate) use versioned::split_version;

use crate::error::Result;
use crate::record_context::RecordContext;

/// One partition of a store.
pub struct Store {
    pub description: &'static description::Store,
    pub needs: StoreNeeds,
    data: Data,
    cache: Option<Cache>,
    unforwarded: Unforwarded,
    /// The last sequence number, which tells apart records with the same key and timestamp.
    sequence: i32,
}

/// The store without its cache.
struct Data {
    backend: Box<dyn Backend>,
    layout: RowLayout,
    scratch: Vec<u8>,
    /// Tells a cursor that the rows it has read ahead may be out of date.
    writes: u64,
}

enum RowLayout {
    Plain,
    Timed(Timed),
    Versioned(Versioned),
}

/// What became of a write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Written {
    Latest,
    /// A versioned store has a later value for the key.
    Superseded,
    /// It is older than the history of a versioned store.
    Expired,
    /// It waits in the cache.
    Cached,
}

impl Store {
    pub fn open(
        description: &'static description::Store,
        backend: Box<dyn Backend>,
        needs: StoreNeeds,
    ) -> Result<Self> {
        // Kafka logs this buffer only when it commits, whatever the size of its cache.
        let cached = needs.is_cached || description.kind() == StoreKind::SuppressBuffer;
        let layout = match description.kind() {
            kind if is_timed(kind) => RowLayout::Timed(Timed::new(description, needs)),
            StoreKind::Versioned => {
                RowLayout::Versioned(Versioned::new(description.retention_ms().unwrap_or(0), needs))
            }
            _ => RowLayout::Plain,
        };
        let data = Data { backend, layout, scratch: Vec::new(), writes: 0 };
        let (cache, unforwarded) = (cached.then(Cache::default), Unforwarded::default());
        let mut store = Self { description, needs, data, cache, unforwarded, sequence: 0 };
        store.read_header()?;
        Ok(store)
    }

    /// Replaces `value` with that of `key`, and returns its timestamp.
    pub fn get(&self, key: &[u8], value: &mut Vec<u8>) -> Result<Option<i64>> {
        self.get_as_of(key, i64::MAX, value)
    }

    /// A copy of the value of `key`, with its timestamp.
    pub fn entry(&self, key: &[u8]) -> Result<Option<(Vec<u8>, i64)>> {
        let mut value = Vec::new();
        Ok(self.get(key, &mut value)?.map(|timestamp| (value, timestamp)))
    }

    /// As [`get`](Self::get). Only a versioned store heeds `time`.
    #[inline]
    pub fn get_as_of(&self, key: &[u8], time: i64, value: &mut Vec<u8>) -> Result<Option<i64>> {
        value.clear();
        match self.cache.as_ref().and_then(|cache| cache.get(key)) {
            Some(entry) => {
                Ok(entry.value.as_ref().map(|entry| value.extend_from_slice(entry)).and(Some(entry.timestamp)))
            }
            None => self.data.get(key, time, value),
        }
    }

    #[inline]
    pub fn put(
        &mut self,
        key: &[u8],
        value: Option<&[u8]>,
        timestamp: i64,
        record_context: &RecordContext,
    ) -> Result<Written> {
        match &mut self.cache {
            Some(cache) => {
                cache.put(key, value, timestamp, record_context);
                Ok(Written::Cached)
            }
            None => self.data.apply(key, value, timestamp),
        }
    }

    pub fn next_sequence(&mut self) -> i32 {
        self.sequence = self.sequence.wrapping_add(1) & i32::MAX;
        self.sequence
    }

    pub fn cached_bytes(&self) -> usize {
        self.cache.as_ref().map_or(0, |cache| cache.bytes)
    }

    /// The hits and the misses of its cache since the last call.
    #[cfg(feature = "metrics")]
    pub fn take_cache_lookups(&self) -> Option<[u64; 2]> {
        self.cache.as_ref().map(Cache::take_lookups)
    }

    /// Lets scans see the cached writes. They are still logged and forwarded only at a flush.
    pub fn expose_cached_writes(&mut self) -> Result<()> {
        self.write_cached(Data::write)
    }

    /// The same, and their times expire older entries at once, so that a processor cannot tell that there is a cache.
    pub fn apply_cached_writes(&mut self) -> Result<()> {
        self.write_cached(Data::apply)
    }

    #[inline]
    fn write_cached(&mut self, write: impl Fn(&mut Data, &[u8], Option<&[u8]>, i64) -> Result<Written>) -> Result<()> {
        let Some(cache) = &mut self.cache else { return Ok(()) };
        for index in cache.unwritten.drain(..) {
            if let Some((key, entry)) = cache.entries.get_index_mut(index) {
                self.data.remember_replaced(key, entry)?;
                write(&mut self.data, key, entry.value.as_deref(), entry.timestamp)?;
                entry.written = true;
            }
        }
        Ok(())
    }

    /// Empties the cache into the backend, and returns the writes that are left to log and forward.
    pub fn write_back(&mut self, with_replaced: bool) -> Result<Vec<(cache::Bytes, CacheEntry)>> {
        let mut writes = self.cache.as_mut().map(Cache::drain).unwrap_or_default();
        let hides_writes = self.needs.is_joined && self.needs.caches_updates;
        for (key, entry) in &mut writes {
            if with_replaced || hides_writes || entry.value.is_none() {
                self.data.remember_replaced(key, entry)?;
            }
            self.data.apply(key, entry.value.as_deref(), entry.timestamp)?;
        }
        if self.description.kind() != StoreKind::SuppressBuffer {
            writes.retain(|(_, entry)| entry.value.is_some() || entry.replaced().is_some());
        }
        if hides_writes {
            let previous = writes.iter().map(|(key, entry)| (key.to_vec(), entry.replaced.clone().flatten()));
            self.unforwarded.previous.extend(previous);
        }
        Ok(writes)
    }

    /// Visits the entries of a store without windows or versions, from the key `from` on.
    pub fn scan_from(&self, from: &[u8], visit: &mut dyn FnMut(Row<'_>) -> ControlFlow<()>) -> Result<()> {
        let visit: Visitor<'_> = &mut |address, stored| visit(layout::row(&address[1..], stored));
        self.data.backend.scan(Address::new(ENTRIES).push(from), &[ENTRIES + 1], Direction::Ascending, visit)
    }

    /// The entries from the key `from` on, for as long as `is_wanted`, and the key of the next.
    pub fn rows_while(&self, from: &[u8], is_wanted: impl Fn(&[u8]) -> bool) -> Result<(Rows, Option<cache::Bytes>)> {
        let (mut rows, mut next) = (Rows::default(), None);
        self.scan_from(from, &mut |row| {
            next = (!is_wanted(row.key)).then(|| row.key.into());
            if next.is_some() { ControlFlow::Break(()) } else { rows.collect(row) }
        })?;
        Ok((rows, next))
    }

    /// Replaces `rows` with the windows of `key` that start, or its sessions that end, within `times`.
    pub fn fetch(&mut self, key: &[u8], times: RangeInclusive<i64>, rows: &mut Rows) -> Result<()> {
        self.expose_cached_writes()?;
        rows.clear();
        let RowLayout::Timed(timed) = &self.data.layout else { return Ok(()) };
        timed.visit(&*self.data.backend, key, times, Direction::Ascending, |row| rows.collect(row))
    }

    /// Replaces `rows` with the sessions of `key` that overlap `times`. Those of one key must not overlap each other.
    pub fn fetch_overlapping(&mut self, key: &[u8], times: RangeInclusive<i64>, rows: &mut Rows) -> Result<()> {
        self.expose_cached_writes()?;
        rows.clear();
        let RowLayout::Timed(timed) = &self.data.layout else { return Ok(()) };
        timed.visit(&*self.data.backend, key, *times.start()..=i64::MAX, Direction::Ascending, |row| {
            if session_of(row.key).start <= *times.end() { rows.collect(row) } else { ControlFlow::Break(()) }
        })
    }

    /// As [`fetch`](Self::fetch), for all keys, and returns the time of the next window after them. It needs
    /// [`keep_timeline`](Self::keep_timeline).
    pub fn timeline(&mut self, times: RangeInclusive<i64>, rows: &mut Rows) -> Result<Option<i64>> {
        self.expose_cached_writes()?;
        rows.clear();
        let RowLayout::Timed(timed) = &self.data.layout else { return Ok(None) };
        let mut next = None;
        timed.timeline(&*self.data.backend, *times.start()..=i64::MAX, &Page::WHOLE, &mut |row| {
            next = Some(timed.time_of(row.key)).filter(|time| time > times.end());
            if next.is_some() { ControlFlow::Break(()) } else { rows.collect(row) }
        })?;
        Ok(next)
    }

    /// For a processor's cursor, which no operator may take the timeline away from.
    pub fn keep_timeline_for_good(&mut self) -> Result<()> {
        if let RowLayout::Timed(timed) = &self.data.layout {
            timed.want_timeline();
        }
        self.keep_timeline(true)
    }

    pub fn keep_timeline(&mut self, wanted: bool) -> Result<()> {
        match &mut self.data.layout {
            RowLayout::Timed(timed) => timed.keep_timeline(&mut *self.data.backend, wanted),
            _ => Ok(()),
        }
    }
}

impl Data {
    #[inline]
    fn get(&self, key: &[u8], time: i64, value: &mut Vec<u8>) -> Result<Option<i64>> {
        let found = match &self.layout {
            RowLayout::Plain => self.backend.get(Address::new(ENTRIES).push(key), value)?,
            RowLayout::Timed(timed) => timed.get(&*self.backend, key, value)?,
            RowLayout::Versioned(versioned) => return versioned.get(&*self.backend, key, time, value),
        };
        found.then(|| layout::pop_timestamp(value)).transpose()
    }

    /// Writes an entry, and lets its time expire older ones.
    #[inline]
    fn apply(&mut self, key: &[u8], value: Option<&[u8]>, timestamp: i64) -> Result<Written> {
        if let RowLayout::Timed(timed) = &mut self.layout {
            timed.observe(&mut *self.backend, timed.time_of(key))?;
        }
        self.write(key, value, timestamp)
    }

    fn write(&mut self, key: &[u8], value: Option<&[u8]>, timestamp: i64) -> Result<Written> {
        self.writes += 1;
        let backend = &mut *self.backend;
        let stored = value.map(|value| {
            value.clone_into(&mut self.scratch);
            self.scratch.extend_from_slice(&timestamp.to_be_bytes());
            &self.scratch[..]
        });
        match (&mut self.layout, stored) {
            (RowLayout::Plain, Some(stored)) => backend.put(Address::new(ENTRIES).push(key), stored)?,
            (RowLayout::Plain, None) => backend.delete(Address::new(ENTRIES).push(key))?,
            (RowLayout::Timed(timed), _) => timed.write(backend, key, stored)?,
            (RowLayout::Versioned(versioned), _) => return versioned.write(backend, key, value, timestamp),
        }
        Ok(Written::Latest)
    }

    fn remember_replaced(&self, key: &[u8], entry: &mut CacheEntry) -> Result<()> {
        if entry.replaced.is_none() {
            let mut value = Vec::new();
            entry.replaced = Some(self.get(key, i64::MAX, &mut value)?.map(|timestamp| (value, timestamp)));
        }
        Ok(())
    }
}
