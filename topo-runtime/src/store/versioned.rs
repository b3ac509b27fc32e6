//! The layout of a versioned store: one entry under `length, key, time` for each version.
//!
//! The timeline lists the versions in the order in which they leave the history.

use std::ops::{ControlFlow, RangeInclusive};

use super::backend::{Backend, Direction, first_address};
use super::key_range::{KeyRange, Span};
use super::layout::{Address, ENTRIES, TIMELINE, damaged, time_at};
use super::needs::StoreTime;
use super::rows::{Row, Rows};
use super::{Page, StoreNeeds, Written};
use crate::error::Result;

/// The first byte of a version's value.
const TOMBSTONE: u8 = 0;
const PRESENT: u8 = 1;
/// The area and the length.
const PREFIX: usize = 5;

/// A key, its value unless it was deleted, and the time from which that holds.
type Version<Bytes = Vec<u8>> = (Bytes, Option<Bytes>, i64);

pub(super) struct Versioned {
    history: i64,
    pub time: StoreTime,
    /// The timeline is empty before this time.
    swept: i64,
}

impl Versioned {
    pub fn new(history: i64, needs: StoreNeeds) -> Self {
        Self { history, time: StoreTime::new(needs), swept: 0 }
    }

    /// Before this time no write is accepted, and a query finds only the latest version.
    pub fn history_start(&self) -> i64 {
        self.time.for_writes().saturating_sub(self.history).max(0)
    }

    /// The same for the lookups of operators.
    fn horizon(&self) -> i64 {
        self.time.for_lookups().saturating_sub(self.history).max(0)
    }

    /// Appends the value that held at `time`, and returns its timestamp.
    pub fn get(&self, backend: &dyn Backend, key: &[u8], time: i64, value: &mut Vec<u8>) -> Result<Option<i64>> {
        let search_from = if time < self.horizon() { i64::MAX } else { time };
        let found = version_at(backend, key, search_from, value)?;
        Ok(found.filter(|&(timestamp, present)| present && timestamp <= time).map(|(timestamp, _)| timestamp))
    }

    pub fn write(&mut self, backend: &mut dyn Backend, key: &[u8], value: Option<&[u8]>, time: i64) -> Result<Written> {
        if time < self.history_start() { Ok(Written::Expired) } else { self.restore(backend, key, value, time) }
    }

    /// Takes a version of any age. The changelog may be that of a store without versions, which refused no write.
    pub fn restore(
        &mut self,
        backend: &mut dyn Backend,
        key: &[u8],
        value: Option<&[u8]>,
        time: i64,
    ) -> Result<Written> {
        let time = time.max(0);
        self.swept = self.swept.min(time);
        let latest = version_at(backend, key, i64::MAX, &mut Vec::new())?;
        let stored = value.map_or(vec![TOMBSTONE], |value| [&[PRESENT], value].concat());
        backend.put(Address::new(ENTRIES).key(key).time(time), &stored)?;
        backend.put(Address::new(TIMELINE).time(time).push(key), &[stored[0]])?;
        self.time.latest = self.time.latest.max(time);
        self.sweep(backend)?;
        Ok(if latest.is_some_and(|(latest, _)| latest > time) { Written::Superseded } else { Written::Latest })
    }

    /// A restore by Kafka Streams refuses a tombstone that is older than the history.
    pub fn tombstone_if_absent(&self, backend: &dyn Backend, key: &[u8], time: i64) -> Result<Option<i64>> {
        Ok(version_at(backend, key, i64::MAX, &mut Vec::new())?.is_none().then(|| time.max(self.history_start())))
    }

    /// Once a version is older than the history, no read can reach the versions before it.
    pub fn sweep(&mut self, backend: &mut dyn Backend) -> Result<()> {
        let horizon = self.horizon();
        if horizon <= self.swept {
            return Ok(());
        }
        let mut old = Rows::default();
        let (mut low, mut high) = (Address::new(TIMELINE), Address::new(TIMELINE));
        backend.scan(low.time(self.swept), high.time(horizon), Direction::Ascending, &mut |address, flag| {
            old.collect(Row { key: address, value: flag, timestamp: time_at(&address[1..]) })
        })?;
        for Row { key: address, value: flag, timestamp } in old.iter() {
            let mut versions = Address::new(ENTRIES);
            versions.key(address.get(9..).unwrap_or_default());
            let first_kept = if flag == [TOMBSTONE] { timestamp + 1 } else { timestamp };
            backend.delete_range(&versions, versions.clone().time(first_kept))?;
            backend.delete(address)?;
        }
        self.swept = horizon;
        Ok(())
    }

    /// The version at an address.
    pub fn version<'a>(address: &'a [u8], stored: &'a [u8]) -> Option<Version<&'a [u8]>> {
        let (key, time) = address.get(PREFIX..)?.split_last_chunk::<8>()?;
        Some((key, split_version(stored), time_at(time)))
    }

