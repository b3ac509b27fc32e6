//! `fragment!` blocks. The macro gets them from the compiler, and the command line from source files.

use proc_macro2::{Ident, TokenStream};
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::program::Unused;

use crate::resolve::Module;
use crate::syntax;
pub use crate::syntax::Path;

/// One function of a `fragment!` block.
#[derive(Clone, Debug)]
pub struct Fragment {
    /// Tells its block from every other.
    pub block: String,
    /// The inside of that block.
    pub tokens: TokenStream,
    /// As it is declared there.
    pub name: String,
    /// The `$crate` of its crate, for generated code.
    pub root: Option<Ident>,
    /// Whether the compiler knows it from another crate than the const's.
    pub is_foreign: bool,
}

/// Where fragments come from. Only those that a const calls are asked for.
pub trait Fragments {
    /// What `use path;` imports, in the `fragment!` block `importer`, or else in the `topology!` itself.
    fn find(&mut self, importer: Option<&str>, path: &Path) -> Result<Fragment, Diagnostic>;
}

/// For a block that is read without the crate around it.
pub struct NoFragments;

impl Fragments for NoFragments {
    fn find(&mut self, _: Option<&str>, path: &Path) -> Result<Fragment, Diagnostic> {
        Err(not_found(path))
    }
}

pub fn not_found(path: &Path) -> Diagnostic {
    Diagnostic::new(Rule::UnknownFragment, path.span(), format!("cannot find the fragment `{path}`"))
}

/// What a `fragment!` block declares, and the errors that it has wherever it is called.
pub struct Outline {
    pub functions: Vec<Signature>,
    pub unused: Vec<Unused>,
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

pub fn outline(tokens: TokenStream) -> Outline {
    let block = syntax::fragment_block(tokens);
    let unused = block.unused();
    let Module { functions, mut diagnostics, .. } = Module::new(block);
    let signature = |mut function: syntax::Function| {
        diagnostics.append(&mut function.diagnostics);
        let text = function.to_string();
        let attributes = function.attributes.into_iter().filter(|attribute| attribute.is_inert());
        let attributes = attributes.flat_map(|attribute| attribute.for_compiler()).collect();
        Signature { attributes, visibility: function.visibility, name: function.name, text }
    };
    Outline {
        functions: functions.into_iter().map(|declared| declared.syntax).map(signature).collect(),
        unused,
        diagnostics,
    }
}
