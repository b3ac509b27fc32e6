//! The mistakes in a processor's closures that the compiler would pass, or would explain badly.

use proc_macro2::Ident;
use quote::ToTokens;
use syn::{Expr, ExprClosure, Pat, ReturnType, Stmt};
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::program::closure::{Mention, MentionRole, find, is_same_variable, tail, words};
use topo_core::program::{Call, Captured, Closure, Function, Operator};

/// Methods that are taken to change their receiver, and to leave it as it is. Each is the start of a name.
const CHANGING: &str = "append clear drain entry extend get_mut get_or_insert insert iter_mut next pop push remove \
                        retain take";
const READING: &str = "abs as_ref as_str clone contains get is_ iter len max min to_ unwrap";

/// Refuses a set-up that is sure to return no closure, or whose schedule only borrows a store.
pub(super) fn check_setup(call: &Call) -> Result<(), Diagnostic> {
    let Some((function, closure)) = processor(call).and_then(|function| Some((function, function.literal()?))) else {
        return Ok(());
    };
    let returns_nothing_else =
        matches!(closure.output, ReturnType::Default) && !words(function.tokens.clone()).contains("return");
    let is_no_closure = match tail(&closure.body) {
        Expr::Block(block) => block.label.is_none() && !matches!(block.block.stmts.last(), Some(Stmt::Macro(_))),
        Expr::Call(result) => result.func.to_token_stream().to_string() == "Ok",
        Expr::MethodCall(result) => ["forward", "put", "schedule"].iter().any(|method| result.method == method),
        _ => false,
    };
    if closure.inputs.len() == 1 && returns_nothing_else && is_no_closure {
        let message = "a closure of one parameter runs when the task starts, and must end in the closure for records";
        return Err(Diagnostic::new(Rule::WrongArguments, closure.inputs_begin.span, message)
            .help("for each record, write `|record, context| ..`")
            .help("to prepare something first, write `|context| { ..; move |record, context| .. }`, with no `Ok` around it"));
    }
    find(&closure.body, |_| false, |inner| borrowing_schedule(function, inner)).map_or(Ok(()), Err)
}

fn borrowing_schedule(function: &Function, expression: &Expr) -> Option<Diagnostic> {
    let Expr::MethodCall(call) = expression else { return None };
    let action = call.args.get(2).filter(|_| call.method == "schedule")?;
    let Expr::Closure(ExprClosure { capture: None, inputs_begin, .. }) = action else { return None };
    let mentions = Closure::parse(action.to_token_stream()).mentions();
    let is_used = |name| mentions.of_outer(name).any(|used| matches!(used.role, MentionRole::Receiver(_)));
    let mut stores = function.captures.iter().filter(|capture| matches!(capture.value, Captured::Store(_)));
    let name = &stores.find(|store| is_used(&store.name))?.name;
    let message = format!("this schedule outlives the closure that makes it, so it cannot borrow `{name}`");
    Some(Diagnostic::new(Rule::WrongArguments, inputs_begin.span, message).help("write `move` before it"))
}

/// Refuses a variable that one `move` closure changes and another uses, since each has a copy of its own.
pub(super) fn copied_state(call: &Call) -> Option<Diagnostic> {
    let mentions = processor(call)?.mentions();
    for (index, binding) in mentions.bindings.iter().enumerate().filter(|(_, binding)| binding.is_mutable) {
        let uses = mentions.all.iter().filter(|used| used.binding == Some(index));
        let (in_place, in_copies): (Vec<&Mention>, Vec<&Mention>) =
            uses.partition(|used| used.callbacks == binding.callbacks);
        // Only the types tell whether a method changes its receiver. But something must have needed the `mut`.
        let is_mut_explained =
            in_place.iter().any(|used| changes(used, true)) || in_copies.iter().any(|used| changes(used, false));
        for change in in_copies.iter().filter(|used| changes(used, !is_mut_explained)) {
            if in_copies.iter().any(|other| misses(other, change)) {
                return Some(copy_error(&change.name));
            }
        }
    }
    None
}

fn processor(call: &Call) -> Option<&Function> {
    call.arguments.functions.first().filter(|_| matches!(call.operator, Operator::Process | Operator::ProcessValues))
}

fn changes(used: &Mention, in_doubt: bool) -> bool {
    let MentionRole::Receiver(method) = &used.role else { return used.role == MentionRole::Changed };
    let is_among = |starts: &str| starts.split(' ').any(|start| method.starts_with(start));
    is_among(CHANGING) || (in_doubt && !is_among(READING))
}

/// Whether `used` is in another closure that exists beside that of `change`, and concerns the same field.
fn misses(used: &Mention, change: &Mention) -> bool {
    let excludes = |(one, other): (&(usize, usize), &(usize, usize))| one.0 == other.0 && one.1 != other.1;
    let is_nested = used.callbacks.first() == change.callbacks.first();
    used.callbacks != change.callbacks
        && used.fields.iter().zip(&change.fields).all(|(one, other)| one == other)
        && (is_nested || !used.arms.iter().zip(&change.arms).any(excludes))
}

fn copy_error(name: &Ident) -> Diagnostic {
    let message = format!("this changes a copy of `{name}`, so the other closure that uses `{name}` never sees it");
    Diagnostic::new(Rule::CopiedState, name.span(), message)
        .note("`move` gives each schedule, and the closure for records, a copy of its own")
        .help("for state that must survive a restart, use a store: `key_value_store(\"name\")`")
        .help(format!("or make `{name}` an `Rc<Cell<_>>` or an `Rc<RefCell<_>>`, and move a clone into each closure"))
        .help(format!("if a copy is meant, give it a name: `let copy = {name};`"))
}

/// Refuses to read the result of a processor that is sure to send nothing on.
pub(super) fn check_forwards(call: &Call, next: &Ident) -> Result<(), Diagnostic> {
    if processor(call).is_none_or(may_forward) {
        return Ok(());
    }
    let message = format!("this `{}` forwards nothing, so the `{next}` after it would get no record", call.method);
    Err(Diagnostic::new(Rule::WrongReceiver, call.method.span(), message)
        .note("a processor's output, and its types, come from its calls of `context.forward`")
        .help("send each record on with `context.forward(record)`, or end the chain at the processor"))
}

fn may_forward(function: &Function) -> bool {
    let Some(closure) = function.literal() else { return true };
    let for_records = match tail(&closure.body) {
        _ if closure.inputs.len() == 2 => closure,
        Expr::Closure(returned) => returned,
        _ => return true,
    };
    let is_store = |name: &Ident| {
        let mut stores = function.captures.iter().filter(|capture| !matches!(capture.value, Captured::Function(_)));
        stores.any(|store| is_same_variable(&store.name, name))
    };
    let mentions = function.mentions();
    let hands_on_context = |used: &Mention| match &used.role {
        _ if !used.binding.is_some_and(|index| mentions.bindings[index].is_context) => false,
        MentionRole::Receiver(method) => {
            let others = "encode_key encode_value headers partition position schedule stream_time timestamp wall_clock";
            others.split(' ').all(|other| other != &**method)
        }
        MentionRole::PassedTo(receiver) => !is_store(receiver),
        _ => true,
    };
    // A context whose type is written has told the compiler all that it needs.
    [closure, for_records].iter().any(|closure| matches!(closure.inputs.last(), Some(Pat::Type(_))))
        || words(function.tokens.clone()).contains("forward")
        || mentions.all.iter().any(hands_on_context)
}
