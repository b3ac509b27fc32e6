//! What each backfill has left to replay. It refuses one that would miss records, or count some twice.

mod input;

use std::collections::{BTreeMap, BTreeSet};

use topo_core::description::Store;
use topo_runtime::runner::{Backfill, SourceId, SourceTopic};

use super::application::Application;
use crate::client::LogReader;
use crate::model::{
    BackfillMarker, BackfillMarkers, Changelog, Commits, Committer, Error, Fault, Layout, Offsets, Outcome, Partition,
    Risk, SubTopologyLayout, TaskId, TopicId,
};
use input::Ranges;

/// The stores with work left, each with how many offsets of each topic.
pub type PendingBackfills = BTreeMap<&'static str, BTreeMap<String, u64>>;

/// A backfill with the topics that it has on this cluster.
#[derive(Clone, Copy)]
pub struct ResolvedBackfill<'a> {
    application: &'a Application,
    layout: &'a Layout,
    pub plan: Backfill,
    pub store: &'static Store,
    pub markers: &'a str,
    /// It has the store.
    pub owner: &'a SubTopologyLayout,
}

/// What is left of a backfill.
pub struct BackfillWork {
    /// The offsets of each input partition. For a table, those of its changelog stand in for its rows.
    pub ranges: Ranges,
    /// The group's offsets, which must not move until it is done.
    pub committed: Offsets,
}

/// In the order in which they must run.
pub fn resolve<'a>(application: &'a Application, layout: &'a Layout) -> Vec<ResolvedBackfill<'a>> {
    let resolve = |&plan: &Backfill| {
        let store = &application.description.stores()[plan.store().0];
        let (owner, markers) =
            layout.backfilled().find_map(|(owner, own, markers)| (own == store).then_some((owner, markers)))?;
        Some(ResolvedBackfill { application, layout, plan, store, markers, owner })
    };
    application.backfills.iter().filter_map(resolve).collect()
}

/// Checks every store that has or had a backfill. Until it `has_stopped`, the old version may yet drain its topics.
pub fn at_start(application: &Application, layout: &Layout, has_stopped: bool) -> Outcome<PendingBackfills> {
    let mut pending = PendingBackfills::new();
    if layout.backfilled().next().is_none() {
        return Ok(pending);
    }
    let reader = application.log_reader("backfill")?;
    for (owner, store, topic) in layout.backfilled().filter(|(_, store, _)| !store.is_backfilled()) {
        let done = reader.backfill_markers(topic, 0..owner.tasks())?.values().filter(|it| it.is_done).count();
        if done < owner.tasks() as usize {
            return Err(refuse(format!(
                "only {done} of the {} partitions of the store `{}` are backfilled\n\
                 help: keep its `.backfill()` until the log says that it is done\n\
                 help: to go on without the rest, delete `{topic}`",
                owner.tasks(),
                store.name()
            )));
        }
    }
    for backfill in resolve(application, layout) {
        let Some(work) = backfill.inspect(&reader, has_stopped)? else { continue };
        let left = pending.entry(backfill.store.name()).or_default();
        for ((topic, _), range) in work.ranges {
            *left.entry(topic).or_default() += (range.end - range.start).max(0) as u64;
        }
    }
    Ok(pending)
}

/// By changelog partition, the markers of the backfills that the last commits of these tasks do not know of.
pub fn since_commit(
    Application { description, config, backfills, .. }: &Application,
    (layout, topic_id): (&Layout, &dyn Fn(&str) -> TopicId),
    reader: &LogReader,
    tasks: &[TaskId],
    commits: &Commits,
) -> Outcome<BTreeMap<Partition, BackfillMarker>> {
    let mut found = BTreeMap::new();
    for (owner, store, topic) in layout.backfilled() {
        let changelog = config.changelog_of(store.name());
        let id = topic_id(&changelog);
        let known = |partition| owner.last_commit(partition, commits)?.topic(&changelog);
        let own = tasks.iter().filter(|task| task.sub_topology == owner.id).map(|task| task.partition);
        let markers =
            reader.backfill_markers(topic, own.filter(|&at| known(at).is_none_or(|it| it.id.differs_from(id))))?;
        let plans = backfills.iter().filter(|plan| description.stores()[plan.store().0] == *store);
        for filled in plans.flat_map(Backfill::stores).map(|it| &description.stores()[it.0]).chain([store]) {
            let current = markers.iter().filter(|(_, marker)| !marker.changelog.differs_from(id));
            found.extend(current.map(|(&at, marker)| ((config.changelog_of(filled.name()), at), marker.clone())));
        }
    }
    Ok(found)
}

