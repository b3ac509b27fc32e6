//! The entry point and code generation of `topology!` and `fragment!`. Use them through the `topo` crate.
//!
//! Start at `expand`: it writes each const from its `description`, and for a `Topology` from `typed` and `lock`.

mod description;
mod editor;
mod errors;
mod expand;
mod fragment;
mod guide;
#[cfg(feature = "runtime")]
mod handles;
mod hygiene;
mod lock;
#[cfg(feature = "runtime")]
mod own_topics;
#[cfg(feature = "runtime")]
mod state;
#[cfg(feature = "runtime")]
mod typed;

use std::panic::UnwindSafe;

use proc_macro::TokenStream;
use topo_planner::analysis::analyze_with;
use topo_planner::fragment::NoFragments;

/// Takes the path of the `topo` crate as one token, the user's block, and the fragments that have been fetched for it.
#[doc(hidden)]
#[proc_macro]
pub fn topology(input: TokenStream) -> TokenStream {
    reporting_panics(|| {
        let mut invocation = fragment::Invocation::read(input.into());
        let mut block = analyze_with(invocation.block.clone(), &mut invocation);
        invocation.repeat_errors_exactly(&mut block);
        match invocation.fetch() {
            Some(fetch) => fetch,
            None if editor::is_rust_analyzer() => editor::topology(&mut invocation, block),
            None => expand::block(&invocation.topo, block),
        }
    })
}

/// Takes the user's block.
#[doc(hidden)]
#[proc_macro]
pub fn fragment(block: TokenStream) -> TokenStream {
    reporting_panics(|| {
        let block = block.into();
        let echo = editor::is_rust_analyzer().then(|| editor::echo(&block, &mut NoFragments));
        echo.into_iter().chain([fragment::define(&block)]).collect()
    })
}

/// Takes the name of a locked const and the text of its functions.
#[cfg(feature = "runtime")]
#[doc(hidden)]
#[proc_macro]
pub fn logic(input: TokenStream) -> TokenStream {
    reporting_panics(|| lock::logic(input.into()))
}

/// Takes the path of a page in the package, as a plain string. Only topo's own rustdoc uses it.
#[doc(hidden)]
#[proc_macro]
pub fn guide_page(path: TokenStream) -> TokenStream {
    let root = std::env::var("CARGO_MANIFEST_DIR").expect("Cargo sets it");
    let page = std::fs::read_to_string(format!("{root}/{}", path.to_string().trim_matches('"')));
    proc_macro::TokenTree::from(proc_macro::Literal::string(&guide::relink(&page.expect("the page exists")))).into()
}

fn reporting_panics(expand: impl FnOnce() -> proc_macro2::TokenStream + UnwindSafe) -> TokenStream {
    std::panic::catch_unwind(expand).unwrap_or_else(|panic| errors::own_bug(&*panic)).into()
}
