//! Internal topics, and the topics that do not fit.

use std::collections::BTreeMap;

use pollster::block_on;
use rdkafka::admin::{AdminOptions, NewPartitions};
use topo::kafka::Service;
use topo::topology;
use topo_kafka_tests::Language::{Java, Rust};
use topo_kafka_tests::topologies::JOIN;
use topo_kafka_tests::{App, Message, until};

use crate::{WORDS, assert_mentions, assert_refused, counts, failure, plain_app, process, running, words};

#[test]
fn names_sizes_and_settings_are_those_of_java() {
    let inputs = [("one", 1), ("two", 2), ("three", 3), ("four", 4), ("five", 5)];
    let (java, rust) = (App::new(&inputs), App::beside_another(&inputs));
    let created = |app: &App, language: topo_kafka_tests::Language| {
        language.start(app, "layout", "a", &[]).running().stop();
        app.topics()
            .into_iter()
            .map(|(name, size)| (name.clone(), (size, app.settings(&name))))
            .collect::<BTreeMap<_, _>>()
    };
    let (mut expected, actual) = (created(&java, Java), created(&rust, Rust));
    // The join looks `rates` up a minute late, for its grace period, so topo keeps that history a minute longer.
    let lag = expected.get_mut("-rates-changelog").unwrap().1.get_mut("min.compaction.lag.ms").unwrap();
    *lag = (lag.parse::<i64>().unwrap() + 60_000).to_string();
    assert!(expected.len() > 20);
    assert_eq!(Vec::from_iter(actual.keys()), Vec::from_iter(expected.keys()));
    expected.iter().for_each(|(name, topic)| assert_eq!(actual[name], *topic, "{name}"));
}

#[test]
fn joined_topics_of_different_sizes_are_refused() {
    let app = App::new(&[("left", 2), ("right", 3), ("pairs", 1)]);
    let refusal = Service::start(&JOIN, (), app.config("a")).unwrap_err();
    assert_mentions(refusal, &[&format!("`{}` has 2", app.topic("left")), &format!("`{}` has 3", app.topic("right"))]);
}

#[test]
fn a_missing_source_or_sink_is_refused() {
    let app = App::new(&[]);
    for topic in ["input", "output"] {
        let refusal = Service::start(&WORDS, (), app.config("a")).unwrap_err();
        assert_mentions(refusal, &[&format!("`{}` does not exist", app.topic(topic))]);
        app.create(topic, 1, &[]);
    }
}

#[test]
fn an_internal_topic_that_would_lose_records_is_refused() {
    let [changelog, repartition] = ["-counts-changelog", "-words-repartition"];
    for (topic, settings, mended) in [
        (changelog, &[("cleanup.policy", "delete")][..], "cleanup.policy=compact"),
        (changelog, &[("cleanup.policy", "compact,delete")], "cleanup.policy=compact"),
        (changelog, &[("cleanup.policy", "compact"), ("message.timestamp.type", "LogAppendTime")], "=CreateTime"),
        (repartition, &[("cleanup.policy", "compact"), ("retention.ms", "-1")], "cleanup.policy=delete"),
        (repartition, &[], "retention.ms=-1"),
        (repartition, &[("retention.ms", "-1"), ("retention.bytes", "1000000")], "retention.bytes=-1"),
    ] {
        let app = plain_app();
        app.create(topic, 3, settings);
        let (error, accept) =
            (Service::start(&WORDS, (), app.config("a")).unwrap_err(), format!("{}:loses-records", app.topic(topic)));
        assert_refused(&error, &accept);
        assert_mentions(error, &["kafka-configs.sh", mended]);
        assert_eq!(app.topics().len(), 3, "nothing is created");
        Service::start(&WORDS, (), app.config("a").accept(accept)).unwrap().stop().unwrap();
    }
}

#[test]
fn an_internal_topic_of_another_size_is_refused() {
    let app = plain_app();
    app.create("-counts-changelog", 2, &[("cleanup.policy", "compact")]);
    assert_mentions(Service::start(&WORDS, (), app.config("a")).unwrap_err(), &["has 2 partitions"]);
}

