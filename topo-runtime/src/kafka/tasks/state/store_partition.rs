//! One partition of one store, which outlives the tasks that use it.

use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};
use std::time::{Duration, Instant};

use topo_core::description::Store;

use super::Checkpoint;
use super::saver::Saver;
use super::staged::Staged;
use crate::error::Result;
use crate::kafka::checks::stores::LocalCopy;
use crate::kafka::failure::fault::Outcome;
use crate::store::{self, Backend, Direction, Visitor};

/// At most this much of a changelog, beyond one commit interval, is read again after a crash.
const SAVE_INTERVAL: Duration = Duration::from_secs(10);

/// The task writes through one clone, as its [`Backend`], and the runner commits through another.
#[derive(Clone)]
pub(in crate::kafka) struct StorePartition(Arc<RwLock<Contents>>);

struct Contents {
    medium: Medium,
    /// As of the last [`StorePartition::mark_committed`].
    checkpoint: Option<Checkpoint>,
    /// Whether that checkpoint is known to refer to today's changelog.
    verified: bool,
    uncommitted: bool,
    unsaved: bool,
    saved_at: Instant,
}

enum Medium {
    Memory(Box<dyn Backend>),
    Disk(Box<Staged>),
}

impl StorePartition {
    pub(super) fn open(saver: &Arc<Saver>, name: &str, store: &Store) -> Outcome<Self> {
        let (checkpoint, medium) = if store.is_in_memory() {
            (None, Medium::Memory(store::in_memory(store)))
        } else {
            let staged = Staged::open(saver, name, store.kind())?;
            (staged.checkpoint()?, Medium::Disk(Box::new(staged)))
        };
        let contents = Contents {
            medium,
            checkpoint,
            verified: false,
            uncommitted: false,
            unsaved: false,
            saved_at: Instant::now(),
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

    pub(super) fn has_entries_on_disk(&self) -> bool {
        self.read().staged().is_some_and(Staged::has_entries)
    }

    /// Takes back the writes that are not committed, and says whether none is left.
    pub(super) fn roll_back(&self) -> bool {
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
    pub fn mark_committed(&self, checkpoint: Option<Checkpoint>) -> Outcome {
        let mut contents = self.write();
        let [old, new] = [&contents.checkpoint, &checkpoint].map(|it| it.as_ref().map(|it| (it.topic_id, &it.offsets)));
        contents.unsaved |= old != new || contents.uncommitted;
        if let Medium::Disk(staged) = &mut contents.medium {
            staged.mark_committed();
        }
        (contents.checkpoint, contents.verified, contents.uncommitted) = (checkpoint, true, false);
        match contents.checkpoint {
            None => contents.begin_save().and_then(|()| contents.finish_save()),
            Some(_) if contents.saved_at.elapsed() >= SAVE_INTERVAL => contents.begin_save(),
            Some(_) => Ok(()),
        }
    }

    /// Has its writes saved in the background, unless one is not committed.
    pub fn begin_save(&self) -> Outcome {
        self.write().begin_save()
    }

    /// Whether [`finish_save`](Self::finish_save) would wait.
    pub fn is_saving(&self) -> bool {
        self.read().staged().is_some_and(Staged::is_saving)
    }

    pub fn finish_save(&self) -> Outcome {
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
    fn begin_save(&mut self) -> Outcome {
        if let (Medium::Disk(staged), false, true) = (&mut self.medium, self.uncommitted, self.unsaved) {
            staged.begin_save(self.checkpoint.clone())?;
            (self.unsaved, self.saved_at) = (false, Instant::now());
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

    fn get(&self, key: &[u8], value: &mut Vec<u8>) -> Result<bool> {
        self.read().backend().get(key, value)
    }

    fn put(&mut self, key: &[u8], value: &[u8]) -> Result<()> {
        self.write().backend_mut().put(key, value)
    }

    fn delete(&mut self, key: &[u8]) -> Result<()> {
        self.write().backend_mut().delete(key)
    }

    fn scan(&self, from: &[u8], to: &[u8], direction: Direction, visit: Visitor<'_>) -> Result<()> {
        self.read().backend().scan(from, to, direction, visit)
    }

    fn delete_range(&mut self, from: &[u8], to: &[u8]) -> Result<()> {
        self.write().backend_mut().delete_range(from, to)
    }
}
