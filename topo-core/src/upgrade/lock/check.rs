//! The errors of `#[lock]`.

use std::collections::BTreeSet;
use std::io;

use crate::diagnostic::{Diagnostic, Rule};
use crate::plan::Plan;
use crate::program::{Program, Text};
use crate::upgrade::{Finding, Layout, compare, words};

/// Compares a const with `file`, the result of reading its lock file.
pub fn check_lock(program: &Program, plan: &Plan, file: io::Result<Vec<u8>>) -> Vec<Diagnostic> {
    let Some(path) = &program.lock else { return Vec::new() };
    let locked = match read(path, file) {
        Ok(locked) => locked,
        Err(error) => return vec![*error],
    };
    let findings = compare(&locked, &Layout::from_plan(program, plan)).findings;
    let to_accept = findings.iter().filter(|finding| finding.verdict.needs_acceptance());
    let to_accept: BTreeSet<&str> = to_accept.map(|finding| finding.subject.as_str()).collect();
    let report = |finding: &Finding| {
        let Finding { rule, verdict, .. } = finding;
        let span = finding.call.map_or(path.span, |call| program.calls[call].method.span());
        let mut error = Diagnostic::new(Rule::Lock, span, &finding.cause);
        error.notes.extend(finding.edit.clone());
        error =
            error.note(&finding.cost).note(format!("against `{}`, this is `{verdict}` ({})", path.value, rule.id()));
        if finding.needs_new_group {
            error = error.note("under `group.protocol=streams`, it also needs a new group");
        }
        error.help(&finding.advice).help(command(finding, &to_accept))
    };
    findings.iter().map(report).collect()
}

fn read(path: &Text, file: io::Result<Vec<u8>>) -> Result<Layout, Box<Diagnostic>> {
    let name = &path.value;
    let error = |message: String, help| Box::new(Diagnostic::new(Rule::Lock, path.span, message).help(help));
    let bytes = file.map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound => error(
            format!("the lock file `{name}` does not exist"),
            "run `cargo topo lock` to write it; its path starts at the package's root",
        ),
        kind => error(
            format!("cannot read the lock file `{name}`: {kind}"),
            "name a readable file; its path starts at the package's root",
        ),
    })?;
    Layout::from_lock(&String::from_utf8_lossy(&bytes)).map_err(|cause| error(format!("`{name}`, {cause}"), cause.help))
}

/// The whole command while it is short, since `lock` writes nothing until every name is accepted.
fn command(finding: &Finding, to_accept: &BTreeSet<&str>) -> String {
    const LISTED: usize = 6;
    let (options, rest) = if to_accept.len() <= LISTED {
        (to_accept.iter().map(|name| accept(name)).collect(), "")
    } else if finding.verdict.needs_acceptance() {
        (accept(&finding.subject), ", and accept the other names likewise")
    } else {
        (String::new(), ", which lists the names to accept")
    };
    format!("if the change is meant, run `cargo topo lock{options}`{rest}")
}

fn accept(name: &str) -> String {
    let separator = if name.starts_with('-') { '=' } else { ' ' };
    if words::is_plain(name) {
        format!(" --accept{separator}{name}")
    } else {
        format!(" --accept{separator}'{}'", name.replace('\'', r"'\''"))
    }
}
