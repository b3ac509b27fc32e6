//! Runs Nexmark's queries on Kafka Streams and on topo under exactly-once, and compares both with a batch computation.

mod batch;

use std::collections::BTreeMap;
use std::ops::Range;
use std::thread;
use std::time::{Duration, SystemTime};

use nexmark::EventGenerator;
use nexmark::config::NexmarkConfig;
use nexmark::event::{Bid, Event, EventType};
use topo_kafka_tests::figures::{ROUNDS, print_heading, print_row, spread};
use topo_kafka_tests::{Language, Message};

use crate::bare_loop;
use crate::run::{PARTITIONS, Run};
use batch::{Batch, Events, Rows, json};

/// The generator's default.
const EVENTS_PER_SECOND: u64 = 10_000;
/// The share of the events that only warms up.
const WARM_UP: f64 = 0.25;

struct Query {
    name: &'static str,
    inputs: &'static [&'static str],
    /// Of event time. Only 8 in 100 events are no bids.
    seconds: u64,
    results: Results,
    batch: fn(&Events) -> Batch,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Results {
    Stream,
    Table,
    /// A table whose keys begin with the start of a window. It is whole once later bids have closed the windows.
    Windows,
}

const QUERIES: [Query; 6] = [
    Query { name: "q1", inputs: &["bids"], seconds: 100, results: Results::Stream, batch: batch::q1 },
    Query { name: "q3", inputs: &["persons", "auctions"], seconds: 600, results: Results::Table, batch: batch::q3 },
    Query { name: "q5", inputs: &["bids"], seconds: 50, results: Results::Windows, batch: batch::q5 },
    Query { name: "q7", inputs: &["bids"], seconds: 100, results: Results::Windows, batch: batch::q7 },
    Query { name: "q8", inputs: &["persons", "auctions"], seconds: 600, results: Results::Stream, batch: batch::q8 },
    Query { name: "q11", inputs: &["bids"], seconds: 40, results: Results::Windows, batch: batch::q11 },
];

struct Figures {
    records_per_second: f64,
    cpu_microseconds_per_record: f64,
    peak_mebibytes: f64,
    /// How many of the batch's results it lacks or has wrong.
    missed: usize,
    /// Input records a second, if only the reading and writing of this run were left.
    limit: Option<f64>,
}

/// `wanted` names queries. Where it names none, all are run.
pub fn run(wanted: &[&str]) {
    wanted.iter().for_each(|name| assert!(QUERIES.iter().any(|it| it.name == *name), "what is `{name}`?"));
    let mut logarithms = Vec::new();
    for query in QUERIES.iter().filter(|query| wanted.is_empty() || wanted.contains(&query.name)) {
        let start = (SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs() / 3600 - 1) * 3_600_000;
        let (events, times) = (generate(query, start), start as i64..(start + query.seconds * 1000) as i64);
        let mut batch = (query.batch)(&events);
        batch.results.sort_unstable();
        let round = |()| [Language::Java, Language::Rust].map(|it| measure(query, it, &events, &times, &batch));
        let rounds = [(); ROUNDS].map(round);

        print_heading(query.name, ["Kafka Streams", "topo"]);
        let row = |label, digits, figure: fn(&Figures) -> f64| {
            print_row(label, digits, rounds.iter().map(|pair| pair.each_ref().map(figure)));
        };
        row("input records a second", 0, |it| it.records_per_second);
        row("CPU per record, µs", 2, |it| it.cpu_microseconds_per_record);
        row("peak memory, MiB", 0, |it| it.peak_mebibytes);
        let shares = rounds.each_ref().map(|[_, rust]| rust.records_per_second / rust.limit.unwrap());
        println!("topo has {} of a bare librdkafka loop's rate", spread(&shares, 2));
        let missed = rounds.each_ref().map(|[java, _]| java.missed as f64);
        println!("Kafka Streams misses {} of {} results", spread(&missed, 0), batch.results.len());
        logarithms.push(rounds.map(|[java, rust]| (rust.records_per_second / java.records_per_second).ln()));
    }
    let mean = |round: usize| (logarithms.iter().map(|it| it[round]).sum::<f64>() / logarithms.len() as f64).exp();
    println!("\nthe geometric mean of the ratios is {}", spread(&Vec::from_iter((0..ROUNDS).map(mean)), 2));
}