#[test]
fn no_general_setting_cuts_what_a_store_needs() {
    topology! {
        const MONTHLY: Topology = {
            let words = stream::<String, String>("input").group_by(|_, word| word.clone(), Grouped("words"));
            words.windowed_by(TimeWindows("30d")).count(Materialized("months"));
            words.count(Materialized("versions").versioned("30d"));
        };
    }
    let (app, month) = (plain_app(), "2678400000");
    let general = [("retention.ms", "86400000"), ("min.compaction.lag.ms", "1000"), ("cleanup.policy", "compact")];
    let config =
        general.into_iter().fold(app.defaults("a"), |config, (key, value)| config.internal_topic_setting(key, value));
    Service::start(&MONTHLY, (), config).unwrap().stop().unwrap();
    assert_eq!(app.settings("-months-changelog")["retention.ms"], month);
    assert_eq!(app.settings("-versions-changelog")["min.compaction.lag.ms"], month);
    let repartition = app.settings("-words-repartition");
    assert_eq!([&repartition["cleanup.policy"], &repartition["retention.ms"]], ["delete", "-1"]);
}

#[test]
fn topics_of_different_sizes_may_meet_in_a_store_only_through_a_repartition() {
    macro_rules! merging {
        ($name:ident $($repartition:tt)*) => {
            topology! {
                const $name: Topology = {
                    stream::<String, String>("small")
                        .merge(stream::<String, String>("input"))
                        $($repartition)*
                        .group_by_key()
                        .count(Materialized("counts"))
                        .to_stream()
                        .to("output");
                };
            }
        };
    }
    merging!(IN_PLACE);
    merging!(MOVED.repartition(Repartitioned("all")));
    let app = App::new(&[("small", 1), ("input", 4), ("output", 1)]);
    let error = Service::start(&IN_PLACE, (), app.defaults("a")).unwrap_err();
    assert_refused(&error, "counts:partitioned-differently");
    assert_mentions(error, &[".repartition()"]);

    app.send("small", words("a b c d"));
    app.send("input", words("a b c d"));
    let _service = running(&MOVED, app.defaults("a"));
    app.settle(&["small", "input"]);
    assert_eq!(counts(&app), "a=2 b=2 c=2 d=2");
}

#[test]
fn consumed_repartition_records_are_purged() {
    let app = plain_app();
    process(&app, &WORDS, app.config("a"), "a b c d e a");
    let starts = app.starts(&["-words-repartition"]).unwrap();
    assert_eq!(Some(starts), app.committed(&["-words-repartition"]));
    assert!(app.read("-words-repartition").is_empty());
    assert_eq!(app.read("input").len(), 6);
    assert_eq!(counts(&app), "a=2 b=1 c=1 d=1 e=1");
}

topology! {
    const ALL_LOGS: Topology = {
        stream::<String, String>(Pattern("logs-(?!audit)[a-z]+")).to("output");
    };
}

fn grow(app: &App, name: &str, size: usize) {
    let topic = app.topic(name);
    let growth = NewPartitions::new(&topic, size);
    block_on(app.admin.create_partitions([&growth], &AdminOptions::new())).unwrap().remove(0).unwrap();
    until("the new partitions", || app.topics()[name] == size as i32 && app.ends(&[name]).is_some());
}

#[test]
fn a_pattern_follows_new_topics_and_partitions() {
    let app = App::new(&[("output", 1), ("logs-web2", 1), ("logs-audit", 1)]);
    let _service = running(&ALL_LOGS, app.config("a").set("topic.metadata.refresh.interval.ms", "300"));
    app.send("logs-web2", words("unmatched"));
    app.send("logs-audit", words("excluded"));
    for (topic, size) in [("logs-web", 1), ("logs-db", 3)] {
        app.create(topic, size, &[]);
        app.send(topic, words(topic));
        app.settle(&[topic]);
    }
    grow(&app, "logs-web", 4);
    app.send_with(&App::producer(), "logs-web", [Message { partition: Some(3), ..Message::new("", "grown") }]);
    app.settle(&["logs-web"]);
    assert!(app.read("output").iter().map(Message::text).eq(["logs-web", "logs-db", "grown"]));
}

#[test]
fn an_input_that_grows_under_a_store_stops_the_service() {
    let app = plain_app();
    let service = running(&WORDS, app.config("a").set("topic.metadata.refresh.interval.ms", "300"));
    grow(&app, "input", 5);
    assert_mentions(failure(service), &["has 3 partitions", "call for 5"]);
}
