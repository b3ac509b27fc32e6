//! Finds the fragments that a block imports, in its package and that package's dependencies.
//!
//! The wrong fragment would give the wrong names, so a path that could mean two is left to the compiler.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use topo_core::diagnostic::{Diagnostic, Rule};
use topo_planner::fragment::{self, Fragments, Path};

use super::Block;
use super::lookup::{Lookup, UnknownCrate};
use super::modules::{FragmentFunction, ItemScope, Modules, ScopeId};
use super::packages::{self, Packages};
use super::templates::Templates;
use crate::document::Document;
use crate::paths;
use crate::tree::Tree;

/// Reads a crate, and asks Cargo about it, only once that is needed.
pub struct Finder<'a> {
    pub(super) modules: Modules<'a>,
    pub(super) packages: Packages,
    /// By the package that may call them.
    pub(super) templates: HashMap<PathBuf, Rc<Templates>>,
}

/// The fragments as one block sees them.
pub struct SeenFrom<'f, 'a> {
    finder: &'f mut Finder<'a>,
    document: &'f Rc<Document>,
    block: &'f Block,
    /// Whether the compiler may find a fragment that was not found here.
    pub is_in_doubt: bool,
}

impl<'a> Finder<'a> {
    pub fn new(tree: Tree<'a>) -> Self {
        let mut packages = Packages::default();
        packages.is_locked = matches!(tree, Tree::Commit(_));
        Self { modules: Modules::new(tree), packages, templates: HashMap::new() }
    }

    /// `document` learns of the other files that the block's spans point into.
    pub fn seen_from<'f>(&'f mut self, document: &'f Rc<Document>, block: &'f Block) -> SeenFrom<'f, 'a> {
        SeenFrom { finder: self, document, block, is_in_doubt: false }
    }

    /// Whether the `fragment!` block at this byte has a `pub fn`, if there is such a block.
    pub fn is_public_fragment(&mut self, document: &Rc<Document>, byte: usize) -> Option<bool> {
        self.scopes_at(document, byte);
        let is_there =
            |it: &&Rc<FragmentFunction>| it.document.path == document.path && it.span.byte_range().contains(&byte);
        self.modules.fragments.iter().filter(is_there).map(|fragment| fragment.is_public).max()
    }

    /// The innermost scope at a byte of a file, once for each time that a crate has that file as a module.
    fn scopes_at(&mut self, document: &Rc<Document>, byte: usize) -> Vec<ScopeId> {
        document.path.iter().for_each(|file| _ = self.open_crates_around(file));
        if !self.modules.files.contains_key(&document.path) {
            let package = document.path.as_deref().and_then(paths::package_of);
            let own_crate = ItemScope::root(Rc::clone(document), package, false);
            self.modules.add_file(ItemScope { is_incomplete: package.is_some(), ..own_crate }, true);
        }
        let (scopes, mut around) = (&self.modules.scopes, self.modules.files[&document.path].clone());
        around.retain(|&id| scopes[id].bytes.contains(&byte));
        around.iter().copied().filter(|&id| around.iter().all(|&inner| scopes[inner].parent != Some(id))).collect()
    }
}

impl SeenFrom<'_, '_> {
    /// What `use path;` imports, with the file and the bytes of the inside of its block.
    pub fn locate(
        &mut self,
        importer: Option<&str>,
        path: &Path,
    ) -> Result<(fragment::Fragment, Rc<Document>, Range<usize>), Diagnostic> {
        // The id of a block starts with its scope.
        let from = match importer.and_then(|block| block.split(' ').next()?.parse().ok()) {
            Some(scope) => vec![scope],
            None => self.finder.scopes_at(self.document, self.block.span.byte_range().start),
        };
        let found = self.search(&from, path)?;
        let FragmentFunction { name, scope, document, tokens, span, .. } = &*self.only(&found, path)?;
        if document.path != self.document.path {
            self.document.note_fragment(*span, Rc::clone(document));
        }
        let bytes = span.byte_range();
        let (block, tokens, name) = (format!("{scope} {}", bytes.start), tokens.clone(), name.clone());
        let fragment = fragment::Fragment { block, tokens, name, root: None, is_foreign: false };
        Ok((fragment, Rc::clone(document), bytes.start + 1..bytes.end - 1))
    }

    /// Tries the path dependencies first, since for the others Cargo may need the network.
    fn search(&mut self, from: &[ScopeId], path: &Path) -> Result<Vec<usize>, Diagnostic> {
        let scopes = &self.finder.modules.scopes;
        let for_test = self.block.is_test || from.iter().all(|&scope| scopes[scope].is_test);
        let near = Lookup::new(self.finder, None, for_test).fragments(from, path).unwrap_or_default();
        if !near.is_empty() {
            return Ok(near);
        }
        let error = fragment::not_found(path);
        let package = self.document.path.as_deref().and_then(paths::package_of);
        let resolved =
            package.map(|package| self.finder.packages.resolved(package)).transpose().map_err(|complaint| {
                self.is_in_doubt = true;
                error.clone().note(complaint)
            })?;
        let mut lookup = Lookup::new(self.finder, resolved.as_deref(), for_test);
        let (found, mut is_in_doubt) = (lookup.fragments(from, path), lookup.is_incomplete);
        let error = match found {
            Ok(found) if !found.is_empty() => return Ok(found),
            Ok(_) => error.note("`cargo topo` follows `mod` and `use` items, but not those that a macro writes"),
            Err(UnknownCrate(name)) => {
                let own = resolved.as_deref().zip(package).and_then(|(all, own)| packages::package_in(all, own));
                is_in_doubt |=
                    own.is_some_and(|own| own.dependencies.iter().any(|it| it.optional || it.target.is_some()));
                error.note(format!("`{name}` is neither a module nor a dependency with the default features"))
            }
        };
        self.is_in_doubt |= is_in_doubt;
        Err(match self.document.path {
            Some(_) => error,
            None => error.help("standard input has no crate around it, so give the file's path"),
        })
    }

    fn only(&mut self, found: &[usize], path: &Path) -> Result<Rc<FragmentFunction>, Diagnostic> {
        let fragments = found.iter().map(|&index| &self.finder.modules.fragments[index]);
        let distinct: BTreeMap<_, _> =
            fragments.map(|it| ((&it.document.label, it.span.start(), &it.name), it)).collect();
        if let (1, Some(only)) = (distinct.len(), distinct.values().next()) {
            return Ok(Rc::clone(only));
        }
        self.is_in_doubt = true;
        let message = format!("`{path}` may mean any of {} fragments, since a `cfg` decides", distinct.len());
        let places = distinct.keys().map(|(file, start, _)| format!("one is at {file}:{}", start.line));
        Err(places.fold(Diagnostic::new(Rule::UnknownFragment, path.span(), message), Diagnostic::note))
    }
}

impl Fragments for SeenFrom<'_, '_> {
    fn find(&mut self, importer: Option<&str>, path: &Path) -> Result<fragment::Fragment, Diagnostic> {
        self.locate(importer, path).map(|(fragment, ..)| fragment)
    }
}
