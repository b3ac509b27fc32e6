//! Searches and edits of plain tokens, for what syn cannot read: the input of a macro, and half-typed code.

use proc_macro2::{Group, TokenStream, TokenTree};

/// The tokens, and then those in each pair of brackets, with their depth. It does not recurse.
pub fn levels(tokens: TokenStream) -> impl Iterator<Item = (usize, Vec<TokenTree>)> {
    let mut pending = vec![(0, tokens)];
    std::iter::from_fn(move || {
        let (depth, tokens) = pending.pop()?;
        let tokens = Vec::from_iter(tokens);
        for token in &tokens {
            if let TokenTree::Group(group) = token {
                pending.push((depth + 1, group.stream()));
            }
        }
        Some((depth, tokens))
    })
}

/// The first such sign, at any depth.
pub fn find_punct(tokens: &TokenStream, character: char) -> Option<TokenTree> {
    levels(tokens.clone()).flat_map(|(_, tokens)| tokens).find(|token| is_punct(token, character))
}

pub fn is_punct(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == character)
}

/// The brackets of `group`, at its place, around other tokens.
pub fn regroup(group: &Group, inside: TokenStream) -> TokenTree {
    let mut refilled = Group::new(group.delimiter(), inside);
    refilled.set_span(group.span());
    refilled.into()
}
