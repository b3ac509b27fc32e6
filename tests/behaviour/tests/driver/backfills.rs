//! `backfill`, from a snapshot that has kept the input.

use std::cell::Cell;
use std::ops::Range;

use topo::{Driver, KeyValueStore, OnDecodeError, Record, Topology, WindowStore, topology};

use crate::pairs;

fn upgrade(driver: &Driver<'_>, topology: &Topology) -> Result<Driver<'static>, topo::Error> {
    Driver::builder(topology, &()).keep_input(true).restore(driver.snapshot()?).start()
}

fn start(topology: &Topology, partitions: u32) -> Driver<'static> {
    Driver::builder(topology, &()).keep_input(true).partitions(partitions).start().unwrap()
}

fn counts(driver: &Driver<'_>, store: &'static str) -> Vec<(String, i64)> {
    KeyValueStore::<String, i64>::named(store).all(driver).unwrap()
}

topology! {
    const BEFORE: Topology = {
        stream::<String, i64>("left").group_by_key().count(Materialized("untouched")).to_stream().to("old");
        stream::<String, i64>("right").to("copy");
        table::<String, i64>("rows", Materialized("rows").versioned("1h"));
    };

    const EVERY_SHAPE: Topology = {
        let left = stream::<String, i64>("left");
        let right = stream::<String, i64>("right");
        let untouched = left.group_by_key().count(Materialized("untouched"));
        untouched.to_stream().to("old");
        right.to("copy");

        let [_small, large] = left.split().branch(|_, n| *n < 2).default_branch();
        let digits = large.merge(right).group_by(|_, n| n.to_string(), Grouped("digits"));
        let sums = digits.reduce(|sum, n| sum * 3 % 1000 + n, Materialized("sums").backfill());
        sums.to_stream().to("out");
        sums.filter(|_, sum| sum % 2 == 0, Materialized("even").backfill());
        digits.windowed_by(TimeWindows("20ms")).emit_strategy(OnWindowClose).count(Materialized("closed").backfill()).to_stream().to("closed");
        digits.windowed_by(SessionWindows("9ms")).count(Materialized("sessions").backfill()).to_stream().to("sessions");
        digits
            .windowed_by(TimeWindows("30ms").grace("5ms"))
            .count(Materialized("windows").backfill())
            .suppress(Suppressed("final").until_window_closes())
            .to_stream()
            .to("final");

        left.group_by_key()
            .cogroup(|_, n, total| total + n)
            .cogroup(right.group_by(|_, n| (n % 3).to_string(), Grouped("other")), |_, n, total| total * 2 % 999 - n)
            .aggregate(|| 0_i64, Materialized("both").backfill());
        right
            .select_key(|_, n| n.to_string())
            .repartition(Repartitioned("first").partitions(2))
            .select_key(|key, n| format!("{key}{}", n % 2))
            .repartition(Repartitioned("second").partitioner(|key, _, count| u32::from(key.ends_with('1')) % count))
            .to_table(Materialized("latest").backfill());
        table::<String, i64>("rows", Materialized("rows").versioned("1h"))
            .group_by(|key, n| (key.len().to_string(), n), Grouped("lengths"))
            .reduce(|sum, n| sum + n, |sum, n| sum - n, Materialized("lengths").backfill());
        untouched.map_values(|n| n * 2, Materialized("doubled").backfill());
    };
}

type Outputs = Vec<Vec<Record<Vec<u8>, Option<Vec<u8>>>>>;

fn send(driver: &mut Driver<'_>, times: Range<i64>) {
    for time in times {
        let topic = ["left", "right", "left", "rows"][usize::try_from(time % 4).unwrap()];
        driver.send_at(topic, (time % 13).to_string(), time * time % 11, time).unwrap();
    }
}

fn outputs(driver: &mut Driver<'_>) -> Outputs {
    ["old", "copy", "out", "closed", "sessions", "final"].map(|topic| driver.read_records(topic).unwrap()).into()
}

#[test]
fn each_store_ends_as_if_it_had_been_there_from_the_first_record() {
    for (partitions, upgraded_at) in [(1, 107), (3, 107), (4, 200), (3, 0)] {
        let (mut old, mut always) = (start(&BEFORE, partitions), start(&EVERY_SHAPE, partitions));
        send(&mut old, 0..upgraded_at);
        send(&mut always, 0..upgraded_at);
        _ = outputs(&mut always);
        let mut new = upgrade(&old, &EVERY_SHAPE).unwrap();
        assert!(outputs(&mut new).iter().all(Vec::is_empty));
        for times in [upgraded_at..upgraded_at, upgraded_at + 40..300, 300..400] {
            send(&mut new, times.clone());
            send(&mut always, times.clone());
            let expected = outputs(&mut always);
            assert!(expected.iter().all(|topic| topic.is_empty() == times.is_empty()));
            assert_eq!(outputs(&mut new), expected);
            for store in ["untouched", "sums", "even", "both", "latest", "lengths", "doubled"] {
                assert_eq!(counts(&new, store), counts(&always, store), "{store}");
            }
            // A restart does not backfill again.
            (new, always) = (upgrade(&new, &EVERY_SHAPE).unwrap(), upgrade(&always, &EVERY_SHAPE).unwrap());
        }
    }
}

