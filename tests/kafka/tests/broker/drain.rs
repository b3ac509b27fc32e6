//! Repartition topics that a new version no longer reads.

use rdkafka::producer::Producer;
use topo::kafka::{Error, Guarantee, Service};
use topo::topology;
use topo_kafka_tests::{App, TIMEOUT, until};

use crate::{WORDS, assert_mentions, counts, plain_app, process, running, words};

topology! {
    const REGROUPED: Topology = {
        stream::<String, String>("input")
            .group_by(|_, word| word.clone(), Grouped("by-word"))
            .count(Materialized("counts"))
            .to_stream()
            .to("output");
    };
}

const OLD_TOPIC: &str = "-words-repartition";

#[test]
fn unread_records_are_counted_and_refused_until_they_are_read_or_abandoned() {
    let app = plain_app();
    let config = || app.config("a").guarantee(Guarantee::ExactlyOnce);
    process(&app, &WORDS, config(), "a b");
    let producer = app.begin();
    app.send_with(&producer, OLD_TOPIC, words("a b c"));
    producer.commit_transaction(TIMEOUT).unwrap();
    assert_eq!(app.read(OLD_TOPIC).len(), 3);

    let topics = app.topics();
    let refusal = Service::start(&REGROUPED, (), config()).unwrap_err();
    assert!(matches!(refusal, Error::UnreadRecords { .. }));
    assert_mentions(refusal, &[&format!("`{}` has 3 unread records", app.topic(OLD_TOPIC))]);
    assert_eq!(app.topics(), topics, "nothing is created");
    Service::start(&REGROUPED, (), config().abandon_records(app.topic(OLD_TOPIC))).unwrap().stop().unwrap();

    process(&app, &WORDS, config(), "a");
    process(&app, &REGROUPED, config(), "a");
    assert_eq!(counts(&app), "a=4 b=2 c=1");

    // Neither an aborted record nor the loss of the group's offsets makes anything unread.
    producer.begin_transaction().unwrap();
    app.send_with(&producer, OLD_TOPIC, words("a"));
    producer.abort_transaction(TIMEOUT).unwrap();
    app.delete_offsets();
    let lost = ["input", "-by-word-repartition"].map(|topic| format!("{}:offsets-lost", app.topic(topic)));
    Service::start(&REGROUPED, (), lost.into_iter().fold(config(), topo::kafka::Config::accept))
        .unwrap()
        .stop()
        .unwrap();
}

#[test]
fn the_topic_of_an_application_with_a_longer_id_is_no_cause() {
    let app = plain_app();
    let neighbour = App::called(format!("{}-eu", app.id), &[("input", 1), ("output", 1)]);
    process(&neighbour, &WORDS, neighbour.config("a"), "x");
    neighbour.send(OLD_TOPIC, words("unread"));
    Service::start(&WORDS, (), app.config("a")).unwrap().stop().unwrap();
}

#[test]
fn a_pinned_topic_is_known_by_its_offsets_and_settings_and_a_former_input_is_not() {
    topology! {
        const PINNED: Topology = {
            stream::<String, String>("input")
                .repartition(Pinned().topic("shuffle"))
                .to("output");
        };

        const DIRECT: Topology = {
            stream::<String, String>("input").to("output");
        };
    }
    let app = App::new(&[("-orders", 1), ("input", 1), ("output", 1)]);
    app.send("-orders", words("a"));
    let service = running(&PINNED, app.config("a").topic("input", app.topic("-orders")));
    app.settle(&[]);
    service.stop().unwrap();
    ["-orders", "-shuffle"].into_iter().for_each(|topic| app.send(topic, words("a b")));

    let assert_unread = || {
        let refusal = Service::start(&DIRECT, (), app.config("a")).unwrap_err();
        assert!(matches!(refusal, Error::UnreadRecords { topics, .. } if topics == [(app.topic("-shuffle"), 2)]));
    };
    assert_unread();

    // With other settings, only the commits of the task that wrote it tell what it is.
    let service = running(&PINNED, app.config("a"));
    until("the commits", || app.committed(&["-shuffle"]) == app.ends(&["-shuffle"]));
    service.stop().unwrap();
    app.alter("-shuffle", "segment.bytes", "2000000");
    app.send("-shuffle", words("a b"));
    assert_unread();
}
