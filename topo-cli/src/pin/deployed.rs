//! Finds the deployed name of each store and topic that has a generated one.

use std::collections::{BTreeMap, BTreeSet};

use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::plan::Plan;
use topo_core::program::{CallId, Program};
use topo_planner::stable::Unnamed;
use topo_upgrade::{ChangeKind, Finding, Layout, Subject};

/// Replaces each of `names` with the one that its operator has in `deployed`.
pub(super) fn take_names(
    names: &mut BTreeMap<CallId, Unnamed>,
    program: &Program,
    plan: &Plan,
    deployed: &Layout,
) -> Result<(), Vec<Diagnostic>> {
    let comparison = topo_upgrade::compare(deployed, &Layout::from_plan(program, plan));
    // Pinning a guess would silence the finding that says it is one.
    let doubts = comparison.findings.iter().filter(|finding| finding.rule == topo_upgrade::Rule::StoreAmbiguous);
    let doubts: Vec<Diagnostic> = doubts.map(|finding| cannot_tell(program, finding)).collect();
    if !doubts.is_empty() {
        return Err(doubts);
    }
    for (subject, of_stores) in [(Subject::Store, true), (Subject::Topic, false)] {
        let renames = comparison.changes.iter().filter_map(|change| match &change.kind {
            ChangeKind::Renamed { from } if change.subject == subject => Some((&*change.name, &**from)),
            _ => None,
        });
        let old_names: BTreeMap<&str, &str> = renames.collect();
        let given_back: BTreeSet<&str> = old_names.values().copied().collect();
        for (_, name) in names.values_mut().flatten().filter(|(slot, _)| slot.is_store() == of_stores) {
            match old_names.get(name.text.as_str()) {
                Some(&old) => old.clone_into(&mut name.text),
                // It is new, and the counter has given it the name of an old one.
                None if given_back.contains(name.text.as_str()) => name.text.insert_str(0, "new-"),
                None => {}
            }
        }
    }
    Ok(())
}

fn cannot_tell(program: &Program, finding: &Finding) -> Diagnostic {
    let call = finding.call.map(|call| &program.calls[call]);
    let span = call.map_or(program.name.span(), |call| call.method.span());
    let error = Diagnostic::new(Rule::UnstableName, span, &finding.cause);
    call.into_iter().fold(error, Diagnostic::within).help(format!("{}, and pin again", finding.advice))
}
