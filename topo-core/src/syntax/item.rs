//! `pub const NAME: Description = { .. };`

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

use super::cursor::is_punct;
use super::statement::{attributes, statements};
use super::{Cursor, Item, error, flatten};
use crate::diagnostic::Diagnostic;
use crate::program::{Form, Settings};

const SHAPE: &str = r#"write `const NAME: Description = { stream("in").to("out"); };`"#;

/// Once a const has a name it is kept, with its errors, so that its uses still resolve.
pub(crate) fn items(tokens: TokenStream, stray: &mut Vec<Diagnostic>) -> Vec<Item> {
    let tokens = flatten(tokens);
    if tokens.is_empty() {
        stray.push(error(Span::call_site(), "the block has no topology").help(SHAPE));
    }
    let mut cursor = Cursor::new(&tokens, Span::call_site());
    let mut items = Vec::new();
    while !cursor.is_empty() {
        match item(&mut cursor) {
            Ok(item) => items.push(item),
            Err(error) => {
                stray.push(error);
                skip_to_next_item(&mut cursor);
            }
        }
    }
    items
}

fn skip_to_next_item(cursor: &mut Cursor<'_>) {
    cursor.token();
    cursor.until(|token| {
        is_punct(token, '#')
            || matches!(token, TokenTree::Ident(word) if ["pub", "const", "static"].iter().any(|start| word == start))
    });
}

fn item(cursor: &mut Cursor<'_>) -> Result<Item, Diagnostic> {
    let mut diagnostics = Vec::new();
    let attributes = attributes(cursor, &mut diagnostics);
    let start = cursor.rest;
    if cursor.keyword("pub") {
        cursor.group(Delimiter::Parenthesis);
    }
    let visibility = start[..start.len() - cursor.rest.len()].iter().cloned().collect();
    let span = cursor.span();
    if cursor.keyword("static") {
        diagnostics.push(error(span, "a topology is a `const`").help("replace `static` with `const`"));
    } else if !cursor.keyword("const") {
        return Err(error(span, "expected a `const` item").help(SHAPE));
    }
    let name = cursor.ident().ok_or_else(|| error(span, "expected the const's name").help(SHAPE))?.clone();

    let mut item = Item { attributes, visibility, name, form: Form::Description, statements: Vec::new(), diagnostics };
    match definition(cursor, &item.name, &mut item.form) {
        Ok(body) => {
            item.statements = statements(body, &mut item.diagnostics);
            if !cursor.punct(';') {
                item.diagnostics.push(error(body.span_close(), "expected `;` after the const"));
            }
        }
        Err(error) => {
            item.diagnostics.push(error);
            cursor.until(|token| is_punct(token, ';'));
            cursor.punct(';');
        }
    }
    Ok(item)
}

/// Reads `: Type = |settings| { .. }`, and sets `form` as early as it can.
fn definition<'a>(cursor: &mut Cursor<'a>, name: &Ident, form: &mut Form) -> Result<&'a Group, Diagnostic> {
    if !cursor.punct(':') {
        return Err(error(name.span(), format!("`{name}` needs a type")).help(SHAPE));
    }
    *form = declared_type(cursor)?;
    if !cursor.punct('=') {
        return Err(error(cursor.span(), "expected `=` and the topology").help(SHAPE));
    }
    let span = cursor.span();
    if cursor.punct('|') {
        let Form::Topology { settings: Some(settings), .. } = form else {
            return Err(error(span, "only a `Topology<Settings>` takes `|settings|`")
                .help("declare the type of the settings, or write the block alone"));
        };
        let pattern = cursor.until(|token| is_punct(token, '|') || is_punct(token, ';'));
        if pattern.is_empty() || !cursor.punct('|') {
            return Err(error(span, "expected `|settings|`"));
        }
        settings.pattern = pattern.iter().cloned().collect();
    }
    cursor.group(Delimiter::Brace).ok_or_else(|| error(cursor.span(), "expected `{` and statements").help(SHAPE))
}

fn declared_type(cursor: &mut Cursor<'_>) -> Result<Form, Diagnostic> {
    cursor.path_separator();
    let mut span = cursor.span();
    let mut name = cursor.ident();
    while cursor.path_separator() {
        span = cursor.span();
        name = cursor.ident();
    }
    match name {
        Some(name) if name == "Description" => Ok(Form::Description),
        Some(name) if name == "Topology" && !cursor.punct('<') => Ok(Form::Topology { span, settings: None }),
        Some(name) if name == "Topology" => {
            let Some(&[ty]) = cursor.generics().as_deref() else {
                return Err(error(span, "`Topology` takes one type, that of its settings"));
            };
            let pattern = TokenTree::from(Ident::new("_", span)).into();
            Ok(Form::Topology { span, settings: Some(Settings { ty: ty.iter().cloned().collect(), pattern }) })
        }
        _ => Err(error(span, "expected `Description` or `Topology`")
            .help("a `Description` has the graph and its names; a `Topology` has closures too, and runs")),
    }
}
