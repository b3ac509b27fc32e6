//! One partition of one store, which outlives the tasks that use it.

use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use topo_core::description::Store;
use topo_runtime::Error;
use topo_runtime::runner::{Backend, Direction, Visitor, in_memory};

use super::staged::Staged;
use super::storage::Database;
use crate::config::TIMING;
use crate::model::{Checkpoint, LocalCopy, Moment, Outcome};

/// The task writes through one clone, as its [`Backend`], and the runner commits through another.
#[derive(Clone)]
pub struct StorePartition(Arc<RwLock<Contents>>);

struct Contents {
    medium: Medium,
    /// As of the last [`StorePartition::mark_committed`].
    checkpoint: Option<Checkpoint>,
    /// Whether that checkpoint is known to refer to today's changelog.
    verified: bool,
    uncommitted: bool,
    unsaved: bool,
    committed_at: Option<Moment>,
    /// That of the commit which it saved last, or else of its first one.
    saved_at: Option<Moment>,
}

enum Medium {
    Memory(Box<dyn Backend>),
    Disk(Box<Staged>),
}

impl StorePartition {
    pub fn open(database: &Arc<dyn Database>, name: &str, store: &Store) -> Outcome<Self> {
        let (checkpoint, medium) = if store.is_in_memory() {
            (None, Medium::Memory(in_memory(store)))
        } else {
            let staged = Staged::open(database, name, store.kind())?;
            (staged.checkpoint()?, Medium::Disk(Box::new(staged)))
        };
        let contents = Contents {
            medium,
            checkpoint,
            verified: false,
            uncommitted: false,
            unsaved: false,
            committed_at: None,
            saved_at: None,
        };
        Ok(Self(Arc::new(RwLock::new(contents))))
    }

    pub fn checkpoint(&self) -> Option<Checkpoint> {
        self.read().checkpoint.clone()
    }

    pub fn is_verified(&self) -> bool {
        self.read().verified
    }

    /// Whether nothing is stored on disk, so that there is nothing to wipe.
    pub fn is_blank(&self) -> bool {
        self.read().staged().is_none_or(Staged::is_blank)
    }

    pub fn local_copy(&self) -> LocalCopy {
        match self.checkpoint() {
            Some(checkpoint) => LocalCopy::Logged(checkpoint),
            None if self.has_entries_on_disk() => LocalCopy::Unlogged,
            None => LocalCopy::None,
        }
    }

    pub fn has_entries_on_disk(&self) -> bool {
        self.read().staged().is_some_and(Staged::has_entries)
    }

    /// Takes back the writes that are not committed, and says whether none is left.
    pub fn roll_back(&self) -> bool {
        let contents = &mut *self.write();
        if let (Medium::Disk(staged), true) = (&mut contents.medium, contents.uncommitted) {
            contents.uncommitted = !staged.roll_back();
        }
        !contents.uncommitted
    }

    /// The memory of its writes since the last save.
    pub fn unsaved_bytes(&self) -> usize {
        self.read().staged().map_or(0, Staged::unsaved_bytes)
    }

    /// The memory that [`finish_save`](Self::finish_save) would free.
    pub fn saving_bytes(&self) -> usize {
        self.read().staged().map_or(0, Staged::saving_bytes)
    }

    #[cfg(feature = "metrics")]
    pub fn disk_bytes(&self) -> u64 {
        self.read().staged().map_or(0, Staged::disk_bytes)
    }

    /// Declares every write so far committed. A store without a changelog has no checkpoint, and is saved at once.
    pub fn mark_committed(&self, checkpoint: Option<Checkpoint>, now: Moment) -> Outcome {
        let mut contents = self.write();
        let [old, new] = [&contents.checkpoint, &checkpoint].map(|it| it.as_ref().map(|it| (it.topic_id, &it.offsets)));
        contents.unsaved |= old != new || contents.uncommitted;
        if let Medium::Disk(staged) = &mut contents.medium {
            staged.mark_committed();
        }
        (contents.checkpoint, contents.verified, contents.uncommitted) = (checkpoint, true, false);
        let is_unlogged = contents.checkpoint.is_none();
        contents.committed_at = Some(now);
        let is_due = now - *contents.saved_at.get_or_insert(now) >= TIMING.save_interval;
        drop(contents);
        if is_unlogged || is_due {
            self.begin_save()?;
        }
        if is_unlogged { self.finish_save() } else { Ok(()) }
    }

    /// Has its writes saved in the background, unless one is not committed.
    pub fn begin_save(&self) -> Outcome {
        if self.read().can_save() {
            self.finish_save()?;
        }
        self.write().begin_save()
    }

    /// Whether [`finish_save`](Self::finish_save) would wait.
    pub fn is_saving(&self) -> bool {
        self.read().staged().and_then(Staged::unfinished_save).is_some()
    }

    /// It waits outside the lock, since the tasks of every thread read a global store.
    pub fn finish_save(&self) -> Outcome {
        let unfinished = self.read().staged().and_then(Staged::unfinished_save).cloned();
        unfinished.map_or(Ok(()), |save| save.finish())?;
        self.write().finish_save()
    }

    /// As [`finish_save`](Self::finish_save), unless that would wait.
    pub fn free_saved(&self) -> Outcome {
        if self.is_saving() { Ok(()) } else { self.finish_save() }
    }

    fn read(&self) -> RwLockReadGuard<'_, Contents> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, Contents> {
        self.0.write().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Contents {
    fn can_save(&self) -> bool {
        self.unsaved && !self.uncommitted
    }

    fn begin_save(&mut self) -> Outcome {
        if let (true, Medium::Disk(staged)) = (self.can_save(), &mut self.medium) {
            staged.begin_save(self.checkpoint.clone())?;
            (self.unsaved, self.saved_at) = (false, self.committed_at);
        }
        Ok(())
    }

    fn finish_save(&mut self) -> Outcome {
        if let Medium::Disk(staged) = &mut self.medium { staged.finish_save() } else { Ok(()) }
    }

    fn staged(&self) -> Option<&Staged> {
        if let Medium::Disk(staged) = &self.medium { Some(staged) } else { None }
    }

    fn backend(&self) -> &dyn Backend {
        match &self.medium {
            Medium::Memory(backend) => &**backend,
            Medium::Disk(staged) => &**staged,
        }
    }

    fn backend_mut(&mut self) -> &mut dyn Backend {
        self.uncommitted = true;
        match &mut self.medium {
            Medium::Memory(backend) => &mut **backend,
            Medium::Disk(staged) => &mut **staged,
        }
    }
}

impl Backend for StorePartition {
    #[cfg(feature = "metrics")]
    fn entries(&self) -> usize {
        self.read().backend().entries()
    }

    fn get(&self, key: &[u8], value: &mut Vec<u8>) -> Result<bool, Error> {
        self.read().backend().get(key, value)
    }

    fn put(&mut self, key: &[u8], value: &[u8]) -> Result<(), Error> {
        self.write().backend_mut().put(key, value)
    }

    fn delete(&mut self, key: &[u8]) -> Result<(), Error> {
        self.write().backend_mut().delete(key)
    }

    fn scan(&self, from: &[u8], to: &[u8], direction: Direction, visit: Visitor<'_>) -> Result<(), Error> {
        self.read().backend().scan(from, to, direction, visit)
    }

    fn delete_range(&mut self, from: &[u8], to: &[u8]) -> Result<(), Error> {
        self.write().backend_mut().delete_range(from, to)
    }
}
