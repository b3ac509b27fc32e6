//! Which files of a folder are deployed. Where Cargo cannot say, every file counts that is not known to be a test's.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use cargo_metadata::Metadata;

use super::Finder;
use super::packages::{self, folder_of, is_deployed, root_of};
use crate::paths::{self, MANIFEST};
use crate::report::Failure;

const TEST_FOLDERS: [&str; 2] = ["tests", "benches"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileRole {
    Deployed,
    /// Only tests or benchmarks compile it.
    Test,
    /// It lies among the tests, but nothing compiles it. It may be wrong on purpose.
    Fixture,
    /// It belongs to no target.
    Stray,
}

/// Some targets of a workspace, as one of its packages sees them.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Targets {
    Own,
    OwnTests,
    OfOtherMembers,
}

impl Finder<'_> {
    /// The Rust files under `folder`, and those that a package there takes from elsewhere with `#[path]`.
    pub fn sources(&mut self, folder: &Path) -> Result<BTreeSet<PathBuf>, Failure> {
        let files = self.modules.tree.files(folder, |path| path.extension().is_some_and(|it| it == "rs"))?;
        if let Some(Ok(workspace)) = folder.join(MANIFEST).is_file().then(|| self.packages.workspace(folder)) {
            self.open(&workspace, folder, Targets::Own);
        }
        Ok(self.modules.files.keys().flatten().cloned().chain(files).collect())
    }

    /// Whether `folder` stands for the package of `file`. A workspace stands for its members, a package only for itself.
    pub fn covers(&mut self, folder: &Path, file: &Path) -> bool {
        !folder.join(MANIFEST).is_file()
            || paths::package_of(file) == Some(folder)
            || self.workspace_of(file).is_none_or(|workspace| workspace == folder)
    }

    /// The root of the workspace around `path`.
    pub fn workspace_of(&mut self, path: &Path) -> Option<PathBuf> {
        let workspace = self.packages.workspace(paths::package_of(path)?).ok()?;
        Some(paths::resolve(workspace.workspace_root.as_ref()))
    }

    /// Whether other packages may depend on the one in `folder`.
    pub fn has_library(&mut self, folder: &Path) -> bool {
        let Ok(workspace) = self.packages.workspace(folder) else { return true };
        packages::package_in(&workspace, folder).and_then(packages::library_of).is_some()
    }

    /// The package that has `file` as a module, among the crates that have been read.
    pub fn package_with(&self, file: &Path) -> Option<PathBuf> {
        self.modules.scopes[*self.modules.files.get(&Some(file.to_owned()))?.first()?].package.clone()
    }

    /// What `file` is to the input `folder`.
    pub fn role(&mut self, file: &Path, folder: &Path) -> FileRole {
        let is_covered = self.package_with(file).is_some_and(|package| package == folder) || self.covers(folder, file);
        let roots = if is_covered { self.open_crates_around(file) } else { None };
        let scopes = self.modules.files.get(&Some(file.to_owned())).filter(|_| is_covered);
        if scopes.into_iter().flatten().any(|&scope| !self.modules.scopes[scope].is_test) {
            return FileRole::Deployed;
        }
        let below = file.strip_prefix(folder).unwrap_or(file).with_extension("");
        let is_among_tests = below.iter().any(|part| TEST_FOLDERS.iter().any(|folder| part == *folder));
        // A folder inside a package but apart from its sources, such as `tests` or a copy of them, is meant as it is.
        let is_apart = paths::package_of(file).is_some_and(|package| !package.starts_with(folder))
            && roots
                .as_ref()
                .is_some_and(|roots| !roots.iter().flat_map(|it| it.parent()).any(|it| folder.starts_with(it)));
        match scopes {
            Some(_) if is_among_tests || !is_apart => FileRole::Test,
            None if is_among_tests => FileRole::Fixture,
            None if !is_covered || roots.is_some() && !is_apart && !self.may_be_module(file) => FileRole::Stray,
            _ => FileRole::Deployed,
        }
    }

    /// Whether a macro call in its package names it, or a folder that it is in.
    fn may_be_module(&self, file: &Path) -> bool {
        let Some(package) = paths::package_of(file) else { return true };
        let Some(words) = self.modules.possible_modules.get(&Some(package.to_owned())) else { return false };
        let path = file.strip_prefix(package).unwrap_or(file).with_extension("");
        path.iter().any(|part| words.contains(&*part.to_string_lossy()))
    }

    /// Reads crates until one has `file`. Returns the first files of its package's deployed targets, if Cargo lists them.
    pub(super) fn open_crates_around(&mut self, file: &Path) -> Option<Vec<PathBuf>> {
        let package = paths::package_of(file);
        let Some((package, Ok(workspace))) = package.map(|package| (package, self.packages.workspace(package))) else {
            for root in file.ancestors().skip(1).flat_map(|folder| ["lib.rs", "main.rs"].map(|name| folder.join(name)))
            {
                self.modules.open_crate(&root, package, false);
            }
            return None;
        };
        let roots = self.open(&workspace, package, Targets::Own);
        for targets in [Targets::OwnTests, Targets::OfOtherMembers] {
            if self.package_with(file).is_none() {
                self.open(&workspace, package, targets);
            }
        }
        Some(roots)
    }

    /// Reads the crates of these targets, and returns their first files.
    fn open(&mut self, workspace: &Metadata, own: &Path, targets: Targets) -> Vec<PathBuf> {
        let (is_test, mut roots) = (targets == Targets::OwnTests, Vec::new());
        for package in
            workspace.packages.iter().filter(|it| (folder_of(it) != own) == (targets == Targets::OfOtherMembers))
        {
            for root in package.targets.iter().filter(|target| is_deployed(target) != is_test).map(root_of) {
                self.modules.open_crate(&root, Some(&folder_of(package)), is_test);
                roots.push(root);
            }
        }
        roots
    }
}
