//! A topology resolved against a cluster: the name and partition count of every topic that its tasks read or log to.

use topo_core::description::{Description, Store};
use topo_runtime::runner::SourceTopic;

use super::offset_metadata::{Commits, Committer, OffsetMetadata};
use super::task_id::TaskId;

#[derive(Debug, PartialEq, Eq)]
pub struct Layout {
    pub sub_topologies: Vec<SubTopologyLayout>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct SubTopologyLayout {
    pub id: usize,
    pub global: bool,
    pub inputs: Vec<SourceTopic>,
    pub stores: Vec<(&'static Store, Changelog)>,
    pub migrations: Vec<Migration>,
    /// The stores that have or had `.backfill()`, each with the topic of its markers.
    pub backfilled: Vec<(&'static Store, String)>,
    /// The repartition topics that it writes.
    pub repartitions: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Changelog {
    None,
    Internal(String),
    /// An input of the same sub-topology.
    Source(String),
}

impl Changelog {
    pub fn topic(&self) -> Option<&str> {
        match self {
            Self::None => None,
            Self::Internal(topic) | Self::Source(topic) => Some(topic),
        }
    }
}

impl SubTopologyLayout {
    pub fn tasks(&self) -> i32 {
        self.inputs.iter().map(|input| input.partition_count).max().unwrap_or(0)
    }

    pub fn migration_of(&self, store: &Store) -> Option<&Migration> {
        self.migrations.iter().find(|migration| migration.store == store)
    }

    /// Those that are internal topics.
    pub fn changelogs(&self) -> impl Iterator<Item = &str> {
        self.stores.iter().filter(|(_, it)| matches!(it, Changelog::Internal(_))).filter_map(|(_, it)| it.topic())
    }

    /// What one of its tasks committed last. An input that an earlier version read has an older commit than the others.
    pub fn last_commit<'c>(&self, partition: i32, commits: &'c Commits) -> Option<&'c OffsetMetadata> {
        let own = self.inputs.iter().filter_map(|input| commits.get(&(input.topic.clone(), partition)));
        own.map(|(_, metadata)| metadata).max_by_key(|it| (it.partition_time, it.committer == Committer::Task))
    }
}

impl Layout {
    /// Each sub-topology that has tasks, with the input that gives the group a [slot](Self::slots) for each. That is the
    /// one with the most partitions, and of those the first by name.
    pub fn leaders(&self) -> impl Iterator<Item = (&SubTopologyLayout, &SourceTopic)> {
        self.sub_topologies.iter().filter(|sub_topology| !sub_topology.global).filter_map(|sub_topology| {
            Some((sub_topology, sub_topology.inputs.iter().min_by_key(|it| (-it.partition_count, &it.topic))?))
        })
    }

    pub fn subscription(&self) -> Vec<&str> {
        self.leaders().map(|(_, leader)| &*leader.topic).collect()
    }

    pub fn sub_topology(&self, task: TaskId) -> &SubTopologyLayout {
        let found = self.sub_topologies.iter().find(|sub_topology| sub_topology.id == task.sub_topology);
        found.expect("tasks come from the layout")
    }

    pub fn inputs(&self) -> impl Iterator<Item = &SourceTopic> {
        self.sub_topologies.iter().flat_map(|sub_topology| &sub_topology.inputs)
    }

    /// Each with the partition count of its store.
    pub fn migrations(&self) -> impl Iterator<Item = (&Migration, i32)> {
        let running = self.sub_topologies.iter().filter(|sub_topology| sub_topology.tasks() > 0);
        running.flat_map(|sub_topology| sub_topology.migrations.iter().map(|it| (it, sub_topology.tasks())))
    }

    /// Each with the topic of its markers.
    pub fn backfilled(&self) -> impl Iterator<Item = (&SubTopologyLayout, &'static Store, &str)> {
        let running = self.sub_topologies.iter().filter(|sub_topology| sub_topology.tasks() > 0);
        running.flat_map(|owner| owner.backfilled.iter().map(move |(store, markers)| (owner, *store, &**markers)))
    }
}

/// A store whose former changelog is on the cluster. Topics have their names on the cluster.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Migration {
    pub store: &'static Store,
    pub former: &'static str,
    pub old_changelog: String,
    pub new_changelog: String,
    pub markers: String,
    /// Those of the old store, if that has itself taken one over.
    pub old_markers: Option<String>,
    /// The repartition topic that was named after the old store, if there is one. Its committed offsets hold the stream
    /// time, and how far closed windows have been emitted.
    pub old_input: Option<String>,
}

/// The names of the stores whose only copy is in the state folder.
pub fn only_on_disk(description: &Description) -> impl Iterator<Item = &'static str> {
    let is_only_copy = |store: &&Store| !store.is_logged() && !store.is_in_memory() && !store.is_global();
    description.stores().iter().filter(is_only_copy).map(Store::name)
}
