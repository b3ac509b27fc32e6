//! A cursor gives what an eager read gives, reads only as far as it is taken, and sees the writes of its loop.

use std::cell::Cell;
use std::fmt::Debug;
use std::time::Duration;

use topo::{
    BoxError, ByteOrder, Clock, Codec, Cursor, Driver, ErrorKind, Json, KeyValueStore, Record, Session, SessionStore,
    Stores, WindowStore, topology,
};

thread_local!(static DECODED: Cell<usize> = const { Cell::new(0) });

/// Counts how often it is decoded.
struct Counted(u32);

impl Codec for Counted {
    const ORDER: ByteOrder = ByteOrder::Natural;

    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        self.0.encode(bytes)
    }

    fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
        DECODED.set(DECODED.get() + 1);
        u32::decode(bytes).map(Self)
    }
}

topology! {
    const STORES: Topology = {
        table::<i64, i64>("numbers", Materialized("numbers"));
        table::<f64, i64>("floats", Materialized("floats"));
        table::<String, i64>("text", Materialized("text"));
        table::<String, i64>("versions", Materialized("versions").versioned("1s"));
        table::<Vec<u8>, i64>("bytes", Materialized("bytes"));
        table::<Json<String>, i64>("json", Materialized("json"));
        table::<Counted, Counted>("counted", Materialized("counted"));
        let clicks = stream::<String, i64>("clicks").group_by_key();
        clicks.windowed_by(TimeWindows("10ms")).count(Materialized("windows").retention("3s"));
        clicks.windowed_by(SessionWindows("2ms")).count(Materialized("sessions").retention("1h"));
        let totals = key_value_store::<u32, i64>("totals");
        stream::<String, u32>("parts").process(|record, context| totals.put(context, &record.value, &1), [totals]);
    };
}

fn driver() -> Driver<'static> {
    Driver::builder(&STORES, &()).partitions(3).start().unwrap()
}

fn pairs<K, V>(cursor: Cursor<K, V>, stores: &impl Stores) -> Vec<(K, V)> {
    cursor.iter(stores).map(|entry| entry.map(|entry| (entry.key, entry.value)).unwrap()).collect()
}

#[track_caller]
fn both_ways<K: Debug + PartialEq, V: Debug + PartialEq>(
    driver: &Driver<'_>,
    cursor: impl Fn() -> Result<Cursor<K, V>, topo::Error>,
    expected: impl IntoIterator<Item = (K, V)>,
) {
    let mut expected: Vec<_> = expected.into_iter().collect();
    assert_eq!(pairs(cursor().unwrap(), driver), expected);
    expected.reverse();
    assert_eq!(pairs(cursor().unwrap().rev(), driver), expected);
}

#[test]
fn pages_of_several_partitions_join_up_in_the_order_of_the_keys() {
    let (mut driver, numbers) = (driver(), || -150..150_i32);
    for number in numbers() {
        driver.send("numbers", i64::from(number), 1_i64).unwrap();
        driver.send("floats", f64::from(number) / 4.0, 1_i64).unwrap();
    }
    let (whole, floats) = (KeyValueStore::<i64, i64>::named("numbers"), KeyValueStore::<f64, i64>::named("floats"));
    both_ways(&driver, || whole.scan(&driver, ..), numbers().map(|number| (number.into(), 1)));
    both_ways(&driver, || whole.scan(&driver, -70..=-3), (-70..=-3).map(|number| (number, 1)));
    both_ways(&driver, || floats.scan(&driver, ..), numbers().map(|number| (f64::from(number) / 4.0, 1)));
    both_ways(&driver, || floats.scan(&driver, -20.0..9.0), (-80..36).map(|number| (f64::from(number) / 4.0, 1)));
}

#[test]
fn a_key_that_several_partitions_have_comes_once_for_each() {
    let mut driver = driver();
    (0..2400_u32).try_for_each(|part| driver.send("parts", part.to_string(), part % 60)).unwrap();
    let totals = KeyValueStore::<u32, i64>::named("totals");
    both_ways(&driver, || totals.scan(&driver, ..), (0..180).map(|part| (part / 3, 1)));
}

#[test]
fn a_prefix_finds_keys_of_every_length_also_in_a_versioned_store() {
    let mut keys: Vec<String> = (0..400).map(|number| format!("{}", number * 7)).collect();
    let mut driver = driver();
    for name in ["text", "versions"] {
        for (time, key) in [0, 1].into_iter().flat_map(|time| keys.iter().map(move |key| (time, key))) {
            driver.send_at(name, key, Some(time).filter(|_| time == 0 || !key.ends_with('1')), time).unwrap();
        }
    }
    keys.retain(|key| !key.ends_with('1'));
    keys.sort();
    for store in ["text", "versions"].map(KeyValueStore::<String, i64>::named) {
        for prefix in ["", "1", "14", "1400", "14000"] {
            let found = keys.iter().filter(|key| key.starts_with(prefix));
            both_ways(&driver, || store.scan_prefix(&driver, prefix), found.map(|key| (key.clone(), 1)));
        }
    }
}

