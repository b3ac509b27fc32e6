//! Edits that keep their stores' names, and what each needs and loses.

use topo::kafka::Service;
use topo::{Topology, topology};
use topo_kafka_tests::Language::{self, Java, Rust};
use topo_kafka_tests::{App, Message};

use crate::{assert_mentions, recent_hour, running};

const SECOND: i64 = 1000;
const HOUR: i64 = 3600 * SECOND;

fn one_partition_each(topics: &[&str]) -> App {
    App::new(&topics.iter().map(|&topic| (topic, 1)).collect::<Vec<_>>())
}

/// Runs a version over some records, each a topic, a value and a second. Returns what it adds to `output`.
fn run(app: &App, topology: &Topology, instance: &str, epoch: i64, records: &[(&str, &str, i64)]) -> Vec<String> {
    let before = app.read("output").len();
    let service = running(topology, app.config(instance).cache_bytes(0));
    for &(topic, value, second) in records {
        app.send(topic, [Message::new("k", value).at(epoch + second * SECOND)]);
        app.settle(&[topic]);
    }
    service.stop().unwrap();
    app.read("output")[before..].iter().map(|record| record.text().to_owned()).collect()
}

macro_rules! joining {
    ($($name:ident: $window:literal;)*) => {$(
        topology! {
            const $name: Topology = {
                stream::<String, String>("left")
                    .join(stream::<String, String>("right"), |a, b| format!("{a}{b}"), JoinWindows($window), StreamJoined().store_name("j"))
                    .to("output");
            };
        }
    )*};
}

joining! { NARROW: "10s"; WIDE: "60s"; VERY_WIDE: "1d"; }

#[test]
fn a_wider_join_window_joins_what_the_store_still_has() {
    // With `b`, both inputs are past `a`, so the narrow window drops it from the local store. The changelog still has it.
    for (instance, expected) in [("kept", &["bx"][..]), ("wiped", &["ax", "bx"])] {
        let (app, epoch) = (one_partition_each(&["left", "right", "output"]), recent_hour());
        run(&app, &NARROW, "kept", epoch, &[("left", "a", 0), ("right", "y", 45), ("left", "b", 45)]);
        assert_eq!(run(&app, &WIDE, instance, epoch, &[("right", "x", 59)]), expected);
    }
}

#[test]
fn a_window_that_outgrows_the_changelogs_retention_needs_that_raised() {
    let (app, epoch) = (one_partition_each(&["left", "right", "output"]), recent_hour());
    run(&app, &NARROW, "a", epoch, &[("left", "a", 0)]);
    assert_mentions(
        Service::start(&VERY_WIDE, (), app.config("a")).unwrap_err(),
        &["retention.ms", "retention.ms=259200000"],
    );
    for side in ["this", "other"] {
        app.alter(&format!("-j-{side}-join-store-changelog"), "retention.ms", "259200000");
    }
    assert_eq!(run(&app, &VERY_WIDE, "a", epoch, &[("right", "x", 3000)]), ["ax"]);
}

#[test]
fn a_narrower_join_window_joins_within_it() {
    for instance in ["kept", "wiped"] {
        let (app, epoch) = (one_partition_each(&["left", "right", "output"]), recent_hour());
        run(&app, &WIDE, "kept", epoch, &[("left", "a", 0), ("left", "b", 45)]);
        assert_eq!(run(&app, &NARROW, instance, epoch, &[("right", "x", 50)]), ["bx"]);
    }
}

macro_rules! windowed {
    ($($name:ident: $grace:literal $retention:literal;)*) => {$(
        topology! {
            const $name: Topology = {
                stream::<String, String>("input")
                    .group_by_key()
                    .windowed_by(TimeWindows("10s").grace($grace))
                    .aggregate(String::new, |_, value, all| all + value, Materialized("w").retention($retention))
                    .to_stream()
                    .to("output");
            };
        }
    )*};
}

