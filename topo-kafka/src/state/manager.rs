//! An instance's stores, which its threads lease along with their tasks.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use topo_core::description::Store;
use topo_runtime::ErrorKind;
use topo_runtime::runner::murmur;
use tracing::{debug, warn};

use super::storage::{Database, StateFolder};
use super::store_partition::StorePartition;
use crate::model::{Checkpoint, Error, Fault, LocalCopy, Moment, Outcome, Recovery, lock};

/// Its clones share the stores. The lock is never held while the disk works.
#[derive(Clone)]
pub struct StateManager {
    database: Arc<dyn Database>,
    /// By the name of the keyspace.
    partitions: Arc<Mutex<BTreeMap<String, Usage>>>,
}

enum Usage {
    Leased,
    /// With `None`, it must be opened from disk. The time is when it was first found idle.
    Idle(Option<StorePartition>, Option<Moment>),
}

impl StateManager {
    pub fn open(folder: &dyn StateFolder) -> Outcome<Self> {
        let database = folder.open_database()?;
        let partitions = database.names().into_iter().map(|name| (name, Usage::Idle(None, None))).collect();
        Ok(Self { database, partitions: Arc::new(Mutex::new(partitions)) })
    }

    /// Fails once any store has, even if a processor swallowed the error.
    pub fn check(&self) -> Outcome {
        self.database.check()
    }

    /// Turns a task's error into a fault. If a store has failed, that failure is the cause, and is reported instead.
    pub fn fault_of(&self, error: topo_runtime::Error) -> Fault {
        self.check().err().unwrap_or_else(|| match error.kind() {
            ErrorKind::Unavailable => Fault::Retriable(error.to_string()),
            _ if let Some(message) = error.cause().filter(|_| error.is_panic()).map(ToString::to_string) => {
                Error::Panic { node: error.node().map(str::to_owned), message, error: Some(error.into()) }.into()
            }
            _ => Error::Processing(error.into()).into(),
        })
    }

    pub fn is_leased(&self, store: &Store, partition: i32) -> bool {
        matches!(lock(&self.partitions).get(&keyspace_name(store.name(), partition)), Some(Usage::Leased))
    }

    pub fn has_stores(&self) -> bool {
        !lock(&self.partitions).is_empty()
    }

    /// Unlike a lease, it creates nothing.
    pub fn local_copy(&self, store: &'static Store, partition: i32) -> Outcome<LocalCopy> {
        let exists = lock(&self.partitions).contains_key(&keyspace_name(store.name(), partition));
        Ok(if exists { self.lease(store, partition)?.local_copy() } else { LocalCopy::None })
    }

    pub fn lease(&self, store: &'static Store, partition: i32) -> Outcome<Lease> {
        let name = keyspace_name(store.name(), partition);
        let store_partition = self.take(&name, store)?;
        Ok(Lease { state: self.clone(), store, name, store_partition })
    }

    /// Marks it as leased, and opens it if it is not open.
    fn take(&self, name: &str, store: &Store) -> Outcome<StorePartition> {
        let earlier = lock(&self.partitions).insert(name.to_owned(), Usage::Leased);
        match earlier {
            Some(Usage::Leased) => Err(Fault::Retriable(format!("another thread still holds the store `{name}`"))),
            Some(Usage::Idle(Some(store_partition), _)) => Ok(store_partition),
            _ => StorePartition::open(&self.database, name, store).inspect_err(|_| self.give_back(name, None)),
        }
    }

    fn give_back(&self, name: &str, store_partition: Option<StorePartition>) {
        lock(&self.partitions).insert(name.to_owned(), Usage::Idle(store_partition, None));
    }

    /// The stores that tasks have left behind, and that are still open.
    pub fn idle(&self) -> Vec<StorePartition> {
        let open = |usage: &Usage| if let Usage::Idle(open, _) = usage { open.clone() } else { None };
        lock(&self.partitions).values().filter_map(open).collect()
    }

