//! What start-up refuses around `formerly`, and the look at a store's entries.

use topo::kafka::{Error, Service};
use topo::{KeyValueStore, SessionStore, Topology, WindowStore, topology};
use topo_kafka_tests::Language::Rust;
use topo_kafka_tests::{App, Message, until};

use crate::{assert_mentions, contents, counts, failure, plain_app, process, recent_hour, running};

macro_rules! counting {
    ($($name:ident: $store:expr;)*) => {$(
        topology! {
            const $name: Topology = {
                stream::<String, String>("input").group_by_key().count($store).to_stream().to("output");
            };
        }
    )*};
}

counting! {
    OLD: Materialized("old");
    RENAMED: Materialized("new").formerly("old");
    MISSPELT: Materialized("new").formerly("odl");
    TENFOLD: Materialized("new").formerly("old").migrate(|count: i64| (count > 1).then_some(count * 10));
    NO_ONES: Materialized("new").formerly("old").migrate(|count: i64| if count == 1 { Err("one") } else { Ok(count) });
    SETTLED: Materialized("new");
    RENAMED_AGAIN: Materialized("newer").formerly("new");
}

fn deployed(text: &str) -> App {
    let app = plain_app();
    process(&app, &OLD, app.config("a").cache_bytes(0), text);
    app
}

#[track_caller]
fn refusal(app: &App, topology: &Topology) -> Error {
    Service::start(topology, (), app.config("a")).map_or_else(|error| error, failure)
}

#[test]
fn a_missing_old_changelog_is_right_only_on_a_new_cluster() {
    let app = plain_app();
    process(&app, &MISSPELT, app.config("a"), "a");
    assert!(app.topics().into_keys().eq(["-new-changelog", "input", "output"]));
    assert!(matches!(refusal(&deployed("a"), &MISSPELT), Error::ShiftedName { .. }));
}

