//! A cluster's own limit on the length of topic names.

use std::collections::BTreeSet;

use topo_core::diagnostic::Rule;

use super::internal_topics;
use crate::input::{Content, Topology};
use crate::report::{Place, Problem};

/// Every topic that the topology names, and each of its internal topics, that has more than `limit` characters.
pub(super) fn check(topology: &Topology, application_id: Option<&str>, limit: usize) -> Vec<Problem> {
    let problem = |message: String, place: Place| Problem {
        rule: Some(Rule::IllegalName.id()),
        ..Problem::new(message).at(place).note(format!("the cluster allows {limit}"))
    };
    let mut problems = Vec::new();
    for (name, place) in internal_topics(topology) {
        // The shortest application id has one character.
        let length = application_id.map_or(1, str::len) + 1 + name.len();
        if length > limit {
            let message = match application_id {
                Some(id) => format!("the internal topic `{id}-{name}` has {length} characters"),
                None => {
                    format!("with any application id, the internal topic `{name}` has at least {length} characters")
                }
            };
            problems
                .push(problem(message, place).help("before it is deployed, shorten its name or the application id"));
        }
    }
    let Ok(graph) = topology.graph() else { return problems };
    let mut seen = BTreeSet::new();
    for node in &graph.nodes {
        let own_topics = node.body.topics().iter().filter(|topic| !graph.is_repartition_topic(topic));
        for topic in own_topics.filter(|topic| topic.len() > limit && seen.insert(*topic)) {
            let place = topology.place_of_name(node.role.map(|role| role.call), topic);
            problems.push(problem(format!("the topic `{topic}` has {} characters", topic.len()), place));
        }
    }
    problems
}

/// What [`check`] could not measure.
pub(super) fn notes(topology: &Topology, application_id: Option<&str>) -> impl Iterator<Item = String> {
    let without_id =
        "without an application id, internal topics count as if it had one character; add `--application-id ID`";
    let of_lock = "of a lock file, only the internal topics are measured";
    let is_lock = matches!(topology.content, Content::Lock(_));
    application_id.is_none().then_some(without_id).into_iter().chain(is_lock.then_some(of_lock)).map(str::to_owned)
}
