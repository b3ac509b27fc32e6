//! Resolves a topology against the topics of a cluster.

use std::collections::{BTreeMap, BTreeSet};

use topo_core::description::{Description, InternalTopic, Node, NodeKind, Store, StoreKind, SubTopology, TopicKind};
use topo_core::pattern::Pattern;
use topo_runtime::runner::{SourceTopic, count_partitions};

use crate::config::Config;
use crate::model::{Changelog, Error, Layout, Migration, PartitionCounts, SubTopologyLayout};

/// `copartitioned` holds the groups of source nodes whose topics must have the same partition count.
pub fn resolve_layout(
    description: &Description,
    copartitioned: &[Vec<&'static str>],
    config: &Config,
    cluster: &PartitionCounts,
) -> Result<Layout, Error> {
    let resolver = Resolver { description, config, cluster };
    let sub_topologies = description.sub_topologies().iter().map(|described| resolver.sub_topology(described));
    let mut layout = Layout { sub_topologies: sub_topologies.collect::<Result<_, _>>()? };
    check_single_readers(&layout)?;
    let inputs = layout.sub_topologies.iter_mut().flat_map(|sub_topology| &mut sub_topology.inputs);
    count_partitions(description, copartitioned, inputs.collect()).map_err(Error::Topic)?;
    Ok(layout)
}

fn check_single_readers(layout: &Layout) -> Result<(), Error> {
    let mut readers = BTreeMap::new();
    for SourceTopic { topic, source, .. } in layout.inputs() {
        if let Some(other) = readers.insert(topic, source) {
            return Err(Error::Config(format!(
                "`{topic}` would be read twice, by `{other}` and by `{source}`; a topic can have one source only"
            )));
        }
    }
    Ok(())
}

struct Resolver<'a> {
    description: &'a Description,
    config: &'a Config,
    cluster: &'a PartitionCounts,
}

impl Resolver<'_> {
    fn sub_topology(&self, described: &SubTopology) -> Result<SubTopologyLayout, Error> {
        let (id, global) = (described.id(), described.is_global());
        let (inputs, stores, migrations, backfilled, repartitions) = Default::default();
        let mut sub_topology = SubTopologyLayout { id, global, inputs, stores, migrations, backfilled, repartitions };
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
        let of_store = |&(store, _): &(&'static Store, _)| migration(store, self.config, self.cluster);
        sub_topology.migrations = sub_topology.stores.iter().filter_map(of_store).collect();
        for &(store, _) in &sub_topology.stores {
            // A buffer goes by the markers of the store whose windows it holds.
            let (markers, is_buffer) =
                (self.config.backfill_markers_of(store.name()), store.kind() == StoreKind::SuppressBuffer);
            if (store.is_backfilled() && !is_buffer) || self.cluster.contains_key(&markers) {
                sub_topology.backfilled.push((store, markers));
            }
        }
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
                None => Err(missing_topic("source", &topic)),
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
                    || self.config.backfill_markers_of(store.name()) == topic
                    || store.formerly().is_some_and(|former| self.config.changelog_of(former) == topic)
            })
    }
}

pub fn missing_topic(role: &str, topic: &str) -> Error {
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

fn migration(store: &'static Store, config: &Config, cluster: &PartitionCounts) -> Option<Migration> {
    let former = store.formerly().filter(|former| cluster.contains_key(&config.changelog_of(former)))?;
    let old_input = config.internal_topic(&format!("{former}-repartition"));
    Some(Migration {
        store,
        former,
        old_changelog: config.changelog_of(former),
        new_changelog: config.changelog_of(store.name()),
        markers: config.markers_of(store.name()),
        old_markers: Some(config.markers_of(former)).filter(|topic| cluster.contains_key(topic)),
        old_input: Some(old_input).filter(|topic| cluster.contains_key(topic)),
    })
}