#[test]
fn a_prefix_may_end_in_the_greatest_byte_but_not_be_one_of_json() {
    let mut driver = driver();
    let keys: [&[u8]; 5] = [&[1, 254], &[1, 255], &[1, 255, 255, 0], &[2], &[255, 3]];
    keys.into_iter().try_for_each(|key| driver.send("bytes", key, 1_i64)).unwrap();
    let store = KeyValueStore::<Vec<u8>, i64>::named("bytes");
    for (prefix, found) in [(&[1, 255][..], &keys[1..3]), (&[255], &keys[4..])] {
        both_ways(&driver, || store.scan_prefix(&driver, prefix), found.iter().map(|key| (key.to_vec(), 1)));
    }
    let refused = KeyValueStore::<Json<String>, i64>::named("json").scan_prefix(&driver, "a").unwrap_err();
    assert_eq!(refused.kind(), ErrorKind::Usage);
}

#[test]
fn the_versions_of_a_key_are_those_that_held_within_the_times_and_the_history() {
    let (mut driver, store) = (driver(), KeyValueStore::<String, i64>::named("versions"));
    let versions = || (0..150).map(|step| (step * 10, Some(step).filter(|step| step % 9 != 8)));
    versions().try_for_each(|(time, value)| driver.send_at("versions", "ann", value, time)).unwrap();
    both_ways(&driver, || store.scan_versions(&driver, "ann", 705..=900), versions().skip(70).take(21));
    // The history reaches back to 490.
    both_ways(&driver, || store.scan_versions(&driver, "ann", ..), versions().skip(49));
    both_ways(&driver, || store.scan_versions(&driver, "ann", ..400), []);
    both_ways(&driver, || store.scan_versions(&driver, "bob", ..), []);
}

#[test]
fn the_windows_and_sessions_of_a_key_come_in_the_order_of_time() {
    let mut driver = driver();
    for (time, key) in (0..500).flat_map(|step| [(step * 10, "ann"), (step * 10, "anna")]) {
        driver.send_at("clicks", key, 1_i64, time).unwrap();
    }
    let (windows, sessions) = (WindowStore::<String, i64>::named("windows"), SessionStore::named("sessions"));
    both_ways(&driver, || windows.scan(&driver, "ann", ..4000), (200..400).map(|step| (step * 10, 1)));
    let session = |step: i64| (Session::new("ann".to_owned(), step * 10, step * 10), 1_i64);
    both_ways(&driver, || sessions.scan(&driver, "ann", 95..=900), (10..=90).map(session));
}

#[test]
fn only_the_entries_that_are_taken_are_decoded_and_each_has_its_timestamp() {
    let (mut driver, store) = (driver(), KeyValueStore::<Counted, Counted>::named("counted"));
    (0..5000).try_for_each(|key| driver.send_at("counted", Counted(key), Counted(key), key.into())).unwrap();
    DECODED.set(0);
    let last = store.scan(&driver, ..).unwrap().rev().iter(&driver).take(128).last().unwrap().unwrap();
    assert_eq!((last.key.0, last.value.0, last.timestamp, DECODED.get()), (4872, 4872, 4872, 2 * 128));
}

#[test]
fn a_cursor_that_turns_round_goes_back_from_its_last_entry() {
    let (mut driver, store) = (driver(), KeyValueStore::<i64, i64>::named("numbers"));
    (0..9_i64).try_for_each(|key| driver.send("numbers", key, key)).unwrap();
    let mut cursor = store.scan(&driver, ..).unwrap();
    assert!((0..3).all(|key| cursor.next(&driver).unwrap().unwrap().key == key));
    assert_eq!(pairs(cursor.rev(), &driver), [(1, 1), (0, 0)]);
}

