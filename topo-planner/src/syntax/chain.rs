//! `head.link(..).link(..)`

use proc_macro2::{Delimiter, Ident, Span, TokenTree};
use topo_core::diagnostic::Diagnostic;

use super::{Chain, Cursor, FOR_A_VALUE, Link, MAX_NESTING, Start, error, flatten, too_deep};

/// Why a chain cannot start with a word of Rust's, and what to do instead.
fn keyword_error(word: &Ident) -> Option<Diagnostic> {
    let (message, help) = match &*word.to_string() {
        "if" | "else" | "while" | "loop" | "match" => (
            format!("a topology has no `{word}`: its shape is fixed at compile time"),
            "to route records, use `.filter(..)` or `.split()`",
        ),
        "for" => ("a `for` has no value".to_owned(), "write it as a statement of its own"),
        "return" => ("a topology has no `return`".to_owned(), "end the function with its result, and no `;`"),
        "fn" | "use" => (format!("a `{word}` cannot stand among statements"), "move it to the top of the block"),
        "const" | "static" | "struct" | "enum" | "impl" => {
            (format!("a topology holds no `{word}` items"), "move it out of `topology!`")
        }
        _ => return None,
    };
    Some(error(word.span(), message).help(help))
}

/// Reads all of `tokens`, which are flat. An empty list is reported at `fallback`.
pub(crate) fn chain(tokens: &[TokenTree], fallback: Span) -> Result<Chain, Diagnostic> {
    nested_chain(tokens, fallback, 0)
}

fn nested_chain(tokens: &[TokenTree], fallback: Span, depth: usize) -> Result<Chain, Diagnostic> {
    let mut cursor = Cursor::new(tokens, fallback);
    let mut chain = head(&mut cursor, depth)?;
    while !cursor.is_empty() && chain.broken_end.is_none() {
        match next_link(&mut cursor) {
            Ok(link) => chain.links.push(link),
            Err(error) => chain.broken_end = Some(error),
        }
    }
    Ok(chain)
}

fn next_link(cursor: &mut Cursor<'_>) -> Result<Link, Diagnostic> {
    let span = cursor.span();
    if cursor.punct('?') {
        return Err(error(span, "an operator returns no `Result`")
            .help("remove the `?`; a closure can fail in a `try_` operator"));
    }
    if !cursor.punct('.') {
        return Err(error(span, "expected `.` or the end of the chain").help("end each statement with `;`"));
    }
    link(cursor.ident().ok_or_else(|| error(span, "expected an operator after this `.`"))?, cursor)
}

fn head(cursor: &mut Cursor<'_>, depth: usize) -> Result<Chain, Diagnostic> {
    let span = cursor.span();
    if let Some(group) = cursor.group(Delimiter::Parenthesis) {
        if depth == MAX_NESTING {
            return Err(too_deep(span));
        }
        return nested_chain(&flatten(group.stream()), span, depth + 1);
    }
    if let Some(array) = cursor.group(Delimiter::Bracket) {
        return Ok(Chain { start: Start::Array(array.clone()), links: Vec::new(), broken_end: None });
    }
    if cursor.punct('&') {
        return Err(error(span, "a variable of a topology is not borrowed")
            .help("remove the `&`: a variable may be used many times"));
    }
    let name = cursor.ident().ok_or_else(|| error(span, r#"expected a chain, such as `stream("topic").to("out")`"#))?;
    if let Some(error) = keyword_error(name) {
        return Err(error);
    }
    match cursor.rest.first() {
        Some(TokenTree::Punct(punct)) if punct.as_char() == '!' => {
            Err(error(span, "a topology cannot call a macro")
                .help("to share statements, write a `fn` or a `fragment!`"))
        }
        Some(TokenTree::Punct(punct)) if matches!(punct.as_char(), ':' | '<') => call(name, cursor),
        Some(TokenTree::Group(_)) => call(name, cursor),
        _ => Ok(Chain { start: Start::Variable(name.clone()), links: Vec::new(), broken_end: None }),
    }
}

fn call(name: &Ident, cursor: &mut Cursor<'_>) -> Result<Chain, Diagnostic> {
    Ok(Chain { start: Start::Link, links: vec![link(name, cursor)?], broken_end: None })
}

fn link(name: &Ident, cursor: &mut Cursor<'_>) -> Result<Link, Diagnostic> {
    let mut types = Vec::new();
    if cursor.punct('<') {
        return Err(
            error(name.span(), "Rust has `::` before the types of a call").help(format!("write `{name}::<K, V>(..)`"))
        );
    }
    if cursor.path_separator() {
        let generics = cursor.punct('<').then(|| cursor.generics()).flatten();
        let generics = generics.ok_or_else(|| {
            error(name.span(), format!("expected `{name}(..)`, not a path"))
                .help("to call a fragment, import it with `use` at the top of the block")
                .help(FOR_A_VALUE)
        })?;
        types = generics.into_iter().map(|tokens| tokens.iter().cloned().collect()).collect();
    }
    let parentheses = cursor.group(Delimiter::Parenthesis).cloned();
    let parentheses = parentheses.ok_or_else(|| error(name.span(), format!("expected `(..)` after `{name}`")))?;
    Ok(Link { name: name.clone(), types, parentheses })
}
