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

use super::{Conclusion, ReportFormat, topics};
use crate::input::{Content, Selection, Topology, UNCLAIMED_LOCK, Unclaimed};
use crate::output;
use crate::report::{self, Failure, Place, Problem, Warning};
use crate::vocabulary::count;

pub const WARNINGS: [Warning; 5] = [
    UNCLAIMED_LOCK,
    lock::STALE_LOCK,
    collisions::SHARED_APPLICATION_ID,
    collisions::SHARED_INTERNAL_TOPIC,
    collisions::PATTERN_MATCHES_INTERNAL_TOPIC,
];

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
    let mut problems = if name.is_none() { std::mem::take(&mut input.block_errors) } else { Vec::new() };
    let only_errors = input.topologies().is_empty() && input.unreadable.is_empty() && !problems.is_empty();
    let topologies = if only_errors { Vec::new() } else { input.select(name)? };

    let mut warnings = collisions::between_consts(input.topologies(), &topologies);
    warnings.extend(input.warnings.iter().filter(|_| name.is_none()).cloned());
    let mut notes = Vec::new();
    for topology in &topologies {
        match &topology.content {
            Content::Const(analysis) => {
                problems.extend(check_const(topology, analysis, arguments.stable));
                if let Some(plan) = &analysis.plan {
                    let findings = lock::check(topology, &analysis.program, plan, input.topologies());
                    problems.extend(findings.errors);
                    warnings.extend(findings.warnings);
                    notes.extend(findings.notes);
                }
            }
            Content::Text(graph) => {
                problems.extend(text::check(topology, graph, arguments.stable));
                notes.extend(text::notes(graph, arguments.stable));
            }
            Content::Lock(_) if arguments.stable => {
                let problem = Problem::new("a lock file does not show which names are explicit");
                return Err(problem.help("check the source instead").into());
            }
            Content::Lock(_) => {}
        }
        for mistake in mistakes::check(topology) {
            if mistake.fails { problems.push(mistake) } else { warnings.push(mistake) }
        }
        notes.extend(mistakes::notes(topology));
        let application_id = topology.application_id().or(arguments.application_id.as_deref());
        warnings.extend(collisions::within(topology, application_id));
        if arguments.max_topic_length.is_some() || application_id != topology.application_id() {
            let limit = arguments.max_topic_length.map_or(MAX_TOPIC_LENGTH, usize::from);
            problems.extend(length::check(topology, application_id, limit));
            notes.extend(length::notes(topology, application_id));
        }
    }

    if name.is_none() {
        problems.extend(input.unclaimed_locks()?.iter().map(Unclaimed::problem));
    }

    let mut seen = HashSet::new();
    notes.retain(|note| seen.insert(note.clone()));

    let checked =
        if topologies.len() == 1 { "1 topology".to_owned() } else { format!("{} topologies", topologies.len()) };
    let mut summary = format!("checked {checked}: {}", count(problems.len(), "error"));
    if !warnings.is_empty() {
        summary += &format!(", {}", count(warnings.len(), "warning"));
    }
    match arguments.format {
        ReportFormat::Text => {
            let problems = problems.iter().chain(&warnings).map(|problem| problem.to_terminal() + "\n");
            let notes = notes.iter().map(|note| format!("note: {note}\n"));
            output::styled(&problems.chain(notes).chain([summary + "\n"]).collect::<String>())?;
        }
        ReportFormat::Json => output::json(json!({
            "checked": topologies.len(),
            "diagnostics": problems.iter().map(Problem::to_json).collect::<Value>(),
            "warnings": warnings.iter().map(Problem::to_json).collect::<Value>(),
            "notes": notes,
        }))?,
        ReportFormat::Markdown => output::exact(report::comment(&summary, problems.iter().chain(&warnings), &notes))?,
        ReportFormat::Github => {
            let closing = report::notice(&summary, &notes);
            let annotations = problems.iter().chain(&warnings).map(Problem::to_annotation);
            output::exact(annotations.chain([closing]).collect::<String>())?;
        }
    }
    Ok(Conclusion::fine_if(problems.is_empty()))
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

/// An internal topic, of whichever kind of input.
struct InternalTopic {
    /// Without the application id.
    name: String,
    /// The call that makes it, or where its name stands.
    place: Option<Place>,
}

impl InternalTopic {
    /// A const with errors has none.
    fn all(topology: &Topology) -> Vec<Self> {
        if let Content::Lock(layout) = &topology.content {
            return layout.internal_topics().into_iter().map(|(name, ..)| Self { name, place: None }).collect();
        }
        let Ok(graph) = topology.graph() else { return Vec::new() };
        let topics = graph.internal_topics.iter().map(|topic| {
            let printed = topic.store.map_or(&topic.name, |store| &graph.stores[store].name);
            let place = topology.place_of(topic.owner.map(|owner| owner.call));
            let place = place.or_else(|| Place::of_text(&topology.document, &printed.text));
            Self { name: topic.name.text.clone(), place }
        });
        topics.collect()
    }
}
