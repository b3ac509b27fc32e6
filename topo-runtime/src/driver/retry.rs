//! Lets a driver go back to its last commit, which it makes after each record. Only a handler can ask for that.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use topo_core::description::Description;

use super::Driver;
use super::topics::{PartitionId, Topics};
use crate::engine::{Destination, OpenBackend, Outgoing, Output, Scope, StoreId, Task};
use crate::error::Result;
use crate::record_log::Log;
use crate::store::{self, Backend, Direction, Visitor};

/// A handler that always retries must not hang a test.
pub(super) const MOST_RETRIES: u32 = 1000;

pub(super) type MakeTask<'s> = Rc<dyn Fn(Scope, i32, OpenBackend<'_>) -> Result<Task<'s>> + 's>;

/// What a driver keeps to make its tasks anew.
pub(super) struct Retrying<'s> {
    pub description: Description,
    pub make_task: MakeTask<'s>,
    /// As the driver's tasks, and then its global one.
    pub tasks: Vec<TaskSeed>,
}

pub(super) struct TaskSeed {
    scope: Scope,
    partition: i32,
    backends: BTreeMap<usize, Undoable>,
}

impl TaskSeed {
    pub fn new((scope, partition): (Scope, i32)) -> Self {
        Self { scope, partition, backends: BTreeMap::new() }
    }

    /// The first time, its stores are empty.
    pub fn make<'s>(&mut self, make_task: &MakeTask<'s>, description: &Description) -> Result<Task<'s>> {
        make_task(self.scope, self.partition, &mut |StoreId(store)| {
            let empty = || Undoable::new(store::in_memory(&description.stores()[store]));
            Ok(Box::new(self.backends.entry(store).or_insert_with(empty).clone()))
        })
    }
}

/// A backend that outlives its task, and knows what each write since the last commit has replaced.
#[derive(Clone)]
struct Undoable(Arc<RwLock<Journal>>);

struct Journal {
    backend: Box<dyn Backend>,
    replaced: Vec<(Vec<u8>, Option<Vec<u8>>)>,
}

impl Undoable {
    fn new(backend: Box<dyn Backend>) -> Self {
        Self(Arc::new(RwLock::new(Journal { backend, replaced: Vec::new() })))
    }

    /// The visitor of a scan may read too.
    fn reader(&self) -> RwLockReadGuard<'_, Journal> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn journal(&self) -> RwLockWriteGuard<'_, Journal> {
        self.0.write().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self, key: &[u8], value: Option<&[u8]>) -> Result<()> {
        let (Journal { backend, replaced }, mut old) = (&mut *self.journal(), Vec::new());
        replaced.push((key.to_vec(), backend.get(key, &mut old)?.then_some(old)));
        set(&mut **backend, key, value)
    }

    fn roll_back(&self) -> Result<()> {
        let Journal { backend, replaced } = &mut *self.journal();
        replaced.drain(..).rev().try_for_each(|(key, value)| set(&mut **backend, &key, value.as_deref()))
    }
}

fn set(backend: &mut dyn Backend, key: &[u8], value: Option<&[u8]>) -> Result<()> {
    match value {
        Some(value) => backend.put(key, value),
        None => backend.delete(key),
    }
}

impl Backend for Undoable {
    fn get(&self, key: &[u8], value: &mut Vec<u8>) -> Result<bool> {
        self.reader().backend.get(key, value)
    }

    fn put(&mut self, key: &[u8], value: &[u8]) -> Result<()> {
        self.write(key, Some(value))
    }

    fn delete(&mut self, key: &[u8]) -> Result<()> {
        self.write(key, None)
    }

    fn scan(&self, from: &[u8], to: &[u8], direction: Direction, visit: Visitor<'_>) -> Result<()> {
        self.reader().backend.scan(from, to, direction, visit)
    }

    #[cfg(feature = "metrics")]
    fn entries(&self) -> usize {
        self.reader().backend.entries()
    }

    fn delete_range(&mut self, from: &[u8], to: &[u8]) -> Result<()> {
        let Journal { backend, replaced } = &mut *self.journal();
        backend.scan(from, to, Direction::Ascending, &mut |key, value| {
            replaced.push((key.to_vec(), Some(value.to_vec())));
            std::ops::ControlFlow::Continue(())
        })?;
        backend.delete_range(from, to)
    }
}

impl<'s> Driver<'s> {
    /// Runs `work` in a task, again and again for as long as the handler asks. The global task comes after the others.
    #[inline]
    pub(super) fn run_task(
        &mut self,
        index: usize,
        work: impl Fn(&mut Task<'s>, &mut dyn Output) -> Result<()>,
    ) -> Result<()> {
        let Some(task) = self.tasks.get_mut(index).or(self.global.as_mut()) else { return Ok(()) };
        match &mut self.retrying {
            None => work(task, &mut self.topics),
            Some(retrying) => retrying.run(index, task, &mut self.topics, self.clock, &work),
        }
    }
}

impl<'s> Retrying<'s> {
    fn run(
        &mut self,
        index: usize,
        task: &mut Task<'s>,
        topics: &mut Topics,
        now: i64,
        work: &dyn Fn(&mut Task<'s>, &mut dyn Output) -> Result<()>,
    ) -> Result<()> {
        let seed = &mut self.tasks[index];
        // An earlier error may have left writes in the caches.
        task.flush(topics)?;
        task.checkpoint()?;
        seed.backends.values().for_each(|backend| backend.journal().replaced.clear());
        let (progress, tally, mut retries) = (task.saved_progress(), task.tally().clone(), 0);
        loop {
            let mut transaction = Transaction { topics, places: Vec::new(), records: Log::default() };
            let started = if retries == 0 { Ok(()) } else { task.start(progress.clone(), now, &mut transaction) };
            let result =
                started.and_then(|()| work(task, &mut transaction)).and_then(|()| task.flush(&mut transaction));
            if task.take_retry_pause().is_none() || retries == MOST_RETRIES {
                transaction.commit();
                return result;
            }
            retries += 1;
            seed.backends.values().try_for_each(Undoable::roll_back)?;
            let failed = std::mem::replace(task, seed.make(&self.make_task, &self.description)?);
            task.inherit_limits(failed);
            *task.tally_mut() = tally.clone();
        }
    }
}

/// Holds back what a task sends.
struct Transaction<'t> {
    topics: &'t mut Topics,
    places: Vec<PartitionId>,
    records: Log,
}

impl Transaction<'_> {
    fn commit(self) {
        for (place, record) in self.places.into_iter().zip(self.records.iter()) {
            self.topics.append(place, [record.key, record.value], record.timestamp, &record.headers);
        }
    }
}

impl Output for Transaction<'_> {
    fn send(&mut self, record: Outgoing<'_>) -> Result<()> {
        if let Some(place) = self.topics.place(record) {
            self.places.push(place);
            self.records.push(record.key, record.value, record.timestamp, record.headers, place.partition);
        }
        Ok(())
    }

    fn partition_count(&mut self, destination: Destination<'_>) -> Result<i32> {
        self.topics.partition_count(destination)
    }
}
