//! How much longer each feature of the driver takes for ten times the work. Ten is linear.

use std::time::Duration;

use topo::{BoxError, Driver, DriverBuilder, OnError, Topology};
use topo_behaviour_tests::script::Random;

use crate::features::{self, FEATURES};
use crate::thread_time;

const RECORDS: i64 = 5_000;
const GAP_MS: i64 = 10;
const ROUNDS: usize = 5;

#[derive(Clone, Copy)]
struct Shape {
    name: &'static str,
    has_one_key: bool,
    /// Any record may then have any time, and the grace covers that.
    is_shuffled: bool,
    caching: bool,
}

const SHAPES: [Shape; 4] = [
    Shape { name: "many keys", has_one_key: false, is_shuffled: false, caching: false },
    Shape { name: "cached", has_one_key: false, is_shuffled: false, caching: true },
    Shape { name: "hot key", has_one_key: true, is_shuffled: false, caching: false },
    Shape { name: "hot, shuffled", has_one_key: true, is_shuffled: true, caching: false },
];

#[derive(Clone, Copy)]
struct Job {
    topology: Topology,
    records: i64,
    partitions: Option<u32>,
    has_handler: bool,
}

impl Job {
    fn of(topology: Topology) -> Self {
        Self { topology, records: RECORDS, partitions: None, has_handler: false }
    }

    fn with_more_records(self) -> [Self; 2] {
        [self, Self { records: self.records * 10, ..self }]
    }

    fn builder(&self, shape: Shape) -> DriverBuilder<'static, ()> {
        let mut builder = Driver::builder(&self.topology, &()).caching(shape.caching);
        if self.has_handler {
            builder =
                builder.on_error(|it| if it.retries() == 0 { OnError::Retry(it.back_off()) } else { OnError::Skip });
        }
        if shape.is_shuffled && !self.topology.description().settings().is_empty() {
            builder = builder.setting("grace", "1h");
        }
        self.partitions.into_iter().fold(builder, DriverBuilder::partitions)
    }

    /// Starts a driver, feeds it, and restores another from its snapshot. The first half of the values is negative.
    fn run(&self, shape: Shape) -> Result<(), BoxError> {
        let (mut driver, mut random) = (self.builder(shape).start()?, Random(3));
        let topics = self.topology.description().source_topics();
        for index in 0..self.records {
            let mut below = |bound: i64| random.below(bound.cast_unsigned()).cast_signed();
            let topic = topics[below(topics.len() as i64) as usize];
            let key = if shape.has_one_key { 0 } else { below(self.records / 5) };
            let time = GAP_MS * if shape.is_shuffled { below(self.records) } else { index };
            driver.send_at(topic, key, index - self.records / 2, time)?;
            if index % 100 == 99 {
                driver.advance_clock(Duration::from_secs(1))?;
                driver.read::<Vec<u8>, Option<Vec<u8>>>("out")?;
            }
        }
        Ok(self.builder(shape).restore(driver.snapshot()?).start().map(drop)?)
    }
}

pub fn report() -> Result<(), BoxError> {
    println!("{:44}{}", "time for ten times the work", SHAPES.map(|shape| format!("{:>15}", shape.name)).concat());
    for &(name, topology) in FEATURES {
        print_row(name, Job::of(topology).with_more_records())?;
    }
    let (windows, final_windows) = (Job::of(features::REKEYED_WINDOWS), Job::of(features::DELAYED_WINDOWS));
    print_row("retries and skips", Job { has_handler: true, ..Job::of(features::FAILING) }.with_more_records())?;
    print_row("windows in 24 partitions", Job { partitions: Some(24), ..windows }.with_more_records())?;
    let delayed = Job { partitions: Some(4), records: RECORDS / 10, ..final_windows };
    print_row("windows of final windows in 4 partitions", delayed.with_more_records())?;
    print_row("24 to 240 partitions", [24, 240].map(|count| Job { partitions: Some(count), ..windows }))?;
    print_row(
        "the same, of final windows",
        [24, 240].map(|count| Job { partitions: Some(count), records: 50, ..delayed }),
    )?;
    print_row(
        "5 to 50 stores",
        [features::FIVE_STORES, features::FIFTY_STORES].map(|it| Job { records: 1000, ..Job::of(it) }),
    )?;
    let start = |topology| Job { records: 0, partitions: Some(24), ..Job::of(topology) };
    print_row("a start with 5 to 50 sub-topologies", [features::FIVE_PARTS, features::FIFTY_PARTS].map(start))
}

/// Each figure is a median. The small job runs ten times in a row, so that both are timed for as long.
fn print_row(name: &str, [small, large]: [Job; 2]) -> Result<(), BoxError> {
    print!("{name:44}");
    for shape in SHAPES {
        let time = |job: Job, runs: usize| {
            let start = thread_time();
            (0..runs).try_for_each(|_| job.run(shape)).map(|()| (thread_time() - start) / runs as f64)
        };
        let ratios = (0..ROUNDS).map(|_| Ok(time(large, 1)? / time(small, 10)?));
        let mut ratios = ratios.collect::<Result<Vec<f64>, BoxError>>()?;
        ratios.sort_by(f64::total_cmp);
        print!("{:15.1}", ratios[ROUNDS / 2]);
    }
    println!();
    Ok(())
}
