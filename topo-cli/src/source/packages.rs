//! What Cargo says about packages: their targets, their workspaces, and where their dependencies are.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use cargo_metadata::{Metadata, MetadataCommand, Package, Target};

use crate::paths::{self, MANIFEST};

/// Cargo's answer, or its complaint.
type Answer = Result<Rc<Metadata>, String>;

/// Packages go by their folders. Cargo is asked once for each workspace.
#[derive(Default)]
pub struct Packages {
    /// Whether dependencies must be those in `Cargo.lock`. For a commit, the newest ones would be the wrong ones.
    pub is_locked: bool,
    workspaces: HashMap<PathBuf, Answer>,
    /// With all dependencies, by the root of the workspace.
    resolved: HashMap<PathBuf, Answer>,
}

/// The first file of a library, and the folder of its package.
pub type Library = (PathBuf, PathBuf);

impl Packages {
    /// The workspace that the manifest in `folder` belongs to, without its dependencies.
    pub fn workspace(&mut self, folder: &Path) -> Answer {
        if !self.workspaces.contains_key(folder) {
            let answer = ask(folder, MetadataCommand::new().no_deps());
            let members = answer.iter().flat_map(|workspace| &workspace.packages).map(folder_of);
            self.workspaces.extend(members.chain([folder.to_owned()]).map(|folder| (folder, answer.clone())));
        }
        self.workspaces[folder].clone()
    }

    /// The workspace with its dependencies, which Cargo may have to download.
    pub fn resolved(&mut self, folder: &Path) -> Answer {
        let root = self.workspace(folder)?.workspace_root.as_std_path().to_owned();
        let options = ["--filter-platform=host-tuple"].into_iter().chain(self.is_locked.then_some("--locked"));
        let resolve = || ask(folder, MetadataCommand::new().other_options(Vec::from_iter(options.map(String::from))));
        self.resolved.entry(root).or_insert_with(resolve).clone()
    }

    /// The libraries called `name` in the code of the package `user`: its own, or those of its path dependencies.
    pub fn path_dependencies(&mut self, user: &Path, name: &str) -> Vec<Library> {
        let Ok(workspace) = self.workspace(user) else { return Vec::new() };
        let dependencies = package_in(&workspace, user).into_iter().flat_map(|package| &package.dependencies);
        let by_path =
            dependencies.filter_map(|it| Some((paths::resolve(it.path.as_ref()?.as_ref()), it.rename.as_ref())));
        let library = |(folder, rename): (PathBuf, Option<&String>)| {
            let workspace = self.workspace(&folder).ok()?;
            let library = library_of(package_in(&workspace, &folder)?)?;
            (rename.unwrap_or(&library.name).replace('-', "_") == name).then(|| (root_of(library), folder))
        };
        by_path.chain([(user.to_owned(), None)]).filter_map(library).collect()
    }
}

/// The libraries called `name` in the code of the package `user`, from any source.
pub fn dependencies(resolved: &Metadata, user: &Path, name: &str) -> Vec<Library> {
    let Some((user, graph)) = package_in(resolved, user).zip(resolved.resolve.as_ref()) else { return Vec::new() };
    let named = graph[&user.id].deps.iter().filter(|edge| edge.name == name).map(|edge| &resolved[&edge.pkg]);
    let own = library_of(user).filter(|library| library.name == name).map(|_| user);
    named.chain(own).filter_map(|package| Some((root_of(library_of(package)?), folder_of(package)))).collect()
}

pub fn package_in<'a>(workspace: &'a Metadata, folder: &Path) -> Option<&'a Package> {
    workspace.packages.iter().find(|package| folder_of(package) == folder)
}

pub fn folder_of(package: &Package) -> PathBuf {
    paths::resolve(package.manifest_path.with_file_name("").as_ref())
}

pub fn root_of(target: &Target) -> PathBuf {
    paths::resolve(target.src_path.as_ref())
}

pub fn library_of(package: &Package) -> Option<&Target> {
    package.targets.iter().find(|target| is_deployed(target) && !target.is_bin() && !target.is_example())
}

/// Libraries, binaries and examples are. Tests, benchmarks and build scripts are not.
pub fn is_deployed(target: &Target) -> bool {
    !(target.is_test() || target.is_bench() || target.is_custom_build())
}

fn ask(folder: &Path, command: &mut MetadataCommand) -> Answer {
    let answer = command.manifest_path(folder.join(MANIFEST)).current_dir(folder).exec();
    answer.map(Rc::new).map_err(|error| error.to_string().split_whitespace().collect::<Vec<_>>().join(" "))
}
