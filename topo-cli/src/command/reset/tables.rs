//! The topics that fill tables. A reset deletes a table's rows, so it reads such a topic from its start.

use std::collections::{BTreeMap, BTreeSet};

use topo_core::graph::{Body, Graph, Node};
use topo_core::program::{Operator, Program};

use crate::report::Problem;

/// The topics that the topology reads by name, each with whether its records become the rows of a table.
pub fn inputs<'g>(graph: &'g Graph, program: Option<&Program>) -> BTreeMap<&'g str, bool> {
    let is_table = |node: &Node| match program.zip(node.role) {
        Some((program, role)) => matches!(program.calls[role.call.0].operator, Operator::Table | Operator::ToTable),
        // Kafka calls the source of a named table after it.
        None => {
            ["KTABLE-SOURCE-", "KSTREAM-TOTABLE-"].iter().any(|start| node.name.text.starts_with(start))
                || node.predecessors.iter().any(|&it| graph.nodes[it].name.text == format!("{}-source", node.name.text))
        }
    };
    let sinks = graph.sinks_by_topic();
    // Upstream from each table, through repartition topics, as far as no operator has state.
    let mut pending: Vec<&Node> = graph.nodes.iter().filter(|node| is_table(node)).collect();
    let mut upstream = BTreeSet::new();
    while let Some(node) = pending.pop() {
        if upstream.insert(&node.name.text) {
            let has_state = |node: &&Node| matches!(&node.body, Body::Processor { stores } if !stores.is_empty());
            pending.extend(node.predecessors.iter().map(|&id| &graph.nodes[id]).filter(|node| !has_state(node)));
            if let Body::Source { topics } = &node.body {
                let repartitions = topics.iter().filter(|topic| graph.is_repartition_topic(topic));
                pending.extend(
                    repartitions.filter_map(|topic| sinks.get(topic.as_str())).flatten().map(|&id| &graph.nodes[id]),
                );
            }
        }
    }
    let is_global = |node: &Node| graph.sub_topologies.iter().any(|it| it.global && it.id == node.sub_topology);
    let sources = graph.nodes.iter().filter(|node| matches!(node.body, Body::Source { .. }) && !is_global(node));
    let topics =
        sources.flat_map(|node| node.body.topics().iter().map(|topic| (&**topic, upstream.contains(&node.name.text))));
    topics.filter(|(topic, _)| !graph.is_repartition_topic(topic)).collect()
}

/// Finds each table's topic among those that the group has `read`, where the service may have given it a prefix or
/// another name. The error is for a table whose topic may be among them, but is not known.
pub fn on_cluster<'t>(inputs: &BTreeMap<&str, bool>, read: &[&'t str]) -> (BTreeSet<&'t str>, Option<Problem>) {
    let input_of =
        |topic: &str| inputs.keys().copied().filter(|input| topic.ends_with(input)).max_by_key(|it| it.len());
    let (mut found, mut doubt) = (BTreeSet::new(), None);
    for (&table, _) in inputs.iter().filter(|(_, is_table)| **is_table) {
        let alike: Vec<&str> = read.iter().copied().filter(|topic| input_of(topic) == Some(table)).collect();
        match (alike.iter().find(|&&topic| topic == table), &alike[..]) {
            (Some(&topic), _) | (None, &[topic]) => drop(found.insert(topic)),
            (None, []) if read.iter().all(|topic| input_of(topic).is_some()) => {}
            (None, _) => {
                let message = format!("the table `{table}` must be read from its start, but its topic is not known");
                let problem = Problem::new(message).note(format!("the application has read `{}`", read.join("`, `")));
                doubt = Some(problem.help("name the topic of each such table with `--table-topic`"));
            }
        }
    }
    (found, doubt)
}

#[test]
fn a_tables_topic_is_found_under_a_prefix_and_is_not_guessed() {
    let inputs = BTreeMap::from([("users", true), ("power-users", false), ("orders", false)]);
    let find = |read: &[&'static str]| {
        let (found, doubt) = on_cluster(&inputs, read);
        doubt.is_none().then(|| Vec::from_iter(found))
    };
    assert_eq!(find(&["eu.users", "eu.power-users", "eu.orders"]), Some(vec!["eu.users"]));
    assert_eq!(find(&["users", "old-users"]), Some(vec!["users"]));
    assert_eq!(find(&["orders"]), Some(vec![]));
    assert_eq!(find(&["crm.people", "orders"]), None);
    assert_eq!(find(&["eu.users", "us.users"]), None);
}
