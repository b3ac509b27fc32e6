//! Whether a service may go on from what it finds. These functions only judge: they ask nothing, and change nothing.

mod config;
pub(super) mod inputs;
pub(super) mod partitions;
pub(super) mod stores;
pub(super) mod topic_settings;
pub(super) mod windows;

use std::ops::Range;

use super::setup::topic_descriptions::TopicId;

/// A partition as the cluster has it now.
#[derive(Clone, Debug)]
pub(super) struct Log {
    pub id: TopicId,
    pub offsets: Range<i64>,
}
