//! `chain;`, `let x = chain;` and `let [a, b] = chain;`

use proc_macro2::{Delimiter, Group, Ident, Span, TokenTree};

use super::cursor::is_punct;
use super::{Attribute, Cursor, Pattern, Statement, chain, error, flatten};
use crate::diagnostic::Diagnostic;

/// An error in one statement does not stop the reading of the others.
pub(super) fn statements(body: &Group, diagnostics: &mut Vec<Diagnostic>) -> Vec<Statement> {
    let tokens = flatten(body.stream());
    let pieces = tokens.split(|token| is_punct(token, ';')).filter(|piece| !piece.is_empty());
    pieces.map(|piece| statement(Cursor::new(piece, body.span()), diagnostics)).collect()
}

fn statement(mut cursor: Cursor<'_>, diagnostics: &mut Vec<Diagnostic>) -> Statement {
    let attributes = attributes(&mut cursor, diagnostics);
    let mut pattern = Pattern::Discard;
    let bound = if cursor.keyword("let") { binding(&mut cursor, &mut pattern) } else { Ok(()) };
    let chain = bound.and_then(|()| chain(cursor.rest, cursor.span()));
    Statement { attributes, pattern, chain: chain.map_err(|error| diagnostics.push(error)).ok() }
}

pub(super) fn attributes(cursor: &mut Cursor<'_>, diagnostics: &mut Vec<Diagnostic>) -> Vec<Attribute> {
    let mut attributes = Vec::new();
    while let [pound, ..] = cursor.rest
        && cursor.punct('#')
    {
        let inner = cursor.punct('!');
        let brackets = cursor.group(Delimiter::Bracket).filter(|_| !inner);
        match brackets.map(|brackets| (brackets, flatten(brackets.stream()))) {
            Some((brackets, tokens)) if matches!(tokens.first(), Some(TokenTree::Ident(_))) => {
                let mut inside = Cursor::new(&tokens, pound.span());
                attributes.extend(inside.ident().map(|name| Attribute {
                    name: name.clone(),
                    rest: inside.rest.to_vec(),
                    tokens: [pound.clone(), brackets.clone().into()],
                }));
            }
            _ => diagnostics.push(error(pound.span(), "expected an outer attribute, such as `#[stable]`")),
        }
    }
    attributes
}

/// Sets `pattern` as early as it can, so that a later error does not leave its variables unknown.
fn binding(cursor: &mut Cursor<'_>, pattern: &mut Pattern) -> Result<(), Diagnostic> {
    let span = cursor.span();
    let mutable = cursor.keyword("mut");
    if let Some(brackets) = cursor.group(Delimiter::Bracket) {
        *pattern = array(brackets)?;
    } else if let Some(tuple) = cursor.group(Delimiter::Parenthesis) {
        *pattern = array(tuple)?;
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
    if cursor.punct('=') { Ok(()) } else { Err(error(span, "expected `=` and a chain")) }
}

fn array(brackets: &Group) -> Result<Pattern, Diagnostic> {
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
    Ok(Pattern::Array { span: brackets.span(), names })
}

fn variable(name: Option<&Ident>, span: Span) -> Result<Option<Ident>, Diagnostic> {
    let name = name.ok_or_else(|| error(span, "expected a variable's name, or `_`"))?;
    Ok((name != "_").then(|| name.clone()))
}
