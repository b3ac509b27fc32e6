//! What gives a call its names.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Named,
    Consumed,
    Produced,
    Printed,
    Branched,
    Repartitioned,
    Grouped,
    StreamJoined,
    Joined,
    TableJoined,
    Suppressed,
    Materialized,
    /// Not Kafka's: it sets persistent names outright, and changes nothing else.
    Pinned,
}

/// One of the persistent names of a call. Each is an option of `Pinned`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Slot {
    /// The store of the result; a buffer; the receiver's side of a stream-stream join.
    Store,
    /// The argument's side of a stream-stream join.
    OtherStore,
    /// The unmatched records of a stream-stream join.
    SharedStore,
    SubscriptionStore,
    /// The repartition topic upstream of the call; for a stream-stream join, the receiver's.
    Topic,
    /// The repartition topic of a stream-stream join's argument.
    OtherTopic,
    SubscriptionTopic,
    ResponseTopic,
}

impl Slot {
    pub fn is_store(self) -> bool {
        matches!(self, Self::Store | Self::OtherStore | Self::SharedStore | Self::SubscriptionStore)
    }
}
