//! A producer, with or without transactions.

use std::collections::BTreeMap;
use std::time::Duration;

use super::member::Generation;
use super::outbox::{Outbox, ProducerRecord};
use crate::model::{Commits, Outcome, Partition};

/// For each changelog that was written, the offset after its last record, and that record's fingerprint.
pub type ChangelogTails = BTreeMap<Partition, (i64, u64)>;

/// Once any record has failed, so does every later call. Dropping it discards the records that are not on their way.
pub trait Producer: Send {
    /// Waits for a topic that a broker creates on demand.
    fn partition_count(&mut self, topic: &str) -> Outcome<i32>;

    /// Queues the records, and waits while the queue is full. `may_send` is asked right before each one is queued.
    fn send(&mut self, outbox: &mut Outbox, may_send: &dyn Fn(&ProducerRecord<'_>) -> Outcome) -> Outcome;

    /// Takes in the delivery reports that have arrived, and says whether records are still on their way.
    fn serve(&mut self) -> Outcome<bool>;

    /// As [`serve`](Self::serve), but it waits a moment for them.
    fn await_deliveries(&mut self) -> Outcome<bool>;

    /// Those of the records delivered since the last call.
    fn take_tails(&mut self) -> ChangelogTails;

    /// From now on a record that expires is kept, and is no failure. Only without transactions.
    fn keep_undelivered(&mut self);

    /// Makes the records that are not on the wire count as undelivered.
    fn withdraw(&mut self);

    fn has_undelivered(&self) -> bool;

    /// In their order. They have left gaps in the sequence numbers, so only a new producer can send them.
    fn take_undelivered(&mut self) -> Outbox;

    /// Fences the earlier producer of its transactional id, and ends that one's transaction.
    ///
    /// This call and the last three may repeat their request without telling, and may never return.
    fn initialize(&mut self, timeout: Duration) -> Outcome;

    fn begin(&mut self) -> Outcome;

    /// Returns false if the group has reached a new generation meanwhile. The transaction must then be aborted.
    fn send_offsets(&mut self, offsets: &Commits, generation: &Generation, timeout: Duration) -> Outcome<bool>;

    fn commit(&mut self, timeout: Duration) -> Outcome;

    fn abort(&mut self, timeout: Duration) -> Outcome;
}
