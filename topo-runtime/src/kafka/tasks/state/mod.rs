//! An instance's stores, which its threads borrow along with their tasks.

mod budget;
mod checkpoint;
mod disk;
mod merge;
mod saver;
mod staged;
mod state_dir;
mod store_partition;
mod tuning;
mod undo;
mod writes;

use std::collections::HashMap;
use std::ops::Deref;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use topo_core::description::Store;
use tracing::{debug, warn};

pub(in crate::kafka) use budget::StagingBudget;
pub(in crate::kafka) use checkpoint::{Checkpoint, fingerprint};
use disk::Disk;
use saver::Saver;
pub(in crate::kafka) use state_dir::{StateDir, claim, default_parent};
pub(in crate::kafka) use store_partition::StorePartition;

use crate::kafka::checks::stores::{LocalCopy, Recovery};
use crate::kafka::failure::fault::{Fault, Outcome};
use crate::kafka::lock;

pub(in crate::kafka) struct StateManager {
    saver: Arc<Saver>,
    /// By the name of the keyspace.
    partitions: Mutex<HashMap<String, Usage>>,
}

enum Usage {
    Leased,
    /// Since when it is idle. With `None`, it must be opened from disk.
    Idle(Option<StorePartition>, Instant),
}

impl StateManager {
    pub fn open(state_dir: &Arc<StateDir>) -> Outcome<Self> {
        let disk = Disk::open(state_dir)?;
        let partitions = disk.names().into_iter().map(|name| (name, Usage::Idle(None, Instant::now()))).collect();
        Ok(Self { saver: Arc::new(Saver::start(disk)?), partitions: Mutex::new(partitions) })
    }

    /// Fails once any store has, even if a processor swallowed the error.
    pub fn check(&self) -> Outcome {
        self.saver.disk.failure.get().cloned().map_or(Ok(()), Err)
    }

    pub fn is_leased(&self, store: &Store, partition: i32) -> bool {
        matches!(lock(&self.partitions).get(&disk::keyspace_name(store.name(), partition)), Some(Usage::Leased))
    }

    pub fn has_stores(&self) -> bool {
        !lock(&self.partitions).is_empty()
    }

    /// Unlike a lease, it creates nothing.
    pub fn local_copy(&self, store: &'static Store, partition: i32) -> Outcome<LocalCopy> {
        let exists = lock(&self.partitions).contains_key(&disk::keyspace_name(store.name(), partition));
        Ok(if exists { self.lease(store, partition)?.local_copy() } else { LocalCopy::None })
    }

    pub fn lease(&self, store: &'static Store, partition: i32) -> Outcome<Lease<'_>> {
        let name = disk::keyspace_name(store.name(), partition);
        let mut partitions = lock(&self.partitions);
        let store_partition = match partitions.get(&name) {
            Some(Usage::Leased) => {
                return Err(Fault::Retriable(format!("another thread still holds the store `{name}`")));
            }
            Some(Usage::Idle(Some(store_partition), _)) => store_partition.clone(),
            _ => StorePartition::open(&self.saver, &name, store)?,
        };
        partitions.insert(name.clone(), Usage::Leased);
        Ok(Lease { state: self, store, name, store_partition })
    }

    /// Visits the stores that tasks have left behind, and that are still open.
    pub fn for_each_idle(&self, visit: fn(&StorePartition) -> Outcome) -> Outcome {
        lock(&self.partitions).values().try_for_each(|usage| match usage {
            Usage::Idle(Some(store), _) => visit(store),
            _ => Ok(()),
        })
    }

    /// Deletes what no task has used for `grace`, if the changelog that it was filled from can bring it back. The stores
    /// of other topologies stay, for the sake of a rollback.
    pub fn delete_unused(
        &self,
        stores: &[Store],
        grace: Duration,
        has_changelog: impl Fn(&Checkpoint) -> bool,
    ) -> Outcome {
        let logged: HashMap<String, &Store> =
            stores.iter().filter(|store| store.is_logged()).map(|store| (disk::stem(store.name()), store)).collect();
        let mut partitions = lock(&self.partitions);
        let mut unused = Vec::new();
        for (name, usage) in &*partitions {
            let store = name.rsplit_once('#').and_then(|(stem, _)| logged.get(stem));
            let (Some(store), Usage::Idle(open, since)) = (store, usage) else { continue };
            if since.elapsed() >= grace {
                let open = open.clone().map_or_else(|| StorePartition::open(&self.saver, name, store), Ok)?;
                if !open.has_entries_on_disk() || open.checkpoint().is_some_and(|it| has_changelog(&it)) {
                    unused.push(name.clone());
                }
            }
        }
        for name in unused {
            partitions.remove(&name);
            debug!(store = name, "deleting the state of a task that has moved away");
            self.saver.disk.delete(&name)?;
        }
        Ok(())
    }
}

/// The exclusive use of a store partition. Dropping it discards every write that was not committed.
pub(in crate::kafka) struct Lease<'a> {
    state: &'a StateManager,
    pub store: &'static Store,
    name: String,
    store_partition: StorePartition,
}

