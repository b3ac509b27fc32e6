//! Writes that are held back, so that a key which changes often is logged and forwarded once.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use crate::engine::Origin;

/// The bytes of an entry beside its key and value, roughly.
const OVERHEAD: usize = size_of::<Held>() + 64;

#[derive(Default)]
pub(super) struct Cache {
    pub entries: IndexMap<Vec<u8>, Held, RandomState>,
    /// The entries that the backend does not have yet, by index.
    pub unsettled: Vec<usize>,
    pub bytes: usize,
    writes: u64,
}

/// The last write to a key.
pub(crate) struct Held {
    pub value: Option<Vec<u8>>,
    pub timestamp: i64,
    /// The record that caused it.
    pub origin: Origin,
    /// What the key had at the last flush. It is read before the backend is first written.
    pub(super) replaced: Option<Option<Vec<u8>>>,
    pub(super) settled: bool,
    order: u64,
}

impl Held {
    pub fn replaced(&self) -> Option<&[u8]> {
        self.replaced.as_ref()?.as_deref()
    }
}

impl Cache {
    pub fn put(&mut self, key: &[u8], value: Option<&[u8]>, timestamp: i64, origin: &Origin) {
        self.writes += 1;
        self.bytes += weight(value, origin);
        let Some((index, _, held)) = self.entries.get_full_mut(key) else {
            let (value, origin) = (value.map(<[u8]>::to_vec), origin.clone());
            let held = Held { value, timestamp, origin, replaced: None, settled: false, order: self.writes };
            self.unsettled.push(self.entries.insert_full(key.to_vec(), held).0);
            self.bytes += key.len() + OVERHEAD;
            return;
        };
        self.bytes -= weight(held.value.as_deref(), &held.origin);
        match (&mut held.value, value) {
            (Some(buffer), Some(value)) => value.clone_into(buffer),
            (slot, value) => *slot = value.map(<[u8]>::to_vec),
        }
        held.origin.copy_from(origin);
        (held.timestamp, held.order) = (timestamp, self.writes);
        if std::mem::take(&mut held.settled) {
            self.unsettled.push(index);
        }
    }

    /// Empties the cache. The entries come in the order of their last writes, as Kafka flushes them.
    pub fn drain(&mut self) -> Vec<(Vec<u8>, Held)> {
        self.unsettled.clear();
        self.bytes = 0;
        let mut entries: Vec<_> = self.entries.drain(..).collect();
        entries.sort_unstable_by_key(|(_, held)| held.order);
        entries
    }
}

fn weight(value: Option<&[u8]>, origin: &Origin) -> usize {
    let headers = origin.headers.iter().map(|(name, value)| name.len() + value.map_or(0, <[u8]>::len));
    value.map_or(0, <[u8]>::len) + headers.sum::<usize>()
}
