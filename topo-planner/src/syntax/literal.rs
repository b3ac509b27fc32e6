//! The literals of the language. Each function takes the flattened tokens of one argument.

use proc_macro2::{Ident, TokenTree};
use syn::Lit;
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::duration;
use topo_core::program::Text;

fn literal(tokens: &[TokenTree]) -> Option<Lit> {
    match tokens {
        [TokenTree::Literal(literal)] => Some(Lit::new(literal.clone())),
        [TokenTree::Ident(_)] | [TokenTree::Punct(_), TokenTree::Literal(_)] => {
            syn::parse2(tokens.iter().cloned().collect()).ok()
        }
        _ => None,
    }
}

pub fn string(tokens: &[TokenTree]) -> Option<Text> {
    let Lit::Str(string) = literal(tokens)? else { return None };
    string.suffix().is_empty().then(|| Text { value: string.value(), span: string.span() })
}

pub(crate) fn integer(tokens: &[TokenTree]) -> Option<i32> {
    let Lit::Int(integer) = literal(tokens)? else { return None };
    integer.base10_parse().ok().filter(|_| integer.suffix().is_empty() || integer.suffix().starts_with(['i', 'u']))
}

pub(crate) fn boolean(tokens: &[TokenTree]) -> Option<bool> {
    if let Lit::Bool(boolean) = literal(tokens)? { Some(boolean.value) } else { None }
}

/// Whether it is one of Rust's literals, of any type.
pub(crate) fn is_literal(tokens: &[TokenTree]) -> bool {
    literal(tokens).is_some()
}

/// What Rust's `concat!` makes of a literal.
pub(crate) fn spell(tokens: &[TokenTree]) -> Option<String> {
    Some(match literal(tokens)? {
        Lit::Str(string) => string.value(),
        Lit::Char(character) => character.value().to_string(),
        Lit::Int(integer) => integer.base10_digits().to_owned(),
        Lit::Float(float) => float.base10_digits().to_owned(),
        Lit::Bool(boolean) => boolean.value.to_string(),
        _ => return None,
    })
}

/// The path of the macro that the tokens call, if they do nothing else.
pub(crate) fn macro_path(tokens: &[TokenTree]) -> Option<Vec<Ident>> {
    let [path @ .., bang, TokenTree::Group(_)] = tokens else { return None };
    let path: syn::Path = super::is_punct(bang, '!').then(|| super::parse(path.iter().cloned().collect()))?.ok()?;
    Some(path.segments.into_iter().map(|segment| segment.ident).collect())
}

pub(crate) fn duration_ms(text: &Text) -> Result<i64, Diagnostic> {
    duration::read_literal(&text.value).map_err(|problem| {
        let error = Diagnostic::new(Rule::WrongArguments, text.span, format!("{:?} {problem}", text.value));
        error.help(duration::HOW_TO_WRITE)
    })
}
