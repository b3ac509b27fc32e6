//! The stores of an instance, in memory and on disk. Nothing here knows of a cluster.

mod budget;
mod disk;
mod manager;
mod merge;
mod no_folder;
mod save;
mod staged;
mod storage;
mod store_partition;
mod undo;
mod writes;

pub use budget::StagingBudget;
pub use disk::compactor::Compactor;
pub use disk::database::STORES;
pub use disk::state_dir::{StateDir, claim_folder};
pub use manager::{Lease, StateManager};
pub use no_folder::NoFolder;
pub use storage::{Database, EntryWriter, Keyspace, Slice, StateFolder, StoredEntry, unusable_folder};
pub use store_partition::StorePartition;
