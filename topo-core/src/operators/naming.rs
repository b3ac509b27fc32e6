//! What gives a call its names.

enum_with_text! {
    pub enum Class {
        Named => "Names the operator's node.",
        Consumed => "Names a source, and sets where its timestamps come from.",
        Produced => "Names a sink, and sets its partitioner.",
        Printed => "Names the node that prints.",
        Branched => "Names a branch, after the name of its split.",
        Repartitioned => "Names a repartition topic, and sets its partitions.",
        Grouped => "Names the repartition topic of a grouping.",
        StreamJoined => "Names a join's nodes and topics. `.store_name(..)` names its stores.",
        Joined => "Names a join with a table, and its repartition topic.",
        TableJoined => "Names the topics and the subscription store of a foreign-key join.",
        Suppressed => "Names the buffer of `suppress`, and says how long it holds an update.",
        Materialized => "Names a state store and its changelog, and sets how it is kept.",
        /// Not Kafka's: it sets persistent names outright, and changes nothing else.
        Pinned => "Sets persistent names outright, to keep those that are deployed.",
    }
    /// What an editor says of it.
    pub fn summary;
}

enum_with_text! {
    /// One of the persistent names of a call. Each is an option of `Pinned`.
    #[derive(PartialOrd, Ord)]
    pub enum Slot {
        /// The store of the result; a buffer; the receiver's side of a stream-stream join.
        Store => "store",
        /// The argument's side of a stream-stream join.
        OtherStore => "other_store",
        /// The unmatched records of a stream-stream join.
        SharedStore => "shared_store",
        SubscriptionStore => "subscription_store",
        /// The repartition topic upstream of the call; for a stream-stream join, the receiver's.
        Topic => "topic",
        /// The repartition topic of a stream-stream join's argument.
        OtherTopic => "other_topic",
        SubscriptionTopic => "subscription_topic",
        ResponseTopic => "response_topic",
    }
    /// Its option of `Pinned`.
    pub fn option;
}

impl Slot {
    pub fn is_store(self) -> bool {
        matches!(self, Self::Store | Self::OtherStore | Self::SharedStore | Self::SubscriptionStore)
    }
}
