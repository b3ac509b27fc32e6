//! An instance's stores, which its threads borrow along with their tasks.

mod checkpoint;
mod disk;
mod folder;
mod shelf;
mod staged;

use std::collections::HashMap;
use std::ops::{Deref, Range};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use topo_core::description::Store;
use tracing::{debug, warn};

pub(super) use checkpoint::{Checkpoint, fingerprint};
use disk::Disk;
pub(super) use folder::Folder;
pub(super) use shelf::Shelf;

use super::fault::{Fault, Outcome};
use super::lock;

pub(super) struct State {
    disk: Arc<Disk>,
    /// By the name of the keyspace.
    shelves: Mutex<HashMap<String, Use>>,
}

enum Use {
    Leased,
    /// Without a shelf, all that there is lies on disk.
    Idle(Option<Shelf>, Instant),
}

impl State {
    pub fn open(folder: &Arc<Folder>) -> Outcome<Self> {
        let disk = Arc::new(Disk::open(folder)?);
        let shelves = disk.names().into_iter().map(|name| (name, Use::Idle(None, Instant::now()))).collect();
        Ok(Self { disk, shelves: Mutex::new(shelves) })
    }

    /// Fails once any store has, even if a processor swallowed the error.
    pub fn check(&self) -> Outcome {
        self.disk.failure.get().cloned().map_or(Ok(()), Err)
    }

    pub fn lease(&self, store: &'static Store, partition: i32) -> Outcome<Lease<'_>> {
        let name = disk::keyspace_name(store.name(), partition);
        let mut shelves = lock(&self.shelves);
        let shelf = match shelves.get(&name) {
            Some(Use::Leased) => {
                return Err(Fault::Passing(format!("a thread that lost its task still holds the store `{name}`")));
            }
            Some(Use::Idle(Some(shelf), _)) => shelf.clone(),
            _ => Shelf::open(&self.disk, &name, store)?,
        };
        shelves.insert(name.clone(), Use::Leased);
        Ok(Lease { state: self, store, name, shelf })
    }

    /// Deletes what no task has used for `grace`, if a changelog can bring it back. The stores of other topologies
    /// stay, for the sake of a rollback.
    pub fn sweep(&self, stores: &[Store], grace: Duration) -> Outcome {
        let logged = stores.iter().filter(|store| store.is_logged());
        let stems: Vec<String> = logged.map(|store| disk::stem(store.name())).collect();
        let is_logged = |name: &str| name.rsplit_once('#').is_some_and(|(stem, _)| stems.iter().any(|own| own == stem));
        let is_stale = |used: &Use| matches!(used, Use::Idle(_, since) if since.elapsed() >= grace);
        for (name, _) in lock(&self.shelves).extract_if(|name, used| is_stale(used) && is_logged(name)) {
            debug!(store = name, "deleting the state of a task that has moved away");
            self.disk.delete(&name)?;
        }
        Ok(())
    }
}

/// The sole use of a shelf. Dropping it takes back every write that was not committed.
pub(super) struct Lease<'a> {
    state: &'a State,
    pub store: &'static Store,
    name: String,
    shelf: Shelf,
}

impl Lease<'_> {
    /// Empties the store. No task may be built on it yet.
    pub fn wipe(&mut self, reason: &str) -> Outcome {
        warn!(store = self.name, "discarding the local copy of a store, since {reason}");
        if !self.store.is_in_memory() {
            self.state.disk.delete(&self.name)?;
        }
        self.shelf = Shelf::open(&self.state.disk, &self.name, self.store)?;
        Ok(())
    }

    /// Wipes the store, unless its checkpoint lets it go on from where it is within `logs`.
    pub fn fit(&mut self, topic: &str, logs: &[Range<i64>]) -> Outcome {
        let objection = match self.checkpoint() {
            Some(checkpoint) => checkpoint.objection(topic, logs),
            None => (!self.is_blank()).then_some("it has no checkpoint"),
        };
        objection.map_or(Ok(()), |reason| self.wipe(reason))
    }

    pub fn backend(&self) -> Box<Shelf> {
        Box::new(self.shelf.clone())
    }
}

impl Deref for Lease<'_> {
    type Target = Shelf;

    fn deref(&self) -> &Shelf {
        &self.shelf
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        let kept = (!self.shelf.has_uncommitted_writes()).then(|| self.shelf.clone());
        lock(&self.state.shelves).insert(std::mem::take(&mut self.name), Use::Idle(kept, Instant::now()));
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
    };
    const UNLOGGED: Store = Store { name: "unlogged", changelog: None, ..LOGGED };

    fn with_state(test: impl FnOnce(&State)) {
        let parent = tempfile::tempdir().unwrap();
        test(&State::open(&Arc::new(Folder::open(parent.path().join("app")).unwrap())).unwrap());
    }

    #[test]
    fn a_lease_is_sole_and_takes_back_what_was_not_committed() {
        with_state(|state| {
            let lease = state.lease(&UNLOGGED, 0).unwrap();
            assert!(matches!(state.lease(&UNLOGGED, 0), Err(Fault::Passing(_))));
            lease.backend().put(b"kept", b"").unwrap();
            lease.mark(None).unwrap();
            lease.backend().put(b"lost", b"").unwrap();
            lease.save().unwrap();
            drop(lease);

            let lease = state.lease(&UNLOGGED, 0).unwrap();
            assert_eq!([b"kept", b"lost"].map(|key| lease.get(key, &mut Vec::new()).unwrap()), [true, false]);
        });
    }

    #[test]
    fn a_sweep_takes_only_idle_stores_that_have_a_changelog() {
        with_state(|state| {
            let _in_use = state.lease(&LOGGED, 0).unwrap();
            drop((state.lease(&LOGGED, 1).unwrap(), state.lease(&UNLOGGED, 1).unwrap()));
            let left_after = |grace| {
                state.sweep(&[LOGGED, UNLOGGED], grace).unwrap();
                state.disk.names().into_iter().collect::<std::collections::BTreeSet<_>>()
            };
            assert_eq!(left_after(Duration::MAX).len(), 3);
            assert!(left_after(Duration::ZERO).iter().eq(["logged#0", "unlogged#1"]));
        });
    }
}
