//! One version after another, under the cluster's record of what is deployed.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use topo::kafka::{Service, Status};
use topo::topology;
use topo_kafka_tests::{TIMEOUT, until};

use crate::reset::reset;
use crate::{WORDS, assert_mentions, assert_refused, contents, counts, plain_app, process, refusal, running, words};

topology! {
    pub const COUNTS: Topology = {
        stream::<String, String>("input").group_by_key().count(Materialized("counts"));
    };
    pub const FLOATS: Topology = {
        stream::<String, String>("input").group_by_key().aggregate(|| 0.0_f64, |_, _, n| n + 1.0, Materialized("counts"));
    };
    pub const MIGRATED: Topology = {
        let grouped = stream::<String, String>("input").group_by_key();
        grouped.aggregate(|| 0.0_f64, |_, _, n| n + 1.0, Materialized("floats").formerly("counts").migrate(|n: i64| n as f64));
    };
    const MISTAKEN: Topology = {
        let grouped = stream::<String, String>("input").group_by_key();
        grouped.aggregate(|| 0.0_f64, |_, _, n| n + 1.0, Materialized("floats").formerly("counts").migrate(|n: i64| -n as f64));
    };
    const MIGRATED_BACK: Topology = {
        stream::<String, String>("input").group_by_key().count(Materialized("counts").formerly("floats").migrate(|n: f64| n as i64));
    };
    const REGROUPED: Topology = {
        let words = stream::<String, String>("input").group_by(|_, word| word.clone(), Grouped("terms"));
        words.count(Materialized("counts")).to_stream().to("output");
    };
}

#[test]
fn another_codec_of_the_same_size_is_refused_until_a_reset() {
    let app = plain_app();
    process(&app, &COUNTS, app.config("a"), "a a");
    assert_refused(&refusal(&FLOATS, app.config("b")), "counts:type-changed");
    assert!(reset(&app, &["tests/broker/deploys.rs", "--name", "COUNTS"], &["--execute"]).0);
    assert!(app.all_topics().into_keys().eq(["input", "output"]));
    process(&app, &FLOATS, app.config("b"), "a");
    assert_eq!(contents::<f64>(&running(&FLOATS, app.config("b")), "counts")["a"], 3.0);
}

#[test]
fn a_migration_waits_for_the_old_version_and_is_rolled_back_without_loss() {
    let app = plain_app();
    let old = running(&COUNTS, app.config("old"));
    let new = Service::start(&MIGRATED, (), app.config("new")).unwrap();
    until("the new version to wait", || new.handle().status() == Status::Waiting);
    assert_mentions(new.handle().waits_for().unwrap(), &["restart[store-taken-over]"]);
    app.send("input", words("a b"));
    app.settle(&["input"]);
    assert!(!app.topics().contains_key("-floats-changelog"));

    old.stop().unwrap();
    app.send("input", words("a c"));
    app.settle(&["input"]);
    until("the new version to run", || new.handle().status() == Status::Running);
    new.stop().unwrap();

    assert_refused(&refusal(&COUNTS, app.config("old")), "counts:retired-name-reused");
    let back = contents::<i64>(&running(&MIGRATED_BACK, app.config("old")), "counts");
    assert_eq!(back, [("a", 2), ("b", 1), ("c", 1)].map(|(word, count)| (word.to_owned(), count)).into());
    assert_eq!(contents::<i64>(&running(&COUNTS, app.config("other")), "counts"), back);
}

#[test]
fn a_mended_migrate_copies_again() {
    let (app, source) = (plain_app(), ["tests/broker/deploys.rs", "--name", "MIGRATED"]);
    let copy_again = |flags: &[&str]| reset(&app, &source, &[&["--copy-again", "floats"], flags].concat());
    process(&app, &COUNTS, app.config("a"), "a a");
    assert_mentions(copy_again(&["--execute"]).1, &["does not show that it has copied `counts`"]);

    let mistaken = running(&MISTAKEN, app.config("a"));
    assert_eq!(contents::<f64>(&mistaken, "floats")["a"], -2.0);
    assert_mentions(copy_again(&["--execute"]).1, &["is active"]);
    mistaken.stop().unwrap();
    assert!(copy_again(&[]).0 && app.topics().contains_key("-floats-changelog"));
    assert!(copy_again(&["--execute"]).0);
    assert_eq!(contents::<f64>(&running(&MIGRATED, app.config("a")), "floats")["a"], 2.0);

    app.delete("-counts-changelog");
    assert_mentions(copy_again(&["--execute"]).1, &["-counts-changelog` is gone"]);
}

#[test]
fn a_drain_ends_while_a_producer_goes_on() {
    let (app, is_over) = (plain_app(), AtomicBool::new(false));
    let old = ["a", "b"].map(|instance| running(&WORDS, app.config(instance)));
    thread::scope(|scope| {
        scope.spawn(|| {
            while !is_over.load(Ordering::Relaxed) {
                app.send("input", words("a b c"));
            }
        });
        until("some output", || !counts(&app).is_empty());
        let drained = old.each_ref().map(|service| service.handle().drain()).map(|drain| drain.wait(TIMEOUT));
        is_over.store(true, Ordering::Relaxed);
        drained.into_iter().for_each(Result::unwrap);
    });
    old.into_iter().for_each(|service| service.stop().unwrap());
    process(&app, &REGROUPED, app.config("a"), "a b c");
    let each = app.read("input").len() / 3;
    assert_eq!(counts(&app), format!("a={each} b={each} c={each}"));
}
