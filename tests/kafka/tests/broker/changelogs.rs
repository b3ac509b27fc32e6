//! Changelogs that are deleted, emptied or new, and the local stores that are then the only copy.

use std::fs;

use topo::kafka::{Guarantee, Service};
use topo::{WindowStore, topology};
use topo_kafka_tests::{App, Message, until};

use crate::offsets::{KEYS, ONE_PARTITION};
use crate::{
    WORDS, assert_mentions, assert_refused, contents, counts, failure, plain_app, process, recent_hour, refusal,
    running, words,
};

const CHANGELOG: &str = "-counts-changelog";
const COMPACT: &[(&str, &str)] = &[("cleanup.policy", "compact")];

topology! {
    const HOURLY: Topology = {
        stream::<String, String>("input").group_by_key().windowed_by(TimeWindows("1h")).count(Materialized("counts"));
    };

    pub const UNLOGGED: Topology = {
        stream::<String, String>("input").group_by_key().count(Materialized("counts").logging(false)).to_stream().to("output");
    };
}

/// What an instance without a folder restores, as `a=1 b=2`.
fn restored(app: &App, topology: &topo::Topology) -> String {
    let _ = fs::remove_dir_all(app.path("fresh"));
    let all = contents::<i64>(&running(topology, app.defaults("fresh")), "counts");
    all.iter().map(|(key, count)| format!("{key}={count}")).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_deleted_changelog_is_refused_and_then_written_again_from_the_store() {
    let incidents: [fn(&App); 3] = [
        |app| app.delete(CHANGELOG),
        |app| app.make_anew(CHANGELOG, COMPACT),
        |app| [CHANGELOG, "-words-repartition"].into_iter().for_each(|topic| app.delete(topic)),
    ];
    for incident in incidents {
        let app = plain_app();
        process(&app, &WORDS, app.defaults("a"), "a b a c");
        incident(&app);
        let topics = app.topics();
        assert_mentions(Service::start(&WORDS, (), app.defaults("a")).unwrap_err(), &["counts:changelog-lost"]);
        assert!(Service::start(&WORDS, (), app.defaults("fresh")).is_err(), "another instance would run without state");
        assert_eq!(app.topics(), topics, "nothing is created");

        let repartition = format!("{}:records-deleted", app.topic("-words-repartition"));
        process(&app, &WORDS, app.defaults("a").accept("counts:changelog-lost").accept(repartition), "a");
        assert_eq!((counts(&app), restored(&app, &WORDS)), ("a=3 b=1 c=1".into(), "a=3 b=1 c=1".into()));
    }
}

#[test]
fn a_changelog_that_is_deleted_under_a_running_task_stops_it_and_loses_nothing() {
    for is_busy in [false, true] {
        let app = App::new(ONE_PARTITION);
        let config = || app.defaults("a");
        app.send("input", words("a b a"));
        let service = running(&KEYS, config());
        app.settle(&["input"]);
        app.delete(CHANGELOG);
        app.send("input", words("a").filter(|_| is_busy));
        assert_refused(&failure(service), "counts:changelog-lost");

        process(&app, &KEYS, config().accept("counts:changelog-lost"), "b");
        assert_eq!(restored(&app, &KEYS), if is_busy { "a=3 b=2" } else { "a=2 b=2" });
    }
}

#[test]
fn only_a_whole_copy_stands_in_for_a_changelog() {
    let app = App::new(ONE_PARTITION);
    process(&app, &KEYS, app.defaults("stale"), "a");
    process(&app, &KEYS, app.defaults("whole"), "a b");
    app.delete(CHANGELOG);
    for instance in ["stale", "empty"] {
        assert_refused(&refusal(&KEYS, app.defaults(instance)), "counts:state-lost");
    }
    process(&app, &KEYS, app.defaults("stale").accept("counts:state-lost"), "c");
    assert_eq!(restored(&app, &KEYS), "a=1 c=1");
    process(&app, &KEYS, app.defaults("whole"), "c");
    assert_eq!(counts(&app), "a=2 b=1 c=2");
    assert!(app.path("whole").join(&app.id).join("set-aside").is_dir());
}

#[test]
fn each_instance_writes_the_partitions_that_it_has() {
    let app = App::new(&[("input", 2), ("output", 1)]);
    let services = ["a", "b"].map(|instance| running(&KEYS, app.defaults(instance)));
    until("each to have a task", || app.members() == Some(2));
    app.send("input", words("a b c d e f"));
    app.settle(&["input"]);
    app.delete(CHANGELOG);
    services.into_iter().for_each(|service| assert_mentions(failure(service), &["counts:"]));

    for instance in ["a", "b"] {
        let before = if instance == "a" { 0 } else { app.read(CHANGELOG).len() };
        let service = Service::start(&KEYS, (), app.defaults(instance).accept("counts:changelog-lost")).unwrap();
        until("its part", || app.read(CHANGELOG).len() > before || before == 6);
        service.stop().unwrap();
    }
    assert_eq!(restored(&app, &KEYS), "a=1 b=1 c=1 d=1 e=1 f=1");
}

#[test]
fn after_a_reset_the_old_folder_is_set_aside() {
    for topology in [KEYS, UNLOGGED] {
        let app = plain_app();
        process(&app, &topology, app.defaults("a"), "a b a");
        app.rewind("input");
        app.topics().keys().filter(|topic| topic.starts_with('-')).for_each(|topic| app.delete(topic));
        process(&app, &topology, app.defaults("a"), "b");
        assert_eq!(counts(&app), "a=2 b=2");
        assert!(app.path("a").join(&app.id).join("set-aside").is_dir());
    }
}

#[test]
fn open_windows_outlast_the_retention_of_their_changelog() {
    for guarantee in [Guarantee::ExactlyOnce, Guarantee::AtLeastOnce] {
        let (app, hour) = (App::new(&[("input", 1)]), recent_hour());
        for count in 1..=2 {
            app.send("input", [Message::new("k", "").at(hour)]);
            let service = running(&HOURLY, app.config("a").guarantee(guarantee));
            app.settle(&["input"]);
            assert_eq!(WindowStore::<String, i64>::named("counts").fetch(&service, "k", ..).unwrap(), [(hour, count)]);
            service.stop().unwrap();
            // The marker of the last transaction is there once it can be read.
            app.read(CHANGELOG);
            app.delete_records(CHANGELOG);
        }
    }
}

#[test]
fn a_restore_that_would_lack_open_windows_is_refused_and_one_that_lacks_expired_ones_is_not() {
    const HOUR: i64 = 3_600_000;
    let (app, last_week) = (App::new(&[("input", 1)]), recent_hour() - 170 * HOUR);
    let count_at = |config, times: &[i64]| {
        app.send("input", times.iter().map(|&time| Message::new("k", "").at(time)));
        let service = running(&HOURLY, config);
        app.settle(&["input"]);
        let windows = WindowStore::<String, i64>::named("counts").fetch(&service, "k", ..).unwrap();
        service.stop().unwrap();
        app.read(CHANGELOG);
        windows.last().copied()
    };
    count_at(app.defaults("a"), &[last_week]);
    app.delete_records(CHANGELOG);
    assert_refused(&refusal(&HOURLY, app.defaults("b")), "counts:windows-lost");
    assert_eq!(count_at(app.defaults("a"), &[last_week]), Some((last_week, 2)));

    // Later input closes that window, in the replay and then in the present.
    for (hour, fresh) in [(last_week + 5 * HOUR, "c"), (recent_hour(), "d")] {
        count_at(app.defaults("a"), &[hour]);
        assert_eq!(count_at(app.defaults(fresh), &[hour]), Some((hour, 2)));
    }
    app.delete_records(CHANGELOG);
    running(&HOURLY, app.defaults("e").accept("counts:windows-lost")).stop().unwrap();
    running(&HOURLY, app.defaults("f")).stop().unwrap();
}

#[test]
fn a_copy_that_was_made_again_replaces_the_local_store_though_it_ends_alike() {
    macro_rules! migrating {
        ($name:ident, $migrate:expr) => {
            topology! {
                const $name: Topology = {
                    stream::<String, String>("input").group_by_key().count(Materialized("new").formerly("counts").migrate($migrate));
                };
            }
        };
    }
    migrating!(WRONG, |count: i64| if count == 2 { 0 } else { count });
    migrating!(MENDED, |count: i64| count);
    let app = App::new(ONE_PARTITION);
    process(&app, &KEYS, app.defaults("a").cache_bytes(0), "a a b");
    running(&WRONG, app.defaults("a")).stop().unwrap();
    ["-new-changelog", "-new-formerly"].into_iter().for_each(|topic| app.delete(topic));
    for instance in ["b", "a"] {
        let service = running(&MENDED, app.defaults(instance));
        assert_eq!(contents::<i64>(&service, "new"), [("a".into(), 2), ("b".into(), 1)].into());
    }
}

#[test]
fn a_former_changelog_that_was_deleted_before_its_copy_is_refused() {
    topology! {
        const RENAMED: Topology = {
            stream::<String, String>("input").group_by_key().count(Materialized("new").formerly("counts"));
        };
    }
    let app = App::new(ONE_PARTITION);
    process(&app, &KEYS, app.defaults("a"), "a");
    app.delete(CHANGELOG);
    assert_refused(&refusal(&RENAMED, app.defaults("a")), "new:state-lost");
}

#[test]
fn a_store_that_gains_a_changelog_keeps_its_entries() {
    let app = plain_app();
    process(&app, &UNLOGGED, app.defaults("a"), "a b a");
    process(&app, &KEYS, app.defaults("a"), "a");
    assert_eq!(restored(&app, &KEYS), "a=3 b=1");

    // The changelog misses what happens while logging is off again.
    process(&app, &UNLOGGED, app.defaults("a"), "a");
    assert_refused(&refusal(&KEYS, app.defaults("a")), "counts:changelog-outdated");
    app.delete(CHANGELOG);
    process(&app, &KEYS, app.defaults("a"), "b");
    assert_eq!(restored(&app, &KEYS), "a=4 b=2");
}

#[test]
fn damage_to_a_store_without_a_changelog_stops_the_service_and_deletes_nothing() {
    let app = plain_app();
    let folder = app.path("a").join(&app.id);
    for (round, kept_in) in [(1, "damaged"), (2, "damaged-2")] {
        process(&app, &UNLOGGED, app.defaults("a"), "a");
        fs::write(folder.join("stores/version"), format!("round {round}")).unwrap();
        assert_refused(&refusal(&UNLOGGED, app.defaults("a")), "counts:state-lost");
        assert!(!folder.join(kept_in).exists());
        running(&UNLOGGED, app.defaults("a").accept("counts:state-lost")).stop().unwrap();
    }
    let kept =
        ["damaged", "damaged-2"].map(|kept_in| fs::read_to_string(folder.join(kept_in).join("version")).unwrap());
    assert_eq!(kept, ["round 1", "round 2"]);
}

#[test]
fn a_store_without_a_changelog_needs_a_chosen_folder() {
    let app = plain_app();
    let config = topo::kafka::Config::new(&app.id, topo_kafka_tests::broker::address());
    let error = Service::start(&UNLOGGED, (), config.topic_prefix(format!("{}.", app.id))).unwrap_err();
    assert_mentions(error, &["`counts`", "`Config::state_dir`"]);
}
