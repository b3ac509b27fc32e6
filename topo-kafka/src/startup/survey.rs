//! Start-up's look at the offsets, the changelogs and the state folder. A task repeats what concerns it when it is created.

use std::collections::BTreeSet;

use super::application::Application;
use super::checks::stores::StoreFacts;
use crate::client::{LogReader, OffsetSpec};
use crate::model::{
    Changelog, Commits, Committer, Fault, Layout, Log, OffsetMetadata, Offsets, Outcome, Partition, PartitionCounts,
    Refusal, Risk, SubTopologyLayout, TopicDescriptions, TopicId,
};
use crate::startup::checks::{inputs, stores};
use crate::startup::{topics, unread_records};
use crate::state::StateManager;

pub struct Survey<'a> {
    application: &'a Application,
    layout: &'a Layout,
    cluster: &'a PartitionCounts,
    described: &'a TopicDescriptions,
    state: &'a StateManager,
    commits: Commits,
    /// Of the inputs and the changelogs. Both are empty while a partition has no leader, for which only its task waits.
    starts: Offsets,
    ends: Offsets,
}

/// What the committed offsets say of the application as a whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum History {
    /// It is new on this cluster, or it was reset.
    #[default]
    StartsOver,
    /// Only tools have written its offsets, or it has none for today's inputs.
    Unknown,
    HasRun,
}

impl<'a> Survey<'a> {
    pub fn take(
        application: &'a Application,
        layout: &'a Layout,
        cluster: &'a PartitionCounts,
        described: &'a TopicDescriptions,
        state: &'a StateManager,
    ) -> Outcome<Self> {
        let inputs = || layout.leaders().flat_map(|(it, _)| &it.inputs).map(|input| &*input.topic);
        let logs = Vec::from_iter(partitions(cluster, inputs().chain(topics::internal_names(layout))));
        let look_up = |which| match application.admin.offsets(&logs, which) {
            Err(Fault::Retriable(_)) => Ok(Offsets::new()),
            answer => answer,
        };
        // Other instances may be committing and purging. In this order, no offset seems to lie outside its log.
        let starts = look_up(OffsetSpec::Start)?;
        let commits = LogReader::new(&application.environment, &application.clients().offset_reader())?
            .commits(partitions(cluster, inputs()))?;
        let ends = if starts.is_empty() { Offsets::new() } else { look_up(OffsetSpec::End)? };
        Ok(Self { application, layout, cluster, described, state, commits, starts, ends })
    }

    pub fn check(&self) -> Outcome<(History, Vec<Refusal>)> {
        let (mut refusals, has_former_inputs) = self.check_missing_offsets()?;
        let any_by = |committer| self.commits.values().any(|(_, metadata)| metadata.committer == committer);
        let is_new = self.commits.is_empty() && refusals.is_empty() && !has_former_inputs;
        let history = match any_by(Committer::Task) {
            true => History::HasRun,
            false if is_new || any_by(Committer::Reset) => History::StartsOver,
            false => History::Unknown,
        };
        refusals.extend(
            self.commits.iter().filter_map(|(input, commit)| inputs::check_commit(input, commit, &self.log(input)?)),
        );
        for (sub_topology, _) in self.layout.leaders() {
            for partition in 0..sub_topology.tasks() {
                refusals.extend(self.check_task(sub_topology, partition, history)?);
            }
        }
        stores::prefer_copies(&mut refusals, |store| self.application.config.accepts(Risk::ChangelogLost, store));
        Ok((history, refusals))
    }

    /// For a topic that is no input today: whether a task's last commit names it.
    pub fn was_written(&self, topic: &str) -> bool {
        self.commits.values().any(|(_, metadata)| metadata.topic(topic).is_some())
    }

    fn log(&self, partition: &Partition) -> Option<Log> {
        Some(Log {
            id: self.described.get(&partition.0)?.id,
            offsets: *self.starts.get(partition)?..*self.ends.get(partition)?,
        })
    }

    fn check_task(&self, sub_topology: &SubTopologyLayout, partition: i32, history: History) -> Outcome<Vec<Refusal>> {
        let (application, commit) = (self.application, sub_topology.last_commit(partition, &self.commits));
        let known = |topic: &str| commit?.topic(topic);
        let is_gone = |topic: &&String| {
            known(topic).is_some_and(|known| self.described.get(*topic).is_none_or(|now| now.id.differs_from(known.id)))
        };
        let mut refusals: Vec<_> =
            sub_topology.repartitions.iter().filter(is_gone).map(|it| inputs::repartition_deleted(it)).collect();

        for (store, changelog) in &sub_topology.stores {
            let Changelog::Internal(changelog) = changelog else { continue };
            let log = self.log(&(changelog.clone(), partition));
            let is_copied = sub_topology.migrations.iter().any(|migration| migration.store == *store);
            if is_copied || store.is_backfilled() || (log.is_none() && self.cluster.contains_key(changelog)) {
                continue;
            }
            let former = store.formerly().map(|former| application.config.changelog_of(former));
            if let Some(former) =
                former.filter(|it| known(changelog).is_none() && known(it).is_some_and(|it| it.end > 0))
            {
                refusals.push(stores::former_lost(store.name(), &former));
            }
            let facts = StoreFacts {
                store: store.name(),
                changelog,
                partition,
                local: self.state.local_copy(store, partition)?,
                log,
                committed: known(changelog),
                has_run: has_run(commit, history),
                // That decides how to recover, and refuses nothing.
                tombstones_since_ms: i64::MIN,
            };
            // Only the task can tell records that were aborted from those of an earlier time.
            refusals.extend(facts.judge().1.filter(|refusal| refusal.risk != Risk::ChangelogOutdated));
        }
        Ok(refusals)
    }

