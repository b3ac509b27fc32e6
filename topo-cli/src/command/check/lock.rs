//! What `check` says about the lock file of a const, beside the errors of the macro.

use topo_core::diagnostic::Rule;
use topo_upgrade::Layout;

use crate::input::Topology;
use crate::report::{Place, Problem, Report};

/// `sharers` are the consts that name the same file, which can be up to date for only one of them.
pub(super) fn check(topology: &Topology, sharers: &[&Topology], report: &mut Report) {
    let (Some((program, plan)), Some(path)) = (topology.planned(), &topology.lock_path) else { return };
    let Some(written) = &program.lock else { return };
    let check = topo_upgrade::check_lock(program, plan, topo_upgrade::read_lock_file(path));
    let builds = check.errors.is_empty();
    report.problems.extend(check.errors.into_iter().map(|error| Problem::from_diagnostic(error, &topology.document)));
    let Some(locked) = check.locked else { return };

    let (title, lock) = (topology.title(), &written.value);
    let is_current = |other: &Topology| other.layout().is_ok_and(|layout| has_layout(&locked, &layout));
    if builds && !sharers.iter().copied().any(is_current) {
        let message = format!("`{lock}` is from before the latest edit of `{title}`");
        let problem = Problem::warning(Rule::StaleLock, message, Place::of_span(&topology.document, written.span));
        report.problems.push(problem.help("run `cargo topo lock`"));
    }
    match &locked.contents {
        Some(contents) => {
            report.notes.extend(contents.unchecked().iter().map(|unchecked| format!("{title}: {unchecked}")));
            report.notes.extend(
                check.deferred.iter().map(|finding| format!("{title}: left to the rehearsal: {}", finding.cause)),
            );
            report.notes.push("nothing is compiled here, so formats are not compared: `cargo test` and `cargo topo lock --check` do that".to_owned());
        }
        None if topology.is_typed() => {
            report.notes.push(format!(
                "{title}: not checked: its formats, which `{lock}` does not have; run `cargo topo lock`"
            ));
        }
        None => {}
    }
}

fn has_layout(locked: &Layout, layout: &Layout) -> bool {
    let mut layout = layout.clone();
    layout.contents.clone_from(&locked.contents);
    layout.succeed(locked);
    layout.to_lock() == locked.to_lock()
}
