//! The metadata of a committed offset, in Kafka Streams' format, so that Java and topo resume each other's stream time.
//!
//! It is Base64 of: a version byte, the partition's time, and from version 2, if anything follows, a count and that many
//! pairs of a length-prefixed name and a number. Kafka's format ends there, and Java reads no further. topo goes on
//! with a version byte of its own, and a count of the times whose keys are hashes. In the order of time, each has its
//! hash, and the count and the bytes of its distance from the one before. Last come, for each of the task's topics, the
//! hash of its name, its id, an offset and a time. All numbers are big-endian.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use topo_runtime::runner::{Progress, murmur};

use super::topics::{Partition, TopicId};

const VERSION: u8 = 2;
const OWN_VERSION: u8 = 2;
const TOPIC_BYTES: usize = 28;
/// In Base64, that is the brokers' default for `offset.metadata.max.bytes`.
const MOST_BYTES: usize = 3072;
/// The whole text, for an offset that `cargo topo reset` has written.
pub const RESET_METADATA: &str = "topo/reset/1";

/// The committed offset of each partition that has one.
pub type Commits = BTreeMap<Partition, (i64, OffsetMetadata)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Committer {
    /// Of topo or of Kafka Streams.
    Task,
    Reset,
    OtherTool,
}

/// A topic as a task knew it when it committed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KnownTopic {
    pub id: TopicId,
    /// For a changelog, the offset after the last record that the commit rests on. For the input of a task that
    /// drains, [`DRAINING`](Self::DRAINING). Otherwise zero.
    pub end: i64,
    /// For a changelog, the time of its store's latest window. Otherwise -1.
    pub latest_time: i64,
}

impl KnownTopic {
    pub const DRAINING: i64 = -1;

