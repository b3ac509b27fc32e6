//! How long the records of running tasks wait while their thread restores the tasks of an instance that has left.

use std::thread;
use std::time::Duration;

use topo_kafka_tests::figures::{ROUNDS, print_heading, print_row};
use topo_kafka_tests::{Language, until};

use crate::probes::{self, Probes, WARM_UP};

const KEYS: u32 = 4_000_000;
const QUIET_TIME: Duration = Duration::from_secs(8);

pub fn run() {
    let rounds = [(); ROUNDS].map(|()| measure());
    print_heading(&format!("two running tasks, beside two with {} keys", KEYS / 2), ["before", "during the restore"]);
    for (index, label) in ["median latency, ms", "longest wait, ms"].into_iter().enumerate() {
        print_row(label, 1, rounds.map(|round| round[index]));
    }
}

fn measure() -> [[f64; 2]; 2] {
    let (app, probes) = (probes::app(), Probes::default());
    let start = |instance| Language::Rust.start(&app, "large-state", instance, &["commit.interval.ms=1000"]).running();
    let (leaving, staying) = (start("leaving"), start("staying"));
    let running = || {
        let log = staying.log();
        let partitions = log.lines().filter_map(|line| line.split_once("a task is running task=0_")?.1.parse().ok());
        partitions.collect::<Vec<i32>>()
    };
    until("two tasks to move", || running().len() == 2);
    let own = running();
    probes::fill(&app, KEYS);

    let phases = probes.during(&app, || {
        thread::sleep(QUIET_TIME);
        let quiet = probes.settle();
        leaving.stop();
        until("the restore", || running().len() == 4);
        [WARM_UP..quiet, quiet..probes.settle()]
    });
    staying.stop();
    app.topics().keys().for_each(|topic| app.delete(topic));
    [0.5, 1.0].map(|quantile| phases.clone().map(|numbers| probes.quantile_ms(numbers, &own, quantile)))
}
