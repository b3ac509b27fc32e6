//! Writes that are held back, so that a key which changes often is logged and forwarded once.

#[cfg(feature = "metrics")]
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use foldhash::fast::RandomState;
use indexmap::IndexMap;
use smallvec::SmallVec;

use super::forwarded::Previous;
use crate::record_context::RecordContext;

/// The bytes of an entry beside its key and value, roughly.
const OVERHEAD: usize = size_of::<CacheEntry>() + 64;

/// Most keys and counts are short, and are then read along with their entry.
pub(crate) type Bytes = SmallVec<[u8; 16]>;

#[derive(Default)]
pub(super) struct Cache {
    pub entries: IndexMap<Bytes, CacheEntry, RandomState>,
    /// The entries that the backend does not have yet, by index.
    pub unwritten: Vec<usize>,
    pub bytes: usize,
    /// The earliest timestamp of the records that have written to it.
    pub oldest: Option<i64>,
    writes: u64,
    /// The hits and the misses. Only one thread counts them, but a store must be `Sync`.
    #[cfg(feature = "metrics")]
    lookups: [AtomicU64; 2],
}

/// The last write to a key.
pub(crate) struct CacheEntry {
    pub value: Option<Bytes>,
    pub timestamp: i64,
    /// The record that caused it.
    pub record_context: RecordContext,
    /// What the key had at the last flush. It is read before the backend is first written.
    pub(super) replaced: Option<Previous>,
    pub(super) written: bool,
    order: u64,
}

impl CacheEntry {
    pub fn replaced(&self) -> Option<&[u8]> {
        self.replaced.as_ref()?.as_ref().map(|(value, _)| &value[..])
    }
}

impl Cache {
    #[inline]
    pub fn get(&self, key: &[u8]) -> Option<&CacheEntry> {
        let entry = self.entries.get(key);
        #[cfg(feature = "metrics")]
        {
            let count = &self.lookups[usize::from(entry.is_none())];
            count.store(count.load(Relaxed) + 1, Relaxed);
        }
        entry
    }

    #[cfg(feature = "metrics")]
    pub fn take_lookups(&self) -> [u64; 2] {
        self.lookups.each_ref().map(|count| count.swap(0, Relaxed))
    }

    pub fn put(&mut self, key: &[u8], value: Option<&[u8]>, timestamp: i64, record_context: &RecordContext) {
        self.writes += 1;
        self.oldest = Some(record_context.timestamp.min(self.oldest.unwrap_or(i64::MAX)));
        self.bytes += weight(value, record_context);
        let Some((index, _, entry)) = self.entries.get_full_mut(key) else {
            let (value, record_context) = (value.map(Bytes::from_slice), record_context.clone());
            let entry =
                CacheEntry { value, timestamp, record_context, replaced: None, written: false, order: self.writes };
            self.unwritten.push(self.entries.insert_full(Bytes::from_slice(key), entry).0);
            self.bytes += key.len() + OVERHEAD;
            return;
        };
        self.bytes -= weight(entry.value.as_deref(), &entry.record_context);
        match (&mut entry.value, value) {
            (Some(buffer), Some(value)) => {
                buffer.clear();
                buffer.extend_from_slice(value);
            }
            (slot, value) => *slot = value.map(Bytes::from_slice),
        }
        entry.record_context.copy_from(record_context);
        (entry.timestamp, entry.order) = (timestamp, self.writes);
        if std::mem::take(&mut entry.written) {
            self.unwritten.push(index);
        }
    }

    /// Empties the cache. The entries come in the order of their last writes, as Kafka flushes them.
    pub fn drain(&mut self) -> Vec<(Bytes, CacheEntry)> {
        self.unwritten.clear();
        (self.bytes, self.oldest) = (0, None);
        // Emptying takes as long as the table is large, so one that has outgrown its use must shrink.
        self.entries.shrink_to(self.entries.len().max(16) * 4);
        let mut entries: Vec<_> = self.entries.drain(..).collect();
        entries.sort_by_cached_key(|(_, entry)| entry.order);
        entries
    }
}

fn weight(value: Option<&[u8]>, record_context: &RecordContext) -> usize {
    let headers = record_context.headers.iter().map(|(name, value)| name.len() + value.map_or(0, <[u8]>::len));
    value.map_or(0, <[u8]>::len) + headers.sum::<usize>() + record_context.input_bytes()
}
