//! What the operators around a store need of it, beyond its description.

use topo_core::description::{self, StoreKind};

use super::{RowLayout, Store};
use crate::error::Result;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct StoreNeeds {
    pub is_cached: bool,
    /// Whether that cache holds back its updates, and not only its changelog records.
    pub caches_updates: bool,
    /// Whether a join of tables reads it.
    pub is_joined: bool,
    /// How far back other operators look up its windows.
    pub lookup_ms: i64,
    /// Whether nothing expires until [`Store::hold`] allows it.
    pub is_held: bool,
}

impl StoreNeeds {
    /// Of a store of a task that caches.
    pub fn of(store: &description::Store) -> Self {
        let can_cache = matches!(store.kind(), StoreKind::KeyValue | StoreKind::Window | StoreKind::Session);
        let is_cached = can_cache && store.is_cached();
        Self { is_cached, caches_updates: is_cached, is_held: true, ..Self::default() }
    }

    pub fn with_caching(self, caching: bool) -> Self {
        Self { is_cached: caching && self.is_cached, caches_updates: caching && self.caches_updates, ..self }
    }
}

/// The time that the expiry of windows and versions counts back from.
#[derive(Clone, Copy)]
pub(super) struct StoreTime {
    /// The latest time written, or -1. A cached write counts once it is flushed.
    pub latest: i64,
    /// How early the writes may be that are still to come, and the lookups.
    writes: i64,
    lookups: i64,
}

impl StoreTime {
    pub fn new(needs: StoreNeeds) -> Self {
        let limit = if needs.is_held { i64::MIN } else { i64::MAX };
        Self { latest: -1, writes: limit, lookups: limit }
    }

    pub fn for_writes(self) -> i64 {
        self.latest.min(self.writes)
    }

    pub fn for_lookups(self) -> i64 {
        self.for_writes().min(self.lookups)
    }

    /// What has expired stays so.
    fn hold(&mut self, writes: i64, lookups: i64) {
        (self.writes, self.lookups) = (writes.max(self.for_writes()), lookups.max(self.for_lookups()));
    }
}

impl Store {
    fn time(&self) -> StoreTime {
        match &self.data.layout {
            RowLayout::Plain => StoreTime::new(StoreNeeds::default()),
            RowLayout::Timed(timed) => timed.time,
            RowLayout::Versioned(versioned) => versioned.time,
        }
    }

    /// The latest time of a window or a version that it has taken in, or -1.
    pub fn latest_time(&self) -> i64 {
        self.time().latest
    }

    /// The time that its expiry does not pass.
    pub(crate) fn limit(&self) -> i64 {
        self.time().writes.min(self.time().lookups)
    }

    /// The earliest timestamp of the records whose writes are in its cache.
    #[inline]
    pub(crate) fn oldest_cached(&self) -> i64 {
        self.cache.as_ref().and_then(|cache| cache.oldest).unwrap_or(i64::MAX)
    }

    /// Lets what is past the retention expire, unless a write or a lookup at these times could need it.
    pub(crate) fn hold(&mut self, writes: i64, lookups: i64) -> Result<()> {
        let backend = &mut *self.data.backend;
        match &mut self.data.layout {
            RowLayout::Plain => Ok(()),
            RowLayout::Timed(timed) => {
                timed.time.hold(writes, lookups);
                timed.expire(backend)
            }
            RowLayout::Versioned(versioned) => {
                versioned.time.hold(writes, lookups);
                versioned.sweep(backend)
            }
        }
    }
}