topology! {
    const PLAIN: Topology = {
        stream::<String, i64>(["a", "b"]).group_by(|_, _| "all".to_owned(), Grouped("g")).count(Materialized("old"));
    };

    const REPAIRED: Topology = {
        stream::<String, i64>(["a", "b"]).group_by(|_, _| "all".to_owned(), Grouped("g")).count(Materialized("new").backfill());
    };

    const SAME_NAME: Topology = {
        stream::<String, i64>(["a", "b"]).group_by(|_, _| "all".to_owned(), Grouped("g")).count(Materialized("old").backfill());
    };

    const WINDOWED: Topology = {
        stream::<String, i64>(["a", "b"])
            .group_by(|_, _| "all".to_owned(), Grouped("g"))
            .windowed_by(TimeWindows("10ms"))
            .count(Materialized("windows").retention("1h").backfill());
    };

    const NEW_TABLE: Topology = {
        stream::<String, i64>(["a", "b"]).to_table(Materialized("table")).filter(|_, _| true, Materialized("new").backfill());
    };

    const WITH_EFFECTS: Topology<Cell<u32>> = |calls| {
        let input = stream::<String, i64>(["a", "b"]).peek(|_, _| calls.set(calls.get() + 1));
        input.foreach(|_, _| calls.set(calls.get() + 1));
        input.group_by_key().count(Materialized("new").backfill());
    };
}

fn refusal(driver: &Driver<'_>, topology: &Topology) -> String {
    upgrade(driver, topology).unwrap_err().to_string()
}

#[test]
fn inputs_are_merged_by_timestamp_in_whatever_order_they_were_read() {
    let mut old = start(&PLAIN, 1);
    for topic in ["a", "b"] {
        (0..30).for_each(|time| old.send_at(topic, "ann", 1_i64, time).unwrap());
    }
    let windows = WindowStore::<String, i64>::named("windows");
    let new = upgrade(&old, &WINDOWED).unwrap();
    assert_eq!([0, 10, 20].map(|start| windows.get(&new, "all", start).unwrap()), [Some(20); 3]);
}

#[test]
fn an_input_that_was_read_further_closes_no_window_for_the_unread_records_of_another() {
    let mut old = start(&PLAIN, 2);
    old.send_at("b", "ann", 1_i64, 1).unwrap();
    old.pause("b").unwrap();
    old.send_at("b", "ann", 1_i64, 12).unwrap();
    for time in [2, 11, 50] {
        old.send_at("a", "ann", 1_i64, time).unwrap();
    }
    let windows = WindowStore::<String, i64>::named("windows");
    let new = upgrade(&old, &WINDOWED).unwrap();
    assert_eq!([0, 10, 50].map(|start| windows.get(&new, "all", start).unwrap()), [Some(2), Some(2), Some(1)]);
}

#[test]
fn an_unread_input_counts_once_and_an_unread_repartition_topic_is_refused() {
    let mut old = start(&PLAIN, 2);
    old.send("a", "ann", 1_i64).unwrap();
    old.pause("b").unwrap();
    old.send("b", "ann", 1_i64).unwrap();
    assert_eq!(counts(&upgrade(&old, &REPAIRED).unwrap(), "new"), pairs(&[("all", 2)]));

    old.pause("g-repartition").unwrap();
    old.send("a", "ann", 1_i64).unwrap();
    assert!(refusal(&old, &REPAIRED).contains("`g-repartition` has unread records"));
    old.resume("g-repartition").unwrap();
    assert_eq!(counts(&upgrade(&old, &REPAIRED).unwrap(), "new"), pairs(&[("all", 3)]));
}

#[test]
fn a_backfill_that_would_miss_records_or_count_them_twice_is_refused() {
    let mut forgetful = Driver::new(&PLAIN, &()).unwrap();
    assert_eq!(counts(&upgrade(&forgetful, &NEW_TABLE).unwrap(), "new"), []);
    forgetful.send("a", "ann", 1_i64).unwrap();
    let mut old = upgrade(&forgetful, &PLAIN).unwrap();
    old.send("a", "ann", 1_i64).unwrap();
    assert!(refusal(&old, &REPAIRED).contains("the snapshot has 1 of the 2 records that were read from `a`"));
    assert!(refusal(&old, &SAME_NAME).contains("`old-changelog` has records of its own"));
    assert!(refusal(&old, &NEW_TABLE).contains("the table `table` is new too"));
}

#[test]
fn a_rollback_finds_the_old_store_and_the_next_upgrade_misses_nothing() {
    let mut old = start(&PLAIN, 2);
    old.send("a", "ann", 1_i64).unwrap();
    let mut rolled_back = upgrade(&upgrade(&old, &REPAIRED).unwrap(), &PLAIN).unwrap();
    rolled_back.send("a", "ann", 1_i64).unwrap();
    assert_eq!(counts(&rolled_back, "old"), pairs(&[("all", 2)]));
    assert_eq!(counts(&upgrade(&rolled_back, &REPAIRED).unwrap(), "new"), pairs(&[("all", 2)]));
}

#[test]
fn no_effect_and_no_dead_letter_is_repeated() {
    let policy = OnDecodeError::DeadLetter("dead".to_owned());
    let mut old = Driver::builder(&PLAIN, &()).keep_input(true).on_decode_error(policy.clone()).start().unwrap();
    old.send("a", "ann", 1_i64).unwrap();
    old.send("a", "ann", vec![0_u8]).unwrap();
    let calls = Cell::new(0);
    let builder = Driver::builder(&WITH_EFFECTS, &calls).on_decode_error(policy);
    let mut new = builder.restore(old.snapshot().unwrap()).start().unwrap();
    assert_eq!((counts(&new, "new"), calls.get()), (pairs(&[("ann", 1)]), 0));
    assert_eq!(new.read::<Vec<u8>, Vec<u8>>("dead").unwrap(), []);
    new.send("a", "ann", 1_i64).unwrap();
    assert_eq!(calls.get(), 2);
}
