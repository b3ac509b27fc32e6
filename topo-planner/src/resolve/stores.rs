//! The `[store, ...]` of a processor.

use proc_macro2::Ident;
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::program::closure::{Mention, MentionRole, spelling};
use topo_core::program::{Call, CallId, Capture, Captured, Kind, Operator};

use super::argument::Argument;
use super::{Resolved, Resolver, Value};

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
    pub(super) fn stores(&mut self, list: &Argument) -> Resolved<Vec<CallId>> {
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

    /// Refuses each store that a function is sure to use, and cannot reach from this call.
    pub(super) fn check_stores_in_reach(&mut self, call: &Call) -> Resolved<()> {
        let mut outcome = Ok(());
        let has_context = call.operator.takes_stores() || call.operator == Operator::GlobalStore;
        for function in call.arguments.reachable_functions() {
            for Capture { name, value } in &function.captures {
                let noun = match value {
                    Captured::Store(store) if !call.arguments.stores.contains(store) => "store",
                    Captured::Table(table) if !call.arguments.stores.contains(table) => "table",
                    Captured::Global(_) if !has_context => "global store",
                    _ => continue,
                };
                // A table hides nothing from a closure that does not list it, so its name may mean something else.
                let is_sure = |used: &&Mention| match noun {
                    "store" if call.operator.takes_stores() => used.role != MentionRole::Possible,
                    _ => {
                        matches!(used.role, MentionRole::Receiver(_) | MentionRole::Borrowed)
                            && (noun != "table" || !self.is_setting(name))
                    }
                };
                if let Some(used) = function.mentions().of_outer(name).find(is_sure) {
                    outcome = Err(self.report(out_of_reach(&used.name, noun, call)));
                }
            }
        }
        outcome
    }

    pub(super) fn is_setting(&self, name: &Ident) -> bool {
        self.scope.settings.contains(&spelling(name))
    }
}

fn out_of_reach(name: &Ident, noun: &str, call: &Call) -> Diagnostic {
    let (method, error) = (&call.method, |message| Diagnostic::new(Rule::UnlistedStore, name.span(), message));
    if call.operator.takes_stores() {
        return error(format!("the {noun} `{name}` is not connected to this `{method}`")).help(
            match call.arguments.stores.is_empty() {
                true => format!("list it after the function: `.{method}(.., [{name}])`"),
                false => format!("add `{name}` to the call's `[store, ...]`"),
            },
        );
    }
    let listed = if noun == "global store" { String::new() } else { format!(", [{name}]") };
    error(format!("only a processor can read `{name}`, and `{method}` is not one"))
        .help(format!("use `.process_values(|record, context| .. {name}.get(context, ..) ..{listed})`"))
        .help("a table can also be joined: with `left_join`, its value is `None` where it has no such key")
}

fn has_named_store(table: &Call) -> bool {
    table.arguments.materialized.as_ref().is_some_and(|materialized| materialized.name.is_some())
}
