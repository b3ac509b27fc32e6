//! What goes wrong only once application ids are put before the names of internal topics.
//!
//! These are warnings, since consts may be meant for different clusters.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::ptr;
use std::rc::Rc;

use topo_core::diagnostic::Rule;
use topo_core::graph::Node;
use topo_core::pattern::Pattern;

use super::internal_topics;
use crate::input::Topology;
use crate::report::{Place, Problem};

/// The collisions among `all` in which one of `selected` takes part.
pub(super) fn between_consts(all: &[Topology], selected: &[&Topology]) -> Vec<Problem> {
    let selected: HashSet<_> = selected.iter().copied().map(ptr::from_ref).collect();
    let is_selected = |topology: &Topology| selected.contains(&ptr::from_ref(topology));
    let mut problems = Vec::new();
    let mut ids = HashMap::<&str, Vec<&Topology>>::new();
    let mut topics = HashMap::new();
    for topology in all {
        let Some(id) = topology.application_id() else { continue };
        let earlier = ids.entry(id).or_default();
        let clashes =
            |other: &Topology| !are_alternatives(other, topology) && (is_selected(other) || is_selected(topology));
        problems.extend(earlier.iter().find(|other| clashes(other)).map(|other| shared_id(id, other, topology)));
        earlier.push(topology);
        for (name, place) in internal_topics(topology) {
            let user = TopicUser { topology, name: format!("{id}-{name}"), place };
            // Brokers refuse two topics that differ only in `.` and `_`.
            match topics.entry(user.name.replace('.', "_")) {
                Entry::Vacant(free) => drop(free.insert(user)),
                Entry::Occupied(first) => {
                    let other = first.get().topology;
                    if other.application_id() != Some(id) && clashes(other) {
                        problems.push(shared_topic(first.get(), user));
                    }
                }
            }
        }
    }
    problems
}

struct TopicUser<'a> {
    topology: &'a Topology,
    /// With the application id.
    name: String,
    place: Place,
}

/// Whether they are one application under opposite `#[cfg]`s: one name in one file, or one lock file.
fn are_alternatives(one: &Topology, other: &Topology) -> bool {
    Rc::ptr_eq(&one.document, &other.document) && one.name() == other.name()
        || one.lock_path.is_some() && one.lock_path == other.lock_path
}

fn shared_id(id: &str, first: &Topology, second: &Topology) -> Problem {
    let place = |topology: &Topology| {
        let id = topology.program().and_then(|program| program.application_id.as_ref());
        id.map_or_else(|| topology.place(), |id| Place::of_span(&topology.document, id.span))
    };
    let message = format!("`{}` and `{}` have the same application id, `{id}`", first.title(), second.title());
    let problem = Problem::warning(Rule::SharedApplicationId, message, place(second))
        .note("on one cluster they would be one consumer group, and disturb each other's partitions and offsets")
        .help("if both are to run, give the one that is not deployed yet its own id");
    Problem { related: Some((place(first), format!("the id of `{}`", first.title()))), ..problem }
}

fn shared_topic(first: &TopicUser<'_>, second: TopicUser<'_>) -> Problem {
    let (one, other) = (first.topology.title(), second.topology.title());
    let (message, cost) = if first.name == second.name {
        let message = format!("`{one}` and `{other}` both have the internal topic `{}`", first.name);
        (message, "on one cluster, each would read the other's records")
    } else {
        let topics = format!("`{}` of `{one}` and `{}` of `{other}`", first.name, second.name);
        (format!("the internal topics {topics} differ only in `.` and `_`"), "a broker refuses to create the second")
    };
    let problem = Problem::warning(Rule::SharedInternalTopic, message, second.place).note(cost);
    let related = Some((first.place.clone(), format!("`{one}` makes it here")));
    Problem { related, ..problem.help("change the name or the application id of the one that is not deployed yet") }
}

/// The patterns of a topology that match one of its own internal topics.
pub(super) fn within(topology: &Topology, application_id: Option<&str>) -> Vec<Problem> {
    let Ok(graph) = topology.graph() else { return Vec::new() };
    // A pattern that matches under two ids with nothing in common does not look at the id.
    let ids = application_id.map_or(vec!["a", "Z9._-0"], |id| vec![id]);
    let warning = |node: &Node| {
        let pattern = node.body.pattern()?;
        let mut names = graph.internal_topics.iter().map(|topic| &topic.name.text);
        let name = names.find(|name| ids.iter().all(|id| matches(pattern, &format!("{id}-{name}"))))?;
        let id = application_id.unwrap_or("<application id>");
        let message = format!("the pattern `{pattern}` matches the application's own internal topic `{id}-{name}`");
        let place = topology.place_of_name(node.role.map(|role| role.call), pattern);
        let problem = Problem::warning(Rule::PatternMatchesInternalTopic, message, place);
        Some(problem.note("what the application writes there would come back as input").help("narrow the pattern"))
    };
    graph.nodes.iter().filter_map(warning).collect()
}

fn matches(pattern: &str, topic: &str) -> bool {
    Pattern::new(pattern).is_ok_and(|pattern| pattern.matches(topic))
}
