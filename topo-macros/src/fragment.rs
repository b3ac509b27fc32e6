//! `fragment!`, and how `topology!` gets its tokens.
//!
//! A file that the macro read would have no spans, so errors and editors could not point into it. Instead, each function
//! of a fragment becomes a `macro_rules!` that hands its block on. A `topology!` that calls one expands to a call of that
//! macro, which calls `topology!` again:
//!
//! ```text
//! topology! { $crate { block } [] }
//! counted! { { topology } { $crate { block } ["counted"] } }
//! topology! { $crate { block } ["counted"] ("id of its block" counted "its crate" $crate { its block }) }
//! ```

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use proc_macro2::{Literal, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use topo_core::diagnostic::Diagnostic;
use topo_core::program::tokens::find_punct;
use topo_planner::analysis::{Analysis, Block};
use topo_planner::fragment::{self, Fragment, FragmentOutline, Fragments, FunctionOutline, Path};

use crate::editor::is_rust_analyzer;
use crate::errors;

/// The compiler shows an error in a fragment with the `use` that began its fetch, so the first imports get one each.
/// That takes two of its 128 levels of macro calls, and a shared fetch only one.
const FETCHED_SINGLY: usize = 16;

/// The expansion of `fragment!`.
pub fn define(block: &TokenStream) -> TokenStream {
    let FragmentOutline { functions, diagnostics, .. } = fragment::outline(block.clone());
    let mut output = errors::compile_errors(&diagnostics);
    // A `$` would break the macro, and its own error says enough.
    let block = if find_punct(block, '$').is_some() { &TokenStream::new() } else { block };
    let id = functions.first().map(|first| block_id(first.name.span(), block)).unwrap_or_default();
    let home = compiled_crate();
    let mut defined = Vec::new();
    for FunctionOutline { attributes, visibility, name, text } in functions {
        if defined.contains(&name) {
            continue;
        }
        let carrier = format_ident!("__topo_fragment_{name}_{id}");
        let export = (visibility.to_string() == "pub").then(|| quote!(#[macro_export]));
        // With the user's span, `$crate` is the user's crate.
        let root = quote_spanned!(name.span()=> $crate);
        let usage = format!("\nA fragment for `topology!`: `fn {text}`");
        let rule = quote! {
            ({ $($next:tt)* } { $($arguments:tt)* } $($delivered:tt)*) => {
                $($next)*! { $($arguments)* $($delivered)* (#id #name #home #root { #block }) }
            }
        };
        output.extend(if is_rust_analyzer() {
            // It would offer the carrier's name, and it knows `macro` items, which need no carrier.
            quote!(#attributes #[doc = #usage] #visibility macro #name { #rule })
        } else {
            quote! {
                #[doc(hidden)]
                #[allow(non_local_definitions, unused_macros, clippy::crate_in_macro_def)]
                #export
                macro_rules! #carrier { #rule; }
                #attributes
                #[doc = #usage]
                #[doc(inline)]
                #[allow(unused_imports)]
                #visibility use #carrier as #name;
            }
        });
        defined.push(name);
    }
    output
}

fn compiled_crate() -> String {
    ["CARGO_PKG_NAME", "CARGO_PKG_VERSION", "CARGO_CRATE_NAME"]
        .map(|name| std::env::var(name).unwrap_or_default())
        .join(" ")
}

/// Exported macros share the root of their crate, so two modules' `counted` need different names.
fn block_id(place: Span, block: &TokenStream) -> String {
    let mut hasher = DefaultHasher::new();
    let place = place.unwrap();
    (compiled_crate(), place.file(), place.line(), place.column(), block.to_string()).hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

/// One call of the hidden `topology!`.
pub struct Invocation {
    /// The path of the `topo` crate.
    pub topo: TokenStream,
    pub block: TokenStream,
    /// The key of each import that has been asked for, as a literal.
    keys: Vec<TokenTree>,
    /// What the fragments' macros have appended, in that order.
    deliveries: Vec<TokenTree>,
    /// The imports that are called, and not yet delivered.
    missing: BTreeMap<String, Path>,
}

fn inside(group: Option<TokenTree>) -> TokenStream {
    let Some(TokenTree::Group(group)) = group else { panic!("the hidden macro is called by hand") };
    group.stream()
}

impl Invocation {
    pub fn read(input: TokenStream) -> Self {
        let mut tokens = input.into_iter();
        let topo = tokens.next().into_iter().collect();
        let (block, keys) = (inside(tokens.next()), inside(tokens.next()).into_iter().collect());
        Self { topo, block, keys, deliveries: tokens.collect(), missing: BTreeMap::new() }
    }

    /// Gives each error that `fragment!` has reported the same words and place, so that the compiler shows it once.
    pub fn repeat_errors_exactly(&self, block: &mut Block) {
        let fragments = self.deliveries.iter().filter_map(delivered);
        let reported =
            LazyCell::new(|| fragments.flat_map(|it| fragment::outline(it.tokens).diagnostics).collect::<Vec<_>>());
        for Analysis { program, diagnostics, .. } in &mut block.consts {
            for error in diagnostics {
                if let Some(first) =
                    reported.iter().find(|first| first.message == error.message && error.expansion.is_some())
                {
                    *error = Diagnostic { span: first.span.resolved_at(program.name.span()), ..first.clone() };
                }
            }
        }
    }

    /// If fragments are missing, the calls that fetch them, each inside the one before.
    pub fn fetch(&self) -> Option<TokenStream> {
        let Self { topo, block, keys, deliveries, missing } = self;
        let missing: Vec<_> = missing.iter().take(if keys.len() < FETCHED_SINGLY { 1 } else { usize::MAX }).collect();
        let ((_, first), later) = missing.split_first()?;
        let new_keys = missing.iter().map(|(key, _)| Literal::string(key));
        let last = quote!({ #topo::__private::topology } { #topo { #block } [#(#keys)* #(#new_keys)*] });
        let arguments = later
            .iter()
            .rev()
            .map(|(_, path)| path.tokens())
            .fold(last, |arguments, path| quote!({ #path } { #arguments }));
        let path = first.tokens();
        Some(quote_spanned!(first.span()=> #path! { #arguments #(#deliveries)* }))
    }
}

impl Fragments for Invocation {
    fn find(&mut self, importer: Option<&str>, path: &Path) -> Result<Fragment, Diagnostic> {
        let key = format!("{} {path}", importer.unwrap_or_default());
        let literal = Literal::string(&key).to_string();
        let Some(index) = self.keys.iter().position(|known| known.to_string() == literal) else {
            self.missing.insert(key, path.clone());
            return Err(fragment::not_found(path));
        };
        self.deliveries.get(index).and_then(delivered).ok_or_else(|| fragment::not_found(path))
    }
}

fn delivered(delivery: &TokenTree) -> Option<Fragment> {
    let TokenTree::Group(delivery) = delivery else { return None };
    match &delivery.stream().into_iter().collect::<Vec<_>>()[..] {
        [id, name, home, TokenTree::Ident(root), TokenTree::Group(block)] => Some(Fragment {
            block: id.to_string(),
            tokens: block.stream(),
            name: name.to_string(),
            root: Some(root.clone()),
            is_foreign: home.to_string() != Literal::string(&compiled_crate()).to_string(),
        }),
        _ => None,
    }
}
