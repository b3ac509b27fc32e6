//! The times that a task commits with its offsets, and from which it goes on after a restart or a move.

use std::collections::BTreeMap;

use topo_core::description::Store;
use topo_core::rules::close_after_ms;

use crate::partitioning::murmur;

/// What Kafka Streams keeps in the metadata of a committed offset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Progress {
    /// The latest timestamp processed, or -1.
    pub stream_time: i64,
    /// The times of each operator and repartition topic, and when each schedule is due.
    pub processors: BTreeMap<String, i64>,
}

impl Default for Progress {
    fn default() -> Self {
        Self { stream_time: -1, processors: BTreeMap::new() }
    }
}

impl Progress {
    /// A task resumes from the furthest point that was committed with any of its inputs.
    pub fn merge(&mut self, stream_time: i64, processors: &BTreeMap<String, i64>) {
        self.stream_time = self.stream_time.max(stream_time);
        for (name, &time) in processors {
            self.processors.entry(name.clone()).and_modify(|own| *own = time.max(*own)).or_insert(time);
        }
    }

    /// What was saved under the key that `key` makes of the store's name, or of its former name.
    pub(super) fn of_store(&self, store: &Store, key: impl Fn(&str) -> String) -> Option<i64> {
        [store.name()]
            .into_iter()
            .chain(store.formerly())
            .filter_map(|name| self.processors.get(&key(name)))
            .max()
            .copied()
    }

    /// That of the operator whose clock goes by this store. Kafka Streams saves it under the name itself.
    pub(super) fn close_time(&self, store: &Store) -> Option<i64> {
        self.of_store(store, str::to_owned).max(self.of_store(store, short_key))
    }

    /// The time by which a store expired its entries, which may be long before its latest one.
    pub(super) fn store_time(&self, store: &Store) -> i64 {
        self.of_store(store, store_time_key).or_else(|| self.close_time(store)).unwrap_or(self.stream_time)
    }

    /// How far time had come for the windows of a store, if they were waiting for earlier records.
    pub fn held_time(&self, store: &Store) -> Option<i64> {
        let close_time = self.of_store(store, seen_key).and(self.close_time(store))?;
        Some(close_time.saturating_add(store.window().map_or(0, close_after_ms)))
    }
}

/// Stands for a name in few bytes, since there is little room. No store has such a name.
pub(super) fn short_key(name: &str) -> String {
    format!("~{:08x}", murmur::hash(name.as_bytes()))
}

/// For the latest time that the task or any clock below its inputs has seen.
pub(super) fn inputs_seen_key() -> String {
    short_key("seen below the inputs")
}

pub(super) fn seen_key(store: &str) -> String {
    short_key(&format!("{store} seen"))
}

pub(super) fn store_time_key(store: &str) -> String {
    short_key(&format!("{store} store time"))
}
