//! The operators of a topology in the order in which they draw from the counter, to tell what an edit was.

use std::collections::{BTreeSet, HashMap};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::rc::Rc;

use topo_core::graph::{Node, NodeId};
use topo_core::operators::ValueEffect;
use topo_core::rules::counter_in;

use super::action::Action;
use super::flow::{Edges, Flow};
use super::spelling::generated_kind;

#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// Empty unless made from source.
    pub calls: Vec<OutlineStep>,
    /// Empty when made from a lock file.
    pub nodes: Vec<OutlineStep>,
    /// The names of nodes that were given, but look generated. Known only from source.
    pub looks_generated: BTreeSet<String>,
    /// By topic. Empty when made from a lock file.
    pub named: HashMap<String, NamedOperators>,
}

/// The named operators next to a topic that may change or drop records.
#[derive(Clone, Debug, Default)]
pub struct NamedOperators {
    pub upstream: BTreeSet<String>,
    pub downstream: BTreeSet<String>,
}

impl Outline {
    pub(super) fn of_graph(edges: &Edges<'_>, flows: &[Rc<Flow>], actions: &[Action]) -> Self {
        let nodes = &edges.graph.nodes;
        // An operator counts for the first topic by name on each side of it, which keeps this linear.
        let (mut reads, mut writes) = (vec![None::<&str>; nodes.len()], vec![None::<&str>; nodes.len()]);
        for (&topic, (sinks, source)) in edges.repartitions.iter().chain(&edges.own_topics).rev() {
            reads[*source] = Some(topic);
            sinks.iter().for_each(|&sink| writes[sink] = Some(topic));
        }
        for &id in &edges.order {
            reads[id] = nodes[id].predecessors.iter().filter_map(|&input| reads[input]).chain(reads[id]).min();
        }
        let mut named: HashMap<String, NamedOperators> = HashMap::new();
        for &id in edges.order.iter().rev() {
            writes[id] = nodes[id].successors.iter().filter_map(|&next| writes[next]).chain(writes[id]).min();
            let name = &nodes[id].name.text;
            let alters = matches!(actions[id].value_effect(), Some(ValueEffect::Filters | ValueEffect::Replaces));
            if (alters || actions[id] == Action::Unknown) && counter_in(name).is_none() {
                writes[id].map(|topic| named.entry(topic.to_owned()).or_default().upstream.insert(name.clone()));
                reads[id].map(|topic| named.entry(topic.to_owned()).or_default().downstream.insert(name.clone()));
            }
        }
        Self { nodes: OutlineStep::of_nodes(edges, flows), named, ..Self::default() }
    }
}

#[derive(Clone, Debug)]
pub struct OutlineStep {
    /// The id of a call, or the counter of a node. A named node has that of its predecessor.
    pub position: u64,
    /// Steps of one kind draw equally many names.
    pub kind: String,
    /// The first topic that it gets records from.
    pub root: String,
    /// What else tells it from others of its kind.
    pub detail: String,
    /// The name of a node, or words for a call.
    pub label: String,
    pub neighbours: Neighbours,
}

/// Hashes of the details of the nodes next to one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Neighbours {
    pub predecessors: u64,
    pub successors: u64,
}

impl OutlineStep {
    fn of_nodes(edges: &Edges<'_>, flows: &[Rc<Flow>]) -> Vec<Self> {
        let nodes = &edges.graph.nodes;
        let details: Vec<String> = nodes.iter().map(without_counter).collect();
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        let sum = |ids: &[NodeId]| ids.iter().fold(0_u64, |sum, &id| sum.wrapping_add(hasher.hash_one(&details[id])));
        let mut positions = vec![0; nodes.len()];
        let mut steps = Vec::with_capacity(nodes.len());
        for &id in &edges.order {
            let (node, inputs) = (&nodes[id], &edges.inputs[id]);
            let inherited = || inputs.iter().map(|&input| positions[input]).max().unwrap_or(0);
            positions[id] = counter_in(&node.name.text).map_or_else(inherited, |(_, counter)| counter);
            steps.push(Self {
                position: positions[id],
                kind: generated_kind(&node.name.text).unwrap_or_default().to_owned(),
                root: flows[id].first_feed().map(ToString::to_string).unwrap_or_default(),
                detail: details[id].clone(),
                label: node.name.text.clone(),
                neighbours: Neighbours { predecessors: sum(&node.predecessors), successors: sum(&node.successors) },
            });
        }
        steps.sort_by_key(|step| step.position);
        steps
    }
}

/// The name of a node, with its topic in the place of any counter.
fn without_counter(node: &Node) -> String {
    let name = &node.name.text;
    let Some((_, counter)) = counter_in(name) else { return name.clone() };
    let topic = node.body.topics().iter().find(|topic| counter_in(topic).is_none());
    name.replacen(&format!("{counter:010}"), &format!("({})", topic.map_or("", String::as_str)), 1)
}
