//! How much of its changelog a store holds. It is written in one step with the store's entries.

use serde::{Deserialize, Serialize};
use topo_runtime::runner::murmur;

use super::topics::TopicId;

const VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Checkpoint {
    pub version: u32,
    pub topic: String,
    #[serde(default)]
    pub topic_id: TopicId,
    /// The next offset to read. A global store has one for each partition.
    pub offsets: Vec<i64>,
    /// The [`fingerprint`] of the record before that offset, which shows a changelog that was cut and has grown again.
    pub last_record: Option<u64>,
    pub written_ms: i64,
}

impl Checkpoint {
    pub fn new(topic: &str, topic_id: TopicId, offsets: Vec<i64>, last_record: Option<u64>, written_ms: i64) -> Self {
        Self { version: VERSION, topic: topic.to_owned(), topic_id, offsets, last_record, written_ms }
    }

    pub fn decode(bytes: &[u8]) -> Option<Self> {
        serde_json::from_slice(bytes).ok().filter(|checkpoint: &Self| checkpoint.version == VERSION)
    }

    pub fn encode(&self) -> Vec<u8> {
        serde_json::to_vec(self).expect("numbers and text are always JSON")
    }
}

pub fn fingerprint(key: &[u8], value: &[u8]) -> u64 {
    u64::from(murmur::hash(key)) << 32 | u64::from(murmur::hash(value))
}

/// What this instance has of a store's partition.
#[derive(Clone, Debug)]
pub enum LocalCopy {
    None,
    /// Entries that were written with no changelog.
    Unlogged,
    Logged(Checkpoint),
}

/// What becomes of the local copy. A text completes "since".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recovery {
    /// A restore goes on from its checkpoint.
    Resume,
    /// Its changelog has all that it should hold.
    Discard(&'static str),
    /// It cannot be used, but it has entries that may be nowhere else.
    SetAside(&'static str),
    /// It is the state, and its entries are written to the changelog.
    WriteChangelog,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_checkpoint_without_a_topic_id_is_read() {
        let text = br#"{"version":1,"topic":"log","offsets":[10],"last_record":7,"written_ms":5}"#;
        let expected = Checkpoint::new("log", TopicId::default(), vec![10], Some(7), 5);
        assert_eq!(Checkpoint::decode(text), Some(expected));
    }
}
