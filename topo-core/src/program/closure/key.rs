//! What a call's function is sure to do with the key. In doubt, it reads the key and gives another.

use proc_macro2::{Ident, TokenStream, TokenTree};
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Expr, ExprClosure, ExprField, ExprMethodCall, Macro, Member, Pat, PatIdent, Token, UnOp};

use super::{Closure, block_tail, is_same_variable, spelling, tail};
use crate::program::tokens::{is_punct, levels};
use crate::program::{Call, Operator};

/// Macros that neither leave the closure nor bind a name. Any other may hide a `return`.
const PLAIN_MACROS: &str = "assert assert_eq assert_ne concat dbg debug debug_assert eprintln error format info json \
                            matches panic println todo trace unimplemented unreachable vec warn write writeln";

impl Call {
    /// Whether its operator may replace the key, but its closure is sure to give every record the key that it had.
    pub fn keeps_key(&self) -> bool {
        self.gives_key(None)
    }

    /// The same for the field `key` of its key, which is the key of a window's records.
    pub fn keeps_window_key(&self) -> bool {
        self.gives_key(Some("key"))
    }

    fn gives_key(&self, field: Option<&str>) -> bool {
        let Some(closure) = self.arguments.functions.first().and_then(|function| function.literal()) else {
            return false;
        };
        let (is_borrowed, in_pair) = match self.operator {
            Operator::SelectKey | Operator::GroupBy | Operator::ToKeyedStream => (true, false),
            Operator::TableGroupBy => (true, true),
            Operator::Map | Operator::FlatMap => (false, true),
            _ => return false,
        };
        let Some(name) = closure.inputs.first().and_then(plain_name) else { return false };
        // `*k` of a key that is not borrowed is another type, as for a `Json<i64>`.
        let is_borrowed = is_borrowed && !matches!(untyped(&closure.inputs[0]), Pat::Reference(_));
        let layers = usize::from(self.is_fallible()) + usize::from(self.operator == Operator::FlatMap);
        KeyBinding { name, field, is_borrowed: is_borrowed && field.is_none(), in_pair }.is_result_of(closure, layers)
    }
}

impl Closure {
    /// Whether it is sure not to read its first parameter.
    pub fn ignores_key(&self) -> bool {
        let Some(closure) = self.literal() else { return false };
        let is_unread = |name: &Ident| self.mentions().all.iter().all(|used| spelling(&used.name) != spelling(name));
        closure
            .inputs
            .first()
            .is_some_and(|key| matches!(untyped(key), Pat::Wild(_)) || plain_name(key).is_some_and(is_unread))
    }
}

fn untyped(pattern: &Pat) -> &Pat {
    if let Pat::Type(typed) = pattern { &typed.pat } else { pattern }
}

/// The `k` of `k`, `k: K` or `&k`. One that is `mut` could be changed.
fn plain_name(pattern: &Pat) -> Option<&Ident> {
    match untyped(pattern) {
        Pat::Ident(PatIdent { ident, by_ref: None, mutability: None, subpat: None, .. }) => Some(ident),
        Pat::Reference(reference) if matches!(*reference.pat, Pat::Ident(_)) => plain_name(&reference.pat),
        _ => None,
    }
}

struct KeyBinding<'a> {
    name: &'a Ident,
    field: Option<&'a str>,
    is_borrowed: bool,
    /// Whether the closure gives `(key, value)`.
    in_pair: bool,
}

