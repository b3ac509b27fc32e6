//! A handler of the user's own.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use topo::{
    BoxError, Clock, Driver, ErrorKind, ErrorRecord, Failure, FailureKind, Json, KeyValueStore, OnDecodeError, OnError,
    Record, topology,
};

use crate::pairs;

topology! {
    const RATIOS: Topology = {
        stream::<String, i64>("in", Consumed("read"))
            .try_map_values(|n| u8::try_from(n), Named("narrow"))
            .map_values(|n| Json(1.0 / f64::from(n)))
            .to("out", Produced("write"));
    };
}

fn with(handler: impl Fn(&Failure<'_>) -> OnError + Send + Sync + 'static) -> Driver<'static> {
    Driver::builder(&RATIOS, &()).on_error(handler).start().unwrap()
}

#[test]
fn it_sees_each_kind_of_failure_with_its_input() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let notes = Arc::clone(&seen);
    let mut driver = with(move |failure| {
        assert_eq!((failure.key(), failure.headers().get("trace")), (Some(&b"secret"[..]), Some(&b"7"[..])));
        assert!(!format!("{failure:?}").contains("secret"));
        let (offset, length) = (failure.position().unwrap().offset, failure.value().unwrap().len());
        notes.lock().unwrap().push((failure.kind(), failure.error().kind(), failure.node(), offset, length));
        OnError::Skip
    });
    for value in [&[1][..], &(-1_i64).to_be_bytes(), &0_i64.to_be_bytes(), &1_i64.to_be_bytes()] {
        driver.send_record("in", Record::new("secret", value, 0).with_header("trace", "7")).unwrap();
    }
    let expected = [
        (FailureKind::Decode, ErrorKind::Decode, "read", 0, 1),
        (FailureKind::Processing, ErrorKind::Processor, "narrow", 1, 8),
        (FailureKind::Production, ErrorKind::Encode, "write", 2, 8),
    ];
    assert_eq!(*seen.lock().unwrap(), expected);
    assert_eq!([driver.undecodable_records(), driver.failed_records(), driver.unwritten_records()], [1; 3]);
    assert_eq!(driver.read("out").unwrap(), pairs(&[("secret", Json(1.0))]));
}

#[test]
fn it_sends_records_of_its_own_or_leaves_a_failure_to_the_policy() {
    let builder = Driver::builder(&RATIOS, &()).on_decode_error(OnDecodeError::DeadLetter("dead".into()));
    let handler = |failure: &Failure<'_>| match failure.kind() {
        FailureKind::Processing => {
            OnError::Send(vec![ErrorRecord::new("alerts", Record::new(failure.node(), 1_i64, 5))])
        }
        _ => failure.policy(),
    };
    let mut driver = builder.on_error(handler).start().unwrap();
    assert_eq!(driver.read::<String, i64>("alerts").unwrap(), []);
    driver.send("in", "a", "x").unwrap();
    driver.send("in", "b", -1_i64).unwrap();
    assert_eq!(driver.send("in", "c", 0_i64).unwrap_err().position().unwrap().offset, 2);
    assert_eq!(driver.read("dead").unwrap(), pairs(&[("a", "x".to_owned())]));
    assert_eq!(driver.read_records("alerts").unwrap(), [Record::new("narrow".to_owned(), 1_i64, 5)]);
}

#[test]
fn an_answer_that_cannot_be_carried_out_stops_with_both_errors() {
    type Answer = fn() -> OnError;
    fn send(topic: &str, value: f64, timestamp: i64) -> OnError {
        OnError::Send(vec![ErrorRecord::new(topic, Record::new("k", Json(value), timestamp))])
    }
    let answers: [(Answer, &str); 6] = [
        (|| panic!("oops"), "`on_error` failed: it panicked: oops"),
        (|| OnError::DeadLetter("in".into()), "the topology reads it"),
        (|| OnError::DeadLetter("dead letters".into()), "a name must be"),
        (|| send("alerts", f64::NAN, 0), "does not encode"),
        (|| send("alerts", 0.0, -1), "negative timestamp"),
        (|| OnError::Retry(Duration::ZERO), ""),
    ];
    for (answer, second) in answers {
        let mut driver = with(move |_| answer());
        let error = driver.send("in", "k", -1_i64).unwrap_err().to_string();
        assert!(error.contains("offset 0: `narrow` failed") && error.contains(second), "{error}");
        assert_eq!(driver.failed_records(), 0);
    }
}

