//! Topics, their partitions and their offsets. A topic goes by its name on the cluster.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

pub type Partition = (String, i32);
pub type Offsets = BTreeMap<Partition, i64>;
pub type PartitionCounts = BTreeMap<String, i32>;
pub type TopicSettings = BTreeMap<String, String>;

/// A partition as the cluster has it now.
#[derive(Clone, Debug)]
pub struct Log {
    pub id: TopicId,
    pub offsets: Range<i64>,
}

/// Tells a topic from an earlier one of its name. The default is unknown, as before Kafka 2.8 and topo 0.3.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TopicId(pub u64);

impl TopicId {
    pub fn is_known(self) -> bool {
        self != Self::default()
    }

    pub fn differs_from(self, other: Self) -> bool {
        self.is_known() && other.is_known() && self != other
    }
}

#[derive(Clone, Copy)]
pub struct TopicDescription {
    pub id: TopicId,
    /// Both are false if the cluster does not say.
    pub denies_read: bool,
    pub denies_write: bool,
}

pub type TopicDescriptions = BTreeMap<String, TopicDescription>;
