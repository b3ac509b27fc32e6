//! What the stores need of a disk.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use topo_runtime::runner::{Direction, Entry};

use crate::model::{Error, Outcome, TopicId};

pub use fjall::Slice;

/// A key and its value, as read from the disk.
pub type StoredEntry = Outcome<(Slice, Slice)>;

/// Takes entries in the order of their keys.
pub type EntryWriter<'a> = &'a mut dyn FnMut(Entry<'_>) -> Outcome;

/// An application's state folder, which one instance uses at a time.
pub trait StateFolder: Send + Sync {
    fn path(&self) -> &Path;

    /// Outlives the process, so that its successor fences its transactions and is given its tasks.
    fn instance_id(&self) -> &str;

    fn open_database(&self) -> Outcome<Arc<dyn Database>>;

    /// Moves the database out of the way. It is not deleted, since a store without a changelog has no other copy.
    fn set_aside(&self, reason: &str) -> Result<(), Error>;

    /// Notes that the instance has committed offsets on an input.
    fn note_read(&self, topic: TopicId) -> Result<(), Error>;

    fn has_read(&self, topic: TopicId) -> bool;

    fn forget_inputs(&self) -> Result<(), Error>;
}

pub trait Database: Send + Sync {
    fn names(&self) -> Vec<String>;

    /// Creates it if it is missing.
    fn keyspace(&self, name: &str) -> Outcome<Arc<dyn Keyspace>>;

    fn delete(&self, name: &str) -> Outcome;

    /// Copies a keyspace into a database of its own, and says where that is.
    fn copy_aside(&self, name: &str) -> Outcome<PathBuf>;

    /// Runs a save in the background, so that tasks wait neither for the sorting nor for the disk.
    fn schedule(&self, save: Box<dyn FnOnce() + Send>);

    /// Fails once any keyspace has.
    fn check(&self) -> Outcome;
}

/// The saved entries of one store's partition.
pub trait Keyspace: Send + Sync {
    fn get(&self, key: &[u8]) -> Outcome<Option<Slice>>;

    /// Those of `from..to`.
    fn range(&self, from: &[u8], to: &[u8], direction: Direction) -> Box<dyn Iterator<Item = StoredEntry> + '_>;

    /// Makes all that `fill` writes durable, in one atomic step.
    fn ingest(&self, fill: &dyn Fn(EntryWriter<'_>) -> Outcome) -> Outcome;

    /// Roughly.
    fn entries(&self) -> usize;

    fn disk_bytes(&self) -> u64;
}

pub fn unusable_folder(folder: &Path, reason: impl std::fmt::Display) -> Error {
    Error::State { folder: folder.to_owned(), reason: format!("cannot be used: {reason}") }
}
