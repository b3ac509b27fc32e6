//! The modules of the crates that have been read, and the names in each that the path of a fragment may lead through.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use proc_macro2::{Span, TokenStream};
use syn::ext::IdentExt;
use syn::visit::{self, Visit};
use syn::{Item, Visibility};
use topo_planner::fragment;
use topo_planner::syntax::{Import, imports_of};

use super::{attributes, name_of};
use crate::document::Document;
use crate::paths;
use crate::tree::Tree;

/// An index into [`Modules::scopes`].
pub type ScopeId = usize;

pub struct Modules<'a> {
    pub tree: Tree<'a>,
    pub scopes: Vec<ItemScope>,
    pub fragments: Vec<Rc<FragmentFunction>>,
    /// The scopes in each file, outer ones first. A file is read again for each `mod` item that names it.
    pub files: HashMap<Option<PathBuf>, Vec<ScopeId>>,
    /// By package, the words in calls of macros that may declare modules, such as `cfg_if!` and `include!`.
    pub possible_modules: HashMap<Option<PathBuf>, HashSet<String>>,
    /// By their first files.
    crates: HashMap<PathBuf, Option<ScopeId>>,
}

/// A module, or a block with items of its own.
pub struct ItemScope {
    pub document: Rc<Document>,
    pub bytes: Range<usize>,
    pub parent: Option<ScopeId>,
    pub is_block: bool,
    /// Whether only tests compile it.
    pub is_test: bool,
    /// The folder of its package.
    pub package: Option<PathBuf>,
    pub names: Vec<Name>,
    /// Whether it may have more names, because it calls a macro or could not be parsed.
    pub is_incomplete: bool,
}

#[derive(Clone)]
pub struct Name {
    /// A glob has none.
    pub name: Option<String>,
    pub is_private: bool,
    pub is_test: bool,
    pub meaning: Meaning,
}

#[derive(Clone)]
pub enum Meaning {
    Module(ScopeId),
    /// An index into [`Modules::fragments`].
    Fragment(usize),
    Import(fragment::Path),
}

/// One function of a `fragment!` block.
pub struct FragmentFunction {
    pub name: String,
    pub scope: ScopeId,
    pub document: Rc<Document>,
    /// The inside of the block.
    pub tokens: TokenStream,
    /// That of the block's brackets.
    pub span: Span,
    pub is_public: bool,
}

impl<'a> Modules<'a> {
    pub fn new(tree: Tree<'a>) -> Self {
        let (files, possible_modules, crates) = Default::default();
        Self { tree, scopes: Vec::new(), fragments: Vec::new(), files, possible_modules, crates }
    }

    /// The scope itself, and then each one around it up to the root of its crate.
    pub fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&scope| self.scopes[scope].parent)
    }

    pub fn open_crate(&mut self, root: &Path, package: Option<&Path>, is_test: bool) -> Option<ScopeId> {
        if !self.crates.contains_key(root) {
            let document = self.tree.open(root).ok().flatten().map(Rc::new);
            let scope = document.map(|document| self.add_file(ItemScope::root(document, package, is_test), true));
            self.crates.insert(root.to_owned(), scope);
        }
        self.crates[root]
    }

    /// Adds the file of `scope`, with all modules below it. If it `owns_folder`, their files lie beside it.
    pub fn add_file(&mut self, scope: ItemScope, owns_folder: bool) -> ScopeId {
        let (document, is_test) = (Rc::clone(&scope.document), scope.is_test);
        let folders = document.path.as_ref().map(|path| {
            let for_paths = path.parent().unwrap_or(path).to_owned();
            Folders { default: if owns_folder { for_paths.clone() } else { path.with_extension("") }, for_paths }
        });
        let id = self.add(scope);
        let mut reader = ItemReader { modules: self, scope: id, is_test, folders };
        match super::parse(&document.text) {
            Ok(file) => {
                reader.is_test |= attributes::is_test(&file.attrs);
                reader.modules.scopes[id].is_test = reader.is_test;
                reader.visit_file(&file);
            }
            Err(_) => {
                let folder = reader.folders.as_ref().and_then(|folders| folders.default.file_name());
                reader.may_declare(folder.map(|name| name.to_string_lossy().into_owned()));
            }
        }
        id
    }

    fn add(&mut self, scope: ItemScope) -> ScopeId {
        self.files.entry(scope.document.path.clone()).or_default().push(self.scopes.len());
        self.scopes.push(scope);
        self.scopes.len() - 1
    }
}

impl ItemScope {
    pub fn root(document: Rc<Document>, package: Option<&Path>, is_test: bool) -> Self {
        let (bytes, package, names) = (0..document.text.len(), package.map(Path::to_owned), Vec::new());
        Self { document, bytes, parent: None, is_block: false, is_test, package, names, is_incomplete: false }
    }
}

/// Adds the items of one scope.
struct ItemReader<'m, 'a> {
    modules: &'m mut Modules<'a>,
    scope: ScopeId,
    /// Whether only tests compile the item that is being read.
    is_test: bool,
    /// Standard input has none, and so has only its inline modules.
    folders: Option<Folders>,
}

/// Where the files of a scope's modules are.
#[derive(Clone)]
struct Folders {
    default: PathBuf,
    /// What a `#[path]` is relative to.
    for_paths: PathBuf,
}

