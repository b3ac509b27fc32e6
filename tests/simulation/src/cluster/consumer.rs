//! The model's consumer, which fetches a few records at a time.

use std::collections::VecDeque;
use std::sync::Arc;
use std::task::Waker;
use std::time::Duration;

use topo::Headers;
use topo_kafka::client::{Consumer, Fetched, PartitionReader};
use topo_kafka::config::ClientSetup;
use topo_kafka::model::{Commits, Offsets, Outcome, Partition};

use super::broker::cluster;
use super::log::Record;
use super::network::{TIMEOUT, ask, check_alive, latency, request};
use crate::world::{after, current_process, is_connected, milliseconds, now, pick, world};

#[derive(Clone, Copy)]
pub struct ModelConsumer {
    reads_committed: bool,
    resets_offset: bool,
}

impl ModelConsumer {
    pub fn new(setup: &ClientSetup) -> Self {
        let reads_committed = setup.get("isolation.level") != Some("read_uncommitted");
        Self { reads_committed, resets_offset: setup.get("auto.offset.reset") == Some("earliest") }
    }
}

impl Consumer for ModelConsumer {
    fn open(&self, partition: &Partition, waker: Waker) -> Outcome<Box<dyn PartitionReader>> {
        let (next, fetched, reported_end, busy_until) = Default::default();
        Ok(Box::new(Reader {
            consumer: *self,
            partition: partition.clone(),
            waker,
            next,
            fetched,
            reported_end,
            busy_until,
        }))
    }

    fn stable_ends(&self, partitions: &[Partition]) -> Outcome<Offsets> {
        if partitions.is_empty() {
            return Ok(Offsets::new());
        }
        ask(|cluster| {
            partitions.iter().map(|it| Ok((it.clone(), cluster.log(it)?.readable_end(self.reads_committed)))).collect()
        })
    }

    fn commits(&self, partitions: &[Partition]) -> Outcome<Commits> {
        if partitions.is_empty() {
            return Ok(Commits::new());
        }
        request(TIMEOUT, |it| {
            (!self.reads_committed || !it.has_pending_offsets(partitions)).then(|| Ok(it.commits(partitions)))
        })
    }

    fn serve(&self) -> Outcome {
        check_alive()
    }
}

struct Reader {
    consumer: ModelConsumer,
    partition: Partition,
    waker: Waker,
    /// None while it does not fetch.
    next: Option<i64>,
    fetched: VecDeque<(i64, Arc<Record>)>,
    reported_end: Option<i64>,
    /// When the answer to its fetch arrives.
    busy_until: Duration,
}

impl Reader {
    fn await_answer(&mut self) {
        let delay = if world(|world| world.has_slow_fetches) { milliseconds(100..400) } else { latency() };
        let waker = self.waker.clone();
        self.busy_until = now() + delay;
        after(delay, || waker.wake());
    }

    fn fetch_more(&mut self, next: i64) -> Outcome<Fetched> {
        let fetched = cluster(|cluster| {
            let (log, reads_committed) = (cluster.log(&self.partition)?, self.consumer.reads_committed);
            if !(log.start..=log.end()).contains(&next) {
                self.next = self.consumer.resets_offset.then_some(log.start);
                return Ok(self.next.is_none().then_some(Fetched::OutOfRange));
            }
            let records = log.records(next, reads_committed).take(pick(1..30) as usize);
            self.fetched.extend(records.map(|(offset, record)| (offset, Arc::clone(record))));
            if let Some((last, _)) = self.fetched.back() {
                (self.next, self.reported_end) = (Some(last + 1), None);
                return Ok(None);
            }
            if !log.waiting.iter().any(|waker| waker.will_wake(&self.waker)) {
                log.waiting.push(self.waker.clone());
            }
            // Beyond an open transaction, the broker has nothing to say of an end.
            let end = log.readable_end(reads_committed);
            self.next = Some(end.max(next));
            let is_new = end >= next && self.reported_end.replace(end) != Some(end);
            Outcome::Ok(Some(if is_new { Fetched::End(end) } else { Fetched::Nothing }))
        })?;
        Ok(fetched.unwrap_or_else(|| {
            self.await_answer();
            Fetched::Nothing
        }))
    }
}

impl PartitionReader for Reader {
    fn fetch(&mut self, from: i64) -> Outcome {
        self.next = Some(from);
        self.await_answer();
        Ok(())
    }

    fn stop(&mut self) -> Outcome {
        (self.next, self.fetched, self.reported_end) = Default::default();
        Ok(())
    }

    fn peek(&mut self) -> Outcome<Fetched> {
        match (self.fetched.front(), self.next) {
            _ if now() < self.busy_until => Ok(Fetched::Nothing),
            (Some((offset, record)), _) => {
                Ok(Fetched::Record { offset: *offset, timestamp: record.timestamp, bytes: 0 })
            }
            (None, Some(next)) if is_connected(current_process()) => self.fetch_more(next),
            (None, _) => Ok(Fetched::Nothing),
        }
    }

    fn key_and_value(&self) -> [Option<&[u8]>; 2] {
        let (_, record) = &self.fetched[0];
        [record.key.as_deref(), record.value.as_deref()]
    }

    fn headers(&self) -> Option<Headers> {
        Some(self.fetched[0].1.headers.clone())
    }

    fn pop(&mut self) {
        self.fetched.pop_front();
    }
}
