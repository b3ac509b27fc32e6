//! One pass down a graph for what reaches each node, and one pass up for where it leads.

use std::collections::BTreeMap;
use std::rc::Rc;

use topo_core::graph::{Body, Graph, NodeId, sort_by_inputs};
use topo_core::rules::counter_in;

use super::action::Action;
use super::{Feed, Lineage, Route};

// Limits keep the passes and the lock file linear. Both are part of the lock format.
const LISTED_FEEDS: usize = 32;
const COUNTED_KEY_CHANGERS: usize = 16;

/// The edges of a graph, with those through its repartition topics.
pub struct Edges<'a> {
    pub graph: &'a Graph,
    /// The sinks and the source of each repartition topic.
    pub repartitions: BTreeMap<&'a str, (Vec<NodeId>, NodeId)>,
    /// The same for the other topics that are both written and read. They make no edges, since they may close a loop.
    pub own_topics: BTreeMap<&'a str, (Vec<NodeId>, NodeId)>,
    pub inputs: Vec<Vec<NodeId>>,
    /// Each node after its inputs. Only text can have a cycle, whose nodes come last.
    pub order: Vec<NodeId>,
}

impl<'a> Edges<'a> {
    pub fn new(graph: &'a Graph, is_repartition: impl Fn(&str) -> bool) -> Self {
        let mut sinks = graph.sinks_by_topic();
        let mut inputs: Vec<Vec<NodeId>> = graph.nodes.iter().map(|node| node.predecessors.clone()).collect();
        let (mut repartitions, mut own_topics) = (BTreeMap::new(), BTreeMap::new());
        for (id, node) in NodeId::enumerate(&graph.nodes).filter(|(_, node)| node.body.is_source()) {
            for topic in node.body.topics() {
                let writers = sinks.remove(topic.as_str()).unwrap_or_default();
                if is_repartition(topic) {
                    inputs[id].extend(&writers);
                    repartitions.insert(topic.as_str(), (writers, id));
                } else if !writers.is_empty() {
                    own_topics.insert(topic.as_str(), (writers, id));
                }
            }
        }
        Self { graph, repartitions, own_topics, order: sort_by_inputs(&inputs).0, inputs }
    }

    /// What a node reads from outside the topology.
    pub fn feeds(&self, node: NodeId) -> Vec<Feed> {
        match &self.graph.nodes[node].body {
            Body::PatternSource { pattern } => vec![Feed::Pattern(pattern.as_str().into())],
            Body::Source { topics } => {
                let external = topics.iter().filter(|topic| !self.repartitions.contains_key(topic.as_str()));
                external.map(|topic| Feed::Topic(topic.as_str().into())).collect()
            }
            _ => Vec::new(),
        }
    }

    /// What enters each node. Most nodes share the flow of their predecessor.
    pub fn flows(&self, actions: &[Action]) -> Vec<Rc<Flow>> {
        let mut entering = vec![Rc::<Flow>::default(); self.inputs.len()];
        let mut leaving = entering.clone();
        for &id in &self.order {
            let body = &self.graph.nodes[id].body;
            let mut flow = Flow::union(self.inputs[id].iter().map(|&input| &leaving[input]));
            for feed in self.feeds(id) {
                Rc::make_mut(&mut flow).absorb(feed, &FeedPaths::default());
            }
            if let Body::Sink { topic } = body
                && self.repartitions.contains_key(topic.as_str())
            {
                let flow = Rc::make_mut(&mut flow);
                flow.repartitioned = true;
                flow.partitions =
                    self.graph.internal_topic(topic).and_then(|topic| topic.partitions).or(flow.partitions);
            }
            entering[id] = Rc::clone(&flow);
            let action = actions[id];
            if action == Action::Unknown || action.replaces_key() || action.aggregates() {
                Rc::make_mut(&mut flow).pass(id, action);
            }
            leaving[id] = flow;
        }
        entering
    }

