//! A record of a source topic or a changelog, before it is decoded.

use crate::error::Position;
use crate::record::Headers;

/// A record as it was read.
#[derive(Clone, Copy)]
pub struct Incoming<'a> {
    /// The name on the cluster.
    pub topic: &'a str,
    pub partition: i32,
    pub offset: i64,
    pub timestamp: i64,
    pub headers: &'a Headers,
    pub key: Option<&'a [u8]>,
    pub value: Option<&'a [u8]>,
}

impl Incoming<'_> {
    pub fn position(&self) -> Position {
        Position { topic: self.topic.to_owned(), partition: self.partition, offset: self.offset }
    }
}
