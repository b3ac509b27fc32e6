//! Runs each workload on Kafka Streams and then on topo, and prints the ratios.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Instant;

use topo_kafka_tests::figures::{ROUNDS, print_heading, print_row, spread};
use topo_kafka_tests::{Language, Message, Peer};

use crate::bare_loop;
use crate::run::Run;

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
    /// What the job writes to its repartition topic for an input record.
    repartitioned: fn(&Message) -> Vec<Message>,
    /// Boils the output down to what must be equal in both languages.
    digest: fn(Vec<Message>) -> u64,
}

const WORKLOADS: [Workload; 3] = [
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
        repartitioned: |line| line.text().to_lowercase().split(' ').map(|word| Message::new(word, word)).collect(),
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
        repartitioned: |_| Vec::new(),
        digest: |pairs| pairs.len() as u64,
    },
    Workload {
        name: "large-state",
        inputs: &["updates"],
        output: "latest",
        warm_up: 0..500_000,
        measured: 500_000..2_500_000,
        // Random text, since stores compress their blocks.
        record: |_, random| {
            Message::new(
                format!("key{}", random.u32(..2_000_000)),
                (0..200).map(|_| random.alphanumeric()).collect::<String>(),
            )
        },
        repartitioned: |_| Vec::new(),
        digest: |updates| updates.len() as u64,
    },
];

struct Figures {
    records_per_second: f64,
    cpu_microseconds_per_record: f64,
    peak_mebibytes: f64,
    restore_seconds: f64,
    digest: u64,
    /// Input records a second, if only the reading and writing of this run were left.
    limit: Option<f64>,
}

/// `wanted` names workloads and guarantees. Where it names none, all are run.
pub fn run(wanted: &[&str]) {
    let (workloads, guarantees) = (WORKLOADS.each_ref().map(|it| it.name), GUARANTEES.map(|(name, _)| name));
    wanted.iter().for_each(|name| assert!(workloads.contains(name) || guarantees.contains(name), "what is `{name}`?"));
    let is_wanted = |name, all: &[&str]| wanted.contains(&name) || !all.iter().any(|it| wanted.contains(it));
    for workload in WORKLOADS.iter().filter(|it| is_wanted(it.name, &workloads)) {
        for (guarantee, interval) in GUARANTEES.into_iter().filter(|(name, _)| is_wanted(name, &guarantees)) {
            let settings = [format!("processing.guarantee={guarantee}"), format!("commit.interval.ms={interval}")];
            let round = |_| [Language::Java, Language::Rust].map(|language| measure(workload, language, &settings));
            let rounds = [(); ROUNDS].map(round);
            rounds.iter().for_each(|[java, rust]| assert_eq!(rust.digest, java.digest, "the results differ"));

            let title = format!("{}, {guarantee}, a commit every {interval} ms", workload.name);
            print_heading(&title, ["Kafka Streams", "topo"]);
            let row = |label, digits, figure: fn(&Figures) -> f64| {
                print_row(label, digits, rounds.iter().map(|pair| pair.each_ref().map(figure)));
            };
            row("input records a second", 0, |it| it.records_per_second);
            row("CPU per record, µs", 2, |it| it.cpu_microseconds_per_record);
            row("peak memory, MiB", 0, |it| it.peak_mebibytes);
            row("start and restore from nothing, s", 2, |it| it.restore_seconds);
            let limits: Vec<_> = rounds.iter().filter_map(|[_, rust]| rust.limit).collect();
            println!("a bare librdkafka loop takes {} input records a second", spread(&limits, 0));
        }
    }
}

/// Word count does the least work in each node, so counting there costs it the most.
pub fn run_with_metrics() {
    let (workload, settings) = (&WORKLOADS[0], ["commit.interval.ms=1000".to_owned()]);
    let rounds = [(); 2 * ROUNDS + 1].map(|()| {
        [Language::Rust, Language::OtherBuild].map(|language| {
            let run = workload.prepare(language, &settings);
            workload.process(&run, &run.start("measured"))
        })
    });
    print_heading("word-count, at_least_once", ["without metrics", "with metrics"]);
    print_row("input records a second", 0, rounds.map(|pair| pair.map(|(records_per_second, _)| records_per_second)));
    print_row("CPU per record, µs", 2, rounds.map(|pair| pair.map(|(_, cpu_microseconds)| cpu_microseconds)));
}

/// Under the default guarantee. `wanted` names workloads. Where it names none, all are run.
pub fn run_against_other_build(wanted: &[&str]) {
    let settings = ["processing.guarantee=exactly_once_v2".to_owned()];
    for workload in WORKLOADS.iter().filter(|it| wanted.is_empty() || wanted.contains(&it.name)) {
        let measure = |language| {
            let run = workload.prepare(language, &settings);
            let peer = run.start("measured");
            let ((records_per_second, cpu_microseconds), peak) = (workload.process(&run, &peer), peer.peak_mebibytes());
            peer.stop();
            let (start, _restored) = (Instant::now(), run.start("restored"));
            [records_per_second, cpu_microseconds, peak, start.elapsed().as_secs_f64()]
        };
        let rounds = [(); ROUNDS + 2].map(|()| [Language::OtherBuild, Language::Rust].map(measure));
        print_heading(workload.name, ["the other commit", "this one"]);
        let labels = ["input records a second", "CPU per record, µs", "peak memory, MiB", "start and restore, s"];
        for (index, label) in labels.into_iter().enumerate() {
            print_row(label, 2 * (index % 2), rounds.map(|pair| pair.map(|figures| figures[index])));
        }
    }
}

impl Workload {
    fn prepare<'a>(&'a self, language: Language, settings: &'a [String]) -> Run<'a> {
        Run::new(self.name, self.inputs, self.output, language, &Vec::from_iter(settings.iter().map(String::as_str)))
    }

    /// Times the records that follow a warm-up in the same process.
    fn process(&self, run: &Run<'_>, peer: &Peer) -> (f64, f64) {
        let mut seeds = fastrand::Rng::with_seed(1);
        let [_, measured] = [&self.warm_up, &self.measured].map(|numbers| {
            run.time(peer, |_| {
                let mut random = seeds.fork();
                numbers.clone().map(move |number| (self.record)(number, &mut random))
            })
        });
        measured
    }
}

fn measure(workload: &Workload, language: Language, settings: &[String]) -> Figures {
    let Workload { inputs, output, measured, repartitioned, digest, .. } = workload;
    let run = workload.prepare(language, settings);
    let peer = run.start("measured");
    let (records_per_second, cpu_microseconds_per_record) = workload.process(&run, &peer);
    let peak_mebibytes = peer.peak_mebibytes();
    peer.stop();

    let start = Instant::now();
    let restored = run.start("restored");
    let restore_seconds = start.elapsed().as_secs_f64();
    restored.stop();

    let all_records = measured.end as f64 * inputs.len() as f64;
    let repartitioned =
        || inputs.iter().flat_map(|input| run.app.read(input)).flat_map(|it| repartitioned(&it)).collect();
    let limit =
        (language == Language::Rust).then(|| all_records / bare_loop::seconds(&run.app, inputs, &repartitioned));
    let digest = digest(run.app.read(output));
    Figures { records_per_second, cpu_microseconds_per_record, peak_mebibytes, restore_seconds, digest, limit }
}
