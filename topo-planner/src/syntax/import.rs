//! `use path;`, with Rust's lists, renames and globs.

use proc_macro2::{Delimiter, Span};
use topo_core::diagnostic::Diagnostic;

use super::{Cursor, MAX_NESTING, error, flatten, is_punct, too_deep};
pub use topo_core::program::{Import, Path};

/// Reads all that follows `use`, also after an error.
pub fn imports(cursor: &mut Cursor<'_>, keyword: Span, found: &mut Vec<Import>) -> Result<(), Diagnostic> {
    let tokens = cursor.until(|token| is_punct(token, ';'));
    cursor.punct(';');
    tree(Cursor::new(tokens, keyword), Path::default(), 0, found)
}

fn tree(mut cursor: Cursor<'_>, mut path: Path, depth: usize, found: &mut Vec<Import>) -> Result<(), Diagnostic> {
    let malformed = |span: Span| error(span, "expected a path and a `;`").help("write `use crate::module::name;`");
    path.is_external |= path.segments.is_empty() && cursor.path_separator();
    loop {
        let span = cursor.span();
        if let Some(list) = cursor.group(Delimiter::Brace) {
            if depth == MAX_NESTING {
                return Err(too_deep(span));
            }
            let tokens = flatten(list.stream());
            let mut items = tokens.split(|token| is_punct(token, ',')).filter(|item| !item.is_empty());
            items.try_for_each(|item| tree(Cursor::new(item, span), path.clone(), depth + 1, found))?;
            break;
        }
        if !path.segments.is_empty() && cursor.punct('*') {
            found.push(Import { path, name: None });
            break;
        }
        let segment = cursor.ident().ok_or_else(|| malformed(span))?;
        if segment != "self" || path.segments.is_empty() {
            path.segments.push(segment.clone());
        }
        if !cursor.path_separator() {
            let name = if cursor.keyword("as") { cursor.ident() } else { path.segments.last() };
            let name = name.ok_or_else(|| malformed(span))?.clone();
            found.push(Import { path, name: Some(name) });
            break;
        }
    }
    if cursor.is_empty() { Ok(()) } else { Err(malformed(cursor.span())) }
}
