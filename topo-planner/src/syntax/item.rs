//! The items of a block, and `pub const NAME: Description = { .. };` among them.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use topo_core::diagnostic::Diagnostic;
use topo_core::program::tokens::{find_punct, levels};
use topo_core::program::{Form, Settings};

use super::attribute::attributes;
use super::function::function;
use super::import::imports;
use super::statement::body;
use super::{Attribute, Block, Body, Const, Cursor, error, flatten, is_punct};

const SHAPE: &str = r#"write `const NAME: Description = { stream("in").to("out"); };`"#;
const FRAGMENT_SHAPE: &str = r#"write `pub fn archive(events: Stream) { events.to("archive"); }`"#;

/// Once a const has a name it is kept, with its errors, so that its uses still resolve.
pub(crate) fn topology_block(tokens: TokenStream) -> Block {
    let mut block = items(tokens, true);
    if block.consts.is_empty() && block.diagnostics.is_empty() {
        let span = block.functions.first().map_or_else(Span::call_site, |function| function.name.span());
        let error = error(span, "the block has no topology").help(SHAPE);
        let for_others = "to share functions with other blocks, write them in a `fragment!`";
        block.diagnostics.push(if block.functions.is_empty() { error } else { error.help(for_others) });
    }
    block
}

pub(crate) fn fragment_block(tokens: TokenStream) -> Block {
    let mut block = items(tokens.clone(), false);
    if block.functions.is_empty() && block.diagnostics.is_empty() {
        block.diagnostics.push(error(Span::call_site(), "the block has no function").help(FRAGMENT_SHAPE));
    }
    block.diagnostics.extend(immovable_token(tokens));
    block
}

/// A fragment's tokens are handed to the const through a `macro_rules!`, and compiled there.
fn immovable_token(tokens: TokenStream) -> Option<Diagnostic> {
    if let Some(dollar) = find_punct(&tokens, '$') {
        return Some(error(dollar.span(), "a fragment cannot hold a `$`").help("define the macro outside it"));
    }
    let relative_start = |tokens: &[TokenTree]| match tokens {
        [TokenTree::Ident(word), rest @ ..] if word == "self" || word == "super" => {
            Cursor::new(rest, word.span()).path_separator().then(|| word.clone())
        }
        _ => None,
    };
    let word = levels(tokens).find_map(|(_, tokens)| flatten(tokens).windows(3).find_map(relative_start))?;
    let error = error(word.span(), format!("a path in a fragment cannot start with `{word}`"))
        .note("a fragment is compiled in the module of the const that calls it");
    Some(error.help("start it with `crate`, which stays the fragment's own crate"))
}

fn items(tokens: TokenStream, takes_consts: bool) -> Block {
    let tokens = flatten(tokens);
    let mut cursor = Cursor::new(&tokens, Span::call_site());
    let mut block = Block::default();
    while !cursor.is_empty() {
        if let Err(error) = item(&mut cursor, &mut block, takes_consts) {
            block.diagnostics.push(error);
            skip_to_next_item(&mut cursor);
        }
    }
    block
}

fn skip_to_next_item(cursor: &mut Cursor<'_>) {
    const STARTS: [&str; 5] = ["pub", "const", "static", "fn", "use"];
    cursor.token();
    cursor.until(|token| {
        is_punct(token, '#') || matches!(token, TokenTree::Ident(word) if STARTS.iter().any(|start| word == start))
    });
}

fn item(cursor: &mut Cursor<'_>, block: &mut Block, takes_consts: bool) -> Result<(), Diagnostic> {
    let mut diagnostics = Vec::new();
    let attributes = attributes(cursor, &mut diagnostics);
    let start = cursor.rest;
    if cursor.keyword("pub") {
        cursor.group(Delimiter::Parenthesis);
    }
    let visibility = &start[..start.len() - cursor.rest.len()];
    let span = cursor.span();
    if cursor.keyword("use") {
        let is_meant = attributes.iter().any(|attribute| attribute.allows_unused("unused_imports"));
        let decoration =
            attributes.iter().find(|attribute| attribute.lints().is_empty()).map(|attribute| attribute.name.span());
        diagnostics.extend(decoration.or(visibility.first().map(TokenTree::span)).map(|span| {
            error(span, "a `use` in a block takes no `pub`, and no attribute but `allow`")
                .help("it serves this block alone")
        }));
        let first = block.imports.len();
        diagnostics.extend(imports(cursor, span, &mut block.imports).err());
        block.meant_imports.extend((first..block.imports.len()).filter(|_| is_meant));
        block.diagnostics.extend(diagnostics);
        return Ok(());
    }
    let visibility = visibility.iter().cloned().collect();
    if cursor.keyword("fn") {
        let name = cursor.ident().ok_or_else(|| error(span, "expected the function's name").help(FRAGMENT_SHAPE))?;
        block.functions.push(function(cursor, attributes, visibility, name.clone(), diagnostics));
    } else if takes_consts {
        block.consts.push(constant(cursor, attributes, visibility, diagnostics)?);
    } else {
        return Err(error(span, "expected a `fn` or a `use` item").help(FRAGMENT_SHAPE));
    }
    Ok(())
}

fn constant(
    cursor: &mut Cursor<'_>,
    attributes: Vec<Attribute>,
    visibility: TokenStream,
    mut diagnostics: Vec<Diagnostic>,
) -> Result<Const, Diagnostic> {
    let span = cursor.span();
    if cursor.keyword("static") {
        diagnostics.push(error(span, "a topology is a `const`").help("replace `static` with `const`"));
    } else if !cursor.keyword("const") {
        return Err(error(span, "expected a `const`, a `fn` or a `use` item").help(SHAPE));
    }
    let name = cursor.ident().ok_or_else(|| error(span, "expected the const's name").help(SHAPE))?.clone();

    let mut item = Const { attributes, visibility, name, form: Form::Description, body: Body::default(), diagnostics };
    match definition(cursor, &item.name, &mut item.form) {
        Ok(braces) => {
            item.body = body(braces, &mut item.diagnostics);
            if !cursor.punct(';') {
                item.diagnostics.push(error(braces.span_close(), "expected `;` after the const"));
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
