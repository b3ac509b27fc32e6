//! Seeded input that is never late: few keys, equal times, some disorder, deletions, and pauses.

use std::collections::BTreeMap;

use fastrand::Rng;
use topo::{Driver, Error, topology};

use crate::functions::KEYS;
use crate::program::{Operator, Program, takes_partition_time};

#[derive(Clone, Copy, Debug)]
pub struct Input {
    /// The step that reads it.
    pub step: usize,
    pub key: i64,
    /// Only a table gets nulls.
    pub value: Option<i64>,
    pub time: i64,
}

pub fn sources(program: &Program) -> Vec<usize> {
    (0..program.steps.len()).filter(|&step| program.steps[step].operator.reads_a_topic()).collect()
}

pub fn input(program: &Program, random: &mut Rng) -> Vec<Input> {
    let sources = sources(program);
    let (mut now, pace, keys) = (random.i64(0..2) * 59_950, random.i64(2..8), random.i64(1..=KEYS));
    // One topic may fall silent for a while, as the others go on.
    let mut silent = None;
    let record = |_| {
        now += if random.u8(..12) == 0 { [15, 40, 2_500, 130_000][random.usize(..4)] } else { random.i64(0..pace) };
        if random.u8(..10) == 0 {
            silent = random.choice(&sources).filter(|_| sources.len() > 1 && random.bool());
        }
        let heard: Vec<usize> = sources.iter().filter(|&step| Some(step) != silent).copied().collect();
        let step = heard[random.usize(..heard.len())];
        let deletes = !matches!(program.steps[step].operator, Operator::Stream) && random.u8(..5) == 0;
        let time = (now - random.i64(0..=program.disorder_ms)).max(0);
        Input { step, key: random.i64(0..keys), value: (!deletes).then(|| random.i64(1..12)), time }
    };
    (0..16 * sources.len().min(3)).map(record).collect()
}

/// The input with the times that its sources extract.
pub fn with_extracted_times(program: &Program, input: &[Input], partitions: u32) -> Result<Vec<Input>, Error> {
    topology! {
        const COPY: Topology = { stream::<i64, i64>("in").to("out"); };
    }
    let mut copier = Driver::builder(&COPY, &()).partitions(partitions).start()?;
    let (mut extracted, mut partition_times) = (input.to_vec(), BTreeMap::new());
    for Input { step, key, time, .. } in &mut extracted {
        if matches!(program.steps[*step].operator, Operator::Stream) && takes_partition_time(*step) {
            copier.send("in", *key, 0_i64)?;
            let partition = copier.read_records::<i64, i64>("out")?[0].partition();
            let latest = partition_times.entry((*step, partition)).or_insert(*time);
            *latest = (*time).max(*latest);
            *time = *latest;
        }
    }
    Ok(extracted)
}
