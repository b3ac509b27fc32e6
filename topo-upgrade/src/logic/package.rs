//! The functions, constants and types that a package defines, by their names.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Attribute, Field, ImplItem, Item, TraitItem, Type};
use topo_core::program::closure::words;

#[derive(Default)]
pub struct Package {
    pub(super) definitions: Vec<Definition>,
    by_name: HashMap<String, Vec<usize>>,
    /// Where the const stands.
    pub(super) home: FileScope,
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct FileScope {
    file: usize,
    /// The file's name, and then the modules within it.
    modules: Vec<String>,
}

pub(super) struct Definition {
    pub scope: FileScope,
    /// The type or the trait whose member it is.
    pub owner: Option<String>,
    pub body: Body,
}

pub(super) enum Body {
    /// Of a function with its parameters, a constant or a macro.
    Code(TokenStream),
    Fields(Vec<Field>),
}

/// How a name is written.
pub(super) enum NameUse<'a> {
    Plain,
    Method,
    /// After `qualifier::`.
    Within(&'a str),
}

impl Package {
    /// Reads `text`, the file at `path` that has the const `name`, and the other files of the package at `root`.
    ///
    /// A file that cannot be read or parsed defines nothing: the compiler would not take it either.
    pub fn read(root: Option<&Path>, path: &Path, text: &str, name: &str) -> Self {
        let mut package = Self::default();
        package.add_file(0, path, text, Some(name));
        let Some(root) = root else { return package };
        // An example or a test with several files has a folder of its own.
        let is_own =
            |folder: &&Path| !folder.starts_with(root.join("src")) && folder.ancestors().skip(2).any(|it| it == root);
        let folders = [root.join("src")].into_iter().chain(path.parent().filter(is_own).map(Path::to_owned));
        for (file, other) in (1..).zip(rust_files(folders.collect()).iter().filter(|other| *other != path)) {
            package.add_file(file, other, &fs::read_to_string(other).unwrap_or_default(), None);
        }
        package
    }

    fn add_file(&mut self, file: usize, path: &Path, text: &str, constant: Option<&str>) {
        let Ok(parsed) = syn::parse_file(text) else { return };
        let module = if path.ends_with("mod.rs") { path.parent().unwrap_or(path) } else { path };
        let modules = vec![module.file_stem().unwrap_or_default().to_string_lossy().into_owned()];
        self.add_items(parsed.items, &FileScope { file, modules }, constant);
    }

    fn add_items(&mut self, items: Vec<Item>, scope: &FileScope, constant: Option<&str>) {
        let function = |signature: &syn::Signature, block: &syn::Block| {
            let inputs = &signature.inputs;
            Body::Code(quote::quote!(fn f(#inputs) #block))
        };
        for item in items {
            let mut add = |name: &syn::Ident, owner: Option<String>, body: Body| {
                self.by_name.entry(name.to_string()).or_default().push(self.definitions.len());
                self.definitions.push(Definition { scope: scope.clone(), owner, body });
            };
            match item {
                Item::Fn(it) if !is_for_tests(&it.attrs) => add(&it.sig.ident, None, function(&it.sig, &it.block)),
                Item::Const(it) => add(&it.ident, None, Body::Code(it.expr.to_token_stream())),
                Item::Static(it) => add(&it.ident, None, Body::Code(it.expr.to_token_stream())),
                Item::Struct(it) => add(&it.ident, None, Body::Fields(it.fields.into_iter().collect())),
                Item::Enum(it) => {
                    add(&it.ident, None, Body::Fields(it.variants.into_iter().flat_map(|it| it.fields).collect()))
                }
                Item::Macro(it) => match &it.ident {
                    Some(name) => add(name, None, Body::Code(it.mac.tokens)),
                    None if constant.is_some_and(|name| words(it.mac.tokens).contains(name)) => {
                        self.home = scope.clone()
                    }
                    None => {}
                },
                Item::Impl(it) => {
                    let Type::Path(owner) = &*it.self_ty else { continue };
                    let owner = || owner.path.segments.last().map(|segment| segment.ident.to_string());
                    for member in &it.items {
                        match member {
                            ImplItem::Fn(it) => add(&it.sig.ident, owner(), function(&it.sig, &it.block)),
                            ImplItem::Const(it) => add(&it.ident, owner(), Body::Code(it.expr.to_token_stream())),
                            _ => {}
                        }
                    }
                }
                Item::Trait(it) => {
                    for member in &it.items {
                        if let TraitItem::Fn(syn::TraitItemFn { sig, default: Some(block), .. }) = member {
                            add(&sig.ident, Some(it.ident.to_string()), function(sig, block));
                        }
                    }
                }
                Item::Mod(it) if !is_for_tests(&it.attrs) => {
                    let modules = [&scope.modules[..], &[it.ident.to_string()]].concat();
                    let items = it.content.map(|(_, items)| items).unwrap_or_default();
                    self.add_items(items, &FileScope { file: scope.file, modules }, constant);
                }
                _ => {}
            }
        }
    }

    /// What a name may mean in `scope`. Imports are not followed: the nearest definitions with that name all count.
    pub(super) fn resolve(&self, name: &str, written: &NameUse<'_>, scope: &FileScope) -> Vec<usize> {
        let fits = |&index: &usize| {
            let Definition { owner, scope, .. } = &self.definitions[index];
            match *written {
                NameUse::Plain | NameUse::Within("crate" | "self" | "super") => owner.is_none(),
                NameUse::Method => owner.is_some(),
                NameUse::Within(qualifier) if qualifier.starts_with(char::is_uppercase) => {
                    owner.as_deref() == Some(qualifier)
                }
                NameUse::Within(module) if scope.modules.last().is_some_and(|own| own == module) => owner.is_none(),
                // It may be a re-export, or the name of the package's own library.
                NameUse::Within(module) => {
                    owner.is_none() && !matches!(module, "std" | "core" | "cmp" | "mem" | "iter" | "fmt")
                }
            }
        };
        let distance = |&index: &usize| {
            let own = &self.definitions[index].scope;
            match *written {
                NameUse::Within(module) if own.modules.last().is_some_and(|own| own == module) => 0,
                _ => 1 + u8::from(own != scope) + u8::from(own.file != scope.file),
            }
        };
        let candidates = self.by_name.get(name).into_iter().flatten().copied().filter(fits);
        let nearest = candidates.clone().map(|index| distance(&index)).min();
        candidates.filter(|index| Some(distance(index)) == nearest).collect()
    }

    /// The code in the modules of this name, such as one that `#[serde(with = "..")]` gives.
    pub(super) fn module(&self, name: &str) -> impl Iterator<Item = usize> {
        let is_in = move |it: &Definition| it.scope.modules.last().is_some_and(|module| module == name);
        (0..self.definitions.len()).filter(move |&index| is_in(&self.definitions[index]))
    }
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|it| matches!(&*it.meta.to_token_stream().to_string().replace(' ', ""), "test" | "cfg(test)"))
}

/// Sorted.
fn rust_files(mut folders: Vec<PathBuf>) -> Vec<PathBuf> {
    let mut files = Vec::new();
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            match entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                true => folders.push(entry.path()),
                false => files.extend(Some(entry.path()).filter(|path| path.extension().is_some_and(|it| it == "rs"))),
            }
        }
    }
    files.sort();
    files
}
