//! The test that `#[lock]` generates beside a `Topology`.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Once;
use std::{env, fs, panic};

use topo_upgrade::contents::{self, BuildReport, Contents, Logic, REPORT_VARIABLE, TestPlan};
use topo_upgrade::{Finding, accept_command};

use super::formats::SampledTypes;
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
    /// The start of a [`BuildReport`], in a build for `cargo topo lock`.
    pub report: Option<&'static str>,
    /// The function in `#[examples]`.
    pub examples: Option<fn(&mut Examples)>,
    /// A [`Logic`].
    pub logic: &'static str,
    /// Absent where the closures must not run, or their settings cannot be made.
    pub rehearsal: Option<fn() -> Rehearsal<Settings>>,
}

/// `(&SettingsOf(T)).rehearsal()` finds the method of [`WithDefault`] if that applies, and else of [`WithoutDefault`].
pub struct SettingsOf<Settings>(pub Topology<Settings>);

/// For settings that have a `Default`.
pub trait WithDefault<Settings> {
    /// With those.
    fn rehearsal(&self) -> Option<fn() -> Rehearsal<Settings>>;
}

impl<Settings: Default> WithDefault<Settings> for SettingsOf<Settings> {
    fn rehearsal(&self) -> Option<fn() -> Rehearsal<Settings>> {
        Some(default_rehearsal)
    }
}

/// For all other settings.
pub trait WithoutDefault<Settings> {
    /// There is none, since the settings cannot be made.
    fn rehearsal(&self) -> Option<fn() -> Rehearsal<Settings>> {
        None
    }
}

impl<Settings> WithoutDefault<Settings> for &SettingsOf<Settings> {}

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
        let diff = match (self.report, env::var_os(REPORT_VARIABLE)) {
            (None, _) => self.compare(&plan),
            (Some(report), Some(folder)) => self.write_report(&plan, report, folder.as_ref()),
            (Some(_), None) => {
                Err(format!("nothing was compared, since `{}` is set; unset it", contents::BUILD_VARIABLE))
            }
        };
        if let Err(message) = diff {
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
        let mut types = SampledTypes::new(&plan.parts, probes, Examples::from(self.examples));
        let logic = Logic::parse(self.logic).expect("the macro and the runtime are of one release");
        let rehearsal = self.rehearsal.map(|rehearsal| rehearsal());
        let _quiet = Quiet::begin();
        let mut new = Contents { logic, ..types.contents() };
        let stores = self.topology.description().stores();
        types.reread(old, |name| stores.iter().find(|store| store.name() == name)?.formerly(), &mut new.replay);
        if let Some(rehearsal) = rehearsal {
            rehearsal::run(&self.topology, &rehearsal, plan, &mut types, old, &mut new)?;
        }
        new.logic.clues.clear();
        Ok(new)
    }

    fn write_report(&self, plan: &TestPlan, start: &str, folder: &Path) -> Result<(), String> {
        let old = fs::read_to_string(folder.join(BuildReport::stand_in_for(self.lock)))
            .or_else(|_| fs::read_to_string(self.path()));
        // `cargo topo lock` reads the file itself, and says what is wrong with it.
        let old = old.ok().and_then(|text| Contents::from_lock(&text).ok()?);
        let new = self.observe(plan, &old.unwrap_or_default())?;
        let report = format!("{start}{new}{}", new.replay);
        fs::write(folder.join(BuildReport::file_name(&report)), &report)
            .map_err(|error| format!("cannot write the report: {error}"))
    }

    fn compare(&self, plan: &TestPlan) -> Result<(), String> {
        let lock = self.lock;
        let text = fs::read_to_string(self.path()).map_err(|error| format!("cannot read `{lock}`: {error}"))?;
        let old = Contents::from_lock(&text).ok().flatten();
        let old = old.ok_or_else(|| format!("`{lock}` has changed since this test was built"))?;
        let new = self.observe(plan, &old)?;

        let diff = contents::compare(&old, &new, &plan.kept);
        let mut findings: Vec<&Finding> = plan.deferred.iter().filter(|it| !diff.overrules(it)).collect();
        let is_deferred =
            |own: &&Finding| plan.deferred.iter().any(|it| (it.item(), it.rule) == (own.item(), own.rule));
        findings.extend(diff.findings.iter().filter(|own| !is_deferred(own)));
        findings.sort_by_key(|finding| std::cmp::Reverse(finding.verdict));

        let mut notes: Vec<String> = diff.unchecked.iter().map(ToString::to_string).collect();
        let reach = new.replay.reach.as_ref();
        notes.extend(reach.map(|reach| format!("not checked: any records but the samples, which reach {reach}")));
        if findings.is_empty()
            && ((&old.formats, &old.logic) != (&new.formats, &new.logic) || !plan.deferred.is_empty())
        {
            notes.push("the edit is `rolling`; run `cargo topo lock`, so that the file guards what is new".to_owned());
        }
        // The harness would swallow `eprintln!` in a test that passes.
        let notes: String = notes.iter().map(|note| format!("note: {lock}: {note}\n")).collect();
        let _ = std::io::stderr().write_all(notes.as_bytes());
        if findings.is_empty() { Ok(()) } else { Err(self.errors(&findings)) }
    }

    fn errors(&self, findings: &[&Finding]) -> String {
        let to_accept: BTreeSet<String> =
            findings.iter().filter(|it| it.verdict.needs_acceptance()).map(|it| it.id()).collect();
        let error = |finding: &&Finding| {
            let Finding { rule, verdict, cause, record, cost, advice, .. } = finding;
            let helps = [advice, &accept_command(&finding.id(), &to_accept)].map(|help| format!("help: {help}"));
            let lines = record.iter().cloned().chain([cost.clone(), verdict.against(self.lock, *rule)]).chain(helps);
            let lines: String = lines.map(|line| format!("       {line}\n")).collect();
            format!("error: {verdict}[{}]: {cause}\n{lines}", rule.id())
        };
        findings.iter().map(error).collect::<Vec<_>>().join("\n")
    }
}

/// While it lives, this thread's panics print nothing. Made-up records cause hundreds, which would bury the findings.
struct Quiet;

thread_local!(static IS_QUIET: Cell<bool> = const { Cell::new(false) });

impl Quiet {
    fn begin() -> Self {
        static HOOK: Once = Once::new();
        HOOK.call_once(|| {
            let loud = panic::take_hook();
            panic::set_hook(Box::new(move |panic| {
                // One of topo's own is a bug, and is shown.
                if !IS_QUIET.get() || panic.location().is_some_and(|place| place.file().contains("src/lock/")) {
                    loud(panic);
                }
            }));
        });
        IS_QUIET.set(true);
        Self
    }
}

impl Drop for Quiet {
    fn drop(&mut self) {
        IS_QUIET.set(false);
    }
}
