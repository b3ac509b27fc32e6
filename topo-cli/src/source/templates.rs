//! Exported `macro_rules!` that hold a block. Such a block is deployed where the macro is called, maybe in another package.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use cargo_metadata::Dependency;

use super::packages::{library_of, package_in, root_of};
use super::{Finder, LockAttribute, blocks, may_have_block};
use crate::paths;

/// Its own macros are no templates.
const TOPO: &str = "topo-streams";

/// The locks of the consts that each macro declares, by its name.
pub type Templates = HashMap<String, Vec<LockAttribute>>;

impl Finder<'_> {
    /// Those that `file` may call: of its package, and of that one's dependencies. crates.io is not searched, since
    /// every command would then have to download all dependencies.
    pub fn templates_for(&mut self, file: &Path) -> Rc<Templates> {
        let Some(package) = paths::package_of(file) else { return Rc::default() };
        if !self.templates.contains_key(package) {
            let (tree, mut templates) = (self.modules.tree, Templates::new());
            let roots = self.libraries_for(package).unwrap_or_default();
            let folders = roots.iter().filter_map(|root| root.parent());
            let files = folders.flat_map(|folder| tree.files(folder, |it| it.extension().is_some_and(|it| it == "rs")));
            let documents = files.flatten().filter_map(|file| tree.open(&file).ok()?);
            for document in documents.filter(|it| it.text.contains("macro_export") && may_have_block(&it.text)) {
                for block in blocks(&document.text).into_iter().flat_map(|blocks| blocks.topologies) {
                    let Some(name) = &block.exported_as else { continue };
                    templates.entry(name.clone()).or_default().extend(block.locks());
                }
            }
            self.templates.insert(package.to_owned(), templates.into());
        }
        Rc::clone(&self.templates[package])
    }

    /// Their first files.
    fn libraries_for(&mut self, folder: &Path) -> Option<BTreeSet<PathBuf>> {
        let workspace = self.packages.workspace(folder).ok()?;
        let own = package_in(&workspace, folder)?;
        let is_private =
            |it: &&Dependency| it.name != TOPO && it.source.as_ref().is_none_or(|source| !source.is_crates_io());
        let mut roots = BTreeSet::from_iter(library_of(own).filter(|_| own.name != TOPO).map(root_of));
        for dependency in own.dependencies.iter().filter(is_private) {
            let around = match &dependency.path {
                Some(path) => self.packages.workspace(&paths::resolve(path.as_ref())),
                None => self.packages.resolved(folder),
            };
            let named = around.iter().flat_map(|it| &it.packages).filter(|package| package.name == dependency.name);
            roots.extend(named.filter_map(library_of).map(root_of));
        }
        Some(roots)
    }
}
