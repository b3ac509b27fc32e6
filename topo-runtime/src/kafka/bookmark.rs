//! The text beside a committed offset, in Kafka Streams' format, so that either side resumes the other's time.
//!
//! It is Base64 of: a version byte, the partition's time, and from version 2, if there are any, a count and that many
//! pairs of a length-prefixed name and a number. All numbers are big-endian.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};

const VERSION: u8 = 2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Bookmark {
    /// The highest timestamp read from the partition, or -1.
    pub time: i64,
    /// What processors remember, such as the last window that they emitted.
    pub marks: BTreeMap<String, i64>,
}

impl Bookmark {
    pub fn encode(&self) -> String {
        let mut bytes = vec![VERSION];
        bytes.extend(self.time.to_be_bytes());
        if !self.marks.is_empty() {
            bytes.extend((self.marks.len() as u32).to_be_bytes());
        }
        for (name, mark) in &self.marks {
            bytes.extend((name.len() as u32).to_be_bytes());
            bytes.extend(name.as_bytes());
            bytes.extend(mark.to_be_bytes());
        }
        BASE64_STANDARD.encode(bytes)
    }

    /// Other tools commit offsets with no text or with their own, and then time starts afresh.
    pub fn decode(text: &str) -> Self {
        let bookmark = BASE64_STANDARD.decode(text).ok().and_then(|bytes| Self::parse(&bytes));
        bookmark.unwrap_or(Self { time: -1, marks: BTreeMap::new() })
    }

    fn parse(mut bytes: &[u8]) -> Option<Self> {
        let [1..=VERSION] = take(&mut bytes)? else { return None };
        let time = i64::from_be_bytes(take(&mut bytes)?);
        let mut marks = BTreeMap::new();
        for _ in 0..take(&mut bytes).map_or(0, u32::from_be_bytes) {
            let length = u32::from_be_bytes(take(&mut bytes)?);
            let name = str::from_utf8(bytes.split_off(..length as usize)?).ok()?;
            marks.insert(name.to_owned(), i64::from_be_bytes(take(&mut bytes)?));
        }
        Some(Self { time, marks })
    }
}

pub(super) fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_survive_a_round_trip() {
        let bookmark = Bookmark { time: 1_000, marks: [("count".to_owned(), 7), ("ü".to_owned(), -1)].into() };
        assert_eq!(Bookmark::decode(&bookmark.encode()), bookmark);
    }

    #[test]
    fn the_first_version_is_read() {
        assert_eq!(Bookmark::decode("AQAAAAAAAAPo").time, 1_000);
    }

    #[test]
    fn foreign_text_starts_time_afresh() {
        for text in ["", "not Base64", "AwAAAAAAAAPo", "AgAA", "AgAAAAAAAAPo/////w=="] {
            assert_eq!(Bookmark::decode(text), Bookmark { time: -1, marks: BTreeMap::new() }, "{text}");
        }
    }
}
