//! Finds the nodes that rebuild each store with `.backfill()`, and refuses a replay that would give other entries.

mod obstacle;
mod survey;

use std::collections::BTreeSet;

use topo_core::graph::{NodeId, Rebuild, StoreId};
use topo_core::plan::{Backfill, Plan};
use topo_core::program::{CallId, Operator, Program};

use super::errors::Errors;
use obstacle::Obstacle;
use survey::{Supply, Survey};

pub(super) fn assign(program: &Program, plan: &mut Plan, errors: &mut Errors<'_>) {
    let survey = Survey::new(program, &plan.graph);
    let mut built = BTreeSet::new();
    for (store, writers) in survey.tables() {
        let call = survey.call(writers[0]);
        let verdict = survey.supply_of(store);
        if verdict.is_ok() {
            let dependents = survey.dependents_of(store);
            let rebuild = Rebuild { has_derived_stores: dependents.has_stores, has_buffers: dependents.has_buffers };
            plan.rebuildable.insert(store, rebuild);
        }
        let Some(span) = program.calls[call].arguments.backfill() else { continue };
        built.insert(call);
        let left_out = survey.dependents_of(store).left_out.map(Obstacle::DerivedStore);
        match verdict.and_then(|supply| survey.takes_over(store).or(left_out).map_or(Ok(supply), Err)) {
            Ok(supply) => plan.backfills.push(replay(&survey, store, supply)),
            Err(obstacle) => errors.add(call, obstacle.error(program, &plan.graph, store, span)),
        }
    }
    for (id, call) in CallId::enumerate(&program.calls).filter(|(id, _)| !built.contains(id)) {
        call.arguments.backfill().into_iter().for_each(|span| errors.add(id, obstacle::no_table(call, span)));
    }
    for &store in plan.backfills.iter().flat_map(|backfill| &backfill.stores) {
        plan.graph.stores[store].settings.iter_mut().for_each(|settings| settings.options.backfilled = true);
    }
}

fn replay(survey: &Survey<'_>, store: StoreId, supply: Supply) -> Backfill {
    let (buffers, table) = (survey.buffers_of(store), supply.table());
    let stores: Vec<StoreId> = [store].into_iter().chain(buffers).collect();
    let writers = stores.iter().flat_map(|&store| survey.writers(store)).copied();
    let last = ancestors(survey, writers.collect(), table, false);
    let sinks = last.iter().filter(|&&node| survey.graph.nodes[node].body.is_source());
    let upstream = ancestors(survey, sinks.flat_map(|&source| survey.inputs(source)).copied().collect(), table, true);
    let needs_history = !matches!(supply, Supply::Input { is_table: true }) || survey.is_versioned(store);
    let [last, upstream] = [last, upstream].map(|nodes| with_other_branches(survey, &nodes));
    let feeding =
        ancestors(survey, table.iter().flat_map(|&table| survey.writers(table)).copied().collect(), None, true);
    let table_sources = feeding.into_iter().filter(|&node| survey.inputs(node).is_empty()).collect();
    Backfill { stores, table, table_sources, needs_history, last, upstream }
}

/// The nodes that lead to `pending`, back to the sources or to `table`, and perhaps `across` repartition topics.
fn ancestors(survey: &Survey<'_>, mut pending: Vec<NodeId>, table: Option<StoreId>, across: bool) -> BTreeSet<NodeId> {
    let mut found = BTreeSet::new();
    while let Some(node) = pending.pop() {
        let is_the_table = table.is_some_and(|table| survey.writers(table).contains(&node));
        if !is_the_table && found.insert(node) && (across || !survey.graph.nodes[node].body.is_source()) {
            pending.extend(survey.inputs(node));
        }
    }
    found
}

/// A record takes the first branch that wants it, so the other branches must still take theirs.
fn with_other_branches(survey: &Survey<'_>, nodes: &BTreeSet<NodeId>) -> Vec<NodeId> {
    let is_split = |node: &NodeId| nodes.contains(node) && survey.operator(*node) == Operator::Split;
    let all = NodeId::enumerate(&survey.graph.nodes);
    all.filter(|(id, node)| nodes.contains(id) || node.predecessors.iter().any(is_split)).map(|(id, _)| id).collect()
}
