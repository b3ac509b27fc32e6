//! The value of a `Topology` const.

use proc_macro2::TokenStream;
use topo_core::plan::Plan;
use topo_core::program::Program;

/// An expression of type `#topo::Topology<Settings>`, where `description` is one of type `#topo::Description`.
///
/// After an error there is no plan. The closures are still emitted, so that completion works inside them.
pub fn value(_topo: &TokenStream, _program: &Program, _plan: Option<&Plan>, description: &TokenStream) -> TokenStream {
    description.clone()
}