    pub const fn new(id: TopicId, end: i64) -> Self {
        Self { id, end, latest_time: -1 }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OffsetMetadata {
    pub committer: Committer,
    /// The highest timestamp read from the partition, or -1.
    pub partition_time: i64,
    /// What processors remember, such as the last window that they emitted.
    pub processor_metadata: BTreeMap<String, i64>,
    /// By the hashes of their names. Those that do not fit are left off the end.
    topics: Vec<(u32, KnownTopic)>,
}

impl OffsetMetadata {
    pub fn new<'t>(
        partition_time: i64,
        processor_metadata: BTreeMap<String, i64>,
        topics: impl IntoIterator<Item = (&'t str, KnownTopic)>,
    ) -> Self {
        let topics = topics.into_iter().map(|(name, known)| (murmur::hash(name.as_bytes()), known)).collect();
        Self { committer: Committer::Task, partition_time, processor_metadata, topics }
    }

    pub fn topic(&self, name: &str) -> Option<KnownTopic> {
        let wanted = murmur::hash(name.as_bytes());
        self.topics.iter().find_map(|&(hash, known)| (hash == wanted).then_some(known))
    }

    /// Whether the task reads only the application's own topics, until its next commit.
    pub fn is_draining(&self, input: &str) -> bool {
        self.topic(input).is_some_and(|known| known.end == KnownTopic::DRAINING)
    }

    pub fn into_progress(self) -> Progress {
        Progress { stream_time: self.partition_time, processors: self.processor_metadata }
    }

    pub fn encode(&self) -> String {
        let (mut bytes, mut named, mut hashed) = (vec![VERSION], Vec::new(), Vec::new());
        for (key, &value) in &self.processor_metadata {
            match key.strip_prefix('~').and_then(|hash| u32::from_str_radix(hash, 16).ok()) {
                Some(hash) => hashed.push((value, hash)),
                None => named.push((key, value)),
            }
        }
        hashed.sort_unstable();
        bytes.extend(self.partition_time.to_be_bytes());
        bytes.extend((named.len() as u32).to_be_bytes());
        for (name, value) in named {
            bytes.extend((name.len() as u32).to_be_bytes());
            bytes.extend(name.as_bytes());
            bytes.extend(value.to_be_bytes());
        }
        bytes.push(OWN_VERSION);
        bytes.extend((hashed.len() as u32).to_be_bytes());
        let mut before = i64::MIN;
        for (time, hash) in hashed {
            let distance = time.abs_diff(std::mem::replace(&mut before, time));
            let zeros = distance.leading_zeros() as usize / 8;
            bytes.extend(hash.to_be_bytes());
            bytes.push(8 - zeros as u8);
            bytes.extend(&distance.to_be_bytes()[zeros..]);
        }
        for (hash, KnownTopic { id, end, latest_time }) in
            self.topics.iter().take((MOST_BYTES.saturating_sub(bytes.len()) / TOPIC_BYTES).max(1))
        {
            bytes.extend(hash.to_be_bytes());
            bytes.extend(id.0.to_be_bytes());
            bytes.extend([end, latest_time].map(|it| it.to_be_bytes()).as_flattened());
        }
        BASE64_STANDARD.encode(bytes)
    }

    /// Other tools commit offsets with no text or with their own, and then stream time is unknown.
    pub fn decode(text: &str) -> Self {
        BASE64_STANDARD.decode(text).ok().and_then(|bytes| Self::parse(&bytes)).unwrap_or_else(|| Self {
            committer: if text == RESET_METADATA { Committer::Reset } else { Committer::OtherTool },
            ..Self::new(-1, BTreeMap::new(), [])
        })
    }

    fn parse(mut bytes: &[u8]) -> Option<Self> {
        let [1..=VERSION] = take(&mut bytes)? else { return None };
        let mut parsed = Self::new(i64::from_be_bytes(take(&mut bytes)?), BTreeMap::new(), []);
        for _ in 0..take(&mut bytes).map_or(0, u32::from_be_bytes) {
            let length = u32::from_be_bytes(take(&mut bytes)?);
            let name = str::from_utf8(bytes.split_off(..length as usize)?).ok()?;
            parsed.processor_metadata.insert(name.to_owned(), i64::from_be_bytes(take(&mut bytes)?));
        }
        if take(&mut bytes) == Some([OWN_VERSION]) {
            let mut time = i64::MIN;
            for _ in 0..u32::from_be_bytes(take(&mut bytes)?) {
                let (hash, [length]) = (u32::from_be_bytes(take(&mut bytes)?), take(&mut bytes)?);
                let distance =
                    bytes.split_off(..length.into())?.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte));
                time = time.wrapping_add_unsigned(distance);
                parsed.processor_metadata.insert(format!("~{hash:08x}"), time);
            }
            parsed.topics.extend(std::iter::from_fn(|| {
                let (hash, id) =
                    (u32::from_be_bytes(take(&mut bytes)?), TopicId(u64::from_be_bytes(take(&mut bytes)?)));
                let [end, latest_time] = [take(&mut bytes)?, take(&mut bytes)?].map(i64::from_be_bytes);
                Some((hash, KnownTopic { id, end, latest_time }))
            }));
        }
        Some(parsed)
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    const KNOWN: KnownTopic = KnownTopic { id: TopicId(u64::MAX), end: 9, latest_time: 7 };

    #[test]
    fn processor_metadata_and_topics_survive_a_round_trip() {
        let processors = [("count".to_owned(), 7), ("ü".to_owned(), -1)].into();
        let offset_metadata = OffsetMetadata::new(1_000, processors, [("log", KNOWN)]);
        assert_eq!(OffsetMetadata::decode(&offset_metadata.encode()), offset_metadata);
        assert_eq!(["log", "other"].map(|name| offset_metadata.topic(name)), [Some(KNOWN), None]);
    }

    #[test]
    fn many_topics_stay_within_the_brokers_limit() {
        let names: Vec<String> = (0..500).map(|number| number.to_string()).collect();
        let text = OffsetMetadata::new(0, BTreeMap::new(), names.iter().map(|name| (&**name, KNOWN))).encode();
        assert!(text.len() <= 4096 && OffsetMetadata::decode(&text).topic("100").is_some());
    }

    #[test]
    fn hundreds_of_clocks_fit_and_none_is_ever_left_out() {
        for (count, fits) in [(400, true), (2_000, false)] {
            let times = (0..count).map(|clock| 1_800_000_000_000 - clock * 60_000).chain([i64::MIN, -1, i64::MAX]);
            let clocks = (0_u32..).map(|hash| format!("~{hash:08x}")).zip(times).collect();
            let offset_metadata = OffsetMetadata::new(0, clocks, []);
            let text = offset_metadata.encode();
            assert_eq!((text.len() <= 4096, OffsetMetadata::decode(&text)), (fits, offset_metadata));
        }
    }

    #[test]
    fn both_of_kafkas_versions_are_read() {
        for text in ["AQAAAAAAAAPo", "AgAAAAAAAAPo"] {
            assert_eq!(OffsetMetadata::decode(text), OffsetMetadata::new(1_000, BTreeMap::new(), []));
        }
    }

    #[test]
    fn foreign_text_resets_stream_time() {
        for text in ["", "not Base64", "AwAAAAAAAAPo", "AgAA", "AgAAAAAAAAPo/////w==", RESET_METADATA] {
            let OffsetMetadata { committer, partition_time, .. } = OffsetMetadata::decode(text);
            let expected = if text == RESET_METADATA { Committer::Reset } else { Committer::OtherTool };
            assert_eq!((committer, partition_time), (expected, -1), "{text}");
        }
    }
}
