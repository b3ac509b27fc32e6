//! What text does not state, guessed from the spelling of names and from the nodes around them.

use std::collections::{BTreeMap, HashSet};

use topo_core::graph::{Body, Changelog, Graph, InternalTopic, Name, Node, NodeId, Origin};
use topo_core::rules::{COUNTER_DIGITS, counter_in};

const STORE: &str = "STATE-STORE";
const REPARTITION: &str = "-repartition";
const FOREIGN_KEY_STEPS: [&str; 2] = ["-subscription-registration", "-subscription-response"];
/// The first nodes of joins that have no name to give to a repartition topic.
const UNNAMED_JOINS: [&str; 3] = ["KSTREAM-JOIN-", "KSTREAM-LEFTJOIN-", "KSTREAM-WINDOWED-"];

pub(super) fn node_name(text: &str) -> Name {
    Name { text: text.to_owned(), origin: if counter_in(text).is_some() { Origin::Counter } else { Origin::Explicit } }
}

/// The names of the nodes, which help to classify the names of stores and topics.
struct NodeNames<'a> {
    nodes: &'a [Node],
    names: HashSet<&'a str>,
    /// The values of the counter that went to nodes.
    taken: HashSet<u64>,
}

/// The nodes that write and read one topic.
#[derive(Default)]
struct TopicEnds {
    sinks: Vec<NodeId>,
    source: Option<NodeId>,
}

/// Fills in the origins and changelogs of stores, and the internal topics.
///
/// Fails with a node and a symptom if an internal topic has only one end, which shows a lost sub-topology.
pub(super) fn persistent_names(graph: &mut Graph) -> Result<(), (NodeId, String)> {
    let node_names = NodeNames::new(&graph.nodes);
    let topics = node_names.repartition_topics()?;
    for node in graph.nodes.iter().filter(|node| graph.sub_topologies[node.sub_topology].global) {
        let topic = node.predecessors.first().and_then(|&source| graph.nodes[source].body.topics().first());
        for &store in node.body.stores() {
            graph.stores[store].global = true;
            graph.stores[store].changelog = topic.cloned().map_or(Changelog::Disabled, Changelog::Source);
        }
    }
    graph.stores.iter_mut().for_each(|store| store.name.origin = node_names.origin(&store.name.text));
    graph.set_internal_topics(topics);
    Ok(())
}

