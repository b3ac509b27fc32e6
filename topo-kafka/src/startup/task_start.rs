//! Looks up where new tasks read and restore from, and leases their stores. Nothing here is retried.

use std::collections::BTreeMap;
use std::ops::Range;

use topo_core::description::Store;
use topo_runtime::runner::{Progress, Scope, SourceTopic};
use tracing::warn;

use super::application::Application;
use super::prepare::Prepared;
use super::recovery::LeasedStore;
use crate::client::LogReader;
use crate::model::{
    BackfillMarker, Changelog, Commits, Error, Fault, Log, Marker, Migration, Offsets, Outcome, Partition, Recovery,
    Risk, TaskId,
};
use crate::startup::checks::{inputs, stores};
use crate::startup::{backfills, migrations};
use crate::state::StateManager;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TaskRole {
    Active,
    /// It only follows its changelogs.
    Standby,
}

/// All that a task is built from.
pub struct TaskStart {
    pub id: TaskId,
    pub scope: Scope,
    pub stores: Vec<LeasedStore>,
    pub inputs: Vec<InputStart>,
    pub progress: Progress,
}

pub struct InputStart {
    pub source: SourceTopic,
    pub next: i64,
    pub committed: Option<i64>,
    pub was_draining: bool,
}

/// The range of offsets that can be restored from each changelog.
type ChangelogRanges = BTreeMap<Partition, Range<i64>>;

/// For each partition of a new changelog, its migration, and its marker if its copy is done.
type Copies = BTreeMap<Partition, (Migration, Option<Marker>)>;

/// What the cluster says of some tasks.
struct Snapshot {
    commits: Commits,
    start_offsets: Offsets,
    copies: Copies,
    backfills: BTreeMap<Partition, BackfillMarker>,
    changelog_ranges: ChangelogRanges,
}

pub struct TaskStarter<'a> {
    pub application: &'a Application,
    pub prepared: &'a Prepared,
    pub state: &'a StateManager,
    pub reader: &'a LogReader,
    pub role: TaskRole,
    /// For a backfill: the part of each task to start, with the indexes of its stores.
    pub part: Option<(Scope, &'a [usize])>,
}