    /// Deletes what has been idle for `lifetime`, if the changelog that it was filled from can bring it back. The stores
    /// of other topologies stay, for the sake of a rollback.
    pub fn delete_unused(
        &self,
        stores: &[Store],
        lifetime: Duration,
        now: Moment,
        has_changelog: impl Fn(&Checkpoint) -> bool,
    ) -> Outcome {
        let logged: BTreeMap<String, &Store> =
            stores.iter().filter(|store| store.is_logged()).map(|store| (stem(store.name()), store)).collect();
        let expired = |(name, usage): (&String, &mut Usage)| {
            let (store, Usage::Idle(_, since)) = (*logged.get(name.rsplit_once('#')?.0)?, usage) else { return None };
            (now - *since.get_or_insert(now) >= lifetime).then(|| (name.clone(), store))
        };
        let expired: Vec<_> = lock(&self.partitions).iter_mut().filter_map(expired).collect();
        for (name, store) in expired {
            let open = match self.take(&name, store) {
                // A task has just come back for it.
                Err(Fault::Retriable(_)) => continue,
                open => open?,
            };
            if open.has_entries_on_disk() && !open.checkpoint().is_some_and(|it| has_changelog(&it)) {
                self.give_back(&name, Some(open));
                continue;
            }
            debug!(store = name, "deleting the state of a task that has moved away");
            drop(open);
            let deleted = self.database.delete(&name);
            lock(&self.partitions).remove(&name);
            deleted?;
        }
        Ok(())
    }
}

/// Named after the store and not the task, so that state outlives a renumbering of sub-topologies.
fn keyspace_name(store: &str, partition: i32) -> String {
    format!("{}#{partition}", stem(store))
}

/// fjall allows 255 bytes, which a store's name may nearly fill.
fn stem(store: &str) -> String {
    match store.get(..200) {
        Some(start) if store.len() > 240 => format!("{start}${:08x}", murmur::hash(store.as_bytes())),
        _ => store.to_owned(),
    }
}

/// The exclusive use of a store partition. Dropping it discards every write that was not committed.
pub struct Lease {
    state: StateManager,
    pub store: &'static Store,
    name: String,
    store_partition: StorePartition,
}

impl Lease {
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
            let kept_in = self.state.database.copy_aside(&self.name)?;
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
            self.state.database.delete(&self.name)?;
        }
        self.store_partition = StorePartition::open(&self.state.database, &self.name, self.store)?;
        Ok(())
    }

    pub fn backend(&self) -> Box<StorePartition> {
        Box::new(self.store_partition.clone())
    }
}

impl Deref for Lease {
    type Target = StorePartition;

    fn deref(&self) -> &StorePartition {
        &self.store_partition
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let kept = self.store_partition.roll_back().then(|| self.store_partition.clone());
        if kept.is_none() {
            // The next lease opens the files anew. A failure shows in `StateManager::check`.
            self.store_partition.finish_save().ok();
        }
        self.state.give_back(&self.name, kept);
    }
}

#[cfg(test)]
mod tests {
    use topo_core::description::StoreKind;

    use topo_runtime::runner::Backend;

    use super::*;
    use topo_core::description::Store;

    use crate::model::TopicId;
    use crate::state::disk::state_dir::StateDir;

    const LOGGED: Store = Store {
        name: "logged",
        explicit: true,
        kind: StoreKind::KeyValue,
        window: None,
        retention_ms: None,
        changelog: Some("log"),
        global: false,
        options: topo_core::description::StoreOptions { in_memory: false, cached: false, backfilled: false },
        formerly: None,
    };
    const UNLOGGED: Store = Store { name: "unlogged", changelog: None, ..LOGGED };

    fn with_state(test: impl FnOnce(&StateManager)) {
        let parent = tempfile::tempdir().unwrap();
        test(&StateManager::open(&StateDir::open(parent.path().join("app")).unwrap()).unwrap());
    }

    #[test]
    fn a_lease_is_sole_and_takes_back_what_was_not_committed() {
        with_state(|state| {
            let lease = state.lease(&UNLOGGED, 0).unwrap();
            assert!(matches!(state.lease(&UNLOGGED, 0), Err(Fault::Retriable(_))));
            lease.backend().put(b"kept", b"").unwrap();
            lease.mark_committed(None, Moment::default()).unwrap();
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
                lease
                    .mark_committed(
                        topic.map(|topic| Checkpoint::new(topic, TopicId(1), vec![1], None, 0)),
                        Moment::default(),
                    )
                    .unwrap();
            }
            let left_after = |grace| {
                state
                    .delete_unused(&[LOGGED, UNLOGGED], grace, Moment::default(), |checkpoint| {
                        checkpoint.topic == "log"
                    })
                    .unwrap();
                state.database.names().into_iter().collect::<std::collections::BTreeSet<_>>()
            };
            assert_eq!(left_after(Duration::MAX).len(), 6);
            assert!(left_after(Duration::ZERO).iter().eq(["logged#0", "logged#3", "logged#4", "unlogged#1"]));
        });
    }
}
