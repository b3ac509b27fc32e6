//! A record every 10 ms for the job with large state, and how long each takes until it can be read from the output.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use rdkafka::consumer::{BaseConsumer, Consumer};
use rdkafka::producer::{BaseProducer, BaseRecord};
use rdkafka::{ClientConfig, Message as _, Offset, TopicPartitionList};
use topo_kafka_tests::{App, Message, broker, until};

pub const PARTITIONS: i32 = 4;
/// The first second is a warm-up.
pub const WARM_UP: usize = 100;
const INTERVAL: Duration = Duration::from_millis(10);

pub fn app() -> App {
    App::new(&[("updates", PARTITIONS), ("latest", PARTITIONS)])
}

/// Has a running instance store this many keys.
pub fn fill(app: &App, keys: u32) {
    for from in (0..keys).step_by(1_000_000) {
        app.send("updates", (from..keys.min(from + 1_000_000)).map(|key| Message::new(key, "")));
        app.settle(&["updates"]);
    }
}

/// When each was sent, and how long its first copy took. They go to the partitions in turn.
#[derive(Default)]
pub struct Probes(Mutex<Vec<(Instant, Option<Duration>)>>);

impl Probes {
    pub fn during<T>(&self, app: &App, events: impl FnOnce() -> T) -> T {
        let is_over = AtomicBool::new(false);
        thread::scope(|scope| {
            scope.spawn(|| self.send(app, &is_over));
            scope.spawn(|| self.receive(app, &is_over));
            let outcome = events();
            is_over.store(true, Ordering::Relaxed);
            outcome
        })
    }

    /// Waits until all that were sent so far have arrived, and says how many those are.
    pub fn settle(&self) -> usize {
        let sent = self.0.lock().unwrap().len();
        until("the probes", || self.0.lock().unwrap()[..sent].iter().all(|(_, wait)| wait.is_some()));
        sent
    }

    pub fn quantile_ms(&self, numbers: Range<usize>, partitions: &[i32], quantile: f64) -> f64 {
        let (probes, wanted) = (self.0.lock().unwrap(), numbers.filter(|&it| partitions.contains(&partition_of(it))));
        let mut waits: Vec<_> = wanted.filter_map(|number| probes[number].1).collect();
        waits.sort_unstable();
        waits[((waits.len() - 1) as f64 * quantile) as usize].as_secs_f64() * 1e3
    }

    fn send(&self, app: &App, is_over: &AtomicBool) {
        let mut settings = ClientConfig::new();
        settings.set("bootstrap.servers", broker::address()).set("linger.ms", "0");
        let (producer, topic): (BaseProducer, _) = (settings.create().unwrap(), app.topic("updates"));
        for number in (0..).take_while(|_| !is_over.load(Ordering::Relaxed)) {
            self.0.lock().unwrap().push((Instant::now(), None));
            let text = format!("{number}");
            producer.send(BaseRecord::to(&topic).partition(partition_of(number)).key(&text).payload(&text)).unwrap();
            producer.poll(INTERVAL);
        }
    }

    fn receive(&self, app: &App, is_over: &AtomicBool) {
        let mut settings = ClientConfig::new();
        settings.set("bootstrap.servers", broker::address()).set("group.id", "probes");
        let consumer: BaseConsumer = settings.set("enable.auto.commit", "false").create().unwrap();
        let mut partitions = TopicPartitionList::new();
        partitions.add_partition_range(&app.topic("latest"), 0, PARTITIONS - 1);
        // Far enough back for the probes that were sent before this reader started.
        partitions.set_all_offsets(Offset::OffsetTail(1_000)).unwrap();
        consumer.assign(&partitions).unwrap();
        while !is_over.load(Ordering::Relaxed) {
            let Some(Ok(record)) = consumer.poll(INTERVAL) else { continue };
            if let Some(Ok(number)) = record.payload_view::<str>().map(|text| text.unwrap().parse::<usize>()) {
                let (sent, wait) = &mut self.0.lock().unwrap()[number];
                wait.get_or_insert(sent.elapsed());
            }
        }
    }
}

fn partition_of(number: usize) -> i32 {
    number as i32 % PARTITIONS
}
