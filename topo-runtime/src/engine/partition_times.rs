//! The highest timestamp of each partition whose extractor asks for it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Progress;
use crate::incoming::Incoming;
use crate::partitioning::murmur;

/// Begins the key of a saved time, which no store's name can.
const PREFIX: char = '@';
/// There is little room beside an offset, and a pattern can match any number of topics.
const MOST_SAVED: usize = 64;

#[derive(Default)]
pub(crate) struct PartitionTimes {
    /// By a hash of the partition.
    times: BTreeMap<u32, i64>,
    /// For a partition that is not among those.
    unsaved: Option<i64>,
}

impl PartitionTimes {
    /// The stream time of a task with one input is that input's, also if Kafka Streams or an earlier version saved it.
    pub(super) fn resume(progress: &Progress, has_one_input: bool) -> Self {
        let hash = |key: &str| u32::from_str_radix(key.strip_prefix(PREFIX)?, 16).ok();
        Self {
            times: progress.processors.iter().filter_map(|(key, &time)| Some((hash(key)?, time))).collect(),
            unsaved: Some(progress.stream_time).filter(|time| has_one_input && *time >= 0),
        }
    }

    pub fn before(&self, record: &Incoming<'_>) -> Option<i64> {
        self.times.get(&hash_of(record)).copied().or(self.unsaved)
    }

    pub fn advance(&mut self, record: &Incoming<'_>, timestamp: i64) {
        let time = self.times.entry(hash_of(record)).or_insert(self.unsaved.unwrap_or(timestamp));
        *time = timestamp.max(*time);
    }

    /// The latest ones, with their keys in a [`Progress`].
    pub(super) fn saved(&self) -> Vec<(String, i64)> {
        let mut saved = Vec::from_iter(self.times.iter().map(|(hash, &time)| (format!("{PREFIX}{hash:08x}"), time)));
        saved.sort_by_key(|&(_, time)| Reverse(time));
        saved.truncate(MOST_SAVED);
        saved
    }
}

/// A backfill has one task read all partitions of a topic.
fn hash_of(record: &Incoming<'_>) -> u32 {
    murmur::hash(record.topic.as_bytes()).wrapping_add_signed(record.partition)
}
