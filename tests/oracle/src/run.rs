//! Runs a program in the driver, with all that is a matter of chance on a cluster left to a seed.

use std::collections::BTreeMap;

use fastrand::Rng;
use topo::{Driver, DriverBuilder, Error, OnError, OnProcessingError, Record, Topology};

use crate::functions::CLOSING_KEYS;
use crate::input::{Input, sources};
use crate::program::{Lag, Program};

/// The records of each output, by its step.
pub type Outputs = BTreeMap<usize, Vec<Record<String, Option<i64>>>>;

/// Each `_odds` is one in so many, after each input.
#[derive(Clone, Copy, Debug)]
pub struct Conditions {
    pub caching: bool,
    pub partitions: Option<u32>,
    pub flush_odds: u8,
    pub restart_odds: u8,
    /// The partitions of these topics fall behind, and take their turns in any order.
    pub lag: Lag,
    /// About how many records are then processed after each input.
    pub pace: usize,
    /// Whether a task goes back to its last commit once before it skips poison.
    pub retries: bool,
}

impl Conditions {
    pub fn new(program: &Program, random: &mut Rng) -> Self {
        Self {
            caching: random.u8(..3) > 0,
            partitions: Some(random.u32(0..=3)).filter(|&count| count > 0),
            flush_odds: [1, 4, 30][random.usize(..3)],
            restart_odds: [5, 25, u8::MAX][random.usize(..3)],
            lag: [Lag::None, Lag::Repartitions, Lag::All, Lag::All][random.usize(..4)].min(program.may_lag),
            pace: [0, 1, 3, 8][random.usize(..4)],
            retries: random.u8(..4) == 0,
        }
    }
}

struct Run<'a> {
    program: &'a Program,
    topology: &'a Topology,
    conditions: Conditions,
    random: &'a mut Rng,
    driver: Driver<'static>,
    outputs: Outputs,
}

fn builder(topology: &Topology, conditions: Conditions) -> DriverBuilder<'static, ()> {
    let mut builder = Driver::builder(topology, &()).on_processing_error(OnProcessingError::Skip);
    if conditions.retries {
        builder = builder.on_error(|it| if it.retries() == 0 { OnError::Retry(it.back_off()) } else { it.policy() });
    }
    let builder = builder.caching(conditions.caching).step_by_step();
    conditions.partitions.into_iter().fold(builder, DriverBuilder::partitions)
}

pub fn run(
    program: &Program,
    topology: &Topology,
    input: &[Input],
    conditions: Conditions,
    random: &mut Rng,
) -> Result<Outputs, Error> {
    let driver = builder(topology, conditions).start()?;
    let mut run = Run { program, topology, conditions, random, driver, outputs: Outputs::new() };
    input.iter().try_for_each(|&input| run.send(input).and_then(|()| run.go_on()))?;
    run.close(input.iter().map(|input| input.time).max().unwrap_or(0))?;
    run.read().map(|()| run.outputs)
}

impl Run<'_> {
    fn send(&mut self, Input { step, key, value, time }: Input) -> Result<(), Error> {
        self.driver.send_at(&format!("in{step}"), key, value, time)?;
        let last = self.driver.waiting_partitions() - 1;
        if self.conditions.lag == Lag::All { Ok(()) } else { self.driver.step(last) }
    }

    fn go_on(&mut self) -> Result<(), Error> {
        let Conditions { restart_odds, lag, pace, .. } = self.conditions;
        let steps = |random: &mut Rng| if lag == Lag::None { usize::MAX } else { random.usize(..=pace) };
        let before = steps(self.random);
        self.work(before)?;
        self.commit_some()?;
        if self.random.u8(..restart_odds) == 0 {
            self.driver.commit(|| true)?;
            self.read()?;
            self.driver = builder(self.topology, self.conditions).restore(self.driver.snapshot()?).start()?;
        }
        let after = steps(self.random);
        self.work(after)
    }

    fn commit_some(&mut self) -> Result<(), Error> {
        self.driver.commit(|| self.random.u8(..self.conditions.flush_odds) == 0)?;
        if self.random.bool() { self.driver.share_time() } else { Ok(()) }
    }

    /// Processes up to `steps` records that wait, often of one partition in a row.
    fn work(&mut self, steps: usize) -> Result<(), Error> {
        let mut chosen = usize::MAX;
        for _ in 0..steps {
            let waiting @ 1.. = self.driver.waiting_partitions() else { break };
            if chosen >= waiting || self.random.u8(..4) == 0 {
                chosen = self.random.usize(..waiting);
            }
            self.driver.step(chosen)?;
            if self.random.u8(..8) == 0 {
                self.commit_some()?;
            }
        }
        Ok(())
    }

    fn settle(&mut self) -> Result<(), Error> {
        loop {
            self.work(usize::MAX)?;
            self.driver.share_time()?;
            if !self.driver.commit(|| true)? && self.driver.waiting_partitions() == 0 {
                return Ok(());
            }
        }
    }

    /// Moves time on until every window has closed.
    fn close(&mut self, last_time: i64) -> Result<(), Error> {
        let rounds: i64 = self.program.steps.iter().map(|step| step.operator.rounds_to_close()).sum();
        for round in 1..=rounds + 1 {
            self.settle()?;
            for step in sources(self.program) {
                for key in CLOSING_KEYS {
                    self.send(Input { step, key, value: Some(round), time: last_time + round * 1_000 })?;
                    self.work(usize::MAX)?;
                }
            }
        }
        self.settle()
    }

    fn read(&mut self) -> Result<(), Error> {
        for &step in &self.program.outputs {
            let records = self.driver.read_records::<Option<String>, Option<i64>>(&format!("out{step}"))?;
            let labelled = records.into_iter().filter_map(|it| Some(Record::new(it.key?, it.value, it.timestamp)));
            self.outputs.entry(step).or_default().extend(labelled);
        }
        Ok(())
    }
}
