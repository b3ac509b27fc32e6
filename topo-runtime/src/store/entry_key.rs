//! Where the record's own key lies in the key of a changelog record.

use std::ops::Range;

use topo_core::description::StoreKind;

use super::time_at;

const TIME: usize = size_of::<i64>();
/// Tells apart the records of a join that have one key and one time.
const SEQUENCE: usize = size_of::<i32>();

/// How many bytes a kind of store puts before and after the record's key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct KeyLayout {
    pub prefix: usize,
    pub suffix: usize,
}

impl KeyLayout {
    pub const fn of(kind: StoreKind) -> Self {
        let (prefix, suffix) = match kind {
            // The start of the window, and a sequence number.
            StoreKind::Window | StoreKind::JoinWindow => (0, TIME + SEQUENCE),
            // The end of the session, and its start.
            StoreKind::Session => (0, TIME + TIME),
            // A zero and the timestamp, and after the key a sequence number.
            StoreKind::JoinBuffer => (1 + TIME, SEQUENCE),
            // The timestamp and the side.
            StoreKind::OuterJoin => (TIME + 1, 0),
            _ => (0, 0),
        };
        Self { prefix, suffix }
    }

    /// `None` if `key` is too short to be of this kind.
    #[inline]
    pub fn record_key(self, key: &[u8]) -> Option<&[u8]> {
        key.get(self.prefix..key.len().checked_sub(self.suffix)?)
    }
}

/// Appends the start of a window and a sequence number to a record's key.
pub(crate) fn push_window(key: &mut Vec<u8>, start: i64, sequence: i32) {
    key.extend_from_slice(&start.to_be_bytes());
    key.extend_from_slice(&sequence.to_be_bytes());
}

/// The sequence number of an aggregate's window. Only joins need another.
pub(crate) const NO_SEQUENCE: [u8; SEQUENCE] = [0; SEQUENCE];

/// From the start to the end of the session whose key this is.
pub(crate) fn session_of(key: &[u8]) -> Range<i64> {
    let time = |from_end: usize| time_at(&key[key.len().saturating_sub(from_end)..]);
    time(TIME)..time(TIME + TIME)
}
