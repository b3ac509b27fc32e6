//! The record that says how far one partition of a store has been taken over.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::topics::TopicId;

pub const MARKER_VERSION: u32 = 1;
/// Every marker has it, so that compaction keeps the last one of each partition.
pub const MARKER_KEY: &[u8] = b"copy";

/// It is written as JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Marker {
    version: u32,
    /// The name of the old store.
    pub formerly: String,
    /// Whether it has copied some value as it was, for lack of a `migrate`.
    pub unconverted: bool,
    /// The end offset of the old changelog, once all before it has been copied.
    pub copied_to: Option<i64>,
    /// The id of the new changelog.
    #[serde(default)]
    pub changelog: TopicId,
    /// Tells one attempt from another.
    #[serde(default)]
    pub attempt: u64,
    /// Where two stores have taken each other over, the later copy has the higher one.
    #[serde(default)]
    pub generation: u32,
}

/// By partition. One whose copy has not begun has none.
pub type Markers = BTreeMap<i32, Marker>;

impl Marker {
    pub fn begun(formerly: &str, changelog: TopicId, attempt: u64) -> Self {
        Self {
            version: MARKER_VERSION,
            formerly: formerly.to_owned(),
            unconverted: false,
            copied_to: None,
            changelog,
            attempt,
            generation: 0,
        }
    }

    pub fn is_done(&self) -> bool {
        self.copied_to.is_some()
    }

    pub fn encode(&self) -> Vec<u8> {
        serde_json::to_vec(self).expect("numbers and text are always JSON")
    }

    pub fn decode(bytes: &[u8]) -> Option<Self> {
        serde_json::from_slice(bytes).ok().filter(|marker: &Self| marker.version == MARKER_VERSION)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_format_is_read_and_no_other() {
        let text = r#"{"version":1,"formerly":"old","unconverted":false,"copied_to":7}"#;
        assert_eq!(
            Marker::decode(text.as_bytes()),
            Some(Marker { copied_to: Some(7), ..Marker::begun("old", TopicId(0), 0) })
        );
        assert_eq!(Marker::decode(text.replace(":1,", ":2,").as_bytes()), None);
    }
}
