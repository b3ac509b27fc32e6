//! One application with one instance, whose topics are deleted with it.
//!
//! Both languages have one thread, stores on disk, and the same guarantee and commit interval.

use std::fs;
use std::time::Instant;

use rdkafka::producer::Producer;
use topo_kafka_tests::figures::tuning;
use topo_kafka_tests::{App, Language, Message, Peer, TIMEOUT};

pub const PARTITIONS: i32 = 4;

pub struct Run<'a> {
    topology: &'a str,
    inputs: &'a [&'a str],
    language: Language,
    settings: Vec<&'a str>,
    pub app: App,
}

impl<'a> Run<'a> {
    pub fn new(
        topology: &'a str,
        inputs: &'a [&'a str],
        output: &str,
        language: Language,
        settings: &[&'a str],
    ) -> Self {
        let topics: Vec<_> = inputs.iter().chain([&output]).map(|&it| (it, PARTITIONS)).collect();
        let settings = [settings, &["isolation.level=read_committed"], tuning(language)].concat();
        Self { topology, inputs, language, settings, app: App::new(&topics) }
    }

    pub fn start(&self, instance: &str) -> Peer {
        self.language.start(&self.app, self.topology, instance, &self.settings).running()
    }

    /// Input records a second, and microseconds of processor time for each.
    ///
    /// The records of each input are written in one transaction. The clock runs from its commit until the application has
    /// committed all of them.
    pub fn time<M: IntoIterator<Item = Message>>(
        &self,
        peer: &Peer,
        mut messages: impl FnMut(&str) -> M,
    ) -> (f64, f64) {
        let (producer, mut records) = (self.app.begin(), 0.0);
        for input in self.inputs {
            self.app.send_with(&producer, input, messages(input).into_iter().inspect(|_| records += 1.0));
        }
        let (start, cpu_before) = (Instant::now(), cpu_seconds(peer));
        producer.commit_transaction(TIMEOUT).unwrap();
        self.app.settle(self.inputs);
        (records / start.elapsed().as_secs_f64(), (cpu_seconds(peer) - cpu_before) * 1e6 / records)
    }
}

impl Drop for Run<'_> {
    fn drop(&mut self) {
        self.app.topics().keys().for_each(|topic| self.app.delete(topic));
    }
}

/// User and system time, which Linux gives in hundredths of a second.
fn cpu_seconds(peer: &Peer) -> f64 {
    let stat = fs::read_to_string(format!("/proc/{}/stat", peer.id())).unwrap();
    let fields = stat.rsplit_once(") ").unwrap().1.split(' ');
    fields.skip(11).take(2).map(|ticks| ticks.parse::<f64>().unwrap()).sum::<f64>() / 100.0
}
