//! Gives a function's names the meaning that they have where it is written.
//!
//! All calls are inlined into one closure, so a variable is bound around each function that names it, and nowhere else:
//!
//! ```text
//! { let __capture0 = __call3; { use crate::common::*; let seen = __capture0; move |record, context| seen.get(..) } }
//! ```

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};
use topo_core::program::closure::{spelling, words};
use topo_core::program::tokens::{is_punct, regroup};
use topo_core::program::{Capture, Captured, Function, Import, Namespace, Operator};

use super::checks::in_call;
use super::function::{self, ClosureParts, Parameters};
use super::site::Site;

impl Site<'_> {
    /// The expression for a function to which the typed method passes `count` arguments.
    pub fn enclose_passing(&self, function: &Function, count: usize) -> TokenStream {
        self.enclose_edited(function, Parameters::of(function, count), |_| {})
    }

    /// The expression for a function that alone knows the types of its parameters.
    pub fn enclose(&self, function: &Function) -> TokenStream {
        self.enclose_edited(function, Parameters::Inferred, |_| {})
    }

    /// The same, after `edit` if it is a closure.
    pub fn enclose_edited(
        &self,
        function: &Function,
        parameters: Parameters,
        edit: impl FnOnce(&mut ClosureParts),
    ) -> TokenStream {
        let tokens = function::adapt(localize(&function.namespace, function.tokens.clone()), parameters, edit);
        let tokens = in_call(function.called.as_ref(), tokens);
        // The values stand outside the imports, which a caller's function must not see.
        let captured = |Capture { name, value }: &Capture| Some((name.clone(), self.captured(value)?));
        let (names, values): (Vec<_>, Vec<_>) = function.captures.iter().filter_map(captured).unzip();
        if names.is_empty() {
            return with_imports(&function.namespace, tokens);
        }
        let span = Span::mixed_site();
        let held: Vec<Ident> = (0..names.len()).map(|index| format_ident!("__capture{index}", span = span)).collect();
        let imports = imports(&function.namespace, &tokens);
        quote!({ #(let #held = #values;)* { #imports #(let #names = #held; let _ = &#names;)* #tokens } })
    }

    fn captured(&self, value: &Captured) -> Option<TokenStream> {
        let is_listed = |call| self.call.arguments.stores.contains(call);
        Some(match value {
            // The resolver could not tell whether the function uses it. If it does, the compiler names this type.
            Captured::Store(call) if self.call.operator.takes_stores() && !is_listed(call) => {
                self.private("StoreThatThisCallDoesNotList")
            }
            Captured::Table(call) if !is_listed(call) => return None,
            Captured::Store(call) | Captured::Table(call) | Captured::Global(call) => {
                self.all.site(*call).store_handle()
            }
            Captured::Literal(literal) => literal.clone(),
            Captured::Duration(duration) => {
                let ms = self.milliseconds(duration);
                quote!(::core::time::Duration::from_millis(::core::primitive::i64::unsigned_abs(#ms)))
            }
            Captured::Function(function) => self.enclose(function),
        })
    }

    /// `__topo.no_node().method::<K, V>(arguments)`, with the types that the call declares.
    pub fn with_types(&self, method: &Ident, arguments: &TokenStream) -> TokenStream {
        let namespace = &self.call.namespace;
        let types: Vec<TokenStream> = self.call.types.iter().map(|ty| localize(namespace, ty.clone())).collect();
        let need = if self.call.operator == Operator::Stream { "stored" } else { "declared" };
        let node = self.with_declared(need, &types, at_call!(self=> __topo.no_node()));
        with_imports(namespace, at_call!(self=> #node.#method::<#(#types),*>(#arguments)))
    }
}

/// Makes each `crate::` of a fragment mean the fragment's own crate.
fn localize(namespace: &Namespace, tokens: TokenStream) -> TokenStream {
    let Some(root) = &namespace.root else { return tokens };
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let localized = |(index, token): (usize, &TokenTree)| match token {
        TokenTree::Ident(word) if word == "crate" && tokens.get(index + 1).is_some_and(|next| is_punct(next, ':')) => {
            let mut root = root.clone();
            root.set_span(root.span().located_at(word.span()));
            root.into()
        }
        TokenTree::Group(group) => regroup(group, localize(namespace, group.stream())),
        _ => token.clone(),
    };
    tokens.iter().enumerate().map(localized).collect()
}

fn with_imports(namespace: &Namespace, expression: TokenStream) -> TokenStream {
    let imports = imports(namespace, &expression);
    if imports.is_empty() { expression } else { quote!({ #imports #expression }) }
}

/// The `use` items that `tokens` could need. A trait is needed without being named, but it has a capital.
fn imports(namespace: &Namespace, tokens: &TokenStream) -> TokenStream {
    if namespace.imports.is_empty() {
        return TokenStream::new();
    }
    let words = words(tokens.clone());
    let import = |Import { path, name }: &Import| {
        let path = path.tokens();
        let Some(name) = name else { return quote!(#[allow(unused_imports, clippy::wildcard_imports)] use #path::*;) };
        let text = spelling(name);
        let is_needed = words.contains(&text) || !text.starts_with(char::is_lowercase);
        if is_needed { quote!(#[allow(unused_imports)] use #path as #name;) } else { TokenStream::new() }
    };
    namespace.imports.iter().map(import).collect()
}
