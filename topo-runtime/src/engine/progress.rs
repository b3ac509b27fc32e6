//! The times that a task commits with its offsets, and from which it goes on after a restart or a move.

use std::collections::BTreeMap;

use crate::partitioning::murmur;

/// What Kafka Streams keeps in the metadata of a committed offset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Progress {
    /// The latest timestamp processed, or -1.
    pub stream_time: i64,
    /// The close time of each operator, and when each schedule is due.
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
}

/// Stands for a name in few bytes, since there is little room. No store has such a name.
pub(super) fn short_key(name: &str) -> String {
    format!("~{:08x}", murmur::hash(name.as_bytes()))
}
