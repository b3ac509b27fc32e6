//! Finds the `topology!` blocks of a Rust file, without compiling it.

use proc_macro2::{LexError, Span, TokenStream, TokenTree};

use crate::analysis::{Block, analyze};
use crate::diagnostic::{Diagnostic, Rule};

/// Analyzes each block, in the order of the file. The byte ranges of all spans index `text`.
///
/// A block inside a `macro_rules!` is left out if it has a `$`, since only the compiler can expand it.
pub fn analyze_file(text: &str) -> Result<Vec<Block>, Diagnostic> {
    Ok(blocks(text)?.into_iter().filter(|block| dollar(block).is_none()).map(analyze).collect())
}

/// A `$` of each block that [`analyze_file`] leaves out.
pub fn templates(text: &str) -> Vec<Span> {
    if text.contains('$') { blocks(text).unwrap_or_default().iter().filter_map(dollar).collect() } else { Vec::new() }
}

/// The tokens inside each `topology!`.
fn blocks(text: &str) -> Result<Vec<TokenStream>, Diagnostic> {
    let tokens: TokenStream = blank_preamble(text).parse().map_err(|error: LexError| {
        Diagnostic::new(
            Rule::Syntax,
            error.span(),
            "this is not Rust: a delimiter, a string or a comment is unbalanced",
        )
    })?;
    let mut found = Vec::new();
    let mut open = vec![tokens.into_iter().peekable()];
    while let Some(tokens) = open.last_mut() {
        match tokens.next() {
            Some(TokenTree::Ident(name)) if name == "topology" => {
                let bang = tokens.next_if(|token| matches!(token, TokenTree::Punct(punct) if punct.as_char() == '!'));
                let block = tokens.next_if(|token| bang.is_some() && matches!(token, TokenTree::Group(_)));
                if let Some(TokenTree::Group(block)) = block {
                    found.push(block.stream());
                }
            }
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter().peekable()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    Ok(found)
}

/// Replaces a byte-order mark and a shebang line with as many spaces, which keeps every offset.
fn blank_preamble(text: &str) -> String {
    let mut rest = text.trim_start_matches('\u{feff}');
    if rest.strip_prefix("#!").is_some_and(|after| !after.trim_start().starts_with('[')) {
        rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
    }
    " ".repeat(text.len() - rest.len()) + rest
}

fn dollar(block: &TokenStream) -> Option<Span> {
    let mut pending = vec![block.clone()];
    while let Some(tokens) = pending.pop() {
        for token in tokens {
            match token {
                TokenTree::Punct(punct) if punct.as_char() == '$' => return Some(punct.span()),
                TokenTree::Group(group) => pending.push(group.stream()),
                _ => {}
            }
        }
    }
    None
}
