//! A thread's producer, and its transactions.

use std::collections::HashMap;
use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use rdkafka::consumer::ConsumerGroupMetadata;
use rdkafka::error::{KafkaError, KafkaResult, RDKafkaErrorCode as Code};
use rdkafka::message::{DeliveryResult, Message};
use rdkafka::producer::{BaseProducer, BaseRecord, Producer, ProducerContext, PurgeConfig};
use rdkafka::util::Timeout;
use rdkafka::{ClientConfig, TopicPartitionList};

use super::clients::{self, Logs, forward_logs};
use super::cluster::{PATIENCE, RETRY_PAUSE};
use super::fault::{Doing, Fault, Outcome};
use super::murmur;

/// Receives the highest offset at which the records that carry it were delivered.
pub(super) type Receipt = Arc<AtomicI64>;
pub(super) type Outgoing<'a> = BaseRecord<'a, [u8], [u8], Receipt>;

/// rdkafka's `poll` never returns early, so its `flush` would cost each commit 100 ms.
const SHORT_WAIT: Duration = Duration::from_millis(1);
/// librdkafka's default for its own metadata.
const SIZE_LIFETIME: Duration = Duration::from_secs(300);

#[derive(Default)]
struct Deliveries {
    logs: Logs,
    first_failure: OnceLock<Fault>,
}

forward_logs!(Deliveries);

impl ProducerContext for Deliveries {
    type DeliveryOpaque = Receipt;

    fn delivery(&self, result: &DeliveryResult<'_>, receipt: Receipt) {
        match result {
            Ok(message) => drop(receipt.fetch_max(message.offset(), Ordering::Relaxed)),
            Err((error, message)) => {
                self.first_failure.get_or_init(|| Fault::kafka(format!("write to `{}`", message.topic()), error));
            }
        }
    }
}

pub(super) struct Output {
    producer: BaseProducer<Deliveries>,
    transactional: bool,
    in_transaction: bool,
    sizes: HashMap<String, (i32, Instant)>,
}

impl Output {
    pub fn new(settings: &ClientConfig) -> Outcome<Self> {
        let producer = clients::create(settings, Deliveries::default())?;
        let transactional = settings.get("transactional.id").is_some();
        Ok(Self { producer, transactional, in_transaction: false, sizes: HashMap::new() })
    }

    /// Fences this thread's earlier producer and ends its transaction.
    pub fn initialize(&self) -> Outcome {
        if !self.transactional {
            return Ok(());
        }
        let outcome = self.producer.init_transactions(PATIENCE).doing("start transactions");
        self.serve()?;
        outcome
    }

    /// Waits while the producer's queue is full, which is how a slow broker slows the reader.
    pub fn send(&mut self, mut record: Outgoing<'_>) -> Outcome {
        self.begin()?;
        // librdkafka reads a timestamp of 0 as "now", which would close every window downstream.
        record.timestamp = record.timestamp.map(|timestamp| timestamp.max(1));
        loop {
            let Err((error, refused)) = self.producer.send(record) else { return Ok(()) };
            record = refused;
            let queue_was_empty = self.producer.in_flight_count() == 0;
            self.producer.poll(SHORT_WAIT);
            self.serve()?;
            let doing = || format!("write to `{}`", record.topic);
            match error.rdkafka_error_code() {
                Some(Code::QueueFull) if queue_was_empty => {
                    return Err(Fault::code(doing(), Code::MessageSizeTooLarge));
                }
                Some(Code::QueueFull) => {}
                Some(Code::State) => return Err(Fault::Passing("the transaction has failed".to_owned())),
                _ => return Err(Fault::kafka(doing(), &error)),
            }
        }
    }

    /// The partition that Java picks for a record with these bytes as its key.
    pub fn partition(&mut self, topic: &str, bytes: &[u8]) -> Outcome<i32> {
        let size = match self.sizes.get(topic) {
            Some(&(size, since)) if since.elapsed() < SIZE_LIFETIME => size,
            _ => {
                let size = self.look_up_size(topic)?;
                self.sizes.insert(topic.to_owned(), (size, Instant::now()));
                size
            }
        };
        Ok(murmur::partition(bytes, size))
    }

    fn look_up_size(&self, topic: &str) -> Outcome<i32> {
        let doing = format!("write to `{topic}`");
        // A broker that creates topics on demand answers before it has.
        let deadline = Instant::now() + PATIENCE;
        loop {
            let metadata = self.producer.client().fetch_metadata(Some(topic), PATIENCE).doing(&doing)?;
            match metadata.topics().first().map_or(0, |topic| topic.partitions().len()) {
                0 if Instant::now() >= deadline => return Err(Fault::code(doing, Code::UnknownTopic)),
                0 => self.producer.poll(RETRY_PAUSE),
                size => return Ok(size as i32),
            }
        }
    }

    /// Takes in the delivery reports that have arrived, and fails if any record ever did.
    pub fn serve(&self) -> Outcome {
        let mut waiting = i32::MAX;
        while self.producer.in_flight_count() < waiting {
            waiting = self.producer.in_flight_count();
            self.producer.poll(Duration::ZERO);
        }
        // Once the producer has failed, its records report only that they were purged.
        if let Some((code, reason)) = self.producer.client().fatal_error() {
            return Err(Fault::code(format!("keep writing ({reason})"), code));
        }
        self.producer.context().first_failure.get().cloned().map_or(Ok(()), Err)
    }

    /// Returns once every record is acknowledged. `message.timeout.ms` bounds the wait.
    pub fn flush(&self) -> Outcome {
        while self.producer.flush(Duration::ZERO).is_err() {
            self.producer.poll(SHORT_WAIT);
            self.serve()?;
        }
        self.serve()
    }

    pub fn commit(&mut self, offsets: &TopicPartitionList, generation: &ConsumerGroupMetadata) -> Outcome {
        self.begin()?;
        let sent = retry(|| self.producer.send_offsets_to_transaction(offsets, generation, PATIENCE));
        // A failed delivery says more than the failed transaction that follows from it.
        self.flush()?;
        sent.doing("add offsets to the transaction")?;
        // librdkafka asks for no time-out here, and uses what is left of the transaction's.
        retry(|| self.producer.commit_transaction(Timeout::Never)).doing("commit the transaction")?;
        self.in_transaction = false;
        Ok(())
    }

    fn begin(&mut self) -> Outcome {
        if self.transactional && !self.in_transaction {
            self.serve()?;
            self.producer.begin_transaction().doing("begin a transaction")?;
            self.in_transaction = true;
        }
        Ok(())
    }
}

/// Repeats a call that librdkafka marks as retriable. Should that not help, starting over does.
fn retry(call: impl Fn() -> KafkaResult<()>) -> KafkaResult<()> {
    let is_retriable = |result: &_| matches!(result, Err(KafkaError::Transaction(error)) if error.is_retriable());
    (0..2).map(|_| call()).find(|result| !is_retriable(result)).unwrap_or_else(call)
}

impl Drop for Output {
    /// Aborts at once, or readers of the output would wait for the transaction to time out.
    fn drop(&mut self) {
        if self.in_transaction && self.producer.client().fatal_error().is_none() {
            // The abort waits for delivery reports, and serves none itself.
            self.producer.purge(PurgeConfig::default().queue());
            self.producer.flush(Duration::from_secs(1)).ok();
            self.producer.abort_transaction(Duration::from_secs(2)).ok();
        }
    }
}
