//! Questions to the cluster, and changes to its topics.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use crate::model::{Offsets, Outcome, Partition, PartitionCounts, TopicDescriptions, TopicSettings};

/// Which offset of a partition is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OffsetSpec {
    Start,
    /// The high watermark, which includes open transactions.
    End,
    /// How far it can be read under the isolation level of the inputs.
    ReadableEnd,
    /// That of the first record at or after this time. The answer leaves out a partition that has none.
    Time(i64),
}

pub struct NewTopic {
    pub name: String,
    pub partition_count: i32,
    /// Without a number, it gets as many as there are brokers, up to three. A broker that is down counts.
    pub replicas: Option<u16>,
    pub settings: TopicSettings,
}

pub struct MemberDescription {
    pub client_id: String,
    /// None during a rebalance.
    pub assignment: Option<Vec<Partition>>,
}

/// Each call waits for its answer, up to a time-out.
pub trait Admin: Send + Sync {
    /// Every topic that this client may see.
    fn partition_counts(&self, timeout: Duration) -> Outcome<PartitionCounts>;

    fn partition_count(&self, topic: &str) -> Outcome<Option<i32>>;

    /// Leaves out the topics that are missing, or hidden from this client.
    fn describe(&self, topics: &BTreeSet<String>) -> Outcome<TopicDescriptions>;

    /// A topic's are empty if this client may not describe them.
    fn settings(&self, topics: &[&str]) -> Outcome<BTreeMap<String, TopicSettings>>;

    /// None on a cluster of one broker, which could not do better.
    fn topics_with_one_replica(&self, timeout: Duration) -> Outcome<BTreeSet<String>>;

    fn offsets(&self, partitions: &[Partition], which: OffsetSpec) -> Outcome<Offsets>;

    fn groups(&self) -> Outcome<Vec<String>>;

    /// `known_topic` is any topic that exists.
    fn members(&self, group: &str, known_topic: &str) -> Outcome<Vec<MemberDescription>>;

    /// Asks for a topic as a producer would, and tells whether it exists then.
    fn request_auto_creation(&self, topic: &str) -> Outcome<bool>;

    /// Whether it would. None if the brokers do not tell this client.
    fn creates_topics_on_demand(&self) -> Option<bool> {
        None
    }

    /// Creates them in this order, and leaves alone those that exist.
    fn create_topics(&self, topics: &[NewTopic]) -> Outcome;

    /// Whether the ACLs allow it. It fails as the creation would for any other reason, and creates nothing.
    fn may_create(&self, topic: &NewTopic) -> Outcome<bool>;

    /// Deletes the records before these offsets.
    fn purge(&self, offsets: &Offsets) -> Outcome;

    /// Passes the client's logs on.
    fn serve(&self) {}

    /// The last reason why it could not connect.
    fn last_error(&self) -> Option<String> {
        None
    }
}

impl dyn Admin {
    pub fn starts(&self, partitions: impl IntoIterator<Item = Partition>) -> Outcome<Offsets> {
        self.offsets(&Vec::from_iter(partitions), OffsetSpec::Start)
    }

    /// The high watermarks.
    pub fn ends(&self, partitions: impl IntoIterator<Item = Partition>) -> Outcome<Offsets> {
        self.offsets(&Vec::from_iter(partitions), OffsetSpec::End)
    }
}