    /// Where each node leads.
    pub fn downstreams(&self, is_other_side: impl Fn(NodeId) -> bool) -> Vec<Downstream<'a>> {
        let mut downstreams = vec![Downstream::default(); self.inputs.len()];
        for &id in self.order.iter().rev() {
            let mut downstream = downstreams[id];
            match &self.graph.nodes[id].body {
                Body::Sink { topic } if !self.repartitions.contains_key(topic.as_str()) => {
                    downstream.sink = Some(topic)
                }
                body => {
                    let stores = body.stores().iter().map(|&store| self.graph.stores[store].name.text.as_str());
                    downstream.store = stores.filter(|name| counter_in(name).is_none()).chain(downstream.store).min();
                }
            }
            downstream.other_sides += usize::from(is_other_side(id));
            downstreams[id] = downstream;
            for &input in &self.inputs[id] {
                downstreams[input] = downstreams[input].union(downstream);
            }
        }
        downstreams
    }
}

/// The records that reach a point of the graph.
#[derive(Clone, Default)]
pub struct Flow {
    feeds: BTreeMap<Feed, FeedPaths>,
    estimated: bool,
    pub repartitioned: bool,
    pub partitions: Option<u32>,
}

#[derive(Clone, Default)]
struct FeedPaths {
    route: Route,
    key_changers: Vec<NodeId>,
}

impl Flow {
    pub fn union<'a>(mut flows: impl Iterator<Item = &'a Rc<Self>>) -> Rc<Self> {
        let mut all = flows.next().cloned().unwrap_or_default();
        for flow in flows {
            if !Rc::ptr_eq(&all, flow) {
                let all = Rc::make_mut(&mut all);
                all.estimated |= flow.estimated;
                all.repartitioned |= flow.repartitioned;
                all.partitions = all.partitions.max(flow.partitions);
                flow.feeds.iter().for_each(|(feed, paths)| all.absorb(feed.clone(), paths));
            }
        }
        all
    }

    fn absorb(&mut self, feed: Feed, paths: &FeedPaths) {
        self.feeds.entry(feed).and_modify(|own| own.absorb(paths)).or_insert_with(|| paths.clone());
        // Keeping the first by name gives one result in whatever order flows meet.
        let unlisted = self.feeds.keys().nth(LISTED_FEEDS).filter(|feed| **feed != Feed::Others).cloned();
        if let Some(paths) = unlisted.and_then(|feed| self.feeds.remove(&feed)) {
            self.feeds.entry(Feed::Others).and_modify(|others| others.absorb(&paths)).or_insert(paths);
        }
    }

    fn pass(&mut self, node: NodeId, action: Action) {
        self.estimated |= action == Action::Unknown;
        for paths in self.feeds.values_mut() {
            paths.route.aggregations += usize::from(action.aggregates());
            paths.route.most_key_changes += usize::from(action == Action::Unknown || action.replaces_key());
            if action.replaces_key() {
                paths.route.fewest_key_changes += 1;
                paths.count(node);
            }
        }
    }

    pub fn first_feed(&self) -> Option<&Feed> {
        self.feeds.keys().next()
    }

    pub fn lineage(&self, loose: bool) -> Lineage {
        let routes = self.feeds.iter().map(|(feed, paths)| (feed.clone(), paths.route)).collect();
        Lineage { routes, estimated: self.estimated || loose, loose }
    }
}

impl FeedPaths {
    fn absorb(&mut self, other: &Self) {
        self.route = Route { key_changers: self.route.key_changers, ..self.route.or(other.route) };
        other.key_changers.iter().for_each(|&node| self.count(node));
    }

    fn count(&mut self, key_changer: NodeId) {
        if self.key_changers.len() < COUNTED_KEY_CHANGERS && !self.key_changers.contains(&key_changer) {
            self.key_changers.push(key_changer);
            self.route.key_changers = self.key_changers.len();
        }
    }
}

/// What lies downstream of a point of the graph.
#[derive(Clone, Copy, Default)]
pub struct Downstream<'a> {
    /// The first output topic by name.
    pub sink: Option<&'a str>,
    /// The first by name of the stores whose names are not generated.
    pub store: Option<&'a str>,
    /// The most joins that one path enters as their argument.
    pub other_sides: usize,
}

impl Downstream<'_> {
    pub fn union(self, other: Self) -> Self {
        Self {
            sink: self.sink.into_iter().chain(other.sink).min(),
            store: self.store.into_iter().chain(other.store).min(),
            other_sides: self.other_sides.max(other.other_sides),
        }
    }
}
