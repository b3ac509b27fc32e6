//! A consumer that joins no group, and fetches the partitions that it is told to.

use std::task::Waker;

use topo_runtime::Headers;

use crate::model::{Commits, Offsets, Outcome, Partition};

pub trait Consumer: Send + Sync {
    /// A reader that fetches nothing yet. A consumer has at most one for each partition at a time. `waker` is woken
    /// whenever records arrive.
    fn open(&self, partition: &Partition, waker: Waker) -> Outcome<Box<dyn PartitionReader>>;

    /// Spares the first fetch from an opened topic the wait for its metadata.
    fn look_up(&self, _topic: &str) {}

    /// For each partition, the offset before which no transaction is open.
    fn stable_ends(&self, partitions: &[Partition]) -> Outcome<Offsets>;

    /// What the application's group has committed. Under `read_committed`, it waits for the open transactions that hold
    /// offsets of these partitions.
    fn commits(&self, partitions: &[Partition]) -> Outcome<Commits>;

    /// Passes the client's logs on, and fails if the client has. Never waits.
    fn serve(&self) -> Outcome {
        Ok(())
    }
}

/// The fetched records of one partition. No call waits, and dropping it ends the fetching.
///
/// The client stops fetching into a reader that is full. So a partition that waits for another, or for a slow broker,
/// holds a bounded number of records, and holds up no other.
pub trait PartitionReader: Send {
    fn fetch(&mut self, from: i64) -> Outcome;

    /// Discards what was fetched and not popped.
    fn stop(&mut self) -> Outcome;

    /// A record stays the next until it is popped. Anything else is given once.
    fn peek(&mut self) -> Outcome<Fetched>;

    /// Those of the record that was peeked at.
    fn key_and_value(&self) -> [Option<&[u8]>; 2];

    /// None if a name is not UTF-8.
    fn headers(&self) -> Option<Headers>;

    fn pop(&mut self);
}

pub enum Fetched {
    Nothing,
    Record {
        offset: i64,
        timestamp: i64,
        /// Of its key and its value.
        bytes: usize,
    },
    /// Where the partition ends. That counts markers and aborted records, so it may be well beyond the last record.
    End(i64),
    /// The fetching has ended, since the log does not have the next offset.
    OutOfRange,
}
