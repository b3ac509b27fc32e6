//! When offsets are committed, and what follows if that fails.

use std::thread;
use std::time::Duration;

use topo::kafka::Guarantee::AtLeastOnce;
use topo_kafka_tests::Language::Rust;
use topo_kafka_tests::{App, Message, broker, until};

use crate::group::MERGED;
use crate::stalls::{AT_LEAST_ONCE, EXACTLY_ONCE, TOPICS};
use crate::{assert_mentions, running, words};

/// librdkafka does not promise to report this.
#[test]
fn a_commit_of_which_the_broker_takes_a_part_does_not_pass() {
    let app = App::new(&[("a", 1), ("b", 1), ("output", 1)]);
    let service = running(&MERGED, app.config("a").guarantee(AtLeastOnce).commit_interval(Duration::from_secs(3_000)));
    app.send("a", words("a"));
    until("the output", || app.read("output").len() == 1);
    app.delete("b");
    assert_mentions(service.stop().unwrap_err(), &["could not commit offsets"]);
}

#[test]
fn a_commit_that_gets_no_answer_starts_no_rebalance_and_repeats_nothing() {
    let app = App::alone(TOPICS);
    let settings = [AT_LEAST_ONCE, "commit.interval.ms=6000", "socket.timeout.ms=1500", "socket.max.fails=0"];
    let peer = Rust.start(&app, "chores", "a", &settings).running();
    app.send("input", [Message::new("", "0")]);
    until("the output", || app.read("copies").len() == 1);
    broker::while_frozen(|| until("the commit to fail", || peer.log().contains("could not commit offsets")));

    app.send("input", [Message::new("", "0")]);
    app.settle(&["input"]);
    let log = peer.stop();
    assert_eq!((log.matches("joined the group").count(), app.read("copies").len()), (1, 2), "{log}");
}

#[test]
fn a_transaction_is_committed_before_it_is_too_large_to_be_written_again() {
    let app = App::new(TOPICS);
    let _peer = Rust
        .start(&app, "chores", "a", &[EXACTLY_ONCE, "commit.interval.ms=400000", "transaction.timeout.ms=800000"])
        .running();
    app.send("input", [Message::new("", "0 17000")]);
    app.settle(&["input"]);
    assert_eq!(app.read("output").len(), 17_000);
}

/// The broker expires the offsets of a topic that no member subscribes to, however lively the group is.
#[test]
fn the_offsets_of_an_idle_task_are_committed_again() {
    let app = App::new(&[("a", 2), ("b", 1), ("output", 1)]);
    let _service = running(&MERGED, app.config("a"));
    app.send("b", words("a"));
    app.settle(&["b"]);

    let topic = app.topic("b");
    let commits = || {
        let records = app.read_as("/__consumer_offsets", "read_uncommitted");
        records.iter().filter(|record| String::from_utf8_lossy(&record.key).contains(&topic)).count()
    };
    let before = commits();
    until("another commit", || {
        thread::sleep(Duration::from_secs(2));
        commits() > before
    });
}
