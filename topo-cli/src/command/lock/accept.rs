//! Which finding, and which topology, an `--accept` is meant for.

use topo_upgrade::{Finding, accept_option, shell_word};

use super::update::Update;
use crate::report::{Failure, Problem};

/// `name` is `subject:rule`, or a subject for all of its findings.
pub fn takes(name: &str, finding: &Finding) -> bool {
    finding.subject == name || finding.id() == name
}

/// The updates in which `name` would accept something.
pub fn needing_acceptance<'a>(name: &str, updates: &'a [Update<'a>]) -> Vec<&'a Update<'a>> {
    let is_taken = |finding: &Finding| takes(name, finding) && finding.verdict.needs_acceptance();
    updates.iter().filter(|update| update.findings.iter().any(is_taken)).collect()
}

/// Two applications may use one name, and a loss that is meant in one must not slip through in the other.
pub fn expect_unambiguous(name: &str, updates: &[Update<'_>]) -> Result<(), Failure> {
    let candidates = needing_acceptance(name, updates);
    if candidates.len() <= 1 {
        return Ok(());
    }
    let message = format!("`--accept {name}` fits {} topologies, so nothing was written", candidates.len());
    let commands = candidates.iter().map(|update| format!("`{}`", command(update, name)));
    Err(commands.fold(Problem::new(message), Problem::note).help("run the command for each one that you mean").into())
}

/// The command that accepts `name` for this const alone.
pub fn command(update: &Update<'_>, name: &str) -> String {
    let place = update.wanted.place();
    let file = if place.document.path.is_some() { shell_word(&place.document.label) } else { "-".to_owned() };
    let line = update.wanted.source.program().map(|_| format!(":{}", place.line())).unwrap_or_default();
    format!("cargo topo lock {file} --name {}{line}{}", update.wanted.title, accept_option(name))
}
