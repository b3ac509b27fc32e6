//! Gives each store with `.formerly(..)` the full name of the store that it takes over.

use std::collections::HashMap;

use proc_macro2::Span;
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::graph::{Changelog, Store, StoreId};
use topo_core::operators::ValueEffect;
use topo_core::program::{Call, CallId, Class, JoinKind, Naming, Operator, Program, Slot, Text};

use super::counter::{generated, split_generated};
use super::errors::Errors;
use super::{Plan, legality};

/// One `.formerly(..)`, and the former name that it gives to each of the slots that it covers.
struct FormerlyClause<'a> {
    written: &'a Text,
    class: Class,
    names: Vec<(Slot, String)>,
}

pub(super) fn assign(program: &Program, plan: &mut Plan, errors: &mut Errors<'_>) {
    let owned = StoreId::enumerate(&plan.graph.stores).filter_map(|(id, store)| Some((store.owner?, id)));
    let owned: HashMap<_, _> = owned.map(|(owner, id)| ((owner.call, owner.slot), id)).collect();
    for (id, call) in CallId::enumerate(&program.calls) {
        for FormerlyClause { written, class, names } in clauses(call) {
            legality::check(&written.value, "former name", written.span, id, errors);
            let built: Vec<_> =
                names.iter().filter_map(|(slot, name)| Some((*owned.get(&(id, *slot))?, name))).collect();
            if built.is_empty() {
                errors.add(id, not_built(call, class, written.span));
            }
            for (store, name) in built {
                // `Pinned` comes first, and may set one of a join's stores apart from the others.
                if plan.graph.stores[store].formerly.is_some() {
                    if class != Class::StreamJoined {
                        let error = invalid(written.span, "this store has two former names");
                        errors.add(id, error.help("remove one `.formerly(..)`"));
                    }
                    continue;
                }
                legality::check(name, "former name", written.span, id, errors);
                if let Some(error) = refusal(&plan.graph.stores, store, name, written.span) {
                    errors.add(id, error);
                }
                plan.graph.stores[store].formerly = Some(name.clone());
            }
        }
        if let Some((_, span)) = call.arguments.migration() {
            match owned.get(&(id, Slot::Store)).map(|&store| &mut plan.graph.stores[store]) {
                Some(Store { formerly: Some(_), migrates, .. }) => *migrates = true,
                _ => errors.add(id, without_formerly(*span)),
            }
        }
        if matches!(call.operator, Operator::ForeignKeyJoin(_)) {
            check_left_rows(program, plan, id, errors);
        }
    }
}

fn invalid(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Rule::InvalidFormerly, span, message)
}

fn without_formerly(span: Span) -> Diagnostic {
    invalid(span, "`migrate` needs `formerly`")
        .note("the converted values go to a new changelog, so that the old one stays as it is")
        .help(r#"give the store a new name: `Materialized("new").formerly("old").migrate(..)`"#)
}

fn not_built(call: &Call, class: Class, span: Span) -> Diagnostic {
    let help = match class {
        Class::Joined => "remove `.formerly(..)`: this join has a store only with `.grace(..)`",
        Class::Materialized => r#"name the store, so that it is built: `Materialized("new").formerly("old")`"#,
        _ => "remove `.formerly(..)`",
    };
    invalid(span, format!("this `{}` builds no store that could take over the old one", call.method)).help(help)
}

fn refusal(stores: &[Store], store: StoreId, former: &str, span: Span) -> Option<Diagnostic> {
    let Store { name, global, changelog, .. } = &stores[store];
    let clash = stores.iter().find(|other| other.name.text.replace('.', "_") == former.replace('.', "_"));
    Some(match (changelog, clash) {
        _ if *global => invalid(span, format!("the global store `{name}` cannot take over another"))
            .help("remove `.formerly(..)`: under any name, it is filled from its topic"),
        (Changelog::Source(topic), _) => invalid(span, format!("the store `{name}` has no changelog to copy into"))
            .note(format!("under `reuse_ktable_source_topics`, the topic `{topic}` restores it under any name"))
            .help("remove `.formerly(..)`, or that optimization"),
        (Changelog::Disabled, _) => {
            invalid(span, format!("the store `{name}` has no changelog to copy into")).help("remove `.logging(false)`")
        }
        (_, Some(other)) if other.name.text != former => {
            invalid(span, format!("the former name `{former}` and `{}` differ only in `.` and `_`", other.name))
                .note("a broker refuses to create the second changelog")
                .help("choose another name for the new store")
        }
        (_, Some(other)) if other.name == *name => invalid(span, format!("the store is still called `{former}`"))
            .note("the state is copied to a new changelog, so that the old one stays as it is")
            .help("give the store a new name, or remove `.formerly(..)`"),
        (_, Some(_)) => invalid(span, format!("the former name `{former}` is that of another store of this topology"))
            .note("that store would go on writing to the changelog that is being copied")
            .help("give that store a new name too"),
        (_, None) => return None,
    })
}

/// A subscription holds the hash of its row's bytes, and an answer with another hash is dropped.
fn check_left_rows(program: &Program, plan: &Plan, join: CallId, errors: &mut Errors<'_>) {
    let store_of = |call: CallId| plan.tables.get(&call)?.store;
    let passes_rows_on = |call: CallId| {
        store_of(call).is_none() && program.calls[call].operator.declaration().value == ValueEffect::Filters
    };
    let Some(left) = program.lineage(join).skip(1).find(|&call| !passes_rows_on(call)) else { return };
    if let Some((_, span)) = program.calls[left].arguments.migration() {
        let error = invalid(*span, "the left table of a foreign-key join cannot be migrated")
            .note("each row has subscribed with the hash of its bytes, so a converted row would miss every update")
            .help("keep the stored type, which may gain optional fields, and convert it in the joiner");
        errors.add(left, error);
    }
}

fn clauses(call: &Call) -> Vec<FormerlyClause<'_>> {
    let arguments = &call.arguments;
    let pins = arguments.pinned.iter().flat_map(|pinned| &pinned.options.former_pins);
    let pins = pins.map(|(slot, written)| FormerlyClause {
        written,
        class: Class::Pinned,
        names: vec![(*slot, written.value.clone())],
    });
    let classes = arguments.naming.iter().chain(&arguments.materialized);
    let classes = classes.filter_map(|Naming { class, options, .. }| {
        let written = options.formerly.as_ref()?;
        let old = written.value.as_str();
        let names = match (class, call.operator) {
            (Class::StreamJoined, Operator::StreamJoin(kind)) => join_stores(old, kind),
            (Class::Joined, _) => vec![(Slot::Store, with_suffix(old, "-Buffer"))],
            (Class::Suppressed, _) => vec![(Slot::Store, with_suffix(old, "-store"))],
            (Class::TableJoined, _) => vec![(Slot::SubscriptionStore, with_suffix(old, "-subscription-store"))],
            _ => vec![(Slot::Store, old.to_owned())],
        };
        Some(FormerlyClause { written, class: *class, names })
    });
    pins.chain(classes).collect()
}