impl TaskStarter<'_> {
    /// It leaves out the tasks that must wait for another instance to fill a changelog.
    pub fn start(&self, ids: &[TaskId]) -> Outcome<Vec<TaskStart>> {
        // Committed offsets are read first. That waits for open transactions that hold offsets, and after it no
        // earlier owner can add to a changelog.
        let commits = self.reader.commits(self.inputs(ids).map(|(_, partition)| partition))?;
        match self.start_from(ids, commits.clone()) {
            // The task may have moved meanwhile. Its next owner's offsets and purges then make this look like a loss.
            Err(Fault::Fatal(_)) if self.role == TaskRole::Active && self.has_moved_on(ids, &commits)? => {
                Err(Fault::Retriable("another member has run a task while it was being created here".to_owned()))
            }
            started => started,
        }
    }

    fn has_moved_on(&self, ids: &[TaskId], commits: &Commits) -> Outcome<bool> {
        Ok(self.reader.commits(self.inputs(ids).map(|(_, partition)| partition))? != *commits)
    }

    fn start_from(&self, ids: &[TaskId], commits: Commits) -> Outcome<Vec<TaskStart>> {
        self.prepared.check_topic_ids(self.application)?;
        let start_offsets = self.start_offsets(ids, &commits)?;
        // Markers come before the ends of the changelogs, which then include every copy that is done.
        let copies = self.copies(ids)?;
        let topic_id = |topic: &str| self.prepared.topic_id(topic);
        let backfills =
            backfills::since_commit(self.application, (&self.prepared.layout, &topic_id), self.reader, ids, &commits)?;
        let changelog_ranges = self.changelog_ranges(ids, &start_offsets, &copies)?;
        let snapshot = Snapshot { commits, start_offsets, copies, backfills, changelog_ranges };

        let mut tasks = ids.iter().map(|&id| self.lease(id, &snapshot)).collect::<Outcome<Vec<_>>>()?;
        self.admit(&mut tasks)?;
        tasks.iter_mut().flat_map(|task| &mut task.stores).try_for_each(|it| it.lease.recover(it.recovery))?;
        self.verify(&mut tasks)?;
        Ok(tasks)
    }

    fn inputs(&self, ids: &[TaskId]) -> impl Iterator<Item = (&SourceTopic, Partition)> {
        ids.iter().flat_map(|&id| {
            let inputs = self.prepared.layout.sub_topology(id).inputs.iter();
            let present = inputs.filter(move |input| id.partition < input.partition_count);
            present.map(move |input| (input, (input.topic.clone(), id.partition)))
        })
    }

    fn stores(&self, id: TaskId) -> impl Iterator<Item = &(&'static Store, Changelog)> {
        let (all, part) = (self.application.description.stores(), self.part);
        let is_wanted = move |store: &Store| part.is_none_or(|(_, wanted)| wanted.iter().any(|&it| all[it] == *store));
        self.prepared.layout.sub_topology(id).stores.iter().filter(move |(store, _)| is_wanted(store))
    }

    /// The offset at which each input goes on.
    fn start_offsets(&self, ids: &[TaskId], commits: &Commits) -> Outcome<Offsets> {
        let (Application { admin, config, .. }, is_active) = (self.application, self.role == TaskRole::Active);
        let mut offsets = admin.starts(self.inputs(ids).map(|(_, partition)| partition))?;
        let ends = admin.ends(commits.keys().cloned())?;

        let (mut refusals, mut from_end) = (Vec::new(), Vec::new());
        for (input, partition) in self.inputs(ids) {
            let reset = config.client.get("auto.offset.reset").filter(|_| input.repartition.is_none() && is_active);
            match (commits.get(&partition), reset) {
                (Some(commit), _) => {
                    let log = Log {
                        id: self.prepared.topic_id(&input.topic),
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
        config.refuse(refusals)?;
        offsets.extend(self.reader.stable_ends(from_end)?);
        Ok(offsets)
    }

    fn copies(&self, ids: &[TaskId]) -> Outcome<Copies> {
        let mut copies = Copies::new();
        for ids in ids.chunk_by(|left, right| left.sub_topology == right.sub_topology) {
            let partitions = || ids.iter().map(|id| id.partition);
            for migration in &self.prepared.layout.sub_topology(ids[0]).migrations {
                let mut markers =
                    migrations::checked_markers((self.application, self.reader), migration, true, partitions())?.own;
                copies.extend(partitions().map(|partition| {
                    let done = markers.remove(&partition).filter(Marker::is_done);
                    ((migration.new_changelog.clone(), partition), (migration.clone(), done))
                }));
            }
        }
        Ok(copies)
    }

    /// It leaves out the changelogs that are still to be filled by a copy.
    fn changelog_ranges(&self, ids: &[TaskId], start_offsets: &Offsets, copies: &Copies) -> Outcome<ChangelogRanges> {
        let (mut internal, mut ends) = (Vec::new(), Offsets::new());
        for &id in ids {
            for (_, changelog) in self.stores(id) {
                let Some(partition) = changelog.topic().map(|topic| (topic.to_owned(), id.partition)) else { continue };
                match changelog {
                    _ if matches!(copies.get(&partition), Some((_, None))) => {}
                    // What lies beyond the committed offset is still to be processed.
                    Changelog::Source(_) => ends.extend(start_offsets.get(&partition).map(|&next| (partition, next))),
                    _ => internal.push(partition),
                }
            }
        }
        let admin = &self.application.admin;
        // A truncated input may end before its committed offset.
        for (partition, end) in admin.ends(ends.keys().cloned())? {
            ends.entry(partition).and_modify(|committed| *committed = end.min(*committed));
        }
        ends.extend(match self.role {
            TaskRole::Active => self.reader.settled_ends(&**admin, &internal)?,
            // The task's owner keeps a transaction open nearly all the time.
            TaskRole::Standby => admin.ends(internal)?,
        });
        let starts = admin.starts(ends.keys().cloned())?;
        Ok(ends
            .into_iter()
            .zip(starts.into_values())
            .map(|((partition, end), start)| (partition, start..end))
            .collect())
    }

    fn lease(&self, id: TaskId, snapshot: &Snapshot) -> Outcome<TaskStart> {
        let Snapshot { commits, start_offsets, copies, backfills, changelog_ranges } = snapshot;
        let sub_topology = self.prepared.layout.sub_topology(id);
        let (mut stores, mut progress) = (Vec::new(), Progress::default());
        for (store, changelog) in self.stores(id) {
            let log = changelog.topic().map(|topic| (topic.to_owned(), id.partition));
            let backfill = log.as_ref().and_then(|log| backfills.get(log));
            backfill.into_iter().for_each(|marker| marker.add_progress(&mut progress));
            let mut leased = LeasedStore {
                lease: self.state.lease(store, id.partition)?,
                changelog: changelog.clone(),
                offsets: log.as_ref().and_then(|log| changelog_ranges.get(log)).cloned(),
                copy: log.as_ref().and_then(|log| copies.get(log)).cloned(),
                was_backfilled: backfill.is_some(),
                recovery: Recovery::Resume,
                refusal: None,
            };
            let commit = sub_topology.last_commit(id.partition, commits);
            leased.judge((self.application, self.prepared, self.reader), id.partition, commit)?;
            stores.push(leased);
        }

        // The repartition topics that were renamed along with its stores still have the times that were committed.
        let old_inputs = sub_topology.migrations.iter().filter_map(|migration| migration.old_input.clone());
        let inherited = self.reader.commits(old_inputs.map(|topic| (topic, id.partition)))?;
        let (ids, scope) = ([id], self.part.map_or(Scope::SubTopology(id.sub_topology), |(scope, _)| scope));
        for (_, metadata) in inherited.values().chain(self.inputs(&ids).filter_map(|(_, input)| commits.get(&input))) {
            progress.merge(metadata.partition_time, &metadata.processor_metadata);
        }
        let input = |(source, partition): (&SourceTopic, Partition)| InputStart {
            source: source.clone(),
            next: start_offsets[&partition],
            was_draining: commits.get(&partition).is_some_and(|(_, metadata)| metadata.is_draining(&source.topic)),
            committed: commits.get(&partition).map(|&(offset, _)| offset),
        };
        Ok(TaskStart { id, scope, stores, inputs: self.inputs(&ids).map(input).collect(), progress })
    }

    /// Fails with the refusals of these tasks. A task whose only copy may be on another instance is taken off the list,
    /// and so is each that a standby cannot follow until its owner has filled its changelogs.
    fn admit(&self, tasks: &mut Vec<TaskStart>) -> Outcome {
        let config = &self.application.config;
        if self.role == TaskRole::Standby {
            let can_follow = |store: &LeasedStore| {
                store.refusal.is_none() && store.recovery != Recovery::WriteChangelog && store.to_copy().is_none()
            };
            tasks.retain(|task| task.stores.iter().all(can_follow));
            return Ok(());
        }
        let mut refusals: Vec<_> = tasks.iter().flat_map(|it| &it.stores).filter_map(|it| it.refusal.clone()).collect();
        stores::prefer_copies(&mut refusals, |store| config.accepts(Risk::ChangelogLost, store));
        config.refuse(refusals)?;
        tasks.retain(|task| {
            let open = task.stores.iter().flat_map(|it| &it.refusal).find(|it| !config.accepts(it.risk, &it.name));
            open.inspect(|refusal| warn!("a task waits, since {refusal}")).is_none()
        });
        Ok(())
    }

    /// Wipes each store whose last record is not where its checkpoint says. Offsets alone would not show that a
    /// changelog was cut short and has grown again.
    fn verify(&self, tasks: &mut [TaskStart]) -> Outcome {
        let stores = tasks.iter_mut().flat_map(|TaskStart { id, stores, .. }| stores.iter_mut().map(|it| (*id, it)));
        let unverified: Vec<_> =
            stores.filter_map(|(id, it)| Some((it.unverified_record(id.partition)?, it))).collect();
        let starts = unverified.iter().map(|((partition, (offset, _)), _)| (partition.clone(), *offset));
        let found = self.reader.first_records(&starts.collect())?;
        for ((partition, expected), store) in unverified {
            if found.get(&partition) != Some(&expected) {
                store.lease.wipe("its last record is no longer in its changelog")?;
            }
        }
        Ok(())
    }
}
