//! `#[stable]`: finds the persistent names that a stateless edit could change.

mod error;

use std::collections::BTreeMap;

use topo_core::diagnostic::Diagnostic;
use topo_core::graph::{Name, Owner};
use topo_core::plan::Plan;
use topo_core::program::{CallId, Program, Slot};

/// The stores and repartition topics of one call that have no explicit name. A changelog goes with its store.
/// The stores come first.
pub type Unnamed = Vec<(Slot, Name)>;

pub fn unnamed(plan: &Plan) -> BTreeMap<CallId, Unnamed> {
    let mut found: BTreeMap<CallId, Unnamed> = BTreeMap::new();
    for (Owner { call, slot }, name) in plan.graph.owned_names().filter(|(_, name)| !name.is_explicit()) {
        found.entry(call).or_default().push((slot, name.clone()));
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
            // A marked statement must have a name for a store that it forces an earlier call to build, but no more.
            unnamed.retain(|(slot, _)| *slot == Slot::Store && forced_by.is_some_and(|call| call.stable));
        }
        if !unnamed.is_empty() {
            let forced_by = forced_by.filter(|_| unnamed.iter().any(|(slot, _)| *slot == Slot::Store));
            errors.push(error::error(&unnamed, call, forced_by).within(call));
        }
    }
    errors
}
