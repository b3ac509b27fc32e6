//! The record that says how far one partition of a store has been taken over.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};

use crate::kafka::Error;
use crate::kafka::failure::fault::Outcome;
use crate::kafka::setup::topic_descriptions::TopicId;
use crate::kafka::tasks::restore::ChangelogReader;

const VERSION: u32 = 1;
/// Every marker has it, so that compaction keeps the last one of each partition.
pub(super) const KEY: &[u8] = b"copy";

/// It is written as JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::kafka) struct Marker {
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
}

/// By partition. One whose copy has not begun has none.
pub(in crate::kafka) type Markers = BTreeMap<i32, Marker>;

impl Marker {
    pub fn begun(formerly: &str, changelog: TopicId, attempt: u64) -> Self {
        Self {
            version: VERSION,
            formerly: formerly.to_owned(),
            unconverted: false,
            copied_to: None,
            changelog,
            attempt,
        }
    }

    pub fn is_done(&self) -> bool {
        self.copied_to.is_some()
    }

    pub(super) fn encode(&self) -> Vec<u8> {
        serde_json::to_vec(self).expect("numbers and text are always JSON")
    }

    fn decode(bytes: &[u8]) -> Option<Self> {
        serde_json::from_slice(bytes).ok().filter(|marker: &Self| marker.version == VERSION)
    }
}

/// The last committed marker of each of these partitions.
pub(in crate::kafka) fn read(
    reader: &ChangelogReader,
    topic: &str,
    partitions: impl IntoIterator<Item = i32>,
) -> Outcome<Markers> {
    // Asking for the ends is quicker than waiting for a fetch that finds nothing.
    let ends = reader.stable_ends(partitions.into_iter().map(|partition| (topic.to_owned(), partition)))?;
    let written = ends.into_iter().filter(|&(_, end)| end > 0).map(|((_, partition), _)| (partition, 0));
    let mut last = BTreeMap::new();
    reader.scan(topic, written, |record| {
        last.insert(record.partition(), Marker::decode(record.value().unwrap_or_default()));
        ControlFlow::Continue(())
    })?;
    let known = |(partition, marker): (i32, Option<Marker>)| match marker {
        Some(marker) => Ok((partition, marker)),
        None => Err(Error::Migration(format!(
            "partition {partition} of `{topic}` does not end in a marker of format {VERSION}, which this release reads"
        ))),
    };
    Ok(last.into_iter().map(known).collect::<Result<_, _>>()?)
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
