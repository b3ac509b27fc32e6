//! The unread records of a topic, packed into one buffer.

use std::collections::VecDeque;

use crate::record::{Headers, Record};

/// A record whose key and value are bytes or null.
pub(crate) type Raw<'a> = Record<Option<&'a [u8]>, Option<&'a [u8]>>;

#[derive(Default)]
pub(crate) struct Log {
    bytes: Vec<u8>,
    /// How many of them belong to records that have been taken.
    taken: usize,
    /// The lengths of each key and value.
    records: VecDeque<Record<Option<usize>, Option<usize>>>,
}

#[inline]
fn unpack<'a>(lengths: Record<Option<usize>, Option<usize>>, bytes: &mut &'a [u8]) -> Raw<'a> {
    let [key, value] = [lengths.key, lengths.value].map(|length| bytes.split_off(..length?));
    lengths.with_key(key).with_value(value)
}

impl Log {
    pub fn len(&self) -> usize {
        self.records.len()
    }

    #[inline]
    pub fn push(
        &mut self,
        key: Option<&[u8]>,
        value: Option<&[u8]>,
        timestamp: i64,
        headers: &Headers,
        partition: usize,
    ) {
        self.bytes.extend_from_slice(key.unwrap_or_default());
        self.bytes.extend_from_slice(value.unwrap_or_default());
        let (key, value) = (key.map(<[u8]>::len), value.map(<[u8]>::len));
        self.records.push_back(Record {
            key,
            value,
            timestamp,
            headers: headers.clone(),
            partition: Some(partition as i32),
        });
    }

    pub fn first_timestamp(&self) -> Option<i64> {
        self.records.front().map(|record| record.timestamp)
    }

    pub fn iter(&self) -> impl Iterator<Item = Raw<'_>> {
        let mut bytes = &self.bytes[self.taken..];
        self.records.iter().map(move |lengths| unpack(lengths.clone(), &mut bytes))
    }

    /// Moves the first record into `buffer`, so that the log can grow while it is processed.
    #[inline]
    pub fn pop<'b>(&mut self, buffer: &'b mut Vec<u8>) -> Option<Raw<'b>> {
        let lengths = self.records.pop_front()?;
        let length = lengths.key.unwrap_or(0) + lengths.value.unwrap_or(0);
        self.bytes[self.taken..][..length].clone_into(buffer);
        self.taken += length;
        if self.records.is_empty() {
            self.clear();
        } else if self.taken > self.bytes.len() / 2 + 4096 {
            self.bytes.drain(..std::mem::take(&mut self.taken));
        }
        Some(unpack(lengths, &mut &buffer[..]))
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.records.clear();
        self.taken = 0;
    }
}
