//! The layout of window and session stores, whose entries expire.
//!
//! A changelog key is the record's key, a time, and a tail: a sequence number, or the start of a session. The backend
//! keeps it under `segment, length, changelog key`, so that the windows of a key are neighbours, and a segment of
//! time expires as one range.

use std::ops::{ControlFlow, RangeInclusive};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use topo_core::description::{self, StoreKind, Window};
use topo_core::rules::lifetime_ms;

use super::backend::{Backend, Direction, first_address};
use super::layout::{self, Address, ENTRIES, TIMELINE, time_at};
use super::needs::StoreTime;
use super::rows::{Row, Rows};
use super::{KeyLayout, Page, StoreNeeds};
use crate::error::Result;

/// The bytes after the record's key, in a window store: the start and a sequence number.
pub const WINDOW_SUFFIX: usize = KeyLayout::of(StoreKind::Window).suffix;
/// The same in a session store: the end and the start.
pub const SESSION_SUFFIX: usize = KeyLayout::of(StoreKind::Session).suffix;
/// The area and the segment.
pub(super) const SEGMENT_PREFIX: usize = 9;
/// The area, the segment and the length of the record's key.
const PREFIX: usize = SEGMENT_PREFIX + 4;

/// A cached write expires nothing yet, so one stray timestamp can put any number of empty segments within reach.
const MOST_SEGMENTS_TRIED: i64 = 256;

/// Whether stores of this kind have this layout.
pub fn is_timed(kind: StoreKind) -> bool {
    matches!(kind, StoreKind::Window | StoreKind::JoinWindow | StoreKind::Session)
}

pub(super) struct Timed {
    pub suffix: usize,
    retention: i64,
    /// How long operators see an entry. It is the retention, or more if a record that is not late could need more.
    kept_ms: i64,
    in_memory: bool,
    /// Kept with the data, so that it outlives a change of retention.
    pub segment_ms: i64,
    pub time: StoreTime,
    /// The latest time in the backend.
    pub newest: i64,
    first_segment: i64,
    pub has_timeline: bool,
    /// Whether a processor reads all keys by time. It is set by a read, and a store must be `Sync`.
    is_read_by_time: AtomicBool,
}

impl Timed {
    pub fn new(store: &description::Store, needs: StoreNeeds) -> Self {
        let retention = store.retention_ms().unwrap_or(i64::MAX);
        let segment_ms = match (store.kind(), store.window()) {
            (StoreKind::Session, _) => (retention / 2).max(60_000),
            // A join reads only its window, so with a long grace most segments are never read.
            (StoreKind::JoinWindow, Some(Window::Join { before_ms, after_ms, .. })) => {
                before_ms.saturating_add(after_ms).max(retention / 64).max(1000)
            }
            _ => retention.max(1000),
        };
        // Kafka's least retention forgets that these windows include their ends.
        let needed_ms = match store.window() {
            Some(Window::Join { before_ms, after_ms, grace_ms }) => before_ms.max(after_ms) + grace_ms + 1,
            // One starts a millisecond after the latest record.
            Some(window @ Window::Sliding { .. }) => lifetime_ms(window) + 2,
            Some(window @ Window::Session { .. }) => lifetime_ms(window) + 1,
            _ => 0,
        };
        Self {
            suffix: KeyLayout::of(store.kind()).suffix,
            retention,
            kept_ms: retention.max(needed_ms).max(needs.lookup_ms),
            in_memory: store.is_in_memory(),
            segment_ms,
            time: StoreTime::new(needs),
            newest: -1,
            first_segment: 0,
            has_timeline: false,
            is_read_by_time: AtomicBool::new(false),
        }
    }

    pub fn time_of(&self, key: &[u8]) -> i64 {
        key.len().checked_sub(self.suffix).map_or(-1, |start| time_at(&key[start..]))
    }

    /// The earliest time that a query sees.
    fn first_retained(&self) -> i64 {
        self.time.for_writes().saturating_sub(self.retention).saturating_add(1)
    }

