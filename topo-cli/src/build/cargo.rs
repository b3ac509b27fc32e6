//! Has Cargo run the tests that the macro generates.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, fs};

use cargo_metadata::Message;
use topo_upgrade::contents::{BUILD_ALL, BUILD_VARIABLE, REPORT_VARIABLE, TEST_SUFFIX};

use super::{BuildRequest, Options};
use crate::output;
use crate::paths::{self, MANIFEST};
use crate::report::{Failure, Problem};
use crate::source::packages::{self, Packages};

/// A library, a binary, an example or a test of a package.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct CargoTarget {
    /// What selects it for Cargo.
    flag: String,
    root: PathBuf,
    required_features: Vec<String>,
}

/// The tests write their reports to `reports`. A package that cannot hold a block is not built.
pub fn run_lock_tests(
    package: &Path,
    request: &BuildRequest,
    options: &Options,
    reports: &Path,
) -> Result<(), Failure> {
    let tests = Tests::new(package, &request.files, options, if request.has_templates { BUILD_ALL } else { "typed" });
    if tests.targets.is_empty() {
        return Ok(());
    }
    let label = tests.label();
    output::remark(format!("building `{label}` to learn its types and try its samples"));
    if request.has_templates {
        output::remark(format!("the closures of each locked `Topology` in a macro run {}", super::REHEARSAL));
    }
    let with_tests =
        tests.build(TEST_SUFFIX, "mend the errors above, or add `--no-build` to leave the formats unchecked")?;
    if with_tests.is_empty() {
        return Ok(());
    }
    let mut test = tests.command(with_tests.keys());
    let ran = run(test.args(["--quiet", "--", TEST_SUFFIX]).env(REPORT_VARIABLE, reports).env("RUST_BACKTRACE", "0"))?;
    if !ran.status.success() {
        let printed = if ran.stdout.is_empty() { &ran.stderr } else { &ran.stdout };
        output::styled_error(String::from_utf8_lossy(printed).trim());
        return Err(Failure::new(format!("a lock's test in `{label}` fails before it has anything to compare")));
    }
    Ok(())
}

/// The tests of the targets that compile some files.
pub struct Tests<'a> {
    package: &'a Path,
    targets: BTreeSet<CargoTarget>,
    options: &'a Options,
    /// The value of [`BUILD_VARIABLE`].
    wanted: &'a str,
}

impl<'a> Tests<'a> {
    pub fn new(package: &'a Path, files: &BTreeSet<PathBuf>, options: &'a Options, wanted: &'a str) -> Self {
        let all = targets(package);
        let targets = files.iter().flat_map(|file| compiling(file, package, &all)).cloned().collect();
        Self { package, targets, options, wanted }
    }

    /// What messages call their package.
    pub fn label(&self) -> String {
        paths::label(&self.package.join(MANIFEST))
    }

    fn command<'f>(&self, flags: impl Iterator<Item = &'f String>) -> Command {
        let (mut command, options) = (Command::new(env::var_os("CARGO").unwrap_or("cargo".into())), self.options);
        // The package's own folder decides on its toolchain and its Cargo settings.
        command.args(["test", "--manifest-path"]).arg(self.package.join(MANIFEST)).current_dir(self.package);
        let features = options.features.iter().chain(self.targets.iter().flat_map(|target| &target.required_features));
        command.args(flags).args(features.map(|feature| format!("--features={feature}")));
        command.args(options.all_features.then_some("--all-features"));
        command.args(options.no_default_features.then_some("--no-default-features"));
        command.env(BUILD_VARIABLE, self.wanted).stdin(Stdio::null());
        command
    }

    /// By the flag of its target, each executable that has a test with `name` in its name. Any other may have no
    /// harness, and would run its `main`.
    pub fn build(&self, name: &str, help: &str) -> Result<BTreeMap<String, PathBuf>, Failure> {
        let mut build = self.command(self.targets.iter().map(|target| &target.flag));
        let built = run(build.args(["--no-run", "--message-format=json-render-diagnostics"]).stderr(Stdio::inherit()))?;
        if !built.status.success() {
            let problem = Problem::new(format!("the tests of `{}` do not build", self.label())).help(help);
            let in_impl = "if they are about a test in an `impl` block, move the locked const out to its module";
            return Err(problem.help(in_impl).into());
        }
        let with_test = |message| {
            let Message::CompilerArtifact(built) = message else { return None };
            let executable = built.executable.filter(|_| built.profile.test)?;
            memchr::memmem::find(&fs::read(&executable).ok()?, name.as_bytes())?;
            Some((CargoTarget::new(&built.target)?.flag, executable.into()))
        };
        Ok(Message::parse_stream(&*built.stdout).map_while(Result::ok).filter_map(with_test).collect())
    }
}

fn run(command: &mut Command) -> Result<Output, Failure> {
    let cannot_run =
        |error| Problem::new(format!("cannot run `cargo`: {error}")).help("add `--no-build` to go on without it");
    Ok(command.output().map_err(cannot_run)?)
}

/// None if Cargo does not know the package, or if it has no dependency that the macro could come from.
fn targets(package: &Path) -> Vec<CargoTarget> {
    let Ok(workspace) = Packages::default().workspace(package) else { return Vec::new() };
    let found = packages::package_in(&workspace, package).filter(|found| !found.dependencies.is_empty());
    found.into_iter().flat_map(|found| &found.targets).filter_map(CargoTarget::new).collect()
}

impl CargoTarget {
    fn new(target: &cargo_metadata::Target) -> Option<Self> {
        let flag = match &*target.kind.first()?.to_string() {
            "bench" | "custom-build" => return None,
            kind @ ("bin" | "example" | "test") => format!("--{kind}={}", target.name),
            _ => "--lib".to_owned(),
        };
        Some(Self { flag, root: packages::root_of(target), required_features: target.required_features.clone() })
    }
}

/// The target that starts at `file`, or else those that start in the nearest folder around it.
fn compiling<'a>(file: &Path, package: &Path, targets: &'a [CargoTarget]) -> Vec<&'a CargoTarget> {
    let places = file.ancestors().take_while(|place| place.starts_with(package));
    let starting_at = |place: &Path| -> Vec<&CargoTarget> {
        targets.iter().filter(|target| target.root == place || target.root.parent() == Some(place)).collect()
    };
    places.map(starting_at).find(|found| !found.is_empty()).unwrap_or_else(|| targets.iter().collect())
}
