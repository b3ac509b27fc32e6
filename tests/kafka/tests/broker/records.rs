//! Records and offsets that the client library would mishandle if it were left to itself.

use std::fs::OpenOptions;
use std::os::unix::fs::FileExt;
use std::thread;
use std::time::Duration;

use topo::kafka::Service;
use topo::topology;
use topo_kafka_tests::Language::Rust;
use topo_kafka_tests::{App, Message, broker};

use crate::offsets::{COPY, ONE_PARTITION};
use crate::state::restored_records;
use crate::{assert_mentions, failure, running, words};

topology! {
    const ROUTED: Topology = {
        stream::<String, String>("input").to(|key, _| key.clone());
    };
}

#[test]
fn the_largest_record_that_java_writes_passes() {
    let app = App::new(ONE_PARTITION);
    app.send("input", [Message::new("", "x".repeat(1_048_400))]);
    let _service = running(&COPY, app.config("a"));
    app.settle(&["input"]);
    assert_eq!(app.read("output")[0].text().len(), 1_048_400);
}

#[test]
fn batches_fit_a_topic_with_a_low_limit() {
    for topology in [COPY, ROUTED] {
        let app = App::new(&[("input", 1)]);
        app.create("output", 1, &[("max.message.bytes", "100000")]);
        app.send("input", (0..3_000).map(|_| Message::new("output", "x".repeat(1_000))));
        let _service = running(&topology, app.config("a").set("linger.ms", "100"));
        app.settle(&["input"]);
        assert_eq!(app.read("output").len(), 3_000);
    }
}

#[test]
fn records_with_and_without_keys_keep_their_order_and_their_headers() {
    topology! {
        const HALF_KEYED: Topology = {
            stream::<String, String>("input").select_key(|key, value| (value == "keyed").then(|| key.clone())).to("output");
        };
    }
    let app = App::new(ONE_PARTITION);
    let message = |number: i64| Message {
        headers: (0..number % 3).map(|index| (format!("name{index}"), vec![0; index as usize])).collect(),
        partition: Some(0),
        ..if number % 2 == 0 { Message::new(number, "keyed") } else { Message::new("", "bare") }.at(number + 1)
    };
    app.send("input", (0..500).map(message));
    let _service = running(&HALF_KEYED, app.config("a"));
    app.settle(&["input"]);
    assert_eq!(app.read("output"), (0..500).map(message).collect::<Vec<_>>());
}

#[test]
fn a_damaged_batch_stops_the_service() {
    let app = App::new(ONE_PARTITION);
    app.send("input", [Message::new("", "x".repeat(100))]);
    let log = broker::folder().join(format!("data/{}-0/{:020}.log", app.topic("input"), 0));
    OpenOptions::new().write(true).open(log).unwrap().write_all_at(b"y", 120).unwrap();
    assert_mentions(failure(Service::start(&COPY, (), app.config("a")).unwrap()), &[&app.topic("input"), "BadMessage"]);
    assert!(app.read("output").is_empty());
}

#[test]
fn a_store_that_is_older_than_the_tombstones_of_its_changelog_is_restored() {
    let app = App::new(&[("purchases", 1), ("members", 1), ("counts", 1)]);
    app.create("-members-changelog", 1, &[("cleanup.policy", "compact"), ("delete.retention.ms", "100")]);
    app.create("-KSTREAM-AGGREGATE-STATE-STORE-0000000001-changelog", 1, &[("cleanup.policy", "compact")]);
    let round = |instance, text| {
        app.send("members", words(text));
        let peer = Rust.start(&app, "purchases", instance, &[]).running();
        app.settle(&["members"]);
        peer.stop()
    };
    round("a", "a b");
    round("b", "c d e");
    let log = round("a", "f");
    assert_mentions(&log, &["may have missed deletions"]);
    assert_eq!(restored_records(&log), 5);
}

#[test]
fn every_commit_is_saved_if_commits_are_far_apart() {
    let app = App::new(&[("purchases", 1), ("members", 1), ("counts", 1)]);
    let settings = ["commit.interval.ms=11000", "group.instance.id=a"];
    app.send("members", words("a b c"));
    let peer = Rust.start(&app, "purchases", "a", &settings).running();
    app.settle(&["members"]);
    // The save follows the commit, and nothing shows it.
    thread::sleep(Duration::from_secs(5));
    peer.kill();
    assert_eq!(restored_records(&Rust.start(&app, "purchases", "a", &settings).running().stop()), 0);
}