    /// The earliest time that an operator sees.
    fn horizon(&self) -> i64 {
        self.time.for_lookups().saturating_sub(self.kept_ms).saturating_add(1).max(0)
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
        if time < self.horizon() { Ok(false) } else { backend.get(&self.address(key, time), value) }
    }

    pub fn write(&mut self, backend: &mut dyn Backend, key: &[u8], stored: Option<&[u8]>) -> Result<()> {
        let time = self.time_of(key);
        if time < self.first_segment * self.segment_ms {
            return Ok(());
        }
        self.keep_timeline(backend, self.has_timeline)?;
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
        if time <= self.time.latest {
            return Ok(());
        }
        self.time.latest = time;
        self.expire(backend)
    }

    pub fn expire(&mut self, backend: &mut dyn Backend) -> Result<()> {
        let live = self.horizon() / self.segment_ms;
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

    /// The entries of one record key, in the order of time, until `visit` has seen enough.
    #[inline]
    pub fn visit(
        &self,
        backend: &dyn Backend,
        key: &[u8],
        times: RangeInclusive<i64>,
        direction: Direction,
        mut visit: impl FnMut(Row<'_>) -> ControlFlow<()>,
    ) -> Result<()> {
        let (from, to) = (self.horizon().max(*times.start()), self.newest.min(*times.end()));
        if from > to {
            return Ok(());
        }
        let mut segments = from / self.segment_ms..=to / self.segment_ms;
        let far_apart = segments.end() - segments.start() > MOST_SEGMENTS_TRIED;
        let mut flow = ControlFlow::Continue(());
        while flow.is_continue()
            && let Some(segment) = match direction {
                _ if far_apart => next_filled(backend, &mut segments, direction)?,
                Direction::Ascending => segments.next(),
                Direction::Descending => segments.next_back(),
            }
        {
            let (mut low, mut high) = (Address::new(ENTRIES), Address::new(ENTRIES));
            low.time(segment).key(key).time(from);
            high.time(segment).key(key).after(to);
            backend.scan(&low, &high, direction, &mut |address, stored| {
                flow = visit(layout::row(&address[PREFIX..], stored));
                flow
            })?;
        }
        Ok(())
    }

    /// Visits what a query sees, from where `page` starts. Without a key or a timeline, that is in no useful order.
    pub fn query(
        &self,
        backend: &dyn Backend,
        key: Option<&[u8]>,
        times: RangeInclusive<i64>,
        page: &Page,
        mut visit: impl FnMut(Row<'_>) -> ControlFlow<()>,
    ) -> Result<()> {
        let mut times = self.first_retained().max(*times.start())..=*times.end();
        if let Some(after) = &page.after {
            times = page.rest_of(times, self.time_of(after));
        }
        match key {
            Some(key) => self.visit(backend, key, times, page.direction, |row| {
                if page.is_ahead(row.key) { visit(row) } else { ControlFlow::Continue(()) }
            }),
            None if self.has_timeline => self.timeline(backend, times, page, &mut visit),
            None => self.each(backend, times, &mut visit),
        }
    }

    pub fn has_expired(&self, key: &[u8]) -> bool {
        self.time_of(key) < self.horizon()
    }

    /// The entry at an address, unless it has expired.
    pub fn live_row<'a>(&self, address: &'a [u8], stored: &'a [u8]) -> Option<Row<'a>> {
        let key = address.get(PREFIX..).unwrap_or_default();
        (!self.has_expired(key)).then(|| layout::row(key, stored))
    }

    /// Every entry within `times` that has not expired, in no useful order.
    pub fn each(
        &self,
        backend: &dyn Backend,
        times: RangeInclusive<i64>,
        visit: &mut dyn FnMut(Row<'_>) -> ControlFlow<()>,
    ) -> Result<()> {
        let (from, to) = (self.horizon().max(*times.start()), *times.end());
        if from > to {
            return Ok(());
        }
        let (mut low, mut high) = (Address::new(ENTRIES), Address::new(ENTRIES));
        let (low, high) = (low.time(from / self.segment_ms), high.after(to / self.segment_ms));
        backend.scan(low, high, Direction::Ascending, &mut |address, stored| {
            let row = layout::row(&address[PREFIX..], stored);
            if (from..=to).contains(&self.time_of(row.key)) { visit(row) } else { ControlFlow::Continue(()) }
        })
    }

    pub fn want_timeline(&self) {
        self.is_read_by_time.store(true, Relaxed);
    }

    /// Starts or stops keeping the timeline, which an operator that emits on close reads. It stays if a processor does.
    #[inline]
    pub fn keep_timeline(&mut self, backend: &mut dyn Backend, wanted: bool) -> Result<()> {
        let wanted = wanted || *self.is_read_by_time.get_mut();
        match (std::mem::replace(&mut self.has_timeline, wanted), wanted) {
            (true, false) => backend.delete_range(&[TIMELINE], &[TIMELINE + 1]),
            (false, true) => {
                let mut keys = Rows::default();
                self.each(backend, 0..=i64::MAX, &mut |row| keys.collect(Row { value: &[], ..row }))?;
                keys.iter().try_for_each(|row| backend.put(&self.timeline_address(row.key), row.key))
            }
            _ => Ok(()),
        }
    }

    /// The entries of all keys, in the order of time.
    pub fn timeline(
        &self,
        backend: &dyn Backend,
        times: RangeInclusive<i64>,
        page: &Page,
        visit: &mut dyn FnMut(Row<'_>) -> ControlFlow<()>,
    ) -> Result<()> {
        let (from, to) = (self.horizon().max(*times.start()), *times.end());
        let (mut low, mut high) = (Address::new(TIMELINE), Address::new(TIMELINE));
        low.time(from);
        high.after(to.max(0));
        let mut after = page.after.clone().filter(|after| (from..=to).contains(&self.time_of(after)));
        let (mut keys, mut stored) = (Rows::default(), Vec::new());
        // A backend may hold a lock while it scans, so the entries are looked up afterwards, a page at a time.
        loop {
            match (&after, page.direction) {
                (Some(after), Direction::Ascending) => low.clone_from(self.timeline_address(after).push(&[0])),
                (Some(after), Direction::Descending) => high = self.timeline_address(after),
                (None, _) => {}
            }
            keys.clear();
            if from <= to && *low < *high {
                let mut add = page.fill(&mut keys);
                backend.scan(&low, &high, page.direction, &mut |_, key| add(Row { key, value: &[], timestamp: 0 }))?;
            }
            for Row { key, .. } in keys.iter() {
                stored.clear();
                if self.get(backend, key, &mut stored)? && visit(layout::row(key, &stored)).is_break() {
                    return Ok(());
                }
            }
            let Some(last) = keys.get(page.limit - 1) else { return Ok(()) };
            after = Some(last.key.to_vec());
        }
    }
}

/// Takes the first of `segments` in that direction that has an entry, and all before it.
fn next_filled(backend: &dyn Backend, segments: &mut RangeInclusive<i64>, direction: Direction) -> Result<Option<i64>> {
    let (Some(first), last) = (segments.clone().next(), *segments.end()) else { return Ok(None) };
    let found =
        first_address(backend, Address::new(ENTRIES).time(first), Address::new(ENTRIES).after(last), direction)?;
    let found = found.map(|address| time_at(&address[1..]));
    match (found, direction) {
        (Some(found), Direction::Ascending) => *segments = found + 1..=last,
        (Some(found), Direction::Descending) => *segments = first..=found - 1,
        (None, _) => {}
    }
    Ok(found)
}

/// Splits the address of an entry after its record key. Any other key is returned whole as the first part.
pub(super) fn split_address(address: &[u8]) -> (&[u8], &[u8]) {
    let length = address.get(..PREFIX).and_then(<[u8]>::last_chunk).map(|length| u32::from_be_bytes(*length));
    length.and_then(|length| address.split_at_checked(PREFIX.checked_add(length as usize)?)).unwrap_or((address, &[]))
}
