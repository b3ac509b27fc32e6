//! Splits an argument list at the commas that end an expression.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use topo_core::program::closure::{MAX_PARSED_CHAIN, is_shallow};

use super::{Cursor, is_punct};

/// The tokens of each argument. One is empty where two commas meet.
pub fn split_arguments(list: &Group) -> Vec<Vec<TokenTree>> {
    let tokens: Vec<TokenTree> = list.stream().into_iter().collect();
    let mut rest = &tokens[..];
    let mut arguments = Vec::new();
    while !rest.is_empty() {
        let guess = guessed_length(rest);
        // Outside of brackets, an expression has commas only in a closure's `|..|` and in generic arguments.
        let may_go_on =
            guess < rest.len() && rest[..guess].iter().any(|token| is_punct(token, '|') || is_punct(token, '<'));
        let length = may_go_on.then(|| expression_length(rest)).flatten().unwrap_or(guess);
        arguments.push(rest[..length].to_vec());
        rest = rest.get(length + 1..).unwrap_or_default();
    }
    arguments
}

/// How many tokens the first expression has, if a comma or the end follows it.
fn expression_length(tokens: &[TokenTree]) -> Option<usize> {
    // What is in braces and parentheses has no say, and may be half typed or a chain of thousands of calls.
    let emptied = |token: &TokenTree| match token {
        TokenTree::Group(group) if matches!(group.delimiter(), Delimiter::Brace | Delimiter::Parenthesis) => {
            Group::new(group.delimiter(), TokenStream::new()).into()
        }
        other => other.clone(),
    };
    let read = &tokens[..tokens.len().min(MAX_PARSED_CHAIN)];
    let outline =
        Some(read.iter().map(emptied).collect::<TokenStream>()).filter(|outline| is_shallow(outline.clone()))?;
    let left_over = |input: ParseStream<'_>| input.parse::<syn::Expr>().and_then(|_| input.parse::<TokenStream>());
    let length = read.len() - left_over.parse2(outline).ok()?.into_iter().count();
    tokens.get(length).is_none_or(|next| is_punct(next, ',')).then_some(length)
}

/// For half-typed input: up to the first comma that is neither among a closure's parameters nor in a `::<..>`.
fn guessed_length(tokens: &[TokenTree]) -> usize {
    let mut cursor = Cursor::new(tokens, tokens[0].span());
    cursor.keyword("move");
    if cursor.punct('|') {
        cursor.until(|token| is_punct(token, '|'));
    }
    while cursor.rest.first().is_some_and(|token| !is_punct(token, ',')) {
        if !cursor.path_separator() {
            cursor.token();
        } else if cursor.punct('<') {
            cursor.generics();
        }
    }
    tokens.len() - cursor.rest.len()
}
