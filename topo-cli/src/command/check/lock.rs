//! What `check` says about the lock file of a const, beside the errors of the macro.

use topo_core::plan::Plan;
use topo_core::program::Program;
use topo_upgrade::Layout;

use crate::input::Topology;
use crate::report::{Place, Problem, Warning};

pub const STALE_LOCK: Warning = Warning {
    id: "stale-lock",
    explanation: "A `rolling` edit builds with the old lock file, which then does not know the operators that it added. \
                  Until `cargo topo lock` records them, moving one across a repartition topic goes unseen.",
    example: r#"#[lock = "written-before-the-filter.lock"]
const T: Description = { stream("in").filter(_).repartition(Repartitioned("r")).to("out"); };"#,
};

#[derive(Default)]
pub struct LockFindings {
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
    pub notes: Vec<String>,
}

/// `others` may share the file, which can then be up to date for only one of them.
pub fn check(topology: &Topology, program: &Program, plan: &Plan, others: &[Topology]) -> LockFindings {
    let Some((path, written)) = topology.lock_path().zip(program.lock.as_ref()) else { return LockFindings::default() };
    let check = topo_upgrade::check_lock(program, plan, std::fs::read_to_string(&path));
    let errors = check.errors.into_iter().map(|error| Problem::from_diagnostic(error, &topology.document));
    let mut findings = LockFindings { errors: errors.collect(), ..LockFindings::default() };
    let Some(locked) = check.locked else { return findings };

    let (title, lock) = (topology.title(), &written.value);
    let is_current = |other: &Topology| other.layout().is_ok_and(|layout| has_layout(&locked, &layout));
    let mut sharers = others.iter().filter(|other| other.lock_path().as_ref() == Some(&path));
    if findings.errors.is_empty() && !sharers.any(is_current) {
        let message = format!("`{lock}` is from before the latest edit of `{title}`");
        let problem = STALE_LOCK.problem(message, Place::of_span(&topology.document, written.span));
        findings.warnings.push(problem.help("run `cargo topo lock`"));
    }
    match &locked.contents {
        Some(contents) => {
            findings.notes.extend(contents.unchecked().iter().map(|unchecked| format!("{title}: {unchecked}")));
            findings.notes.extend(
                check.deferred.iter().map(|(_, finding)| format!("{title}: left to the rehearsal: {}", finding.cause)),
            );
            findings.notes.push("nothing is compiled here, so formats are not compared: `cargo test` and `cargo topo lock --check` do that".to_owned());
        }
        None if topology.is_typed() => {
            findings.notes.push(format!(
                "{title}: not checked: its formats, which `{lock}` does not have; run `cargo topo lock`"
            ));
        }
        None => {}
    }
    findings
}

fn has_layout(locked: &Layout, layout: &Layout) -> bool {
    let mut layout = layout.clone();
    layout.contents.clone_from(&locked.contents);
    layout.succeed(locked);
    layout.to_lock() == locked.to_lock()
}
