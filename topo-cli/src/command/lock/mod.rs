//! `cargo topo lock`.

mod accept;
mod update;
mod wanted;

use topo_upgrade::{Finding, Verdict, accept_option};

use super::Conclusion;
use crate::excerpt::{printable, sentence};
use crate::input::Selection;
use crate::report::{Failure, NEW_GROUP, Problem};
use crate::staging::Staging;
use crate::{build, output, paths};
use update::Update;

#[derive(clap::Args)]
#[command(mut_arg("input", |input| input.help("A Rust file or a folder [default: the current package]")))]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// Accept one finding, or without a rule all of a store's or a topic's; repeat it for each
    #[arg(long, value_name = "NAME[:RULE]", allow_hyphen_values = true)]
    accept: Vec<String>,
    /// Why, for the reviewer of the lock file
    #[arg(long, value_name = "TEXT", requires = "accept", allow_hyphen_values = true)]
    reason: Option<String>,
    /// Write nothing, and exit with 1 if a file is not up to date
    #[arg(long, conflicts_with = "accept")]
    check: bool,
    #[command(flatten)]
    build: build::Options,
}

pub fn run(arguments: &Arguments) -> Result<Conclusion, Failure> {
    let (input, name) = (arguments.selection.load_locked(&arguments.build)?, arguments.selection.name.as_deref());
    let mut updates = update::prepare(&input, wanted::find(&input, name, &arguments.build)?)?;
    arguments.accept.iter().try_for_each(|name| accept::expect_unambiguous(name, &updates))?;
    let mut unclaimed = if name.is_none() { input.unclaimed_locks()? } else { Vec::new() };
    unclaimed.retain(|file| updates.iter().all(|update| update.moved_from() != Some(&file.path)));
    if updates.is_empty() && unclaimed.is_empty() {
        let problem = Problem::new("there is no const with `#[lock]` to write a file for");
        return Err(problem.help(r#"put `#[lock = "name.lock"]` on the const in its Rust file"#).into());
    }

    let is_accepted = |finding: &Finding| {
        finding.verdict.needs_acceptance() && arguments.accept.iter().any(|name| accept::takes(name, finding))
    };
    updates.iter_mut().for_each(|update| update.accept(is_accepted, arguments.reason.as_deref()));
    let findings = || updates.iter().flat_map(|update| update.findings.iter().map(move |finding| (update, finding)));
    let refused = |finding: &Finding| finding.verdict.needs_acceptance() && !is_accepted(finding);
    let mut report: String = unclaimed.iter().map(|file| file.problem().to_terminal() + "\n").collect();
    for (update, finding) in findings() {
        let problem = Problem::from_finding(finding, Some(update.wanted.place_of(finding)), refused(finding));
        let problem = match accept::needing_acceptance(&finding.id(), &updates).len() {
            _ if is_accepted(finding) => problem.note(format!("accepted as `{}`", finding.id())),
            _ if !problem.fails => problem,
            1 => problem.help(format!("to go ahead all the same, add `{}`", accept_option(&finding.id()).trim_start())),
            _ => problem.help(format!("to go ahead all the same, run `{}`", accept::command(update, &finding.id()))),
        };
        report += &(problem.to_terminal() + "\n");
    }
    let group = findings().any(|(_, finding)| finding.needs_new_group).then(|| NEW_GROUP.to_owned());
    for note in group.into_iter().chain(updates.iter().flat_map(|update| update.notes(updates.len() > 1))) {
        report += &format!("note: {}\n", printable(&sentence(&note)));
    }
    for name in arguments.accept.iter().filter(|name| findings().all(|(_, finding)| !accept::takes(name, finding))) {
        output::remark(format!("warning: no finding is about `{}`, so there is nothing to accept", sentence(name)));
    }
    if !unclaimed.is_empty() || findings().any(|(_, finding)| refused(finding)) {
        let summary = Verdict::summary(findings().map(|(_, finding)| finding.verdict));
        report.extend(findings().next().map(|_| summary + "\n"));
        output::styled(&(report + "nothing was written\n"))?;
        return Ok(Conclusion::Findings);
    }

    let mut staging = Staging::default();
    for update in &updates {
        let state = if arguments.check { update.state() } else { update.stage(&mut staging)? };
        report += &format!("{}: {}\n", printable(&paths::label(&update.wanted.path)), printable(&state));
    }
    staging.commit()?;
    output::styled(&report)?;
    Ok(Conclusion::fine_if(!arguments.check || updates.iter().all(Update::is_current)))
}
