//! The times that a task commits with its offsets, and from which it goes on after a restart or a move.

use std::collections::BTreeMap;

use crate::partitioning::murmur;

const STORE_TIME: &str = "~stores";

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

    /// The time by which every store of the task could expire entries, which may be long before its latest one.
    pub(super) fn store_time(&self) -> Option<i64> {
        self.processors.get(STORE_TIME).copied()
    }

    pub(super) fn set_store_time(&mut self, time: i64) {
        self.processors.insert(STORE_TIME.to_owned(), time);
    }
}

/// Stands for a name in few bytes, since there is little room. No store has such a name.
pub(super) fn short_key(name: &str) -> String {
    format!("~{:08x}", murmur::hash(name.as_bytes()))
}
