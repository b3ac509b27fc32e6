//! What `describe()` text shows beside the shape of a graph.

use std::collections::BTreeSet;
use std::rc::Rc;

use topo_core::graph::{Body, Graph, NodeId, StoreId};
use topo_core::operators::Operator;

use super::action::Action;
use super::build::Evidence;
use super::flow::Edges;
use super::spelling::{self, StoreUse};
use super::{Feed, Item, Layout, MadeFrom};

struct Text<'a> {
    graph: &'a Graph,
    /// Names that only look generated.
    looks_generated: &'a BTreeSet<String>,
}

impl Text<'_> {
    fn name(&self, node: NodeId) -> &str {
        &self.graph.nodes[node].name.text
    }

    fn guess(&self, node: NodeId) -> (Action, StoreUse) {
        let name = self.name(node);
        if self.looks_generated.contains(name) { (Action::Unknown, StoreUse::Unknown) } else { spelling::guess(name) }
    }

    /// Whether the node's input has the node's own name with `suffix`, as Kafka names the nodes of one operator.
    fn follows_own(&self, node: NodeId, suffix: &str) -> bool {
        let mut inputs = self.graph.nodes[node].predecessors.iter();
        inputs.any(|&input| self.name(input).strip_suffix(suffix) == Some(self.name(node)))
    }

    fn takes_a_stream(&self, node: NodeId) -> bool {
        let is_on_stream = |operator: Operator| {
            matches!(
                operator,
                Operator::Filter | Operator::MapValues | Operator::Map | Operator::SelectKey | Operator::Peek
            )
        };
        matches!(self.graph.nodes[node].body, Body::Sink { .. })
            || self.guess(node).0.operator().is_some_and(is_on_stream)
    }

    /// Among the named processors of one store, a table fills it and a join only looks into it.
    fn likely_writers(&self, named: Vec<NodeId>) -> Vec<NodeId> {
        let reads_repartition = |node: NodeId| {
            let mut inputs =
                self.graph.nodes[node].predecessors.iter().flat_map(|&input| self.graph.nodes[input].body.topics());
            inputs.any(|topic| self.graph.is_repartition_topic(topic))
        };
        let is_table = |&node: &NodeId| self.follows_own(node, "-source") && !reads_repartition(node);
        // `to_table` names its repartition topic as a join does, but no operator on streams can follow it.
        let is_no_join = |&node: &NodeId| {
            let mut successors = self.graph.nodes[node].successors.iter();
            !(self.follows_own(node, "-repartition-source") && successors.any(|&next| self.takes_a_stream(next)))
        };
        let tests: [&dyn Fn(&NodeId) -> bool; 2] = [&is_table, &is_no_join];
        let narrowed = tests.into_iter().map(|test| named.iter().copied().filter(test).collect::<Vec<_>>());
        narrowed.into_iter().find(|writers| writers.len() == 1).unwrap_or(named)
    }
}

impl Evidence for Text<'_> {
    fn action(&self, node: NodeId) -> Action {
        // The filter that Kafka puts before a repartition topic is spelt like one of the user's.
        let feeds_topic = |&next: &NodeId| {
            self.graph.nodes[next].body.topics().iter().any(|topic| self.graph.is_repartition_topic(topic))
        };
        match self.guess(node).0 {
            Action::Does(Operator::Filter, _) if self.graph.nodes[node].successors.iter().any(feeds_topic) => {
                Action::Carries
            }
            action => action,
        }
    }

    fn is_other_side(&self, _: NodeId) -> bool {
        false
    }

    fn passes_old_values_on(&self, node: NodeId) -> bool {
        let stores = self.graph.nodes[node].body.stores().iter().map(|&store| &self.graph.stores[store].name.text);
        let is_named_suppress = stores.into_iter().any(|store| store.strip_suffix("-store") == Some(self.name(node)));
        self.action(node) == Action::Unknown && (is_named_suppress || self.follows_own(node, "-join-this"))
    }

    fn writers(&self, _: StoreId, users: &[NodeId]) -> (Vec<NodeId>, bool) {
        let those = |test: fn(StoreUse) -> bool| -> Vec<NodeId> {
            users.iter().copied().filter(|&node| test(self.guess(node).1)).collect()
        };
        let known = those(|role| matches!(role, StoreUse::Fills(_)));
        if !known.is_empty() {
            return (known, false);
        }
        let named = those(|role| role == StoreUse::Unknown);
        let possible = if named.is_empty() { users.to_vec() } else { named };
        let loose = possible.len() > 1;
        (if loose { self.likely_writers(possible) } else { possible }, loose)
    }

    fn complete_store(&self, item: &mut Item, _: StoreId, writers: &[NodeId]) {
        if let Some((_, StoreUse::Fills(operators))) = writers.first().map(|&node| self.guess(node)) {
            item.operators = operators;
        }
    }

    fn complete_topic(&self, _: &mut Item) {}
}

impl Layout {
    /// The layout that `describe()` text shows. It has no lock file.
    pub fn from_text(graph: &Graph) -> Self {
        Self::read(&Rc::new(graph.clone()), &BTreeSet::new(), |topic| graph.is_repartition_topic(topic))
    }

    /// Text can only guess which topics are internal and which names are generated.
    /// If `other` knows better, this is the corrected layout.
    pub(crate) fn corrected_by(&self, other: &Self) -> Option<Self> {
        let (MadeFrom::Text(graph), false) = (&self.made_from, other.is_text()) else { return None };
        let known = |layout: &Self, topic: &str| {
            let internal = layout.repartition(topic).is_some();
            (internal || layout.source(&Feed::Topic(topic.into())).is_some()).then_some(internal)
        };
        let looks_generated = &other.outline.looks_generated;
        let mistaken = !looks_generated.is_empty()
            || self.sources.iter().any(|source| known(other, source.feed.name()) == Some(true))
            || self.repartitions.iter().any(|topic| known(other, &topic.name) == Some(false));
        mistaken.then(|| {
            Self::read(graph, looks_generated, |topic| known(other, topic).or_else(|| known(self, topic)) == Some(true))
        })
    }

    fn read(graph: &Rc<Graph>, looks_generated: &BTreeSet<String>, is_repartition: impl Fn(&str) -> bool) -> Self {
        let edges = Edges::new(graph, is_repartition);
        Self::build(MadeFrom::Text(Rc::clone(graph)), &edges, &Text { graph, looks_generated })
    }
}