topology! {
    /// Each second, a loop sends the entries on. It deletes the one after each, and marks the one after that.
    const SIEVE: Topology = {
        let waiting = key_value_store::<i64, bool>("waiting", Materialized().caching(true));
        stream::<i64, bool>("in")
            .process_values(
                |context| {
                    let _ = context.schedule(Clock::Wall, Duration::from_secs(1), move |now, context| {
                        let mut cursor = waiting.scan_fixed::<i64, _>(context, ..60)?;
                        while let Some(entry) = cursor.next(context)? {
                            waiting.delete(context, &(*entry.key + 1))?;
                            waiting.put(context, &(*entry.key + 2), &true)?;
                            context.forward(Record::new(entry.key, entry.value, now))?;
                        }
                        Ok(())
                    });
                    move |record, context| waiting.put(context, &record.key, &record.value)
                },
                [waiting],
            )
            .to("out");
    };

    /// A record with no value asks for the windows that start from its time on, newest first.
    const BY_TIME: Topology = {
        let seen = window_store::<String, i64>("seen", "1ms", "2s", Materialized().caching(true));
        stream::<String, Option<i64>>("in")
            .process(
                |record, context| {
                    let Some(value) = record.value else {
                        let mut eager = seen.fetch_all(context, record.timestamp..)?;
                        eager.sort_by(|one, other| (one.1, &one.0).cmp(&(other.1, &other.0)));
                        let lazy = seen.scan_all(context, record.timestamp..)?.iter(context);
                        assert!(lazy.map(|entry| entry.unwrap().value).eq(eager.iter().map(|window| window.2)));
                        let mut cursor = seen.scan_all(context, record.timestamp..)?.rev();
                        while let Some(entry) = cursor.next(context)? {
                            context.forward(Record::new(entry.key.0, entry.key.1, record.timestamp))?;
                        }
                        return Ok(());
                    };
                    seen.put(context, &record.key, record.timestamp, &value)
                },
                [seen],
            )
            .to("out");
    };
}

#[test]
fn a_loop_sees_its_own_writes_with_and_without_a_cache() {
    for caching in [false, true] {
        let mut driver = Driver::builder(&SIEVE, &()).caching(caching).start().unwrap();
        (0..40_i64).try_for_each(|key| driver.send("in", key, false)).unwrap();
        driver.advance_clock(Duration::from_secs(1)).unwrap();
        let expected: Vec<_> = (0..30).map(|half| (half * 2, half > 0)).collect();
        assert_eq!(driver.read::<i64, bool>("out").unwrap(), expected);
    }
}

#[test]
fn the_windows_of_all_keys_come_by_time_also_those_from_before_the_first_scan() {
    for caching in [false, true] {
        let mut driver = Driver::builder(&BY_TIME, &()).caching(caching).start().unwrap();
        let window = |step: i64| (format!("key-{}", step % 3), step / 3 * 50);
        for (steps, first_kept) in [(0..90, 0), (90..300, 180)] {
            let end = steps.end;
            steps.into_iter().try_for_each(|step| driver.send_at("in", window(step).0, step, window(step).1)).unwrap();
            driver.send_at("in", "", None::<i64>, 0).unwrap();
            assert_eq!(
                driver.read::<String, i64>("out").unwrap(),
                (first_kept..end).rev().map(window).collect::<Vec<_>>()
            );
        }
    }
}

#[test]
fn the_sessions_of_all_keys_come_by_their_ends_past_any_that_start_too_late() {
    topology! {
        const OVERLAPPING: Topology = {
            let visits = session_store::<i64, bool>("visits", "1h");
            stream::<i64, bool>("in")
                .process(
                    |record, context| {
                        for end in 100..300 {
                            visits.put(context, &Session::new(end, if end % 50 == 0 { 0 } else { end }, end), &true)?;
                        }
                        let mut cursor = visits.scan_all(context, 40..=60)?;
                        while let Some(entry) = cursor.next(context)? {
                            visits.delete(context, &entry.key)?;
                            context.forward(Record::new(entry.key.end, entry.value, record.timestamp))?;
                        }
                        Ok(())
                    },
                    [visits],
                )
                .to("out");
        };
    }
    let mut driver = Driver::new(&OVERLAPPING, &()).unwrap();
    driver.send("in", 0_i64, true).unwrap();
    assert_eq!(driver.read::<i64, bool>("out").unwrap(), [100, 150, 200, 250].map(|end| (end, true)));
}

#[test]
fn the_cache_of_a_declared_store_logs_the_last_write_of_each_key() {
    topology! {
        const TWICE: Topology = {
            let last = key_value_store::<String, i64>("last", Materialized().caching(true));
            stream::<String, i64>("in").process(
                |record, context| (0..=record.value).try_for_each(|value| last.put(context, &record.key, &value)),
                [last],
            );
        };
    }
    for (caching, logged) in [(false, vec![0, 1, 2]), (true, vec![2])] {
        let mut driver = Driver::builder(&TWICE, &()).caching(caching).keep_internal_topics(true).start().unwrap();
        driver.send("in", "ann", 2_i64).unwrap();
        let changelog = driver.read::<String, i64>("last-changelog").unwrap();
        assert_eq!(changelog.into_iter().map(|(_, value)| value).collect::<Vec<_>>(), logged);
    }
}
