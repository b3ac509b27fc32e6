//! Compares the migration of a million counts to JSON with their restore. Start it with `tests/kafka/bench migration`.
//!
//! Each clock runs from the start of a process with an empty state folder until all of its tasks run.

use std::time::Instant;

use topo_kafka_tests::Language::Rust;
use topo_kafka_tests::{App, Message};

const ENTRIES: i64 = 1_000_000;
const PARTITIONS: i32 = 4;
const ROUNDS: usize = 3;
const OLD_CHANGELOG: &str = "-KSTREAM-AGGREGATE-STATE-STORE-0000000001-changelog";

fn main() {
    let mut rounds: Vec<[f64; 2]> = Vec::new();
    for round in 1..=ROUNDS {
        let app = App::new(&[("purchases", PARTITIONS), ("members", 1), ("counts", 1)]);
        app.create(OLD_CHANGELOG, PARTITIONS, &[("cleanup.policy", "compact")]);
        app.create("-members-changelog", 1, &[("cleanup.policy", "compact")]);
        let entry = |key: i64| Message { value: Some(key.to_be_bytes().into()), ..Message::new(key, "") };
        app.send(OLD_CHANGELOG, (0..ENTRIES).map(entry));

        let [restore, migration] = ["purchases", "totals"].map(|topology| {
            let start = Instant::now();
            let peer = Rust.start(&app, topology, topology, &["processing.guarantee=at_least_once"]).running();
            let seconds = start.elapsed().as_secs_f64();
            peer.stop();
            seconds
        });
        assert_eq!(app.read("-totals-changelog").len() as i64, ENTRIES);
        println!("round {round}: restore {restore:.2} s, migration {migration:.2} s");
        rounds.push([restore, migration]);
    }
    let [restore, migration] = [0, 1].map(|which| {
        rounds.sort_by(|left, right| left[which].total_cmp(&right[which]));
        rounds[ROUNDS / 2][which]
    });
    println!("medians: restore {restore:.2} s, migration {migration:.2} s, ratio {:.2}", migration / restore);
}
