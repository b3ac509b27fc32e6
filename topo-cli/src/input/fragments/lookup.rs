//! Follows a path through modules, `use` items and crates, by Rust's rules.

use std::collections::HashMap;
use std::rc::Rc;

use topo_planner::fragment::Path;

use super::modules::{Modules, ScopeId};
use crate::source::items::Visibility;

/// Longer chains of `use` items lead nowhere.
const MAX_DEPTH: usize = 256;

/// A module and a fragment may share a name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Modules,
    Fragments,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target {
    Module(ScopeId),
    /// With its index among the fragments of that scope.
    Fragment(ScopeId, usize),
}

/// The path leads into a crate whose source is not at hand.
#[derive(Clone)]
pub struct UnknownCrate(pub String);

/// There are several where a `#[cfg]` picks one.
type Found = Result<Vec<Target>, UnknownCrate>;

pub struct Lookup<'m, 'a> {
    modules: &'m mut Modules<'a>,
    /// A search that is still under way has found only what its scope defines, which ends a cycle of imports.
    known: HashMap<(ScopeId, String, Namespace, bool), Found>,
    depth: usize,
}

impl<'m, 'a> Lookup<'m, 'a> {
    pub fn fragment(modules: &'m mut Modules<'a>, from: ScopeId, path: &Path) -> Found {
        Self { modules, known: HashMap::new(), depth: 0 }.path(from, path, Namespace::Fragments)
    }

    fn path(&mut self, from: ScopeId, path: &Path, last: Namespace) -> Found {
        let mut found = Vec::new();
        for (index, segment) in path.segments.iter().enumerate() {
            let name = segment.to_string();
            let namespace = if index + 1 == path.segments.len() { last } else { Namespace::Modules };
            let modules = modules_among(&std::mem::take(&mut found));
            match &*name {
                "crate" => found.push(Target::Module(self.modules.root_of(from))),
                "self" => found.push(Target::Module(self.module_of(from))),
                "super" => {
                    let children = if index == 0 { vec![self.module_of(from)] } else { modules };
                    let parents = children.into_iter().filter_map(|child| self.modules.scopes[child].parent);
                    found.extend(parents.map(|parent| Target::Module(self.module_of(parent))));
                }
                _ if index == 0 => found = self.first(from, &name, namespace, path.is_external)?,
                _ => {
                    for module in modules {
                        found.extend(self.name(module, &name, namespace, true)?);
                    }
                }
            }
        }
        Ok(found)
    }

    fn module_of(&self, scope: ScopeId) -> ScopeId {
        self.modules.outwards(scope).find(|&scope| !self.modules.scopes[scope].is_block).unwrap_or(scope)
    }

    /// A path starts in the blocks around it, then in their module, and then among the crates.
    fn first(&mut self, from: ScopeId, name: &str, namespace: Namespace, is_external: bool) -> Found {
        let module = self.module_of(from);
        let blocks = self.modules.outwards(from).take_while(|&scope| scope != module);
        for scope in blocks.chain([module]).filter(|_| !is_external).collect::<Vec<_>>() {
            let found = self.name(scope, name, namespace, true)?;
            if !found.is_empty() {
                return Ok(found);
            }
        }
        if namespace == Namespace::Fragments {
            return Ok(Vec::new());
        }
        let package = self.modules.scopes[from].package.as_ref();
        let package = package.and_then(|package| package.dependency(self.modules.tree, name));
        let root = package.and_then(|package| self.modules.open_crate(&package.library(), Some(Rc::new(package))));
        root.map(|root| vec![Target::Module(root)]).ok_or_else(|| UnknownCrate(name.to_owned()))
    }

    fn name(&mut self, scope: ScopeId, name: &str, namespace: Namespace, with_private: bool) -> Found {
        let key = (scope, name.to_owned(), namespace, with_private);
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        if self.depth == MAX_DEPTH {
            return Ok(Vec::new());
        }
        let counts = |visibility: Visibility| with_private || visibility != Visibility::Private;
        let defined = self.defined(scope, name, namespace, &counts);
        self.known.insert(key.clone(), Ok(defined.clone()));
        self.depth += 1;
        let found = match self.imported(scope, name, namespace, &counts).map(|imported| [defined, imported].concat()) {
            Ok(found) if found.is_empty() => Ok(self.through_globs(scope, name, namespace, &counts)),
            found => found,
        };
        self.depth -= 1;
        self.known.insert(key, found.clone());
        found
    }

    fn defined(
        &self,
        id: ScopeId,
        name: &str,
        namespace: Namespace,
        counts: &dyn Fn(Visibility) -> bool,
    ) -> Vec<Target> {
        let scope = &self.modules.scopes[id];
        match namespace {
            Namespace::Modules => {
                let bare = name.trim_start_matches("r#");
                let modules = scope.modules.iter().filter(|(own, visibility, _)| own == bare && counts(*visibility));
                modules.map(|&(.., module)| Target::Module(module)).collect()
            }
            Namespace::Fragments => {
                let fragments = scope.items.fragments.iter().enumerate();
                let fragments = fragments.filter(|(_, it)| it.item.name == name && counts(it.visibility));
                fragments.map(|(index, _)| Target::Fragment(id, index)).collect()
            }
        }
    }

    /// What the scope imports under this very name.
    fn imported(
        &mut self,
        id: ScopeId,
        name: &str,
        namespace: Namespace,
        counts: &dyn Fn(Visibility) -> bool,
    ) -> Found {
        let (items, mut found) = (Rc::clone(&self.modules.scopes[id].items), Vec::new());
        for import in items.imports.iter().filter(|import| counts(import.visibility)).map(|import| &import.item) {
            if import.name.as_ref().is_some_and(|own| own == name) {
                found.extend(self.path(id, &import.path, namespace)?);
            }
        }
        Ok(found)
    }

    /// A glob of an unknown crate cannot have the name as well, or the compiler would refuse both.
    fn through_globs(
        &mut self,
        scope: ScopeId,
        name: &str,
        namespace: Namespace,
        counts: &dyn Fn(Visibility) -> bool,
    ) -> Vec<Target> {
        let items = Rc::clone(&self.modules.scopes[scope].items);
        let mut found = Vec::new();
        for glob in items.imports.iter().filter(|import| import.item.name.is_none() && counts(import.visibility)) {
            for module in modules_among(&self.path(scope, &glob.item.path, Namespace::Modules).unwrap_or_default()) {
                let is_inside = self.modules.outwards(scope).any(|outer| outer == module);
                found.extend(self.name(module, name, namespace, is_inside).unwrap_or_default());
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

fn modules_among(targets: &[Target]) -> Vec<ScopeId> {
    targets.iter().filter_map(|target| if let Target::Module(scope) = target { Some(*scope) } else { None }).collect()
}
