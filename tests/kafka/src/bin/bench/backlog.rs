//! Peak memory while topo works through a backlog: on few partitions and on many, and of a day and of a week.

use std::time::SystemTime;

use topo_kafka_tests::figures::{ROUNDS, print_heading, print_row};
use topo_kafka_tests::{App, Language, Message};

use crate::run::Run;

const RECORDS: u32 = 2_000_000;

pub fn run() {
    let rounds = [(); ROUNDS].map(|()| [24, 240].map(peak_mebibytes));
    print_heading("a backlog of 2 million records of 200 bytes", ["24 partitions", "240 partitions"]);
    print_row("peak memory, MiB", 0, rounds);
}

/// Windows of a minute behind a left join and a repartition, with five records a second.
pub fn run_on_history() {
    let catch_up = |days: i64| {
        let run = Run::new("regrouped", &["input", "other"], "output", Language::Rust, &[]);
        let (peer, now) = (run.start("a"), SystemTime::UNIX_EPOCH.elapsed().unwrap().as_millis() as i64);
        // The broker would delete what is older than a week.
        run.app.alter("input", "retention.ms", "-1");
        let (records_per_second, _) = run.time(&peer, |input| {
            let count = if input == "input" { days * 86_400 * 5 } else { 0 };
            (0..count).map(move |number| Message::new(number % 1000, number).at(now - (count - number) * 200))
        });
        [peer.peak_mebibytes(), records_per_second]
    };
    let rounds = [(); ROUNDS].map(|()| [1, 7].map(catch_up));
    print_heading("catching up", ["a day", "a week"]);
    for (index, label) in ["peak memory, MiB", "input records a second"].into_iter().enumerate() {
        print_row(label, 0, rounds.map(|pair| pair.map(|figures| figures[index])));
    }
}

fn peak_mebibytes(partitions: i32) -> f64 {
    let app = App::new(&[("updates", partitions), ("latest", 1)]);
    // One partition after the other, so that the batches are as large as they get.
    let message = |number: u32| {
        let partition = Some((number / RECORDS.div_ceil(partitions.cast_unsigned())).cast_signed());
        Message { partition, ..Message::new(number % 100, format!("{number:0200}")) }
    };
    app.send("updates", (0..RECORDS).map(message));
    let peer = Language::Rust.start(
        &app,
        "large-state",
        "a",
        &["processing.guarantee=at_least_once", "commit.interval.ms=1000"],
    );
    app.settle(&["updates"]);
    let peak = peer.peak_mebibytes();
    peer.stop();
    app.topics().keys().for_each(|topic| app.delete(topic));
    peak
}
