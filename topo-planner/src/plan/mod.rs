//! From a program to the graph that Kafka Streams would build.
//!
//! `lower` names the steps of each call, `optimize` rewires them, `assemble` turns them into nodes in build order,
//! `validate` rejects what could not start, `formerly` gives stores their former names, `backfill` finds what rebuilds
//! a store, and `order` sorts the lists as `describe()` prints them.
//! Nothing here recurses on the depth of a topology, or enumerates its paths.

mod assemble;
mod backfill;
mod counter;
mod draft;
mod errors;
mod formerly;
mod legality;
mod lower;
mod optimize;
mod order;
mod validate;

use topo_core::diagnostic::Diagnostic;
use topo_core::plan::{Plan, Table};
use topo_core::program::Program;

use errors::Errors;

/// Plans a program that was resolved without errors.
pub(crate) fn plan(program: &Program) -> Result<Plan, Vec<Diagnostic>> {
    let mut errors = Errors::new(program);
    legality::check_literals(program, &mut errors);
    errors.stop_if_any()?;
    let mut draft = lower::lower(program, &mut errors);
    optimize::optimize(&mut draft, program.optimizations, &mut errors);
    let mut plan = assemble::assemble(&draft, &mut errors);
    validate::validate(program, &draft, &plan.graph, &mut errors);
    formerly::assign(program, &mut plan, &mut errors);
    errors.stop_if_any()?;
    backfill::assign(program, &mut plan, &mut errors);
    errors.stop_if_any()?;
    order::sort_as_printed(&mut plan.graph);
    Ok(plan)
}
