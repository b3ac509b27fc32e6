//! Which tables get a store because a later call looks them up, or needs the values that their updates replace.

use std::collections::BTreeMap;
use std::rc::Rc;

use topo_core::diagnostic::Rule;
use topo_core::graph::{Body, StoreId};
use topo_core::program::CallId;

use super::Lowering;
use crate::plan::Table;
use crate::plan::order::hash_order;

/// A chain of joins without stores connects each join to every store upstream of it, which grows quadratically.
const MAX_CONNECTIONS: usize = 200_000;

#[derive(Default)]
pub(super) struct Tables {
    states: BTreeMap<CallId, TableState>,
    connections: usize,
}

/// Where a table's values come from.
#[derive(Clone, Copy)]
pub(super) enum TableKind {
    /// From records alone. The store is built if it is named or needed.
    Records {
        store: StoreId,
    },
    Aggregated,
    Derived(CallId),
    Joined {
        this: CallId,
        other: CallId,
    },
    Suppressed {
        input: CallId,
        buffer: StoreId,
    },
}

/// Who needs something of a table. A `#[stable]` statement must name every store that it causes to be built, so its
/// need travels upstream even where a plain one has been before.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    #[default]
    None,
    Plain,
    Stable,
}

struct TableState {
    kind: TableKind,
    /// The table itself. For a derived table without a store, the base of its input.
    base: CallId,
    looked_up: Need,
    old_values: Need,
    stored: Need,
    /// The stores that a lookup reads, once there has been one.
    reads: Option<Rc<[StoreId]>>,
}

impl Lowering<'_, '_> {
    pub(super) fn add_table(&mut self, kind: TableKind, store: Option<StoreId>) {
        let base = match kind {
            TableKind::Derived(input) if store.is_none() => self.tables.states[&input].base,
            _ => self.id,
        };
        let stored = if store.is_some() { Need::Stable } else { Need::None };
        let state = TableState { kind, base, looked_up: Need::None, old_values: Need::None, stored, reads: None };
        self.tables.states.insert(self.id, state);
        self.draft.plan.tables.insert(self.id, Table { store, ..Table::default() });
    }

    pub(super) fn add_table_on_demand(&mut self, store: StoreId) {
        self.add_table(TableKind::Records { store }, self.materialized_name().map(|_| store));
    }

    pub(super) fn table_mut(&mut self, table: CallId) -> &mut Table {
        self.draft.plan.tables.get_mut(&table).expect("the call yields a table")
    }

    fn state(&mut self, table: CallId) -> &mut TableState {
        self.tables.states.get_mut(&table).expect("the call yields a table")
    }

    fn need(&self) -> Need {
        if self.call().stable { Need::Stable } else { Need::Plain }
    }

    fn build_store(&mut self, table: CallId, store: StoreId, need: Need) {
        if raise(&mut self.state(table).stored, need) {
            let forced_by = Some(self.id);
            let table = self.table_mut(table);
            *table = Table { store: Some(store), forced_by, ..*table };
        }
    }

    pub(super) fn require_old_values(&mut self, table: CallId) {
        self.pass_on_old_values(table, self.need());
    }

    fn pass_on_old_values(&mut self, table: CallId, need: Need) {
        let mut pending = vec![table];
        while let Some(table) = pending.pop() {
            if !raise(&mut self.state(table).old_values, need) {
                continue;
            }
            self.table_mut(table).sends_old_values = true;
            match self.tables.states[&table].kind {
                TableKind::Records { store } => self.build_store(table, store, need),
                TableKind::Derived(input) if self.draft.plan.tables[&table].store.is_none() => pending.push(input),
                TableKind::Joined { this, other } => pending.extend([this, other]),
                TableKind::Suppressed { input, .. } => pending.push(input),
                TableKind::Derived(_) | TableKind::Aggregated => {}
            }
        }
    }

    /// A filter takes old values if they cost no new store, so as not to repeat a tombstone.
    pub(super) fn use_old_values_if_free(&mut self) {
        let base = self.state(self.receiver()).base;
        if matches!(self.state(base).kind, TableKind::Records { .. }) && self.table_mut(base).store.is_none() {
            return;
        }
        // Every store that this reaches is built already, so no `#[stable]` statement has to name it.
        self.pass_on_old_values(self.receiver(), Need::Plain);
        self.table_mut(self.id).sends_old_values = true;
    }

    /// The stores that a lookup in `table` reads, which are built if they were not.
    pub(super) fn look_up(&mut self, table: CallId) -> Rc<[StoreId]> {
        let need = self.need();
        let mut reached = Vec::new();
        let mut pending = vec![table];
        while let Some(table) = pending.pop() {
            if !raise(&mut self.state(table).looked_up, need) {
                continue;
            }
            reached.push(table);
            match self.tables.states[&table].kind {
                TableKind::Records { store } => self.build_store(table, store, need),
                _ if self.draft.plan.tables[&table].store.is_some() => {}
                TableKind::Derived(input) | TableKind::Suppressed { input, .. } => pending.push(input),
                TableKind::Joined { this, other } => pending.extend([this, other]),
                TableKind::Aggregated => {}
            }
        }
        reached.sort();
        for table in reached {
            self.state(table).reads = Some(self.collect_reads(table));
        }
        self.reads(table)
    }

    fn reads(&mut self, table: CallId) -> Rc<[StoreId]> {
        let reads = self.state(table).reads.clone().expect("inputs are looked up first");
        let before = self.tables.connections;
        self.tables.connections += reads.len();
        if self.tables.connections <= MAX_CONNECTIONS {
            return reads;
        }
        if before <= MAX_CONNECTIONS {
            let message = format!("the joins of this const read more than {MAX_CONNECTIONS} stores in all");
            let error = self.errors.at_call(self.id, Rule::TooLarge, message);
            self.fail(error.help("give some of the joins above a `Materialized`, so that later ones read one store"));
        }
        Rc::new([])
    }

    fn collect_reads(&mut self, table: CallId) -> Rc<[StoreId]> {
        match (self.table_mut(table).store, self.state(table).kind) {
            (Some(store), _) => Rc::new([store]),
            (None, TableKind::Derived(input)) => self.reads(input),
            (None, TableKind::Suppressed { input, buffer }) => [&[buffer], &*self.reads(input)].concat().into(),
            (None, TableKind::Joined { this, other }) => {
                let (this, other) = (self.reads(this), self.reads(other));
                let from_this = self.as_java_set([&*this, &*other].concat());
                let from_other = self.as_java_set([&*other, &*this].concat());
                self.as_java_set([from_this, from_other].concat()).into()
            }
            (None, TableKind::Records { .. } | TableKind::Aggregated) => unreachable!("a lookup builds the store"),
        }
    }

    /// A join passes its stores through hash sets, which decides how names with one hash are printed.
    fn as_java_set(&self, stores: Vec<StoreId>) -> Vec<StoreId> {
        hash_order(stores.len(), stores, |&store| &self.draft.stores[store].name.text)
    }

    /// Connects each store that was built on demand to the node of its table.
    pub(super) fn finish_tables(&mut self) {
        for (&call, state) in &self.tables.states {
            if let (TableKind::Records { .. }, Some(store)) = (state.kind, self.draft.plan.tables[&call].store) {
                let step = self.output(call).step;
                self.draft.steps[step].exit_mut().body = Body::Processor { stores: vec![store] };
            }
        }
    }
}

/// Raises `level` to `need`, and returns whether it was lower.
fn raise(level: &mut Need, need: Need) -> bool {
    let raised = need > *level;
    *level = need.max(*level);
    raised
}
