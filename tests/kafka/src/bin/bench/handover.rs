//! How long a record waits: with one instance, while a second one joins, and when the first is killed.
//!
//! Both keep standbys.

use std::thread;
use std::time::Duration;

use topo_kafka_tests::Language;
use topo_kafka_tests::figures::{ROUNDS, print_heading, print_row, tuning};

use crate::probes::{self, PARTITIONS, Probes, WARM_UP};

const SETTLING_TIME: Duration = Duration::from_secs(8);
const SETTINGS: &[&str] = &[
    "processing.guarantee=at_least_once",
    "num.standby.replicas=1",
    "session.timeout.ms=6000",
    "commit.interval.ms=1000",
];

pub fn run(keys: u32, (base, name): (Language, &str)) {
    let rounds = [(); ROUNDS].map(|()| [base, Language::Rust].map(|language| measure(language, keys)));
    print_heading(&format!("100 records a second, at least once, {keys} keys"), [name, "topo"]);
    let labels = ["p99 latency, ms", "longest wait at a join, ms", "longest wait at a kill, ms"];
    for (phase, label) in labels.into_iter().enumerate() {
        print_row(label, 0, rounds.map(|pair| pair.map(|waits| waits[phase])));
    }
}

fn measure(language: Language, keys: u32) -> [f64; 3] {
    let (app, probes) = (probes::app(), Probes::default());
    let start = |instance| language.start(&app, "large-state", instance, &[SETTINGS, tuning(language)].concat());
    let first = start("first").running();
    probes::fill(&app, keys);

    let settle = || {
        thread::sleep(SETTLING_TIME);
        probes.settle()
    };
    let (second, phases) = probes.during(&app, || {
        let quiet = settle();
        let second = start("second").running();
        // Kafka Streams runs while its standbys still catch up, so it gets a second for each 250,000 keys.
        thread::sleep(Duration::from_secs(if language == Language::Java { u64::from(keys / 250_000) } else { 0 }));
        let joined = settle();
        first.kill();
        (second, [(WARM_UP..quiet, 0.99), (quiet..joined, 1.0), (joined..settle(), 1.0)])
    });
    second.stop();
    app.topics().keys().for_each(|topic| app.delete(topic));
    phases.map(|(numbers, quantile)| probes.quantile_ms(numbers, &Vec::from_iter(0..PARTITIONS), quantile))
}
