//! `chain;`, `let x = chain;`, `let [a, b] = chain;` and `for x in [..] { .. }`

use proc_macro2::{Delimiter, Group, Ident, Span, TokenTree};
use topo_core::diagnostic::Diagnostic;

use super::attribute::attributes;
use super::{
    Action, Body, Cursor, MAX_NESTING, Pattern, Statement, chain, error, flatten, is_literal, is_punct, too_deep,
};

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
            bound.and_then(|()| chain(cursor.rest, cursor.span())).map(Action::Chain)
        };
        body.statements.push(Statement {
            attributes,
            pattern,
            action: action.map_err(|error| diagnostics.push(error)).ok(),
        });
    }
}

/// Reads all that follows `for`, also after an error.
fn repetition(
    cursor: &mut Cursor<'_>,
    keyword: Span,
    pattern: &mut Pattern,
    depth: usize,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Action, Diagnostic> {
    let mut head = Cursor::new(cursor.until_braces(), keyword);
    let shape = |span: Span, message: &str| error(span, message).help(r#"write `for topic in ["a", "b"] { .. }`"#);
    let braces = cursor.group(Delimiter::Brace).ok_or_else(|| shape(keyword, "this `for` has no `{ .. }`"))?;
    if depth == MAX_NESTING {
        return Err(too_deep(keyword));
    }
    let span = head.span();
    let variables = match head.group(Delimiter::Parenthesis) {
        Some(tuple) => list(tuple)?,
        None => variable(head.ident(), span)?.map_or(Pattern::Discard, Pattern::Variable),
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
    Ok(Action::For { keyword, rows: rows.clone(), body })
}

/// Sets `pattern` as early as it can, so that a later error does not leave its variables unknown.
fn binding(cursor: &mut Cursor<'_>, pattern: &mut Pattern) -> Result<(), Diagnostic> {
    let span = cursor.span();
    let mutable = cursor.keyword("mut");
    if let Some(brackets) = cursor.group(Delimiter::Bracket) {
        *pattern = list(brackets)?;
    } else if let Some(tuple) = cursor.group(Delimiter::Parenthesis) {
        *pattern = list(tuple)?;
        return Err(error(span, "branches are bound with square brackets").help("write `let [a, b] = ...`"));
    } else if let Some(name) = variable(cursor.ident(), span)? {
        *pattern = Pattern::Variable(name);
    }
    if mutable {
        return Err(error(span, "a variable of a topology never changes").help("remove the `mut`; `let` may shadow"));
    }
    let span = cursor.span();
    if cursor.punct(':') {
        return Err(error(span, "a variable of a topology has no declared type").help("remove the type"));
    }
    if !cursor.punct('=') {
        return Err(error(span, "expected `=` and a chain"));
    }
    if is_literal(cursor.rest) {
        return Err(error(cursor.span(), "a `let` of a topology binds a stream, a table or a store")
            .help("for a value that closures use, define a `const` outside the block, or pass it in the settings"));
    }
    Ok(())
}

fn list(brackets: &Group) -> Result<Pattern, Diagnostic> {
    let tokens = flatten(brackets.stream());
    let mut cursor = Cursor::new(&tokens, brackets.span());
    let mut names = Vec::new();
    while !cursor.is_empty() {
        let span = cursor.span();
        names.push(variable(cursor.ident(), span)?);
        if !cursor.punct(',') && !cursor.is_empty() {
            return Err(error(cursor.span(), "expected `,`"));
        }
    }
    Ok(Pattern::List { span: brackets.span(), names })
}

fn variable(name: Option<&Ident>, span: Span) -> Result<Option<Ident>, Diagnostic> {
    let name = name.ok_or_else(|| error(span, "expected a variable's name, or `_`"))?;
    Ok((name != "_").then(|| name.clone()))
}
