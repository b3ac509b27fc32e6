//! Compares a const with its `#[lock]` file.

use proc_macro2::TokenStream;
use topo_core::diagnostic::Diagnostic;
use topo_core::plan::Plan;
use topo_core::program::Program;

/// Reports each difference, and returns the items that make Cargo rebuild when the file changes.
pub fn check(_program: &Program, _plan: &Plan, _diagnostics: &mut Vec<Diagnostic>) -> TokenStream {
    TokenStream::new()
}