fn generate(query: &Query, base_time: u64) -> Events {
    let (mut events, count) = (Events::default(), query.seconds * EVENTS_PER_SECOND);
    for (input, kind) in [("persons", EventType::Person), ("auctions", EventType::Auction), ("bids", EventType::Bid)] {
        let mut generator =
            EventGenerator::new(NexmarkConfig { base_time, ..Default::default() }).with_type_filter(kind);
        while query.inputs.contains(&input) && generator.global_offset() < count {
            match generator.next().expect("it has no end") {
                Event::Person(person) => events.persons.push(person),
                Event::Auction(auction) => events.auctions.push(auction),
                Event::Bid(bid) => events.bids.push(bid),
            }
        }
    }
    events
}

fn messages<'e>(events: &'e Events, input: &str, times: Range<i64>) -> Box<dyn Iterator<Item = Message> + 'e> {
    fn select<T: serde::Serialize>(
        events: &[T],
        times: Range<i64>,
        key_and_time: fn(&T) -> (usize, u64),
    ) -> impl Iterator<Item = Message> {
        events.iter().filter_map(move |event| {
            let (key, time) = key_and_time(event);
            times.contains(&(time as i64)).then(|| Message::new(key, json(event)).at(time as i64))
        })
    }
    match input {
        "persons" => Box::new(select(&events.persons, times, |it| (it.id, it.date_time))),
        "auctions" => Box::new(select(&events.auctions, times, |it| (it.id, it.date_time))),
        _ => Box::new(select(&events.bids, times, |it| (it.auction, it.date_time))),
    }
}

fn measure(query: &Query, language: Language, events: &Events, times: &Range<i64>, batch: &Batch) -> Figures {
    let settings = ["processing.guarantee=exactly_once_v2"];
    let run = Run::new(query.name, query.inputs, "results", language, &settings);
    let (peer, warm) = (run.start("measured"), times.start + ((times.end - times.start) as f64 * WARM_UP) as i64);
    let [_, (records_per_second, cpu_microseconds_per_record)] = [times.start..warm, warm..i64::MAX]
        .map(|times| run.time(&peer, |input| messages(events, input, times.clone())));
    let (peak_mebibytes, closing_time) = (peer.peak_mebibytes(), times.end + 60_000);
    if query.results == Results::Windows {
        close_windows(&run, &events.bids[0], closing_time);
    }
    peer.stop();

    let found = final_results(query, &run, closing_time - 30_000);
    assert!(language == Language::Java || found == batch.results, "topo's results are not the batch's");
    let missed = batch.results.iter().filter(|row| found.binary_search(row).is_err()).count();
    let repartitioned = || batch.repartitioned.iter().map(|(key, value)| Message::new(key, value)).collect();
    let all_records = (events.persons.len() + events.auctions.len() + events.bids.len()) as f64;
    let limit =
        (language == Language::Rust).then(|| all_records / bare_loop::seconds(&run.app, query.inputs, &repartitioned));
    Figures { records_per_second, cpu_microseconds_per_record, peak_mebibytes, missed, limit }
}

/// Sends later bids that reach every task. Kafka Streams looks for closed windows once a second, and only at a record.
fn close_windows(run: &Run<'_>, bid: &Bid, time: i64) {
    for time in [time, time + 1] {
        thread::sleep(Duration::from_millis(1_100));
        let bid = |id: usize| Bid { auction: id, bidder: id, date_time: time as u64, ..bid.clone() };
        run.app.send("bids", (0..16 * PARTITIONS as usize).map(|id| Message::new(id, json(&bid(id))).at(time)));
        run.app.settle(&["bids"]);
    }
}

/// Sorted, and without the windows from `end` on.
fn final_results(query: &Query, run: &Run<'_>, end: i64) -> Rows {
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    let mut rows = Vec::from_iter(run.app.read("results").into_iter().map(|it| (text(it.key), it.value.map(text))));
    if query.results != Results::Stream {
        let mut table = BTreeMap::new();
        table.extend(rows);
        rows = Vec::from_iter(table);
    }
    let start = |key: &str| key.split(' ').next().unwrap().parse::<i64>().unwrap();
    rows.retain(|(key, _)| query.results != Results::Windows || start(key) < end);
    let mut rows = Rows::from_iter(rows.into_iter().filter_map(|(key, value)| Some((key, value?))));
    rows.sort_unstable();
    rows
}
