//! A topology resolved against a cluster: the name and partition count of every topic that its tasks read or log to.

use std::collections::{BTreeMap, BTreeSet};

use topo_core::description::{Description, InternalTopic, Node, NodeKind, Store, SubTopology, TopicKind};
use topo_core::pattern::Pattern;

use super::cluster::Partition;
use crate::kafka::migration::Migration;
use crate::kafka::tasks::offset_metadata::{Committer, OffsetMetadata};
use crate::kafka::tasks::restore::Commits;
use crate::kafka::tasks::stream_task::TaskId;
use crate::kafka::{Config, Error};
use crate::partitioning::{self, SourceTopic};

/// Partition counts, by the topics' names on the cluster.
pub(in crate::kafka) type PartitionCounts = BTreeMap<String, i32>;

#[derive(Debug, PartialEq, Eq)]
pub(in crate::kafka) struct Layout {
    pub sub_topologies: Vec<SubTopologyLayout>,
}

#[derive(Debug, PartialEq, Eq)]
pub(in crate::kafka) struct SubTopologyLayout {
    pub id: usize,
    pub global: bool,
    pub inputs: Vec<SourceTopic>,
    pub stores: Vec<(&'static Store, Changelog)>,
    pub migrations: Vec<Migration>,
    /// The repartition topics that it writes.
    pub repartitions: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::kafka) enum Changelog {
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
    /// `copartitioned` holds the groups of source nodes whose topics must have the same partition count.
    pub fn new(
        description: &Description,
        copartitioned: &[Vec<&'static str>],
        config: &Config,
        cluster: &PartitionCounts,
    ) -> Result<Self, Error> {
        let resolver = Resolver { description, config, cluster };
        let sub_topologies = description.sub_topologies().iter().map(|described| resolver.sub_topology(described));
        let mut layout = Self { sub_topologies: sub_topologies.collect::<Result<_, _>>()? };
        layout.check_single_readers()?;
        partitioning::count_partitions(description, copartitioned, layout.inputs_mut().collect())
            .map_err(Error::Topic)?;
        Ok(layout)
    }

    /// Each sub-topology that has tasks, with the input whose partitions stand for them in the group. That is the one
    /// with the most partitions, and of those the first by name.
    pub fn leaders(&self) -> impl Iterator<Item = (&SubTopologyLayout, &SourceTopic)> {
        self.sub_topologies.iter().filter(|sub_topology| !sub_topology.global).filter_map(|sub_topology| {
            Some((sub_topology, sub_topology.inputs.iter().min_by_key(|it| (-it.partition_count, &it.topic))?))
        })
    }

    pub fn subscription(&self) -> Vec<&str> {
        self.leaders().map(|(_, leader)| &*leader.topic).collect()
    }

    pub fn tasks(&self) -> impl Iterator<Item = TaskId> {
        self.leaders().flat_map(|(sub_topology, leader)| {
            (0..leader.partition_count).map(|partition| TaskId { sub_topology: sub_topology.id, partition })
        })
    }

    /// The task that a partition of the subscription stands for.
    pub fn task_of(&self, (topic, partition): &Partition) -> Option<TaskId> {
        let (sub_topology, leader) = self.leaders().find(|(_, leader)| leader.topic == *topic)?;
        (*partition < leader.partition_count).then_some(TaskId { sub_topology: sub_topology.id, partition: *partition })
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

    fn inputs_mut(&mut self) -> impl Iterator<Item = &mut SourceTopic> {
        self.sub_topologies.iter_mut().flat_map(|sub_topology| &mut sub_topology.inputs)
    }

    fn check_single_readers(&self) -> Result<(), Error> {
        let mut readers = BTreeMap::new();
        for SourceTopic { topic, source, .. } in self.inputs() {
            if let Some(other) = readers.insert(topic, source) {
                return Err(Error::Config(format!(
                    "`{topic}` would be read twice, by `{other}` and by `{source}`; a topic can have one source only"
                )));
            }
        }
        Ok(())
    }
}

struct Resolver<'a> {
    description: &'a Description,
    config: &'a Config,
    cluster: &'a PartitionCounts,
}

impl Resolver<'_> {
    fn sub_topology(&self, described: &SubTopology) -> Result<SubTopologyLayout, Error> {
        let (id, global) = (described.id(), described.is_global());
        let (inputs, stores, migrations, repartitions) = Default::default();
        let mut sub_topology = SubTopologyLayout { id, global, inputs, stores, migrations, repartitions };
        let mut stores = BTreeSet::new();
        for node in self.description.nodes().iter().filter(|node| node.sub_topology() == id) {
            stores.extend(node.stores().iter().copied());
            if node.kind() == NodeKind::Source {
                sub_topology.inputs.extend(self.inputs(node)?);
            } else {
                let repartitions = node.topics().iter().filter(|name| self.repartition(name).is_some());
                sub_topology.repartitions.extend(repartitions.map(|name| self.config.internal_topic(name)));
            }
        }
        let own = |store: &&Store| store.is_global() == global && stores.contains(store.name());
        sub_topology.stores =
            self.description.stores().iter().filter(own).map(|store| (store, self.changelog(store))).collect();
        let migration = |&(store, _): &(&'static Store, _)| Migration::of(store, self.config, self.cluster);
        sub_topology.migrations = sub_topology.stores.iter().filter_map(migration).collect();
        Ok(sub_topology)
    }

    fn inputs(&self, node: &Node) -> Result<Vec<SourceTopic>, Error> {
        let input = |topic, partition_count, repartition| SourceTopic {
            topic,
            source: node.name(),
            sub_topology: node.sub_topology(),
            partition_count,
            repartition,
        };
        if let Some(pattern) = node.pattern() {
            let is_match = matcher(pattern, self.config)?;
            let mut inputs = Vec::new();
            for (topic, &partition_count) in self.cluster {
                if is_match(topic)? && !self.is_internal(topic) {
                    inputs.push(input(topic.clone(), partition_count, None));
                }
            }
            return Ok(inputs);
        }
        let resolve = |name: &&str| {
            if let Some(internal) = self.repartition(name) {
                let partition_count = internal.partitions().map_or(0, u32::cast_signed);
                return Ok(input(self.config.internal_topic(name), partition_count, Some(internal)));
            }
            let topic = self.config.external_topic(name);
            match self.cluster.get(&topic) {
                Some(&partition_count) => Ok(input(topic, partition_count, None)),
                None => Err(missing("source", &topic)),
            }
        };
        node.topics().iter().map(resolve).collect()
    }

    fn changelog(&self, store: &Store) -> Changelog {
        let Some(name) = store.changelog() else { return Changelog::None };
        match self.description.internal_topics().iter().find(|topic| topic.name() == name).map(InternalTopic::kind) {
            Some(TopicKind::Changelog) => Changelog::Internal(self.config.internal_topic(name)),
            _ => Changelog::Source(self.config.external_topic(name)),
        }
    }

    fn repartition(&self, name: &str) -> Option<&'static InternalTopic> {
        let mut topics = self.description.internal_topics().iter();
        topics.find(|topic| topic.name() == name && topic.kind() == TopicKind::Repartition)
    }

    /// Whether the topic is the broker's or this application's own, which no pattern is meant to match.
    fn is_internal(&self, topic: &str) -> bool {
        matches!(topic, "__consumer_offsets" | "__transaction_state" | "__share_group_state")
            || self.description.internal_topics().iter().any(|own| self.config.internal_topic(own.name()) == topic)
            || self.description.stores().iter().any(|store| {
                self.config.markers_of(store.name()) == topic
                    || store.formerly().is_some_and(|former| self.config.changelog_of(former) == topic)
            })
    }
}

pub(in crate::kafka) fn missing(role: &str, topic: &str) -> Error {
    Error::Topic(format!(
        "the {role} topic `{topic}` does not exist, or this client may not see it\n\
         help: create it, or name another with `Config::topic`"
    ))
}

/// Tells whether a topic of the cluster matches: all of its name, or all that follows the prefix.
fn matcher<'a>(pattern: &'a str, config: &'a Config) -> Result<impl Fn(&str) -> Result<bool, Error>, Error> {
    let (prefix, text) = match config.names.mapped.get(pattern) {
        Some(mapped) => ("", mapped.as_str()),
        None => (config.names.prefix.as_str(), pattern),
    };
    let refuse = move |error| Error::Config(format!("the pattern `{text}` {error}"));
    let pattern = Pattern::new(text).map_err(refuse)?;
    Ok(move |topic: &str| topic.strip_prefix(prefix).map_or(Ok(false), |rest| pattern.try_match(rest).map_err(refuse)))
}
