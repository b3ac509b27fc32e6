//! The mistakes that the graph of a const or of a text shows.

use std::collections::{BTreeSet, HashMap};

use topo_planner::mistakes::{self, Mistake};

use crate::input::{Content, Topology};
use crate::report::{Place, Problem};

/// Those that fail are the macro's errors too.
pub(super) fn check(topology: &Topology) -> Vec<Problem> {
    let problem = |Mistake { diagnostic, is_error, .. }| Problem {
        fails: is_error,
        ..Problem::from_diagnostic(diagnostic, &topology.document)
    };
    match &topology.content {
        Content::Const(analysis) => {
            let found = analysis.plan.iter().flat_map(|plan| mistakes::in_const(&analysis.program, plan));
            found.map(problem).collect()
        }
        Content::Text(graph) => {
            let places = node_places(topology);
            let in_text = |mistake: Mistake| {
                let place = places.get(graph.nodes[mistake.node].name.text.as_str()).cloned();
                problem(mistake).at(place.unwrap_or_else(|| topology.place()))
            };
            mistakes::in_text(graph).into_iter().map(in_text).collect()
        }
        Content::Lock(_) => Vec::new(),
    }
}

/// Where a text declares each node, as in `Processor: NAME`.
fn node_places(topology: &Topology) -> HashMap<&str, Place> {
    let (text, first) = (&topology.document.text, topology.place().bytes.start);
    let labels =
        ["Source: ", "Processor: ", "Sink: "].into_iter().flat_map(|label| text[first..].rmatch_indices(label));
    let place = |(at, label): (usize, &str)| {
        let start = first + at + label.len();
        let name = text[start..].split(char::is_whitespace).next().unwrap_or_default();
        (name, Place { document: topology.document.clone(), bytes: start..start + name.len() })
    };
    labels.map(place).collect()
}

/// What only the compiler can tell.
pub(super) fn notes(topology: &Topology) -> Option<String> {
    let (program, plan) = topology.planned().filter(|_| topology.is_typed())?;
    let topics = mistakes::own_topics(program, plan);
    let names: BTreeSet<String> = topics.iter().map(|topic| format!("`{}`", topic.name)).collect();
    let (title, names) = (topology.title(), Vec::from_iter(names).join(", "));
    (!topics.is_empty()).then(|| format!("{title}: left to the compiler: the inferred types of its own topics {names}"))
}
