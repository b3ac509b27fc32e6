//! The errors that guess what the user meant.

use std::fmt::Display;

use proc_macro2::{Ident, Span, TokenTree};
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::operators::{BUILDERS, Builder, Head, Makes, Parameter, SIGNATURES, Signature};
use topo_core::program::{Class, Kind};

use super::argument::{Argument, Functions};
use crate::syntax::{self, Link};

/// Calls that Kafka Streams once had, or that come from Rust itself, and what to write instead.
const INSTEAD: [(&str, &str); 14] = [
    ("clone", "remove it: a variable may be used many times"),
    ("through", "use `.repartition()`"),
    ("transform", "use `.process(..)`"),
    ("flat_transform", "use `.process(..)`"),
    ("flat_transform_values", "use `.process_values(..)`"),
    ("filter_map", "use `.flat_map_values(..)`, or `.flat_map(..)` to change the key"),
    ("inspect", "use `.peek(..)`"),
    ("fold", "use `.aggregate(init, f)`"),
    ("add_source", r#"start a chain with `stream("topic")`; `Consumed("name")` names its node"#),
    ("add_processor", r#"use `.process(f, [store])`; `Named("name")` names its node"#),
    ("add_sink", r#"end a chain with `.to("topic")`; `Produced("name")` names its node"#),
    ("add_global_store", r#"declare it with `let store = global_store("name", "topic", f);`"#),
    ("build", "remove it: the const is the topology"),
    ("add_state_store", r#"declare it with `let store = key_value_store("name");`"#),
];

/// "`a`, `b` or `c`"
pub(super) fn either(items: &[impl Display]) -> String {
    join(&items.iter().map(|item| format!("`{item}`")).collect::<Vec<_>>())
}

fn join(items: &[String]) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} or {last}", most.join(", ")),
        _ => items.concat(),
    }
}

pub(crate) fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    items.fold(Vec::new(), |mut kept, item| {
        if !kept.contains(&item) {
            kept.push(item);
        }
        kept
    })
}

/// The known word within a few edits, ignoring case and `_`.
pub(super) fn closest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let letters = |word: &str| -> Vec<u8> {
        word.bytes().filter(|&byte| byte != b'_').map(|byte| byte.to_ascii_lowercase()).collect()
    };
    let word = letters(word);
    let limit = (word.len() / 3).clamp(1, 3);
    let near = known.into_iter().filter_map(|known| {
        let other = letters(known);
        (other.len().abs_diff(word.len()) <= limit).then(|| (strsim::generic_levenshtein(&word, &other), known))
    });
    near.filter(|&(distance, _)| distance <= limit).min_by_key(|&(distance, _)| distance).map(|(_, known)| known)
}

fn operators_of(receiver: Option<Kind>) -> Vec<&'static str> {
    distinct(SIGNATURES.iter().filter(|signature| signature.accepts(receiver)).map(|signature| signature.name))
}

