//! Tasks with their queues and stores. Nothing here waits for the cluster.

mod active;
mod collector;
mod commit;
mod context;
#[cfg_attr(not(feature = "metrics"), path = "no_metrics.rs")]
pub mod metrics;
mod open_task;
mod prefetch;
mod restore;
mod restoring;
mod retries;
mod task_store;

pub use active::{ActiveTask, Turn};
pub use collector::{RecordCollector, RecordWriter};
pub use commit::LastWrites;
pub use context::{TaskContext, TaskFactory, TimeRound, catch_panic, store_id};
pub use metrics::{Lags, TaskMetrics};
pub use open_task::{BATCH, OpenTask};
pub use prefetch::{admit_restores, fetch_room, schedule_fetching};
pub use restore::{LogLabels, RESTORING, Restore};
pub use restoring::{RestoredTask, RestoringTask};
pub use retries::Retry;
