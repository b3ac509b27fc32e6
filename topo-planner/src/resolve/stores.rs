//! The `[store, ...]` of a processor.

use proc_macro2::Ident;
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::program::closure::{Mention, Role, spelling, words};
use topo_core::program::{Call, CallId, Captured, Form, Function, Kind};

use super::argument::Argument;
use super::{Outcome, Resolver, Value};

pub(super) fn not_a_store(argument: &Argument, found: Option<Kind>) -> Diagnostic {
    match found {
        Some(kind @ (Kind::GlobalStore | Kind::GlobalTable)) => {
            Diagnostic::new(Rule::Unsupported, argument.span, format!("{} is not passed to a processor", kind.noun()))
                .help("remove it from the list: every processor can read it")
        }
        Some(kind) => argument.error(format!("expected a store or a table, not {}", kind.noun())),
        None => argument
            .error("expected a store or a table")
            .help(r#"declare it with `let store = key_value_store("name");`, and pass `[store]`"#),
    }
}

impl Resolver<'_, '_> {
    pub(super) fn stores(&mut self, list: &Argument) -> Outcome<Vec<CallId>> {
        let Some(array) = list.array() else { return Err(self.report(not_a_store(list, None))) };
        let mut stores = Vec::new();
        for argument in Argument::list(array) {
            let error = match argument.looks_like_code().then(|| self.evaluate(&argument)).transpose()? {
                Some(Value { call, kind: Kind::Table }) if !has_named_store(&self.program.calls[call]) => {
                    let method = &self.program.calls[call].method;
                    let help = match &*method.to_string() {
                        "suppress" => "pass the table before the `suppress`, with a name for its store".to_owned(),
                        _ => format!(r#"give its `{method}` the argument `Materialized("...")`"#),
                    };
                    argument.error("a processor reads a table's store by its name, and this table has none").help(help)
                }
                Some(Value { call, kind: Kind::Store | Kind::Table }) => {
                    stores.push(call);
                    continue;
                }
                value => not_a_store(&argument, value.map(|value| value.kind)),
            };
            return Err(self.report(error));
        }
        Ok(stores)
    }

    /// Refuses each store that a processor's function is sure to use, and that its call does not list.
    pub(super) fn check_listed(&mut self, call: &Call) -> Outcome<()> {
        let mut outcome = Ok(());
        let mut pending: Vec<&Function> = call.arguments.functions.iter().collect();
        while let Some(function) = pending.pop() {
            for capture in &function.captures {
                let name = &capture.name;
                let is_table = match &capture.value {
                    Captured::Store(store) if !call.arguments.stores.contains(store) => false,
                    Captured::Table(table) if !call.arguments.stores.contains(table) => true,
                    Captured::Function(inner) => {
                        pending.push(inner);
                        continue;
                    }
                    _ => continue,
                };
                // A table hides nothing from a closure that does not list it, so its name may mean something else.
                let is_sure = |used: &&Mention| match is_table {
                    true => matches!(used.role, Role::Receiver(_)) && !self.is_setting(name),
                    false => used.role != Role::Possible,
                };
                if let Some(Mention { name: used, .. }) = function.mentions().of_outer(name).find(is_sure) {
                    let (method, noun) = (&call.method, if is_table { "table" } else { "store" });
                    let message = format!("the {noun} `{name}` is not connected to this `{method}`");
                    let help = match call.arguments.stores.is_empty() {
                        true => format!("list it after the function: `.{method}(.., [{name}])`"),
                        false => format!("add `{name}` to the call's `[store, ...]`"),
                    };
                    outcome = Err(self.report(Diagnostic::new(Rule::UnlistedStore, used.span(), message).help(help)));
                }
            }
        }
        outcome
    }

    /// Whether the const's `|settings|` may bind this name.
    pub(super) fn is_setting(&self, name: &Ident) -> bool {
        let Form::Topology { settings: Some(settings), .. } = &self.program.form else { return false };
        words(settings.pattern.clone()).contains(&spelling(name))
    }
}

fn has_named_store(table: &Call) -> bool {
    table.arguments.materialized.as_ref().is_some_and(|materialized| materialized.name.is_some())
}