windowed! { SHORT_GRACE: "1s" "1h"; LONG_GRACE: "30m" "1h"; SHORT_RETENTION: "1s" "11s"; }

#[test]
fn grace_and_retention_may_change_within_the_old_retention() {
    for instances in [["a"; 4], ["a", "b", "c", "d"]] {
        let (app, epoch) = (one_partition_each(&["input", "output"]), recent_hour());
        let run = |topology, version: usize, records| run(&app, topology, instances[version], epoch, records);
        assert_eq!(run(&SHORT_GRACE, 0, &[("input", "a", 0), ("input", "b", 600)]), ["a", "b"]);
        // A window that has closed stays closed.
        assert_eq!(run(&LONG_GRACE, 1, &[("input", "c", 1), ("input", "d", 601)]), ["bd"]);
        assert_eq!(run(&SHORT_GRACE, 2, &[("input", "e", 602), ("input", "late", 2)]), ["bde"]);
        assert_eq!(run(&SHORT_RETENTION, 3, &[("input", "f", 603)]), ["bdef"]);
    }
}

#[test]
fn a_self_join_may_drop_its_second_store() {
    topology! {
        const TWO_STORES: Topology = {
            let input = stream::<String, String>("input");
            input.join(input, |a, b| format!("{a}{b}"), JoinWindows("10s"), StreamJoined().store_name("j")).to("output");
        };

        #[optimize(single_store_self_join)]
        const ONE_STORE: Topology = {
            let input = stream::<String, String>("input");
            input.join(input, |a, b| format!("{a}{b}"), JoinWindows("10s"), StreamJoined().store_name("j")).to("output");
        };
    }
    let (app, epoch) = (one_partition_each(&["input", "output"]), recent_hour());
    assert_eq!(run(&app, &TWO_STORES, "a", epoch, &[("input", "a", 0)]), ["aa"]);
    assert_eq!(run(&app, &ONE_STORE, "a", epoch, &[("input", "b", 1)]), ["ba", "ab", "bb"]);
    assert_eq!(run(&app, &ONE_STORE, "wiped", epoch, &[("input", "c", 11)]), ["cb", "bc", "cc"]);
}

#[test]
fn key_changes_that_cannot_matter_keep_their_counts() {
    topology! {
        const PLAIN: Topology = {
            let input = stream::<String, String>("input");
            input.group_by(|_, value| value.clone(), Grouped("by-value")).count(Materialized("values")).to_stream().map_values(|n| format!("{n} of a value")).to("output");
            input.group_by_key().count(Materialized("keys")).to_stream().map_values(|n| format!("{n} of a key")).to("output");
        };

        const REKEYED: Topology = {
            let input = stream::<String, String>("input");
            input.map(|key, value| (key.to_uppercase(), value))
                .group_by(|_, value| value.clone(), Grouped("by-value")).count(Materialized("values")).to_stream().map_values(|n| format!("{n} of a value")).to("output");
            input.group_by(|key, _| key.clone(), Grouped("by-key")).count(Materialized("keys")).to_stream().map_values(|n| format!("{n} of a key")).to("output");
        };
    }
    let app = App::new(&[("input", 3), ("output", 1)]);
    for (count, topology) in [(1, &PLAIN), (2, &REKEYED)] {
        let config = app.config("a").cache_bytes(0);
        let (before, service) = (app.read("output").len(), running(topology, config));
        app.send("input", ["a", "b", "c", "d", "e"].map(|key| Message::new(key, format!("value {key}"))));
        app.settle(&["input"]);
        service.stop().unwrap();
        let results: Vec<String> = app.read("output")[before..].iter().map(|record| record.text().to_owned()).collect();
        assert!(
            results.len() == 10 && results.iter().all(|result| result.starts_with(&format!("{count} of"))),
            "{results:?}"
        );
    }
}

