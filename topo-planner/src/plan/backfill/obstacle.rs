//! Why a store cannot have a backfill, and what to do instead.

use proc_macro2::Span;
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::graph::{Graph, StoreId};
use topo_core::program::{Call, CallId, Operator, Program};

const THROUGH_A_TOPIC: &str = "remove `.backfill()`, and reset the application with `cargo topo reset`; \
                               to allow a later backfill, write those results to a topic with `to`, and read that";

#[derive(Clone, Copy)]
pub(super) enum Obstacle {
    // Of the store, or of a buffer that is filled with it.
    Unlogged(StoreId),
    RestoredFromSource,
    TakesOver(StoreId),

    // Upstream of the store.
    Join(CallId),
    Processor(CallId),
    Suppress(CallId),
    Windows(StoreId),
    /// The table's updates become a stream.
    Updates(StoreId),
    Versions(StoreId),
    UnloggedTable(StoreId),
    TableTakesOver(StoreId),

    // Downstream of it.
    DerivedStore(StoreId),
    UnfillableStore(StoreId),
    Subscriptions(CallId),
    /// The call lies between the store and a buffer of `until_window_closes`.
    JoinedWindows(CallId),
}

impl Obstacle {
    pub fn error(self, program: &Program, graph: &Graph, store: StoreId, span: Span) -> Diagnostic {
        let (name, method) = (|store: StoreId| &graph.stores[store].name, |call: CallId| &program.calls[call].method);
        let (problem, cost, help): (String, &str, String) = match self {
            Self::Unlogged(store) => (
                format!("`{}` has no changelog", name(store)),
                "the entries would be gone after the first restart or rebalance",
                "remove `.logging(false)`".into(),
            ),
            Self::RestoredFromSource => (
                "its source topic restores it".into(),
                "under any name, it already has every row that the topic has",
                "remove `.backfill()`".into(),
            ),
            Self::TakesOver(store) => (
                format!("`{}` also takes over an old store", name(store)),
                "each record would count twice",
                "remove `.formerly(..)` to compute the entries again, or `.backfill()` to copy them".into(),
            ),
            Self::Join(call) => (
                format!("its records come from a `{}`", method(call)),
                "a replayed record would meet today's other side, not the one that it met then",
                match program.calls[call].operator {
                    Operator::TableJoin(_) | Operator::ForeignKeyJoin(_) => {
                        "remove `.backfill()`, and reset the application with `cargo topo reset`; \
                         once the join has a `Materialized`, later stores can be backfilled from its rows"
                    }
                    _ => THROUGH_A_TOPIC,
                }
                .into(),
            ),
            Self::Processor(call) => (
                format!("its records come from a `{}`", method(call)),
                "a processor may depend on stores, schedules and clocks, which a replay cannot turn back",
                format!("if it keeps no state, write it with `map`, `filter` or `flat_map`; or {THROUGH_A_TOPIC}"),
            ),
            Self::Suppress(_) => (
                "its records come from a `suppress`".into(),
                "the updates that the buffer still holds would count twice",
                "compute it from the table or the stream before the `suppress`".into(),
            ),
            Self::Windows(table) => (
                format!("it is computed from the windows of `{}`", name(table)),
                "that store has forgotten the windows that are past its retention",
                format!("aggregate the stream that feeds `{}`, with a window of its own", name(table)),
            ),
            Self::Updates(table) => (
                format!("it is computed from the updates of the table `{}`", name(table)),
                "a table keeps only the last update of each key",
                "use the table's own `group_by`, `filter` or `map_values` with no `to_stream`, \
                 or aggregate the stream that feeds the table"
                    .into(),
            ),
            Self::Versions(table) => (
                format!("it is versioned, and computed from the table `{}`", name(table)),
                "the rows of a table do not give the earlier versions",
                "remove `.versioned(..)` until the backfill is done".into(),
            ),
            Self::UnloggedTable(table) => (
                format!("it is computed from the table `{}`, which has no changelog", name(table)),
                "the rows are only on the disk of whichever instance had them",
                format!("give `{}` a new name with `.backfill()`, in place of `.logging(false)`", name(table)),
            ),
            Self::TableTakesOver(table) => (
                format!("it is computed from the table `{}`, which takes over an old store", name(table)),
                "the rows may not have been copied yet",
                "deploy the `.formerly(..)` first, and remove it in the release that adds `.backfill()`".into(),
            ),
            Self::DerivedStore(derived) => (
                format!("the store `{}` is derived from its rows, and has no backfill", name(derived)),
                "that store would miss the rows, and then subtract values that it never added",
                format!(r#"give `{}` a new name and a backfill too: `Materialized("..").backfill()`"#, name(derived)),
            ),
            Self::UnfillableStore(derived) => (
                format!("the store `{}` is derived from its rows, and can have no backfill", name(derived)),
                "that store would miss the rows, and then subtract values that it never added",
                format!(
                    "give the backfill to a second store that `{}` does not read, or reset with `cargo topo reset`",
                    name(derived)
                ),
            ),
            Self::Subscriptions(_) => (
                "it is the left table of a foreign-key join".into(),
                "its rows would not have subscribed, so they would miss each update of the other table",
                "remove `.backfill()`, and reset the application with `cargo topo reset`".into(),
            ),
            Self::JoinedWindows(call) => (
                format!("its windows pass a `{}` on their way to `until_window_closes`", method(call)),
                "a window that is open at the end of the backfill, and gets no further record, would never be emitted",
                "put `until_window_closes` right after the aggregation".into(),
            ),
        };
        let message = format!("the store `{}` cannot be backfilled: {problem}", name(store));
        let error = Diagnostic::new(Rule::InvalidBackfill, span, message).note(cost).help(help);
        match self {
            Self::Join(call) | Self::Processor(call) | Self::Suppress(call) | Self::Subscriptions(call) => {
                error.related(method(call).span(), "this call is in the way of the backfill")
            }
            _ => error,
        }
    }
}

/// For a call that has `.backfill()`, and no store of a table.
pub(super) fn no_table(call: &Call, span: Span) -> Diagnostic {
    let error = |message: String| Diagnostic::new(Rule::InvalidBackfill, span, message);
    match call.operator {
        Operator::KeyValueStore | Operator::WindowStore | Operator::SessionStore | Operator::GlobalStore => {
            error("the store of a processor cannot be backfilled".into())
                .note("a processor may depend on stores, schedules and clocks, which a replay cannot turn back")
                .help("keep that state with `aggregate` or `to_table`, or reset with `cargo topo reset`")
        }
        _ => error(format!("this `{}` builds no store that could be backfilled", call.method))
            .help(r#"name the store, so that it is built: `Materialized("new").backfill()`"#),
    }
}
