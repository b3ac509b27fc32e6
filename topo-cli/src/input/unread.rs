//! Blocks that source alone cannot read. Each stops the command, unless all its consts have a `#[lock]`: then a build
//! reports their layouts, and a commit has them in its lock files.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use proc_macro2::Span;
use topo_core::diagnostic::Diagnostic;
use topo_core::program::Program;

use super::{Content, FoundAs, LoadedInput, Topology, read_lock};
use crate::build::{self, LockedConst, Requests};
use crate::document::Document;
use crate::paths;
use crate::report::{Failure, Place, Problem};
use crate::source::LockAttribute;
use crate::tree::Tree;

pub struct Unread {
    pub problem: Problem,
    place: Place,
    /// One for each const.
    locks: Vec<LockAttribute>,
}

impl Unread {
    /// A block in a `macro_rules!`. `span` is an argument that it takes, or a call of that macro.
    pub fn template(document: &Rc<Document>, span: Span, locks: Vec<LockAttribute>, cause: &str) -> Self {
        let place = Place::of_span(document, span);
        Self::new(Problem::new(format!("could not check this block, since {cause}")).at(place.clone()), place, locks)
    }

    /// A const that calls a fragment which only the compiler can find.
    pub fn calling(document: &Rc<Document>, program: &Program, cause: Diagnostic) -> Self {
        let mut problem = Problem::from_diagnostic(cause, document);
        problem.message = format!("could not check `{}`: {}", program.name, problem.message);
        let lock = program.lock.as_ref().map_or(LockAttribute::Missing, |lock| LockAttribute::Path(lock.value.clone()));
        Self::new(problem, Place::of_span(document, program.name.span()), vec![lock])
    }

    fn new(problem: Problem, place: Place, locks: Vec<LockAttribute>) -> Self {
        let mut unread = Self { problem, place, locks };
        let help = match (unread.is_locked(), unread.place.document.from_commit) {
            (true, false) => {
                "only `lock` and `diff` take it from the compiler; leave out their `--no-build`, and add the `--features` \
                 that it needs"
            }
            (true, true) => "`diff` takes it from its lock file, which that commit must have",
            (false, false) => "give each const a `#[lock]`: then `lock` and `diff` take it from the compiler",
            (false, true) => "compare with the `describe()` text of what is deployed instead",
        };
        unread.problem.helps.extend([help, "to check one of the other consts, add `--name`"].map(String::from));
        unread
    }

    pub fn is_locked(&self) -> bool {
        self.locks.iter().all(|lock| !matches!(lock, LockAttribute::Missing))
    }

    fn lock_path(&self, written: &str) -> PathBuf {
        paths::resolve(&self.place.document.package().join(written))
    }

    /// Whether its const with the attribute `lock` may be the one that locks `file`.
    fn may_lock(&self, lock: &LockAttribute, file: &Path) -> bool {
        match lock {
            LockAttribute::Path(written) => self.lock_path(written) == file,
            LockAttribute::Computed => file.starts_with(self.place.document.package()),
            LockAttribute::Missing => false,
        }
    }
}

impl LoadedInput {
    /// Builds the packages that have unread blocks, unless `name` has been found without that.
    pub(super) fn compile_unread(&mut self, name: Option<&str>, options: &build::Options) -> Result<(), Failure> {
        let mut requests = Requests::default();
        if name.is_none() || !self.has(name) {
            let locked = self.unread.iter().filter(|unread| unread.is_locked());
            locked
                .filter_map(|unread| unread.place.document.path.as_ref())
                .for_each(|file| requests.add_template(file));
        }
        self.add_stand_ins(Tree::Disk, requests.build(options)?)
    }

    /// For a commit, which would not have compiled if its lock files were wrong.
    pub(super) fn take_unread_from_locks(&mut self, tree: Tree<'_>) -> Result<(), Failure> {
        let mut files = BTreeSet::new();
        for (unread, lock) in self.unread.iter().flat_map(|unread| unread.locks.iter().map(move |lock| (unread, lock)))
        {
            match lock {
                LockAttribute::Path(written) => _ = files.insert(unread.lock_path(written)),
                LockAttribute::Computed => {
                    let others = self.other_locks(tree, &unread.place.document.package())?;
                    files.extend(others.into_iter().map(|other| other.path));
                }
                LockAttribute::Missing => {}
            }
        }
        let mut stand_ins = Vec::new();
        for lock in files {
            let layout = tree.open(&lock)?.map(|document| read_lock(&document.into())).transpose()?;
            stand_ins.extend(layout.map(|layout| LockedConst { name: None, lock, layout }));
        }
        self.add_stand_ins(tree, stand_ins)
    }

    fn add_stand_ins(&mut self, tree: Tree<'_>, mut stand_ins: Vec<LockedConst>) -> Result<(), Failure> {
        if stand_ins.is_empty() {
            return Ok(());
        }
        // Some are those of consts that can be read, in the input or in the rest of its package.
        for read in self.with_tests().chain(self.rest_of_package(tree)?.with_tests()) {
            let (lock, name) = (&read.lock_path, read.name());
            stand_ins.retain(|it| Some(&it.lock) != lock.as_ref() || it.name.is_some() && it.name != name);
        }
        let is_settled = |unread: &Unread| {
            unread.locks.iter().all(|lock| stand_ins.iter().any(|stand_in| unread.may_lock(lock, &stand_in.lock)))
        };
        let settled: Vec<Unread> = self.unread.extract_if(.., |unread| is_settled(unread)).collect();
        for LockedConst { name, lock, layout } in stand_ins {
            let attributes = settled.iter().flat_map(|unread| unread.locks.iter().map(move |own| (unread, own)));
            let fitting = attributes.filter(|(unread, own)| unread.may_lock(own, &lock));
            let Some((unread, own)) = fitting.min_by_key(|(_, own)| matches!(own, LockAttribute::Computed)) else {
                continue;
            };
            let (place, document) = (unread.place.clone(), Rc::clone(&unread.place.document));
            let lock = match own {
                LockAttribute::Path(written) => written.clone(),
                _ => paths::with_slashes(lock.strip_prefix(document.package()).unwrap_or(&lock)),
            };
            let found_as = FoundAs::Compiled { place, name, lock };
            self.topologies.push(Topology::new(document, Content::Lock(layout.into()), found_as));
        }
        Ok(())
    }
}
