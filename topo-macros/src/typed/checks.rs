//! Code that exists for its error messages. `topo_runtime`'s `operators::advice` has the messages, and says how it works.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote_spanned};
use topo_core::program::closure::words;
use topo_core::program::tokens::find_punct;

use super::located_at;
use super::site::Site;
use crate::editor::is_rust_analyzer;

impl Site<'_> {
    /// The path of a trait's method.
    pub fn advice(&self, name: &str, method: &str) -> TokenStream {
        let (topo, name, method) = (located_at(self.all.topo, self.span), self.ident(name), self.ident(method));
        at_call!(self=> #topo::__private::#name::#method)
    }

    /// `handle`, unless `need` is not met. `need` is a call of a `Probe`'s method, such as `__call1.key().stored()`.
    pub fn checked(&self, handle: impl ToTokens, need: &TokenStream) -> TokenStream {
        let called = self.call.expansion.as_ref().and_then(|expansion| expansion.outermost_call());
        let verdict = at_call!(self=> ::core::ops::Not::not(#need.verdict()));
        let verdict = in_call(called.filter(|_| !self.call.namespace.is_foreign), verdict);
        at_call!(self=> (#verdict).on(#handle))
    }

    /// A reference to `handle`, unless its key or its value lacks what the method `need` asks for.
    pub fn with_records(&self, need: &str, handle: &Ident) -> TokenStream {
        self.with_probes(need, handle, &["key", "value"], at_call!(self=> &#handle))
    }

    /// `result`, unless one of the `probes` of `handle` lacks what the method `need` asks for.
    pub fn with_probes(&self, need: &str, handle: &Ident, probes: &[&str], result: TokenStream) -> TokenStream {
        let need = self.ident(need);
        let probes = probes.iter().rev().map(|probe| self.ident(probe));
        probes.fold(result, |result, probe| self.checked(result, &at_call!(self=> #handle.#probe().#need())))
    }

    /// The generated variable `name`, unless one of its `probes` lacks what the method `need` asks for.
    pub fn checked_variable(&self, need: &str, name: &str, probes: &[&str]) -> TokenStream {
        self.with_probes(need, &self.ident(name), probes, self.ident(name).into_token_stream())
    }

    /// `wanted`, unless the stream `found` has other types.
    pub fn with_same_records(&self, need: &str, found: &Ident, wanted: &Ident) -> TokenStream {
        let need = self.ident(need);
        let with_value = self.checked(wanted, &at_call!(self=> #found.value().#need(#wanted.value())));
        self.checked(with_value, &at_call!(self=> #found.key().#need(#wanted.key())))
    }

    /// `handle`, unless a type that the call declares lacks what the method `need` asks for.
    pub fn with_declared(&self, need: &str, types: &[TokenStream], handle: TokenStream) -> TokenStream {
        let written = types.iter().filter(|ty| !words((*ty).clone()).contains("_"));
        written.fold(handle, |handle, ty| {
            let named = ty.clone().into_iter().filter(|token| !matches!(token, TokenTree::Punct(_))).last();
            let site = self.at(named.map_or(self.span, |token| token.span()));
            let need = site.ident(need);
            site.checked(handle, &at_call!(site=> __topo.no_node().probe::<#ty>().#need()))
        })
    }
}

/// Has the compiler point to the call of a function beside each error in `tokens`, which are written in that function.
///
/// It does so for the call of a macro. Editors do not look into a macro's definition, so they get the plain tokens.
pub fn in_call(called: Option<&Ident>, tokens: TokenStream) -> TokenStream {
    let (Some(called), Some(first)) = (called, tokens.clone().into_iter().next()) else { return tokens };
    if is_rust_analyzer() || find_punct(&tokens, '$').is_some() {
        return tokens;
    }
    let name = format_ident!("call_of_{}", called, span = called.span());
    // The definition gives its tokens their edition.
    let definition = quote_spanned!(first.span()=> macro_rules! #name { () => {{ #tokens }} });
    let call = quote_spanned!(called.span()=> #name! {});
    quote_spanned!(Span::mixed_site().located_at(first.span())=> { #definition #call })
}
