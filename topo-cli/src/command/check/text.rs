//! What can be checked in `describe()` text.

use std::collections::HashMap;

use topo_core::description::TopicKind;
use topo_core::diagnostic::Rule;
use topo_core::graph::{Graph, Name, Origin};

use crate::command::topics;
use crate::input::Topology;
use crate::report::{Place, Problem};
use crate::vocabulary::count;

/// Kafka has already built this topology, so only its names can be errors: those that a broker would refuse, and those that
/// an edit could shift.
pub(super) fn check(topology: &Topology, graph: &Graph, stable: bool) -> Vec<Problem> {
    let mut problems = Vec::new();
    let mut report = |rule: Rule, name: &str, problem: Problem| {
        problems.push(Problem { rule: Some(rule.id()), place: Place::of_text(&topology.document, name), ..problem });
    };
    let mut spellings = HashMap::new();
    for topic in &graph.internal_topics {
        let name = &topic.name.text;
        let printed = topic.store.map_or(name, |store| &graph.stores[store].name.text);
        if let Some(problem) = topics::illegal_name("the internal topic", name) {
            report(Rule::IllegalName, printed, problem);
        }
        if let Some(other) = spellings.insert(name.replace('.', "_"), name) {
            let problem = Problem::new(format!("the internal topics `{other}` and `{name}` collide"))
                .note("brokers refuse two topics that differ only in `.` and `_`");
            report(Rule::DuplicateName, printed, problem);
        }
    }
    for (noun, name) in unstable_names(graph).filter(|_| stable) {
        let (cause, help) = match name.origin {
            Origin::Borrowed => ("takes its name from the operator upstream of it", "name the join"),
            _ => (
                "has a generated name",
                "name it with `Materialized`, `Grouped` or the operator's other naming classes",
            ),
        };
        let problem = Problem::new(format!("the {noun} `{name}` {cause}"))
            .note("adding an operator above renames it, and what it holds stays behind")
            .help(help)
            .help("if it is already deployed, check the result with `cargo topo diff`");
        report(Rule::UnstableName, &name.text, problem);
    }
    problems
}

fn unstable_names(graph: &Graph) -> impl Iterator<Item = (&'static str, &Name)> {
    let stores = graph.stores.iter().map(|store| ("store", &store.name));
    let topics = graph.internal_topics.iter().filter(|topic| topic.kind == TopicKind::Repartition);
    stores.chain(topics.map(|topic| ("repartition topic", &topic.name))).filter(|(_, name)| !name.is_explicit())
}

pub(super) fn notes(graph: &Graph, stable: bool) -> Vec<String> {
    let limits = "`describe()` text does not show windows, logging, partitioners or types, and whether a name is explicit is a guess";
    let unstable = Some(unstable_names(graph).count()).filter(|&names| names > 0 && !stable);
    let hint =
        unstable.map(|names| format!("an edit can shift {}; `--stable` lists them", count(names, "persistent name")));
    [limits.to_owned()].into_iter().chain(hint).collect()
}
