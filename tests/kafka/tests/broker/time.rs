//! Clocks and schedules across restarts, records from the future, and catching up.

use std::collections::BTreeMap;
use std::time::{Duration, SystemTime};

use topo::{Clock, OnDecodeError, Record, topology};
use topo_kafka_tests::Language::Rust;
use topo_kafka_tests::{App, Message, until};

use crate::offsets::ONE_PARTITION;
use crate::{assert_mentions, counts, recent_hour, refusal, running};

const MINUTE: i64 = 60_000;

topology! {
    const TICKS: Topology = {
        stream::<String, String>("input")
            .process(|context| {
                context.schedule(Clock::Wall, Duration::from_secs(6), move |now, context| {
                    context.forward(Record::new("tick".to_owned(), String::new(), now))
                });
                move |record, context| context.forward(record)
            })
            .to("output");
    };

    /// A record's value is its time.
    const FINAL_COUNTS: Topology = {
        stream::<String, String>("input", Consumed().timestamp(|record| record.value.parse().unwrap()))
            .group_by_key()
            .windowed_by(TimeWindows("1m"))
            .count(Materialized("counts"))
            .suppress(Suppressed("final").until_window_closes())
            .to_stream(|window, _| window.key.clone())
            .to("output");
    };

    const STATELESS: Topology = {
        stream::<String, String>("input", Consumed().timestamp(|record| record.value.parse().unwrap())).foreach(|_, _| {});
    };
}

fn run(app: &App, topology: &topo::Topology, config: topo::kafka::Config, records: &[(&str, i64)]) {
    app.send("input", records.iter().map(|(key, time)| Message::new(key, time)));
    let service = running(topology, config);
    app.settle(&["input"]);
    service.stop().unwrap();
}

fn now() -> i64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap().as_millis() as i64
}

#[test]
fn a_schedule_fires_though_the_service_never_runs_for_its_interval() {
    let app = App::new(ONE_PARTITION);
    until("a tick", || {
        running(&TICKS, app.defaults("a")).stop().unwrap();
        !app.read("output").is_empty()
    });
}

#[test]
fn a_closed_window_stays_closed_when_its_task_moves() {
    let (app, hour) = (App::new(ONE_PARTITION), recent_hour());
    run(&app, &FINAL_COUNTS, app.defaults("a"), &[("a", hour), ("a", hour + 1), ("b", hour + 5 * MINUTE)]);
    run(&app, &FINAL_COUNTS, app.defaults("b"), &[("a", hour + 2), ("b", hour + 5 * MINUTE + 1)]);
    assert_eq!((counts(&app).as_str(), app.read("output").len()), ("a=2", 1));
}

#[test]
fn a_record_from_the_future_closes_no_window() {
    let (app, hour, future) = (App::new(ONE_PARTITION), recent_hour(), now() + 70 * MINUTE);
    app.send("input", [Message::new("a", hour), Message::new("b", future)]);
    assert_mentions(refusal(&FINAL_COUNTS, app.defaults("a")), &["offset 1", "`max_timestamp_ahead`"]);

    let skipping = app.defaults("a").on_decode_error(OnDecodeError::Skip);
    run(&app, &FINAL_COUNTS, skipping, &[("a", hour + 1)]);
    run(&app, &FINAL_COUNTS, app.defaults("a"), &[("b", now() + 50 * MINUTE)]);
    assert_eq!(counts(&app), "a=2");

    let stateless = App::beside_another(ONE_PARTITION);
    run(&stateless, &STATELESS, stateless.defaults("a"), &[("a", future)]);
}

#[test]
fn two_instances_catch_up_on_four_hours_as_a_batch_would_count_them_through_kills() {
    let (app, start) = (App::new(&[("input", 4), ("other", 4), ("output", 1)]), recent_hour() - 300 * MINUTE);
    let time = |number: i64| start + number * 600;
    // A static member's successor takes its place without waiting for its session to end.
    let start = |instance| {
        let settings = [&format!("group.instance.id={instance}"), "num.stream.threads=2"];
        (instance, Rust.start(&app, "regrouped", instance, &settings))
    };
    let read = || app.committed(&["input"]).map_or(0, |offsets| offsets.values().sum::<i64>());
    let mut peers = Vec::from(["a", "b"].map(start));
    for first in [0, 8_000, 16_000] {
        app.send("input", (first..first + 8_000).map(|number| Message::new(number % 100, number).at(time(number))));
        until("some of those to be committed", || read() > first);
        let (instance, peer) = peers.remove(0);
        peer.kill();
        peers.push(start(instance));
    }
    // Only one partition goes on, while the others still have unmatched records.
    app.send("input", (0..14).map(|number| Message::new("last", number).at(time(25_000 + number / 7 * 1_000))));
    let mut expected = BTreeMap::<String, i64>::new();
    (0..24_000)
        .for_each(|it| *expected.entry(format!("{} {}", it % 7, time(it) - time(it) % MINUTE)).or_default() += 1);

    until("every window", || app.read("output").len() >= expected.len());
    let found = app
        .read("output")
        .into_iter()
        .map(|message| (String::from_utf8_lossy(&message.key).into_owned(), message.text().parse().unwrap()));
    assert_eq!(found.collect::<BTreeMap<String, i64>>(), expected);
    assert_eq!(app.read("output").len(), expected.len());
}
