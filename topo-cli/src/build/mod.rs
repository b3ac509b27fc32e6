//! Builds a package to learn what only the compiler knows: the types of a `Topology`, and the blocks in macros.

mod cargo;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use topo_upgrade::Layout;
use topo_upgrade::contents::{BUILD_STATE, BuildReport, Contents, STATE_TEST_SUFFIX};

use crate::input::Topology;
use crate::report::{Failure, Problem};
use crate::{output, paths};

const REHEARSAL: &str = "on sample records, but for `foreach`, `peek` and `print`; \
    if others have effects, stop now and add `#[rehearse(false)]`";

#[derive(clap::Args)]
#[command(next_help_heading = "Building")]
pub struct Options {
    /// Do not build the package, and so do not look at the types and closures of a `Topology`
    #[arg(long)]
    pub no_build: bool,
    /// Features to build with, separated by commas
    #[arg(long, short = 'F', value_name = "FEATURES", conflicts_with = "no_build")]
    features: Vec<String>,
    /// Build with all features
    #[arg(long, conflicts_with = "no_build")]
    all_features: bool,
    /// Build without the default features
    #[arg(long, conflicts_with = "no_build")]
    no_default_features: bool,
}

/// What to find out, by package.
#[derive(Default)]
pub struct Requests(BTreeMap<PathBuf, BuildRequest>);

#[derive(Default)]
struct BuildRequest {
    files: BTreeSet<PathBuf>,
    has_templates: bool,
    /// By the path in `#[lock]`, the contents to replay in place of that file's.
    stand_ins: BTreeMap<String, String>,
}

/// One locked const, as it was compiled or as its lock file has it.
pub struct LockedConst {
    /// A lock file has none.
    pub name: Option<String>,
    pub lock: PathBuf,
    /// With contents, for a `Topology`.
    pub layout: Layout,
}

impl Requests {
    /// A file outside any package cannot be built, and is left out.
    fn of(&mut self, file: &Path) -> Option<&mut BuildRequest> {
        let request = self.0.entry(paths::package_of(file)?.to_owned()).or_default();
        request.files.insert(file.to_owned());
        Some(request)
    }

    pub fn add(&mut self, file: &Path) {
        self.of(file);
    }

    pub fn add_template(&mut self, file: &Path) {
        self.of(file).into_iter().for_each(|request| request.has_templates = true);
    }

    pub fn add_replaying(&mut self, file: &Path, lock: &str, old: &Contents) {
        self.of(file).map(|request| request.stand_ins.insert(lock.to_owned(), old.to_string()));
    }

    pub fn build(self, options: &Options) -> Result<Vec<LockedConst>, Failure> {
        let mut built = Vec::new();
        for (package, request) in self.0.into_iter().filter(|_| !options.no_build) {
            let failed = |error: std::io::Error| Failure::new(format!("cannot use a temporary folder: {error}"));
            let folder = tempfile::tempdir().map_err(failed)?;
            for (lock, old) in &request.stand_ins {
                fs::write(folder.path().join(BuildReport::stand_in_for(lock)), old).map_err(failed)?;
            }
            cargo::run_lock_tests(&package, &request, options, folder.path())?;
            let files = fs::read_dir(folder.path()).and_then(|files| files.map(|file| Ok(file?.path())).collect());
            let files: BTreeSet<PathBuf> = files.map_err(failed)?;
            for file in files.iter().filter(|file| file.extension().is_some_and(|it| it == BuildReport::EXTENSION)) {
                let report = fs::read_to_string(file).map_err(failed)?;
                built.push(LockedConst::read(&package, &report).ok_or_else(other_release)?);
            }
        }
        built.sort_by(|one, other| one.name.cmp(&other.name));
        Ok(built)
    }
}

/// Builds the test that prints the entries of a const's stores, and returns the command that runs it.
pub fn state_test(topology: &Topology, options: &Options) -> Result<Command, Failure> {
    let (name, file) = (topology.name().unwrap_or_default(), topology.document.path.clone().unwrap_or_default());
    let not_built = || {
        Problem::new(format!("`{name}` is not built, so the types of its stores are not known"))
            .help("it must stand in a module of a package, and not in a function; if it is behind a feature, add `--features`")
    };
    let package = paths::package_of(&file).filter(|_| !options.no_build).ok_or_else(not_built)?;
    let (wanted, test) = (format!("{BUILD_STATE}{name}"), format!("{name}_{STATE_TEST_SUFFIX}"));
    let tests = cargo::Tests::new(package, &BTreeSet::from([file.clone()]), options, &wanted);
    output::remark(format!("building `{}` to learn its types", tests.label()));
    let mut command =
        Command::new(tests.build(&test, "mend the errors above")?.into_values().next().ok_or_else(not_built)?);
    command.args([&test, "--quiet", "--nocapture", "--test-threads=1"]).current_dir(package).stdin(Stdio::null());
    Ok(command)
}

/// Says so before the closures of a const are run for the first time, since they may have effects.
pub fn announce_rehearsal(topology: &Topology, old: Option<&Contents>, options: &Options) {
    let runs = topology.is_typed() && topology.program().is_some_and(|program| !program.forbids_rehearsal);
    if runs && !options.no_build && old.is_none_or(|old| old.rehearsal.is_none()) {
        output::remark(format!("about to run the closures of `{}` {REHEARSAL}", topology.title()));
    }
}

impl LockedConst {
    fn read(package: &Path, text: &str) -> Option<Self> {
        let report = BuildReport::parse(text)?;
        let mut layout = Layout::from_lock(report.layout).ok()?;
        layout.contents = Contents::from_lock(report.contents).ok()?;
        Some(Self { name: Some(report.name.to_owned()), lock: paths::resolve(&package.join(report.lock)), layout })
    }
}

fn other_release() -> Problem {
    Problem::new("cannot read what the package's tests report")
        .help("use the same release of `topo-streams` and `cargo-topo`")
}
