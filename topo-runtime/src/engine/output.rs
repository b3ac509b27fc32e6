//! Records as they leave a task.

use super::{NodeId, StoreId};
use crate::error::Result;
use crate::record::Headers;

/// A record to write.
#[derive(Clone, Copy)]
pub struct Outgoing<'a> {
    pub destination: Destination<'a>,
    pub partition: Partition<'a>,
    pub timestamp: i64,
    pub headers: &'a Headers,
    pub key: Option<&'a [u8]>,
    pub value: Option<&'a [u8]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination<'a> {
    /// The one topic of this sink.
    Sink(NodeId),
    Changelog(StoreId),
    /// A topic that `to(f)` computed, or the topic for dead letters.
    Topic(&'a str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Partition<'a> {
    /// The producer picks it from the key.
    ByKey,
    /// As a producer would pick it if these bytes were the key. A windowed key goes where its inner key goes.
    ByBytes(&'a [u8]),
    Exact(i32),
    /// By a partitioner of the user's own.
    Chosen(i32),
}

/// Takes what a task writes. An error stops the record that is being processed, and comes out of the task.
pub trait Output {
    fn send(&mut self, record: Outgoing<'_>) -> Result<()>;

    /// That of a sink's topic, or of a computed one.
    fn partition_count(&mut self, destination: Destination<'_>) -> Result<i32>;
}
