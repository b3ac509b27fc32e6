//! Plain values. Nothing here does I/O, or reads a clock.

mod backfill;
mod checkpoint;
mod error;
mod fault;
mod group;
mod layout;
mod marker;
mod member_metadata;
mod moment;
mod mutex;
mod offset_metadata;
mod plan;
mod refusal;
mod slots;
mod status;
mod task_id;
mod time_wait;
mod topics;

pub use backfill::{BackfillMarker, BackfillMarkers, BackfillProgress, Pace};
pub use checkpoint::{Checkpoint, LocalCopy, Recovery, fingerprint};
pub use error::{Error, quoted};
pub use fault::{Fault, Outcome};
pub use group::{CommitAnswer, Rebalance};
pub use layout::{Changelog, Layout, Migration, SubTopologyLayout, only_on_disk};
pub use marker::{MARKER_KEY, MARKER_VERSION, Marker, Markers};
pub use member_metadata::{Admission, MemberMetadata};
pub use moment::Moment;
pub use mutex::lock;
pub use offset_metadata::{Commits, Committer, KnownTopic, OffsetMetadata, RESET_METADATA};
pub use plan::{Filling, Plan, PlannedStore};
pub use refusal::{Refusal, Risk};
pub use slots::Slots;
pub use status::Status;
pub use task_id::TaskId;
pub use time_wait::TimeWait;
pub use topics::{
    Log, Offsets, Partition, PartitionCounts, TopicDescription, TopicDescriptions, TopicId, TopicSettings,
};
