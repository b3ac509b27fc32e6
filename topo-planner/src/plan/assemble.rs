//! Turns steps into nodes, and finds the sub-topologies, the stores that are built and the internal topics.

use std::collections::{BTreeMap, HashSet};

use topo_core::diagnostic::Rule;
use topo_core::graph::{
    Body, ForeignKeyStep, Graph, InternalTopic, Node, NodeId, Part, RepartitionStep, StoreId, SubTopology,
    sort_by_edges,
};
use topo_core::program::Operator;
use topo_core::union_find::UnionFind;

use super::Plan;
use super::draft::{Draft, StepId, Topic, Upstream};
use super::errors::Errors;

pub(super) fn assemble(draft: &Draft, errors: &mut Errors<'_>) -> Plan {
    let order = build_order(draft);
    let mut graph = Graph::default();
    let exits = add_nodes(draft, &order, &mut graph);
    let stores = add_stores(draft, &mut graph);
    add_topics(draft, &order, &mut graph);
    add_sub_topologies(&mut graph);

    let mut plan = draft.plan.clone();
    plan.tables.values_mut().for_each(|table| table.store = table.store.and_then(|store| stores[store]));
    plan.copartitioned = copartitioned(draft, &exits, &graph);
    plan.versioned_inputs = versioned_inputs(draft, &order, &exits, &graph, errors);
    Plan { graph, ..plan }
}

fn build_order(draft: &Draft) -> Vec<StepId> {
    let steps = &draft.steps;
    let edges = StepId::enumerate(steps).flat_map(|(id, step)| step.children.iter().map(move |child| (id.0, child.0)));
    let (order, _) = sort_by_edges(steps.len(), edges, |step| steps[step].priority);
    order.into_iter().map(StepId).filter(|&step| !steps[step].removed).collect()
}

/// Returns the last node of each step that is built. Successors are left to `order`.
fn add_nodes(draft: &Draft, order: &[StepId], graph: &mut Graph) -> Vec<Option<NodeId>> {
    let passing_null_keys = steps_upstream_of_outer_joins(draft, order);
    let mut exits = vec![None; draft.steps.len()];
    for &id in order {
        let step = &draft.steps[id];
        for node in &step.nodes {
            let next = graph.nodes.len();
            let predecessors = match node.upstream {
                Upstream::Nothing => Vec::new(),
                Upstream::Parents => step.parents.iter().filter_map(|&parent| exits[parent]).collect(),
                Upstream::Step(input) => exits[input].into_iter().collect(),
                Upstream::Previous(count) => (next - count..next).map(NodeId).collect(),
            };
            let mut role = node.role;
            if let Part::Repartition { step: RepartitionStep::Filter { drops_null_keys }, .. } = &mut role.part {
                *drops_null_keys = !passing_null_keys[id];
            }
            let (name, body, role) = (node.name.clone(), node.body.clone(), Some(role));
            graph.nodes.push(Node { name, body, sub_topology: 0, predecessors, successors: Vec::new(), role });
        }
        exits[id] = Some(NodeId(graph.nodes.len() - 1));
    }
    exits
}

fn steps_upstream_of_outer_joins(draft: &Draft, order: &[StepId]) -> Vec<bool> {
    let mut upstream = vec![false; draft.steps.len()];
    for &step in order.iter().rev() {
        upstream[step] =
            draft.steps[step].children.iter().any(|&child| upstream[child] || draft.steps[child].joins_null_keys);
    }
    upstream
}

/// Returns the id in the graph of each drafted store that is built.
fn add_stores(draft: &Draft, graph: &mut Graph) -> Vec<Option<StoreId>> {
    let mut built = vec![None; draft.stores.len()];
    let connected: HashSet<StoreId> = graph.nodes.iter().flat_map(|node| node.body.stores()).copied().collect();
    for store in StoreId::all(draft.stores.len()).filter(|store| connected.contains(store)) {
        built[store] = Some(StoreId(graph.stores.len()));
        graph.stores.push(draft.stores[store].clone());
    }
    for node in &mut graph.nodes {
        if let Body::Processor { stores } = &mut node.body {
            *stores = stores.iter().filter_map(|&store| built[store]).collect();
        }
    }
    built
}