    /// Adds the versions of `key` that held within `times`. Each row's key ends in its time, and its value is as stored.
    pub fn history(
        &self,
        backend: &dyn Backend,
        key: &[u8],
        times: RangeInclusive<i64>,
        page: &Page,
        rows: &mut Rows,
    ) -> Result<()> {
        // Older versions may still be kept for a join, which a query must not come to rely on.
        let (oldest, to) = (self.history_start(), *times.end());
        let since = if to < oldest { i64::MAX } else { oldest.max(*times.start()) };
        let mut times = match version_at(backend, key, since, &mut Vec::new())? {
            _ if times.is_empty() => return Ok(()),
            Some((time, is_present)) if is_present || time >= oldest => time..=to,
            _ => since..=to,
        };
        if let Some(after) = &page.after {
            times = page.rest_of(times, time_at(&after[key.len()..]));
        }
        if times.is_empty() {
            return Ok(());
        }
        let (mut low, mut high, mut add) = (Address::new(ENTRIES), Address::new(ENTRIES), page.fill(rows));
        let (low, high) = (low.key(key).time(*times.start()), high.key(key).after(*times.end()));
        backend.scan(low, high, page.direction, &mut |address, value| {
            let row = Row { key: &address[PREFIX..], value, timestamp: time_at(&address[PREFIX + key.len()..]) };
            if page.is_ahead(row.key) { add(row) } else { ControlFlow::Continue(()) }
        })
    }

    /// Adds the latest value of the keys in `span`.
    ///
    /// Keys are laid out by their length first, so each length that occurs adds a page of its own.
    pub fn latest(backend: &dyn Backend, range: &KeyRange, span: &Span, page: &Page, rows: &mut Rows) -> Result<()> {
        let mut least = 0;
        while let Some(length) = next_length(backend, least)? {
            least = length + 1;
            let address =
                |key: &[u8]| [&[ENTRIES], &length.to_be_bytes()[..], &key[..key.len().min(length as usize)]].concat();
            let mut high = match &span.to {
                Some(to) if to.len() <= length as usize => address(to),
                // The first byte of a time is less.
                Some(to) => [address(to), vec![u8::MAX]].concat(),
                None => [&[ENTRIES], &least.to_be_bytes()[..]].concat(),
            };
            let (mut low, mut add) = (address(&span.from), page.fill(rows));
            // It jumps from key to key, since each may have any number of versions.
            while let Some(found) = first_address(backend, &low, &high, span.direction)? {
                let (key, mut value) = (found.get(PREFIX..found.len() - 8).ok_or_else(damaged)?, Vec::new());
                if span.contains(key)
                    && range.contains(key)
                    && let Some((timestamp, true)) = version_at(backend, key, i64::MAX, &mut value)?
                    && add(Row { key, value: &value, timestamp }).is_break()
                {
                    break;
                }
                match span.direction {
                    Direction::Ascending => low = [address(key), vec![u8::MAX]].concat(),
                    Direction::Descending => high = address(key),
                }
            }
        }
        Ok(())
    }

    /// Every version, by key and then by time.
    pub fn versions(backend: &dyn Backend) -> Result<Vec<Version>> {
        let mut versions = Vec::new();
        backend.scan(&[ENTRIES], &[ENTRIES + 1], Direction::Ascending, &mut |address, stored| {
            if let Some((key, value, time)) = Self::version(address, stored) {
                versions.push((key.to_vec(), value.map(<[u8]>::to_vec), time));
            }
            ControlFlow::Continue(())
        })?;
        Ok(versions)
    }
}

/// The value in a stored version, unless it is a deletion.
pub(crate) fn split_version(stored: &[u8]) -> Option<&[u8]> {
    stored.strip_prefix(&[PRESENT])
}

/// The length of the shortest key that has at least `least` bytes.
fn next_length(backend: &dyn Backend, least: u32) -> Result<Option<u32>> {
    let found =
        first_address(backend, Address::new(ENTRIES).push(&least.to_be_bytes()), &[ENTRIES + 1], Direction::Ascending)?;
    Ok(found.and_then(|address| address[1..].first_chunk().copied()).map(u32::from_be_bytes))
}

/// The timestamp of the last version up to `time`, and whether it has a value.
fn version_at(backend: &dyn Backend, key: &[u8], time: i64, value: &mut Vec<u8>) -> Result<Option<(i64, bool)>> {
    let mut versions = Address::new(ENTRIES);
    versions.key(key);
    let mut found = None;
    backend.scan(&versions, versions.clone().after(time), Direction::Descending, &mut |address, stored| {
        let present = split_version(stored);
        value.extend_from_slice(present.unwrap_or_default());
        found = Some((time_at(&address[versions.len()..]), present.is_some()));
        ControlFlow::Break(())
    })?;
    Ok(found)
}
