//! A topology laid over a cluster: the real name and the size of every topic that its tasks read or log to.

use std::collections::{BTreeMap, BTreeSet};

use regex_lite::Regex;
use topo_core::description::{Description, InternalTopic, Node, NodeKind, Store, SubTopology, TopicKind};

use super::{Config, Error};

/// Partition counts, by the topics' names on the cluster.
pub(super) type Sizes = BTreeMap<String, i32>;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Layout {
    pub parts: Vec<Part>,
}

/// A sub-topology.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Part {
    pub id: usize,
    pub global: bool,
    pub inputs: Vec<Input>,
    pub stores: Vec<(&'static Store, Changelog)>,
    /// The repartition topics that it writes.
    feeds: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Input {
    pub topic: String,
    pub source: &'static str,
    /// Zero until it is known.
    pub size: i32,
    pub repartition: Option<&'static InternalTopic>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Changelog {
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

impl Part {
    pub fn tasks(&self) -> i32 {
        self.inputs.iter().map(|input| input.size).max().unwrap_or(0)
    }
}

impl Input {
    /// Whether Kafka Streams is free to pick its size.
    fn is_flexible(&self) -> bool {
        self.repartition.is_some_and(|topic| topic.partitions().is_none())
    }
}

impl Layout {
    /// `joined` holds the groups of source nodes whose topics must be of one size.
    pub fn new(
        description: &Description,
        joined: &[Vec<&'static str>],
        config: &Config,
        cluster: &Sizes,
    ) -> Result<Self, Error> {
        let resolver = Resolver { description, config, cluster };
        let parts = description.sub_topologies().iter().map(|sub_topology| resolver.part(sub_topology));
        let mut layout = Self { parts: parts.collect::<Result<_, _>>()? };
        layout.check_single_readers()?;
        layout.size_repartition_topics()?;
        for sources in unite(joined) {
            layout.align(&sources)?;
        }
        Ok(layout)
    }

    /// The topics of the group's subscription.
    pub fn subscription(&self) -> Vec<&str> {
        self.parts.iter().filter(|part| !part.global).flat_map(|part| &part.inputs).map(|input| &*input.topic).collect()
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Input> {
        self.parts.iter().flat_map(|part| &part.inputs)
    }

    fn inputs_mut(&mut self) -> impl Iterator<Item = &mut Input> {
        self.parts.iter_mut().flat_map(|part| &mut part.inputs)
    }

    fn check_single_readers(&self) -> Result<(), Error> {
        let mut readers = BTreeMap::new();
        for Input { topic, source, .. } in self.inputs() {
            if let Some(other) = readers.insert(topic, source) {
                return Err(Error::Config(format!(
                    "`{topic}` would be read twice, by `{other}` and by `{source}`; a topic can have one source only"
                )));
            }
        }
        Ok(())
    }

    /// A repartition topic is as large as the largest input of those who write it. Like Kafka, this settles for the
    /// inputs whose size is known by then, and comes before joins adjust any size.
    fn size_repartition_topics(&mut self) -> Result<(), Error> {
        loop {
            let unsized_topics: Vec<String> =
                self.inputs().filter(|input| input.size == 0).map(|input| input.topic.clone()).collect();
            let Some(first) = unsized_topics.first() else { return Ok(()) };
            let mut progressed = false;
            for topic in &unsized_topics {
                let writers = self.parts.iter().filter(|part| part.feeds.contains(topic));
                let size = writers.map(Part::tasks).max().unwrap_or(0);
                self.inputs_mut().filter(|input| input.topic == *topic).for_each(|input| input.size = size);
                progressed |= size > 0;
            }
            if !progressed {
                return Err(Error::Topic(format!(
                    "the partition count of `{first}` is unknown, since no topic matches the pattern that feeds it"
                )));
            }
        }
    }

    /// Gives joined topics one size.
    fn align(&mut self, sources: &BTreeSet<&str>) -> Result<(), Error> {
        let (flexible, fixed): (Vec<_>, Vec<_>) =
            self.inputs_mut().filter(|input| sources.contains(input.source)).partition(|input| input.is_flexible());
        if let Some([left, right]) = fixed.windows(2).find(|pair| pair[0].size != pair[1].size) {
            return Err(Error::Topic(format!(
                "`{}` has {} partitions and `{}` has {}, but topics that are joined must have the same number\n\
                 help: put `.repartition()` before the join on one side",
                left.topic, left.size, right.topic, right.size
            )));
        }
        let size = fixed.first().map(|input| input.size).or_else(|| flexible.iter().map(|input| input.size).max());
        flexible.into_iter().for_each(|input| input.size = size.unwrap_or(input.size));
        Ok(())
    }
}

/// Merges the groups that share a member.
fn unite<'a>(groups: &[Vec<&'a str>]) -> Vec<BTreeSet<&'a str>> {
    let mut united: Vec<BTreeSet<&str>> = Vec::new();
    for group in groups {
        let overlapping = united.extract_if(.., |other| group.iter().any(|member| other.contains(member)));
        let merged = overlapping.flatten().chain(group.iter().copied()).collect();
        united.push(merged);
    }
    united
}

struct Resolver<'a> {
    description: &'a Description,
    config: &'a Config,
    cluster: &'a Sizes,
}

