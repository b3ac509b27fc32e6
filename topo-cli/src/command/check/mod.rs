//! `cargo topo check`.

mod collisions;
mod length;
mod lock;
mod mistakes;
mod text;

use std::collections::HashSet;

use serde_json::{Value, json};
use topo_core::diagnostic::Rule;
use topo_core::rules::MAX_TOPIC_LENGTH;
use topo_planner::analysis::Analysis;
use topo_planner::stable;

use super::{Conclusion, topics};
use crate::input::{Content, Selection, Topology, Unclaimed};
use crate::report::{Failure, Place, Problem, Report, ReportFormat};
use crate::vocabulary::count;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// Treat every topology as marked `#[stable]`
    #[arg(long)]
    stable: bool,
    /// The cluster's own limit on the characters of a topic's name [default: Kafka's 249]
    #[arg(long, value_name = "LENGTH", value_parser = clap::value_parser!(u8).range(1..=MAX_TOPIC_LENGTH as i64))]
    max_topic_length: Option<u8>,
    /// The application id of every topology that has no `#[application_id]`
    #[arg(long, value_name = "ID")]
    application_id: Option<String>,
    /// The form of the answer
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,
}

pub fn run(arguments: &Arguments) -> Result<Conclusion, Failure> {
    arguments.application_id.iter().try_for_each(|id| topics::expect_legal("the application id", id))?;
    let mut input = arguments.selection.load()?;
    let name = arguments.selection.name.as_deref();
    // Errors outside any const stop other commands with exit code 2. For `check` they are findings.
    let problems = if name.is_none() { std::mem::take(&mut input.block_errors) } else { Vec::new() };
    let only_errors = input.topologies().is_empty() && input.unreadable.is_empty() && !problems.is_empty();
    let topologies = if only_errors { Vec::new() } else { input.select(name)? };

    let mut report = Report { problems, ..Report::default() };
    report.problems.extend(collisions::between_consts(input.topologies(), &topologies));
    report.problems.extend(input.warnings.iter().filter(|_| name.is_none()).cloned());
    let by_lock = input.by_lock();
    for topology in &topologies {
        match &topology.content {
            Content::Const(analysis) => report.problems.extend(check_const(topology, analysis, arguments.stable)),
            Content::Text(graph) => {
                report.problems.extend(text::check(topology, graph, arguments.stable));
                report.notes.extend(text::notes(graph, arguments.stable));
            }
            Content::Lock(_) if arguments.stable => {
                let problem = Problem::new("a lock file does not show which names are explicit");
                return Err(problem.help("check the source instead").into());
            }
            Content::Lock(_) => {}
        }
        topology.lock_path.iter().for_each(|path| lock::check(topology, &by_lock[path], &mut report));
        report.problems.extend(mistakes::check(topology));
        report.notes.extend(mistakes::notes(topology));
        let application_id = topology.application_id().or(arguments.application_id.as_deref());
        report.problems.extend(collisions::within(topology, application_id));
        if arguments.max_topic_length.is_some() || application_id != topology.application_id() {
            let limit = arguments.max_topic_length.map_or(MAX_TOPIC_LENGTH, usize::from);
            report.problems.extend(length::check(topology, application_id, limit));
            report.notes.extend(length::notes(topology, application_id));
        }
    }
    if name.is_none() {
        report.problems.extend(input.unclaimed_locks()?.iter().map(Unclaimed::problem));
    }

    let mut seen = HashSet::new();
    report.notes.retain(|note| seen.insert(note.clone()));
    report.problems.sort_by_key(|problem| !problem.fails);
    let (errors, warnings) = report.problems.split_at(report.problems.partition_point(|problem| problem.fails));
    let noun = if topologies.len() == 1 { "topology" } else { "topologies" };
    report.summary = format!("checked {} {noun}: {}", topologies.len(), count(errors.len(), "error"));
    if !warnings.is_empty() {
        report.summary += &format!(", {}", count(warnings.len(), "warning"));
    }
    report.print(arguments.format, || {
        let [errors, warnings] = [errors, warnings].map(|list| list.iter().map(Problem::to_json).collect::<Value>());
        json!({ "checked": topologies.len(), "diagnostics": errors, "warnings": warnings, "notes": report.notes })
    })?;
    Ok(Conclusion::fine_if(errors.is_empty()))
}

fn check_const(topology: &Topology, analysis: &Analysis, stable: bool) -> Vec<Problem> {
    let Analysis { program, plan, diagnostics } = analysis;
    let mut diagnostics = diagnostics.clone();
    if let Some(plan) = plan.as_ref().filter(|_| stable) {
        diagnostics.retain(|diagnostic| diagnostic.rule != Rule::UnstableName);
        diagnostics.extend(stable::check(program, plan, true));
    }
    diagnostics.into_iter().map(|diagnostic| Problem::from_diagnostic(diagnostic, &topology.document)).collect()
}

/// Each without the application id, and with the call that makes it or the place of its name.
fn internal_topics(topology: &Topology) -> Vec<(String, Place)> {
    if let Content::Lock(layout) = &topology.content {
        return layout.internal_topics().into_iter().map(|(name, ..)| (name, topology.place())).collect();
    }
    let Ok(graph) = topology.graph() else { return Vec::new() };
    let topics = graph.internal_topics.iter().map(|topic| {
        let printed = topic.store.map_or(&topic.name, |store| &graph.stores[store].name);
        (topic.name.text.clone(), topology.place_of_name(topic.owner.map(|owner| owner.call), &printed.text))
    });
    topics.collect()
}
