//! Measures topo beside Kafka Streams. Start it with `tests/kafka/bench`, which says what it takes.

mod backlog;
mod bare_loop;
mod handover;
mod nexmark;
mod probes;
mod restoring;
mod run;
mod throughput;

use topo_kafka_tests::Language;

const JAVA: (Language, &str) = (Language::Java, "Kafka Streams");

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["backlog"] => backlog::run(),
        ["history"] => backlog::run_on_history(),
        ["nexmark", ref wanted @ ..] => nexmark::run(wanted),
        ["restoring"] => restoring::run(),
        ["metrics"] => throughput::run_with_metrics(),
        ["handover"] => handover::run(100_000, JAVA),
        ["against", _, "handover"] => handover::run(100_000, (Language::OtherBuild, "the other commit")),
        ["against", _, ref wanted @ ..] => throughput::run_against_other_build(wanted),
        ["handover", keys] => handover::run(keys.parse().expect("the number of keys"), JAVA),
        ref wanted => throughput::run(wanted),
    }
}
