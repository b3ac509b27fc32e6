//! Runs a scenario under many seeds, and names the one that fails.

use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::catch_unwind;
use std::{env, fmt};

use tracing_subscriber::fmt::format::Writer;

use crate::topics::check_single_writers;
use crate::world::{self, Fault, world};

/// Gives a hash of all that has happened. `SIMULATION_LOG=1` prints the services' logs.
pub fn simulate(seed: u64, scenario: impl FnOnce() + 'static) -> u64 {
    let prefix: fn(&mut Writer<'_>) -> fmt::Result = |out| {
        let (process, thread) = world::current().unwrap_or_default();
        write!(out, "{:9.4} {process}/{thread}", world::now().as_secs_f64())
    };
    let logger = || tracing_subscriber::fmt().with_timer(prefix).with_target(false).with_test_writer().finish();
    let _logging = env::var_os("SIMULATION_LOG").map(|_| tracing::subscriber::set_default(logger()));
    world::run(seed, move || {
        crate::cluster::reset();
        scenario();
        check_single_writers();
    });
    world(|world| world.trace)
}

/// `SIMULATION_SEEDS=100..200` takes the place of the usual `seeds`. It prints the faults that have struck.
pub fn for_each_seed(seeds: Range<u64>, scenario: fn()) {
    let seeds = env::var("SIMULATION_SEEDS").map_or(seeds, |text| {
        let (first, end) = text.split_once("..").expect("SIMULATION_SEEDS is a range, such as 100..200");
        first.parse().unwrap()..end.parse().unwrap()
    });
    let mut faults = BTreeMap::<Fault, u64>::new();
    for seed in seeds.clone() {
        if catch_unwind(|| simulate(seed, scenario)).is_err() {
            panic!("seed {seed} fails; replay it with SIMULATION_SEEDS={seed}..{} SIMULATION_LOG=1", seed + 1);
        }
        world(|world| world.faults.iter().for_each(|(&fault, count)| *faults.entry(fault).or_default() += count));
    }
    println!("seeds {seeds:?} of {}: {faults:?}", std::thread::current().name().unwrap_or_default());
}
