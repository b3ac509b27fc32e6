//! Compares the backfill of a store with the processing of the same records. Start it with `tests/kafka/bench backfill`.
//!
//! Each clock runs from the start of a process with an empty state folder until the store has all records.

use std::time::Instant;

use topo_kafka_tests::Language::Rust;
use topo_kafka_tests::{App, Message};

const RECORDS: i64 = 1_000_000;
const SHOPS: i64 = 10_000;
const ROUNDS: usize = 3;

fn main() {
    let mut ratios = Vec::new();
    for round in 1..=ROUNDS {
        let app = App::new(&[("purchases", 4), ("counts", 4)]);
        app.send("purchases", (0..RECORDS).map(|customer| Message::new(customer, customer % SHOPS)));
        let [processing, backfill] = ["processing", "backfill"].map(|instance| {
            let start = Instant::now();
            let peer = Rust.start(&app, "shop-totals", instance, &["commit.interval.ms=default"]).running();
            app.settle(&["purchases"]);
            let seconds = start.elapsed().as_secs_f64();
            peer.stop();
            let last: std::collections::BTreeMap<_, _> =
                app.read("-shops-changelog").into_iter().map(|it| (it.key, it.value)).collect();
            assert!(last.into_values().eq((0..SHOPS).map(|_| Some((RECORDS / SHOPS).to_be_bytes().into()))));
            ["-shops-changelog", "-shops-backfill"].iter().for_each(|topic| app.delete(topic));
            seconds
        });
        println!("round {round}: processing {processing:.2} s, backfill {backfill:.2} s");
        ratios.push(backfill / processing);
    }
    ratios.sort_by(f64::total_cmp);
    println!("median ratio {:.2}", ratios[ROUNDS / 2]);
}
