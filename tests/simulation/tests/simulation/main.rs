//! `cargo test` runs a few seeds of each scenario, and `run` many.

mod backfill;
mod bad_records;
mod deploys;
mod guarantees;
mod migration;
mod plans;
mod settings;
mod shop;
mod stalls;
mod time;

use simulation::contract::{CASES, Clients};
use simulation::{environment, simulate};

#[test]
fn the_model_keeps_the_contract() {
    for (seed, case) in (0..).zip(CASES) {
        simulate(seed, || case(&Clients::new(environment(), "model", "app")));
    }
}