pub(super) fn unknown_variable<'a>(
    name: &Ident,
    next: Option<&Link>,
    known: impl Iterator<Item = &'a String>,
    in_function: bool,
) -> Diagnostic {
    let error = Diagnostic::new(Rule::UnknownVariable, name.span(), format!("no variable called `{name}`"));
    if let Some(Link { name: source, .. }) = next
        && operators_of(None).iter().any(|operator| source == operator)
    {
        return error.help(format!("there is no builder: start the chain with `{source}(..)`"));
    }
    if !name.to_string().contains(char::is_lowercase) {
        return error.help("a constant needs no `let`: a closure can name it");
    }
    // Only a sample, or many mistakes in a large const would take quadratic time.
    match closest(&name.to_string(), known.take(256).map(String::as_str)) {
        Some(meant) => error.help(format!("did you mean `{meant}`?")),
        None if in_function => error.help("a function sees only its own variables, so add a parameter for it"),
        None => error.help(format!(r#"bind it earlier in this const: `let {name} = stream("topic");`"#)),
    }
}

pub(super) fn settings_outside_closure(name: &Ident) -> Diagnostic {
    Diagnostic::new(Rule::UnknownVariable, name.span(), format!("`{name}` can be used only in a function argument"))
        .note("a `let` of a topology binds a stream, a table or a store")
        .help("to compute something once for each task, write `{ let x = ..; move |key, value| .. }` as the argument")
}

pub(super) fn stream_in_closure(name: &Ident, kind: Kind) -> Diagnostic {
    Diagnostic::new(
        Rule::UnknownVariable,
        name.span(),
        format!("a closure cannot use `{name}`, which is {}", kind.noun()),
    )
    .note("a closure gets one record at a time, and the chains around it say where records go")
    .help("to combine two inputs, use `join` or `merge`; to choose an output, use `split`")
}

/// `functions` are the names that the block declares or imports.
pub(super) fn no_such_operator(name: &Ident, receiver: Option<Kind>, functions: &[String]) -> Diagnostic {
    let word = name.to_string();
    if functions.contains(&word) {
        return Diagnostic::new(Rule::WrongReceiver, name.span(), format!("`{name}` is a function, not an operator"))
            .help(format!("pass its input as an argument: `{name}(input, ..)`"));
    }
    if SIGNATURES.iter().any(|signature| signature.name == word) {
        return wrong_receiver(name, receiver);
    }
    let available = operators_of(receiver);
    let error = Diagnostic::new(Rule::UnknownOperator, name.span(), format!("unknown operator `{name}`"));
    let same = |known: &str| known.replace('_', "").eq_ignore_ascii_case(&word.replace('_', ""));
    // At the start of a chain, a name such as `counted` is more likely a fragment than a misspelt `count`.
    let everywhere = || receiver.and_then(|_| closest(&word, SIGNATURES.iter().map(|signature| signature.name)));
    if let Some((_, help)) = INSTEAD.iter().find(|(known, _)| same(known)) {
        return error.help(*help);
    }
    if let Some(option) = Builder::called("Materialized").and_then(|builder| builder.option(&word))
        && matches!(receiver, Some(Kind::Store | Kind::GlobalStore | Kind::Table | Kind::GlobalTable))
    {
        return error.help(format!("it is an option: give the call before it `Materialized(){option}`"));
    }
    match closest(&word, available.iter().copied().chain(functions.iter().map(String::as_str))).or_else(everywhere) {
        Some(meant) if same(meant) && word.contains(char::is_uppercase) => {
            error.help(format!("operators are in snake case: `{meant}`"))
        }
        Some(meant) => error.help(format!("did you mean `{meant}`?")),
        None if available.is_empty() => error,
        None => match receiver {
            Some(kind) => error.help(format!("{} takes {}", kind.noun(), either(&available))),
            None => error
                .help(format!("a chain starts with a variable, a function, or {}", either(&available)))
                .note("only a closure can call an ordinary function of Rust, since no stream exists at run time")
                .help(format!(
                    "write a function on streams inside this block: `fn {name}(events: Stream) -> Stream {{ .. }}`"
                ))
                .help(format!("or in a `fragment!`, and import it inside this block: `use crate::module::{name};`")),
        },
    }
}

fn wrong_receiver(name: &Ident, receiver: Option<Kind>) -> Diagnostic {
    let error = |message: String| Diagnostic::new(Rule::WrongReceiver, name.span(), message);
    let overloads = SIGNATURES.iter().filter(|signature| name == signature.name);
    let kinds = distinct(overloads.flat_map(|signature| signature.receivers).copied());
    let Some(kind) = receiver else {
        return error(format!("`{name}` cannot start a chain"))
            .help(format!(r#"start at a source or a variable: `stream("topic").{name}(..)`"#));
    };
    if kinds.is_empty() {
        return error(format!("`{name}` starts a chain, so it cannot follow {}", kind.noun()))
            .help("end the statement before it with `;`");
    }
    let nouns: Vec<String> = kinds.iter().take(3).map(|kind| kind.noun().to_owned()).collect();
    let note = format!("it applies to {}{}", join(&nouns), if kinds.len() > 3 { ", among others" } else { "" });
    error(format!("`{name}` cannot be called on {}", kind.noun())).note(note).help(way_from(kind, &kinds))
}

/// The calls that lead from one kind to any of the wanted ones.
fn way_from(kind: Kind, wanted: &[Kind]) -> String {
    let ways = [
        (Kind::Stream, Kind::GroupedStream, "group it first: `.group_by_key()` or `.group_by(f)`"),
        (Kind::Stream, Kind::Split, "open a split first: `.split()`"),
        (Kind::Stream, Kind::Table, "make it a table first: `.to_table()`"),
        (Kind::Table, Kind::GroupedTable, "group it first: `.group_by(f)`"),
        (Kind::Table, Kind::Stream, "make it a stream first: `.to_stream()`"),
        (Kind::GroupedStream, Kind::WindowedStream, "window it first: `.windowed_by(..)`"),
    ];
    if let Some((.., way)) = ways.iter().find(|(from, to, _)| *from == kind && wanted.contains(to)) {
        return (*way).to_owned();
    }
    match kind {
        Kind::Nothing => "to go on from the stream before it, bind that stream with `let`".to_owned(),
        Kind::Branches => "bind the branches first: `let [a, b] = ...;`".to_owned(),
        Kind::GlobalTable => "a global table is only joined: `stream.join(global_table, key_f, f)`".to_owned(),
        Kind::Store => "a store is only passed to a processor: `.process(f, [store])`".to_owned(),
        Kind::GlobalStore => "a global store is only read by processors".to_owned(),
        _ => format!("{} takes {}", kind.noun(), either(&operators_of(Some(kind)))),
    }
}

pub(super) fn wrong_kind(span: Span, wanted: Kind, found: Kind) -> Diagnostic {
    let error =
        Diagnostic::new(Rule::WrongArguments, span, format!("expected {}, not {}", wanted.noun(), found.noun()));
    match (found, wanted) {
        (Kind::Stream, Kind::Table) | (Kind::Table, Kind::Stream) => error.help(way_from(found, &[wanted])),
        _ => error,
    }
}

pub(super) fn wrong_input(link: &Link, span: Span, found: Option<Kind>, candidates: &[&Signature]) -> Diagnostic {
    let inputs = candidates.iter().filter_map(|signature| match signature.parameters[0] {
        Parameter::Input(kind) => Some(kind),
        _ => None,
    });
    let wanted = distinct(inputs);
    let nouns: Vec<String> = wanted.iter().map(|kind| kind.noun().to_owned()).collect();
    let expected = format!("the first argument of this `{}` must be {}", link.name, join(&nouns));
    match found {
        Some(kind) => Diagnostic::new(Rule::WrongArguments, span, format!("{expected}, not {}", kind.noun()))
            .help(way_from(kind, &wanted)),
        None => Diagnostic::new(Rule::WrongArguments, span, expected).help(format!("write {}", either(candidates))),
    }
}

pub(super) fn no_such_overload(
    link: &Link,
    candidates: &[&Signature],
    given: &[Argument],
    functions: Functions,
) -> Diagnostic {
    let name = &link.name;
    let is_expected = |index: usize, argument: &Argument| {
        let mut parameters = candidates.iter().filter_map(|signature| signature.parameters.get(index));
        parameters.any(|&parameter| argument.resembles(parameter, functions))
    };
    let stray = given.iter().enumerate().find(|(index, argument)| !is_expected(*index, argument));
    let error = match stray {
        Some((_, argument)) => {
            if let Some(error) = mistaken_class(argument, candidates[0]) {
                return error;
            }
            argument.error(format!("`{name}` does not take this argument"))
        }
        None => Diagnostic::new(Rule::WrongArguments, name.span(), format!("`{name}` needs more arguments")),
    };
    let error = error.help(format!("write {}", either(candidates)));
    let takes_function =
        |signature: &&Signature| signature.parameters.iter().any(|p| matches!(p, Parameter::Function(_)));
    if functions == Functions::Holes && candidates.iter().any(takes_function) {
        return error.note("in a `Description`, each function is `_`");
    }
    error
}

/// A bare string, or a misspelt builder, where a naming class was meant.
fn mistaken_class(argument: &Argument, signature: &Signature) -> Option<Diagnostic> {
    let error = |message: String| Diagnostic::new(Rule::WrongNamingClass, argument.span, message);
    if let Some(text) = syntax::string(&argument.tokens) {
        let classes = classes_of(signature, Some(&text.value));
        return (!classes.is_empty())
            .then(|| error("a name needs its naming class".to_owned()).help(format!("write {}", either(&classes))));
    }
    let Some(TokenTree::Ident(word)) = argument.tokens.first().filter(|_| argument.builder.is_none()) else {
        return None;
    };
    let word = word.to_string();
    let meant = closest(&word, BUILDERS.iter().map(|builder| builder.name))?;
    Some(error(format!("unknown class `{word}`")).help(format!("did you mean `{meant}`?")))
}

fn classes_of(signature: &Signature, name: Option<&str>) -> Vec<String> {
    let classes = signature.classes.iter().filter(|&&class| class != Class::Pinned);
    classes.map(|class| format!("{class:?}({:?})", name.unwrap_or("..."))).collect()
}

/// The first string literal in an argument's parentheses.
fn quoted(argument: &Argument) -> Option<String> {
    argument.tokens.iter().find_map(|token| match token {
        TokenTree::Group(group) => Some(syntax::string(&Argument::list(group).first()?.tokens)?.value),
        _ => None,
    })
}

pub(super) fn wrong_class(argument: &Argument, class: Class, signature: &Signature) -> Diagnostic {
    let message = format!("this `{}` does not take `{class:?}`", signature.name);
    let error = Diagnostic::new(Rule::WrongNamingClass, argument.span, message);
    let classes = classes_of(signature, quoted(argument).as_deref());
    match class {
        Class::Pinned => error.help("remove it: this call makes no store or topic whose name could shift"),
        _ if classes.is_empty() => error.help("remove it: this call has no name of its own"),
        _ => error.help(format!("name it with {}", either(&classes))),
    }
}

/// How to write a builder, with the user's own text if there is one.
pub(super) fn spelling(builder: &Builder, text: Option<&str>) -> String {
    let name = builder.name;
    match builder.head {
        Head::Nothing => format!("{name}()"),
        Head::OptionalName | Head::Regex => format!("{name}({:?})", text.unwrap_or("...")),
        Head::Duration(_) => format!(r#"{name}("5m")"#),
    }
}

/// `Named.as("x")`, `Named::new("x")`, `TimeWindows.ofSizeWithNoGrace(..)` and the like.
pub(super) fn java_builder(argument: &Argument, builder: &Builder) -> Diagnostic {
    let rule = if matches!(builder.makes, Makes::Naming(_)) { Rule::WrongNamingClass } else { Rule::WrongArguments };
    let error =
        Diagnostic::new(rule, argument.span, format!("`{}` is called directly, with chained options", builder.name))
            .help(format!("write `{}`", spelling(builder, quoted(argument).as_deref())));
    if argument.tokens.iter().any(|token| matches!(token, TokenTree::Ident(word) if word == "with")) {
        return error.note("there are no serdes to pass: in a `Topology`, each type picks its codec");
    }
    error
}

pub(super) fn unknown_option(name: &Ident, builder: &Builder) -> Diagnostic {
    let message = format!("`{}` has no option `{name}`", builder.name);
    let error = Diagnostic::new(Rule::WrongNamingClass, name.span(), message);
    let word = name.to_string().replace('_', "").to_lowercase();
    if word.contains("serde") {
        return error.help("remove it: in a `Topology`, each type picks its codec");
    }
    let options = || builder.options.iter().map(|option| option.name());
    // Java's `withLoggingDisabled` and `advanceBy` hold the option's name.
    let within = || options().find(|option| word.contains(&option.replace('_', "")));
    match closest(&word, options()).or_else(within).and_then(|meant| builder.option(meant)) {
        Some(meant) => error.help(format!("did you mean `{meant}`?")),
        None if builder.options.is_empty() || word == "withname" => {
            error.help(format!("write `{}`", spelling(builder, None)))
        }
        None => error.help(format!("it takes {}", either(builder.options))),
    }
}
