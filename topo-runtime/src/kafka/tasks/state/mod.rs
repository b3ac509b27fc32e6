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
mod writes;

use std::collections::HashMap;
use std::ops::{Deref, Range};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use topo_core::description::Store;
use tracing::{debug, warn};

pub(in crate::kafka) use budget::StagingBudget;
pub(in crate::kafka) use checkpoint::{Checkpoint, fingerprint};
use disk::Disk;
use saver::Saver;
pub(in crate::kafka) use state_dir::StateDir;
pub(in crate::kafka) use store_partition::StorePartition;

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

    /// Deletes what no task has used for `grace`, if a changelog can bring it back. The stores of other topologies
    /// stay, for the sake of a rollback.
    pub fn delete_unused(&self, stores: &[Store], grace: Duration) -> Outcome {
        let logged = stores.iter().filter(|store| store.is_logged());
        let stems: Vec<String> = logged.map(|store| disk::stem(store.name())).collect();
        let is_logged = |name: &str| name.rsplit_once('#').is_some_and(|(stem, _)| stems.iter().any(|own| own == stem));
        let is_stale = |used: &Usage| matches!(used, Usage::Idle(_, since) if since.elapsed() >= grace);
        for (name, usage) in lock(&self.partitions).extract_if(|name, used| is_stale(used) && is_logged(name)) {
            drop(usage);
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
    /// Empties the store. No task may be built on it yet.
    pub fn wipe(&mut self, reason: &str) -> Outcome {
        warn!(store = self.name, "discarding the local copy of a store, since {reason}");
        if !self.store.is_in_memory() {
            self.finish_save()?;
            self.state.saver.disk.delete(&self.name)?;
        }
        self.store_partition = StorePartition::open(&self.state.saver, &self.name, self.store)?;
        Ok(())
    }

    /// Wipes the store, unless a restore can resume from its checkpoint within the offsets of `logs`.
    pub fn wipe_unless_resumable(&mut self, topic: &str, logs: &[Range<i64>], tombstone_lifetime_ms: i64) -> Outcome {
        let reason_to_wipe = match self.checkpoint() {
            Some(checkpoint) => checkpoint.reason_to_wipe(topic, logs, tombstone_lifetime_ms),
            None => (!self.is_blank()).then_some("it has no checkpoint"),
        };
        reason_to_wipe.map_or(Ok(()), |reason| self.wipe(reason))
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
        let kept = (!self.store_partition.has_uncommitted_writes()).then(|| self.store_partition.clone());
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
    use crate::store::Backend;

    const LOGGED: Store = Store {
        name: "logged",
        explicit: true,
        kind: StoreKind::KeyValue,
        window: None,
        retention_ms: None,
        changelog: Some("log"),
        global: false,
        in_memory: false,
        cached: false,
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
            let left_after = |grace| {
                state.delete_unused(&[LOGGED, UNLOGGED], grace).unwrap();
                state.saver.disk.names().into_iter().collect::<std::collections::BTreeSet<_>>()
            };
            assert_eq!(left_after(Duration::MAX).len(), 3);
            assert!(left_after(Duration::ZERO).iter().eq(["logged#0", "unlogged#1"]));
        });
    }
}
