//! What is checked and looked up before a service or a task starts.

mod application;
pub mod backfills;
pub mod checks;
mod deployed;
mod limits;
pub mod migrations;
mod prepare;
mod recovery;
#[cfg(feature = "registry")]
mod registered_keys;
mod resolve;
mod retry;
mod shifted_names;
mod survey;
mod task_start;
mod topics;
mod unread_records;
mod work;

pub use application::Application;
pub use deployed::read_entries;
pub use prepare::Prepared;
pub use recovery::LeasedStore;
pub use retry::{retry, retry_within};
pub use task_start::{InputStart, TaskRole, TaskStart, TaskStarter};
