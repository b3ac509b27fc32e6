//! The checks that need one literal or one argument, and no graph.

use std::collections::HashMap;

use proc_macro2::Span;
use topo_core::description::Measure;
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::duration::spell;
use topo_core::pattern::{Pattern, PatternError};
use topo_core::program::{Call, CallId, Class, Form, Naming, Operator, Program, Text};
use topo_core::rules::{self, IllegalName, MAX_TOPIC_LENGTH};

use super::errors::Errors;

pub(super) fn check_literals(program: &Program, errors: &mut Errors<'_>) {
    if let Some(id) = &program.application_id {
        check(&id.value, "application id", id.span, None, errors);
    }
    let mut defaults = HashMap::new();
    for (id, call) in CallId::enumerate(&program.calls) {
        let arguments = &call.arguments;
        for topic in &arguments.topics {
            check(&topic.value, "topic name", topic.span, id, errors);
        }
        let namings = arguments.naming.iter().filter(|naming| is_always_checked(call, naming));
        for name in namings.chain(&arguments.materialized).filter_map(|naming| naming.name.as_ref()) {
            check(&name.value, "name", name.span, id, errors);
        }
        let pattern = arguments.pattern.as_ref().and_then(|text| pattern_error(text, &program.form));
        let misfit = |naming| declaration_error(call, naming).or_else(|| versioning_error(call, naming));
        let misfit = arguments.materialized.as_ref().and_then(misfit);
        let changelog = arguments.naming.iter().chain(&arguments.materialized).find_map(|it| changelog_error(call, it));
        pattern.or(misfit).or(changelog).into_iter().for_each(|error| errors.add(id, error));
        for (name, ms) in call.settings() {
            let &mut (first, first_ms) = defaults.entry(&name.value).or_insert((name.span, ms));
            if ms != first_ms {
                let message = format!("the setting `{}` has two defaults", name.value);
                let error = Diagnostic::new(Rule::WrongArguments, name.span, message)
                    .note("one value is given for both places, so they must agree without one too")
                    .help(format!("write `\"{}\"` here too, or give this setting another name", spell(first_ms)));
                errors.add(id, error.related(first, "its other default"));
                break;
            }
        }
    }
}

/// Kafka lets the other names be anything. They are checked if they end up in a store's or a topic's.
fn is_always_checked(call: &Call, naming: &Naming) -> bool {
    !matches!(naming.class, Class::Branched | Class::Repartitioned | Class::Suppressed)
        && call.operator != Operator::GroupByKey
}

pub(super) fn check(name: &str, noun: &str, span: Span, call: impl Into<Option<CallId>>, errors: &mut Errors<'_>) {
    let Err(fault) = rules::check_name(name) else { return };
    let error = |message: String| Diagnostic::new(Rule::IllegalName, span, message);
    let error = match fault {
        IllegalName::Empty => error(format!("the {noun} is empty")),
        IllegalName::Dots => error(format!("the {noun} cannot be `{name}`")),
        IllegalName::Character(illegal) => error(format!("the {noun} {name:?} contains {illegal:?}"))
            .note("Kafka allows only ASCII letters, digits, `.`, `_` and `-`"),
        IllegalName::TooLong => error(format!("the {noun} `{name}` has {} characters", name.len()))
            .note(format!("Kafka allows {MAX_TOPIC_LENGTH}, with any suffix that it adds")),
    };
    errors.add(call, error);
}

/// The options that do not fit a declared store.
fn declaration_error(call: &Call, materialized: &Naming) -> Option<Diagnostic> {
    call.arguments.store_name.as_ref()?;
    let (options, operator) = (&materialized.options, call.operator);
    let has = |wanted: Measure| options.durations.iter().any(|(measure, _)| *measure == wanted);
    let (message, help) = if materialized.name.is_some() {
        ("a declared store is named by its first argument", "write `Materialized()`")
    } else if has(Measure::Retention) && matches!(operator, Operator::WindowStore | Operator::SessionStore) {
        ("this store has its retention as an argument", "remove `.retention(..)`, and change that argument")
    } else if has(Measure::Retention) {
        ("a store without windows has no retention", "remove `.retention(..)`")
    } else if has(Measure::History) && operator != Operator::KeyValueStore {
        ("of the declared stores, only a `key_value_store` can be versioned", "remove `.versioned(..)`")
    } else if options.caching == Some(true) && operator == Operator::GlobalStore {
        ("a global store has no changelog, so a write cache would spare nothing", "remove `.caching(true)`")
    } else if options.caching == Some(true) && has(Measure::History) {
        ("a versioned store keeps every write, so it has no write cache", "remove `.caching(true)`")
    } else if options.logging == Some(true) && operator == Operator::GlobalStore {
        ("a global store has no changelog: its topic restores it", "remove `.logging(true)`")
    } else {
        return None;
    };
    Some(Diagnostic::new(Rule::Unsupported, materialized.span, message).help(help))
}

fn changelog_error(call: &Call, Naming { options, .. }: &Naming) -> Option<Diagnostic> {
    let keys = || options.changelog_settings.iter().map(|[key, _]| key);
    let (first, remove) = (keys().next()?, "remove `.changelog_setting(..)`");
    let (key, message, help) = if matches!(call.operator, Operator::GlobalStore | Operator::GlobalTable) {
        (first, "a global store has no changelog: its topic restores it".to_owned(), remove)
    } else if options.logging == Some(false) {
        (first, "with `.logging(false)` there is no changelog to have this setting".to_owned(), remove)
    } else {
        let (_, key) = keys().enumerate().find(|(index, key)| keys().take(*index).any(|it| it.value == key.value))?;
        (key, format!("`{}` is set twice", key.value), "keep one of them")
    };
    Some(Diagnostic::new(Rule::Unsupported, key.span, message).help(help))
}

fn versioning_error(call: &Call, materialized: &Naming) -> Option<Diagnostic> {
    call.arguments.duration(Measure::History)?;
    let (message, help) = if materialized.name.is_none() && call.arguments.store_name.is_none() {
        ("a versioned store needs a name", r#"write `Materialized("...")`"#)
    } else if materialized.options.store.in_memory {
        ("a versioned store cannot be in memory", "remove `.in_memory()`")
    } else if call.arguments.window.is_some() {
        ("a windowed store cannot be versioned", "to keep windows for longer, use `.retention(..)`")
    } else {
        return None;
    };
    Some(Diagnostic::new(Rule::Unsupported, materialized.span, message).help(help))
}

/// A `Description` may stand for a Java program, so it keeps a pattern that only Java can run.
fn pattern_error(pattern: &Text, form: &Form) -> Option<Diagnostic> {
    let fault = Pattern::new(&pattern.value).err()?;
    let error = Diagnostic::new(Rule::InvalidPattern, pattern.span, format!("the pattern {fault}"));
    match (fault, form) {
        (PatternError::Invalid(_), _) if pattern.value.starts_with('*') => Some(error.help("for any text, write `.*`")),
        (PatternError::Invalid(_), _) => Some(error),
        (PatternError::Unsupported(_), Form::Description) => None,
        (PatternError::Unsupported(_), Form::Topology { .. }) => {
            Some(error.help(r#"spell it another way, or list the topics: `stream(["a", "b"])`"#))
        }
    }
}