fn add_topics(draft: &Draft, order: &[StepId], graph: &mut Graph) {
    let topics = order.iter().filter_map(|&step| draft.steps[step].topic.clone());
    let topics = topics.map(|Topic { name, partitions, owner, .. }| InternalTopic {
        partitions,
        owner: Some(owner),
        ..InternalTopic::repartition(name)
    });
    graph.set_internal_topics(topics.collect());
}

/// Nodes belong together if an edge or a store connects them. Ids follow the build order.
fn add_sub_topologies(graph: &mut Graph) {
    let mut groups = UnionFind::new(NodeId::all(graph.nodes.len()));
    let mut first_users = vec![None; graph.stores.len()];
    for (id, node) in NodeId::enumerate(&graph.nodes) {
        let sharers = node.body.stores().iter().map(|&store| *first_users[store].get_or_insert(id));
        for other in sharers.chain(node.predecessors.iter().copied()) {
            groups.unite(id, other);
        }
    }
    for id in NodeId::all(graph.nodes.len()) {
        let first = groups.first(id);
        let sub_topology = if first == id { graph.sub_topologies.len() } else { graph.nodes[first].sub_topology };
        if first == id {
            graph.sub_topologies.push(SubTopology { id: sub_topology, global: false, nodes: Vec::new() });
        }
        graph.nodes[id].sub_topology = sub_topology;
        let entry = &mut graph.sub_topologies[sub_topology];
        entry.nodes.push(id);
        entry.global |= graph.nodes[id].body.stores().iter().any(|&store| graph.stores[store].global);
    }
}

/// The sources that feed one join, or joins that have a source in common.
fn copartitioned(draft: &Draft, exits: &[Option<NodeId>], graph: &Graph) -> Vec<Vec<NodeId>> {
    let mut groups = UnionFind::new(NodeId::all(graph.nodes.len()));
    let mut feeds_join = vec![false; graph.nodes.len()];
    for (left, right) in draft.joined.iter().filter_map(|&(left, right)| exits[left].zip(exits[right])) {
        groups.unite(left, right);
        (feeds_join[left], feeds_join[right]) = (true, true);
    }
    for (id, node) in NodeId::enumerate(&graph.nodes).rev() {
        if feeds_join[id] {
            for &predecessor in &node.predecessors {
                feeds_join[predecessor] = true;
                groups.unite(id, predecessor);
            }
        }
    }
    let mut sources: BTreeMap<NodeId, Vec<NodeId>> = BTreeMap::new();
    for id in NodeId::all(graph.nodes.len()).filter(|&id| feeds_join[id] && graph.nodes[id].body.is_source()) {
        sources.entry(groups.first(id)).or_default().push(id);
    }
    sources.into_values().collect()
}

/// Also rejects a `suppress` of a versioned table, which would hide the versions that it promises.
fn versioned_inputs(
    draft: &Draft,
    order: &[StepId],
    exits: &[Option<NodeId>],
    graph: &Graph,
    errors: &mut Errors<'_>,
) -> HashSet<NodeId> {
    let mut versioned = vec![false; graph.nodes.len()];
    for &id in order {
        let step = &draft.steps[id];
        let mut parents = step.parents.iter().filter_map(|&parent| exits[parent]).peekable();
        let inherited = parents.peek().is_some() && parents.all(|parent| versioned[parent]);
        if let Some(exit) = exits[id] {
            versioned[exit] = step.versioned.unwrap_or(inherited);
        }
    }
    let mut version_aware = HashSet::new();
    for (id, node) in NodeId::enumerate(&graph.nodes) {
        let (Some(role), &[input]) = (node.role, &node.predecessors[..]) else { continue };
        match (errors.program.calls[role.call].operator, role.part) {
            _ if !versioned[input] => {}
            (Operator::TableFilter | Operator::TableFilterNot | Operator::TableGroupBy, _)
            | (Operator::TableJoin(_), Part::JoinSide(_))
            | (_, Part::ForeignKey(ForeignKeyStep::Subscribe | ForeignKeyStep::Notify)) => {
                version_aware.insert(id);
            }
            (Operator::Suppress, _) => {
                let error = errors
                    .at_call(role.call, Rule::Unsupported, "a versioned table cannot be suppressed")
                    .note("a table is versioned if it has `.versioned(..)`, or is derived from one that has")
                    .help(r#"give the operator before it a store of its own: `Materialized("...")`"#);
                errors.add(role.call, error);
            }
            _ => {}
        }
    }
    version_aware
}
