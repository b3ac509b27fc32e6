//! A graph as the checks see it: what each node does, and where records go, also through topics.

use std::collections::HashMap;

use topo_core::graph::{Body, Graph, NodeId, Part, RepartitionStep, Side, sort_by_inputs};
use topo_core::pattern::Pattern;
use topo_core::plan::Plan;
use topo_core::program::{Call, CallId, Operator, Program};
use topo_core::rules::counter_in;

pub(super) struct Nodes<'a> {
    pub graph: &'a Graph,
    /// Missing for text.
    planned: Option<(&'a Program, &'a Plan)>,
    /// Unknown for a node of text that has a name of its own.
    pub operations: Vec<Option<(Operator, Part)>>,
    /// For each node its predecessors, and for a source the sinks that write its topics.
    pub inputs: Vec<Vec<NodeId>>,
    /// Each node follows its inputs, except that a loop through topics has to start somewhere.
    pub order: Vec<NodeId>,
    /// The `Part::Main` of each call that has one.
    pub results: HashMap<CallId, NodeId>,
    /// By sub-topology, whether `.partitions(1)` leaves it a single task, in which all keys meet.
    single_tasks: Vec<bool>,
}

impl<'a> Nodes<'a> {
    pub fn new(graph: &'a Graph, planned: Option<(&'a Program, &'a Plan)>) -> Self {
        let roles = || NodeId::enumerate(&graph.nodes).map(|(id, node)| (id, node.role));
        let operations = roles().map(|(id, role)| match role.zip(planned) {
            Some((role, (program, _))) => Some((program.calls[role.call].operator, role.part)),
            None => guess_operation(graph, id),
        });
        let results = roles().filter_map(|(id, role)| Some((role.filter(|role| role.part == Part::Main)?.call, id)));
        let (operations, results, inputs) = (operations.collect(), results.collect(), inputs(graph));
        let (order, _) = sort_by_inputs(&inputs);
        let single_tasks = single_tasks(graph, planned.map_or(&[], |(_, plan)| &plan.copartitioned));
        Self { graph, planned, operations, inputs, order, results, single_tasks }
    }

    pub fn program(&self) -> Option<&'a Program> {
        self.planned.map(|(program, _)| program)
    }

    pub fn call_id(&self, node: NodeId) -> Option<CallId> {
        self.graph.nodes[node].role.map(|role| role.call)
    }

    pub fn call(&self, node: NodeId) -> Option<&'a Call> {
        Some(&self.program()?.calls[self.call_id(node)?])
    }

    pub fn has_single_task(&self, node: NodeId) -> bool {
        self.single_tasks[self.graph.nodes[node].sub_topology]
    }

    /// The topic of a sink that repartitions the result of a call, as those of a foreign-key join do not.
    pub fn repartition_topic(&self, node: NodeId) -> Option<&'a str> {
        let is_sink = matches!(self.operations[node]?.1, Part::Repartition { step: RepartitionStep::Sink, .. });
        is_sink.then(|| self.graph.nodes[node].body.topics()[0].as_str())
    }

    /// For messages: "this `map`", or in text the node's name.
    pub fn this(&self, node: NodeId) -> String {
        self.label("this", node)
    }

    pub fn the(&self, node: NodeId) -> String {
        self.label("the", node)
    }

    fn label(&self, article: &str, node: NodeId) -> String {
        let name = &self.graph.nodes[node].name;
        self.call(node).map_or_else(|| format!("`{name}`"), |call| format!("{article} `{}`", call.method))
    }
}

fn inputs(graph: &Graph) -> Vec<Vec<NodeId>> {
    let sinks = graph.sinks_by_topic();
    let inputs = graph.nodes.iter().map(|node| match &node.body {
        Body::Source { topics } => topics.iter().filter_map(|topic| sinks.get(&**topic)).flatten().copied().collect(),
        Body::PatternSource { pattern } => {
            let Ok(pattern) = Pattern::new(pattern) else { return Vec::new() };
            // On a cluster, the name of a repartition topic starts with the application id.
            let matched =
                sinks.iter().filter(|(topic, _)| !graph.is_repartition_topic(topic) && pattern.matches(topic));
            let mut writers: Vec<NodeId> = matched.flat_map(|(_, sinks)| sinks).copied().collect();
            writers.sort_unstable();
            writers
        }
        _ => node.predecessors.clone(),
    });
    inputs.collect()
}

fn single_tasks(graph: &Graph, copartitioned: &[Vec<NodeId>]) -> Vec<bool> {
    let has_one = |topic: &String| graph.internal_topic(topic).is_some_and(|topic| topic.partitions == Some(1));
    let mut is_single: Vec<bool> = graph.nodes.iter().map(|node| node.body.topics().iter().any(has_one)).collect();
    for group in copartitioned {
        let has_single = group.iter().any(|&source| is_single[source]);
        group.iter().for_each(|&source| is_single[source] = has_single);
    }
    let is_fine = |&node: &NodeId| is_single[node] || !graph.nodes[node].body.is_source();
    graph.sub_topologies.iter().map(|sub_topology| sub_topology.nodes.iter().all(is_fine)).collect()
}

/// What a node of text does, by its topics or by the prefix of its generated name.
fn guess_operation(graph: &Graph, id: NodeId) -> Option<(Operator, Part)> {
    let node = &graph.nodes[id];
    let name = node.name.text.as_str();
    let repartitions = |node: NodeId| {
        let topic = graph.nodes[node].body.topics().first();
        topic.is_some_and(|topic| graph.is_repartition_topic(topic) && !topic.ends_with("-topic"))
    };
    let repartition = |step| Some((Operator::Repartition, Part::Repartition { of: CallId(0), step }));
    let prefix =
        counter_in(name).filter(|_| name.ends_with(|last: char| last.is_ascii_digit())).map(|(prefix, _)| prefix);
    let is_filter = prefix == Some(Operator::Filter.prefix()) || name.ends_with("-repartition-filter");
    let operator = match (&node.body, prefix) {
        (Body::Sink { .. }, _) if repartitions(id) => return repartition(RepartitionStep::Sink),
        (Body::Sink { .. } | Body::DynamicSink { .. }, _) => Operator::To,
        (Body::Source { .. } | Body::PatternSource { .. }, _) => return Some((Operator::Stream, Part::Source)),
        _ if is_filter && matches!(node.successors[..], [sink] if repartitions(sink)) => {
            return repartition(RepartitionStep::Filter { drops_null_keys: true });
        }
        // Only older releases of Kafka have it.
        (_, Some("KSTREAM-BRANCHCHILD")) => Operator::Branch,
        _ => Operator::of_prefix(prefix?)?,
    };
    let is_join = matches!(operator, Operator::StreamJoin(_));
    Some((operator, if is_join { Part::JoinWindow(Side::This) } else { Part::Main }))
}
