//! Lets a `Topology` const know the codecs of its named stores, so that `store!` can check a handle against them.

use proc_macro2::TokenStream;
use quote::quote;
use topo_core::description::StoreKind;
use topo_core::plan::Plan;
use topo_core::program::Program;

use crate::typed::{self, MarkerCode, Operators};

/// The names of the stores whose types are those of a call's result, and a marker of the key and the value of each.
pub fn markers<'p>(topo: &TokenStream, plan: &'p Plan) -> (Vec<&'p str>, Vec<MarkerCode>) {
    use StoreKind::{KeyValue, Session, Versioned, Window};
    let named = plan.graph.stores.iter().filter(|store| store.name.is_explicit());
    let markers = named.filter_map(|store| {
        let has_handle = matches!(store.settings?.kind, KeyValue | Versioned | Window | Session);
        has_handle.then_some((store.name.text.as_str(), MarkerCode::new(topo, "records_of", store.owner?.call)))
    });
    markers.unzip()
}

/// The value of a const whose formats no lock file has.
pub fn topology(
    topo: &TokenStream,
    program: &Program,
    plan: Option<&Plan>,
    settings: &TokenStream,
    description: &TokenStream,
) -> TokenStream {
    let (names, markers) = plan.map(|plan| markers(topo, plan)).unwrap_or_default();
    let Operators { wiring, build } = typed::operators(topo, program, plan, &markers);
    if names.is_empty() {
        return quote!(#topo::__private::new_topology(#description, #wiring, #build));
    }
    quote! {
        #topo::__private::lock::Locked::<#settings>::new(#description, #wiring, &#build)
            .with_stores(0, &[#(#names),*])
            .without_lock()
    }
}