impl<'a> ItemReader<'_, 'a> {
    fn child(&self, document: Rc<Document>, is_test: bool) -> ItemScope {
        let package = self.modules.scopes[self.scope].package.as_deref();
        ItemScope { parent: Some(self.scope), ..ItemScope::root(document, package, self.is_test || is_test) }
    }

    /// The reader of an inline module or a block.
    fn enter(&mut self, braces: &syn::token::Brace, is_block: bool, folders: Option<Folders>) -> ItemReader<'_, 'a> {
        let child = self.child(Rc::clone(&self.modules.scopes[self.scope].document), false);
        let scope = self.modules.add(ItemScope { bytes: braces.span.join().byte_range(), is_block, ..child });
        ItemReader { modules: self.modules, scope, is_test: self.is_test, folders }
    }

    fn declare(&mut self, name: Option<&syn::Ident>, visibility: &Visibility, meaning: Meaning) {
        let (name, is_private) =
            (name.map(|name| name.unraw().to_string()), matches!(visibility, Visibility::Inherited));
        let is_test = self.is_test || matches!(meaning, Meaning::Module(id) if self.modules.scopes[id].is_test);
        self.modules.scopes[self.scope].names.push(Name { name, is_private, is_test, meaning });
    }

    fn may_declare(&mut self, words: impl IntoIterator<Item = String>) {
        let scope = &mut self.modules.scopes[self.scope];
        scope.is_incomplete = true;
        if !self.is_test {
            self.modules.possible_modules.entry(scope.package.clone()).or_default().extend(words);
        }
    }

    /// There are several if a `cfg_attr` picks its file.
    fn module(&mut self, module: &syn::ItemMod) -> Vec<ScopeId> {
        let (name, named) = (module.ident.unraw().to_string(), attributes::module_paths(&module.attrs));
        if let Some((braces, items)) = &module.content {
            let folder = self.folders.as_ref().map(|folders| match named.first() {
                Some(named) => folders.for_paths.join(&named.path),
                None => folders.default.join(&name),
            });
            let folders = folder.map(|folder| Folders { default: folder.clone(), for_paths: folder });
            let mut inside = self.enter(braces, false, folders);
            items.iter().for_each(|item| inside.visit_item(item));
            return vec![inside.scope];
        }
        let Some(Folders { default, for_paths }) = self.folders.clone() else { return Vec::new() };
        let mut found = Vec::new();
        found.extend(named.iter().filter_map(|named| self.file(&for_paths.join(&named.path), true, named.is_test)));
        if named.iter().all(|named| named.is_conditional) {
            found.extend(self.file(&default.join(format!("{name}.rs")), false, false));
            found.extend(self.file(&default.join(name).join("mod.rs"), true, false));
        }
        found
    }

    fn file(&mut self, path: &Path, owns_folder: bool, is_test: bool) -> Option<ScopeId> {
        let document = self.modules.tree.open(&paths::resolve(path)).ok()??;
        let is_circular =
            self.modules.outwards(self.scope).any(|id| self.modules.scopes[id].document.path == document.path);
        (!is_circular).then(|| self.modules.add_file(self.child(Rc::new(document), is_test), owns_folder))
    }
}

impl Visit<'_> for ItemReader<'_, '_> {
    fn visit_item(&mut self, item: &Item) {
        let outer = self.is_test;
        self.is_test |= attributes::is_test_item(item);
        match item {
            Item::Use(item) => {
                for Import { name, path } in imports_of(item.clone()) {
                    self.declare(name.as_ref(), &item.vis, Meaning::Import(path));
                }
            }
            Item::ExternCrate(item) => {
                let name = item.rename.as_ref().map_or(&item.ident, |(_, name)| name);
                let path = fragment::Path { is_external: true, segments: vec![item.ident.clone()] };
                self.declare(Some(name), &item.vis, Meaning::Import(path));
            }
            Item::Mod(item) => {
                for scope in self.module(item) {
                    self.declare(Some(&item.ident), &item.vis, Meaning::Module(scope));
                }
            }
            Item::Macro(item) if !matches!(&*name_of(&item.mac), "fragment" | "topology") => {
                let is_in_name = |character: char| character.is_alphanumeric() || "_-".contains(character);
                self.may_declare(item.mac.tokens.to_string().split(|it| !is_in_name(it)).map(str::to_owned));
            }
            _ => visit::visit_item(self, item),
        }
        self.is_test = outer;
    }

    fn visit_block(&mut self, block: &syn::Block) {
        if block.stmts.iter().any(|statement| matches!(statement, syn::Stmt::Item(_) | syn::Stmt::Macro(_))) {
            visit::visit_block(&mut self.enter(&block.brace_token, true, self.folders.clone()), block);
        } else {
            visit::visit_block(self, block);
        }
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        if name_of(call) != "fragment" {
            return;
        }
        for function in fragment::outline(call.tokens.clone()).functions {
            let visibility = syn::parse2(function.visibility).unwrap_or(Visibility::Inherited);
            self.declare(Some(&function.name), &visibility, Meaning::Fragment(self.modules.fragments.len()));
            self.modules.fragments.push(Rc::new(FragmentFunction {
                name: function.name.to_string(),
                scope: self.scope,
                document: Rc::clone(&self.modules.scopes[self.scope].document),
                tokens: call.tokens.clone(),
                span: call.delimiter.span().join(),
                is_public: matches!(visibility, Visibility::Public(_)),
            }));
        }
    }
}
