//! Lock files that no const names.
//!
//! One may be all that still knows what is deployed, as when a const gets another path or moves to another package.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use topo_core::diagnostic::Rule;

use super::{FoundAs, LoadedInput};
use crate::document::Document;
use crate::paths;
use crate::report::{Failure, Place, Problem};
use crate::source::Finder;
use crate::tree::Tree;

pub struct Unclaimed {
    pub path: PathBuf,
    pub document: Rc<Document>,
}

impl LoadedInput {
    /// Those in the folder that is the input.
    pub fn unclaimed_locks(&self) -> Result<Vec<Unclaimed>, Failure> {
        self.path.as_deref().filter(|path| path.is_dir()).map_or(Ok(Vec::new()), |folder| self.unclaimed_in(folder))
    }

    /// Those anywhere in its workspace.
    pub fn unclaimed_locks_nearby(&self) -> Result<Vec<Unclaimed>, Failure> {
        self.workspace().map_or(Ok(Vec::new()), |workspace| self.unclaimed_in(&workspace))
    }

    fn workspace(&self) -> Option<PathBuf> {
        let path = self.path.as_deref()?;
        let outermost = || path.ancestors().filter(|folder| folder.join(paths::MANIFEST).is_file()).last();
        Finder::new(Tree::Disk)
            .workspace_of(path)
            .or_else(|| outermost().map(Path::to_owned))
            .or(path.is_dir().then(|| path.to_owned()))
    }

    fn unclaimed_in(&self, folder: &Path) -> Result<Vec<Unclaimed>, Failure> {
        let mut found = self.other_locks(Tree::Disk, folder)?;
        let Some(workspace) = (!found.is_empty()).then(|| self.workspace()).flatten() else { return Ok(found) };
        let all = Self::read(Tree::Disk, workspace)?;
        let claimed = all.claims();
        // A block that was not read may name any file of its package, unless the compiler has read it since.
        let compiled = self.topologies.iter().filter(|topology| matches!(topology.found_as, FoundAs::Compiled { .. }));
        let compiled: BTreeSet<_> = compiled.filter_map(|topology| topology.document.path.as_deref()).collect();
        let unknown: BTreeSet<_> =
            all.files_in_doubt().filter(|it| !compiled.contains(it)).map(paths::package_of).collect();
        found.retain(|Unclaimed { path, .. }| !claimed.contains(path) && !unknown.contains(&paths::package_of(path)));
        Ok(found)
    }

    fn claims(&self) -> BTreeSet<PathBuf> {
        self.with_tests().filter_map(|topology| topology.lock_path.clone()).collect()
    }

    /// The lock files in `folder` that no const of this input names.
    pub(super) fn other_locks(&self, tree: Tree<'_>, folder: &Path) -> Result<Vec<Unclaimed>, Failure> {
        let own = self.claims();
        let extensions: BTreeSet<_> = own.iter().filter_map(|path| path.extension()).chain(["lock".as_ref()]).collect();
        let is_fixture =
            |path: &Path| path.strip_prefix(folder).is_ok_and(|within| within.iter().any(|it| it == "tests"));
        let may_be_lock = |path: &Path| {
            path.extension().is_some_and(|it| extensions.contains(it)) && !own.contains(path) && !is_fixture(path)
        };
        let (mut finder, mut found) = (Finder::new(tree), Vec::new());
        for path in tree.files(folder, may_be_lock)? {
            let document = tree
                .open(&path)?
                .filter(|document| topo_upgrade::is_lock(&document.text) && finder.covers(folder, &path));
            found.extend(document.map(|document| Unclaimed { path, document: Rc::new(document) }));
        }
        Ok(found)
    }
}

impl Unclaimed {
    pub fn problem(&self) -> Problem {
        let problem = Problem::new(format!("no const claims the lock file `{}`", self.document.label))
            .at(Place::of_line(&self.document, 1))
            .note("nothing guards the state that it describes")
            .help(
                "if its const has a new `#[lock]` path or package, delete any new file and run `cargo topo lock` there",
            )
            .help("if its application is retired, delete it");
        Problem { rule: Some(Rule::UnclaimedLock.id()), ..problem }
    }
}
