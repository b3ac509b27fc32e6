//! `fragment!` blocks. The macro gets them from the compiler, and the command line from source files.

use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use topo_core::diagnostic::{Diagnostic, Rule};

use crate::resolve::{Library, Module, check_uncalled};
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

pub fn not_found(path: &Path) -> Diagnostic {
    Diagnostic::new(Rule::UnknownFragment, path.span(), format!("cannot find the fragment `{path}`"))
}

/// For a block that is read without the crate around it.
pub struct NoFragments;

impl Fragments for NoFragments {
    fn find(&mut self, _: Option<&str>, path: &Path) -> Result<Fragment, Diagnostic> {
        Err(not_found(path))
    }
}

/// What a `fragment!` block declares, and the errors that it has wherever it is called.
pub struct FragmentOutline {
    pub functions: Vec<FunctionOutline>,
    pub unused: Vec<Diagnostic>,
    pub diagnostics: Vec<Diagnostic>,
}

pub struct FunctionOutline {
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
    let outline = |function: &syntax::Function| FunctionOutline {
        attributes: function.attributes.iter().filter(|it| it.is_inert()).flat_map(|it| it.for_compiler()).collect(),
        visibility: function.visibility.clone(),
        name: function.name.clone(),
        text: function.to_string(),
    };
    let functions = module.functions.iter().map(|declared| outline(&declared.syntax)).collect();
    FragmentOutline { functions, unused, diagnostics }
}
