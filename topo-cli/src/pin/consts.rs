//! The consts that an edit may reach, which are more than those being pinned once they share a fragment.

use std::cell::RefCell;
use std::rc::Rc;

use proc_macro2::TokenStream;
use topo_core::diagnostic::Diagnostic;
use topo_core::program::Call;
use topo_planner::analysis::{Analysis, analyze_with};
use topo_planner::fragment::{Fragment, Fragments, Path};
use topo_upgrade::Layout;

use super::edit::{CallPlace, Edits};
use crate::document::Document;
use crate::paths;
use crate::source::{Block, Finder, SeenFrom};
use crate::tree::Tree;

pub struct Const<'a> {
    pub document: &'a Rc<Document>,
    pub block: &'a Block,
    pub analysis: &'a Analysis,
    /// Absent if it must stay as it is.
    pub names: Option<WantedNames<'a>>,
}

/// Which names a const is to get.
#[derive(Clone, Copy)]
pub enum WantedNames<'a> {
    Today,
    Deployed(&'a Layout),
}

pub struct Consts<'a> {
    pub all: Vec<Const<'a>>,
    /// A file with a block whose calls are not all known.
    unread: Option<String>,
    finder: RefCell<Finder<'static>>,
}

impl Const<'_> {
    pub(super) fn place_of(&self, call: &Call) -> CallPlace {
        CallPlace::new(&self.document.file_of(call.parentheses), call.parentheses.byte_range().start)
    }
}

impl<'a> Consts<'a> {
    pub fn new(all: Vec<Const<'a>>, unread: Option<String>) -> Self {
        let unread = unread.or_else(|| Some(all.iter().find(|it| it.analysis.plan.is_none())?.document.label.clone()));
        Self { all, unread, finder: Finder::new(Tree::Disk).into() }
    }

    /// The const as it is after `edits`. The other consts of its block are not planned again.
    pub fn edited(&self, own: &Const<'_>, edits: &Edits) -> Option<Analysis> {
        let items = own.block.items_of(&own.analysis.program).map(|bytes| edits.apply(own.document, bytes) + "\n");
        let (tokens, finder) = (items.collect::<String>().parse().ok()?, &mut self.finder.borrow_mut());
        analyze_with(tokens, &mut Edited { fragments: finder.seen_from(own.document, own.block), edits }).consts.pop()
    }

    /// Why still other consts may call the function that `call` is written in, if they may.
    pub(super) fn other_callers(&self, own: &Const<'_>, call: &Call) -> Option<String> {
        let (file, mut finder) = (own.document.file_of(call.parentheses), self.finder.borrow_mut());
        let package = own.document.path.as_deref().and_then(paths::package_of);
        if file.path.as_deref().and_then(paths::package_of) != package {
            return Some("it is in another package".to_owned());
        }
        let is_public = finder.is_public_fragment(&file, call.parentheses.byte_range().start)?;
        match package {
            None => Some("there is no package in which to look for the fragment's other callers".to_owned()),
            Some(package) if is_public && finder.has_library(package) => {
                Some("its `fragment!` has a `pub fn`, which other packages may call".to_owned())
            }
            Some(_) => self.unread.as_ref().map(|file| format!("a block in `{file}` cannot be read, and may call it")),
        }
    }
}

/// The fragments as they are after `edits`.
struct Edited<'f, 'a> {
    fragments: SeenFrom<'f, 'a>,
    edits: &'f Edits,
}

impl Fragments for Edited<'_, '_> {
    fn find(&mut self, importer: Option<&str>, path: &Path) -> Result<Fragment, Diagnostic> {
        let (fragment, document, bytes) = self.fragments.locate(importer, path)?;
        Ok(Fragment {
            tokens: self.edits.apply(&document, bytes).parse::<TokenStream>().unwrap_or_default(),
            ..fragment
        })
    }
}
