//! Offsets that are gone, or that no longer fit their topics, and the ordinary situations that look alike.

use topo::kafka::{Guarantee, Service};
use topo::topology;
use topo_kafka_tests::Language::Rust;
use topo_kafka_tests::{App, Message, until};

use crate::faults::{self, TOPICS};
use crate::{
    WORDS, assert_mentions, assert_refused, contents, counts, failure, plain_app, process, refusal, running, words,
};

pub const ONE_PARTITION: &[(&str, i32)] = &[("input", 1), ("output", 1)];

topology! {
    pub const COPY: Topology = {
        stream::<String, String>("input").to("output");
    };

    pub const KEYS: Topology = {
        stream::<String, String>("input").group_by_key().count(Materialized("counts")).to_stream().to("output");
    };

    /// `KEYS` with one more input and one more store.
    const GROWN: Topology = {
        let all = stream::<String, String>("input").merge(stream::<String, String>("extra")).group_by_key();
        all.count(Materialized("counts")).to_stream().to("output");
        all.count(Materialized("recent"));
    };

    const NAMES: Topology = {
        global_table::<String, String>("names", Materialized("names"));
        stream::<String, String>("input").to("output");
    };
}

fn accept(app: &App, id: &str) -> String {
    format!("{}:{id}", app.topic("input"))
}

fn texts(app: &App) -> String {
    app.read("output").iter().map(Message::text).collect::<Vec<_>>().join(" ")
}

#[test]
fn lost_offsets_are_refused_until_that_is_accepted() {
    // An instance with no folder sees it by the internal topics, and one without those by its folder.
    for (topology, instance) in [(&WORDS, "fresh"), (&KEYS, "fresh"), (&COPY, "a")] {
        let app = plain_app();
        process(&app, topology, app.config("a"), "a b a");
        let written = app.read("output").len();
        app.delete_offsets();
        let error = Service::start(topology, (), app.defaults(instance)).unwrap_err();
        assert_refused(&error, &accept(&app, "offsets-lost"));
        assert_mentions(error, &["cargo topo reset", "--reset-offsets"]);

        let config = app.config(instance).accept(accept(&app, "offsets-lost")).set("auto.offset.reset", "latest");
        running(topology, config).stop().unwrap();
        process(&app, topology, app.config(instance), "b");
        assert_eq!(app.read("output").len(), written + 1);
    }
}

#[test]
fn a_crash_before_the_first_commit_starts_again() {
    for guarantee in ["processing.guarantee=exactly_once_v2", "processing.guarantee=at_least_once"] {
        let app = App::new(TOPICS);
        let peer = Rust.start(&app, "tally", "a", &[guarantee, "group.instance.id=a", "commit.interval.ms=100000"]);
        let peer = peer.running();
        faults::send(&app, 0..100);
        until("some work", || {
            app.ends(&["-buckets-repartition"]).is_some_and(|ends| ends.values().sum::<i64>() >= 100)
        });
        peer.kill();
        let peer = Rust.start(&app, "tally", "a", &[guarantee, "group.instance.id=a"]).running();
        app.settle(&["events"]);
        peer.stop();
    }
}

#[test]
fn a_new_input_a_new_store_a_rollback_and_another_input_all_start() {
    let app = App::new(&[("input", 2), ("extra", 2), ("other", 2), ("output", 1)]);
    process(&app, &KEYS, app.defaults("a"), "a b");
    app.send("extra", words("a"));
    let grown = running(&GROWN, app.defaults("a"));
    app.settle(&["extra"]);
    grown.stop().unwrap();
    process(&app, &KEYS, app.defaults("a"), "a");

    app.send("other", words("b"));
    let _moved = running(&KEYS, app.defaults("a").topic("input", app.topic("other")));
    app.settle(&["other"]);
    assert_eq!(counts(&app), "a=3 b=2");
}

#[test]
fn a_broker_that_was_made_anew_starts_on_the_old_folder() {
    for (topology, expected) in [(&WORDS, 1), (&COPY, 2)] {
        let app = App::new(ONE_PARTITION);
        process(&app, topology, app.defaults("a"), "a b a");
        app.delete_offsets();
        app.topics().keys().for_each(|topic| app.delete(topic));
        ONE_PARTITION.iter().for_each(|&(topic, size)| app.create(topic, size, &[]));
        process(&app, topology, app.defaults("a"), "a a");
        assert_eq!(app.read("output").len(), expected);
    }
}

