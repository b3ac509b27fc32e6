//! The layout of window and session stores, whose entries expire.
//!
//! A changelog key is the record's key, a time, and a tail: a sequence number, or the start of a session. The backend
//! keeps it under `segment, length, changelog key`, so that the windows of a key are neighbours, and a segment of
//! time expires as one range.

use std::ops::{ControlFlow, RangeInclusive};

use topo_core::description::{self, StoreKind, Window};

use super::backend::{Backend, Direction};
use super::layout::{self, Address, ENTRIES, TIMELINE, time_at};
use super::rows::{Row, Rows};
use crate::error::Result;

/// The bytes after the record's key, in a window store: the start and a sequence number.
pub(crate) const WINDOW_SUFFIX: usize = 12;
/// The same in a session store: the end and the start.
pub(crate) const SESSION_SUFFIX: usize = 16;
/// The area and the segment.
pub(super) const SEGMENT_PREFIX: usize = 9;
/// The area, the segment and the length of the record's key.
const PREFIX: usize = SEGMENT_PREFIX + 4;

/// Kafka's operators still see an expired entry while it stays in the cache, which depends on the load. Here the
/// operators of a cached store see it for this long after it has expired.
const CACHED_LEEWAY_MS: i64 = 60_000;

/// A cached write expires nothing yet, so one stray timestamp can put any number of empty segments within reach.
const MOST_SEGMENTS_TRIED: i64 = 256;

/// Whether stores of this kind have this layout.
pub(crate) fn is_timed(kind: StoreKind) -> bool {
    matches!(kind, StoreKind::Window | StoreKind::JoinWindow | StoreKind::Session)
}

pub(super) struct Timed {
    pub suffix: usize,
    /// The retention, plus the leeway of a cached store.
    retention: i64,
    leeway: i64,
    in_memory: bool,
    /// Kept with the data, so that it outlives a change of retention.
    pub segment_ms: i64,
    /// The latest time written, which expiry counts back from. A cached write counts once it is flushed.
    pub observed: i64,
    /// The latest time in the backend.
    pub newest: i64,
    first_segment: i64,
    pub has_timeline: bool,
}

impl Timed {
    pub fn new(store: &description::Store, cached: bool) -> Self {
        let retention = store.retention_ms().unwrap_or(i64::MAX);
        let (suffix, segment_ms) = match (store.kind(), store.window()) {
            // Kafka emits a closed session only while its segment lives, so those segments must be Kafka's.
            (StoreKind::Session, _) => (SESSION_SUFFIX, (retention / 2).max(60_000)),
            // A join reads only its window, so with a long grace most segments are never read.
            (StoreKind::JoinWindow, Some(Window::Join { before_ms, after_ms, .. })) => {
                (WINDOW_SUFFIX, before_ms.saturating_add(after_ms).max(retention / 64).max(1000))
            }
            _ => (WINDOW_SUFFIX, retention.max(1000)),
        };
        let (in_memory, leeway) = (store.is_in_memory(), if cached { CACHED_LEEWAY_MS } else { 0 });
        Self {
            suffix,
            retention: retention.saturating_add(leeway),
            leeway,
            in_memory,
            segment_ms,
            observed: -1,
            newest: -1,
            first_segment: 0,
            has_timeline: false,
        }
    }

    pub fn time_of(&self, key: &[u8]) -> i64 {
        key.len().checked_sub(self.suffix).map_or(-1, |start| time_at(&key[start..]))
    }

    /// The earliest time within the retention, with no leeway.
    pub fn first_retained(&self) -> i64 {
        self.observed.saturating_sub(self.retention - self.leeway).saturating_add(1)
    }

    /// The earliest time that a read by key sees.
    fn horizon(&self) -> i64 {
        self.observed.saturating_sub(self.retention).saturating_add(1).max(0)
    }

    /// The same for Kafka's time-ordered stores on disk, which look a little further back.
    fn timeline_horizon(&self) -> i64 {
        match (self.has_timeline && !self.in_memory, self.suffix) {
            (false, _) => self.horizon(),
            (true, WINDOW_SUFFIX) => (self.horizon() - 1).max(0),
            (true, _) => 0,
        }
    }

    fn address(&self, key: &[u8], time: i64) -> Address {
        let (record_key, suffix) = key.split_at(key.len() - self.suffix);
        let mut address = Address::new(ENTRIES);
        address.time(time / self.segment_ms).key(record_key).push(suffix);
        address
    }

    /// Sorts by time as Kafka does, which puts the start of a session before its key on disk, and after it in memory.
    fn timeline_address(&self, key: &[u8]) -> Address {
        let (record_key, suffix) = key.split_at(key.len() - self.suffix);
        let mut address = Address::new(TIMELINE);
        match self.suffix == SESSION_SUFFIX && !self.in_memory {
            true => address.push(suffix).push(record_key),
            false => address.push(&suffix[..8]).push(record_key).push(&suffix[8..]),
        };
        address
    }

    pub fn get(&self, backend: &dyn Backend, key: &[u8], value: &mut Vec<u8>) -> Result<bool> {
        let time = self.time_of(key);
        if time < self.timeline_horizon() { Ok(false) } else { backend.get(&self.address(key, time), value) }
    }

    pub fn write(&mut self, backend: &mut dyn Backend, key: &[u8], stored: Option<&[u8]>) -> Result<()> {
        let time = self.time_of(key);
        if time < self.first_segment * self.segment_ms {
            return Ok(());
        }
        self.newest = self.newest.max(time);
        let address = self.address(key, time);
        match stored {
            Some(stored) => backend.put(&address, stored)?,
            None => backend.delete(&address)?,
        }
        match (self.has_timeline, stored) {
            (true, Some(_)) => backend.put(&self.timeline_address(key), key),
            (true, None) => backend.delete(&self.timeline_address(key)),
            (false, _) => Ok(()),
        }
    }

