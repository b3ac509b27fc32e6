//! Creates tasks, with the offsets at which they read and restore.
//!
//! Nothing here is retried, so that the thread can go back to the tasks that it runs.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Instant;

use rdkafka::Offset;
use topo_core::description::{Store, StoreKind};

use super::offset_metadata::OffsetMetadata;
use super::prefetch::Fetching;
use super::restore::{ChangelogReader, Restore};
use super::stream_task::{InputPartition, StreamTask, TaskId, TaskStore};
use crate::ErrorKind;
use crate::engine::{GlobalStores, Progress, Scope, Task};
use crate::kafka::Error;
use crate::kafka::failure::fault::Outcome;
use crate::kafka::migration::marker::{self, Marker};
use crate::kafka::migration::{Migration, checks};
use crate::kafka::records::partition_queue::{self, Fetcher, PartitionQueue};
use crate::kafka::records::record_queue::{OnRewind, RecordQueue};
use crate::kafka::setup::cluster::Partition;
use crate::kafka::setup::layout::{Changelog, SubTopologyLayout};
use crate::kafka::threads::instance::Instance;
use crate::partitioning::SourceTopic;
use crate::store::is_timed;

pub(in crate::kafka) struct TaskCreator<'i, 'a> {
    pub instance: &'a Instance<'a>,
    pub global_stores: &'i GlobalStores,
    /// None for standby tasks, which only follow their changelogs.
    pub inputs: Option<&'i Fetcher>,
    pub changelog_reader: &'i ChangelogReader,
}

/// The offset at which each input resumes, and its metadata if that offset was committed.
type StartOffsets = BTreeMap<Partition, (i64, Option<OffsetMetadata>)>;
/// The range of offsets that can be restored from each changelog.
type ChangelogRanges = BTreeMap<Partition, Range<i64>>;

/// For each partition of a new changelog, its migration, and its marker if its copy is done.
type Copies<'a> = BTreeMap<Partition, (&'a Migration, Option<Marker>)>;

/// A task that is to be created.
#[derive(Clone, Copy)]
struct TaskSpec<'a> {
    sub_topology: &'a SubTopologyLayout,
    partition: i32,
}

impl<'a> TaskSpec<'a> {
    fn inputs(self) -> impl Iterator<Item = (&'a SourceTopic, Partition)> {
        let present = self.sub_topology.inputs.iter().filter(move |input| self.partition < input.partition_count);
        present.map(move |input| (input, (input.topic.clone(), self.partition)))
    }
}

