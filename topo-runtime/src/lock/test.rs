//! The test that `#[lock]` generates beside a `Topology`.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use topo_upgrade::accept_command;
use topo_upgrade::contents::{self, Contents, Difference, REPORT_VARIABLE, Report, TestPlan};

use super::formats::Types;
use super::{Examples, Rehearsal, rehearsal};
use crate::topology::Topology;

/// What the macro knows about a locked const.
pub struct LockTest<Settings> {
    /// The const.
    pub topology: Topology<Settings>,
    /// The package's root.
    pub root: &'static str,
    /// The path in `#[lock]`.
    pub lock: &'static str,
    /// A [`TestPlan`].
    pub plan: &'static str,
    /// The start of a [`Report`], in a build for `cargo topo lock`.
    pub report: Option<&'static str>,
    /// The function in `#[examples]`.
    pub examples: Option<fn(&mut Examples)>,
    /// The function in `#[rehearse]`.
    pub rehearsal: Option<fn() -> Rehearsal<Settings>>,
}

/// The settings of a bare `#[rehearse]`.
#[diagnostic::on_unimplemented(
    message = "`#[rehearse]` needs settings, and `{Self}` has no `Default`",
    label = "this runs the topology",
    note = "implement `Default`, or write `#[rehearse(function)]` with a function that returns `topo::Rehearsal::new(settings)`"
)]
pub trait DefaultSettings: Default {}

#[diagnostic::do_not_recommend]
impl<T: Default> DefaultSettings for T {}

/// What a bare `#[rehearse]` runs with.
pub fn default_rehearsal<Settings: DefaultSettings>() -> Rehearsal<Settings> {
    Rehearsal::new(Settings::default())
}

impl<Settings> LockTest<Settings> {
    /// # Panics
    ///
    /// With every difference from the lock file.
    #[track_caller]
    pub fn run(&self) {
        let plan = TestPlan::parse(self.plan).expect("the macro and the runtime are of one release");
        let outcome = match (self.report, env::var_os(REPORT_VARIABLE)) {
            (None, _) => self.compare(&plan),
            (Some(report), Some(folder)) => self.write_report(&plan, report, folder.as_ref()),
            (Some(_), None) => {
                Err(format!("nothing was compared, since `{}` is set; unset it", contents::BUILD_VARIABLE))
            }
        };
        if let Err(message) = outcome {
            panic!("\n{message}");
        }
    }

    fn path(&self) -> PathBuf {
        Path::new(self.root).join(self.lock)
    }

    /// What the compiled code holds today, and what it makes of `old`.
    fn observe(&self, plan: &TestPlan, old: &Contents) -> Result<Contents, String> {
        let mut probes = Vec::new();
        self.topology.probes.into_iter().for_each(|collect| collect(&mut probes));
        let mut types = Types::new(&plan.parts, probes, Examples::from(self.examples));
        let mut new = types.contents();
        let stores = self.topology.description().stores();
        types.reread(old, |name| stores.iter().find(|store| store.name() == name)?.formerly(), &mut new.replay);
        if let Some(rehearsal) = self.rehearsal {
            rehearsal::run(&self.topology, &rehearsal(), &mut types, old, &mut new)?;
        }
        Ok(new)
    }

    fn write_report(&self, plan: &TestPlan, start: &str, folder: &Path) -> Result<(), String> {
        let old = fs::read_to_string(folder.join(Report::stand_in_for(self.lock)))
            .or_else(|_| fs::read_to_string(self.path()));
        // `cargo topo lock` reads the file itself, and says what is wrong with it.
        let old = old.ok().and_then(|text| Contents::from_lock(&text).ok()?);
        let new = self.observe(plan, &old.unwrap_or_default())?;
        let report = format!("{start}{new}{}", new.replay);
        fs::write(folder.join(Report::file_name(&report)), &report)
            .map_err(|error| format!("cannot write the report: {error}"))
    }

    fn compare(&self, plan: &TestPlan) -> Result<(), String> {
        let lock = self.lock;
        let text = fs::read_to_string(self.path()).map_err(|error| format!("cannot read `{lock}`: {error}"))?;
        let old = Contents::from_lock(&text).ok().flatten();
        let old = old.ok_or_else(|| format!("`{lock}` has changed since this test was built"))?;
        let new = self.observe(plan, &old)?;

        let outcome = contents::compare(&old, &new, &plan.kept);
        let mut differences: Vec<&Difference> = plan.deferred.iter().collect();
        differences.retain(|deferred| !outcome.rehearsed_alike.contains(&deferred.item));
        differences.extend(&outcome.differences);
        differences.sort_by_key(|difference| std::cmp::Reverse(difference.verdict));
        if !differences.is_empty() {
            return Err(self.errors(&differences));
        }
        if (&old.formats, &old.rehearsal) != (&new.formats, &new.rehearsal) || !plan.deferred.is_empty() {
            // The harness would swallow `eprintln!` in a test that passes.
            let note =
                format!("note: the edit is `rolling`; run `cargo topo lock`, so that `{lock}` guards what is new\n");
            let _ = std::io::stderr().write_all(note.as_bytes());
        }
        Ok(())
    }

    fn errors(&self, differences: &[&Difference]) -> String {
        let to_accept = differences.iter().filter(|difference| difference.verdict.needs_acceptance());
        let to_accept: BTreeSet<&str> = to_accept.map(|difference| difference.item.name.as_str()).collect();
        let error = |Difference { item, rule, verdict, cause, cost, advice }: &&Difference| {
            let (against, command) = (verdict.against(self.lock, *rule), accept_command(&item.name, &to_accept));
            format!("error: {cause}\n       {cost}\n       {against}\n       help: {advice}\n       help: {command}\n")
        };
        differences.iter().map(error).collect::<Vec<_>>().join("\n")
    }
}
