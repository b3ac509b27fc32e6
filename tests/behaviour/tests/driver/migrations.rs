//! `formerly` and `migrate`, rehearsed from a snapshot.

use topo::{Driver, ErrorKind, KeyValueStore, Record, SessionStore, Topology, WindowStore, topology};

use crate::pairs;

fn upgrade(driver: &Driver<'_>, topology: &Topology) -> Result<Driver<'static>, topo::Error> {
    Driver::builder(topology, &()).restore(driver.snapshot()?).start()
}

macro_rules! every_kind {
    ($name:ident: $sums:expr, $closed:expr, $sessions:expr, $held:expr, $pairs:expr, $rates:expr, $late:expr, $bills:expr) => {
        topology! {
            const $name: Topology = {
                let left = stream::<String, String>("left");
                let grouped = left.group_by_key();
                grouped.count($sums).suppress($held).to_stream().to("out");
                grouped.windowed_by(TimeWindows("10ms")).emit_strategy(OnWindowClose).count($closed).to_stream().to("out");
                grouped.windowed_by(SessionWindows("4ms")).count($sessions).to_stream().to("out");
                left.outer_join(stream::<String, String>("right"), |a, b| format!("{a:?} {b:?}"), JoinWindows("3ms"), $pairs).to("out");
                let rates = table::<String, String>("rates", $rates);
                left.join(rates, |a, b| format!("{a} {b}"), $late).to("out");
                table::<String, String>("orders", Materialized("orders"))
                    .join(rates, |order| order.clone(), |a, b| format!("{a} {b}"), $bills, Pinned().subscription_topic("s").response_topic("r"))
                    .to_stream()
                    .to("out");
            };
        }
    };
}

every_kind!(
    OLD_NAMES: Materialized("a"), Materialized("b").retention("1h"), Materialized("c"), Suppressed("d").until_time_limit("9ms"),
    StreamJoined().store_name("e"), Materialized("f").versioned("1h"), Joined("g").grace("7ms"), TableJoined("h")
);
every_kind!(
    NEW_NAMES: Materialized("a2").formerly("a"), Materialized("b2").retention("1h").formerly("b"), Materialized("c2").formerly("c"),
    Suppressed("d2").until_time_limit("9ms").formerly("d"), StreamJoined().store_name("e2").formerly("e"),
    Materialized("f2").versioned("1h").formerly("f"), Joined("g2").grace("7ms").formerly("g"), TableJoined("h2").formerly("h")
);

fn run(driver: &mut Driver<'_>, times: std::ops::Range<i64>) -> Vec<Record<Vec<u8>, Option<Vec<u8>>>> {
    for time in times {
        let topic = ["left", "right", "left", "rates", "orders"][usize::try_from(time % 5).unwrap()];
        driver.send_at(topic, (time % 7 % 4).to_string(), (time % 3).to_string(), time).unwrap();
    }
    driver.read_records("out").unwrap()
}

#[test]
fn every_kind_of_store_goes_on_under_a_new_name() {
    for partitions in [1, 3] {
        let mut old = Driver::builder(&OLD_NAMES, &()).partitions(partitions).start().unwrap();
        assert!(run(&mut old, 0..101).len() > 100);
        let (mut restarted, mut renamed) = (upgrade(&old, &OLD_NAMES).unwrap(), upgrade(&old, &NEW_NAMES).unwrap());
        assert!(renamed.unclaimed_changelogs().is_empty());
        assert_eq!(run(&mut renamed, 101..200), run(&mut restarted, 101..200));
    }
}

macro_rules! counting {
    ($($name:ident: $store:expr;)*) => {$(
        topology! {
            const $name: Topology = { stream::<String, i64>("in").group_by_key().count($store); };
        }
    )*};
}

counting! {
    OLD: Materialized("old");
    TENFOLD: Materialized("new").formerly("old").migrate(|count: i64| (count > 1).then_some(count * 10));
    SETTLED: Materialized("new");
    FAILING: Materialized("new").formerly("old").migrate(|count: i64| if count > 1 { Err("too many") } else { Ok(count) });
    MISREADING: Materialized("new").formerly("old").migrate(|count: i32| i64::from(count));
    MISSPELT: Materialized("new").formerly("odl");
    BACK: Materialized("old").formerly("new");
}

fn counted() -> Driver<'static> {
    let mut driver = Driver::new(&OLD, &()).unwrap();
    for key in ["a", "b", "a"] {
        driver.send("in", key, 0_i64).unwrap();
    }
    driver
}

fn all(driver: &Driver<'_>, store: &'static str) -> Vec<(String, i64)> {
    KeyValueStore::<String, i64>::named(store).all(driver).unwrap()
}