impl<'a> TaskCreator<'_, 'a> {
    /// The tasks fetch nothing yet.
    pub fn create(&self, ids: &[TaskId]) -> Outcome<Vec<StreamTask<'a>>> {
        let spec =
            |&id: &TaskId| TaskSpec { sub_topology: self.instance.layout.sub_topology(id), partition: id.partition };
        let specs: Vec<_> = ids.iter().map(spec).collect();
        // Committed offsets are read first. That waits for open transactions that hold offsets, and after it no
        // earlier owner can add to a changelog.
        let start_offsets = self.start_offsets(&specs)?;
        // Markers come before the ends of the changelogs, which then include every copy that is done.
        let copies = self.copies(&specs)?;
        let changelog_ranges = self.changelog_ranges(&specs, &start_offsets, &copies)?;

        let mut stores =
            specs.iter().map(|&spec| self.lease(spec, &changelog_ranges, &copies)).collect::<Outcome<Vec<_>>>()?;
        let task_stores = specs
            .iter()
            .zip(&mut stores)
            .flat_map(|(spec, stores)| stores.iter_mut().map(move |task_store| (spec, task_store)));
        let logged = task_stores.filter_map(|(spec, task_store)| {
            Some((&mut task_store.lease, task_store.changelog.topic()?, spec.partition))
        });
        self.changelog_reader.verify(logged.collect())?;

        let assemble = |(&spec, stores)| self.assemble(spec, stores, &start_offsets, &changelog_ranges);
        let tasks: Vec<_> = specs.iter().zip(stores).map(assemble).collect::<Outcome<_>>()?;
        tasks.iter().try_for_each(|task| check_conversions(task, &copies))?;
        let restores = tasks.iter().flat_map(|task| &task.stores).flat_map(|task_store| &task_store.restore);
        partition_queue::look_up(restores.map(|restore| &restore.record_queue.partition_queue));
        let inputs = tasks.iter().flat_map(|task| &task.inputs);
        partition_queue::look_up(inputs.map(|input| &input.record_queue.partition_queue));
        Ok(tasks)
    }

    fn start_offsets(&self, specs: &[TaskSpec<'a>]) -> Outcome<StartOffsets> {
        let application = self.instance.application;
        let inputs = || specs.iter().flat_map(|spec| spec.inputs());
        let committed = self.changelog_reader.commits(inputs().map(|(_, partition)| partition))?;

        let (mut from_start, mut from_end) = (Vec::new(), Vec::new());
        for (input, partition) in inputs().filter(|(_, partition)| !committed.contains_key(partition)) {
            match application
                .config
                .client
                .get("auto.offset.reset")
                .filter(|_| input.repartition.is_none() && self.inputs.is_some())
            {
                Some("latest" | "largest" | "end") => from_end.push(partition),
                Some("error") => {
                    let (topic, partition) = partition;
                    let message = format!("partition {partition} of `{topic}` has no committed offset");
                    return Err(Error::Kafka(format!("{message}, and `auto.offset.reset` is `error`")).into());
                }
                _ => from_start.push(partition),
            }
        }
        let mut fresh = application.cluster.offsets(from_start, Offset::Beginning)?;
        fresh.extend(self.changelog_reader.stable_ends(from_end)?);
        let committed = committed
            .into_iter()
            .map(|(partition, (offset, offset_metadata))| (partition, (offset, Some(offset_metadata))));
        Ok(committed.chain(fresh.into_iter().map(|(partition, offset)| (partition, (offset, None)))).collect())
    }

    fn copies(&self, specs: &[TaskSpec<'a>]) -> Outcome<Copies<'a>> {
        let mut copies = Copies::new();
        for specs in specs.chunk_by(|left, right| left.sub_topology.id == right.sub_topology.id) {
            let partitions = || specs.iter().map(|spec| spec.partition);
            for migration in &specs[0].sub_topology.migrations {
                let mut markers = marker::read(self.changelog_reader, &migration.markers, partitions())?;
                let application = self.instance.application;
                checks::check_no_rollback(application, self.changelog_reader, migration.store.name(), &markers)?;
                copies.extend(partitions().map(|partition| {
                    let done = markers.remove(&partition).filter(Marker::is_done);
                    ((migration.new_changelog.clone(), partition), (migration, done))
                }));
            }
        }
        Ok(copies)
    }

    /// It leaves out the changelogs that are still to be filled by a copy.
    fn changelog_ranges(
        &self,
        specs: &[TaskSpec<'a>],
        start_offsets: &StartOffsets,
        copies: &Copies<'a>,
    ) -> Outcome<ChangelogRanges> {
        let (mut internal, mut ends) = (Vec::new(), BTreeMap::new());
        for spec in specs {
            for (_, changelog) in &spec.sub_topology.stores {
                match changelog {
                    _ if pending_copy(changelog, spec.partition, copies).is_some() => {}
                    Changelog::Internal(topic) => internal.push((topic.clone(), spec.partition)),
                    // What lies beyond the committed offset is still to be processed.
                    Changelog::Source(topic) => {
                        let partition = (topic.clone(), spec.partition);
                        ends.extend(start_offsets.get(&partition).map(|&(offset, _)| (partition, offset)));
                    }
                    Changelog::None => {}
                }
            }
        }
        let cluster = &self.instance.application.cluster;
        // A truncated input may end before its committed offset.
        for (partition, end) in cluster.offsets(ends.keys().cloned(), Offset::End)? {
            ends.entry(partition).and_modify(|committed| *committed = end.min(*committed));
        }
        ends.extend(match self.inputs {
            Some(_) => self.changelog_reader.settled_ends(cluster, &internal)?,
            // The task's owner keeps a transaction open nearly all the time.
            None => cluster.offsets(internal, Offset::End)?,
        });
        let firsts = cluster.offsets(ends.keys().cloned(), Offset::Beginning)?;
        Ok(ends
            .into_iter()
            .zip(firsts.into_values())
            .map(|((partition, end), first)| (partition, first..end))
            .collect())
    }

    fn lease(
        &self,
        TaskSpec { sub_topology, partition }: TaskSpec<'a>,
        changelog_ranges: &ChangelogRanges,
        copies: &Copies<'a>,
    ) -> Outcome<Vec<TaskStore<'a>>> {
        let lease_one = |(store, changelog): &'a (&'static Store, Changelog)| {
            let mut lease = self.instance.state.lease(store, partition)?;
            if let Some((topic, range)) = changelog_range(changelog, partition, changelog_ranges) {
                lease.wipe_unless_resumable(topic, &[range], self.instance.application.tombstone_lifetime_ms(topic))?;
            }
            let to_copy = pending_copy(changelog, partition, copies);
            if to_copy.is_some() && (lease.checkpoint().is_some() || !lease.is_blank()) {
                lease.wipe("its former store has yet to be copied")?;
            }
            let id = self.instance.store_id(&lease);
            Ok(TaskStore { id, lease, changelog, reached: (0, None), restore: None, to_copy })
        };
        sub_topology.stores.iter().map(lease_one).collect()
    }

    fn assemble(
        &self,
        spec: TaskSpec<'a>,
        mut stores: Vec<TaskStore<'a>>,
        start_offsets: &StartOffsets,
        changelog_ranges: &ChangelogRanges,
    ) -> Outcome<StreamTask<'a>> {
        let (instance, TaskSpec { sub_topology, partition }) = (self.instance, spec);
        let engine = self.build(spec, &mut stores)?;
        for task_store in &mut stores {
            let Some((topic, range)) = changelog_range(task_store.changelog, partition, changelog_ranges) else {
                continue;
            };
            let saved =
                task_store.lease.checkpoint().and_then(|saved| Some((*saved.offsets.first()?, saved.last_record)));
            task_store.reached = saved.unwrap_or((range.start, None));
            let missing = task_store.reached.0..range.end;
            if !missing.is_empty() || self.inputs.is_none() {
                let partition_queue = self.changelog_reader.open(topic, partition)?;
                let store = task_store.lease.store;
                let mut restore = Restore::new(partition_queue, store.name(), missing);
                restore.record_queue.needs_headers = store.kind() == StoreKind::SuppressBuffer;
                // Such a changelog keeps its records for a day longer than the store does.
                if is_timed(store.kind()) {
                    restore.look_ahead_first();
                }
                let follows = self.inputs.is_none() && matches!(task_store.changelog, Changelog::Internal(_));
                task_store.restore = Some(if follows { restore.following() } else { restore });
            }
        }

        let mut progress = self.inherited_progress(spec)?;
        let mut inputs = Vec::new();
        let may_rewind = instance.application.config.client.get("auto.offset.reset").is_some();
        for (consumer, (input, id)) in self.inputs.into_iter().cycle().zip(spec.inputs()) {
            let (offset, offset_metadata) = &start_offsets[&id];
            if let Some(OffsetMetadata { partition_time, processor_metadata }) = offset_metadata {
                progress.merge(*partition_time, processor_metadata);
            }
            let partition_queue = PartitionQueue::open(consumer, &input.topic, partition)?;
            inputs.push(InputPartition {
                record_queue: RecordQueue::new(
                    partition_queue,
                    *offset,
                    if may_rewind { OnRewind::Warn } else { OnRewind::Fail },
                ),
                source: instance.source(input.source),
                time: -1,
                committed: offset_metadata.as_ref().map(|_| *offset),
                is_repartition: input.repartition.is_some(),
            });
        }
        let id = TaskId { sub_topology: sub_topology.id, partition };
        Ok(StreamTask {
            #[cfg(feature = "metrics")]
            metrics: crate::kafka::metrics::TaskMetrics::new(
                instance.application,
                &engine,
                &stores,
                partition,
                if self.inputs.is_some() { "active" } else { "standby" },
            ),
            instance,
            id,
            engine,
            inputs,
            stores,
            resume: Some(progress),
            copy: None,
            restored: false,
            wrote: false,
            was_cut_short: false,
            committed_at: Instant::now(),
            fetching: Fetching::Waiting(Instant::now()),
        })
    }

    /// What was committed for the repartition topics that were renamed along with its stores.
    fn inherited_progress(&self, spec: TaskSpec<'a>) -> Outcome<Progress> {
        let topics = spec.sub_topology.migrations.iter().filter_map(|migration| migration.old_input.clone());
        let partitions: Vec<Partition> = topics.map(|topic| (topic, spec.partition)).collect();
        let mut progress = Progress::default();
        for (_, committed) in self.changelog_reader.commits(partitions)?.into_values() {
            progress.merge(committed.partition_time, &committed.processor_metadata);
        }
        Ok(progress)
    }

    /// A store whose name once belonged to a store of another kind is emptied.
    fn build(&self, spec: TaskSpec<'a>, stores: &mut [TaskStore<'a>]) -> Outcome<Task<'a>> {
        let cache_bytes = self.instance.application.config.cache_bytes;
        let options = self.instance.options(Scope::SubTopology(spec.sub_topology.id), spec.partition, cache_bytes);
        loop {
            let mut last = None;
            let built = self.instance.task_factory.task(options.clone(), self.global_stores, &mut |id| {
                last = stores.iter().position(|task_store| task_store.id == id);
                Ok(stores[last.expect("the layout holds every store of the task")].lease.backend())
            });
            self.instance.state.check()?;
            match (built, last.map(|last| &mut stores[last].lease)) {
                (Err(error), Some(lease)) if error.kind() == ErrorKind::Store && !lease.is_blank() => {
                    lease.wipe(&error.to_string())?;
                }
                (built, _) => return built.map_err(|error| self.instance.fault_of(error)),
            }
        }
    }
}

fn pending_copy<'a>(changelog: &Changelog, partition: i32, copies: &Copies<'a>) -> Option<&'a Migration> {
    let (migration, done) = copies.get(&(changelog.topic()?.to_owned(), partition))?;
    done.is_none().then_some(migration)
}

/// A `migrate` that was added after the copy would never run.
fn check_conversions(task: &StreamTask<'_>, copies: &Copies<'_>) -> Outcome {
    for TaskStore { changelog, .. } in task.stores.iter().filter(|store| task.engine.migrates(store.id)) {
        let copy = changelog.topic().and_then(|topic| copies.get(&(topic.to_owned(), task.id.partition)));
        if let Some((migration, Some(Marker { unconverted: true, .. }))) = copy {
            return Err(checks::copied_without_migrate(migration));
        }
    }
    Ok(())
}

fn changelog_range<'c>(
    changelog: &'c Changelog,
    partition: i32,
    changelog_ranges: &ChangelogRanges,
) -> Option<(&'c str, Range<i64>)> {
    let topic = changelog.topic()?;
    Some((topic, changelog_ranges.get(&(topic.to_owned(), partition))?.clone()))
}
