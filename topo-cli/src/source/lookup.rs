//! Follows a path through modules, `use` items and crates, by Rust's rules.

use std::collections::HashMap;

use cargo_metadata::Metadata;
use syn::ext::IdentExt;
use topo_planner::fragment::Path;

use super::Finder;
use super::modules::{Meaning, Name, ScopeId};
use super::packages;

/// Longer chains of `use` items lead nowhere.
const MAX_DEPTH: usize = 256;

/// A module and a fragment may share a name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Modules,
    Fragments,
}

/// The path leads into a crate whose source is not at hand.
#[derive(Clone)]
pub struct UnknownCrate(pub String);

/// Indices of scopes or of fragments, as the namespace says. There are several where a `#[cfg]` picks one.
pub type Found = Result<Vec<usize>, UnknownCrate>;

pub struct Lookup<'f, 'a> {
    finder: &'f mut Finder<'a>,
    /// Without it, only path dependencies are at hand.
    resolved: Option<&'f Metadata>,
    /// Whether names under `#[cfg(test)]` count.
    for_test: bool,
    /// Whether the search has passed a scope that may have more names than were seen.
    pub is_incomplete: bool,
    /// A search that is still under way has found only what its scope defines, which ends a cycle of imports.
    known: HashMap<(ScopeId, String, Namespace, bool), Found>,
    depth: usize,
}

impl<'f, 'a> Lookup<'f, 'a> {
    pub fn new(finder: &'f mut Finder<'a>, resolved: Option<&'f Metadata>, for_test: bool) -> Self {
        Self { finder, resolved, for_test, is_incomplete: false, known: HashMap::new(), depth: 0 }
    }

    pub fn fragments(&mut self, from: &[ScopeId], path: &Path) -> Found {
        let found: Result<Vec<_>, _> = from.iter().map(|&scope| self.path(scope, path, Namespace::Fragments)).collect();
        Ok(found?.concat())
    }

    fn path(&mut self, from: ScopeId, path: &Path, last: Namespace) -> Found {
        let mut found = vec![self.module_of(from)];
        for (index, segment) in path.segments.iter().enumerate() {
            let name = segment.unraw().to_string();
            let namespace = if index + 1 == path.segments.len() { last } else { Namespace::Modules };
            let modules = &self.finder.modules;
            found = match (&*name, namespace) {
                ("crate", Namespace::Modules) => modules.outwards(from).last().into_iter().collect(),
                ("self", Namespace::Modules) => found,
                ("super", Namespace::Modules) => {
                    found.iter().filter_map(|&child| Some(self.module_of(modules.scopes[child].parent?))).collect()
                }
                _ if index == 0 => self.first(from, &name, namespace, path.is_external)?,
                _ => {
                    let inside = found.iter().map(|&module| self.name(module, &name, namespace, true));
                    inside.collect::<Result<Vec<_>, _>>()?.concat()
                }
            };
        }
        Ok(found)
    }

    fn module_of(&self, scope: ScopeId) -> ScopeId {
        let modules = &self.finder.modules;
        modules.outwards(scope).find(|&scope| !modules.scopes[scope].is_block).unwrap_or(scope)
    }

    /// A path starts in the blocks around it, then in their module, and then among the crates.
    fn first(&mut self, from: ScopeId, name: &str, namespace: Namespace, is_external: bool) -> Found {
        let module = self.module_of(from);
        let blocks = self.finder.modules.outwards(from).take_while(|&scope| scope != module);
        for scope in blocks.chain([module]).filter(|_| !is_external).collect::<Vec<_>>() {
            let found = self.name(scope, name, namespace, true)?;
            if !found.is_empty() {
                return Ok(found);
            }
        }
        if namespace == Namespace::Fragments {
            return Ok(Vec::new());
        }
        let Finder { modules, packages, .. } = self.finder;
        let libraries = match (&modules.scopes[from].package, self.resolved) {
            (Some(user), Some(resolved)) => packages::dependencies(resolved, user, name),
            (Some(user), None) => packages.path_dependencies(user, name),
            (None, _) => Vec::new(),
        };
        let roots = libraries.iter().filter_map(|(root, package)| modules.open_crate(root, Some(package), false));
        Some(Vec::from_iter(roots)).filter(|roots| !roots.is_empty()).ok_or_else(|| UnknownCrate(name.to_owned()))
    }

    fn name(&mut self, scope: ScopeId, name: &str, namespace: Namespace, with_private: bool) -> Found {
        let key = (scope, name.to_owned(), namespace, with_private);
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        if self.depth == MAX_DEPTH {
            return Ok(Vec::new());
        }
        let counts = |it: &&Name| (with_private || !it.is_private) && (self.for_test || !it.is_test);
        let (mut defined, mut imports, mut globs) = (Vec::new(), Vec::new(), Vec::new());
        for own in self.finder.modules.scopes[scope].names.iter().filter(counts) {
            match (&own.meaning, &own.name, namespace) {
                (Meaning::Import(path), None, _) => globs.push(path.clone()),
                (_, Some(other), _) if other != name => {}
                (Meaning::Import(path), ..) => imports.push(path.clone()),
                (Meaning::Module(id), _, Namespace::Modules) | (Meaning::Fragment(id), _, Namespace::Fragments) => {
                    defined.push(*id);
                }
                _ => {}
            }
        }
        self.known.insert(key.clone(), Ok(defined.clone()));
        self.depth += 1;
        let imported: Result<Vec<_>, _> = imports.iter().map(|path| self.path(scope, path, namespace)).collect();
        let found = match imported.map(|imported| [defined, imported.concat()].concat()) {
            Ok(found) if found.is_empty() => Ok(self.through_globs(scope, &globs, name, namespace)),
            found => found,
        };
        self.depth -= 1;
        self.known.insert(key, found.clone());
        found
    }

    /// A glob of an unknown crate cannot have the name as well, or the compiler would refuse both.
    fn through_globs(&mut self, scope: ScopeId, globs: &[Path], name: &str, namespace: Namespace) -> Vec<usize> {
        self.is_incomplete |= self.finder.modules.scopes[scope].is_incomplete;
        let mut found = Vec::new();
        for glob in globs {
            for module in self.path(scope, glob, Namespace::Modules).unwrap_or_default() {
                let is_inside = self.finder.modules.outwards(scope).any(|outer| outer == module);
                found.extend(self.name(module, name, namespace, is_inside).unwrap_or_default());
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}