impl Resolver<'_> {
    fn part(&self, sub_topology: &SubTopology) -> Result<Part, Error> {
        let (id, global) = (sub_topology.id(), sub_topology.is_global());
        let mut part = Part { id, global, inputs: Vec::new(), stores: Vec::new(), feeds: Vec::new() };
        let mut stores = BTreeSet::new();
        for node in self.description.nodes().iter().filter(|node| node.sub_topology() == id) {
            stores.extend(node.stores().iter().copied());
            match node.kind() {
                NodeKind::Source => part.inputs.extend(self.inputs(node)?),
                _ => {
                    let internal = node.topics().iter().filter(|topic| self.repartition(topic).is_some());
                    part.feeds.extend(internal.map(|topic| self.config.internal_topic(topic)));
                }
            }
        }
        let own = |store: &&Store| store.is_global() == global && stores.contains(store.name());
        part.stores =
            self.description.stores().iter().filter(own).map(|store| (store, self.changelog(store))).collect();
        Ok(part)
    }

    fn inputs(&self, node: &Node) -> Result<Vec<Input>, Error> {
        let input = |topic, size, repartition| Input { topic, source: node.name(), size, repartition };
        if let Some(pattern) = node.pattern() {
            let pattern = compile(pattern, self.config)?;
            let matches = self.cluster.iter().filter(|(topic, _)| pattern.is_match(topic) && !self.is_internal(topic));
            return Ok(matches.map(|(topic, &size)| input(topic.clone(), size, None)).collect());
        }
        let resolve = |name: &&str| {
            if let Some(internal) = self.repartition(name) {
                let size = internal.partitions().map_or(0, u32::cast_signed);
                return Ok(input(self.config.internal_topic(name), size, Some(internal)));
            }
            let topic = self.config.external_topic(name);
            match self.cluster.get(&topic) {
                Some(&size) => Ok(input(topic, size, None)),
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
    }
}

pub(super) fn missing(role: &str, topic: &str) -> Error {
    Error::Topic(format!(
        "the {role} topic `{topic}` does not exist, or this client may not see it\n\
         help: create it, or name another with `Config::topic`"
    ))
}

/// As in Java, a pattern must match the whole name.
fn compile(pattern: &str, config: &Config) -> Result<Regex, Error> {
    let (prefix, pattern) = match config.topics.get(pattern) {
        Some(mapped) => (String::new(), mapped.as_str()),
        None => (regex_lite::escape(&config.topic_prefix), pattern),
    };
    let anchored = if prefix.is_empty() { pattern } else { pattern.strip_prefix('^').unwrap_or(pattern) };
    Regex::new(&format!("^{prefix}(?:{anchored})$"))
        .map_err(|error| Error::Config(format!("the pattern `{pattern}` is invalid: {error}")))
}
