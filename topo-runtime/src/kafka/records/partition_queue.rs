//! librdkafka's queue of the fetched records of one partition.
//!
//! Each partition has a queue of its own. librdkafka stops fetching into a queue that is full, so a partition that
//! waits for another, for a restore or for a slow broker holds a bounded number of records, and holds up no other.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread;
use std::time::Duration;

use rdkafka::Offset;
use rdkafka::consumer::{BaseConsumer, Consumer, ConsumerContext, base_consumer};
use rdkafka::error::RDKafkaErrorCode as Code;
use tracing::warn;

use super::batch_reader::{BatchReader, Message};
use crate::kafka::failure::fault::{self, Doing, Fault, Outcome};
use crate::kafka::setup::cluster::{self, Partition};
use crate::kafka::setup::logs::Logs;

/// A consumer that joins no group, and fetches the partitions that it is told to.
pub(in crate::kafka) type Fetcher = Arc<BaseConsumer<Logs>>;

/// A consumer has at most one for each partition at a time. Dropping it ends the fetching.
pub(in crate::kafka) struct PartitionQueue {
    reader: BatchReader,
    /// Keeps the records apart from other partitions', and wakes the thread.
    _split: base_consumer::PartitionQueue<Logs>,
    consumer: Fetcher,
    pub topic: String,
    pub partition: i32,
    end: Option<i64>,
    fetching: bool,
    /// Whether the fetching has ended, since the log does not have the next offset.
    pub is_out_of_range: bool,
}

impl PartitionQueue {
    /// The calling thread is unparked whenever records arrive.
    pub fn open(consumer: &Fetcher, topic: &str, partition: i32) -> Outcome<Self> {
        let opened =
            consumer.split_partition_queue(topic, partition).zip(BatchReader::open(consumer, topic, partition));
        let (mut split, reader) =
            opened.ok_or_else(|| Fault::code(format!("read `{topic}`"), Code::UnknownPartition))?;
        let owner = thread::current();
        split.set_nonempty_callback(move || owner.unpark());
        let (consumer, topic) = (Arc::clone(consumer), topic.to_owned());
        Ok(Self {
            reader,
            _split: split,
            consumer,
            topic,
            partition,
            end: None,
            fetching: false,
            is_out_of_range: false,
        })
    }

    /// Does nothing if it is fetching already.
    pub fn fetch(&mut self, from: i64) -> Outcome {
        if !std::mem::replace(&mut self.fetching, true) {
            let list = cluster::to_list([(self.id(), Offset::Offset(from))]);
            self.consumer.incremental_assign(&list).doing(&format!("read `{}`", self.topic))?;
        }
        Ok(())
    }

    /// Discards what was fetched and not popped.
    pub fn stop(&mut self) -> Outcome {
        if std::mem::take(&mut self.fetching) {
            self.reader.clear();
            (self.end, self.is_out_of_range) = (None, false);
            let list = cluster::to_list([(self.id(), Offset::Invalid)]);
            self.consumer.incremental_unassign(&list).doing(&format!("stop reading `{}`", self.topic))?;
        }
        Ok(())
    }

    pub fn id(&self) -> Partition {
        (self.topic.clone(), self.partition)
    }

    /// The next record, if it has arrived. It stays the next until it is popped.
    #[inline]
    pub fn peek(&mut self) -> Outcome<Option<&Message>> {
        loop {
            self.reader.fill();
            let Some(message) = self.reader.front() else { return Ok(None) };
            match message.error() {
                // It was on its way when the fetching stopped.
                _ if !self.fetching => {}
                None => break,
                Some(Code::PartitionEOF) => self.end = Some(message.offset()),
                Some(Code::AutoOffsetReset) => (self.end, self.is_out_of_range) = (None, true),
                Some(code) if fault::is_outage(code) => {}
                Some(code) => {
                    return Err(Fault::code(format!("read partition {} of `{}`", self.partition, self.topic), code));
                }
            }
            self.reader.pop();
        }
        self.end = None;
        Ok(self.reader.front())
    }

    /// The record that [`peek`](Self::peek) has just given.
    #[inline]
    pub fn peeked(&self) -> Option<&Message> {
        self.reader.front()
    }

    #[inline]
    pub fn pop(&mut self) {
        self.reader.pop();
    }

    /// Where the partition ended when the broker was last asked, once every record before that was popped. It counts
    /// markers and aborted records, so it may be well beyond the last record.
    pub fn end(&self) -> Option<i64> {
        self.end
    }

    pub fn is_at_end(&self) -> bool {
        self.end.is_some()
    }
}

impl Drop for PartitionQueue {
    fn drop(&mut self) {
        self.stop().ok();
    }
}

/// Spares the first fetch from these queues the second after which librdkafka would look up their topics by itself.
pub(in crate::kafka) fn look_up<'q>(queues: impl Iterator<Item = &'q PartitionQueue>) {
    let by_topic: BTreeMap<_, _> = queues.map(|queue| (&queue.topic, &queue.consumer)).collect();
    let timeout = Duration::from_secs(1);
    by_topic.into_iter().try_for_each(|(topic, consumer)| consumer.fetch_metadata(Some(topic), timeout).map(drop)).ok();
}

/// Serves a consumer's own queue, which is left with logs, errors and rebalances. After an outage, a rebalance may lie
/// behind hundreds of logs.
pub(in crate::kafka) fn serve<C: ConsumerContext + AsRef<Logs>>(consumer: &BaseConsumer<C>) -> Outcome {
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
        Some(code) if fault::is_outage(code) => Ok(()),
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
