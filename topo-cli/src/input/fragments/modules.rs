//! The modules of the crates that have been read, found by following their `mod` items.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::manifest::Package;
use crate::document::Document;
use crate::input::{Tree, paths};
use crate::source::items::{Items, Module, Visibility};

/// An index into [`Modules::scopes`].
pub type ScopeId = usize;

type File = (Rc<Document>, Rc<Items>);

/// A module, or a block with items of its own.
pub struct Scope {
    pub document: Rc<Document>,
    pub items: Rc<Items>,
    pub parent: Option<ScopeId>,
    pub is_block: bool,
    pub modules: Vec<(String, Visibility, ScopeId)>,
    pub package: Option<Rc<Package>>,
}

pub struct Modules<'a> {
    pub tree: Tree<'a>,
    pub scopes: Vec<Scope>,
    /// By their first files.
    crates: HashMap<PathBuf, Option<ScopeId>>,
    files: HashMap<PathBuf, Option<File>>,
}

/// Where the files of a scope's modules are.
struct Folders {
    default: PathBuf,
    /// What a `#[path]` is relative to.
    for_paths: PathBuf,
}

impl<'a> Modules<'a> {
    pub fn new(tree: Tree<'a>) -> Self {
        Self { tree, scopes: Vec::new(), crates: HashMap::new(), files: HashMap::new() }
    }

    pub fn replace(&mut self, document: Document) {
        if let Some(path) = document.path.clone() {
            self.files.insert(path, with_items(document));
        }
    }

    /// The scope itself, and then each one around it up to the root of its crate.
    pub fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&scope| self.scopes[scope].parent)
    }

    pub fn root_of(&self, scope: ScopeId) -> ScopeId {
        self.outwards(scope).last().unwrap_or(scope)
    }

    /// The innermost scope at a byte of a file, once for each time that a crate has that file as a module.
    pub fn scopes_at(&mut self, document: &Document, byte: usize) -> Vec<ScopeId> {
        let roots = match &document.path {
            Some(path) => self.crates_with(path),
            None => self.open_text(&document.text).into_iter().collect(),
        };
        let holds = |id: &ScopeId| {
            let scope = &self.scopes[*id];
            scope.document.path == document.path
                && scope.items.bytes.contains(&byte)
                && roots.contains(&self.root_of(*id))
        };
        let all: Vec<ScopeId> = (0..self.scopes.len()).filter(holds).collect();
        all.iter().copied().filter(|&id| !all.iter().any(|&inner| self.scopes[inner].parent == Some(id))).collect()
    }

    /// A file that no crate of its package has as a module is taken for the first file of its own.
    fn crates_with(&mut self, file: &Path) -> Vec<ScopeId> {
        let package = Package::around(self.tree, file).map(Rc::new);
        let roots = package
            .as_ref()
            .map(|package| package.crate_roots(&self.tree.files_with(&package.folder, &["mod"]).unwrap_or_default()));
        let (near, far): (Vec<_>, Vec<_>) =
            roots.into_iter().flatten().partition(|root| root.parent().is_some_and(|folder| file.starts_with(folder)));
        for roots in [near, far, vec![file.to_owned()]] {
            let mut crates: Vec<ScopeId> =
                roots.iter().filter_map(|root| self.open_crate(root, package.clone())).collect();
            let in_file = (0..self.scopes.len()).filter(|&id| self.scopes[id].document.path.as_deref() == Some(file));
            let with_file: Vec<ScopeId> = in_file.map(|id| self.root_of(id)).collect();
            crates.retain(|root| with_file.contains(root));
            if !crates.is_empty() {
                return crates;
            }
        }
        Vec::new()
    }

    pub fn open_crate(&mut self, root: &Path, package: Option<Rc<Package>>) -> Option<ScopeId> {
        if !self.crates.contains_key(root) {
            let scope = self.add_file(root, true, None, package);
            self.crates.insert(root.to_owned(), scope);
        }
        self.crates[root]
    }

    /// Standard input has no folder, so it has only its inline modules.
    fn open_text(&mut self, text: &str) -> Option<ScopeId> {
        let items = Items::of_file(text).ok()?;
        let document = Rc::new(Document::new(None, String::new(), text.into()));
        Some(self.add(Scope::new(document, Rc::new(items), None, None), None))
    }

    fn add_file(
        &mut self,
        path: &Path,
        owns_folder: bool,
        parent: Option<ScopeId>,
        package: Option<Rc<Package>>,
    ) -> Option<ScopeId> {
        let is_open = |scope: ScopeId| self.scopes[scope].document.path.as_deref() == Some(path);
        if parent.is_some_and(|parent| self.outwards(parent).any(is_open)) {
            return None;
        }
        let tree = self.tree;
        let file = self.files.entry(path.to_owned()).or_insert_with(|| with_items(tree.open(path).ok()??));
        let (document, items) = file.clone()?;
        let for_paths = path.parent()?.to_owned();
        let default = if owns_folder { for_paths.clone() } else { path.with_extension("") };
        Some(self.add(Scope::new(document, items, parent, package), Some(&Folders { default, for_paths })))
    }

    fn add(&mut self, scope: Scope, folders: Option<&Folders>) -> ScopeId {
        let (id, items) = (self.scopes.len(), Rc::clone(&scope.items));
        self.scopes.push(scope);
        for block in &items.blocks {
            self.add(Scope { is_block: true, ..self.inside(id, block) }, folders);
        }
        for module in &items.modules {
            for child in self.add_module(module, id, folders) {
                self.scopes[id].modules.push((module.name.clone(), module.visibility, child));
            }
        }
        id
    }

    fn inside(&self, parent: ScopeId, items: &Items) -> Scope {
        let Scope { document, package, .. } = &self.scopes[parent];
        Scope::new(Rc::clone(document), Rc::new(items.clone()), Some(parent), package.clone())
    }

    /// There are several if a `cfg_attr` picks its file.
    fn add_module(&mut self, module: &Module, parent: ScopeId, folders: Option<&Folders>) -> Vec<ScopeId> {
        if let Some(items) = &module.items {
            let folder = folders.map(|folders| match module.paths.first() {
                Some(path) => paths::join(&folders.for_paths, path),
                None => folders.default.join(&module.name),
            });
            let folders = folder.map(|folder| Folders { default: folder.clone(), for_paths: folder });
            return vec![self.add(self.inside(parent, items), folders.as_ref())];
        }
        let Some(Folders { default, for_paths }) = folders else { return Vec::new() };
        let mut files: Vec<_> = module.paths.iter().map(|path| (paths::join(for_paths, path), true)).collect();
        if files.is_empty() || module.is_conditional {
            let stem = default.join(&module.name);
            files.extend([(stem.with_extension("rs"), false), (stem.join("mod.rs"), true)]);
        }
        let package = self.scopes[parent].package.clone();
        let add =
            |(path, owns_folder): (PathBuf, bool)| self.add_file(&path, owns_folder, Some(parent), package.clone());
        files.into_iter().filter_map(add).collect()
    }
}

/// `None` for a file that the compiler could not read either.
fn with_items(document: Document) -> Option<File> {
    let items = Items::of_file(&document.text).ok().filter(|_| !document.lossy)?;
    Some((Rc::new(document), Rc::new(items)))
}

impl Scope {
    fn new(document: Rc<Document>, items: Rc<Items>, parent: Option<ScopeId>, package: Option<Rc<Package>>) -> Self {
        Self { document, items, parent, is_block: false, modules: Vec::new(), package }
    }
}
