use std::ops::Bound;

use topo::{Driver, ErrorKind, Json, KeyValueStore, Session, SessionStore, WindowStore, topology};

use crate::pairs;

topology! {
    const STORES: Topology = {
        let grouped = stream::<String, i64>("in").group_by_key();
        grouped.count(Materialized("counts"));
        grouped.reduce(i64::max, Materialized("history").versioned("1h"));
        grouped.windowed_by(TimeWindows("10ms")).count(Materialized("windows").retention("50ms"));
        grouped.windowed_by(SessionWindows("10ms").grace("1h")).count(Materialized("sessions"));
    };
}

const COUNTS: KeyValueStore<String, i64> = KeyValueStore::named("counts");

fn filled() -> Driver<'static> {
    let mut driver = Driver::new(&STORES, &()).unwrap();
    for (key, time) in [("a", 1), ("b", 2), ("a", 5), ("ab", 12), ("a", 30)] {
        driver.send_at("in", key, time, time).unwrap();
    }
    driver
}

#[test]
fn key_value_stores_answer_by_key_and_by_range() {
    let driver = filled();
    assert_eq!((COUNTS.get(&driver, "a").unwrap(), COUNTS.get(&driver, "z").unwrap()), (Some(3), None));
    assert_eq!(COUNTS.all(&driver).unwrap(), pairs(&[("a", 3), ("ab", 1), ("b", 1)]));
    let between = (Bound::Excluded("a".to_owned()), Bound::Excluded("b".to_owned()));
    assert_eq!(COUNTS.range(&driver, between).unwrap(), pairs(&[("ab", 1)]));
    assert_eq!(COUNTS.range(&driver, "b".to_owned().."a".to_owned()).unwrap(), []);
}

#[test]
fn versioned_stores_answer_for_the_past() {
    let (driver, history) = (filled(), KeyValueStore::<String, i64>::named("history"));
    assert_eq!(
        [0, 4, 5, 99].map(|time| history.get_as_of(&driver, "a", time).unwrap()),
        [None, Some(1), Some(5), Some(30)]
    );
    assert_eq!(history.range(&driver, .."b".to_owned()).unwrap(), pairs(&[("a", 30), ("ab", 12)]));
}

#[test]
fn window_stores_answer_within_their_retention() {
    let (mut driver, windows) = (filled(), WindowStore::<String, i64>::named("windows"));
    assert_eq!(windows.get(&driver, "a", 0).unwrap(), Some(2));
    assert_eq!(windows.fetch(&driver, "a", ..).unwrap(), [(0, 2), (30, 1)]);
    assert_eq!(windows.fetch_all(&driver, 10..30).unwrap(), [("ab".to_owned(), 10, 1)]);
    driver.send_at("in", "c", 0_i64, 50).unwrap();
    assert_eq!(windows.fetch(&driver, "a", ..).unwrap(), [(30, 1)]);
}

#[test]
fn session_stores_answer_by_overlap() {
    let (driver, sessions) = (filled(), SessionStore::<String, i64>::named("sessions"));
    let session = |key: &str, start, end| Session::new(key.to_owned(), start, end);
    assert_eq!(sessions.fetch(&driver, "a", 5..=30).unwrap(), [(session("a", 1, 5), 2), (session("a", 30, 30), 1)]);
    assert_eq!(sessions.fetch_all(&driver, 6..30).unwrap(), [(session("ab", 12, 12), 1)]);
}

#[test]
fn a_query_that_does_not_fit_says_why() {
    let driver = filled();
    let failure = |name| KeyValueStore::<String, i64>::named(name).get(&driver, "a").unwrap_err().to_string();
    assert_eq!(
        failure("count"),
        "the topology has no store called `count`; it has `counts`, `history`, `windows`, `sessions`"
    );
    assert_eq!(failure("windows"), "the store `windows` is of the kind `Window`, not `KeyValue`");
    assert_eq!(COUNTS.get_as_of(&driver, "a", 1).unwrap_err().kind(), ErrorKind::Usage);
    let error = KeyValueStore::<Json<i32>, i64>::named("counts").all(&driver).unwrap_err();
    assert_eq!(error.to_string(), "the keys of the store `counts` are `String`, not `Json<i32>`");
}

#[test]
fn a_join_with_a_long_grace_finds_partners_across_segments_until_they_expire() {
    topology! {
        const PAIRS: Topology = {
            stream::<String, i64>("left")
                .join(
                    stream::<String, i64>("right"),
                    |left, _| *left,
                    JoinWindows("1s").grace("1m"),
                    StreamJoined().store_name("pairs"),
                )
                .to("out");
        };
    }
    let mut driver = Driver::new(&PAIRS, &()).unwrap();
    for time in (0..=100_000).step_by(500) {
        driver.send_at("left", "a", time, time).unwrap();
    }
    for time in [37_000, 38_000, 50_000] {
        driver.send_at("right", "a", 0_i64, time).unwrap();
    }
    let partners: Vec<i64> = driver.read::<String, i64>("out").unwrap().into_iter().map(|(_, time)| time).collect();
    assert_eq!(partners, [38_500, 39_000, 49_000, 49_500, 50_000, 50_500, 51_000]);

    let kept = WindowStore::<String, i64>::named("pairs-this-join-store").fetch(&driver, "a", ..).unwrap();
    assert_eq!(kept, (38_500..=100_000).step_by(500).map(|time| (time, time)).collect::<Vec<_>>());
}
