//! A task's operators on its stores. An active task, a restoring one and a standby each have one.
//!
//! It holds the user's closures, so it stays on its thread. Only its stores move on to another.

use std::borrow::{Borrow, BorrowMut};

use topo_runtime::ErrorKind;
use topo_runtime::runner::{Query, Rows, Scope, StoreId, Task};

use super::context::TaskContext;
use super::metrics::TaskMetrics;
use super::task_store::TaskStore;
use crate::client::ChangelogTails;
use crate::model::{Outcome, TaskId};
use crate::startup::TaskRole;
use crate::state::StorePartition;

/// How many records a task may read and write before the next has its turn. Counting the writes keeps a task that
/// multiplies its records from running ahead of the one that reads them.
pub const BATCH: usize = 4000;

pub struct OpenTask<'a> {
    pub context: &'a TaskContext,
    pub id: TaskId,
    pub engine: Task<'a>,
    pub stores: Vec<TaskStore>,
    pub metrics: TaskMetrics,
}

impl<'a> OpenTask<'a> {
    /// A store whose name once belonged to a store of another kind is emptied, if `may_wipe`.
    pub fn new(
        context: &'a TaskContext,
        (id, scope): (TaskId, Scope),
        mut stores: Vec<TaskStore>,
        role: TaskRole,
        may_wipe: bool,
    ) -> Outcome<Self> {
        let options = context.options(scope, id.partition, context.config().cache_bytes);
        let mut engine = loop {
            let mut last = None;
            let built = context.task(options.clone(), &mut |id| {
                last = stores.iter().position(|store| store.id == id);
                Ok(stores[last.expect("the layout holds every store of the task")].lease.backend())
            });
            context.state.check()?;
            match (built, last.map(|last| &mut stores[last].lease)) {
                (Err(error), Some(lease)) if may_wipe && error.kind() == ErrorKind::Store && !lease.is_blank() => {
                    lease.wipe(&error.to_string())?;
                }
                (built, _) => break built.map_err(|error| context.fault_of(error))?,
            }
        };
        engine.limit_timestamps(context.config().max_timestamp_ahead);
        if matches!(scope, Scope::SubTopology(_)) && context.merges_time(context.layout().sub_topology(id)) {
            engine.merge_time();
        }
        let role = if role == TaskRole::Active { "active" } else { "standby" };
        let metrics = TaskMetrics::new(&context.application, &engine, &stores, id.partition, role);
        Ok(Self { context, id, engine, stores, metrics })
    }

    /// Tells the stores that all they hold is committed. That is also true during a restore, which reads only committed
    /// records.
    pub fn checkpoint(&mut self) -> Outcome {
        let context = self.context;
        self.metrics.publish(&mut self.engine, &self.stores);
        self.engine.checkpoint().map_err(|error| context.fault_of(error))?;
        for TaskStore { lease, changelog, reached, to_copy, .. } in self.stores.iter().filter(|store| !store.to_log) {
            // A part of a copy is saved only to bound memory. With the old topic's name, no restore resumes from it.
            let topic = to_copy.as_ref().map(|migration| &*migration.old_changelog).or(changelog.topic());
            lease.mark_committed(topic.map(|it| context.checkpoint(it, vec![reached.0], reached.1)), context.now())?;
        }
        Ok(())
    }

    /// Notes where its changelogs end.
    pub fn take_tails(&mut self, tails: &mut ChangelogTails) {
        for store in &mut self.stores {
            let changelog = store.internal_changelog().map(|topic| (topic.to_owned(), self.id.partition));
            if let Some((offset, fingerprint)) = changelog.and_then(|changelog| tails.remove(&changelog)) {
                // In a changelog that was made anew meanwhile the offset is lower, and an older copy would seem whole.
                store.reached = (offset.max(store.reached.0 + 1), Some(fingerprint));
            }
        }
    }

    pub fn begin_save(&self) -> Outcome {
        self.stores.iter().try_for_each(|store| store.lease.begin_save())
    }

    pub fn store_partitions(&self) -> impl Iterator<Item = &StorePartition> + Clone {
        self.stores.iter().map(|store| &*store.lease)
    }

    /// Its partition's answer, if it has the store.
    pub fn query(&mut self, store: StoreId, query: &Query) -> Result<Option<Rows>, topo_runtime::Error> {
        if self.stores.iter().all(|own| own.id != store) {
            return Ok(None);
        }
        let mut rows = Rows::default();
        self.engine.expose_cached_writes(store)?;
        self.engine.query(store, query, &mut rows).map(|()| Some(rows))
    }
}

impl<'a> Borrow<Task<'a>> for OpenTask<'a> {
    fn borrow(&self) -> &Task<'a> {
        &self.engine
    }
}

impl<'a> BorrowMut<Task<'a>> for OpenTask<'a> {
    fn borrow_mut(&mut self) -> &mut Task<'a> {
        &mut self.engine
    }
}
