//! The parts of a backend's keys and values that all stores share.
//!
//! The first byte of a key names its area. The value of an entry is the user's bytes, then a timestamp.

use smallvec::SmallVec;

use super::rows::Row;
use crate::error::{Error, ErrorKind, Result};

/// The one key that holds the format's version and the store's clocks.
pub(super) const HEADER: u8 = 0;
pub(super) const ENTRIES: u8 = 1;
/// Keys in the order of time, for the stores that need it.
pub(super) const TIMELINE: u8 = 2;

/// A key of the backend, built on the stack.
#[derive(Clone)]
pub(super) struct Address(SmallVec<[u8; 96]>);

impl Address {
    pub fn new(area: u8) -> Self {
        Self(SmallVec::from_slice(&[area]))
    }

    pub fn push(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.extend_from_slice(bytes);
        self
    }

    /// Times are never negative here, so their bytes sort as they do.
    pub fn time(&mut self, time: i64) -> &mut Self {
        self.push(&time.to_be_bytes())
    }

    /// The first address after all that have `time` here.
    pub fn after(&mut self, time: i64) -> &mut Self {
        self.push(&(time.cast_unsigned() + 1).to_be_bytes())
    }

    /// The length keeps the entries of one key together, even when it begins another.
    pub fn key(&mut self, key: &[u8]) -> &mut Self {
        self.push(&(key.len() as u32).to_be_bytes()).push(key)
    }
}

impl std::ops::Deref for Address {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

/// The number that `bytes` begin with, or -1 if they are too few.
pub(crate) fn time_at(bytes: &[u8]) -> i64 {
    bytes.first_chunk().map_or(-1, |time| i64::from_be_bytes(*time))
}

/// Takes the timestamp off the end of a stored value.
pub(super) fn pop_timestamp(value: &mut Vec<u8>) -> Result<i64> {
    let timestamp = value.last_chunk().map(|time| i64::from_be_bytes(*time)).ok_or_else(damaged)?;
    value.truncate(value.len() - 8);
    Ok(timestamp)
}

pub(super) fn row<'a>(key: &'a [u8], stored: &'a [u8]) -> Row<'a> {
    let (value, timestamp) = stored.split_at(stored.len().saturating_sub(8));
    Row { key, value, timestamp: time_at(timestamp) }
}

#[cold]
pub(super) fn damaged() -> Error {
    Error::new(ErrorKind::Store, "a stored entry is damaged")
}