/// How many calls are still to fail.
#[derive(Default)]
struct Outage(AtomicU32);

impl Outage {
    fn call(&self) -> Result<(), BoxError> {
        self.0.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).map_or(Ok(()), |_| Err("it is down".into()))
    }
}

topology! {
    const COUNTS: Topology<Outage> = |outage| {
        let records = stream::<String, i64>("in");
        records.to("copy");
        records.group_by_key().windowed_by(TimeWindows("10ms")).count(Materialized("windows")).to_stream().to("windows");
        let counts = records.group_by_key().count(Materialized("counts"));
        counts.to_stream().try_map_values(|count| outage.call().map(|()| count)).to("out");
        let ticks = key_value_store::<String, i64>("ticks");
        records.process(
            |context| {
                let _ = context.schedule(Clock::Wall, Duration::from_secs(1), move |_, context| {
                    ticks.put(context, "k", &(ticks.get(context, "k")?.unwrap_or(0) + 1))?;
                    outage.call()
                });
                |_, _| Ok(())
            },
            [ticks],
        );
    };
}

fn retrying(outage: &Outage, most: u32, caching: bool) -> Driver<'_> {
    let handler = move |failure: &Failure<'_>| match failure.retries() {
        retries if retries < most => OnError::Retry(failure.back_off()),
        _ => OnError::Skip,
    };
    Driver::builder(&COUNTS, outage).caching(caching).partitions(2).on_error(handler).start().unwrap()
}

#[test]
fn a_retry_counts_nothing_twice() {
    for caching in [false, true] {
        let outage = Outage::default();
        let mut driver = retrying(&outage, 3, caching);
        // The last one is late, which it is only if the clock of its window survives a retry.
        for time in [0, 1, 500, 2] {
            outage.0.store(3, Relaxed);
            driver.send_at("in", "k", 1_i64, time).unwrap();
            outage.0.store(3, Relaxed);
            driver.advance_clock(Duration::from_secs(1)).unwrap();
        }
        let mut values =
            |topic| driver.read::<Vec<u8>, i64>(topic).unwrap().into_iter().map(|it| it.1).collect::<Vec<_>>();
        assert_eq!([values("copy"), values("out"), values("windows")], [&[1; 4][..], &[1, 2, 3, 4], &[1, 2, 1]]);
        assert_eq!(KeyValueStore::<String, i64>::named("ticks").all(&driver).unwrap(), pairs(&[("k", 4), ("k", 4)]));
        assert_eq!((driver.failed_records(), driver.dropped_records().into_values().sum::<u64>()), (0, 1));
    }
}

#[test]
fn each_record_gets_its_own_retries() {
    for caching in [false, true] {
        let outage = Outage(AtomicU32::new(100));
        let mut driver = retrying(&outage, 2, caching);
        (0..3).for_each(|_| driver.send("in", "k", 1_i64).unwrap());
        assert_eq!((driver.failed_records(), outage.0.load(Relaxed)), (3, 100 - 3 * 3));
        assert_eq!(KeyValueStore::<String, i64>::named("counts").get(&driver, "k").unwrap(), Some(3));
    }
}

#[test]
fn the_back_off_doubles_up_to_a_minute() {
    let pauses = Arc::new(Mutex::new(Vec::new()));
    let notes = Arc::clone(&pauses);
    let mut driver = with(move |failure| {
        notes.lock().unwrap().push(failure.back_off().as_millis());
        if failure.retries() < 40 { OnError::Retry(failure.back_off()) } else { OnError::Fail }
    });
    assert!(driver.send("in", "k", "x").is_err());
    let pauses = pauses.lock().unwrap();
    assert_eq!((&pauses[..3], &pauses[9..11], pauses[40]), (&[100, 200, 400][..], &[51_200, 60_000][..], 60_000));
}
