//! Creates tasks, with the offsets at which they read and restore.
//!
//! Nothing here is retried, so that the thread can go back to the tasks that it runs.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Instant;

use rdkafka::Offset;
use topo_core::description::StoreKind;

use super::prefetch::Fetching;
use super::recovery::{self, Found, Judged};
use super::restore::{ChangelogReader, Commits, Restore};
use super::stream_task::{InputPartition, StreamTask, TaskId, TaskStore};
use crate::ErrorKind;
use crate::engine::{GlobalStores, Progress, Scope, Task};
use crate::kafka::Error;
use crate::kafka::checks::{Log, inputs};
use crate::kafka::failure::fault::Outcome;
use crate::kafka::migration::marker::{self, Marker};
use crate::kafka::migration::{Migration, checks};
use crate::kafka::records::partition_queue::{self, Fetcher, PartitionQueue};
use crate::kafka::records::record_queue::RecordQueue;
use crate::kafka::setup::cluster::{Offsets, Partition};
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
    /// The tasks fetch nothing yet. It leaves out those that must wait for another instance to write a changelog again.
    pub fn create(&self, ids: &[TaskId]) -> Outcome<Vec<StreamTask<'a>>> {
        let spec =
            |&id: &TaskId| TaskSpec { sub_topology: self.instance.layout.sub_topology(id), partition: id.partition };
        let specs: Vec<_> = ids.iter().map(spec).collect();
        // Committed offsets are read first. That waits for open transactions that hold offsets, and after it no
        // earlier owner can add to a changelog.
        let commits = self.changelog_reader.commits(specs.iter().flat_map(|spec| spec.inputs()).map(|(_, it)| it))?;
        self.instance.check_topic_ids()?;
        let start_offsets = self.start_offsets(&specs, &commits)?;
        // Markers come before the ends of the changelogs, which then include every copy that is done.
        let copies = self.copies(&specs)?;
        let changelog_ranges = self.changelog_ranges(&specs, &start_offsets, &copies)?;

        let judge = |&spec| Ok((spec, self.judge(spec, &commits, &changelog_ranges, &copies)?));
        let mut judged = specs.iter().map(judge).collect::<Outcome<Vec<_>>>()?;
        recovery::admit(self.instance, &mut judged, self.inputs.is_none())?;
        let recover =
            |(spec, stores): (_, Vec<_>)| Ok((spec, stores.into_iter().map(Judged::recover).collect::<Outcome<_>>()?));
        let mut leased: Vec<(TaskSpec<'a>, Vec<_>)> = judged.into_iter().map(recover).collect::<Outcome<_>>()?;

        let task_stores = leased.iter_mut().flat_map(|(spec, stores)| stores.iter_mut().map(|it| (spec.partition, it)));
        let logged = task_stores.filter_map(|(partition, TaskStore { lease, changelog, to_log, .. })| {
            let (topic, range) = changelog_range(changelog, partition, &changelog_ranges)?;
            let has_last_record = lease.checkpoint()?.offsets.iter().all(|&end| end > range.start);
            (has_last_record && !*to_log).then_some((lease, topic, partition))
        });
        self.changelog_reader.verify(logged.collect())?;

        let assemble = |(spec, stores)| self.assemble(spec, stores, &commits, &start_offsets, &changelog_ranges);
        let tasks: Vec<_> = leased.into_iter().map(assemble).collect::<Outcome<_>>()?;
        tasks.iter().try_for_each(|task| check_conversions(task, &copies))?;
        let restores = tasks.iter().flat_map(|task| &task.stores).flat_map(|task_store| &task_store.restore);
        partition_queue::look_up(restores.map(|restore| &restore.record_queue.partition_queue));
        let inputs = tasks.iter().flat_map(|task| &task.inputs);
        partition_queue::look_up(inputs.map(|input| &input.record_queue.partition_queue));
        Ok(tasks)
    }

    /// The offset at which each input goes on.
    fn start_offsets(&self, specs: &[TaskSpec<'a>], commits: &Commits) -> Outcome<Offsets> {
        let (application, is_active) = (self.instance.application, self.inputs.is_some());
        let all = || specs.iter().flat_map(|spec| spec.inputs());
        let mut offsets = application.cluster.offsets(all().map(|(_, partition)| partition), Offset::Beginning)?;
        let ends = application.cluster.offsets(commits.keys().cloned(), Offset::End)?;

        let (mut refusals, mut from_end) = (Vec::new(), Vec::new());
        for (input, partition) in all() {
            let reset =
                application.config.client.get("auto.offset.reset").filter(|_| input.repartition.is_none() && is_active);
            match (commits.get(&partition), reset) {
                (Some(commit), _) => {
                    let log = Log {
                        id: self.instance.prepared.topic_id(&input.topic),
                        offsets: offsets[&partition]..ends[&partition],
                    };
                    match inputs::check_commit(&partition, commit, &log).filter(|_| is_active) {
                        Some(refusal) => refusals.push(refusal),
                        None => drop(offsets.insert(partition, commit.0.max(log.offsets.start))),
                    }
                }
                (None, Some("latest" | "largest" | "end")) => from_end.push(partition),
                (None, Some("error")) => {
                    let (topic, partition) = partition;
                    let message = format!("partition {partition} of `{topic}` has no committed offset");
                    return Err(Error::Kafka(format!("{message}, and `auto.offset.reset` is `error`")).into());
                }
                (None, _) => {}
            }
        }
        application.config.refuse(refusals)?;
        offsets.extend(self.changelog_reader.stable_ends(from_end)?);
        Ok(offsets)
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
        start_offsets: &Offsets,
        copies: &Copies<'a>,
    ) -> Outcome<ChangelogRanges> {
        let (mut internal, mut ends) = (Vec::new(), BTreeMap::new());
        for spec in specs {
            for (_, changelog) in &spec.sub_topology.stores {
                match changelog {
                    _ if is_to_copy(changelog, spec.partition, copies) => {}
                    Changelog::Internal(topic) => internal.push((topic.clone(), spec.partition)),
                    // What lies beyond the committed offset is still to be processed.
                    Changelog::Source(topic) => {
                        let partition = (topic.clone(), spec.partition);
                        ends.extend(start_offsets.get(&partition).map(|&offset| (partition, offset)));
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

    fn judge(
        &self,
        TaskSpec { sub_topology, partition }: TaskSpec<'a>,
        commits: &Commits,
        changelog_ranges: &ChangelogRanges,
        copies: &Copies<'a>,
    ) -> Outcome<Vec<Judged<'a>>> {
        let commit = sub_topology.last_commit(partition, commits);
        let judge_one = |store @ (_, changelog): &'a (_, Changelog)| {
            let offsets = changelog_range(changelog, partition, changelog_ranges).map(|(_, range)| range);
            let copy = changelog.topic().and_then(|topic| copies.get(&(topic.to_owned(), partition)));
            Judged::new(self.instance, self.changelog_reader, store, Found { partition, offsets, commit, copy })
        };
        sub_topology.stores.iter().map(judge_one).collect()
    }

    fn assemble(
        &self,
        spec: TaskSpec<'a>,
        mut stores: Vec<TaskStore<'a>>,
        commits: &Commits,
        start_offsets: &Offsets,
        changelog_ranges: &ChangelogRanges,
    ) -> Outcome<StreamTask<'a>> {
        let (instance, TaskSpec { sub_topology, partition }) = (self.instance, spec);
        let mut engine = self.build(spec, &mut stores)?;
        engine.limit_timestamps(instance.application.config.max_timestamp_ahead);
        for task_store in stores.iter_mut().filter(|task_store| !task_store.to_log) {
            let Some((topic, range)) = changelog_range(task_store.changelog, partition, changelog_ranges) else {
                continue;
            };
            let saved =
                task_store.lease.checkpoint().and_then(|saved| Some((*saved.offsets.first()?, saved.last_record)));
            task_store.reached = saved.unwrap_or((range.start, None));
            let missing = task_store.reached.0.max(range.start)..range.end;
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
        for (consumer, (input, id)) in self.inputs.into_iter().cycle().zip(spec.inputs()) {
            if let Some((_, metadata)) = commits.get(&id) {
                progress.merge(metadata.partition_time, &metadata.processor_metadata);
            }
            inputs.push(InputPartition {
                record_queue: RecordQueue::new(
                    PartitionQueue::open(consumer, &input.topic, partition)?,
                    start_offsets[&id],
                ),
                source: instance.source(input.source),
                time: -1,
                committed: commits.get(&id).map(|&(offset, _)| offset),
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
            progress: None,
            is_due: false,
            committed_at: None,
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

fn is_to_copy(changelog: &Changelog, partition: i32, copies: &Copies<'_>) -> bool {
    changelog
        .topic()
        .and_then(|topic| copies.get(&(topic.to_owned(), partition)))
        .is_some_and(|(_, done)| done.is_none())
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
