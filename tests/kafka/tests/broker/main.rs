//! Services on a real broker. Start them with `tests/kafka/run`.

mod acls;
mod apicurio;
mod backfill;
mod bad_records;
mod changelogs;
mod cluster;
mod commits;
mod confluent;
mod contract;
mod deploys;
mod drain;
mod evolution;
mod faults;
mod formerly;
mod group;
mod guarantees;
mod inspection;
mod metrics;
mod migration;
mod offsets;
mod python;
mod queries;
mod records;
mod registry;
mod reset;
mod resources;
mod security;
mod service;
mod settings;
mod shop;
mod stalls;
mod state;
mod story;
mod takeover;
mod tasks;
mod time;
mod topics;
mod unreadable;
mod upgrades;

use std::collections::BTreeMap;
use std::time::SystemTime;

use topo::kafka::{Config, Service, Status};
use topo::{ErrorKind, KeyValueStore, Topology, topology};
use topo_kafka_tests::{App, Message, eventually, until};

topology! {
    /// Counts the records of `input` by their value.
    const WORDS: Topology = {
        stream::<String, String>("input")
            .group_by(|_, word| word.clone(), Grouped("words"))
            .count(Materialized("counts"))
            .to_stream()
            .to("output");
    };
}

/// An application with the topics `input` and `output`.
fn plain_app() -> App {
    App::new(&[("input", 3), ("output", 2)])
}

/// A record for each word, which is both its key and its value.
fn words(text: &str) -> impl Iterator<Item = Message> {
    text.split(' ').map(|word| Message::new(word, word))
}

/// A recent full hour, since the broker deletes old windows from a changelog.
fn recent_hour() -> i64 {
    (SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs() as i64 / 3600 - 1) * 3_600_000
}

/// Starts a service, and waits until it runs.
#[track_caller]
fn running(topology: &Topology, config: Config) -> Service {
    let service = Service::start(topology, (), config).unwrap();
    until("the service to run", || matches!(service.handle().status(), Status::Running | Status::Stopped));
    if service.handle().status() == Status::Stopped {
        panic!("the service ended: {:?}", service.wait());
    }
    service
}

/// Waits until a service fails.
#[track_caller]
fn failure(service: Service) -> topo::kafka::Error {
    until("the service to fail", || service.handle().status() == Status::Stopped);
    service.wait().unwrap_err()
}

/// Why a topology does not start, or stops.
#[track_caller]
fn refusal(topology: &Topology, config: Config) -> topo::kafka::Error {
    Service::start(topology, (), config).map_or_else(|error| error, failure)
}

/// The same, where `accept` is all that would have to be accepted.
#[track_caller]
fn assert_refused(error: &topo::kafka::Error, accept: &str) {
    assert!(matches!(error, topo::kafka::Error::Refused { accept: all, .. } if all == &[accept]), "{error}");
    assert_mentions(error, &[&format!("config.accept({accept:?})")]);
}

/// Sends words to `input`, and runs a topology until it has processed them.
#[track_caller]
fn process(app: &App, topology: &Topology, config: Config, text: &str) {
    app.send("input", words(text));
    let service = running(topology, config);
    app.settle(&["input"]);
    service.stop().unwrap();
}

/// The last count of each key in `output`, as `a=1 b=2`.
fn counts(app: &App) -> String {
    let count = |value: Vec<u8>| i64::from_be_bytes(value.try_into().unwrap());
    let last: BTreeMap<_, _> = app.read("output").into_iter().map(|it| (it.key, it.value.map(count))).collect();
    let pairs = last.into_iter().map(|(key, count)| format!("{}={}", String::from_utf8(key).unwrap(), count.unwrap()));
    pairs.collect::<Vec<_>>().join(" ")
}

/// This instance's part of a store, once the service can answer.
#[track_caller]
fn contents<V: topo::Codec>(service: &Service, store: &'static str) -> BTreeMap<String, V> {
    eventually("an answer", || match KeyValueStore::<String, V>::named(store).all(&service.handle().local()) {
        Err(error) if error.kind() == ErrorKind::Unavailable => None,
        answer => Some(answer.unwrap().into_iter().collect()),
    })
}

#[track_caller]
fn assert_mentions(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    parts.iter().for_each(|part| assert!(text.contains(part), "`{part}` is not in: {text}"));
}
