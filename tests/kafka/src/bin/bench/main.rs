//! Measures topo beside Kafka Streams. Start it with `tests/kafka/bench`, which says what it takes.

mod backlog;
mod bare_loop;
mod handover;
mod probes;
mod restoring;
mod throughput;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["backlog"] => backlog::run(),
        ["restoring"] => restoring::run(),
        ["metrics"] => throughput::run_with_metrics(),
        ["handover"] => handover::run(100_000),
        ["handover", keys] => handover::run(keys.parse().expect("the number of keys")),
        ref wanted => throughput::run(wanted),
    }
}