/// Kafka's steps: stop, wipe the local state, raise the changelog's compaction lag, and start.
fn made_versioned(language: Language) {
    let (app, now) = (one_partition_each(&["rates", "asks", "answers"]), recent_hour());
    let rates = [
        ("old", "kept", now - 5 * HOUR),
        ("replaced", "first", now),
        ("replaced", "second", now - SECOND),
        ("late", "late", now - 2 * HOUR),
        ("old-updated", "late", now - 2 * HOUR),
        ("in-order", "kept", now + SECOND),
    ];
    app.send("rates", [Message::new("old-updated", "stale").at(now - 6 * HOUR)]);
    let answers = |topology: &str, instance: &str| -> Vec<String> {
        let before = app.read("answers").len();
        let peer = language.start(&app, topology, instance, &[]).running();
        // One at a time, so that no cache merges two of them.
        for &(key, rate, time) in rates.iter().filter(|_| before == 0) {
            app.settle(&["rates"]);
            app.send("rates", [Message::new(key, rate).at(time)]);
        }
        app.settle(&["rates"]);
        let keys = ["old", "in-order", "replaced", "late", "old-updated"];
        app.send("asks", keys.map(|key| Message::new(key, "").at(now + 2 * SECOND)));
        app.settle(&["asks"]);
        peer.stop();
        app.read("answers")[before..].iter().map(|it| format!("{}={}", it.key.escape_ascii(), it.text())).collect()
    };
    assert_eq!(
        answers("plain-rates", "a"),
        ["old=kept", "in-order=kept", "replaced=second", "late=late", "old-updated=late"]
    );

    if language == Rust {
        let refusal = Service::start(&topo_kafka_tests::topologies::VERSIONED_RATES, (), app.config("a")).unwrap_err();
        assert_mentions(refusal, &["min.compaction.lag.ms=0", "min.compaction.lag.ms=90000000"]);
    }
    app.alter("-rates-changelog", "min.compaction.lag.ms", "90000000");
    // topo discards the local copy by itself. Java's restore drops the writes that came more than the history late.
    let (instance, late): (_, &[_]) =
        if language == Rust { ("a", &["late=late", "old-updated=late"]) } else { ("wiped", &["old-updated=stale"]) };
    assert_eq!(answers("versioned-rates", instance), [&["old=kept", "in-order=kept", "replaced=first"], late].concat());
}

#[test]
fn a_store_made_versioned_keeps_the_latest_write_of_each_key() {
    made_versioned(Rust);
}

#[test]
fn a_store_made_versioned_in_java_keeps_only_the_writes_that_came_in_order() {
    made_versioned(Java);
}

#[test]
fn a_repartition_added_after_a_new_key_loses_a_processors_state() {
    macro_rules! seen {
        ($name:ident $($repartition:tt)*) => {
            topology! {
                #[allow(store_after_rekey)]
                const $name: Topology = {
                    let seen = key_value_store::<String, String>("seen");
                    stream::<String, String>("input")
                        .select_key(|_, value| value.clone())
                        $($repartition)*
                        .process(
                            |record, context| {
                                let all = seen.get(context, &record.key)?.unwrap_or_default() + &record.value;
                                seen.put(context, &record.key, &all)?;
                                context.forward(record.with_value(all))
                            },
                            [seen],
                        )
                        .to("output");
                };
            }
        };
    }
    seen!(IN_PLACE);
    seen!(MOVED.repartition(Repartitioned("by-value")));
    let (app, epoch) = (App::new(&[("input", 2), ("output", 1)]), recent_hour());
    let records = ["a", "b", "c", "d", "e", "f"].map(|value| ("input", value, 0));
    run(&app, &IN_PLACE, "a", epoch, &records);
    crate::assert_refused(&crate::refusal(&MOVED, app.config("a")), "seen:partitioning-changed");
    running(&MOVED, app.config("a").accept("seen:partitioning-changed")).stop().unwrap();
    let kept = run(&app, &MOVED, "a", epoch, &records).iter().filter(|all| all.len() == 2).count();
    assert!((1..records.len()).contains(&kept), "only the keys that stay in their partition go on, not {kept}");
}
