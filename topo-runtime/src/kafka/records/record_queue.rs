//! An input partition of a task, with its next record loaded.

use super::partition_queue::PartitionQueue;
use crate::incoming::Incoming;
use crate::kafka::Error;
use crate::kafka::failure::fault::{Fault, Outcome};
use crate::record::Headers;

/// Roughly, what librdkafka spends on a waiting record beside its bytes.
const RECORD_OVERHEAD: usize = 350;

pub(in crate::kafka) struct RecordQueue {
    pub partition_queue: PartitionQueue,
    /// The weight of the records taken, for whoever resets it.
    pub taken_bytes: usize,
    /// The offset of the next record to process.
    pub next: i64,
    /// None until the next record is loaded.
    head: Option<Head>,
    /// Parsing them takes long, even where there are none.
    pub needs_headers: bool,
}

struct Head {
    timestamp: i64,
    headers: Headers,
}

impl RecordQueue {
    pub fn new(partition_queue: PartitionQueue, next: i64) -> Self {
        Self { partition_queue, taken_bytes: 0, next, head: None, needs_headers: true }
    }

    /// Starts or resumes fetching.
    pub fn fetch(&mut self) -> Outcome {
        self.partition_queue.fetch(self.next)
    }

    /// Stops fetching, and frees all that was fetched.
    pub fn stop(&mut self) -> Outcome {
        self.head = None;
        self.partition_queue.stop()
    }

    /// Loads the next record from the partition queue, unless one is loaded. Says whether it did.
    #[inline]
    pub fn load(&mut self) -> Outcome<bool> {
        if self.head.is_some() {
            return Ok(false);
        }
        let Some(message) = self.partition_queue.peek()? else {
            // The markers of transactions would otherwise show as lag for ever.
            self.next = self.partition_queue.end().map_or(self.next, |end| end.max(self.next));
            return Ok(false);
        };
        let (offset, timestamp) = (message.offset(), message.timestamp());
        let headers = if self.needs_headers { message.headers() } else { Ok(Headers::new()) };
        self.taken_bytes +=
            RECORD_OVERHEAD + [message.key(), message.value()].iter().flatten().map(|it| it.len()).sum::<usize>();
        if offset < self.next {
            return Err(self.rewound(offset));
        }
        self.next = offset;
        self.head = Some(Head { timestamp, headers: headers.map_err(|_| self.unreadable_header())? });
        Ok(true)
    }

    /// librdkafka goes back in a changelog that was truncated or replaced. Its store is then checked against it anew.
    #[cold]
    fn rewound(&self, offset: i64) -> Fault {
        let (PartitionQueue { topic, partition, .. }, next) = (&self.partition_queue, self.next);
        Fault::Retriable(format!("partition {partition} of `{topic}` went back from offset {next} to {offset}"))
    }

    #[cold]
    fn unreadable_header(&self) -> Error {
        let (PartitionQueue { topic, partition, .. }, offset) = (&self.partition_queue, self.next);
        Error::Kafka(format!("topic `{topic}`, partition {partition}, offset {offset}: a header's name is not UTF-8"))
    }

    #[inline]
    pub fn head(&self) -> Option<Incoming<'_>> {
        let (Head { timestamp, headers }, message) = self.head.as_ref().zip(self.partition_queue.peeked())?;
        Some(Incoming {
            topic: &self.partition_queue.topic,
            partition: self.partition_queue.partition,
            offset: self.next,
            timestamp: *timestamp,
            headers,
            key: message.key(),
            value: message.value(),
        })
    }

    pub fn is_loaded(&self) -> bool {
        self.head.is_some()
    }

    /// The loaded record has been processed.
    #[inline]
    pub fn advance(&mut self) {
        self.partition_queue.pop();
        (self.next, self.head) = (self.next + 1, None);
    }
}
