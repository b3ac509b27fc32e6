//! Records that are late or early, and schedules across restarts.

use std::time::{Duration, SystemTime};

use topo::{Clock, Driver, ErrorKind, OnDecodeError, Record, Topology, WindowStore, topology};

use super::logs;

const HOUR: Duration = Duration::from_hours(1);
/// 2027-01-01.
const NOW_MS: i64 = 1_798_761_600_000;
const HOUR_MS: i64 = 3_600_000;

fn now() -> SystemTime {
    SystemTime::UNIX_EPOCH + Duration::from_millis(NOW_MS.cast_unsigned())
}

fn as_on_a_cluster(topology: &Topology, policy: OnDecodeError) -> Driver<'static> {
    Driver::builder(topology, &())
        .clock(now())
        .max_timestamp_ahead(HOUR)
        .on_decode_error(policy)
        .partitions(1)
        .start()
        .unwrap()
}

topology! {
    const INPUTS: Topology = {
        stream::<String, i64>("windowed")
            .group_by(|key, _| key.to_uppercase())
            .windowed_by(TimeWindows("1m"))
            .count(Materialized("counts"));
        stream::<String, i64>("left").join(stream::<String, i64>("right"), |a, b| a + b, JoinWindows("1m")).to("joined");
        table::<String, i64>("versions", Materialized("versions").versioned("1h"));
        table::<String, i64>("held").suppress(Suppressed().until_time_limit("1m")).to_stream().to("released");
        stream::<String, i64>("punctuated")
            .process(|context| {
                let _ = context.schedule(Clock::Stream, HOUR, |_, _| Ok(()));
                |record, context| context.forward(record)
            })
            .to("passed");

        stream::<String, i64>("copied").to("copy");
        stream::<String, i64>("counted").join(table::<String, i64>("rows"), |a, b| a + b).group_by_key().count();
    };
}

#[test]
fn a_record_from_the_future_is_refused_where_it_would_move_time() {
    for topic in ["windowed", "left", "right", "versions", "held", "punctuated"] {
        let mut driver = as_on_a_cluster(&INPUTS, OnDecodeError::Fail);
        driver.send_at(topic, "a", 1_i64, NOW_MS + HOUR_MS).unwrap();
        let error = driver.send_at(topic, "a", 1_i64, NOW_MS + HOUR_MS + 1).unwrap_err();
        assert_eq!((error.kind(), error.position().map(|at| at.offset)), (ErrorKind::Decode, Some(1)), "{topic}");
        assert!(error.to_string().contains("`max_timestamp_ahead`"), "{error}");
    }
    for topic in ["copied", "counted", "rows"] {
        as_on_a_cluster(&INPUTS, OnDecodeError::Fail).send_at(topic, "a", 1_i64, NOW_MS * 1000).unwrap();
    }
}

#[test]
fn later_windows_count_on_after_such_a_record() {
    let mut driver = as_on_a_cluster(&INPUTS, OnDecodeError::DeadLetter("dead".to_owned()));
    for time in [NOW_MS, NOW_MS * 1000, NOW_MS + 1] {
        driver.send_at("windowed", "a", 1_i64, time).unwrap();
    }
    assert_eq!(WindowStore::<String, i64>::named("counts").fetch(&driver, "A", ..).unwrap(), [(NOW_MS, 2)]);
    assert_eq!(driver.read_records::<String, i64>("dead").unwrap()[0].timestamp, NOW_MS);
}

#[test]
fn the_warning_for_a_late_record_gives_its_time_its_window_and_stream_time() {
    let mut driver = Driver::new(&INPUTS, &()).unwrap();
    let mut send = |topic: &str, time: i64| logs::of(|| driver.send_at(topic, "secret", 1_i64, time).unwrap());
    assert_eq!([send("windowed", 500_000), send("left", 500_000), send("windowed", 490_000)], ["", "", ""]);
    let (dropped, unjoined) = (send("windowed", 70_000), send("right", 70_000));
    assert!(dropped.contains("its time is 70000, the window 60000 to 120000, and stream time 500000"), "{dropped}");
    assert!(unjoined.contains("its time is 70000, the window 10000 to 130000, and stream time 500000"), "{unjoined}");
    assert!(!(dropped + &unjoined).to_lowercase().contains("secret"));
}

topology! {
    const DAILY: Topology = {
        stream::<String, i64>("in")
            .process(|context| {
                for name in ["first", "second"] {
                    let _ = context.schedule(Clock::Wall, 24 * HOUR, move |now, context| {
                        context.forward(Record::new(name.to_owned(), (now - NOW_MS) / HOUR_MS, now))
                    });
                }
                |_, _| Ok(())
            })
            .to("hours");
    };
}

#[test]
fn a_daily_schedule_fires_although_the_service_restarts_every_20_hours() {
    let (mut driver, mut hours) = (Driver::builder(&DAILY, &()).clock(now()).start().unwrap(), Vec::new());
    for hour in 1..=80 {
        driver.advance_clock(HOUR).unwrap();
        hours.extend(driver.read::<String, i64>("hours").unwrap().into_iter().map(|(_, hour)| hour));
        if hour % 20 == 0 {
            driver = Driver::builder(&DAILY, &()).restore(driver.snapshot().unwrap()).start().unwrap();
        }
    }
    assert_eq!(hours, [24, 24, 48, 48, 72, 72]);
}

#[test]
fn a_schedule_that_came_due_while_nothing_ran_fires_once_at_the_start() {
    let snapshot = Driver::builder(&DAILY, &()).clock(now()).start().unwrap().snapshot().unwrap();
    let mut driver = Driver::builder(&DAILY, &()).restore(snapshot).clock(now() + 60 * HOUR).start().unwrap();
    assert_eq!(driver.read::<String, i64>("hours").unwrap(), super::pairs(&[("first", 60), ("second", 60)]));
}

#[test]
fn a_clock_before_1970_is_refused() {
    let error = Driver::builder(&DAILY, &()).clock(SystemTime::UNIX_EPOCH - HOUR).start().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Usage);
}