impl Lease<'_> {
    /// No task may be built on the store yet, for this and the next two.
    pub fn recover(&mut self, recovery: Recovery) -> Outcome {
        match recovery {
            Recovery::Resume | Recovery::WriteChangelog => Ok(()),
            Recovery::Discard(reason) => self.wipe(reason),
            Recovery::SetAside(reason) => self.set_aside(reason),
        }
    }

    /// Empties the store, and keeps its entries in a folder of their own.
    pub fn set_aside(&mut self, reason: &str) -> Outcome {
        if self.has_entries_on_disk() {
            self.begin_save().and_then(|()| self.finish_save())?;
            let kept_in = self.state.saver.disk.copy_aside(&self.name)?;
            warn!(store = self.name, kept_in = %kept_in.display(), "setting the local copy of a store aside, since {reason}");
        }
        self.empty()
    }

    /// Empties the store. Entries that no changelog has are set aside.
    pub fn wipe(&mut self, reason: &str) -> Outcome {
        if self.checkpoint().is_none() {
            return self.set_aside(reason);
        }
        warn!(store = self.name, "discarding the local copy of a store, since {reason}");
        self.empty()
    }

    fn empty(&mut self) -> Outcome {
        if !self.store.is_in_memory() {
            self.finish_save()?;
            self.state.saver.disk.delete(&self.name)?;
        }
        self.store_partition = StorePartition::open(&self.state.saver, &self.name, self.store)?;
        Ok(())
    }

    pub fn backend(&self) -> Box<StorePartition> {
        Box::new(self.store_partition.clone())
    }
}

impl Deref for Lease<'_> {
    type Target = StorePartition;

    fn deref(&self) -> &StorePartition {
        &self.store_partition
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        let kept = self.store_partition.roll_back().then(|| self.store_partition.clone());
        if kept.is_none() {
            // The next lease opens the files anew. A failure shows in `StateManager::check`.
            self.store_partition.finish_save().ok();
        }
        lock(&self.state.partitions).insert(std::mem::take(&mut self.name), Usage::Idle(kept, Instant::now()));
    }
}

#[cfg(test)]
mod tests {
    use topo_core::description::StoreKind;

    use super::*;
    use crate::kafka::setup::topic_descriptions::TopicId;
    use crate::store::Backend;

    const LOGGED: Store = Store {
        name: "logged",
        explicit: true,
        kind: StoreKind::KeyValue,
        window: None,
        retention_ms: None,
        changelog: Some("log"),
        global: false,
        options: topo_core::description::StoreOptions { in_memory: false, cached: false },
        formerly: None,
    };
    const UNLOGGED: Store = Store { name: "unlogged", changelog: None, ..LOGGED };

    fn with_state(test: impl FnOnce(&StateManager)) {
        let parent = tempfile::tempdir().unwrap();
        test(&StateManager::open(&Arc::new(StateDir::open(parent.path().join("app")).unwrap())).unwrap());
    }

    #[test]
    fn a_lease_is_sole_and_takes_back_what_was_not_committed() {
        with_state(|state| {
            let lease = state.lease(&UNLOGGED, 0).unwrap();
            assert!(matches!(state.lease(&UNLOGGED, 0), Err(Fault::Retriable(_))));
            lease.backend().put(b"kept", b"").unwrap();
            lease.mark_committed(None).unwrap();
            lease.backend().put(b"lost", b"").unwrap();
            lease.begin_save().unwrap();
            drop(lease);

            let lease = state.lease(&UNLOGGED, 0).unwrap();
            assert_eq!([b"kept", b"lost"].map(|key| lease.get(key, &mut Vec::new()).unwrap()), [true, false]);
        });
    }

    #[test]
    fn only_idle_stores_that_have_a_changelog_are_deleted() {
        with_state(|state| {
            let _in_use = state.lease(&LOGGED, 0).unwrap();
            drop((state.lease(&LOGGED, 1).unwrap(), state.lease(&UNLOGGED, 1).unwrap()));
            for (partition, topic) in [(2, Some("log")), (3, Some("deleted")), (4, None)] {
                let lease = state.lease(&LOGGED, partition).unwrap();
                lease.backend().put(b"key", b"").unwrap();
                lease.mark_committed(topic.map(|topic| Checkpoint::new(topic, TopicId(1), vec![1], None))).unwrap();
            }
            let left_after = |grace| {
                state.delete_unused(&[LOGGED, UNLOGGED], grace, |checkpoint| checkpoint.topic == "log").unwrap();
                state.saver.disk.names().into_iter().collect::<std::collections::BTreeSet<_>>()
            };
            assert_eq!(left_after(Duration::MAX).len(), 6);
            assert!(left_after(Duration::ZERO).iter().eq(["logged#0", "logged#3", "logged#4", "unlogged#1"]));
        });
    }
}
