//! Which topology an `--accept` is meant for.

use topo_upgrade::{Finding, shell_word};

use super::update::Update;
use crate::report::{Failure, Problem};

/// The updates in which the store or topic `name` is lost or must be drained.
pub fn needing_acceptance<'a>(name: &str, updates: &'a [Update<'a>]) -> Vec<&'a Update<'a>> {
    let is_about_name = |finding: &Finding| finding.subject == name && finding.verdict.needs_acceptance();
    updates.iter().filter(|update| update.findings.iter().any(is_about_name)).collect()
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
    format!("cargo topo lock {file} --name {}{line} --accept {}", update.wanted.title, shell_word(name))
}