/// `old` is a store's full name, or the name that its class was given.
fn with_suffix(old: &str, suffix: &str) -> String {
    let is_generated = split_generated(old).is_some_and(|(prefix, _)| prefix.ends_with("-STATE-STORE"));
    if is_generated || old.ends_with(suffix) { old.to_owned() } else { [old, suffix].concat() }
}

/// How one store of a stream-stream join is named, before `-store`.
pub(super) struct JoinStore {
    pub slot: Slot,
    /// After the `store_name`.
    pub suffix: &'static str,
    /// Before the counter, without a `store_name`.
    pub prefix: &'static str,
}

impl JoinStore {
    /// The two sides, and the unmatched records unless the join is inner.
    ///
    /// Kafka calls a side "outer" when the records of the other side may go unmatched.
    pub fn of(kind: JoinKind) -> ([Self; 2], Option<Self>) {
        let store = |slot, suffix, prefix| Self { slot, suffix, prefix };
        let this = match kind {
            JoinKind::Outer => store(Slot::Store, "-outer-this-join", "KSTREAM-OUTERTHIS"),
            _ => store(Slot::Store, "-this-join", "KSTREAM-JOINTHIS"),
        };
        let other = match kind {
            JoinKind::Inner => store(Slot::OtherStore, "-other-join", "KSTREAM-JOINOTHER"),
            _ => store(Slot::OtherStore, "-outer-other-join", "KSTREAM-OUTEROTHER"),
        };
        let shared = match kind {
            JoinKind::Inner => None,
            JoinKind::Left => Some("-left-shared-join"),
            JoinKind::Outer => Some("-outer-shared-join"),
        };
        ([this, other], shared.map(|suffix| store(Slot::SharedStore, suffix, "KSTREAM-OUTERSHARED")))
    }

    /// The other side takes the counter's next value. The unmatched records share that of this side.
    fn counter_offset(&self) -> usize {
        usize::from(self.slot == Slot::OtherStore)
    }
}

/// The old stores of a join, from its `store_name` or from the full name of one of them.
///
/// The old join is taken to be of today's kind, unless the name shows that it was not.
fn join_stores(old: &str, today: JoinKind) -> Vec<(Slot, String)> {
    let stores = |kind: JoinKind| {
        let (sides, shared) = JoinStore::of(kind);
        sides.into_iter().chain(shared)
    };
    let named = |kind: JoinKind, stem: &str| -> Vec<_> {
        stores(kind).map(|store| (store.slot, format!("{stem}{}-store", store.suffix))).collect()
    };
    let Some(given) = old.strip_suffix("-store") else { return named(today, old) };
    let mut candidates: Vec<_> = [today, JoinKind::Inner, JoinKind::Left, JoinKind::Outer]
        .into_iter()
        .flat_map(|kind| stores(kind).map(move |store| (kind, store)))
        .collect();
    // `-outer-this-join` also ends in `-this-join`.
    candidates.sort_by_key(|(_, store)| !store.suffix.starts_with("-outer"));
    let found = candidates.into_iter().find_map(|(kind, store)| match split_generated(given) {
        Some((prefix, value)) if prefix == store.prefix => {
            let first = value.checked_sub(store.counter_offset())?;
            let name = |store: &JoinStore| format!("{}-store", generated(store.prefix, first + store.counter_offset()));
            Some(stores(kind).map(|store| (store.slot, name(&store))).collect())
        }
        _ => Some(named(kind, given.strip_suffix(store.suffix)?)),
    });
    found.unwrap_or_else(|| named(today, old))
}
