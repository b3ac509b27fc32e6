//! How the resolver asks for the fragments that a block imports.

use proc_macro2::{Ident, TokenStream};
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::program::Path;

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

pub fn not_found(path: &Path) -> Diagnostic {
    Diagnostic::new(Rule::UnknownFragment, path.span(), format!("cannot find the fragment `{path}`"))
}