fn refuse(message: String) -> Fault {
    Error::Migration(message).into()
}

fn partitions<'t>(inputs: impl IntoIterator<Item = &'t SourceTopic>) -> Vec<Partition> {
    inputs.into_iter().flat_map(|input| (0..input.partition_count).map(|at| (input.topic.clone(), at))).collect()
}

impl<'a> ResolvedBackfill<'a> {
    /// Whether each partition of the store needs every partition of the input, and not only its own.
    pub fn is_routed(&self) -> bool {
        !self.plan.upstream.is_empty()
    }

    pub fn feeds(&self, (_, input): &Partition, partition: i32) -> bool {
        self.is_routed() || *input == partition
    }

    pub fn changelog(&self) -> String {
        self.application.config.changelog_of(self.store.name())
    }

    fn inputs(&self, is_wanted: impl Fn(SourceId) -> bool) -> impl Iterator<Item = &'a SourceTopic> {
        let nodes = self.application.description.nodes();
        let id = move |input: &SourceTopic| nodes.iter().position(|node| node.name() == input.source).map(SourceId);
        self.layout.inputs().filter(move |input| id(input).is_some_and(&is_wanted))
    }

    /// The source topics and the repartition topics on the way.
    pub fn path(&self) -> impl Iterator<Item = &'a SourceTopic> {
        self.inputs(|source| self.plan.reads(source))
    }

    /// The sub-topology that has the table, and the topic that restores it.
    pub fn table(&self) -> Option<(&'a SubTopologyLayout, &'a Changelog)> {
        let table = &self.application.description.stores()[self.plan.table?];
        let changelog = |it: &'a SubTopologyLayout| it.stores.iter().find(|(store, _)| *store == table);
        self.layout.sub_topologies.iter().find_map(|it| Some((it, &changelog(it)?.1)))
    }

    /// Those of its partitions that exist yet.
    fn existing(&self, topic: &str) -> Outcome<Vec<Partition>> {
        Ok((0..self.application.admin.partition_count(topic)?.unwrap_or(0)).map(|at| (topic.to_owned(), at)).collect())
    }

    /// None once every partition is done.
    pub fn inspect(&self, reader: &LogReader, must_be_drained: bool) -> Outcome<Option<BackfillWork>> {
        let markers = || reader.backfill_markers(self.markers, self.existing(self.markers)?.into_iter().map(|it| it.1));
        let is_done =
            |markers: &BackfillMarkers| markers.values().filter(|it| it.is_done).count() == self.owner.tasks() as usize;
        let watched = self.path().chain(self.table().into_iter().flat_map(|(table, _)| &table.inputs));
        let mut existing = Vec::new();
        for topic in watched.map(|input| &input.topic).collect::<BTreeSet<_>>() {
            existing.extend(self.existing(topic)?);
        }
        let (commits, first) = (reader.commits(existing)?, markers()?);
        self.check_changelog(&first)?;
        if is_done(&first) {
            return self.check_no_rollback(&commits, &first).map(|()| None);
        }
        // Tasks run once the last partition is done, so a refusal counts only if that has not happened meanwhile.
        let drained = if must_be_drained { self.check_drained(reader, &commits) } else { Ok(()) };
        match drained.and_then(|()| self.work(reader, &commits, markers)) {
            Err(Fault::Fatal(_)) if is_done(&markers()?) => Ok(None),
            work => work.map(Some),
        }
    }

    fn work(
        &self,
        reader: &LogReader,
        commits: &Commits,
        markers: impl Fn() -> Outcome<BackfillMarkers>,
    ) -> Outcome<BackfillWork> {
        let Application { admin, config, description, .. } = self.application;
        let mut written = Offsets::new();
        for store in self.plan.stores() {
            written.extend(admin.ends(self.existing(&config.changelog_of(description.stores()[store.0].name()))?)?);
        }
        // A marker is committed before its first record, so the ends were read first.
        let markers = markers()?;
        if let Some(((topic, _), _)) = written.iter().find(|((_, at), end)| **end > 0 && !markers.contains_key(at)) {
            let help = "give its store a new name; or, if it has been backfilled, remove `.backfill()`";
            return Err(self.refusal(&format!("`{topic}` has records of its own"), help));
        }
        if commits.iter().any(|(input, (offset, _))| self.has_moved(input, *offset, &markers)) {
            return Err(
                self.refusal("the group's offsets have moved since it began, as by a rollback", &self.begin_again())
            );
        }
        let ranges = match self.table() {
            Some((_, changelog)) => self.rows(reader, changelog)?,
            None => self.records(reader, commits, &markers)?,
        };
        Ok(BackfillWork {
            ranges,
            committed: commits.iter().map(|(input, commit)| (input.clone(), commit.0)).collect(),
        })
    }

    fn refusal(&self, problem: &str, help: &str) -> Fault {
        refuse(format!("the store `{}` cannot be backfilled: {problem}\nhelp: {help}", self.store.name()))
    }

    fn begin_again(&self) -> String {
        let Application { config, description, .. } = self.application;
        let changelogs =
            self.plan.stores().map(|it| format!("`{}`", config.changelog_of(description.stores()[it.0].name())));
        format!(
            "to backfill it anew, stop every instance, and delete {} and `{}`",
            Vec::from_iter(changelogs).join(", "),
            self.markers
        )
    }

    fn has_moved(&self, input: &Partition, offset: i64, markers: &BackfillMarkers) -> bool {
        markers.iter().any(|(&at, marker)| self.feeds(input, at) && marker.committed.get(input) != offset)
    }

    fn check_changelog(&self, markers: &BackfillMarkers) -> Outcome {
        let (Application { admin, config, .. }, changelog) = (self.application, self.changelog());
        let found = admin.describe(&[changelog.clone()].into())?.remove(&changelog);
        let is_accepted =
            [Risk::ChangelogLost, Risk::StateLost].iter().any(|&it| config.accepts(it, self.store.name()));
        let is_lost = markers.values().any(|it| found.is_none_or(|found| found.id.differs_from(it.changelog)));
        // A changelog that was written again from the stores has another id, and the tasks' commits vouch for it.
        let is_vouched_for = markers.values().all(|it| it.is_done) && (found.is_some() || is_accepted);
        if is_lost && !is_vouched_for {
            let help =
                Risk::ChangelogLost.help(self.store.name(), "write a finished store's changelog again from its copies");
            return Err(
                self.refusal(&format!("`{changelog}` has been deleted"), &format!("{}\n{help}", self.begin_again()))
            );
        }
        Ok(())
    }

    /// A task's commit names the internal topics that it writes. A version without the store lacks one on the way.
    fn check_no_rollback(&self, commits: &Commits, markers: &BackfillMarkers) -> Outcome {
        let (changelog, crossed) = (self.changelog(), Vec::from_iter(self.path().map(|input| &input.topic)));
        let bypassed = |(sub_topology, input): (&SubTopologyLayout, Partition)| {
            let (offset, metadata) = commits.get(&input).filter(|(_, it)| it.committer == Committer::Task)?;
            let mut written = sub_topology.repartitions.iter().filter(|topic| crossed.contains(topic));
            let lacks = |topic: &String| metadata.topic(topic).is_none();
            let lacks_one = written.any(lacks) || (sub_topology.id == self.owner.id && lacks(&changelog));
            (lacks_one && self.has_moved(&input, *offset, markers)).then_some(input.0)
        };
        let mut inputs = self
            .layout
            .sub_topologies
            .iter()
            .flat_map(|it| partitions(&it.inputs).into_iter().map(move |input| (it, input)));
        let Some(topic) = inputs.find_map(bypassed) else { return Ok(()) };
        let name = self.store.name();
        let text = format!(
            "a version without the store `{name}` has read `{topic}` since its backfill, as after a rollback\nhelp: {}",
            self.begin_again()
        );
        Ok(self.application.config.refuse([Risk::BackfillOutdated.refusal(
            name,
            text,
            "go on without those records",
        )])?)
    }
}