impl<'a> NodeNames<'a> {
    fn new(nodes: &'a [Node]) -> Self {
        let names = || nodes.iter().map(|node| node.name.text.as_str());
        let own_counter = |name: &'a str| {
            let (prefix, number) = counter_in(name).filter(|(prefix, _)| is_operator_prefix(prefix))?;
            let ends_with_counter = name.len() == prefix.len() + 1 + COUNTER_DIGITS;
            (ends_with_counter && !prefix.ends_with(STORE)).then_some(number)
        };
        Self { nodes, names: names().collect(), taken: names().filter_map(own_counter).collect() }
    }

    fn origin(&self, name: &str) -> Origin {
        match counter_in(name) {
            // A generated store name uses up its number. If a node has the same number, the store's name is explicit.
            Some((prefix, number)) if prefix.ends_with(STORE) && self.taken.contains(&number) => Origin::Explicit,
            Some(_) => Origin::Counter,
            None => Origin::Explicit,
        }
    }

    fn repartition_topics(&self) -> Result<Vec<InternalTopic>, (NodeId, String)> {
        let mut ends = BTreeMap::<&str, TopicEnds>::new();
        for (id, node) in NodeId::enumerate(self.nodes) {
            match &node.body {
                Body::Sink { topic } => ends.entry(topic).or_default().sinks.push(id),
                Body::Source { topics } if topics.len() == 1 => ends.entry(&topics[0]).or_default().source = Some(id),
                _ => {}
            }
        }
        let mut topics = Vec::new();
        for (topic, TopicEnds { sinks, source }) in ends {
            let internal_sink = sinks.iter().copied().find(|&sink| self.is_internal_sink(&self.nodes[sink], topic));
            match (internal_sink, source) {
                (Some(sink), None) => return Err((sink, format!("no source reads the internal topic `{topic}`"))),
                (_, Some(source)) if sinks.is_empty() && is_internal_source(&self.nodes[source], topic) => {
                    return Err((source, format!("no sink writes the internal topic `{topic}`")));
                }
                (_, Some(source)) if internal_sink.is_some() || !sinks.is_empty() && self.regroups(source, topic) => {
                    let name = Name { text: topic.to_owned(), origin: self.topic_origin(topic, source) };
                    topics.push(InternalTopic::repartition(name));
                }
                _ => {}
            }
        }
        Ok(topics)
    }

    /// Whether the sink is named and connected as those of Kafka's repartition topics are, and a plain `to` is not.
    fn is_internal_sink(&self, sink: &Node, topic: &str) -> bool {
        let name = sink.name.text.as_str();
        let feeds = |parent: &str| match (counter_in(name), counter_in(parent), name.strip_suffix("-sink")) {
            (_, _, Some(stem)) => {
                let filtered = stem.ends_with(REPARTITION) && parent.strip_suffix("-filter") == Some(stem);
                filtered || parent == stem && stems(topic).any(|own| own == stem)
            }
            (Some(("KTABLE-SINK", _)), ..) | (Some(_), Some(("KTABLE-SELECT", _)), _) => true,
            // Only a repartition names its sink before the filter that feeds it.
            (Some(("KSTREAM-SINK", own)), Some(("KSTREAM-FILTER", filter)), _) => own < filter,
            _ => false,
        };
        is_internal_name(topic)
            || is_foreign_key_end(name.strip_suffix("-sink"), topic)
            || sink.predecessors.iter().any(|&parent| feeds(&self.nodes[parent].name.text))
    }

    /// Whether a topic that is both written and read is named as a repartition is, and leads straight to state.
    fn regroups(&self, source: NodeId, topic: &str) -> bool {
        topic.ends_with(REPARTITION)
            && self.successors(source).any(|node| !node.body.stores().is_empty() && !is_table_source(node))
    }

    fn topic_origin(&self, topic: &str, source: NodeId) -> Origin {
        let is_reader = |name: &str| self.successors(source).any(|node| node.name.text == name);
        let named_after_node = stems(topic).any(|stem| self.names.contains(stem) && !is_reader(stem));
        let is_unnamed_join = |node: &Node| UNNAMED_JOINS.iter().any(|join| node.name.text.starts_with(join));
        match self.origin(topic) {
            Origin::Explicit if named_after_node && self.successors(source).any(is_unnamed_join) => Origin::Borrowed,
            origin => origin,
        }
    }

    fn successors(&self, node: NodeId) -> impl Iterator<Item = &Node> {
        self.nodes[node].successors.iter().map(|&successor| &self.nodes[successor])
    }
}

/// The names that a repartition topic may be made from: Kafka does not always add the suffix a second time.
fn stems(topic: &str) -> impl Iterator<Item = &str> {
    topic.strip_suffix(REPARTITION).into_iter().flat_map(move |stem| [stem, topic])
}

fn is_operator_prefix(prefix: &str) -> bool {
    ["KSTREAM-", "KTABLE-", "COGROUPKSTREAM-"].iter().any(|start| prefix.starts_with(start))
}

fn is_table_source(node: &Node) -> bool {
    node.name.text.starts_with("KTABLE-SOURCE-")
}

/// Whether the name is generated from its first letter. Another application's topic would start with that one's id.
fn is_internal_name(topic: &str) -> bool {
    let generated = counter_in(topic).is_some_and(|(prefix, _)| is_operator_prefix(prefix));
    generated && (topic.ends_with(REPARTITION) || topic.ends_with("-topic"))
}

fn is_internal_source(source: &Node, topic: &str) -> bool {
    let stem = source.name.text.strip_suffix("-source");
    is_internal_name(topic) || is_foreign_key_end(stem, topic) || topic.ends_with(REPARTITION) && stem == Some(topic)
}

/// Whether a sink or a source of that stem belongs to a named foreign-key join.
fn is_foreign_key_end(stem: Option<&str>, topic: &str) -> bool {
    stem.is_some_and(|stem| FOREIGN_KEY_STEPS.iter().any(|step| stem.ends_with(step))) && topic.ends_with("-topic")
}
