//! `fragment!` blocks. The macro gets them from the compiler, and the command line from source files.

use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use topo_core::diagnostic::{Diagnostic, Rule};

pub use crate::resolve::{Fragment, Fragments, not_found};
use crate::resolve::{Library, Module, check_uncalled};
use crate::syntax;
pub use crate::syntax::Path;

/// For a block that is read without the crate around it.
pub struct NoFragments;

impl Fragments for NoFragments {
    fn find(&mut self, _: Option<&str>, path: &Path) -> Result<Fragment, Diagnostic> {
        Err(not_found(path))
    }
}

/// What a `fragment!` block declares, and the errors that it has wherever it is called.
pub struct FragmentOutline {
    pub functions: Vec<Signature>,
    pub unused: Vec<Diagnostic>,
    pub diagnostics: Vec<Diagnostic>,
}

pub struct Signature {
    /// Its doc comments and lint attributes.
    pub attributes: TokenStream,
    pub visibility: TokenStream,
    pub name: Ident,
    /// As in `archive(events: Stream)`.
    pub text: String,
}

pub fn outline(tokens: TokenStream) -> FragmentOutline {
    let block = syntax::fragment_block(tokens);
    let unused = block.unused();
    let module = Rc::new(Module::new(block));
    let mut diagnostics = module.diagnostics.clone();
    // Another fragment is looked for only when a const calls it.
    let errors = check_uncalled(&module, &mut Library::new(&mut NoFragments));
    diagnostics.extend(errors.into_iter().filter(|error| error.rule != Rule::UnknownFragment));
    let signature = |function: &syntax::Function| Signature {
        attributes: function.attributes.iter().filter(|it| it.is_inert()).flat_map(|it| it.for_compiler()).collect(),
        visibility: function.visibility.clone(),
        name: function.name.clone(),
        text: function.to_string(),
    };
    FragmentOutline {
        functions: module.functions.iter().map(|it| signature(&it.syntax)).collect(),
        unused,
        diagnostics,
    }
}
