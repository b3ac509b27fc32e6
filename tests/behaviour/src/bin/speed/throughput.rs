//! Time per input record: topo against a plain loop, and against `TopologyTestDriver`.

use std::fs;
use std::hint::black_box;
use std::path::Path;

use topo::BoxError;
use topo_behaviour_tests::judge;

use crate::workloads::{self, Input, Total};
use crate::{fastest, thread_time};

type Form = fn(&[Input]) -> Result<Total, BoxError>;

/// Kafka's driver is slow enough to be given only this part of the input.
const KAFKA_SHARE: usize = 10;
const SAME_WORK: &str = "a loop that does the same work";

pub fn report(with_kafka: bool) -> Result<(), BoxError> {
    let lines = workloads::lines(50_000);
    let loops: [(&str, Form); 2] = [
        (SAME_WORK, workloads::word_count_by_hand),
        ("a loop with no repartition or store codec", workloads::word_count_with_shortcuts),
    ];
    compare("word count", &lines, workloads::word_count_in_topo, &loops, with_kafka)?;
    compare(
        "windowed join",
        &workloads::sides(300_000),
        workloads::join_in_topo,
        &[(SAME_WORK, workloads::join_by_hand)],
        with_kafka,
    )
}

fn compare(
    job: &str,
    inputs: &[Input],
    in_topo: Form,
    loops: &[(&str, Form)],
    with_kafka: bool,
) -> Result<(), BoxError> {
    let run = |form: Form| form(black_box(inputs)).map(|total| _ = black_box(total));
    let mut fastest_topo = f64::INFINITY;
    for &(peer, by_hand) in loops {
        agree(peer, by_hand(inputs)?, in_topo(inputs)?)?;
        let times = fastest(thread_time, 9, [&mut || run(by_hand), &mut || run(in_topo)])?;
        let [hand, topo] = times.map(|time| time * 1e9 / inputs.len() as f64);
        println!("{job}: topo {topo:.0} ns a record, {peer} {hand:.0} ns; topo / loop = {:.2}", topo / hand);
        fastest_topo = fastest_topo.min(topo);
    }
    if with_kafka {
        let inputs = &inputs[..inputs.len() / KAFKA_SHARE];
        let (total, kafka) = in_kafka(job, inputs)?;
        agree("TopologyTestDriver", total, in_topo(inputs)?)?;
        println!(
            "{job}: TopologyTestDriver {kafka:.0} ns a record; TopologyTestDriver / topo = {:.0}",
            kafka / fastest_topo
        );
    }
    Ok(())
}

fn agree(peer: &str, theirs: Total, ours: Total) -> Result<(), BoxError> {
    if theirs == ours { Ok(()) } else { Err(format!("{peer} wrote {theirs:?}, and topo {ours:?}").into()) }
}

/// Its total, and its nanoseconds for each record.
fn in_kafka(job: &str, inputs: &[Input]) -> Result<(Total, f64), BoxError> {
    let lines = inputs.iter().map(|Input { topic, timestamp, key, value }| {
        format!("{topic}\t{timestamp}\t{}\t{}\n", key.escape_ascii(), value.escape_ascii())
    });
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, lines.collect::<String>())?;
    let printed = judge::java("Speed", &[Path::new(job), file.path()])?;
    let numbers: Vec<u64> = printed.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
    match numbers[..] {
        [outputs, size, nanoseconds] => Ok((Total(outputs, size), nanoseconds as f64 / inputs.len() as f64)),
        _ => Err(format!("Speed.java printed `{printed}`").into()),
    }
}
