//! `use path;`, with Rust's lists, renames and globs.

use proc_macro2::{Ident, Span};
use quote::quote_spanned;
use syn::{ItemUse, UseName, UseRename, UseTree};
use topo_core::diagnostic::Diagnostic;
pub use topo_core::program::{Import, Path};

use super::{Cursor, error, is_punct, parse};

/// Reads all that follows `use`, also after an error.
pub fn imports(cursor: &mut Cursor<'_>, keyword: Span, found: &mut Vec<Import>) -> Result<(), Diagnostic> {
    let tokens = cursor.until(|token| is_punct(token, ';'));
    cursor.punct(';');
    let item: ItemUse = parse(quote_spanned!(keyword=> use #(#tokens)*;))
        .map_err(|span| error(span, "expected a path and a `;`").help("write `use crate::module::name;`"))?;
    found.extend(imports_of(item));
    Ok(())
}

pub fn imports_of(item: ItemUse) -> Vec<Import> {
    let mut found = Vec::new();
    leaves(item.tree, Path { is_external: item.leading_colon.is_some(), segments: Vec::new() }, &mut found);
    found
}

fn leaves(tree: UseTree, path: Path, found: &mut Vec<Import>) {
    let joined = |segment: Ident| {
        let mut path = path.clone();
        path.segments.extend((segment != "self" || path.segments.is_empty()).then_some(segment));
        path
    };
    match tree {
        UseTree::Path(outer) => leaves(*outer.tree, joined(outer.ident), found),
        UseTree::Group(list) => list.items.into_iter().for_each(|item| leaves(item, path.clone(), found)),
        UseTree::Glob(_) => found.extend((!path.segments.is_empty()).then_some(Import { path, name: None })),
        UseTree::Rename(UseRename { ident, rename, .. }) => {
            found.push(Import { path: joined(ident), name: Some(rename) })
        }
        UseTree::Name(UseName { ident }) => {
            let path = joined(ident);
            found.push(Import { name: path.segments.last().cloned(), path });
        }
    }
}
