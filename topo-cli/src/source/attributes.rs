//! What `#[cfg]`, `#[test]` and `#[path]` say about an item.

use syn::punctuated::Punctuated;
use syn::{Attribute, Expr, ExprLit, Item, Lit, Meta, Token};

/// A `#[path]`, perhaps inside a `cfg_attr`.
pub struct ModulePath {
    pub path: String,
    pub is_conditional: bool,
    pub is_test: bool,
}

/// Whether only tests compile what has these attributes.
pub fn is_test(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| match attribute.path() {
        path if path.is_ident("cfg") => arguments(&attribute.meta).iter().any(needs_test),
        path => path.segments.last().is_some_and(|segment| segment.ident == "test"),
    })
}

pub fn is_test_item(item: &Item) -> bool {
    is_test(match item {
        Item::Const(item) => &item.attrs,
        Item::Fn(item) => &item.attrs,
        Item::Impl(item) => &item.attrs,
        Item::Macro(item) => &item.attrs,
        Item::Mod(item) => &item.attrs,
        Item::Static(item) => &item.attrs,
        Item::Trait(item) => &item.attrs,
        Item::Use(item) => &item.attrs,
        _ => return false,
    })
}

pub fn module_paths(attributes: &[Attribute]) -> Vec<ModulePath> {
    let mut paths = Vec::new();
    for Attribute { meta, .. } in attributes {
        paths.extend(path(meta).map(|path| ModulePath { path, is_conditional: false, is_test: false }));
        if let [condition, attributes @ ..] = &arguments(meta)[..]
            && meta.path().is_ident("cfg_attr")
        {
            let conditional = |path| ModulePath { path, is_conditional: true, is_test: needs_test(condition) };
            paths.extend(attributes.iter().filter_map(path).map(conditional));
        }
    }
    paths
}

fn path(meta: &Meta) -> Option<String> {
    match &meta.require_name_value().ok().filter(|pair| pair.path.is_ident("path"))?.value {
        Expr::Lit(ExprLit { lit: Lit::Str(path), .. }) => Some(path.value()),
        _ => None,
    }
}

fn needs_test(condition: &Meta) -> bool {
    match condition.path() {
        path if path.is_ident("all") => arguments(condition).iter().any(needs_test),
        path if path.is_ident("any") => {
            let alternatives = arguments(condition);
            !alternatives.is_empty() && alternatives.iter().all(needs_test)
        }
        path => path.is_ident("test") || path.is_ident("doctest"),
    }
}

fn arguments(meta: &Meta) -> Vec<Meta> {
    let Meta::List(list) = meta else { return Vec::new() };
    list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated).into_iter().flatten().collect()
}
