//! Whether a function argument can be what its operator calls.

use proc_macro2::Span;
use quote::ToTokens;
use syn::{Expr, ExprClosure, UnOp};
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::operators::Passes;
use topo_core::program::closure::{find, tail, words};
use topo_core::program::{Call, Function, Operator};

use crate::syntax::start;

pub(super) fn check(call: &Call) -> Result<(), Diagnostic> {
    check_synchronous(call)?;
    call.arguments.functions.iter().enumerate().try_for_each(|(index, function)| check_one(call, index, function))
}

fn check_one(call: &Call, index: usize, function: &Function) -> Result<(), Diagnostic> {
    let Passes { names, is_key_optional } = call.operator.passes(index);
    let may_be_short = is_key_optional || matches!(call.operator, Operator::Process | Operator::ProcessValues);
    let (span, problem) = match (function.literal(), function.parsed.as_ref().map(tail)) {
        (Some(closure), _) => match closure.inputs.len() {
            count if count == names.len() || (may_be_short && count + 1 == names.len()) => return Ok(()),
            _ if words(closure.inputs.to_token_stream()).contains("cfg") => return Ok(()),
            _ => (
                closure.inputs_begin.span,
                format!("this closure has the wrong number of parameters for `{}`", call.method),
            ),
        },
        (None, Some(value)) if is_value(value, names.is_empty()) && call.operator != Operator::To => {
            (start(value), format!("`{}` takes a closure or a function here, not a value", call.method))
        }
        _ => return Ok(()),
    };
    let short = names.get(1..).filter(|_| is_key_optional).map(|names| format!(" or `|{}| ..`", names.join(", ")));
    let help = format!("write `|{}| ..`{}", names.join(", "), short.unwrap_or_default());
    Err(Diagnostic::new(Rule::WrongArguments, span, problem).help(help))
}

/// Whether it is sure to be no function. For an initial value, `Totals::default()` is taken to be none.
fn is_value(expression: &Expr, is_initial: bool) -> bool {
    match expression {
        Expr::Lit(_) | Expr::Binary(_) | Expr::Tuple(_) | Expr::Struct(_) => true,
        Expr::Unary(unary) => !matches!(unary.op, UnOp::Deref(_)),
        Expr::Macro(call) => call.mac.path.is_ident("vec"),
        Expr::Path(name) => name.path.is_ident("None"),
        Expr::Call(call) if is_initial => {
            matches!(&*call.func, Expr::Path(made) if made.path.segments.last().is_some_and(|last| {
                last.ident == "Json" || (call.args.is_empty() && (last.ident == "new" || last.ident == "default"))
            }))
        }
        _ => false,
    }
}

fn check_synchronous(call: &Call) -> Result<(), Diagnostic> {
    let mut functions = call.arguments.all_functions();
    let Some(span) = functions.find_map(|function| asynchrony(function.literal()?)) else { return Ok(()) };
    Err(Diagnostic::new(Rule::WrongArguments, span, "a closure of a topology cannot be async, or await")
        .note("a task handles one record at a time, and needs each result before it goes on")
        .help("block on the future: `|value| settings.runtime.block_on(async { .. })`")
        .help("for that, keep a runtime's handle, such as tokio's `Handle`, in the topology's settings"))
}

fn asynchrony(closure: &ExprClosure) -> Option<Span> {
    let may_await =
        |inner: &Expr| matches!(inner, Expr::Async(_) | Expr::Closure(ExprClosure { asyncness: Some(_), .. }));
    let awaited = find(&closure.body, may_await, |inner| match inner {
        Expr::Await(awaited) => Some(awaited.await_token.span),
        _ => None,
    });
    let result = match tail(&closure.body) {
        Expr::Async(block) => Some(block.async_token.span),
        Expr::Closure(returned) => asynchrony(returned),
        _ => None,
    };
    closure.asyncness.map(|keyword| keyword.span).or(result).or(awaited)
}