    /// An input without offsets is new, unless the state folder or the internal topics show that it was read. Also says
    /// whether the group has offsets for other topics, which would explain the internal topics' records.
    fn check_missing_offsets(&self) -> Outcome<(Vec<Refusal>, bool)> {
        let committed: BTreeSet<&str> = self.commits.keys().map(|(topic, _)| &**topic).collect();
        let sub_topologies = || self.layout.leaders().map(|(sub_topology, _)| sub_topology);
        let unread = || sub_topologies().flat_map(|it| &it.inputs).filter(|input| !committed.contains(&*input.topic));
        if unread().all(|input| !self.cluster.contains_key(&input.topic)) {
            return Ok((Vec::new(), false));
        }

        let reader = self.application.log_reader("survey")?;
        let mut suspects = Vec::new();
        for sub_topology in
            sub_topologies().filter(|it| it.inputs.iter().all(|input| !committed.contains(&*input.topic)))
        {
            let mut external = sub_topology.inputs.iter().filter(|input| input.repartition.is_none()).peekable();
            if external.peek().is_some() && self.has_written(sub_topology, &reader)? {
                suspects.extend(external.map(|input| &*input.topic));
            }
        }
        let mut lost: Vec<&str> =
            unread().map(|input| &*input.topic).filter(|topic| self.was_read_here(topic)).collect();
        if suspects.is_empty() && !self.state.has_stores() && lost.is_empty() {
            return Ok((Vec::new(), false));
        }

        // This comes after the records, so it also shows the first commit of another instance that has just written them.
        let all = reader.committed(partitions(self.cluster, self.cluster.keys().map(String::as_str)))?;
        let id = &self.application.config.application_id;
        let is_former = |topic: &str| {
            !unread_records::is_repartition_of(topic, id) && self.layout.inputs().all(|input| input.topic != topic)
        };
        let has_former_inputs = all.keys().any(|(topic, _)| is_former(topic));
        lost.extend(suspects.into_iter().filter(|_| !has_former_inputs));
        lost.retain(|lost| all.keys().all(|(topic, _)| topic != lost));
        Ok((lost.into_iter().map(inputs::offsets_lost).collect(), has_former_inputs))
    }

    /// A reset that finds no offsets only deletes the internal topics, and what the state folder has noted then no longer holds.
    fn was_read_here(&self, topic: &str) -> bool {
        let mut internal = topics::internal_names(self.layout).peekable();
        let was_reset = internal.peek().is_some() && internal.all(|topic| !self.cluster.contains_key(topic));
        let id = self.described.get(topic).map_or(TopicId::default(), |topic| topic.id);
        !was_reset && self.application.folder.has_read(id)
    }

    /// Whether its changelogs or repartition topics have, or had, committed records.
    fn has_written(&self, sub_topology: &SubTopologyLayout, reader: &LogReader) -> Outcome<bool> {
        let formers = sub_topology.migrations.iter().map(|migration| &*migration.old_changelog);
        for topic in
            sub_topology.changelogs().chain(formers).chain(sub_topology.repartitions.iter().map(String::as_str))
        {
            if reader.has_records(&*self.application.admin, partitions(self.cluster, [topic]))? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Whether a task's offsets go on from earlier work. Where its own commit does not say, those of the others do.
pub fn has_run(commit: Option<&OffsetMetadata>, history: History) -> bool {
    match commit.map(|metadata| metadata.committer) {
        Some(Committer::Task) => true,
        Some(Committer::Reset) => false,
        Some(Committer::OtherTool) | None => history == History::HasRun,
    }
}

/// All partitions of those of the topics that exist.
fn partitions<'t>(cluster: &PartitionCounts, topics: impl IntoIterator<Item = &'t str>) -> BTreeSet<Partition> {
    let of_topic = |topic: &'t str| (0..cluster.get(topic).copied().unwrap_or(0)).map(move |at| (topic.to_owned(), at));
    topics.into_iter().flat_map(of_topic).collect()
}
