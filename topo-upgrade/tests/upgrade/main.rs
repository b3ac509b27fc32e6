//! The comparison of layouts, and the lock file.

mod advice;
mod avro;
mod backfill;
mod deployed;
mod formerly;
mod lock_file;
mod real_upgrades;
mod rolling;
mod rules;
mod scale;
mod shapes;
mod text;
mod unsafe_edits;

use topo_core::plan::Plan;
use topo_core::program::Program;
use topo_planner::analysis::analyze;
use topo_upgrade::{Comparison, Finding, Layout, Rule, compare};

/// Takes a const, or only the statements of one.
#[track_caller]
fn plan(source: &str) -> (Program, Plan) {
    let source = if source.contains("const ") { source.to_owned() } else { with("", source) };
    let analysis = analyze(source.parse().unwrap()).consts.remove(0);
    let plan = analysis.plan.unwrap_or_else(|| panic!("{source}\n{}", analysis.diagnostics[0]));
    (analysis.program, plan)
}

fn with(attributes: &str, statements: &str) -> String {
    let form = if statements.contains("::<") { "Topology" } else { "Description" };
    format!("{attributes} const T: {form} = {{ {statements} }};")
}

#[track_caller]
fn layout(source: &str) -> Layout {
    let (program, plan) = plan(source);
    Layout::from_plan(&program, &plan)
}

#[track_caller]
fn lock(source: &str) -> String {
    layout(source).to_lock().unwrap()
}

#[track_caller]
fn locked(source: &str) -> Layout {
    Layout::from_lock(&lock(source)).unwrap()
}

#[track_caller]
fn described(source: &str) -> Layout {
    Layout::from_text(&cargo_topo::text::read(&plan(source).1.graph.to_string()).unwrap())
}

#[track_caller]
fn diff(old: &str, new: &str) -> Comparison {
    compare(&layout(old), &layout(new))
}

/// Each finding as its rule and its subject.
fn summary(comparison: &Comparison) -> Vec<String> {
    comparison.findings.iter().map(|finding| format!("{} {}", finding.rule.id(), finding.subject)).collect()
}

#[track_caller]
fn finding(comparison: &Comparison, rule: Rule) -> &Finding {
    let found = comparison.findings.iter().find(|finding| finding.rule == rule);
    found.unwrap_or_else(|| panic!("no {} in {:#?}", rule.id(), comparison.findings))
}

/// Both as source, and with the old side as a lock file.
#[track_caller]
fn assert_findings(old: &str, new: &str, expected: &[&str]) {
    assert_eq!(summary(&diff(old, new)), expected, "from source");
    assert_eq!(summary(&compare(&locked(old), &layout(new))), expected, "against the lock file");
}
