//! Runs a program in the driver, with all that is a matter of chance on a cluster left to a seed.

use std::collections::BTreeMap;

use fastrand::Rng;
use topo::{Driver, DriverBuilder, Error, Record, Topology};

use crate::functions::CLOSING_KEYS;
use crate::input::{Input, sources};
use crate::program::Program;

/// The records of each output, by its step.
pub type Outputs = BTreeMap<usize, Vec<Record<String, Option<i64>>>>;

/// Each `_odds` is one in so many, after each input.
#[derive(Clone, Copy, Debug)]
pub struct Conditions {
    pub caching: bool,
    pub partitions: Option<u32>,
    pub flush_odds: u8,
    pub restart_odds: u8,
    /// Whether tasks behind repartition topics fall behind, and take their turns in any order.
    pub lags: bool,
}

impl Conditions {
    pub fn new(program: &Program, random: &mut Rng) -> Self {
        let most_partitions = if program.needs_one_partition { 1 } else { 3 };
        Self {
            caching: random.u8(..3) > 0,
            partitions: Some(random.u32(0..=most_partitions)).filter(|&count| count > 0),
            flush_odds: [1, 4, 30][random.usize(..3)],
            restart_odds: [5, 25, u8::MAX][random.usize(..3)],
            lags: !program.needs_pace && random.u8(..4) > 0,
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
    let builder = Driver::builder(topology, &()).caching(conditions.caching).step_by_step();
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
    /// A task reads its inputs in the order of their times, so an input never waits.
    fn send(&mut self, Input { step, key, value, time }: Input) -> Result<(), Error> {
        self.driver.send_at(&format!("in{step}"), key, value, time)?;
        let last = self.driver.waiting_partitions() - 1;
        self.driver.step(last)
    }

    fn go_on(&mut self) -> Result<(), Error> {
        let Conditions { flush_odds, restart_odds, lags, .. } = self.conditions;
        let steps = |random: &mut Rng| if lags { random.usize(..4) * random.usize(..3) } else { usize::MAX };
        let before = steps(self.random);
        self.work(before)?;
        self.driver.flush(|| self.random.u8(..flush_odds) == 0)?;
        if self.random.u8(..restart_odds) == 0 {
            self.driver.flush(|| true)?;
            self.read()?;
            self.driver = builder(self.topology, self.conditions).restore(self.driver.snapshot()?).start()?;
        }
        let after = steps(self.random);
        self.work(after)
    }

    /// Processes up to `steps` records that wait in internal topics.
    fn work(&mut self, steps: usize) -> Result<(), Error> {
        for _ in 0..steps {
            match self.driver.waiting_partitions() {
                0 => break,
                waiting => self.driver.step(self.random.usize(..waiting))?,
            }
        }
        Ok(())
    }

    fn settle(&mut self) -> Result<(), Error> {
        loop {
            self.driver.flush(|| true)?;
            if self.driver.waiting_partitions() == 0 {
                return Ok(());
            }
            self.work(usize::MAX)?;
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
