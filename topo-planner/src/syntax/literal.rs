//! The literals of the language. Each function takes the flattened tokens of one argument.

use litrs::Literal;
use proc_macro2::TokenTree;
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::duration;
use topo_core::program::Text;

use super::is_punct;

/// Leaves room to add a window, its grace and a timestamp.
const MAX_DURATION_MS: i64 = i64::MAX / 8;

fn parse(literal: &proc_macro2::Literal) -> Option<Literal<String>> {
    Literal::parse(literal.to_string()).ok()
}

pub fn string(tokens: &[TokenTree]) -> Option<Text> {
    let [TokenTree::Literal(literal)] = tokens else { return None };
    let Literal::String(string) = parse(literal)? else { return None };
    string.suffix().is_empty().then(|| Text { value: string.into_value(), span: literal.span() })
}

pub(crate) fn integer(tokens: &[TokenTree]) -> Option<i32> {
    let [TokenTree::Literal(literal)] = tokens else { return None };
    let Literal::Integer(integer) = parse(literal)? else { return None };
    integer.value().filter(|_| integer.suffix().is_empty())
}

pub(crate) fn boolean(tokens: &[TokenTree]) -> Option<bool> {
    let [TokenTree::Ident(word)] = tokens else { return None };
    word.to_string().parse().ok()
}

/// Whether it is one of Rust's literals, of any type.
pub(crate) fn is_literal(tokens: &[TokenTree]) -> bool {
    match tokens {
        [TokenTree::Literal(_)] => true,
        [minus, TokenTree::Literal(_)] => is_punct(minus, '-'),
        _ => boolean(tokens).is_some(),
    }
}

/// What Rust's `concat!` makes of a literal.
pub(crate) fn spell(tokens: &[TokenTree]) -> Option<String> {
    let (sign, literal) = match tokens {
        [TokenTree::Literal(literal)] => ("", literal),
        [minus, TokenTree::Literal(literal)] if is_punct(minus, '-') => ("-", literal),
        _ => return boolean(tokens).map(|value| value.to_string()),
    };
    match parse(literal)? {
        Literal::String(string) if sign.is_empty() => Some(string.into_value()),
        Literal::Char(character) if sign.is_empty() => Some(character.value().to_string()),
        Literal::Integer(integer) => Some(format!("{sign}{}", integer.value::<u128>()?)),
        Literal::Float(float) => Some([sign, &float.number_part().replace('_', "")].concat()),
        _ => None,
    }
}

pub(crate) fn duration_ms(text: &Text) -> Result<i64, Diagnostic> {
    let error = |problem: &str| Diagnostic::new(Rule::WrongArguments, text.span, format!("{:?} {problem}", text.value));
    let unit = text.value.trim_start_matches(|character: char| character.is_ascii_digit());
    let digits = &text.value[..text.value.len() - unit.len()];
    let Some(scale) = duration::unit_ms(unit).filter(|_| !digits.is_empty()) else {
        return Err(error("is not a duration")
            .help(r#"write a whole number and one unit: `"500ms"`, `"30s"`, `"5m"`, `"1h"` or `"7d"`"#));
    };
    let ms = digits.parse::<i64>().ok().and_then(|count| count.checked_mul(scale));
    ms.filter(|&ms| ms <= MAX_DURATION_MS).ok_or_else(|| error("is too long a duration"))
}
