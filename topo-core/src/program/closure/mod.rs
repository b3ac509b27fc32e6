//! A function argument as syn reads it: what it does with its key, and which variables it names.

mod key;
mod mention;

use std::collections::BTreeSet;
use std::fmt;

use proc_macro2::{Ident, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Block, Expr, ExprClosure, Stmt, Token};

use super::tokens::levels;
pub use mention::{Binding, Mention, MentionRole, Mentions};

/// syn recurses on groups and on chains of operators, so an expression beyond either limit is left unparsed.
const MAX_PARSED_NESTING: usize = 48;
pub const MAX_PARSED_CHAIN: usize = 1_500;

/// A closure, a path, or an expression that makes a function.
pub struct Closure {
    /// As written. Generated code is made from these, never from `parsed`.
    pub tokens: TokenStream,
    /// Missing if it is half typed or huge. It may then read its key, and use any variable whose name it holds.
    pub parsed: Option<Expr>,
}

impl Closure {
    pub fn parse(tokens: TokenStream) -> Self {
        let parsed = is_shallow(tokens.clone()).then(|| syn::parse2(tokens.clone()).ok()).flatten();
        Self { tokens, parsed }
    }

    pub fn is_path(&self) -> bool {
        self.parsed.as_ref().is_some_and(|parsed| matches!(tail(parsed), Expr::Path(_)))
    }

    /// The `|..| ..` that it is, also in parentheses or at the end of a block.
    pub fn literal(&self) -> Option<&ExprClosure> {
        if let Expr::Closure(closure) = tail(self.parsed.as_ref()?) { Some(closure) } else { None }
    }
}

impl fmt::Debug for Closure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Closure({})", self.tokens)
    }
}

/// The expression that gives `expression` its value, through parentheses, a `$f:expr` and the end of a block.
pub fn tail(expression: &Expr) -> &Expr {
    match expression {
        Expr::Paren(inner) => tail(&inner.expr),
        Expr::Group(inner) => tail(&inner.expr),
        Expr::Block(inner) if inner.label.is_none() => block_tail(&inner.block).map_or(expression, tail),
        _ => expression,
    }
}

fn block_tail(block: &Block) -> Option<&Expr> {
    if let Stmt::Expr(last, None) = block.stmts.last()? { Some(last) } else { None }
}

/// The first thing that `pick` finds in `expression` or inside it. It stays out of items, and of what `skips` accepts.
pub fn find<T>(expression: &Expr, skips: fn(&Expr) -> bool, mut pick: impl FnMut(&Expr) -> Option<T>) -> Option<T> {
    let mut found = None;
    walk(expression, &mut |inner| {
        found = found.take().or_else(|| pick(inner));
        found.is_none() && !skips(inner)
    });
    found
}

/// It is not generic, since each `Visit` is several hundred functions that every user compiles.
fn walk(expression: &Expr, enters: &mut dyn FnMut(&Expr) -> bool) {
    struct ExprWalk<'a>(&'a mut dyn FnMut(&Expr) -> bool);
    impl Visit<'_> for ExprWalk<'_> {
        fn visit_expr(&mut self, expression: &Expr) {
            if (self.0)(expression) {
                visit::visit_expr(self, expression);
            }
        }

        fn visit_item(&mut self, _: &syn::Item) {}

        /// Any other macro may wrap its arguments in a closure.
        fn visit_macro(&mut self, call: &syn::Macro) {
            if call.path.is_ident("format") {
                let arguments = call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated);
                arguments.iter().flatten().for_each(|argument| self.visit_expr(argument));
            }
        }
    }
    ExprWalk(enters).visit_expr(expression);
}

/// Whether syn can parse the tokens, and its tree be walked, on a small stack.
pub fn is_shallow(tokens: TokenStream) -> bool {
    let mut pending = vec![(tokens, 0, 0)];
    while let Some((tokens, nesting, outer_chain)) = pending.pop() {
        let mut chain = outer_chain;
        for token in tokens {
            chain += 1;
            match token {
                _ if nesting > MAX_PARSED_NESTING || chain > MAX_PARSED_CHAIN => return false,
                TokenTree::Punct(punct) if matches!(punct.as_char(), ';' | ',') => chain = outer_chain,
                // It may open a closure, which takes far more stack than an operator.
                TokenTree::Punct(punct) if punct.as_char() == '|' => chain += 7,
                TokenTree::Group(group) => pending.push((group.stream(), nesting + 1, chain)),
                _ => {}
            }
        }
    }
    true
}

/// Every word of `tokens` that could be a variable, also inside a format string. None starts with `r#`.
pub fn words(tokens: TokenStream) -> BTreeSet<String> {
    let mut words = BTreeSet::new();
    for token in levels(tokens).flat_map(|(_, tokens)| tokens) {
        match token {
            TokenTree::Ident(word) => words.extend([spelling(&word)]),
            TokenTree::Literal(literal) => words.extend(format_arguments(&literal.to_string()).map(str::to_owned)),
            TokenTree::Group(_) | TokenTree::Punct(_) => {}
        }
    }
    words
}

/// The words between braces, as in `"{total:>width$}"`.
fn format_arguments(text: &str) -> impl Iterator<Item = &str> {
    let formats = text.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0));
    formats.flat_map(|format| format.split(|letter: char| !letter.is_alphanumeric() && letter != '_'))
}

/// `r#key` and `key` are one name.
pub fn spelling(name: &Ident) -> String {
    name.unraw().to_string()
}

/// The macro expansion that wrote a name. The compiler prints a span as `#7 bytes(..)`, and has no better way to tell.
pub fn hygiene(name: &Ident) -> Option<u32> {
    format!("{:?}", name.span()).strip_prefix('#')?.split_once(' ')?.0.parse().ok()
}

/// Whether two names are spelt alike and, as far as can be told, were written by the same macro expansion.
pub fn is_same_variable(one: &Ident, other: &Ident) -> bool {
    one.unraw() == other.unraw() && hygiene(one) == hygiene(other)
}
