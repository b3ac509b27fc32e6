//! The items of a block as plain tokens, which serves even where the block takes the arguments of a macro.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use topo_core::program::closure::{spelling, words};
use topo_core::program::tokens::is_punct;

/// Finds the items that one const needs, so that planning it again does not take the time of its whole block.
pub struct ItemIndex {
    items: Vec<Vec<TokenTree>>,
    /// Positions in `items`, as are those of the imports.
    functions: HashMap<String, usize>,
    imports: Vec<usize>,
}

impl ItemIndex {
    pub fn new(items: Vec<Vec<TokenTree>>) -> Self {
        let (mut functions, mut imports) = (HashMap::new(), Vec::new());
        for (position, item) in items.iter().enumerate().filter(|(_, item)| !is_const(item)) {
            match item.windows(2).find(|pair| has_word(&pair[..1], &["fn"])) {
                Some([_, TokenTree::Ident(name)]) => _ = functions.insert(spelling(name), position),
                _ => imports.push(position),
            }
        }
        Self { items, functions, imports }
    }

    /// The bytes of the item at `place`, of the imports, and of each function that one of those names, and so on.
    pub fn needed_at(&self, place: Span) -> impl Iterator<Item = Range<usize>> {
        let own = self.items.partition_point(|item| bytes(item).end <= place.byte_range().start);
        let (mut needed, mut pending) = (BTreeSet::from_iter(self.imports.clone()), vec![own]);
        while let Some(position) = pending.pop() {
            if needed.insert(position) {
                let named = words(self.items[position].iter().cloned().collect());
                pending.extend(named.iter().filter_map(|word| self.functions.get(word)));
            }
        }
        needed.into_iter().map(|position| bytes(&self.items[position]))
    }
}

fn bytes(item: &[TokenTree]) -> Range<usize> {
    item[0].span().byte_range().start..item[item.len() - 1].span().byte_range().end
}

/// Splits a block after each `;`, and after the body of each function. A macro's `$( .. )*` counts as its inside.
pub fn items(block: &TokenStream) -> Vec<Vec<TokenTree>> {
    let mut tokens: Vec<TokenTree> = Vec::new();
    for token in block.clone() {
        match token {
            TokenTree::Group(repeated) if tokens.pop_if(|last| is_punct(last, '$')).is_some() => {
                tokens.extend(repeated.stream());
            }
            token => tokens.push(token),
        }
    }
    let continues = |token: &TokenTree, next: &TokenTree| match token {
        TokenTree::Group(group) => group.delimiter() != Delimiter::Brace || is_punct(next, ';'),
        _ => !is_punct(token, ';'),
    };
    tokens.chunk_by(continues).map(<[_]>::to_vec).collect()
}

pub fn is_const(item: &[TokenTree]) -> bool {
    has_word(item, &["const"])
}

pub fn has_word(tokens: &[TokenTree], words: &[&str]) -> bool {
    tokens.iter().any(|token| matches!(token, TokenTree::Ident(name) if words.iter().any(|word| name == word)))
}
