//! What crashes, outages, bad records and late requests do to the results.

use std::time::Duration;

use topo::kafka::{Guarantee, Service};
use topo::topology;
use topo_kafka_tests::Language::Rust;
use topo_kafka_tests::relay::{Relay, Request};
use topo_kafka_tests::{App, Message, broker, until};

use crate::faults::{TOPICS, finish, send};
use crate::offsets::{COPY, KEYS, ONE_PARTITION};
use crate::{WORDS, assert_mentions, contents, counts, process, refusal, running, words};

/// Commits are seconds apart, so the first batch is in one transaction, and the other two are in the next.
fn copy_with_a_late(held: Request, release_before: Request) {
    let (app, relay) = (App::new(ONE_PARTITION), Relay::start());
    let config = app.defaults_at(&relay.address(), "a").guarantee(Guarantee::ExactlyOnce);
    let send = |batch: usize| app.send("input", (batch * 100..(batch + 1) * 100).map(|it| Message::new(it, it)));
    send(0);
    relay.hold(held);
    let service = running(&COPY, config.commit_interval(Duration::from_secs(4)));
    until("the request", || relay.is_holding());
    app.settle(&["input"]);

    let written = || app.ends(&["output"]).unwrap().into_values().sum::<i64>();
    let before = written();
    send(1);
    until("the next transaction to have records", || written() >= before + 100);
    relay.release_before(release_before);
    send(2);
    until("the late request", || !relay.is_holding());
    app.settle(&["input"]);
    service.stop().unwrap();
    assert!(app.read("output").iter().map(|it| it.text().parse::<usize>().unwrap()).eq(0..300));
}

#[test]
fn a_commit_that_arrives_during_a_later_transaction_repeats_nothing() {
    copy_with_a_late(Request::EndTxn, Request::Produce);
}

#[test]
fn offsets_that_arrive_during_a_later_transaction_repeat_nothing() {
    copy_with_a_late(Request::TxnOffsetCommit, Request::EndTxn);
}

#[test]
fn a_copy_goes_on_after_a_commit_that_was_held_back() {
    topology! {
        const RENAMED: Topology = {
            stream::<String, String>("input").group_by_key().count(Materialized("new").formerly("counts"));
        };
    }
    let (app, relay) = (App::new(ONE_PARTITION), Relay::start());
    process(&app, &KEYS, app.defaults("a").cache_bytes(0), "a b a");
    relay.hold(Request::EndTxn);
    relay.release_before(Request::EndTxn);
    let service = running(&RENAMED, app.defaults_at(&relay.address(), "a"));
    assert_eq!(contents::<i64>(&service, "new"), [("a".into(), 2), ("b".into(), 1)].into());
    assert_eq!((app.read("-new-changelog").len(), app.read("-new-formerly").len()), (3, 2));
}

#[test]
fn with_default_settings_a_kill_repeats_nothing() {
    let app = App::new(TOPICS);
    // The id only spares the wait for the dead member's session.
    let start = || Rust.start(&app, "tally", "a", &["commit.interval.ms=default", "group.instance.id=a"]).running();
    let peer = start();
    send(&app, 0..1200);
    until("some work", || app.ends(&["-buckets-repartition"]).is_some_and(|ends| ends.values().sum::<i64>() >= 1200));
    peer.kill();
    finish(&app, Guarantee::ExactlyOnce, 1200, [start()]);
}

/// The outage outlasts the session and the records' time-out, and a commit falls into it.
#[test]
fn at_least_once_an_outage_alone_repeats_nothing() {
    let app = App::alone(TOPICS);
    let settings = ["processing.guarantee=at_least_once", "commit.interval.ms=8000", "session.timeout.ms=4000"];
    let peer = Rust.start(&app, "tally", "a", &settings).running();
    send(&app, 0..400);
    app.settle(&["events"]);
    send(&app, 400..800);
    until("the work", || app.ends(&["-buckets-repartition"]).is_some_and(|ends| ends.values().sum::<i64>() == 800));
    broker::while_dead(|| std::thread::sleep(Duration::from_secs(12)));
    send(&app, 800..1200);
    finish(&app, Guarantee::AtLeastOnce, 1200, [peer]);
}

#[test]
fn restarts_on_a_record_that_does_not_decode_repeat_nothing() {
    for guarantee in [Guarantee::AtLeastOnce, Guarantee::ExactlyOnce] {
        let app = App::new(ONE_PARTITION);
        let bad = Message { value: Some(vec![0xFF]), ..Message::new("a", "") };
        app.send("input", (0..1000).map(|_| Message::new("a", "a")).chain([bad]).chain(words("b")));
        for _ in 0..5 {
            assert_mentions(refusal(&WORDS, app.defaults("a").guarantee(guarantee)), &["offset 1000"]);
            assert!(app.committed(&["input"]).unwrap().into_values().eq([1000]), "{guarantee:?}");
        }
        let config = app.config("a").guarantee(guarantee).on_decode_error(topo::OnDecodeError::Skip);
        process(&app, &WORDS, config, "b");
        assert_eq!(counts(&app), "a=1000 b=2", "{guarantee:?}");
    }
}

#[test]
fn a_cluster_without_transactions_fails_the_start_and_gets_three_replicas_without_them() {
    let _cluster = broker::Cluster::start_with(
        "transaction.state.log.replication.factor=4\ndefault.replication.factor=1\nlog.retention.bytes=1000000\n\
         log.message.timestamp.type=LogAppendTime",
    );
    let app = App::beside_another(ONE_PARTITION);
    let error = Service::start(&WORDS, (), app.defaults("a").start_timeout(Duration::from_secs(10))).unwrap_err();
    assert_mentions(error, &["transaction.state.log.replication.factor", "Guarantee::AtLeastOnce"]);
    assert_eq!(app.topics().len(), 2, "nothing is created");

    // The second start checks the topics that the first has created.
    for _ in 0..2 {
        process(&app, &WORDS, app.config("a").guarantee(Guarantee::AtLeastOnce), "a");
    }
    assert_eq!((counts(&app).as_str(), app.replicas("-counts-changelog")), ("a=2", 3));
    assert_eq!(app.settings("-words-repartition")["retention.bytes"], "-1");
}
