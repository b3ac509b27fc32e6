//! The outer attributes of an item or a statement.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};
use syn::punctuated::Punctuated;
use syn::{Meta, Token};
use topo_core::diagnostic::{Diagnostic, Rule};

use super::{Cursor, error, flatten, parse, split_arguments};

pub(crate) struct Attribute {
    /// The first segment of its path.
    pub name: Ident,
    pub meta: Meta,
    /// As written, with its `#`.
    tokens: [TokenTree; 2],
}

pub(super) fn attributes(cursor: &mut Cursor<'_>, diagnostics: &mut Vec<Diagnostic>) -> Vec<Attribute> {
    let mut attributes = Vec::new();
    while let [pound, ..] = cursor.rest
        && cursor.punct('#')
    {
        let inner = cursor.punct('!');
        let brackets = cursor.group(Delimiter::Bracket).filter(|_| !inner);
        match brackets.and_then(|brackets| Some((brackets, parse::<Meta>(brackets.stream()).ok()?))) {
            Some((brackets, meta)) => {
                let name = meta.path().segments[0].ident.clone();
                attributes.push(Attribute { name, meta, tokens: [pound.clone(), brackets.clone().into()] });
            }
            None => diagnostics.push(error(pound.span(), "expected an outer attribute, such as `#[stable]`")),
        }
    }
    attributes
}

impl Attribute {
    /// Whether it is a doc comment, or speaks only to lints and tools.
    pub fn is_inert(&self) -> bool {
        ["doc", "allow", "expect", "warn", "deny", "forbid", "rustfmt", "clippy"].iter().any(|name| self.name == name)
    }

    /// The `a` and `b` of `#[name(a, b)]`.
    pub fn list(&self) -> Option<Vec<Meta>> {
        let list = self.meta.require_list().ok()?.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated);
        Some(list.ok()?.into_iter().collect())
    }

    /// The condition of a `#[cfg_attr(..)]`, and the attributes that it guards.
    pub fn conditional(&self) -> Option<(TokenStream, Vec<Self>)> {
        let list = self.meta.require_list().ok().filter(|_| self.name == "cfg_attr")?;
        let mut arguments = split_arguments(&Group::new(Delimiter::Parenthesis, list.tokens.clone())).into_iter();
        let condition = arguments.next()?.into_iter().collect();
        let guarded = flatten(arguments.flat_map(|guarded| quote_spanned!(self.name.span()=> #[#(#guarded)*])));
        Some((condition, attributes(&mut Cursor::new(&guarded, self.name.span()), &mut Vec::new())))
    }

    /// What an `#[allow(..)]` or an `#[expect(..)]` names, be it topo's or the compiler's.
    pub fn lints(&self) -> Vec<Meta> {
        if self.name == "allow" || self.name == "expect" { self.list().unwrap_or_default() } else { Vec::new() }
    }

    /// Whether it allows this lint of the compiler's, by its own name or as one of the group `unused`.
    pub fn allows_unused(&self, lint: &str) -> bool {
        self.lints().iter().any(|named| named.path().is_ident(lint) || named.path().is_ident("unused"))
    }

    pub fn allowed(&self) -> Vec<&'static str> {
        self.lints().iter().filter_map(allowed).collect()
    }

    /// What passes through to generated code: all but topo's own rules, which the compiler would not know.
    pub fn for_compiler(&self) -> TokenStream {
        let (ours, others): (Vec<Meta>, Vec<Meta>) = self.lints().into_iter().partition(|lint| allowed(lint).is_some());
        let name = &self.name;
        if ours.is_empty() {
            self.tokens.iter().cloned().collect()
        } else if others.iter().all(|other| other.path().is_ident("reason")) {
            TokenStream::new()
        } else {
            quote_spanned!(name.span()=> #[#name(#(#others),*)])
        }
    }

    /// What follows the `=`.
    pub fn value(&self) -> TokenStream {
        self.meta.require_name_value().map(|pair| pair.value.to_token_stream()).unwrap_or_default()
    }
}

/// `store_after_rekey` is the rule `store-after-rekey`.
pub(crate) fn allowed(lint: &Meta) -> Option<&'static str> {
    Rule::allowed_by(&lint.path().get_ident()?.to_string()).map(Rule::id)
}
