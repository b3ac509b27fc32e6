//! The threads, which carry out what the protocol decides.

mod changelog_sample;
mod directory;
mod drain;
mod global_thread;
mod links;
mod mailbox;
mod monitor;
mod out_of_range;
mod sender;
mod shutdown;
mod state_updater;
mod stream_thread;
mod supervisor;
mod suspended;
mod task_manager;
mod time_thread;

pub use changelog_sample::{StoreSample, tails};
pub use directory::InstanceInfo;
pub use links::Channels;
pub use mailbox::{Mailbox, Mailboxes, queried_key};
pub use supervisor::Supervisor;
