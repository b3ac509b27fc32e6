//! A partition that is being read, with its next record loaded.

use std::task::Waker;

use topo_runtime::Headers;
use topo_runtime::runner::Incoming;

use super::consumer::{Consumer, Fetched, PartitionReader};
use crate::model::{Error, Fault, Outcome, Partition};

/// Roughly, what librdkafka spends on a waiting record beside its bytes.
const RECORD_OVERHEAD: usize = 350;

pub struct RecordQueue {
    reader: Box<dyn PartitionReader>,
    pub topic: String,
    pub partition: i32,
    /// The offset of the next record to process.
    pub next: i64,
    /// The weight of the records taken, for whoever resets it.
    pub taken_bytes: usize,
    /// Parsing them takes long, even where there are none.
    pub needs_headers: bool,
    state: FetchState,
    /// None until the next record is loaded.
    head: Option<Head>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum FetchState {
    Stopped,
    Fetching,
    /// Every record that the broker had, when it was last asked, has been taken.
    AtEnd,
    OutOfRange,
}

struct Head {
    timestamp: i64,
    headers: Headers,
}

impl RecordQueue {
    /// It fetches nothing yet. `waker` is woken whenever records arrive.
    pub fn open(consumer: &dyn Consumer, id: Partition, next: i64, waker: Waker) -> Outcome<Self> {
        let (reader, (topic, partition), state) = (consumer.open(&id, waker)?, id, FetchState::Stopped);
        Ok(Self { reader, topic, partition, next, taken_bytes: 0, needs_headers: true, state, head: None })
    }

    pub fn id(&self) -> Partition {
        (self.topic.clone(), self.partition)
    }

    /// Does nothing if it is fetching already.
    pub fn fetch(&mut self) -> Outcome {
        if self.state == FetchState::Stopped {
            self.state = FetchState::Fetching;
            self.reader.fetch(self.next)?;
        }
        Ok(())
    }

    /// Stops fetching, and frees all that was fetched.
    pub fn stop(&mut self) -> Outcome {
        self.head = None;
        let was_fetching = std::mem::replace(&mut self.state, FetchState::Stopped) != FetchState::Stopped;
        if was_fetching { self.reader.stop() } else { Ok(()) }
    }

    /// Goes on fetching from another offset.
    pub fn seek(&mut self, next: i64) -> Outcome {
        self.stop()?;
        self.next = next;
        self.fetch()
    }

    pub fn is_at_end(&self) -> bool {
        self.state == FetchState::AtEnd
    }

    /// Whether the fetching has ended, since the log does not have the next offset.
    pub fn is_out_of_range(&self) -> bool {
        self.state == FetchState::OutOfRange
    }

    /// Loads the next record, if it has arrived and none is loaded. Says whether it did.
    #[inline]
    pub fn load(&mut self) -> Outcome<bool> {
        while self.head.is_none() {
            match self.reader.peek()? {
                Fetched::Nothing => break,
                // The markers of transactions would otherwise show as lag for ever.
                Fetched::End(end) => (self.state, self.next) = (FetchState::AtEnd, end.max(self.next)),
                Fetched::OutOfRange => self.state = FetchState::OutOfRange,
                Fetched::Record { offset, .. } if offset < self.next => return Err(self.rewound(offset)),
                Fetched::Record { offset, timestamp, bytes } => {
                    (self.state, self.next) = (FetchState::Fetching, offset);
                    self.taken_bytes += RECORD_OVERHEAD + bytes;
                    let headers = if self.needs_headers { self.reader.headers() } else { Some(Headers::new()) };
                    self.head = Some(Head { timestamp, headers: headers.ok_or_else(|| self.unreadable_header())? });
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// librdkafka goes back in a changelog that was truncated or replaced. Its store is then checked against it anew.
    #[cold]
    fn rewound(&self, offset: i64) -> Fault {
        let Self { topic, partition, next, .. } = self;
        Fault::Retriable(format!("partition {partition} of `{topic}` went back from offset {next} to {offset}"))
    }

    #[cold]
    fn unreadable_header(&self) -> Error {
        let Self { topic, partition, next, .. } = self;
        Error::Kafka(format!("topic `{topic}`, partition {partition}, offset {next}: a header's name is not UTF-8"))
    }

    #[inline]
    pub fn head(&self) -> Option<Incoming<'_>> {
        let (Head { timestamp, headers }, [key, value]) = (self.head.as_ref()?, self.reader.key_and_value());
        let (topic, partition, offset) = (&*self.topic, self.partition, self.next);
        Some(Incoming { topic, partition, offset, timestamp: *timestamp, headers, key, value })
    }

    pub fn is_loaded(&self) -> bool {
        self.head.is_some()
    }

    /// The loaded record has been processed.
    #[inline]
    pub fn advance(&mut self) {
        self.reader.pop();
        (self.next, self.head) = (self.next + 1, None);
    }
}
