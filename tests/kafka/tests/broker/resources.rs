//! Memory, file descriptors and disk space.

use std::collections::BTreeMap;
use std::thread;
use std::time::Duration;

use topo::kafka::Guarantee::ExactlyOnce;
use topo_kafka_tests::Language::Rust;
use topo_kafka_tests::broker::Cluster;
use topo_kafka_tests::{App, Message, until};

use crate::{faults, stalls};

#[test]
fn memory_under_a_backlog_does_not_follow_the_partition_count() {
    let [few, many] = [6, 60].map(|partitions| {
        let app = App::new(&[("input", partitions), ("copies", 1), ("output", 1)]);
        // Each record takes a millisecond, so all that may be fetched is.
        let message = |partition| Message { partition: Some(partition), ..Message::new("x".repeat(1_000), 1) };
        app.send("input", (0..partitions).flat_map(|partition| (0..1_500).map(move |_| message(partition))));
        let peer = Rust.start(&app, "chores", "a", &["prefetch.bytes=20000000"]).running();
        until("some work", || app.ends(&["copies"]).is_some_and(|ends| ends.values().sum::<i64>() > 3_000));
        peer.peak_mebibytes()
    });
    assert!(many < 2.0 * few, "{many} MiB against {few}");
}

#[test]
fn tasks_that_take_turns_to_fetch_lose_and_repeat_nothing() {
    let app = App::new(faults::TOPICS);
    faults::send(&app, 0..40_000);
    let peer = faults::start(&app, ExactlyOnce, "a", &["prefetch.bytes=1"]).running();
    faults::finish(&app, ExactlyOnce, 40_000, [peer]);
}

#[test]
fn more_tables_than_file_descriptors_are_no_trouble() {
    const PARTITIONS: i32 = 110;
    // A peer inherits the pipes of this process's clients, so those of other tests would count against its limit.
    let app = App::alone(&[("purchases", PARTITIONS), ("members", PARTITIONS), ("counts", 1)]);
    // Each round leaves one more table for each partition of the two stores, and the next reads them all.
    for _ in 0..3 {
        let peer = Rust.start(&app, "purchases", "a", &[]);
        peer.limit_open_files(400);
        for input in ["purchases", "members"] {
            app.send(input, (0..2_000).map(|key| Message::new(key, "")));
        }
        let peer = peer.running();
        app.settle(&["purchases", "members"]);
        peer.stop();
    }
    assert_counts(&app, 2_000, "3");
}

#[test]
fn a_slow_broker_slows_the_task_and_fills_no_memory() {
    let cluster = Cluster::start();
    let app = App::beside_another(stalls::TOPICS);
    let peer = Rust.start(&app, "chores", "a", &[stalls::AT_LEAST_ONCE]).running();
    let idle = peer.peak_mebibytes();
    app.send("input", (0..150).map(|_| Message::new("", "0 1000")));
    // Each has a replica, so every write waits for the one that stands still.
    for node in Cluster::NODES.repeat(2) {
        cluster.while_frozen(node, || thread::sleep(Duration::from_secs(1)));
        thread::sleep(Duration::from_millis(100));
    }
    app.settle(&["input"]);
    assert_eq!(app.ends(&["output"]).unwrap().values().sum::<i64>(), 150_000);
    assert!(peer.peak_mebibytes() < 2.0 * idle, "{} MiB against {idle}", peer.peak_mebibytes());
}

#[test]
fn a_full_disk_stops_the_service_and_keeps_its_stores() {
    let _cluster = Cluster::start();
    let app = App::beside_another(&[("purchases", 1), ("members", 1), ("counts", 1)]);
    let start = || Rust.start(&app, "purchases", "a", &["processing.guarantee=exactly_once_v2"]).running();
    let peer = start();
    peer.limit_file_size(100_000);
    let buy = || app.send("purchases", (0..20_000).map(|customer| Message::new(customer, "")));
    buy();
    until("the error", || peer.log().contains("stopped: the state folder"));
    assert!(!peer.end().0);

    let peer = start();
    buy();
    app.settle(&["purchases"]);
    assert!(!peer.stop().contains("damaged"));
    assert_counts(&app, 20_000, "2");
}

#[track_caller]
fn assert_counts(app: &App, keys: usize, count: &str) {
    let last: BTreeMap<_, _> = app.read("counts").into_iter().map(|it| (it.key.clone(), it)).collect();
    assert!(last.len() == keys && last.values().all(|update| update.text() == count));
}
