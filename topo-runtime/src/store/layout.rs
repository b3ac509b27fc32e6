//! The parts of a backend's keys and values that all stores share.
//!
//! The first byte of a key names its area. The value of an entry is the user's bytes, then a timestamp.

use super::rows::Row;
use crate::error::{Error, ErrorKind, Result};

/// The one key that holds the format's version and the store's clocks.
pub(super) const HEADER: u8 = 0;
pub(super) const ENTRIES: u8 = 1;
/// Keys in the order of time, for the stores that need it.
pub(super) const TIMELINE: u8 = 2;

/// A key of the backend, built on the stack.
#[derive(Clone)]
pub(super) struct Address {
    short: [u8; 64],
    length: usize,
    /// Takes over when the key outgrows `short`.
    long: Vec<u8>,
}

impl Address {
    #[inline]
    pub fn new(area: u8) -> Self {
        Self { short: [area; 64], length: 1, long: Vec::new() }
    }

    #[inline]
    pub fn push(&mut self, bytes: &[u8]) -> &mut Self {
        match self.short.get_mut(self.length..self.length + bytes.len()) {
            Some(room) => room.copy_from_slice(bytes),
            None => self.long = [self, bytes].concat(),
        }
        self.length += bytes.len();
        self
    }

    /// Times are never negative here, so their bytes sort as they do.
    #[inline]
    pub fn time(&mut self, time: i64) -> &mut Self {
        self.push(&time.to_be_bytes())
    }

    /// The first address after all that have `time` here.
    #[inline]
    pub fn after(&mut self, time: i64) -> &mut Self {
        self.push(&(time.cast_unsigned() + 1).to_be_bytes())
    }

    /// The length keeps the entries of one key together, even when it begins another.
    #[inline]
    pub fn key(&mut self, key: &[u8]) -> &mut Self {
        self.push(&(key.len() as u32).to_be_bytes()).push(key)
    }
}

impl std::ops::Deref for Address {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.short.get(..self.length).unwrap_or(&self.long)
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
