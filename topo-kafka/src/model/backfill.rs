//! The record that says how far one partition of a store has been backfilled, and what all of them add up to.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use topo_runtime::runner::Progress;

use super::marker::MARKER_VERSION;
use super::moment::Moment;
use super::topics::{Offsets, Partition, TopicId};

/// It is written as JSON, in one transaction with the changelog records that it accounts for.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct BackfillMarker {
    version: u32,
    /// The id of the store's changelog.
    pub changelog: TopicId,
    /// Tells one owner of the partition from another.
    pub attempt: u64,
    /// The group's offsets, up to which it is built.
    pub committed: OffsetsByTopic,
    /// The first offset of each input that it lacks. For a table, that counts rows.
    pub next: OffsetsByTopic,
    /// In offsets.
    pub replayed: u64,
    pub total: u64,
    pub is_done: bool,
    stream_time: i64,
    close_times: BTreeMap<String, i64>,
}

/// It names each topic once.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct OffsetsByTopic(BTreeMap<String, BTreeMap<i32, i64>>);

impl OffsetsByTopic {
    /// Zero for a partition that it does not have.
    pub fn get(&self, (topic, partition): &Partition) -> i64 {
        self.0.get(topic).and_then(|offsets| offsets.get(partition)).copied().unwrap_or(0)
    }

    pub fn raise(&mut self, id @ (topic, partition): &Partition, offset: i64) {
        let offset = offset.max(self.get(id));
        self.0.entry(topic.clone()).or_default().insert(*partition, offset);
    }
}

pub type BackfillMarkers = BTreeMap<i32, BackfillMarker>;

impl BackfillMarker {
    /// Every marker has it, so that compaction keeps the last one of each partition.
    pub const KEY: &[u8] = b"backfill";

    pub fn begun(changelog: TopicId, committed: &Offsets) -> Self {
        let mut marker = Self { version: MARKER_VERSION, changelog, stream_time: -1, ..Self::default() };
        committed.iter().for_each(|(input, &offset)| marker.committed.raise(input, offset));
        marker
    }

    /// Without it, the store's task would emit every closed window again.
    pub fn add_progress(&self, progress: &mut Progress) {
        progress.merge(self.stream_time, &self.close_times);
    }

    pub fn progress(&self) -> Progress {
        Progress { stream_time: self.stream_time, processors: self.close_times.clone() }
    }

    pub fn set_progress(&mut self, progress: Progress) {
        (self.stream_time, self.close_times) = (progress.stream_time, progress.processors);
    }

    pub fn encode(&self) -> Vec<u8> {
        serde_json::to_vec(self).expect("numbers and text are always JSON")
    }

    pub fn decode(bytes: &[u8]) -> Option<Self> {
        serde_json::from_slice(bytes).ok().filter(|marker: &Self| marker.version == MARKER_VERSION)
    }
}

/// How far all instances together have come with a store that has `.backfill()`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BackfillProgress {
    /// The store that is being built. Several are built one after the other.
    pub store: &'static str,
    /// How many offsets of its input have been replayed.
    pub replayed: u64,
    /// How many there are.
    pub total: u64,
    /// At the pace so far. None until that is known.
    pub time_left: Option<Duration>,
}

/// Follows the markers of one backfill over time.
#[derive(Default)]
pub struct Pace {
    first: Option<(Moment, BackfillProgress)>,
    last: Option<BackfillProgress>,
}

impl Pace {
    /// Where `is_routed`, each partition replays the whole input, so the slowest one counts.
    pub fn observe(
        &mut self,
        store: &'static str,
        markers: &BackfillMarkers,
        is_routed: bool,
        now: Moment,
    ) -> BackfillProgress {
        let counts = markers.values().map(|marker| (marker.replayed, marker.total));
        let all = if is_routed { counts.min() } else { counts.reduce(|sum, one| (sum.0 + one.0, sum.1 + one.1)) };
        let (replayed, total) = all.unwrap_or_default();
        if let Some(last) = self.last.filter(|last| (last.replayed, last.total) == (replayed, total)) {
            return last;
        }
        let mut progress = BackfillProgress { store, replayed, total, time_left: None };
        match self.first.filter(|(_, first)| first.total == total && first.replayed < replayed) {
            Some((since, first)) => {
                let share = (total - replayed) as f64 / (replayed - first.replayed) as f64;
                progress.time_left = Duration::try_from_secs_f64((now - since).as_secs_f64() * share).ok();
            }
            None => self.first = Some((now, progress)),
        }
        *self.last.insert(progress)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_format_is_read_and_no_other() {
        let text = r#"{"version":1,"changelog":3,"attempt":0,"committed":{"in":{"2":9}},"next":{},"replayed":0,"total":0,
            "is_done":false,"stream_time":-1,"close_times":{}}"#;
        let expected = BackfillMarker::begun(TopicId(3), &[(("in".to_owned(), 2), 9)].into());
        assert_eq!(BackfillMarker::decode(text.as_bytes()), Some(expected));
        assert_eq!(BackfillMarker::decode(text.replace(":1,", ":2,").as_bytes()), None);
    }

    #[test]
    fn the_time_left_follows_the_slowest_partition_or_the_sum_of_all() {
        let time_left = |is_routed| {
            let mut pace = Pace::default();
            [(0, [0, 0]), (10, [20, 80]), (11, [20, 80])].map(|(seconds, replayed)| {
                let marker = |replayed| BackfillMarker { replayed, total: 100, ..BackfillMarker::default() };
                let (markers, now) = ((0..).zip(replayed.map(marker)).collect(), Moment(Duration::from_secs(seconds)));
                pace.observe("store", &markers, is_routed, now).time_left.map(|left| left.as_secs())
            })
        };
        assert_eq!([time_left(true), time_left(false)], [[None, Some(40), Some(40)], [None, Some(10), Some(10)]]);
    }
}
