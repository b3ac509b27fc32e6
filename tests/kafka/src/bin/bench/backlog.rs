//! Peak memory while topo works through the same backlog, on few partitions and on many.

use topo_kafka_tests::figures::{ROUNDS, print_heading, print_row};
use topo_kafka_tests::{App, Language, Message};

const RECORDS: u32 = 2_000_000;

pub fn run() {
    let rounds = [(); ROUNDS].map(|()| [24, 240].map(peak_mebibytes));
    print_heading("a backlog of 2 million records of 200 bytes", ["24 partitions", "240 partitions"]);
    print_row("peak memory, MiB", 0, rounds);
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
