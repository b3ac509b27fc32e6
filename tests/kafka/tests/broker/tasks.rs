//! Which task reads what, and in which order.

use std::collections::BTreeMap;

use rdkafka::producer::Producer;
use topo::kafka::Service;
use topo::topology;
use topo_kafka_tests::{App, Message, TIMEOUT, until};

use crate::{contents, counts, plain_app, running, words};

topology! {
    const MERGED: Topology = {
        stream::<String, String>("small").merge(stream::<String, String>("large")).to("output");
    };

    const MERGED_COUNT: Topology = {
        stream::<String, String>("small")
            .merge(stream::<String, String>("large"))
            .group_by_key()
            .count(Materialized("counts"));
    };

    const ENRICHED: Topology = {
        let names = global_table::<String, String>("names", Materialized("names"));
        stream::<String, String>("input").join(names, |key, _| key.clone(), |_, name| name.clone()).to("output");
    };

    const CLOCK: Topology = {
        stream::<String, String>("input")
            .process(|mut record, context| {
                record.timestamp = 0;
                let time = context.stream_time().unwrap_or(-1).to_string();
                context.forward(record.with_value(time))
            })
            .to("output");
    };

    const CACHED_AND_NOT: Topology = {
        let grouped = stream::<String, String>("input").group_by_key();
        grouped.count(Materialized("cached")).to_stream().to("output");
        grouped.count(Materialized("uncached").caching(false)).to_stream().to("every");
    };
}

#[test]
fn a_merge_of_different_sizes_keeps_equal_partitions_together() {
    let app = App::new(&[("small", 3), ("large", 7)]);
    let config = |instance, threads| app.config(instance).threads(threads).accept("counts:partitioned-differently");
    let services = [running(&MERGED_COUNT, config("a", 2)), running(&MERGED_COUNT, config("b", 1))];
    until("all to join", || app.members() == Some(3));
    for (topic, size) in [("small", 3), ("large", 7)] {
        app.send(topic, (0..size).map(|at| Message { partition: Some(at), ..Message::new(at, "") }));
    }
    app.settle(&["small", "large"]);

    let [first, second] = services.each_ref().map(|service| contents::<i64>(service, "counts"));
    assert!(!first.is_empty() && !second.is_empty() && first.len() + second.len() == 7, "{first:?} {second:?}");
    let all: BTreeMap<_, _> = first.into_iter().chain(second).collect();
    assert!(all.values().eq(&[2, 2, 2, 1, 1, 1, 1]), "{all:?}");
}

#[test]
fn inputs_are_read_in_timestamp_order() {
    let app = App::new(&[("small", 1), ("large", 2), ("output", 1)]);
    let mut random = fastrand::Rng::with_seed(3);
    let (small, large): (Vec<i64>, Vec<i64>) = (1..=6_000).partition(|_| random.u8(..10) == 0);
    for (topic, times, padding) in [("small", small, 5_000), ("large", large, 1)] {
        // The long records take many more fetches, so the short ones would overtake them.
        let message = |time| Message { partition: Some(0), ..Message::new("", "x".repeat(padding)).at(time) };
        app.send(topic, times.into_iter().map(message));
    }
    let _service = running(&MERGED, app.config("a"));
    app.settle(&["small", "large"]);
    assert!(app.read("output").iter().map(|message| message.timestamp.unwrap()).eq(1..=6_000));
}

#[test]
fn stream_time_outlives_a_restart() {
    let app = App::new(&[("input", 1), ("output", 1)]);
    for time in [5_000, 70] {
        app.send("input", [Message::new("", "").at(time)]);
        let _service = running(&CLOCK, app.config("a"));
        app.settle(&["input"]);
    }
    let output = app.read("output");
    assert!(output.iter().map(Message::text).eq(["5000", "5000"]));
    assert_eq!(output[0].timestamp, Some(1), "librdkafka would make the timestamp 0 into now");
}

#[test]
fn aborted_input_is_not_read_and_leaves_no_lag() {
    let app = App::new(&[("small", 1), ("large", 1), ("output", 1)]);
    let _service = running(&MERGED, app.config("a"));
    app.send("small", words("kept"));
    let producer = app.begin();
    app.send_with(&producer, "small", words("aborted"));
    producer.abort_transaction(TIMEOUT).unwrap();
    app.settle(&["small"]);
    assert!(app.read("output").iter().map(Message::text).eq(["kept"]));
}

#[test]
fn a_global_table_is_loaded_before_any_record_and_then_followed() {
    let app = App::new(&[("names", 3), ("input", 2), ("output", 1)]);
    app.send("names", (0..30_000).map(|id| Message::new(id, format!("name{id}"))));
    app.send("input", words("29999"));
    let service = Service::start(&ENRICHED, (), app.config("a").threads(2)).unwrap();
    app.settle(&["input"]);

    app.send("names", [Message::new("new", "followed")]);
    until("the update", || contents::<String>(&service, "names").len() == 30_001);
    app.send("input", words("new"));
    app.settle(&["input"]);
    service.stop().unwrap();

    app.send("names", [Message::new("7", "renamed")]);
    app.send("input", words("7"));
    let service = running(&ENRICHED, app.config("a"));
    app.settle(&["input"]);
    assert!(app.read("output").iter().map(Message::text).eq(["name29999", "followed", "renamed"]));
    assert_eq!(contents::<String>(&service, "names").len(), 30_001);
}

#[test]
fn the_cache_holds_updates_until_a_commit_and_queries_see_them() {
    let app = plain_app();
    app.create("every", 1, &[]);
    let service = running(&CACHED_AND_NOT, app.config("a").commit_interval(TIMEOUT * 3));
    app.send("input", words("a a a a a"));
    until("the count", || contents::<i64>(&service, "cached").get("a") == Some(&5));
    until("the uncached updates", || app.read_as("every", "read_uncommitted").len() == 5);
    assert_eq!((app.read_as("output", "read_uncommitted").len(), app.committed(&["input"]).unwrap().len()), (0, 0));

    service.stop().unwrap();
    assert_eq!((counts(&app).as_str(), app.read("output").len(), app.read("-cached-changelog").len()), ("a=5", 1, 1));
}