#[test]
fn an_unfinished_copy_must_be_finished() {
    let app = deployed("a a b");
    assert_mentions(refusal(&app, &NO_ONES), &["cannot take over this entry", "`migrate` failed: one"]);
    for topology in [SETTLED, RENAMED_AGAIN] {
        assert_mentions(refusal(&app, &topology), &["of the 3 partitions", r#"keep its `.formerly("old")`"#]);
    }

    // The old version can still run. The count of 1 that it replaces need not convert.
    process(&app, &OLD, app.config("a").accept("old:retired-name-reused"), "b");
    process(&app, &NO_ONES, app.config("a"), "b");
    app.delete("-old-changelog");
    process(&app, &NO_ONES, app.config("b"), "a");
    process(&app, &SETTLED, app.config("c"), "a");
    assert_eq!(counts(&app), "a=4 b=3");
}

#[test]
fn writes_during_a_rollback_are_not_lost_unseen() {
    let app = deployed("a a b");
    process(&app, &TENFOLD, app.config("a"), "a b");
    assert_eq!(counts(&app), "a=21 b=1");
    crate::assert_refused(&refusal(&app, &OLD), "old:retired-name-reused");
    process(&app, &OLD, app.config("a").accept("old:retired-name-reused"), "a");
    assert_eq!(counts(&app), "a=3 b=1");
    for topology in [TENFOLD, SETTLED] {
        assert_mentions(refusal(&app, &topology), &["has been written since the store `new` copied it"]);
    }
    process(&app, &TENFOLD, app.config("a").abandon_changelog(app.topic("-old-changelog")), "a");
    assert_eq!(counts(&app), "a=22 b=1");

    app.delete("-new-changelog");
    let config = app.config("a").abandon_changelog(app.topic("-old-changelog"));
    assert_mentions(crate::refusal(&TENFOLD, config), &["has since been deleted"]);
    app.delete("-new-formerly");
    process(&app, &TENFOLD, app.config("a"), "a");
    assert_eq!(counts(&app), "a=31 b=1");
}

#[test]
fn a_copy_never_lands_on_other_records_or_in_other_partitions() {
    let app = deployed("a");
    process(&app, &RENAMED, app.config("a"), "a");
    assert_mentions(refusal(&app, &TENFOLD), &["without `migrate`, which would now never run"]);
    app.delete("-new-formerly");
    assert_mentions(refusal(&app, &RENAMED), &["has records of its own"]);

    app.delete("-old-changelog");
    app.create("-old-changelog", 2, &[]);
    assert_mentions(refusal(&app, &RENAMED), &["has 3 partitions", "which has 2"]);
}

#[test]
fn an_entry_of_an_unfinished_copy_goes_if_the_old_changelog_has_lost_it() {
    let app = deployed("a");
    ["-new-changelog", "-new-formerly"].iter().for_each(|topic| app.create(topic, 3, &[("cleanup.policy", "compact")]));
    let begun = Message::new("copy", r#"{"version":1,"formerly":"old","unconverted":false,"copied_to":null}"#);
    app.send("-new-formerly", (0..3).map(|partition| Message { partition: Some(partition), ..begun.clone() }));
    let entry = |key| Message { value: Some(7_i64.to_be_bytes().into()), ..Message::new(key, "") };
    app.send("-new-changelog", ["a", "deleted"].map(entry));

    for instance in ["copies", "restores"] {
        assert_eq!(contents::<i64>(&running(&RENAMED, app.config(instance)), "new"), [("a".to_owned(), 1)].into());
    }
}

#[test]
fn a_copy_that_the_new_type_cannot_read_is_not_marked_as_done() {
    topology! {
        const FORGETS: Topology = {
            stream::<String, String>("input").group_by_key().aggregate(|| 0_i32, |_, _, n| n + 1, Materialized("new").formerly("old"));
        };

        const CONVERTS: Topology = {
            stream::<String, String>("input")
                .group_by_key()
                .aggregate(|| 0_i32, |_, _, n| n + 1, Materialized("new").formerly("old").migrate(|n: i64| i32::try_from(n)));
        };
    }
    let app = deployed("a a");
    crate::assert_refused(&refusal(&app, &FORGETS), "old:type-changed");
    app.delete("-topo-deployed");
    assert_mentions(refusal(&app, &FORGETS), &["does not decode as `i32`", "`.migrate(f)`"]);
    assert_eq!(contents::<i32>(&running(&CONVERTS, app.config("a")), "new"), [("a".to_owned(), 2)].into());
}

#[test]
fn converted_windows_sessions_and_versions_keep_their_times() {
    fn text(count: i64) -> Option<String> {
        (count != 2).then(|| count.to_string())
    }
    topology! {
        const NUMBERS: Topology = {
            let grouped = stream::<String, String>("input").group_by_key();
            grouped.windowed_by(TimeWindows("10ms").grace("1m")).count(Materialized("w"));
            grouped.windowed_by(SessionWindows("5ms").grace("1m")).count(Materialized("s"));
            grouped.count(Materialized("v").versioned("1h"));
        };

        const TEXTS: Topology = {
            let windows = window_store::<String, String>("w2", "10ms", "1h", Materialized().formerly("w").migrate(text));
            let sessions = session_store::<String, String>("s2", "1h", Materialized().formerly("s").migrate(text));
            let versions = key_value_store::<String, String>("v2", Materialized().versioned("1h").formerly("v").migrate(text));
            stream::<String, String>("input").process(|_, _| Ok(()), [windows, sessions, versions]);
        };
    }
    let (app, epoch) = (App::new(&[("input", 1)]), recent_hour());
    app.send("input", [11, 12, 14, 31, 32].map(|time| Message::new("k", "").at(epoch + time)));
    let old = running(&NUMBERS, app.config("a").cache_bytes(0));
    app.settle(&["input"]);
    old.stop().unwrap();

    for instance in ["copies", "restores"] {
        let new = running(&TEXTS, app.config(instance));
        let windows = WindowStore::<String, String>::named("w2").fetch(&new, "k", ..).unwrap();
        assert_eq!(windows, [(epoch + 10, "3".to_owned())]);
        let sessions = SessionStore::<String, String>::named("s2").fetch(&new, "k", ..).unwrap();
        assert_eq!(sessions, [(topo::Session::new("k".to_owned(), epoch + 11, epoch + 14), "3".to_owned())]);
        let version = |time| KeyValueStore::<String, String>::named("v2").get_as_of(&new, "k", epoch + time).unwrap();
        assert_eq!([11, 13, 14].map(version), [Some("1".to_owned()), None, Some("3".to_owned())]);
    }
}

#[test]
fn without_a_lock_of_its_formats_an_unreadable_value_is_a_warning() {
    let app = App::new(&[("purchases", 1), ("members", 1), ("counts", 1)]);
    app.create("-KSTREAM-AGGREGATE-STATE-STORE-0000000001-changelog", 1, &[("cleanup.policy", "compact")]);
    app.commit("purchases", 0);
    app.send("-KSTREAM-AGGREGATE-STATE-STORE-0000000001-changelog", [Message::new("ann", "many")]);
    let log = Rust.start(&app, "purchases", "a", &[]).running().stop();
    assert_mentions(log, &["WARN", "a store has entries that this version cannot use", "does not decode as `i64`"]);
}

#[test]
fn a_closed_window_is_not_emitted_again_when_its_repartition_topic_is_renamed_too() {
    macro_rules! closing {
        ($name:ident, $store:expr) => {
            topology! {
                const $name: Topology = {
                    stream::<String, String>("input")
                        .group_by(|_, word| word.clone())
                        .windowed_by(TimeWindows("10ms"))
                        .emit_strategy(OnWindowClose)
                        .count($store)
                        .to_stream()
                        .to("output");
                };
            }
        };
    }
    closing!(BEFORE, Materialized("old").retention("1h"));
    closing!(AFTER, Materialized("new").retention("1h").formerly("old"));
    let (app, epoch) = (plain_app(), recent_hour());
    for (topology, times, closed) in [(BEFORE, &[1, 11][..], 1), (AFTER, &[21], 2)] {
        app.send("input", times.iter().map(|time| Message::new("k", "a").at(epoch + time)));
        let _service = running(&topology, app.config("a"));
        until("a window to close", || app.read("output").len() >= closed);
    }
    assert!(app.read("output").iter().map(|window| window.timestamp).eq([1, 11].map(|time| Some(epoch + time))));
}
