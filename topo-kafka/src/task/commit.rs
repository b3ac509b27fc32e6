//! An active task's part in a commit.

use std::collections::BTreeMap;

use topo_runtime::runner::Progress;

use super::active::ActiveTask;
use super::collector::RecordWriter;
use super::open_task::OpenTask;
use super::restoring::InputPartition;
use super::task_store::TaskStore;
use crate::config::TIMING;
use crate::model::{Changelog, Commits, KnownTopic, OffsetMetadata, Offsets, Outcome, Partition};

/// What shows whether another member has run a task: where this thread has left its offsets and its changelogs.
#[derive(Default)]
pub struct LastWrites {
    /// A commit that got no answer may have taken effect, so each input has two offsets that may be the group's.
    pub offsets: BTreeMap<Partition, [Option<i64>; 2]>,
    pub changelog_ends: Offsets,
}

impl ActiveTask<'_> {
    /// The first step of a commit: empties the caches.
    pub fn flush(&mut self, writer: &mut dyn RecordWriter) -> Outcome {
        let context = self.open.context;
        self.drive(writer, |engine, _, collector| engine.flush(collector).map_err(|error| context.fault_of(error)))?;
        let earlier = self.progress.replace(self.open.engine.saved_progress());
        let is_old = self.committed_at.is_some_and(|at| context.now() - at >= TIMING.offset_renewal);
        self.is_due |= earlier != self.progress || (is_old && self.inputs.len() > 1);
        Ok(())
    }

    /// Adds the offsets that go with all that it has written. It must have [taken the tails](OpenTask::take_tails).
    pub fn add_offsets(&self, commits: &mut Commits) -> Outcome {
        let Some(Progress { stream_time, processors }) = self.progress.as_ref().filter(|_| self.needs_commit()) else {
            return Ok(());
        };
        let OpenTask { context, id, engine, stores, .. } = &self.open;
        let known = |topic: &str, end| KnownTopic::new(context.prepared.topic_id(topic), end);
        let mut written = Vec::new();
        for (store, topic) in stores.iter().filter_map(|store| Some((store, store.internal_changelog()?))) {
            let latest_time = engine.read_store(store.id, |store| Ok(store.latest_time()));
            let latest_time = latest_time.map_err(|error| context.fault_of(error))?;
            written.push((topic, KnownTopic { latest_time, ..known(topic, store.reached.0) }));
        }
        written.extend(context.layout().sub_topology(*id).repartitions.iter().map(|it| (&**it, known(it, 0))));
        for InputPartition { queue, .. } in &self.inputs {
            let own = known(&queue.topic, if self.is_draining { KnownTopic::DRAINING } else { 0 });
            let topics = std::iter::once((&*queue.topic, own)).chain(written.iter().copied());
            commits.insert(queue.id(), (queue.next, OffsetMetadata::new(*stream_time, processors.clone(), topics)));
        }
        Ok(())
    }

    /// Offsets that have not moved are still sent along with a write, since they are what fences a transaction.
    pub(super) fn needs_commit(&self) -> bool {
        let has_moved = self.inputs.iter().any(|input| input.committed != Some(input.queue.next));
        self.wrote || self.is_due || has_moved || self.must_commit_drain()
    }

    /// Whether its last commit is wrong about whether it drains.
    pub fn must_commit_drain(&self) -> bool {
        self.inputs.iter().any(|input| input.was_draining != self.is_draining)
    }

    /// A drain is done only once all is committed, so it does not wait out the commit interval.
    pub fn hurries_commit(&self) -> bool {
        self.must_commit_drain() || self.is_draining && !self.was_cut_short && self.needs_commit()
    }

    pub fn lacks_offsets(&self) -> bool {
        self.inputs.iter().any(|input| input.committed.is_none())
    }

    /// The last step of a commit, once Kafka has it. It adds how far its repartition topics may now be purged.
    pub fn committed(&mut self, purgeable: &mut Offsets) -> Outcome {
        let context = self.open.context;
        for input in self.inputs.iter().filter(|_| self.committed_at.is_none()) {
            context.application.folder.note_read(context.prepared.topic_id(&input.queue.topic))?;
        }
        if self.needs_commit() {
            (self.wrote, self.is_due, self.committed_at) = (false, false, Some(context.now()));
        }
        for InputPartition { queue, committed, is_repartition, has_read, was_draining, .. } in &mut self.inputs {
            *was_draining = self.is_draining;
            // Start-up takes a purge for a sign that the writer has committed.
            if committed.replace(queue.next) != Some(queue.next) && *is_repartition && *has_read {
                purgeable.insert(queue.id(), queue.next);
            }
            let is_filled =
                |store: &&mut TaskStore| matches!(&store.changelog, Changelog::Source(it) if *it == queue.topic);
            self.open.stores.iter_mut().filter(is_filled).for_each(|store| store.reached = (queue.next, None));
        }
        self.open.checkpoint()
    }

    pub fn add_last_writes(&self, writes: &mut LastWrites) {
        writes.offsets.extend(self.inputs.iter().map(|it| (it.queue.id(), [it.committed, Some(it.queue.next)])));
        let end = |store: &TaskStore| {
            Some(((store.internal_changelog()?.to_owned(), self.open.id.partition), store.reached.0))
        };
        writes.changelog_ends.extend(self.open.stores.iter().filter_map(end));
    }
}
