//! The error for a call without explicit names: what it costs, and the argument to add.

use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::graph::Origin;
use topo_core::operators::NamedBy;
use topo_core::program::{Call, Class};

use super::Unnamed;
use crate::resolve::distinct;

pub(super) fn error(unnamed: &Unnamed, call: &Call, forced_by: Option<&Call>) -> Diagnostic {
    let method = &call.method;
    let (stores, topics) = unnamed.split_at(unnamed.partition_point(|(slot, _)| slot.is_store()));
    let kinds = [(stores, "state store"), (topics, "repartition topic")];
    let subjects = kinds.iter().filter(|(names, _)| !names.is_empty());
    let subjects: Vec<String> =
        subjects.map(|(names, noun)| format!("the {noun}{}", if names.len() > 1 { "s" } else { "" })).collect();
    let single = unnamed.len() == 1;
    let verb = if single { "has" } else { "have" };
    let message = format!("{} of this `{method}` {verb} no explicit name", subjects.join(" and "));

    let mut error = Diagnostic::new(Rule::UnstableName, method.span(), message);
    let costs = [(stores, "store", "loses its state"), (topics, "topic", "strands its unread records")];
    for (names, noun, cost) in costs {
        let subject = match names.len() {
            _ if single => "it".to_owned(),
            1 => format!("the {noun}"),
            _ => format!("one {noun}"),
        };
        for (_, name) in names {
            let cause = match name.origin {
                Origin::Borrowed => ", after the operator before it; adding an operator between them",
                _ => "; adding an operator above",
            };
            error = error.note(format!("{subject} is now `{name}`{cause} renames it and {cost}"));
        }
    }
    if let Some(Call { method, .. }) = forced_by {
        error = error.related(method.span(), format!("the store is built because a later `{method}` needs it"));
    }
    let remedies = distinct(topics.iter().chain(stores).filter_map(|(slot, _)| call.operator.named_by(*slot)));
    error.help(advice(&remedies, call)).help("if it is already deployed, keep today's name: `cargo topo pin`")
}

fn advice(remedies: &[NamedBy], call: &Call) -> String {
    let mut arguments: Vec<String> = Vec::new();
    for remedy in remedies {
        let is_named = remedies.contains(&NamedBy::Class(Class::StreamJoined)) || call.arguments.name().is_some();
        match remedy {
            NamedBy::Class(Class::StreamJoined) if remedies.contains(&NamedBy::JoinStoreName) => {}
            NamedBy::Class(class) => arguments.push(format!(r#"{class:?}("...")"#)),
            NamedBy::Declaration => {}
            NamedBy::JoinStoreName => {
                let own = if is_named { r#""...""# } else { "" };
                arguments.push(format!(r#"StreamJoined({own}).store_name("...")"#));
            }
        }
    }
    let written = || call.arguments.naming.iter().chain(&call.arguments.materialized);
    if let Some(naming) = written().find(|naming| remedies.iter().any(|remedy| remedy.class() == Some(naming.class))) {
        return format!("complete its `{:?}`: `{}`", naming.class, arguments.join(", "));
    }
    let bare = call.arguments.functions.is_empty() && call.arguments.topics.is_empty() && written().count() == 0;
    let dot = if call.receiver.is_some() { "." } else { "" };
    format!("name it: `{dot}{}({}{})`", call.method, if bare { "" } else { ".., " }, arguments.join(", "))
}
