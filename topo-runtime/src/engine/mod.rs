//! Runs the planned graph. The driver and the Kafka runner both feed a [`Task`], and take what it sends.

mod backfill;
mod builder;
mod clocks;
mod dropped;
mod entries;
mod failures;
mod ids;
#[cfg_attr(not(feature = "metrics"), path = "no_meter.rs")]
mod meter;
mod node_context;
mod output;
mod parts;
mod placement;
mod progress;
mod restore;
mod resume;
mod slot;
mod stage;
mod state;
mod store_access;
mod stores;
mod task;
mod timers;
mod timing;
pub(crate) mod visits;

pub use backfill::{Backfill, Replay};
pub use builder::{Builder, NodeRef};
pub(crate) use clocks::{TimedKind, TimedOperator};
pub use dropped::{DropReason, Tally};
pub(crate) use entries::{Entry, check_key, check_value, record_key};
pub(crate) use failures::function_failed;
pub use ids::StoreId;
pub use ids::{NodeId, SourceId};
pub(crate) use node_context::{NodeContext, Turn};
pub use output::{Destination, Outgoing, Output, Partition};
pub(crate) use placement::SourceKey;
pub use placement::{KeyCheck, WRONG_PARTITION};
pub use progress::Progress;
pub(crate) use slot::{Slot, peek, take};
pub(crate) use stage::{Operator, Source};
pub use store_access::GlobalStores;
pub use store_access::OpenBackend;
pub use task::{Scope, Task, TaskOptions};
pub use timers::{Clock, Schedule};
pub(crate) use timing::Lookups;
