//! Fetches from a real cluster, into a queue for each partition.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::task::Waker;
use std::time::Duration;

use rdkafka::Offset;
use rdkafka::consumer::base_consumer::PartitionQueue;
use rdkafka::consumer::{BaseConsumer, Consumer as _, ConsumerContext};
use rdkafka::error::RDKafkaErrorCode as Code;
use topo_runtime::Headers;
use tracing::warn;

use super::batch_reader::{BatchReader, Message};
use super::create::create_client;
use super::errors::{Doing, is_outage};
use super::logs::Logs;
use super::offsets::{look_up_offsets, to_list};
use crate::client::consumer::{Consumer, Fetched, PartitionReader};
use crate::config::{ClientSetup, TIMING};
use crate::model::{Commits, Fault, OffsetMetadata, Offsets, Outcome, Partition};

pub struct RdConsumer(Arc<BaseConsumer<Logs>>);

impl RdConsumer {
    pub fn new(setup: &ClientSetup) -> Outcome<Self> {
        Ok(Self(Arc::new(create_client(setup, Logs::new(setup))?)))
    }
}

impl Consumer for RdConsumer {
    fn open(&self, id @ (topic, partition): &Partition, waker: Waker) -> Outcome<Box<dyn PartitionReader>> {
        let opened = self.0.split_partition_queue(topic, *partition).zip(BatchReader::open(&self.0, topic, *partition));
        let (mut queue, batch) =
            opened.ok_or_else(|| Fault::code(format!("read `{topic}`"), Code::UnknownPartition))?;
        queue.set_nonempty_callback(move || waker.wake_by_ref());
        Ok(Box::new(Reader { batch, _queue: queue, consumer: Arc::clone(&self.0), id: id.clone(), is_fetching: false }))
    }

    /// librdkafka would look it up by itself, a second later.
    fn look_up(&self, topic: &str) {
        self.0.fetch_metadata(Some(topic), TIMING.metadata_timeout).ok();
    }

    fn stable_ends(&self, partitions: &[Partition]) -> Outcome<Offsets> {
        look_up_offsets(&self.0, partitions, Offset::End)
    }

    fn commits(&self, partitions: &[Partition]) -> Outcome<Commits> {
        let (mut commits, doing) = (Commits::new(), "read the committed offsets, which an open transaction may hold");
        if partitions.is_empty() {
            return Ok(commits);
        }
        let list = to_list(partitions.iter().map(|partition| (partition, Offset::Invalid)));
        let answer = self.0.committed_offsets(list, TIMING.request_timeout).doing(doing);
        // A missing right shows here only as a time-out, and as itself in the client's queue.
        for entry in answer.or_else(|fault| self.serve().and(Err(fault)))?.elements() {
            entry.error().doing(doing)?;
            if let Offset::Offset(offset) = entry.offset() {
                let metadata = OffsetMetadata::decode(entry.metadata());
                commits.insert((entry.topic().to_owned(), entry.partition()), (offset, metadata));
            }
        }
        Ok(commits)
    }

    fn serve(&self) -> Outcome {
        serve_events(&self.0)
    }
}

struct Reader {
    batch: BatchReader,
    /// Keeps the records apart from other partitions', and wakes the thread.
    _queue: PartitionQueue<Logs>,
    consumer: Arc<BaseConsumer<Logs>>,
    id: Partition,
    is_fetching: bool,
}

impl PartitionReader for Reader {
    fn fetch(&mut self, from: i64) -> Outcome {
        self.is_fetching = true;
        let list = to_list([(&self.id, Offset::Offset(from))]);
        self.consumer.incremental_assign(&list).doing(&format!("read `{}`", self.id.0))
    }

    fn stop(&mut self) -> Outcome {
        self.is_fetching = false;
        self.batch.clear();
        let list = to_list([(&self.id, Offset::Invalid)]);
        self.consumer.incremental_unassign(&list).doing(&format!("stop reading `{}`", self.id.0))
    }

    fn peek(&mut self) -> Outcome<Fetched> {
        loop {
            self.batch.fill();
            let Some(message) = self.batch.front() else { return Ok(Fetched::Nothing) };
            let event = match message.error() {
                // It was on its way when the fetching stopped.
                _ if !self.is_fetching => None,
                None => {
                    let bytes = [message.key(), message.value()].iter().flatten().map(|it| it.len()).sum();
                    return Ok(Fetched::Record { offset: message.offset(), timestamp: message.timestamp(), bytes });
                }
                Some(Code::PartitionEOF) => Some(Fetched::End(message.offset())),
                Some(Code::AutoOffsetReset) => Some(Fetched::OutOfRange),
                Some(code) if is_outage(code) => None,
                Some(code) => {
                    return Err(Fault::code(format!("read partition {} of `{}`", self.id.1, self.id.0), code));
                }
            };
            self.batch.pop();
            if let Some(event) = event {
                return Ok(event);
            }
        }
    }

    fn key_and_value(&self) -> [Option<&[u8]>; 2] {
        let message = self.batch.front();
        [message.and_then(Message::key), message.and_then(Message::value)]
    }

    fn headers(&self) -> Option<Headers> {
        self.batch.front()?.headers().ok()
    }

    fn pop(&mut self) {
        self.batch.pop();
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        if self.is_fetching {
            self.stop().ok();
        }
    }
}

/// Serves a consumer's own queue, which is left with logs, errors and rebalances. After an outage, a rebalance may lie
/// behind hundreds of logs.
pub fn serve_events<C: ConsumerContext + AsRef<Logs>>(consumer: &BaseConsumer<C>) -> Outcome {
    let logs: &Logs = (**consumer.context()).as_ref();
    serve_one(consumer)?;
    while logs.has_logged.swap(false, Ordering::Relaxed) {
        serve_one(consumer)?;
    }
    Ok(())
}

fn serve_one<C: ConsumerContext>(consumer: &BaseConsumer<C>) -> Outcome {
    let error = match consumer.poll(Duration::ZERO) {
        None => return Ok(()),
        Some(Ok(_)) => return Err(Fault::Retriable("a partition lost its queue".to_owned())),
        Some(Err(error)) => error,
    };
    match error.rdkafka_error_code() {
        Some(code) if is_outage(code) => Ok(()),
        Some(Code::InconsistentGroupProtocol) => {
            warn!(
                "waiting for members of another kind, such as Java instances or those of an earlier release, to leave the group"
            );
            Ok(())
        }
        _ => Err(Fault::code(
            "consume",
            match consumer.client().fatal_error() {
                Some((cause, _)) => cause,
                None => error.rdkafka_error_code().unwrap_or(Code::Unknown),
            },
        )),
    }
}
