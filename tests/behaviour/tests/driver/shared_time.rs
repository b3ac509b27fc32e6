//! Time behind repartition topics and merges: nothing in order is late, and nothing idle holds results for ever.

use topo::{Driver, WindowStore, topology};

const HOUR: i64 = 3_600_000;
const DAY: i64 = 24 * HOUR;
/// Each goes to another of three partitions.
const KEYS: [&str; 3] = ["f", "a", "b"];

topology! {
    fn daily(values: Stream) {
        let days = values.group_by(|_, _| "all".to_owned()).windowed_by(TimeWindows("1d"));
        days.emit_strategy(OnWindowClose).count(Materialized("days")).to_stream(|day, _| day.start / DAY).to("out");
    }

    const REKEYED: Topology = {
        daily(stream::<String, i64>("in").merge(stream::<String, i64>("other")));
    };
    const UNMATCHED: Topology = {
        daily(stream::<String, i64>("in").left_join(stream::<String, i64>("other"), |value, _| *value, JoinWindows("1h")));
    };
    const MERGED: Topology = {
        let joined = stream::<String, i64>("in").left_join(stream::<String, i64>("other"), |value, _| *value, JoinWindows("1h"));
        let days = joined.merge(stream::<String, i64>("live")).group_by_key().windowed_by(TimeWindows("1d"));
        days.emit_strategy(OnWindowClose).count().to_stream(|day, _| day.start / DAY).to("out");
    };
}

fn send(driver: &mut Driver<'_>, topic: &str, key: &str, times: impl IntoIterator<Item = i64>) {
    times.into_iter().for_each(|time| driver.send_at(topic, key, 1_i64, time).unwrap());
}

fn days(driver: &mut Driver<'_>) -> Vec<(i64, i64)> {
    driver.read("out").unwrap()
}

#[test]
fn the_keys_of_these_tests_are_in_different_partitions() {
    topology! {
        const COPY: Topology = { stream::<String, i64>("in").to("out"); };
    }
    let mut driver = Driver::builder(&COPY, &()).partitions(3).start().unwrap();
    for key in KEYS {
        send(&mut driver, "in", key, [0]);
    }
    let records = driver.read_records::<String, i64>("out").unwrap();
    assert_eq!(records.iter().map(topo::Record::partition).collect::<std::collections::BTreeSet<_>>().len(), 3);
}

#[test]
fn a_partition_that_is_read_first_closes_no_window_of_the_others() {
    let mut driver = Driver::builder(&REKEYED, &()).partitions(3).step_by_step().start().unwrap();
    for key in KEYS {
        send(&mut driver, "in", key, (0..4).map(|day| day * DAY));
    }
    // The repartition topic comes first, and then one input partition after another.
    while driver.commit(|| true).unwrap() | (driver.waiting_partitions() > 0) {
        driver.share_time().unwrap();
        driver.step(0).unwrap();
    }
    assert_eq!(days(&mut driver), [(0, 3), (1, 3), (2, 3)]);
}

#[test]
fn a_paused_topic_holds_time_back_also_across_a_restart() {
    let start = || Driver::builder(&REKEYED, &()).partitions(3);
    let mut driver = start().start().unwrap();
    driver.pause("other").unwrap();
    send(&mut driver, "other", KEYS[0], [DAY]);
    send(&mut driver, "in", KEYS[1], [0, DAY, 9 * DAY]);
    assert_eq!(days(&mut driver), []);
    assert_eq!(days(&mut start().restore(driver.snapshot().unwrap()).start().unwrap()), [(0, 1), (1, 2)]);
    driver.resume("other").unwrap();
    assert_eq!(days(&mut driver), [(0, 1), (1, 2)]);
}

#[test]
fn an_idle_partition_emits_its_unmatched_records_before_their_window_closes() {
    let mut driver = Driver::builder(&UNMATCHED, &()).partitions(3).start().unwrap();
    for key in KEYS {
        send(&mut driver, "in", key, [HOUR]);
    }
    send(&mut driver, "in", KEYS[0], [DAY + 2 * HOUR, DAY + 4 * HOUR]);
    assert_eq!(days(&mut driver), [(0, 3)]);
}

#[test]
fn a_live_stream_waits_for_the_delayed_one_that_it_is_merged_with() {
    let mut driver = Driver::new(&MERGED, &()).unwrap();
    send(&mut driver, "in", "a", [DAY - 1]);
    send(&mut driver, "live", "a", [DAY - 1, DAY]);
    assert_eq!(days(&mut driver), [], "the join still waits for a partner");
    send(&mut driver, "live", "a", [DAY + HOUR]);
    assert_eq!(days(&mut driver), [(0, 2)]);
}

#[test]
fn a_store_that_is_looked_up_does_not_grow_while_the_delayed_side_is_idle() {
    topology! {
        const JOINED: Topology = {
            let days = stream::<String, i64>("in").group_by_key().windowed_by(TimeWindows("1d"));
            let others = stream::<String, i64>("other").group_by_key().windowed_by(TimeWindows("1d"));
            let both = days.emit_strategy(OnWindowClose).count().join(others.count(Materialized("others")), |a, b| a + b);
            both.to_stream(|day, _| day.start / DAY).to("out");
        };
    }
    let mut driver = Driver::new(&JOINED, &()).unwrap();
    send(&mut driver, "in", "a", [0]);
    send(&mut driver, "other", "a", (0..50).map(|day| day * DAY));
    assert_eq!(days(&mut driver), [(0, 2)]);

    // A store with a long retention shows all that its changelog still has.
    topology! {
        const INSPECTED: Topology = {
            let others = stream::<String, i64>("other").group_by_key().windowed_by(TimeWindows("1d"));
            others.count(Materialized("others").retention("99d"));
        };
    }
    let inspected = Driver::builder(&INSPECTED, &()).restore(driver.snapshot().unwrap()).start().unwrap();
    assert_eq!(WindowStore::<String, i64>::named("others").fetch(&inspected, "a", ..).unwrap().len(), 2);
}
