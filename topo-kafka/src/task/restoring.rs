//! A task whose stores are being filled: a standby, or an active task before its first record.

use std::task::Waker;

use topo_core::description::StoreKind;
use topo_runtime::runner::{Progress, SourceId, is_timed};

use super::context::{TaskContext, store_id};
use super::open_task::{BATCH, OpenTask};
use super::restore::{RESTORING, Restore};
use super::task_store::TaskStore;
use crate::client::{Consumer, LogReader, RecordQueue};
use crate::model::{Changelog, Marker, Outcome, Recovery, TaskId, fingerprint};
use crate::startup::{InputStart, LeasedStore, TaskRole, TaskStart, migrations};
use crate::state::StorePartition;

pub struct RestoringTask<'a> {
    pub open: OpenTask<'a>,
    inputs: Vec<InputStart>,
    progress: Progress,
}

/// What goes from the state updater to the stream thread.
pub struct RestoredTask {
    pub id: TaskId,
    pub stores: Vec<TaskStore>,
    pub inputs: Vec<InputPartition>,
    pub progress: Progress,
}

pub struct InputPartition {
    pub queue: RecordQueue,
    pub source: SourceId,
    /// The time of the record that was loaded last.
    pub time: i64,
    /// The time that has come for it, whatever its own records say.
    pub floor: i64,
    pub committed: Option<i64>,
    pub is_repartition: bool,
    /// Whether it has had a record. An offset also moves past aborted ones.
    pub has_read: bool,
    /// Whether it is read during a drain.
    pub is_own: bool,
    /// Whether its last commit says that the task drains.
    pub was_draining: bool,
}

impl<'a> RestoringTask<'a> {
    /// It fetches nothing yet.
    pub fn new(context: &'a TaskContext, start: TaskStart, role: TaskRole, reader: &LogReader) -> Outcome<Self> {
        let TaskStart { id, scope, stores, inputs, progress } = start;
        let (mut task_stores, mut found) = (Vec::new(), Vec::new());
        for store in stores {
            let to_copy = store.to_copy().cloned();
            let LeasedStore { lease, changelog, offsets, copy, recovery, .. } = store;
            let (id, to_log) =
                (store_id(&context.application.description, lease.store), recovery == Recovery::WriteChangelog);
            task_stores.push(TaskStore { id, lease, changelog, reached: (0, None), restore: None, to_copy, to_log });
            found.push((offsets.filter(|_| !to_log), copy));
        }
        let mut open = OpenTask::new(context, (id, scope), task_stores, role, true)?;
        open.engine.limit_restore(&progress).map_err(|error| context.fault_of(error))?;
        for (store, (offsets, copy)) in open.stores.iter_mut().zip(found) {
            // A `migrate` that was added after the copy would never run.
            if let Some((migration, Some(Marker { unconverted: true, .. }))) = &copy
                && open.engine.migrates(store.id)
            {
                return Err(migrations::copied_without_migrate(migration));
            }
            let Some((topic, offsets)) = store.changelog.topic().zip(offsets) else { continue };
            let saved = store.lease.checkpoint().and_then(|saved| Some((*saved.offsets.first()?, saved.last_record)));
            store.reached = saved.unwrap_or((offsets.start, None));
            let (from, described) = (store.reached.0.max(offsets.start), store.lease.store);
            if from < offsets.end || role == TaskRole::Standby {
                let queue = reader.open(topic, id.partition, from)?;
                let mut restore = Restore::new(queue, offsets.end, described.name(), RESTORING, context.now());
                restore.queue.needs_headers = described.kind() == StoreKind::SuppressBuffer;
                restore.follows = role == TaskRole::Standby && store.internal_changelog().is_some();
                // Such a changelog keeps its records for a day longer than the store does.
                if is_timed(described.kind()) {
                    restore.look_ahead_first();
                }
                store.restore = Some(restore);
            }
        }
        Ok(Self { open, inputs, progress })
    }

    pub fn restores(&mut self) -> impl Iterator<Item = &mut Restore> {
        self.open.stores.iter_mut().flat_map(|store| &mut store.restore)
    }

    /// Whether its stores hold all that their changelogs did when it was created.
    pub fn is_complete(&self) -> bool {
        self.open.stores.iter().all(|it| it.to_copy.is_none() && it.restore.as_ref().is_none_or(Restore::is_done))
    }

    /// Applies some of the changelog records that have arrived. Says whether there were any.
    pub fn restore(&mut self) -> Outcome<bool> {
        let OpenTask { context, engine, stores, metrics, .. } = &mut self.open;
        let (mut worked, fault_of) = (false, |error| context.fault_of(error));
        for (index, TaskStore { id, changelog, reached, restore, .. }) in stores.iter_mut().enumerate() {
            let Some(restore) = restore else { continue };
            if restore.look_ahead(|record| engine.foresee(*id, record).map_err(fault_of))? {
                continue;
            }
            // Only the last record needs a fingerprint, and a copy is quicker than a hash.
            let (mut last, mut key, mut value) = (None, Vec::new(), Vec::new());
            let count = restore.step(BATCH, context.now(), |record| {
                last = Some(record.offset);
                record.key.unwrap_or_default().clone_into(&mut key);
                record.value.unwrap_or_default().clone_into(&mut value);
                engine.restore(*id, record).map_err(fault_of)
            })?;
            if let Some(offset) = last {
                let is_internal = matches!(changelog, Changelog::Internal(_));
                *reached = (offset + 1, is_internal.then(|| fingerprint(&key, &value)));
            }
            worked |= count > 0;
            metrics.restored(index, count, restore.offsets_left());
        }
        metrics.after_turn(&context.application, engine, stores);
        Ok(worked)
    }

    /// Checks a sample of each store, and opens the inputs for the thread that `waker` wakes. It must be complete.
    pub fn finish(self, consumer: &dyn Consumer, waker: &Waker) -> Outcome<RestoredTask> {
        let Self { mut open, inputs, progress } = self;
        let (context, id) = (open.context, open.id);
        open.stores.iter_mut().for_each(|store| store.restore = None);
        open.checkpoint()?;
        // The sample would otherwise sort what was saved long ago.
        open.store_partitions().try_for_each(StorePartition::free_saved)?;
        open.begin_save()?;
        open.stores.iter().try_for_each(|store| context.check_sample(&mut open.engine, store.id))?;
        let open_input = |InputStart { source, next, committed, was_draining }| {
            Ok(InputPartition {
                is_own: context.application.is_own_topic(&source),
                was_draining,
                queue: RecordQueue::open(consumer, (source.topic, id.partition), next, waker.clone())?,
                source: context.source_id(source.source),
                time: -1,
                floor: -1,
                committed,
                has_read: false,
                is_repartition: source.repartition.is_some(),
            })
        };
        let inputs = inputs.into_iter().map(open_input).collect::<Outcome<_>>()?;
        Ok(RestoredTask { id, stores: open.stores, inputs, progress })
    }
}
