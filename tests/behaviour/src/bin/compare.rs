//! The program behind `tests/behaviour/run`.

use std::collections::HashSet;
use std::fs;
use std::ops::Range;
use std::path::Path;
use std::process::ExitCode;

use topo::BoxError;
use topo_behaviour_tests::judge::{self, Run};
use topo_behaviour_tests::script::script;
use topo_behaviour_tests::transcript::{self, Transcript};
use topo_behaviour_tests::{CACHING, SEEDS, answer, cases, differences};

const HEADING: &str = "# What TopologyTestDriver 4.4.0 wrote, uncached and cached, as records:digest, and then what topo wrote\n\
# if a difference is known. `run --record` writes this.\n";

struct Options {
    record: bool,
    seeds: Range<u64>,
    names: Vec<String>,
}

fn options() -> Result<Options, BoxError> {
    let mut options = Options { record: false, seeds: SEEDS, names: Vec::new() };
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--record" => options.record = true,
            "--seeds" => {
                let range = arguments.next().unwrap_or_default();
                let (first, end) = range.split_once("..").ok_or("--seeds takes a range, such as 4..20")?;
                options.seeds = first.parse()?..end.parse()?;
            }
            name if cases::all().any(|case| case.name == name) => options.names.push(argument),
            _ => return Err(format!("`{argument}` is neither an option nor a case").into()),
        }
    }
    if options.seeds.is_empty() || options.record && (options.seeds != SEEDS || !options.names.is_empty()) {
        return Err("--seeds needs at least one seed, and --record takes no other argument".into());
    }
    Ok(options)
}

/// Prints the first step in which the two differ, outside the topics of a known difference, if there is one.
fn differs(run: &Run, seed: u64, kafka: &Transcript, topo: &Transcript) -> bool {
    let [kafka, topo] = [kafka, topo].map(|lines| {
        lines.iter().filter(|line| differences::is_unchanged(run.case.name, line)).cloned().collect::<Transcript>()
    });
    let Some(line) = (0..kafka.len().max(topo.len())).find(|&line| kafka.get(line) != topo.get(line)) else {
        return false;
    };
    let step_of = |line: &String| line.split(' ').next()?.parse::<usize>().ok();
    let step = [&kafka, &topo].into_iter().filter_map(|lines| step_of(lines.get(line)?)).min();
    println!("{} differs with seed {seed}, caching {}", run.case.name, run.caching);
    step.inspect(|&step| println!("  step {step}: {}", run.script[step]));
    for (who, lines) in [("kafka", &kafka), ("topo ", &topo)] {
        let shown = lines.iter().filter(|line| step_of(line).is_none_or(|found| Some(found) == step));
        shown.for_each(|line| println!("  {who} {line}"));
    }
    true
}

/// How many of Kafka's records topo writes too, at the same step of the same run.
fn shared_records(kafka: &[Transcript], topo: &[Transcript]) -> usize {
    let shared = |(kafka, topo): (&Transcript, &Transcript)| {
        let topo: HashSet<&String> = topo.iter().collect();
        kafka.iter().filter(|line| topo.contains(line)).count()
    };
    kafka.iter().zip(topo).map(shared).sum()
}

fn main() -> Result<ExitCode, BoxError> {
    let Options { record, seeds, names } = options()?;
    let chosen: Vec<_> =
        cases::all().filter(|case| names.is_empty() || names.iter().any(|name| name == case.name)).collect();
    let mut runs = Vec::new();
    for &case in &chosen {
        for caching in CACHING {
            runs.extend(seeds.clone().map(|seed| Run { case, caching, script: script(case, seed) }));
        }
    }
    let kafka = judge::transcripts(&runs)?;

    let topo = runs.iter().map(|run| transcript::of_topo(run.case, run.caching, &run.script));
    let topo = topo.collect::<Result<Vec<Transcript>, _>>()?;

    let (mut answers, mut different) = (HEADING.to_owned(), 0);
    let per_case = runs.len() / chosen.len();
    for ((runs, kafka), topo) in runs.chunks(per_case).zip(kafka.chunks(per_case)).zip(topo.chunks(per_case)) {
        let name = runs[0].case.name;
        let mut compared = runs.iter().zip(seeds.clone().cycle()).zip(kafka.iter().zip(topo));
        different += usize::from(compared.any(|((run, seed), (kafka, topo))| differs(run, seed, kafka, topo)));
        let digests = |runs: &[Transcript]| answer(&[runs[..per_case / 2].to_vec(), runs[per_case / 2..].to_vec()]);
        answers += &format!("{name} {}", digests(kafka));
        let known: Vec<&str> = differences::of(name).map(|difference| difference.name).collect();
        if !known.is_empty() {
            answers += &format!(" {}", digests(topo));
            let (same, all) = (shared_records(kafka, topo), kafka.iter().map(Vec::len).sum::<usize>());
            println!("{name}: topo writes {same} of Kafka's {all} records. {}.", known.join(". "));
            if kafka == topo && seeds == SEEDS {
                return Err(format!("{name} no longer differs; take it out of differences.rs").into());
            }
        }
        answers += "\n";
    }
    let (records, same) = (kafka.iter().map(Vec::len).sum::<usize>(), shared_records(&kafka, &topo));
    println!("{} cases, {} runs: topo writes {same} of Kafka's {records} records", chosen.len(), runs.len());
    println!("{different} cases differ in a way that is not known");

    if seeds == SEEDS && names.is_empty() {
        for (name, text) in [("answers.txt", answers), ("subjects.txt", judge::java("Subjects", &[])?)] {
            let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(name);
            if record && different == 0 {
                fs::write(path, text)?;
            } else if !fs::read_to_string(path)?.lines().eq(text.lines()) {
                return Err(format!("{name} is not what Kafka wrote; run again with --record").into());
            }
        }
    }
    Ok(if different == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
