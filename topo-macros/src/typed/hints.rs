//! What suggests that a function has a common mistake. The compiler decides, through a check that has the advice.

use proc_macro2::Span;
use syn::{Expr, ReturnType};
use topo_core::program::Closure;
use topo_core::program::closure::{find, tail};

/// A `?` that is sure to leave the closure itself, unless that declares its result.
pub fn own_question_mark(function: &Closure) -> Option<Span> {
    let closure = function.literal().filter(|closure| matches!(closure.output, ReturnType::Default))?;
    let is_another_function = |inner: &Expr| matches!(inner, Expr::Closure(_) | Expr::Async(_) | Expr::TryBlock(_));
    find(&closure.body, is_another_function, |inner| match inner {
        Expr::Try(attempt) => Some(attempt.question_token.span),
        _ => None,
    })
}

/// The `into` at the end of the key that the closure returns, alone or first in a pair.
pub fn key_conversion(function: &Closure) -> Option<Span> {
    let closure = function.literal().filter(|closure| matches!(closure.output, ReturnType::Default))?;
    let result = tail(&closure.body);
    let key = if let Expr::Tuple(pair) = result { tail(pair.elems.first()?) } else { result };
    let Expr::MethodCall(call) = key else { return None };
    (call.method == "into").then(|| call.method.span())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_question_mark_of_the_closure_itself_counts() {
        let has_one = |text: &str| own_question_mark(&Closure::parse(text.parse().unwrap())).is_some();
        for own in ["|v| v.parse()?", "|v| { let n = f(g(v)?); n }", r#"|v| format!("{}", f(v)?)"#, "|v| a || f(v)?"] {
            assert!(has_one(own), "{own}");
        }
        for other in [
            "|v| v.iter().filter_map(|n| f(n)?).count()",
            "|v| block_on(async { f(v).await? })",
            "|v| { fn f<T: ?Sized>(v: &T) -> Option<T> { g(v)? } f(v) }",
            "|v| attempt!(f(v)?)",
            "|v| -> Option<i64> { f(v)? }",
            "make(v?)",
        ] {
            assert!(!has_one(other), "{other}");
        }
    }
}
