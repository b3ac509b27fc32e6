//! Runs the planned graph. The driver and the Kafka runner both feed a [`Task`], and take what it sends.
//!
//! Start at `task`. Generated code fills the `builder`, which makes a `stage` for each operator, and `node_context`
//! hands a record from one stage to the next. `timing` reads from the graph what each store needs, each operator that
//! waits for time has one of the `clocks`, and `limits` and `shared_time` hold those back for records still to come.

mod backfill;
mod builder;
mod clocks;
mod dropped;
mod entries;
mod failures;
mod graph;
mod ids;
mod limits;
#[cfg_attr(not(feature = "metrics"), path = "no_meter.rs")]
mod meter;
mod node_context;
mod output;
mod partition_times;
mod parts;
mod placed_joins;
mod placement;
mod progress;
mod restore;
mod resume;
mod shared_time;
mod slot;
mod stage;
mod state;
mod store_access;
mod stores;
mod task;
mod time_flow;
mod timers;
mod timing;
pub(crate) mod visits;

pub use backfill::{Backfill, Replay};
pub use builder::{Builder, NodeRef};
pub(crate) use clocks::{TimedKind, TimedOperator};
pub use dropped::{DropReason, Tally};
pub(crate) use entries::{Entry, check_key, check_value, record_key};
pub(crate) use failures::function_failed;
pub(crate) use graph::{Lookups, NodeRole};
pub use ids::{NodeId, SourceId, StoreId};
pub(crate) use node_context::{NodeContext, Turn};
pub use output::{Destination, Outgoing, Output, Partition};
pub(crate) use placement::SourceKey;
pub use placement::{KeyCheck, WRONG_PARTITION};
pub use progress::Progress;
pub use shared_time::{PartitionReport, Promises, SharedTime, Wait};
pub(crate) use slot::{Slot, peek, take};
pub(crate) use stage::{Operator, Source};
pub(crate) use state::State;
pub use store_access::{GlobalStores, OpenBackend};
pub use task::{Scope, Task, TaskOptions};
pub use timers::{Clock, Schedule};
pub use timing::Timing;