#[test]
fn values_are_converted_once_and_a_rollback_finds_the_old_ones() {
    let mut new = upgrade(&counted(), &TENFOLD).unwrap();
    new.send("in", "a", 0_i64).unwrap();
    let restarted = upgrade(&new, &TENFOLD).unwrap();
    let settled = upgrade(&restarted, &SETTLED).unwrap();
    assert_eq!((all(&settled, "new"), settled.unclaimed_changelogs()), (pairs(&[("a", 21)]), &[][..]));
    assert_eq!(all(&upgrade(&restarted, &BACK).unwrap(), "old"), pairs(&[("a", 21)]));
    let stale = Driver::builder(&OLD, &()).restore(restarted.snapshot().unwrap()).accept("old:retired-name-reused");
    let stale = stale.start().unwrap();
    assert_eq!(all(&stale, "old"), pairs(&[("a", 2), ("b", 1)]));
    assert!(upgrade(&stale, &TENFOLD).unwrap_err().to_string().ends_with("since `new-changelog` has records"));
}

#[test]
fn a_conversion_that_fails_gives_the_position_of_its_entry() {
    let error = upgrade(&counted(), &FAILING).unwrap_err().to_string();
    let position = "topic `old-changelog`, partition 0, offset 0";
    assert_eq!(error, format!("{position}: the store `new` cannot take over this entry: `migrate` failed: too many"));
    assert_eq!(upgrade(&counted(), &MISREADING).unwrap_err().kind(), ErrorKind::Decode);
    assert_eq!(upgrade(&counted(), &MISSPELT).unwrap().unclaimed_changelogs(), ["old-changelog"]);
}

#[test]
fn a_new_type_without_migrate_is_refused() {
    topology! {
        const NARROWER: Topology = {
            stream::<String, i64>("in").group_by_key().aggregate(|| 0_i32, |_, _, n| n, Materialized("new").formerly("old"));
        };
    }
    let error = upgrade(&counted(), &NARROWER).unwrap_err().to_string();
    assert!(error.contains("from `i64` to `i32`") && !error.contains("store-reassigned"), "{error}");
    let unrecorded = Driver::builder(&NARROWER, &()).restore(counted().snapshot().unwrap().without_record());
    let error = unrecorded.start().unwrap_err().to_string();
    assert!(error.contains("an entry of the store `new` does not decode as `i32`"), "{error}");
}

#[test]
fn windows_sessions_and_versions_keep_their_times() {
    fn text(count: i64) -> Option<String> {
        (count != 2).then(|| count.to_string())
    }
    topology! {
        const NUMBERS: Topology = {
            let grouped = stream::<String, i64>("in").group_by_key();
            grouped.windowed_by(TimeWindows("10ms").grace("1h")).count(Materialized("w"));
            grouped.windowed_by(SessionWindows("5ms").grace("1h")).count(Materialized("s"));
            grouped.count(Materialized("v").versioned("1h"));
        };

        const TEXTS: Topology = {
            let windows = window_store::<String, String>("w2", "10ms", "1h", Materialized().formerly("w").migrate(text));
            let sessions = session_store::<String, String>("s2", "1h", Materialized().formerly("s").migrate(text));
            let versions = key_value_store::<String, String>("v2", Materialized().versioned("1h").formerly("v").migrate(text));
            stream::<String, i64>("in").process(|_, _| Ok(()), [windows, sessions, versions]);
        };
    }
    let mut old = Driver::new(&NUMBERS, &()).unwrap();
    for time in [11, 12, 14, 31, 32] {
        old.send_at("in", "k", 0_i64, time).unwrap();
    }
    let new = upgrade(&old, &TEXTS).unwrap();
    assert_eq!(WindowStore::<String, String>::named("w2").fetch(&new, "k", ..).unwrap(), [(10, "3".to_owned())]);
    let sessions = SessionStore::<String, String>::named("s2").fetch(&new, "k", ..).unwrap();
    assert_eq!(sessions, [(topo::Session::new("k".to_owned(), 11, 14), "3".to_owned())]);
    let version = |time| KeyValueStore::<String, String>::named("v2").get_as_of(&new, "k", time).unwrap();
    assert_eq!([11, 13, 14].map(version), [Some("1".to_owned()), None, Some("3".to_owned())]);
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
    let mut old = Driver::builder(&BEFORE, &()).partitions(2).start().unwrap();
    for time in [1, 11] {
        old.send_at("input", "k", "a", time).unwrap();
    }
    let mut new = upgrade(&old, &AFTER).unwrap();
    new.send_at("input", "k", "a", 21).unwrap();
    assert_eq!(new.read("output").unwrap(), [(topo::Windowed::<_, 10>::new("a".to_owned(), 10), 1_i64)]);
}
