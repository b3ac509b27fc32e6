//! Reads the fields of Kafka's internal formats, with no trust in their lengths.

use crate::error::{Error, ErrorKind, Result};

pub struct ByteReader<'a>(&'a [u8]);

impl<'a> ByteReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    pub fn rest(&mut self) -> &'a [u8] {
        std::mem::take(&mut self.0)
    }

    pub fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        self.0.split_off(..length).ok_or_else(too_short)
    }

    /// Everything up to the last `length` bytes.
    pub fn all_but(&mut self, length: usize) -> Result<&'a [u8]> {
        self.take(self.0.len().checked_sub(length).ok_or_else(too_short)?)
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (first, rest) = self.0.split_first_chunk().ok_or_else(too_short)?;
        self.0 = rest;
        Ok(*first)
    }

    pub fn u8(&mut self) -> Result<u8> {
        self.array().map(u8::from_be_bytes)
    }

    pub fn i32(&mut self) -> Result<i32> {
        self.array().map(i32::from_be_bytes)
    }

    pub fn i64(&mut self) -> Result<i64> {
        self.array().map(i64::from_be_bytes)
    }

    /// Bytes after their length, which is negative for null.
    pub fn sized(&mut self) -> Result<Option<&'a [u8]>> {
        usize::try_from(self.i32()?).ok().map(|length| self.take(length)).transpose()
    }
}

#[cold]
fn too_short() -> Error {
    Error::new(ErrorKind::Decode, "the bytes end too early")
}
