//! What passes between a sender thread and its owner.

use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, Weak};

use crate::client::{ChangelogTails, GroupMember, Outbox};
use crate::model::{CommitAnswer, Commits, Fault, Moment};
use crate::protocol::OwnershipCheck;

pub enum Request {
    /// Makes sure that the producer has an epoch of its own, which settles the transaction of any earlier one.
    Initialize,
    Flush,
    /// Commits these offsets, with the transaction if there is one. All records must have been flushed.
    CommitOffsets(Commits, Weak<dyn GroupMember>),
    /// Flushes, and commits the open transaction, if there is one.
    CommitRecords,
    /// Takes back the records that still wait for the broker, since their tasks may get another owner.
    Withdraw,
    /// Sends the undelivered records again, through a new producer.
    Resend(OwnershipCheck),
}

pub enum Response {
    /// `has_new_epoch` says whether that took a new one.
    Initialized {
        has_new_epoch: bool,
    },
    Flushed,
    Committed(CommitAnswer),
    Done,
}

pub enum SenderCommand {
    Send(Outbox, Option<OwnershipCheck>),
    CountPartitions(String),
    Request(Request),
}

pub enum SenderReport {
    /// The emptied outbox, for its memory.
    Sent(Outbox),
    PartitionCount(String, i32),
    Response(Response, ChangelogTails),
    /// Without transactions, some records have expired. They are kept.
    Undelivered,
    /// The thread ends.
    Failed(Fault),
}

/// What each side must learn while the other is busy.
#[derive(Default)]
pub struct SenderSignals {
    /// Whether the owner has gone, so that nothing more may be written.
    pub is_closed: AtomicBool,
    /// When the call that the thread is in should have returned. librdkafka may never return from a transactional call
    /// whose coordinator has died (its issue 5456).
    pub deadline: Mutex<Option<Moment>>,
}
