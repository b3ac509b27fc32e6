//! `chain;`, `let x = chain;`, `let [a, b] = chain;` and `for x in [..] { .. }`

use proc_macro2::{Delimiter, Group, Ident, Span, TokenTree};
use syn::punctuated::Punctuated;
use syn::{Pat, PatIdent, Token};
use topo_core::diagnostic::Diagnostic;

use super::attribute::attributes;
use super::{
    Body, Cursor, FOR_A_VALUE, MAX_NESTING, Pattern, Statement, StatementKind, chain, error, flatten, is_literal,
    is_punct, parse_with, start, too_deep,
};

const NOT_A_VARIABLE: &str = "expected a variable's name, or `_`";

/// An error in one statement does not stop the reading of the others.
pub(super) fn body(braces: &Group, diagnostics: &mut Vec<Diagnostic>) -> Body {
    statements(Cursor::new(&flatten(braces.stream()), braces.span()), 0, diagnostics)
}

/// Reads `|branch| { statements }`, or `|branch| chain`.
pub(crate) fn consumer(tokens: &[TokenTree], span: Span, diagnostics: &mut Vec<Diagnostic>) -> (Pattern, Body) {
    match tokens {
        [opening, TokenTree::Ident(name), closing, rest @ ..]
            if is_punct(opening, '|') && is_punct(closing, '|') && !rest.is_empty() =>
        {
            let body = match rest {
                [TokenTree::Group(braces)] if braces.delimiter() == Delimiter::Brace => body(braces, diagnostics),
                _ => statements(Cursor::new(rest, span), 0, diagnostics),
            };
            (if name == "_" { Pattern::Discard } else { Pattern::Variable(name.clone()) }, body)
        }
        _ => {
            let help = r#"write `|branch| { branch.to("topic"); }`, with statements of the topology"#;
            diagnostics.push(error(span, "expected the consumer of the branch").help(help));
            (Pattern::Discard, Body::default())
        }
    }
}

fn statements(mut cursor: Cursor<'_>, depth: usize, diagnostics: &mut Vec<Diagnostic>) -> Body {
    let mut body = Body::default();
    loop {
        while cursor.punct(';') {
            body.has_tail = false;
        }
        if cursor.is_empty() {
            return body;
        }
        let attributes = attributes(&mut cursor, diagnostics);
        let (span, mut pattern) = (cursor.span(), Pattern::Discard);
        body.has_tail = false;
        let action = if cursor.keyword("for") {
            repetition(&mut cursor, span, &mut pattern, depth, diagnostics)
        } else {
            let mut cursor = Cursor::new(cursor.until(|token| is_punct(token, ';')), span);
            body.has_tail = !cursor.keyword("let");
            let bound = if body.has_tail { Ok(()) } else { binding(&mut cursor, &mut pattern) };
            bound.and_then(|()| chain(cursor.rest, cursor.span())).map(StatementKind::Chain)
        };
        let action = action.map_err(|error| diagnostics.push(error)).ok();
        body.statements.push(Statement { attributes, pattern, action });
    }
}

/// Reads all that follows `for`, also after an error.
fn repetition(
    cursor: &mut Cursor<'_>,
    keyword: Span,
    pattern: &mut Pattern,
    depth: usize,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<StatementKind, Diagnostic> {
    let mut head = Cursor::new(cursor.until_braces(), keyword);
    let shape = |span: Span, message: &str| error(span, message).help(r#"write `for topic in ["a", "b"] { .. }`"#);
    let braces = cursor.group(Delimiter::Brace).ok_or_else(|| shape(keyword, "this `for` has no `{ .. }`"))?;
    if depth == MAX_NESTING {
        return Err(too_deep(keyword));
    }
    let variables = match parse_pattern(&mut head, |token| matches!(token, TokenTree::Ident(word) if word == "in"))? {
        Pat::Tuple(tuple) => list(&tuple.elems, tuple.paren_token.span.join())?,
        single => variable(&single)?.map_or(Pattern::Discard, Pattern::Variable),
    };
    if !head.keyword("in") {
        return Err(shape(head.span(), "expected `in`"));
    }
    let span = head.span();
    let rows = head.group(Delimiter::Bracket).filter(|_| head.is_empty()).ok_or_else(|| {
        shape(span, "a `for` runs over an array of literals that is written in place")
            .note("the shape of a topology is fixed at compile time")
    })?;
    *pattern = variables;
    let body = statements(Cursor::new(&flatten(braces.stream()), braces.span()), depth + 1, diagnostics);
    Ok(StatementKind::For { keyword, rows: rows.clone(), body })
}

/// Sets `pattern` as early as it can, so that a later error does not leave its variables unknown.
fn binding(cursor: &mut Cursor<'_>, pattern: &mut Pattern) -> Result<(), Diagnostic> {
    let span = cursor.span();
    let mutable = cursor.keyword("mut");
    match parse_pattern(cursor, |token| is_punct(token, ':') || is_punct(token, '='))? {
        Pat::Slice(array) => *pattern = list(&array.elems, array.bracket_token.span.join())?,
        Pat::Tuple(tuple) => {
            *pattern = list(&tuple.elems, tuple.paren_token.span.join())?;
            return Err(error(span, "branches are bound with square brackets").help("write `let [a, b] = ...`"));
        }
        single => *pattern = variable(&single)?.map_or(Pattern::Discard, Pattern::Variable),
    }
    let (after_pattern, ty) = (cursor.span(), cursor.punct(':').then(|| cursor.until(|token| is_punct(token, '='))));
    if !cursor.punct('=') {
        return Err(error(after_pattern, "expected `=` and a chain"));
    }
    if is_literal(cursor.rest) || cursor.rest.first().is_some_and(|first| is_punct(first, '|')) {
        return Err(error(cursor.span(), "a `let` of a topology binds a stream, a table or a store").help(FOR_A_VALUE));
    }
    if mutable {
        return Err(error(span, "a variable of a topology never changes").help("remove the `mut`; `let` may shadow"));
    }
    if ty.is_some() {
        return Err(error(after_pattern, "a variable of a topology has no declared type").help("remove the type"));
    }
    Ok(())
}

/// Reads up to `ends`. Where that is missing, the first token is the pattern.
fn parse_pattern(cursor: &mut Cursor<'_>, ends: fn(&TokenTree) -> bool) -> Result<Pat, Diagnostic> {
    let span = cursor.span();
    let (tokens, rest) = cursor.rest.split_at(cursor.rest.iter().position(ends).unwrap_or(cursor.rest.len().min(1)));
    cursor.rest = rest;
    parse_with(Pat::parse_single, tokens.iter().cloned().collect()).map_err(|_| error(span, NOT_A_VARIABLE))
}

fn list(elements: &Punctuated<Pat, Token![,]>, span: Span) -> Result<Pattern, Diagnostic> {
    Ok(Pattern::List { span, names: elements.iter().map(variable).collect::<Result<_, _>>()? })
}

/// Its name, unless that is `_`.
pub(super) fn variable(pattern: &Pat) -> Result<Option<Ident>, Diagnostic> {
    match pattern {
        Pat::Wild(_) => Ok(None),
        Pat::Ident(PatIdent { ident, by_ref: None, mutability: None, subpat: None, .. }) => Ok(Some(ident.clone())),
        other => Err(error(start(other), NOT_A_VARIABLE)),
    }
}
