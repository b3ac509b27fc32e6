//! `#[stable]`: finds the persistent names that a stateless edit could change, and the argument that fixes each.

use std::collections::BTreeMap;

use crate::description::TopicKind;
use crate::diagnostic::{Diagnostic, Rule};
use crate::graph::{Name, Origin, Owner};
use crate::plan::Plan;
use crate::program::{Call, CallId, Class, Operator, Program, Slot};

/// The stores and repartition topics of one call that have no explicit name. A changelog goes with its store.
#[derive(Clone, Debug, Default)]
pub struct Unnamed {
    pub stores: Vec<(Slot, Name)>,
    pub topics: Vec<(Slot, Name)>,
}

/// Where to write a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// In the parentheses of this class.
    Name(Class),
    /// In `StreamJoined().store_name(..)`.
    JoinStoreName,
}

pub fn unnamed(plan: &Plan) -> BTreeMap<CallId, Unnamed> {
    let mut found: BTreeMap<CallId, Unnamed> = BTreeMap::new();
    for store in plan.graph.stores.iter().filter(|store| !store.name.is_explicit()) {
        if let Some(Owner { call, slot }) = store.owner {
            found.entry(call).or_default().stores.push((slot, store.name.clone()));
        }
    }
    for topic in plan.graph.internal_topics.iter().filter(|topic| !topic.name.is_explicit()) {
        if let (Some(Owner { call, slot }), TopicKind::Repartition) = (topic.owner, topic.kind) {
            found.entry(call).or_default().topics.push((slot, topic.name.clone()));
        }
    }
    found
}

/// One error for each offending call: in the `whole` const, or else in the statements that are marked.
pub fn check(program: &Program, plan: &Plan, whole: bool) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for (id, mut unnamed) in unnamed(plan) {
        let call = &program.calls[id];
        let forced_by = plan.tables.get(&id).and_then(|table| table.forced_by).map(|call| &program.calls[call]);
        if !whole && !call.stable {
            // A marked statement answers for the store that it forces, and for nothing else of that call.
            unnamed.stores.retain(|(slot, _)| *slot == Slot::Store && forced_by.is_some_and(|call| call.stable));
            unnamed.topics.clear();
        }
        if !unnamed.stores.is_empty() || !unnamed.topics.is_empty() {
            let forced_by = forced_by.filter(|_| unnamed.stores.iter().any(|(slot, _)| *slot == Slot::Store));
            errors.push(unnamed.error(call, forced_by));
        }
    }
    errors
}

impl Remedy {
    /// The argument of Kafka's own that names this slot of the operator.
    pub fn of(operator: Operator, slot: Slot) -> Self {
        Self::Name(match (operator, slot) {
            (Operator::StreamJoin(_), Slot::Topic | Slot::OtherTopic) => Class::StreamJoined,
            (Operator::StreamJoin(_), _) => return Self::JoinStoreName,
            (Operator::StreamTableJoin(_), _) => Class::Joined,
            (Operator::Suppress, _) => Class::Suppressed,
            (Operator::Repartition, _) => Class::Repartitioned,
            (Operator::ToTable, Slot::Topic) => Class::Named,
            (_, Slot::SubscriptionStore | Slot::SubscriptionTopic | Slot::ResponseTopic) => Class::TableJoined,
            _ => Class::Materialized,
        })
    }

    pub fn class(self) -> Class {
        match self {
            Self::Name(class) => class,
            Self::JoinStoreName => Class::StreamJoined,
        }
    }
}

impl Unnamed {
    /// Without repeats, and names before options.
    fn remedies(&self, operator: Operator) -> Vec<Remedy> {
        let mut remedies = Vec::new();
        for remedy in self.topics.iter().chain(&self.stores).map(|(slot, _)| Remedy::of(operator, *slot)) {
            if !remedies.contains(&remedy) {
                remedies.push(remedy);
            }
        }
        remedies
    }

    fn error(&self, call: &Call, forced_by: Option<&Call>) -> Diagnostic {
        let method = &call.method;
        let kinds = [(&self.stores, "state store"), (&self.topics, "repartition topic")];
        let subjects = kinds.iter().filter(|(names, _)| !names.is_empty());
        let subjects: Vec<String> =
            subjects.map(|(names, noun)| format!("the {noun}{}", if names.len() > 1 { "s" } else { "" })).collect();
        let single = self.stores.len() + self.topics.len() == 1;
        let verb = if single { "has" } else { "have" };
        let message = format!("{} of this `{method}` {verb} no explicit name", subjects.join(" and "));

        let mut error = Diagnostic::new(Rule::UnstableName, method.span(), message);
        let costs = [(&self.stores, "store", "loses its state"), (&self.topics, "topic", "strands its unread records")];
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
        error.help(self.advice(call)).help("if it is already deployed, keep today's name: `cargo topo pin`")
    }

    fn advice(&self, call: &Call) -> String {
        let remedies = self.remedies(call.operator);
        let mut arguments: Vec<String> = Vec::new();
        for remedy in &remedies {
            let is_named = remedies.contains(&Remedy::Name(Class::StreamJoined)) || call.arguments.name().is_some();
            match remedy {
                Remedy::Name(Class::StreamJoined) if remedies.contains(&Remedy::JoinStoreName) => {}
                Remedy::Name(class) => arguments.push(format!(r#"{class:?}("...")"#)),
                Remedy::JoinStoreName => {
                    let own = if is_named { r#""...""# } else { "" };
                    arguments.push(format!(r#"StreamJoined({own}).store_name("...")"#));
                }
            }
        }
        let written = || call.arguments.naming.iter().chain(&call.arguments.materialized);
        if let Some(naming) = written().find(|naming| remedies.iter().any(|remedy| remedy.class() == naming.class)) {
            return format!("complete its `{:?}`: `{}`", naming.class, arguments.join(", "));
        }
        let bare = call.arguments.functions.is_empty() && call.arguments.topics.is_empty() && written().count() == 0;
        let dot = if call.receiver.is_some() { "." } else { "" };
        format!("name it: `{dot}{}({}{})`", call.method, if bare { "" } else { ".., " }, arguments.join(", "))
    }
}