    /// Moves the store's clock, and drops the segments that have expired.
    pub fn observe(&mut self, backend: &mut dyn Backend, time: i64) -> Result<()> {
        if time <= self.observed {
            return Ok(());
        }
        self.observed = time;
        let live = time.saturating_sub(self.retention) / self.segment_ms;
        if live > self.first_segment {
            let dead = std::mem::replace(&mut self.first_segment, live);
            backend.delete_range(Address::new(ENTRIES).time(dead), Address::new(ENTRIES).time(live))?;
            if self.has_timeline {
                let (from, to) = (dead * self.segment_ms, live * self.segment_ms);
                backend.delete_range(Address::new(TIMELINE).time(from), Address::new(TIMELINE).time(to))?;
            }
        }
        Ok(())
    }

    /// The entries of one record key, in the order of time.
    pub fn fetch(&self, backend: &dyn Backend, key: &[u8], times: RangeInclusive<i64>, rows: &mut Rows) -> Result<()> {
        let (from, to) = (self.horizon().max(*times.start()), self.newest.min(*times.end()));
        if from > to {
            return Ok(());
        }
        let mut segments = from / self.segment_ms..=to / self.segment_ms;
        let far_apart = segments.end() - segments.start() > MOST_SEGMENTS_TRIED;
        while let Some(segment) = if far_apart { next_filled(backend, &mut segments)? } else { segments.next() } {
            let (mut low, mut high) = (Address::new(ENTRIES), Address::new(ENTRIES));
            low.time(segment).key(key).time(from);
            high.time(segment).key(key).after(to);
            backend.scan(&low, &high, Direction::Ascending, &mut |address, stored| {
                rows.push(layout::row(&address[PREFIX..], stored));
                ControlFlow::Continue(())
            })?;
        }
        Ok(())
    }

    pub fn has_expired(&self, key: &[u8]) -> bool {
        self.time_of(key) < self.timeline_horizon()
    }

    /// The entry at an address, unless it has expired.
    pub fn live_row<'a>(&self, address: &'a [u8], stored: &'a [u8]) -> Option<Row<'a>> {
        let key = address.get(PREFIX..).unwrap_or_default();
        (!self.has_expired(key)).then(|| layout::row(key, stored))
    }

    /// Every entry that has not expired, in no useful order.
    pub fn each(&self, backend: &dyn Backend, visit: &mut dyn FnMut(Row<'_>)) -> Result<()> {
        backend.scan(&[ENTRIES], &[ENTRIES + 1], Direction::Ascending, &mut |address, stored| {
            self.live_row(address, stored).into_iter().for_each(&mut *visit);
            ControlFlow::Continue(())
        })
    }

    /// Starts or stops keeping the timeline, which only an operator that emits on close reads.
    pub fn keep_timeline(&mut self, backend: &mut dyn Backend, wanted: bool) -> Result<()> {
        match (std::mem::replace(&mut self.has_timeline, wanted), wanted) {
            (true, false) => backend.delete_range(&[TIMELINE], &[TIMELINE + 1]),
            (false, true) => {
                let mut keys = Rows::default();
                self.each(backend, &mut |row| keys.push(Row { value: &[], ..row }))?;
                keys.iter().try_for_each(|row| backend.put(&self.timeline_address(row.key), row.key))
            }
            _ => Ok(()),
        }
    }

    /// The entries of all keys, in the order of time.
    pub fn timeline(&self, backend: &dyn Backend, times: RangeInclusive<i64>, rows: &mut Rows) -> Result<()> {
        let (from, to) = (self.timeline_horizon().max(*times.start()), *times.end());
        if from > to {
            return Ok(());
        }
        let mut keys = Rows::default();
        let (mut low, mut high) = (Address::new(TIMELINE), Address::new(TIMELINE));
        backend.scan(low.time(from), high.after(to), Direction::Ascending, &mut |_, key| {
            keys.push(Row { key, value: &[], timestamp: 0 });
            ControlFlow::Continue(())
        })?;
        let mut stored = Vec::new();
        for Row { key, .. } in keys.iter() {
            stored.clear();
            if self.get(backend, key, &mut stored)? {
                rows.push(layout::row(key, &stored));
            }
        }
        Ok(())
    }
}

/// Takes the first of `segments` that has an entry, and all before it.
fn next_filled(backend: &dyn Backend, segments: &mut RangeInclusive<i64>) -> Result<Option<i64>> {
    let (Some(first), last) = (segments.clone().next(), *segments.end()) else { return Ok(None) };
    let (mut low, mut high, mut found) = (Address::new(ENTRIES), Address::new(ENTRIES), None);
    backend.scan(low.time(first), high.after(last), Direction::Ascending, &mut |address, _| {
        found = Some(time_at(&address[1..]));
        ControlFlow::Break(())
    })?;
    *segments = found.unwrap_or(last)..=last;
    segments.next();
    Ok(found)
}

/// Appends the start of a window and a sequence number to a record's key.
pub(crate) fn push_window(key: &mut Vec<u8>, start: i64, sequence: i32) {
    key.extend_from_slice(&start.to_be_bytes());
    key.extend_from_slice(&sequence.to_be_bytes());
}

/// Splits the address of an entry after its record key. Any other key is returned whole as the first part.
pub(super) fn split_address(address: &[u8]) -> (&[u8], &[u8]) {
    let length = address.get(..PREFIX).and_then(<[u8]>::last_chunk).map(|length| u32::from_be_bytes(*length));
    length.and_then(|length| address.split_at_checked(PREFIX.checked_add(length as usize)?)).unwrap_or((address, &[]))
}
