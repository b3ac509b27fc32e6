//! Runs each workload on Kafka Streams and then on topo, and prints the ratios. Start it with `tests/kafka/bench`.
//!
//! Both have one thread, stores on disk, and their own defaults but for the guarantee and the commit interval. After a
//! warm-up in the same process, the measured input is written in one transaction. The clock runs from that
//! transaction's commit until the application has committed all of it.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Instant;
use std::{env, fs};

use rdkafka::producer::Producer;
use topo_kafka_tests::{App, Language, Message, Peer, TIMEOUT};

const PARTITIONS: i32 = 4;
const WORDS_PER_LINE: usize = 10;
const VOCABULARY: f64 = 100_000.0;
const GUARANTEES: [(&str, u32); 2] = [("at_least_once", 1000), ("exactly_once_v2", 100)];

struct Workload {
    name: &'static str,
    inputs: &'static [&'static str],
    output: &'static str,
    /// The records of each input, by number.
    warm_up: Range<u64>,
    measured: Range<u64>,
    record: fn(u64, &mut fastrand::Rng) -> Message,
    /// Boils the output down to what must be equal in both languages.
    digest: fn(Vec<Message>) -> u64,
}

const WORKLOADS: [Workload; 2] = [
    Workload {
        name: "word-count",
        inputs: &["lines"],
        output: "counts",
        warm_up: 0..100_000,
        measured: 100_000..400_000,
        record: |number, random| {
            // Ranks are log-uniform, as in Zipf's law.
            let words = (0..WORDS_PER_LINE).map(|_| format!("Word{}", VOCABULARY.powf(random.f64()) as u32));
            Message::new(number, words.collect::<Vec<_>>().join(" "))
        },
        digest: |updates| {
            let last: BTreeMap<_, _> = updates.into_iter().map(|update| (update.key, update.value.unwrap())).collect();
            last.into_values().map(|count| u64::from_be_bytes(count.try_into().unwrap()).pow(2)).sum()
        },
    },
    Workload {
        name: "join",
        inputs: &["left", "right"],
        output: "pairs",
        warm_up: 0..300_000,
        measured: 300_000..900_000,
        // Each record finds about one partner within its second, and is kept for about a minute.
        record: |number, random| {
            let message = Message::new(format!("key{}", random.u32(..8_000)), format!("{number:032}"));
            message.at(1_700_000_000_000 + number as i64 / 4)
        },
        digest: |pairs| pairs.len() as u64,
    },
];

struct Figures {
    records_per_second: f64,
    cpu_microseconds_per_record: f64,
    peak_mebibytes: f64,
    restore_seconds: f64,
    digest: u64,
}

fn main() {
    let wanted: Vec<String> = env::args().skip(1).collect();
    for workload in WORKLOADS.iter().filter(|it| wanted.is_empty() || wanted.iter().any(|name| name == it.name)) {
        for (guarantee, interval) in GUARANTEES {
            let settings = [format!("processing.guarantee={guarantee}"), format!("commit.interval.ms={interval}")];
            let [java, rust] = [Language::Java, Language::Rust].map(|language| measure(workload, language, &settings));
            assert_eq!(rust.digest, java.digest, "the results differ");

            println!("\n{}, {guarantee}, a commit every {interval} ms", workload.name);
            println!("{:<38}{:>14}{:>12}{:>8}", "", "Kafka Streams", "topo", "ratio");
            let row = |label: &str, digits: usize, figure: fn(&Figures) -> f64| {
                let (java, rust) = (figure(&java), figure(&rust));
                println!("{label:<38}{java:>14.digits$}{rust:>12.digits$}{:>8.2}", rust / java);
            };
            row("input records a second", 0, |it| it.records_per_second);
            row("CPU per record, µs", 2, |it| it.cpu_microseconds_per_record);
            row("peak memory, MiB", 0, |it| it.peak_mebibytes);
            row("start and restore from nothing, s", 2, |it| it.restore_seconds);
        }
    }
}

fn measure(workload: &Workload, language: Language, settings: &[String]) -> Figures {
    let Workload { name, inputs, output, warm_up, measured, record, digest } = workload;
    let app = App::new(&inputs.iter().chain([output]).map(|&topic| (topic, PARTITIONS)).collect::<Vec<_>>());
    let settings: Vec<_> = settings.iter().map(String::as_str).chain(["isolation.level=read_committed"]).collect();
    let peer = language.start(&app, name, "measured", &settings).running();

    let mut random = fastrand::Rng::with_seed(1);
    let [_, (seconds, cpu_seconds)] = [warm_up, measured].map(|numbers| {
        let producer = app.begin();
        for input in *inputs {
            app.send_with(&producer, input, numbers.clone().map(|number| record(number, &mut random)));
        }
        let (start, cpu_before) = (Instant::now(), cpu_seconds(&peer));
        producer.commit_transaction(TIMEOUT).unwrap();
        app.settle(inputs);
        (start.elapsed().as_secs_f64(), cpu_seconds(&peer) - cpu_before)
    });
    let peak_mebibytes = peak_mebibytes(&peer);
    peer.stop();

    let start = Instant::now();
    let restored = language.start(&app, name, "restored", &settings).running();
    let restore_seconds = start.elapsed().as_secs_f64();
    restored.stop();

    let records = (measured.end - measured.start) as f64 * inputs.len() as f64;
    Figures {
        records_per_second: records / seconds,
        cpu_microseconds_per_record: cpu_seconds * 1e6 / records,
        peak_mebibytes,
        restore_seconds,
        digest: digest(app.read(output)),
    }
}

/// User and system time, which Linux gives in hundredths of a second.
fn cpu_seconds(peer: &Peer) -> f64 {
    let stat = fs::read_to_string(format!("/proc/{}/stat", peer.id())).unwrap();
    let fields = stat.rsplit_once(") ").unwrap().1.split(' ');
    fields.skip(11).take(2).map(|ticks| ticks.parse::<f64>().unwrap()).sum::<f64>() / 100.0
}

/// The highest resident size so far.
fn peak_mebibytes(peer: &Peer) -> f64 {
    let status = fs::read_to_string(format!("/proc/{}/status", peer.id())).unwrap();
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()).unwrap();
    kibibytes.parse::<f64>().unwrap() / 1024.0
}
