//! A driver refuses to misread the snapshot of another version, with no attribute at all.

#![allow(
    clippy::cast_precision_loss,
    clippy::cast_sign_loss,
    clippy::cast_possible_truncation,
    reason = "the numbers are small"
)]

use topo::{Driver, Error, Snapshot, Topology, topology};

topology! {
    const SUMS: Topology = {
        stream::<String, i64>("in").group_by_key().reduce(|sum, n| sum + n, Materialized("sums")).to_stream().to("out");
    };
    const FILTERED: Topology = {
        let positive = stream::<String, i64>("in").filter(|_, n| *n > 0);
        positive.group_by_key().reduce(|sum, n| sum + n, Materialized("sums")).to_stream().to("out");
    };
    const FLOATS: Topology = {
        let floats = stream::<String, i64>("in").map_values(|n| n as f64);
        floats.group_by_key().reduce(|sum, n| sum + n, Materialized("sums")).to_stream().to("out");
    };
    const UNSIGNED: Topology = {
        let unsigned = stream::<String, i64>("in").map_values(|n| n as u64);
        unsigned.group_by_key().reduce(|sum, n| sum + n, Materialized("sums"));
    };
    const WITH_COUNTS: Topology = {
        let grouped = stream::<String, i64>("in").group_by_key();
        grouped.reduce(|sum, n| sum + n, Materialized("sums")).to_stream().to("out");
        grouped.count(Materialized("counts"));
    };
    const MIGRATED: Topology = {
        let floats = stream::<String, i64>("in").map_values(|n| n as f64).group_by_key();
        floats.reduce(|sum, n| sum + n, Materialized("floats").formerly("sums").migrate(|old: i64| old as f64));
    };
    const WRONGLY_MIGRATED: Topology = {
        let floats = stream::<String, i64>("in").map_values(|n| n as f64).group_by_key();
        floats.reduce(|sum, n| sum + n, Materialized("floats").formerly("sums").migrate(|old: f64| old));
    };
    const MIGRATED_BACK: Topology = {
        let sums = stream::<String, i64>("in").group_by_key();
        sums.reduce(|sum, n| sum + n, Materialized("sums").formerly("floats").migrate(|old: f64| old as i64)).to_stream().to("out");
    };

    const HOURLY: Topology = {
        stream::<String, i64>("in").group_by_key().windowed_by(TimeWindows("1h")).count(Materialized("n"));
    };
    const DAILY: Topology = {
        stream::<String, i64>("in").group_by_key().windowed_by(TimeWindows("1d")).count(Materialized("n"));
    };

    const HELD: Topology = {
        let rows = table::<String, i64>("in").map_values(|n| n);
        rows.suppress(Suppressed("held").until_time_limit("1h")).to_stream().to("out");
    };
    const HELD_FLOATS: Topology = {
        let rows = table::<String, i64>("in").map_values(|n| n as f64);
        rows.suppress(Suppressed("held").until_time_limit("1h")).to_stream().to("out");
    };

    const CROSSING: Topology = { stream::<String, i64>("in").map_values(|n| n).repartition(Repartitioned("r")).to("out"); };
    const CROSSING_FLOATS: Topology = {
        stream::<String, i64>("in").map_values(|n| n as f64).repartition(Repartitioned("r")).to("out");
    };
}

fn start(topology: &Topology, snapshot: Snapshot, accepted: &str) -> Result<Driver<'static>, Error> {
    Driver::builder(topology, &()).restore(snapshot).accept(accepted).start()
}

/// Each version gets one record.
fn after(versions: &[(&Topology, &str)]) -> Snapshot {
    versions.iter().fold(Snapshot::default(), |snapshot, (topology, accepted)| {
        let mut driver = start(topology, snapshot, accepted).unwrap();
        driver.send("in", "a", 100_i64).unwrap();
        driver.snapshot().unwrap()
    })
}

fn refusal(topology: &Topology, snapshot: Snapshot, accepted: &str) -> String {
    start(topology, snapshot, accepted).unwrap_err().to_string()
}

fn next_sum(topology: &Topology, snapshot: Snapshot) -> i64 {
    let mut driver = start(topology, snapshot, "").unwrap();
    driver.send("in", "a", 1_i64).unwrap();
    driver.read::<String, i64>("out").unwrap()[0].1
}

#[test]
fn another_codec_is_refused_with_the_text_to_write() {
    assert_eq!(
        refusal(&FLOATS, after(&[(&SUMS, "")]), ""),
        "against the version that ran before, the values of the store `sums` change from `i64` to `f64`\n\
         bytes that were written in the old format are read as the new one\n\
         help: undo the change, or convert the old values: \
         `Materialized(\"sums-v2\").formerly(\"sums\").migrate(|old: i64| ..)`\n\
         help: to go on all the same, start with `.accept(\"sums:type-changed\")`"
    );
    assert!(refusal(&WRONGLY_MIGRATED, after(&[(&SUMS, "")]), "").contains("sums:type-changed"));
    assert!(refusal(&HELD_FLOATS, after(&[(&HELD, "")]), "").contains("held-store:type-changed"));
    assert_eq!(next_sum(&FILTERED, after(&[(&SUMS, "")])), 101);
}

#[test]
fn a_store_that_has_no_entries_may_change() {
    let empty = Driver::new(&SUMS, &()).unwrap().snapshot().unwrap();
    assert!(start(&FLOATS, empty, "").is_ok());
}

#[test]
fn another_window_is_refused_without_advice_about_a_lock() {
    let text = refusal(&DAILY, after(&[(&HOURLY, "")]), "");
    assert!(text.contains("n:window-changed") && !text.contains("cargo topo lock"), "{text}");
}

#[test]
fn an_acceptance_that_is_left_in_place_lets_no_second_change_pass() {
    let snapshot = after(&[(&SUMS, ""), (&UNSIGNED, "sums:type-changed"), (&UNSIGNED, "")]);
    assert!(refusal(&FLOATS, snapshot.clone(), "sums:type-changed").contains(r#"accept("sums:type-changed:2")"#));
    assert!(start(&FLOATS, snapshot, "sums:type-changed:2").is_ok());
}

#[test]
fn a_rollback_that_leaves_a_store_unused_starts_and_so_does_the_way_forward() {
    assert_eq!(next_sum(&WITH_COUNTS, after(&[(&SUMS, ""), (&WITH_COUNTS, ""), (&SUMS, "")])), 301);
}

#[test]
fn a_rollback_of_a_migration_copies_the_state_back() {
    let migrated = after(&[(&SUMS, ""), (&MIGRATED, "")]);
    let text = refusal(&SUMS, migrated.clone(), "");
    assert!(text.contains("was taken over by `floats`") && text.contains(r#".formerly("floats")"#), "{text}");
    assert_eq!(next_sum(&MIGRATED_BACK, migrated), 201);
    let twice = [&SUMS, &MIGRATED, &MIGRATED_BACK, &MIGRATED_BACK, &MIGRATED, &MIGRATED_BACK].map(|it| (it, ""));
    assert_eq!(next_sum(&SUMS, after(&twice)), 601);
}

#[test]
fn a_repartition_topic_changes_its_codec_only_once_it_is_read() {
    assert!(start(&CROSSING_FLOATS, after(&[(&CROSSING, "")]), "").is_ok());
    let mut behind = Driver::new(&CROSSING, &()).unwrap();
    behind.pause("r-repartition").unwrap();
    behind.send("in", "a", 1_i64).unwrap();
    assert!(refusal(&CROSSING_FLOATS, behind.snapshot().unwrap(), "").contains("r-repartition:type-changed"));
}