impl KeyBinding<'_> {
    /// `layers` counts the `Result`s, `Option`s and collections around each record: one in `vec![(k, v)]`.
    fn is_result_of(&self, closure: &ExprClosure, layers: usize) -> bool {
        let mut exits = Exits { key: self.name, returned: vec![&closure.body], is_unsure: false };
        exits.visit_expr(&closure.body);
        !exits.is_unsure && exits.returned.iter().all(|result| self.is_in(result, layers))
    }

    fn is_in(&self, result: &Expr, layers: usize) -> bool {
        let inside = |item: &Expr| layers > 0 && self.is_in(item, layers - 1);
        match tail(result) {
            // Its value is among the exits.
            Expr::Return(_) => true,
            Expr::If(choice) => {
                block_tail(&choice.then_branch).is_some_and(|then| self.is_in(then, layers))
                    && choice.else_branch.as_ref().is_some_and(|(_, otherwise)| self.is_in(otherwise, layers))
            }
            Expr::Match(choice) => choice.arms.iter().all(|arm| self.is_in(&arm.body, layers)),
            Expr::Macro(call) if call.mac.path.is_ident("vec") => {
                let items = call.mac.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated);
                items.is_ok_and(|items| items.iter().all(|item| self.is_never_rebound_in(item) && inside(item)))
            }
            Expr::Macro(call) => ["panic", "unreachable", "todo"].iter().any(|name| call.mac.path.is_ident(name)),
            Expr::Tuple(pair) if layers == 0 && self.in_pair => pair.elems.first().is_some_and(|key| self.is(key)),
            key if layers == 0 => !self.in_pair && self.is(key),
            Expr::Array(array) => array.elems.iter().all(inside),
            Expr::Path(empty) => empty.path.is_ident("None"),
            Expr::Call(call) => match &*path_text(&call.func) {
                "Some" | "Ok" => call.args.iter().all(inside),
                name => matches!(name, "Err" | "Vec::new"),
            },
            Expr::MethodCall(call) => self.is_in_adapter(call, layers),
            _ => false,
        }
    }

    /// As in `line.split(' ').map(|word| (k.clone(), word.len())).collect::<Vec<_>>()`.
    fn is_in_adapter(&self, call: &ExprMethodCall, layers: usize) -> bool {
        match (&*call.method.to_string(), call.args.first().map(tail)) {
            ("map" | "then", Some(Expr::Closure(each))) => self.is_result_of(each, layers - 1),
            ("filter_map" | "flat_map" | "and_then", Some(Expr::Closure(each))) => self.is_result_of(each, layers),
            ("then_some", Some(item)) => self.is_in(item, layers - 1),
            ("collect" | "into_iter" | "filter" | "take" | "ok", _) => self.is_in(&call.receiver, layers),
            _ => false,
        }
    }

    fn is(&self, expression: &Expr) -> bool {
        let is_variable = |expression: &Expr| match tail(expression) {
            Expr::Path(path) => path.path.get_ident().is_some_and(|name| is_same_variable(name, self.name)),
            _ => false,
        };
        let is_name = |expression: &Expr| match (tail(expression), self.field) {
            (Expr::Field(ExprField { base, member: Member::Named(name), .. }), Some(field)) => {
                name == field && is_variable(base)
            }
            (other, field) => field.is_none() && is_variable(other),
        };
        match tail(expression) {
            Expr::MethodCall(copy) => (copy.method == "clone" || copy.method == "to_owned") && is_name(&copy.receiver),
            Expr::Unary(copy) => matches!(copy.op, UnOp::Deref(_)) && self.is_borrowed && is_name(&copy.expr),
            other => is_name(other),
        }
    }

    fn is_never_rebound_in(&self, expression: &Expr) -> bool {
        let mut exits = Exits { key: self.name, returned: Vec::new(), is_unsure: false };
        exits.visit_expr(expression);
        !exits.is_unsure
    }
}

fn path_text(expression: &Expr) -> String {
    let Expr::Path(path) = expression else { return String::new() };
    path.path.segments.iter().map(|segment| segment.ident.to_string()).collect::<Vec<_>>().join("::")
}

/// Finds all that a closure may return.
struct Exits<'a> {
    key: &'a Ident,
    returned: Vec<&'a Expr>,
    /// Whether the key's name is bound anew, or a macro may return.
    is_unsure: bool,
}

impl<'a> Visit<'a> for Exits<'a> {
    fn visit_expr_return(&mut self, exit: &'a syn::ExprReturn) {
        self.returned.extend(exit.expr.as_deref());
        visit::visit_expr_return(self, exit);
    }

    /// A `return` there leaves only the inner closure.
    fn visit_expr_closure(&mut self, inner: &'a ExprClosure) {
        let own = self.returned.len();
        visit::visit_expr_closure(self, inner);
        self.returned.truncate(own);
    }

    fn visit_pat_ident(&mut self, binding: &'a PatIdent) {
        self.is_unsure |= spelling(&binding.ident) == spelling(self.key);
        visit::visit_pat_ident(self, binding);
    }

    fn visit_macro(&mut self, call: &'a Macro) {
        let name = call.path.segments.last().map(|last| &last.ident);
        self.is_unsure |= !name.is_some_and(is_plain_macro) || may_return(call.tokens.clone());
    }
}

fn is_plain_macro(name: &Ident) -> bool {
    PLAIN_MACROS.split(' ').any(|plain| name == plain)
}

/// Whether a macro's arguments hold a `return`, or a macro that may hide one.
fn may_return(arguments: TokenStream) -> bool {
    let starts_exit = |tokens: &[TokenTree]| match tokens {
        [TokenTree::Ident(name), bang, TokenTree::Group(_), ..] if is_punct(bang, '!') => !is_plain_macro(name),
        _ => matches!(&tokens[0], TokenTree::Ident(word) if word == "return"),
    };
    levels(arguments).any(|(_, tokens)| (0..tokens.len()).any(|index| starts_exit(&tokens[index..])))
}
