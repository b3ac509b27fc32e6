//! The errors of `#[lock]`.

use std::collections::BTreeSet;
use std::io;

use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::plan::Plan;
use topo_core::program::{Program, Text};

use crate::contents::{Contents, Kept};
use crate::{Finding, Layout, accept_command, compare};

/// What the layout of a const shows against its lock file, and what is left for compiled code to show.
#[derive(Default)]
pub struct LockCheck {
    pub errors: Vec<Diagnostic>,
    /// The file, if it could be read.
    pub locked: Option<Layout>,
    /// The stores and topics whose bytes must stay readable.
    pub kept: Vec<Kept>,
    /// Findings that stand unless the rehearsal shows that the same keys and values reach their subjects.
    pub deferred: Vec<Finding>,
}

/// Compares a const with `file`, the result of reading its lock file.
pub fn check_lock(program: &Program, plan: &Plan, file: io::Result<String>) -> LockCheck {
    let Some(path) = &program.lock else { return LockCheck::default() };
    let locked = match read(path, file) {
        Ok(locked) => locked,
        Err(error) => return LockCheck { errors: vec![*error], ..LockCheck::default() },
    };
    let comparison = compare(&locked, &Layout::from_plan(program, plan));
    let rehearsed = locked.contents.as_ref().filter(|contents| contents.rehearsal.is_some());
    let may_fall =
        |finding: &Finding| !program.forbids_rehearsal && rehearsed.is_some_and(|it| may_overrule(it, finding));
    let mut check = LockCheck { kept: comparison.kept, ..LockCheck::default() };
    if comparison.findings.iter().all(may_fall) {
        check.deferred = comparison.findings;
    } else {
        // While the build fails anyway, it tells the worst that may be.
        check.errors = errors(program, path, &comparison.findings, may_fall);
    }
    if let (Some(rehearse), None) = (&program.rehearse, rehearsed) {
        let error = Diagnostic::new(Rule::Lock, rehearse.span, format!("`{}` has no rehearsal yet", path.value));
        check.errors.push(error.help("run `cargo topo lock` to record one"));
    }
    LockCheck { locked: Some(locked), ..check }
}

/// Whether the locked records reach the subject of a finding that a rehearsal can show to be harmless.
fn may_overrule(locked: &Contents, finding: &Finding) -> bool {
    let is_reached = |item| locked.formats.contains_key(&item) && locked.reaches(&item);
    finding.unless_rehearsed_alike && finding.item().is_some_and(is_reached)
}

fn errors(
    program: &Program,
    path: &Text,
    findings: &[Finding],
    may_fall: impl Fn(&Finding) -> bool,
) -> Vec<Diagnostic> {
    let to_accept = findings.iter().filter(|finding| finding.verdict.needs_acceptance());
    let to_accept: BTreeSet<String> = to_accept.map(Finding::id).collect();
    let report = |finding: &Finding| {
        let mut error = match finding.call.map(|call| &program.calls[call]) {
            Some(call) => Diagnostic::new(Rule::Lock, call.method.span(), &finding.cause).within(call),
            None => Diagnostic::new(Rule::Lock, path.span, &finding.cause),
        };
        error.notes.extend(finding.edit.clone());
        error = error.note(&finding.cost).note(finding.verdict.against(&path.value, finding.rule));
        if may_fall(finding) {
            error =
                error.note("`cargo topo lock` runs the rehearsal, and drops this if the same keys and values arrive");
        }
        if finding.needs_new_group {
            error = error.note("under `group.protocol=streams`, it also needs a new group");
        }
        error.help(&finding.advice).help(accept_command(&finding.id(), &to_accept))
    };
    findings.iter().map(report).collect()
}

fn read(path: &Text, file: io::Result<String>) -> Result<Layout, Box<Diagnostic>> {
    let name = &path.value;
    let error = |message: String, help| Box::new(Diagnostic::new(Rule::Lock, path.span, message).help(help));
    let text = file.map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound => error(
            format!("the lock file `{name}` does not exist"),
            "run `cargo topo lock` to write it; its path starts at the package's root",
        ),
        io::ErrorKind::InvalidData => error(format!("the lock file `{name}` is not UTF-8"), "save it as UTF-8"),
        io::ErrorKind::FileTooLarge => error(format!("`{name}`: {cause}"), super::size::TOO_LARGE),
        kind => error(
            format!("cannot read the lock file `{name}`: {kind}"),
            "name a readable file; its path starts at the package's root",
        ),
    })?;
    Layout::from_lock(&text).map_err(|cause| error(format!("`{name}`, {cause}"), cause.help))
}