#[test]
fn input_that_was_deleted_unread_stops_the_service_until_that_is_accepted() {
    let app = App::new(ONE_PARTITION);
    process(&app, &COPY, app.config("a"), "a");
    app.delete_records("input");
    process(&app, &COPY, app.config("a"), "b");
    app.send("input", words("c d"));
    app.delete_records("input");
    for config in [app.defaults("a"), app.defaults("a").set("auto.offset.reset", "earliest")] {
        let error = Service::start(&COPY, (), config).unwrap_err();
        assert_refused(&error, &accept(&app, "records-deleted"));
        assert_mentions(error, &["offsets 2 to 3"]);
    }
    process(&app, &COPY, app.config("a").accept(accept(&app, "records-deleted")), "e");
    assert_eq!(texts(&app), "a b e");

    app.rewind("input");
    process(&app, &COPY, app.defaults("a"), "f");
    assert_eq!(texts(&app), "a b e e f");
}

#[test]
fn input_that_is_deleted_ahead_of_a_running_task_stops_it() {
    for is_accepted in [false, true] {
        let app = App::new(ONE_PARTITION);
        let config = app.defaults("a");
        let service = running(&COPY, if is_accepted { config.accept(accept(&app, "records-deleted")) } else { config });
        service.handle().pause();
        // Far more than is fetched ahead.
        app.send("input", (0..12_000).map(|key| Message::new(key, "x".repeat(1000))));
        app.delete_records("input");
        app.send("input", words("last"));
        service.handle().resume();
        if is_accepted {
            app.settle(&["input"]);
            assert_eq!(app.read("output").last().unwrap().text(), "last");
        } else {
            assert_refused(&failure(service), &accept(&app, "records-deleted"));
        }
    }
}

#[test]
fn an_offset_beyond_the_end_is_refused_whatever_auto_offset_reset_says() {
    let app = App::new(ONE_PARTITION);
    process(&app, &COPY, app.config("a"), "a b");
    app.commit("input", 9);
    for config in [app.defaults("a"), app.defaults("a").set("auto.offset.reset", "earliest")] {
        assert_refused(&refusal(&COPY, config), &accept(&app, "input-replaced"));
    }
    process(&app, &COPY, app.config("a").accept(accept(&app, "input-replaced")), "c");
    assert_eq!(texts(&app), "a b a b c");
}

#[test]
fn an_input_that_is_made_anew_under_a_running_task_loses_none_of_its_records() {
    for guarantee in [Guarantee::ExactlyOnce, Guarantee::AtLeastOnce] {
        let app = App::new(ONE_PARTITION);
        let config = || app.config("a").guarantee(guarantee);
        app.send("input", words("a b"));
        let service = running(&COPY, config());
        app.settle(&["input"]);
        app.make_anew("input", &[]);
        app.send_with(&App::producer(), "input", words("c d e f"));
        assert_mentions(failure(service), &[&app.topic("input")]);

        // It is refused again if anything was committed under the old topic's offsets.
        let restarted = Service::start(&COPY, (), config())
            .or_else(|_| Service::start(&COPY, (), config().accept(accept(&app, "input-replaced"))));
        until("the first records", || texts(&app).ends_with("c d e f"));
        restarted.unwrap().stop().unwrap();
    }
}

#[test]
fn a_global_table_whose_topic_is_made_anew_has_only_the_new_rows() {
    let app = App::new(&[("names", 1), ("input", 1), ("output", 1)]);
    let replace = |text| {
        app.make_anew("names", &[]);
        app.send_with(&App::producer(), "names", words(text));
    };
    let keys = |service: &Service| contents::<String>(service, "names").into_keys().collect::<Vec<_>>().join(" ");
    app.send("names", words("a"));
    running(&NAMES, app.defaults("a")).stop().unwrap();
    replace("b c");
    let service = running(&NAMES, app.defaults("a"));
    assert_eq!(keys(&service), "b c");

    replace("d e f");
    until("only the new rows", || keys(&service) == "d e f");
    service.stop().unwrap();
    assert_eq!(keys(&running(&NAMES, app.defaults("a"))), "d e f");
}
