//! What only rust-analyzer gets: the user's chains once more, as Rust that calls documented stubs.
//!
//! An editor completes and explains a token by what it became in the expansion. So operators, variables, classes and
//! options become the [`echo`], and closures stay in the real expansion, where they have their types.

mod docs;
mod echo;
mod stubs;

use std::collections::BTreeSet;
use std::mem::take;
use std::panic::catch_unwind;
use std::sync::LazyLock;

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;
use topo_core::program::closure::words;
use topo_core::program::tokens::regroup;
use topo_planner::analysis::{Analysis, Block};
use topo_planner::mistakes;

pub use echo::echo;

use crate::errors::{compile_errors, take_conditional};
use crate::expand;
use crate::fragment::Invocation;

/// `cfg(rust_analyzer)` cannot tell: it is not set for a dependency, and rustc warns of it in the user's crate.
pub fn is_rust_analyzer() -> bool {
    static IS_ITS_SERVER: LazyLock<bool> = LazyLock::new(|| {
        let program = std::env::current_exe().unwrap_or_default();
        program.file_name().is_some_and(|name| name.to_string_lossy().starts_with("rust-analyzer"))
    });
    *IS_ITS_SERVER
}

/// The echo, the consts, and then their errors.
///
/// To complete a word, rust-analyzer expands the block with and without a marker at the cursor, and needs both results
/// to be the same up to the word's first place. The marker can mend or break the const, so neither errors nor anything
/// of a plan may precede a closure.
pub fn topology(invocation: &mut Invocation, mut block: Block) -> TokenStream {
    let mut errors = compile_errors(&take(&mut block.diagnostics));
    for Analysis { program, plan, diagnostics } in &mut block.consts {
        let plan = plan.take();
        diagnostics.extend(plan.iter().flat_map(|plan| mistakes::errors(program, plan)));
        let conditional = take_conditional(program, plan.as_ref(), diagnostics);
        let (conditions, own) = (&program.conditions, compile_errors(&take(diagnostics)));
        errors.extend(quote!(#conditions const _: () = { #conditional #own };));
        // Generated code stands at the user's words, for the sake of rustc's errors. An editor would show it on hover.
        program.calls.iter_mut().for_each(|call| call.method.set_span(Span::call_site()));
        program.unconfirmed.clear();
    }
    let tokens = invocation.block.clone();
    let (echo, consts) = (echo(&tokens, invocation), expand::block(&invocation.topo, block));
    hide_generated(quote!(#echo #consts #errors), &words(tokens))
}

/// rust-analyzer offers every local variable in a closure, whatever its hygiene, unless its name starts with `<`.
fn hide_generated(tokens: TokenStream, written: &BTreeSet<String>) -> TokenStream {
    let hide = |token| match token {
        TokenTree::Group(group) => regroup(&group, hide_generated(group.stream(), written)),
        TokenTree::Ident(name) if written.contains(&name.to_string()) => name.into(),
        // `proc_macro` leaves it to the server to judge a name that is not ASCII. One that refuses gets the plain name.
        TokenTree::Ident(name) if name.to_string().starts_with("__") && name != "__private" => {
            catch_unwind(|| Ident::new(&format!("<·{name}"), name.span())).unwrap_or(name).into()
        }
        // An error moves to just before its word, whose hover would otherwise be the manual of `core`.
        TokenTree::Ident(name) if name == "core" || name == "compile_error" => {
            Ident::new(&name.to_string(), name.span().unwrap().start().into()).into()
        }
        token => token,
    };
    tokens.into_iter().map(hide).collect()
}
