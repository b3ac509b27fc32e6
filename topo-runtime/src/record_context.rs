//! What accompanies a record through the operators, and into the caches and buffers where it waits.

use std::sync::Arc;

use crate::error::Position;
use crate::record::Headers;

/// The time and headers of the record in flight, and the input that caused it.
#[derive(Clone)]
pub(crate) struct RecordContext {
    pub timestamp: i64,
    pub headers: Headers,
    /// None during punctuation.
    pub topic: Option<Arc<str>>,
    pub partition: i32,
    pub offset: i64,
    /// Only while a dead letter could need it. It is never written to a store.
    pub input: Option<Arc<Input>>,
}

/// A record as its source read it.
pub(crate) struct Input {
    pub key: Option<Vec<u8>>,
    pub value: Option<Vec<u8>>,
    pub headers: Headers,
}

impl Default for RecordContext {
    fn default() -> Self {
        Self { timestamp: 0, headers: Headers::new(), topic: None, partition: -1, offset: -1, input: None }
    }
}

impl RecordContext {
    /// As `clone_from`, but it spares the reference count of a topic that stays the same.
    pub fn copy_from(&mut self, other: &Self) {
        if self.topic.as_ref().map(Arc::as_ptr) != other.topic.as_ref().map(Arc::as_ptr) {
            self.topic.clone_from(&other.topic);
        }
        self.headers.clone_from(&other.headers);
        self.input.clone_from(&other.input);
        (self.timestamp, self.partition, self.offset) = (other.timestamp, other.partition, other.offset);
    }

    /// The bytes of the input that it keeps alive.
    pub fn input_bytes(&self) -> usize {
        self.input.as_ref().map_or(0, |input| input.key.iter().chain(&input.value).map(Vec::len).sum())
    }

    pub fn position(&self) -> Option<Position> {
        Some(Position { topic: self.topic.as_deref()?.to_owned(), partition: self.partition, offset: self.offset })
    }
}
