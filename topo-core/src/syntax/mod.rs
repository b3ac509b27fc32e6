//! The shape of a block: items, statements and chains. Nothing here knows an operator.
//!
//! Tokens are read by hand, not as Rust expressions: a chain stays a flat list however long it is, and a closure
//! stays opaque, so one that is half typed is no error of ours.

mod chain;
mod commas;
mod cursor;
mod item;
mod literal;
mod statement;

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};

pub(crate) use chain::chain;
pub(crate) use commas::split_arguments;
pub(crate) use cursor::{Cursor, flatten};
pub(crate) use item::items;
pub(crate) use literal::{boolean, duration_ms, integer, string};

use crate::diagnostic::{Diagnostic, Rule};
use crate::program::Form;

/// How deep chains may nest, as arguments or in parentheses.
pub(crate) const MAX_NESTING: usize = 64;

pub(crate) struct Item {
    pub attributes: Vec<Attribute>,
    pub visibility: TokenStream,
    pub name: Ident,
    pub form: Form,
    pub statements: Vec<Statement>,
    pub diagnostics: Vec<Diagnostic>,
}

pub(crate) struct Attribute {
    /// The first segment of its path.
    pub name: Ident,
    pub rest: Vec<TokenTree>,
    /// As written, with its `#`.
    pub tokens: [TokenTree; 2],
}

pub(crate) struct Statement {
    pub attributes: Vec<Attribute>,
    pub pattern: Pattern,
    /// Missing after a syntax error ahead of its first link.
    pub chain: Option<Chain>,
}

pub(crate) enum Pattern {
    /// No `let`, or `let _`.
    Discard,
    Variable(Ident),
    Array {
        span: Span,
        names: Vec<Option<Ident>>,
    },
}

/// `variable.link().link()`, or `link().link()`.
pub(crate) struct Chain {
    pub variable: Option<Ident>,
    pub links: Vec<Link>,
    /// A syntax error behind the links. They are kept, so that an editor can still complete inside their closures.
    pub broken_end: Option<Diagnostic>,
}

pub(crate) struct Link {
    pub name: Ident,
    pub types: Vec<TokenStream>,
    pub parentheses: Group,
}

fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Rule::Syntax, span, message)
}

pub(crate) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(Rule::TooLarge, span, format!("chains are nested more than {MAX_NESTING} deep"))
        .help("bind the inner chains with `let`")
}
