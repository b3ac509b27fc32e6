//! The shape of a block: items, statements and chains. Nothing here knows an operator.
//!
//! syn reads what is Rust: attributes, imports, signatures, patterns, literals and arguments. Chains and statements
//! are read here, so that a chain stays a flat list however long it is, and one mistake does not hide the next.

mod attribute;
mod chain;
mod commas;
mod cursor;
mod function;
mod import;
mod item;
mod literal;
mod statement;
mod unused;

use proc_macro2::{Group, Ident, Span, TokenStream};
use quote::ToTokens;
use syn::parse::{Parse, ParseStream, Parser};

pub(crate) use attribute::{Attribute, allowed};
pub(crate) use chain::chain;
pub use commas::split_arguments;
pub use cursor::Cursor;
pub(crate) use cursor::flatten;
pub(crate) use function::{Function, Returns, Type};
pub use import::{Import, Path, imports, imports_of};
pub(crate) use item::{fragment_block, topology_block};
pub use literal::string;
pub(crate) use literal::{boolean, duration_ms, integer, is_literal, macro_path, spell};
pub(crate) use statement::consumer;

use topo_core::diagnostic::{Diagnostic, Rule};
pub use topo_core::program::tokens::is_punct;
use topo_core::program::{Form, closure};

/// How deep chains, loops and calls of functions may nest.
pub(crate) const MAX_NESTING: usize = 64;

const FOR_A_VALUE: &str =
    "for a value that closures use, define a `const` outside the block, or pass it in the settings";

/// The inside of a `topology!` or a `fragment!`.
#[derive(Default)]
pub(crate) struct Block {
    pub imports: Vec<Import>,
    /// The indices of those under `#[allow(unused_imports)]`.
    pub meant_imports: Vec<usize>,
    pub functions: Vec<Function>,
    pub consts: Vec<Const>,
    /// The errors that belong to no function and no const.
    pub diagnostics: Vec<Diagnostic>,
}

pub(crate) struct Const {
    pub attributes: Vec<Attribute>,
    pub visibility: TokenStream,
    pub name: Ident,
    pub form: Form,
    pub body: Body,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Default)]
pub(crate) struct Body {
    pub statements: Vec<Statement>,
    /// Whether the last statement is a chain with no `let` and no `;`, which a function returns.
    pub has_tail: bool,
}

pub(crate) struct Statement {
    pub attributes: Vec<Attribute>,
    pub pattern: Pattern,
    /// Missing after a syntax error that leaves nothing to go on with.
    pub action: Option<StatementKind>,
}

pub(crate) enum StatementKind {
    Chain(Chain),
    /// The statement's pattern is bound to each of the rows in turn.
    For {
        keyword: Span,
        rows: Group,
        body: Body,
    },
}

pub(crate) enum Pattern {
    /// No `let`, or `let _`.
    Discard,
    Variable(Ident),
    /// `[a, b]` after `let`, or `(a, b)` after `for`.
    List {
        span: Span,
        names: Vec<Option<Ident>>,
    },
}

/// `variable.link().link()`, or `link().link()`.
pub(crate) struct Chain {
    pub start: Start,
    pub links: Vec<Link>,
    /// A syntax error behind the links. They are kept, so that an editor can still complete inside their closures.
    pub broken_end: Option<Diagnostic>,
}

pub(crate) enum Start {
    /// The first link is a source or a function.
    Link,
    Variable(Ident),
    /// `[a, b]`, as a function returns it.
    Array(Group),
}

pub(crate) struct Link {
    pub name: Ident,
    pub types: Vec<TokenStream>,
    pub parentheses: Group,
}

impl Pattern {
    /// For each place, its name unless that is `_`.
    pub fn names(&self) -> Vec<Option<&Ident>> {
        match self {
            Self::Discard => vec![None],
            Self::Variable(name) => vec![Some(name)],
            Self::List { names, .. } => names.iter().map(Option::as_ref).collect(),
        }
    }
}

/// All of the tokens as one piece of Rust, or the place where they stop being that.
pub(crate) fn parse<T: Parse>(tokens: TokenStream) -> Result<T, Span> {
    parse_with(T::parse, tokens)
}

fn parse_with<T>(parser: fn(ParseStream<'_>) -> syn::Result<T>, tokens: TokenStream) -> Result<T, Span> {
    let start = start(&tokens);
    if !closure::is_shallow(tokens.clone()) {
        return Err(start);
    }
    // At the end of its input, syn would point at the whole macro.
    parser.parse2(tokens).map_err(|error| if error.to_string().contains("end of input") { start } else { error.span() })
}

/// The place of the first token. Stable Rust cannot join spans.
pub fn start(syntax: &impl ToTokens) -> Span {
    syntax.to_token_stream().into_iter().next().map_or_else(Span::call_site, |first| first.span())
}

fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Rule::Syntax, span, message)
}

pub(crate) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(Rule::TooLarge, span, format!("this is nested more than {MAX_NESTING} deep"))
        .note("chains as arguments, loops, consumers and calls of functions all count")
        .help("bind the inner chains with `let`")
}
