//! The functions that a block can call: its own, and the fragments that it imports.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use proc_macro2::Ident;
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::operators::SIGNATURES;
use topo_core::program::Namespace;

use super::marks::Marks;
use crate::fragment::{Fragment, Fragments, not_found};
use crate::syntax::{self, Import, Path};

/// One `topology!` or `fragment!` block, without its consts.
pub(crate) struct Module {
    /// That of a fragment's block.
    pub id: Option<String>,
    pub functions: Vec<Declared>,
    pub namespace: Rc<Namespace>,
    /// The errors that belong to no function.
    pub diagnostics: Vec<Diagnostic>,
}

pub(crate) struct Declared {
    pub syntax: syntax::Function,
    pub marks: Marks,
    /// Whether a const has called it, and so has its errors.
    pub called: Cell<bool>,
}

/// One function of a module.
#[derive(Clone)]
pub(super) struct Callee {
    pub module: Rc<Module>,
    pub index: usize,
}

/// The fragments that have been found for one block.
pub(crate) struct Library<'a> {
    fragments: &'a mut dyn Fragments,
    modules: HashMap<String, Rc<Module>>,
    /// By the importing module and the path.
    imported: HashMap<(Option<String>, String), Result<Callee, Diagnostic>>,
}

pub(super) fn is_source(name: &Ident) -> bool {
    let name = name.to_string();
    SIGNATURES.iter().any(|signature| signature.receivers.is_empty() && signature.name == name)
}

impl Module {
    pub fn new(block: syntax::Block) -> Self {
        let syntax::Block { imports, functions, diagnostics, .. } = block;
        let mut taken: HashMap<String, Ident> =
            imports.iter().filter_map(|import| import.name.clone()).map(|name| (name.to_string(), name)).collect();
        let declare = |mut function: syntax::Function| {
            let name = &function.name;
            let error = |message: String| Diagnostic::new(Rule::DuplicateName, name.span(), message);
            if is_source(name) {
                function.diagnostics.push(error(format!("`{name}` is an operator")).help("rename the function"));
            } else if let Some(earlier) = taken.insert(name.to_string(), name.clone()) {
                let error = error(format!("the block has two items called `{name}`")).help("rename one of them");
                function.diagnostics.push(error.related(earlier.span(), format!("`{name}` is also named here")));
            }
            let marks = Marks::of(&function.attributes, "function", &mut function.diagnostics);
            Declared { syntax: function, marks, called: Cell::new(false) }
        };
        let functions = functions.into_iter().map(declare).collect();
        Self { id: None, functions, namespace: Rc::new(Namespace { imports, ..Namespace::default() }), diagnostics }
    }

    /// Its closures also see the public items of the module that it was imported from.
    fn of_fragment(fragment: &Fragment, imported_as: &Path) -> Self {
        let mut module = Self::new(syntax::fragment_block(fragment.tokens.clone()));
        let namespace = Rc::make_mut(&mut module.namespace);
        (namespace.root, namespace.is_foreign) = (fragment.root.clone(), fragment.is_foreign);
        for first in namespace.imports.iter_mut().filter_map(|import| import.path.segments.first_mut()) {
            if let Some(root) = fragment.root.as_ref().filter(|_| first == "crate") {
                *first = root.clone();
            }
        }
        let mut parent = imported_as.clone();
        parent.segments.pop();
        if parent.segments.last().is_some_and(|last| last != "self") {
            namespace.imports.push(Import { path: parent, name: None });
        }
        Self { id: Some(fragment.block.clone()), ..module }
    }

    /// The last, since that has the error if two share the name.
    fn function(self: &Rc<Self>, name: &str) -> Option<Callee> {
        let index = self.functions.iter().rposition(|function| function.syntax.name == name)?;
        Some(Callee { module: Rc::clone(self), index })
    }

    /// The names that a chain could start with, beside those of the sources.
    pub(super) fn callable_names(&self) -> Vec<String> {
        let imported = self.namespace.imports.iter().filter_map(|import| import.name.as_ref());
        self.functions.iter().map(|function| &function.syntax.name).chain(imported).map(Ident::to_string).collect()
    }
}

impl Callee {
    pub fn declared(&self) -> &Declared {
        &self.module.functions[self.index]
    }

    /// What tells it from every other function.
    pub fn key(&self) -> (Option<String>, usize) {
        (self.module.id.clone(), self.index)
    }
}

impl<'a> Library<'a> {
    pub fn new(fragments: &'a mut dyn Fragments) -> Self {
        Self { fragments, modules: HashMap::new(), imported: HashMap::new() }
    }

    /// The function that `name` means in `module`, if that declares or imports the name.
    pub(super) fn find(&mut self, module: &Rc<Module>, name: &Ident) -> Option<Result<Callee, Diagnostic>> {
        let text = name.to_string();
        if let Some(own) = module.function(&text) {
            return Some(Ok(own));
        }
        let imports = module.namespace.imports.iter();
        let mut paths = imports.filter(|import| import.name.as_ref() == Some(name)).map(|import| &import.path);
        let path = paths.next()?;
        if let Some(second) = paths.next() {
            let error = Diagnostic::new(Rule::DuplicateName, second.span(), format!("`{name}` is imported twice"));
            return Some(Err(error.help("rename one of them with `as`")));
        }
        let key = (module.id.clone(), path.to_string());
        if !self.imported.contains_key(&key) {
            let callee = self.import(module.id.as_deref(), path);
            self.imported.insert(key.clone(), callee);
        }
        Some(self.imported[&key].clone())
    }

    fn import(&mut self, importer: Option<&str>, path: &Path) -> Result<Callee, Diagnostic> {
        let fragment = self.fragments.find(importer, path)?;
        let module = self.modules.entry(fragment.block.clone());
        let module = module.or_insert_with(|| Rc::new(Module::of_fragment(&fragment, path)));
        module.function(&fragment.name).ok_or_else(|| not_found(path))
    }
}
