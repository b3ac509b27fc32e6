//! The partition counts of the topics that a producer writes to.

use std::collections::HashMap;
use std::thread;
use std::time::{Duration, Instant};

use foldhash::fast::RandomState;
use rdkafka::error::RDKafkaErrorCode as Code;
use rdkafka::producer::Producer;

use super::sender::Client;
use crate::kafka::failure::fault::{Doing, Fault, Outcome};
use crate::kafka::setup::cluster::{REQUEST_TIMEOUT, RETRY_PAUSE};

/// A look-up holds up the thread.
const SHORTEST_LIFETIME: Duration = Duration::from_secs(1);

pub(super) struct PartitionCounts {
    current: HashMap<String, i32, RandomState>,
    /// Those before the last expiry, which stand in while the cluster does not answer.
    expired: HashMap<String, i32, RandomState>,
    lifetime: Duration,
    since: Instant,
}

impl PartitionCounts {
    pub fn new(lifetime: Duration) -> Self {
        let lifetime = lifetime.max(SHORTEST_LIFETIME);
        Self { current: HashMap::default(), expired: HashMap::default(), lifetime, since: Instant::now() }
    }

    #[inline]
    pub fn get(&self, topic: &str) -> Option<i32> {
        self.current.get(topic).copied()
    }

    pub fn any_topic(&self) -> Option<&str> {
        self.current.keys().chain(self.expired.keys()).next().map(String::as_str)
    }

    pub fn expire(&mut self) {
        if self.since.elapsed() >= self.lifetime {
            (self.expired, self.since) = (std::mem::take(&mut self.current), Instant::now());
        }
    }

    #[cold]
    pub fn look_up(&mut self, client: &Client, topic: &str) -> Outcome<i32> {
        let count = match (ask(client, topic), self.expired.remove(topic)) {
            (Err(Fault::Retriable(_)), Some(earlier)) => earlier,
            (answer, _) => answer?,
        };
        self.current.insert(topic.to_owned(), count);
        Ok(count)
    }
}

fn ask(client: &Client, topic: &str) -> Outcome<i32> {
    let doing = format!("write to `{topic}`");
    // A broker that creates topics on demand answers before it has.
    let deadline = Instant::now() + REQUEST_TIMEOUT;
    loop {
        let metadata = client.client().fetch_metadata(Some(topic), REQUEST_TIMEOUT).doing(&doing)?;
        let found = metadata.topics().first();
        match found.map_or(0, |topic| topic.partitions().len()) {
            0 if Instant::now() < deadline => thread::sleep(RETRY_PAUSE),
            0 => {
                let code = found.and_then(|topic| topic.error()).map(Code::from);
                let is_missing = |code: &Code| *code == Code::UnknownTopicOrPartition;
                return Err(Fault::code(doing, code.filter(|code| !is_missing(code)).unwrap_or(Code::UnknownTopic)));
            }
            partition_count => return Ok(partition_count as i32),
        }
    }
}
