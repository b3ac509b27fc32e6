//! Writes to a real cluster.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering;
use std::thread;
use std::time::Duration;

use rdkafka::consumer::ConsumerGroupMetadata;
use rdkafka::error::{KafkaError, KafkaResult, RDKafkaErrorCode as Code};
use rdkafka::message::{Header, OwnedHeaders};
use rdkafka::producer::{BaseProducer, BaseRecord, Producer as _, PurgeConfig};
use topo_runtime::Headers;

use super::create::create_client;
use super::deliveries::Deliveries;
use super::errors::{Doing, is_refusal};
use super::logs::Logs;
use super::offsets::commit_list;
use super::undelivered::Ticket;
use crate::client::member::Generation;
use crate::client::outbox::{Outbox, ProducerRecord};
use crate::client::producer::{ChangelogTails, Producer};
use crate::clock;
use crate::config::{ClientSetup, TIMING};
use crate::model::{Commits, Fault, Outcome, lock, quoted};

pub struct RdProducer {
    client: BaseProducer<Deliveries>,
    /// Counts the records.
    sequence: usize,
    /// The topics that the open transaction has written to. None if there is no such transaction.
    transaction: Option<BTreeSet<String>>,
}

impl RdProducer {
    pub fn new(setup: &ClientSetup) -> Outcome<Self> {
        Ok(Self { client: create_client(setup, Deliveries::new(Logs::new(setup)))?, sequence: 0, transaction: None })
    }

    fn enqueue(&mut self, record: ProducerRecord<'_>, ticket: Ticket, may_send: impl Fn() -> Outcome) -> Outcome {
        let ProducerRecord { topic, partition, key, value: payload, timestamp, headers, .. } = record;
        // librdkafka reads a timestamp of 0 as "now", which would close every window downstream.
        let (timestamp, headers) = (Some(timestamp.max(1)), convert(headers));
        let mut record = BaseRecord { topic, partition, key, payload, timestamp, headers, delivery_opaque: ticket.0 };
        if self.client.context().first_failure.get().is_some() {
            return self.check();
        }
        loop {
            may_send()?;
            let Err((error, refused)) = self.client.send(record) else { return Ok(()) };
            record = refused;
            let queue_was_empty = self.client.in_flight_count() == 0;
            self.client.poll(TIMING.delivery_wait);
            self.serve()?;
            let doing = || format!("write to `{topic}`");
            return Err(self.cause_of(match error.rdkafka_error_code() {
                Some(Code::QueueFull) if queue_was_empty => Fault::code(doing(), Code::MessageSizeTooLarge),
                Some(Code::QueueFull) => continue,
                Some(Code::State) => Fault::Retriable("the transaction has failed".to_owned()),
                _ => Fault::kafka(doing(), &error),
            }));
        }
    }

    /// Fails if any record ever did.
    fn check(&self) -> Outcome {
        // Once the producer has failed, its records report only that they were purged.
        let fatal = self.client.client().fatal_error();
        let fatal = fatal.map(|(code, reason)| Fault::code(format!("keep writing ({reason})"), code));
        fatal.or_else(|| self.client.context().first_failure.get().cloned()).map_or(Ok(()), |it| Err(self.cause_of(it)))
    }

    /// The records of a transaction that has failed report only that they were purged, while any transactional call
    /// gives the cause, such as a missing right.
    fn cause_of(&self, fault: Fault) -> Fault {
        match self.transaction.as_ref().map(|topics| (quoted(topics), self.client.begin_transaction())) {
            Some((topics, Err(cause))) if cause.rdkafka_error_code().is_some_and(is_refusal) => {
                Fault::kafka(format!("write to {}", if topics.is_empty() { "a topic" } else { &topics }), &cause)
            }
            _ => fault,
        }
    }
}

impl Producer for RdProducer {
    fn partition_count(&mut self, topic: &str) -> Outcome<i32> {
        let (doing, deadline) = (format!("write to `{topic}`"), clock::now() + TIMING.request_timeout);
        loop {
            let metadata = self.client.client().fetch_metadata(Some(topic), TIMING.request_timeout).doing(&doing)?;
            let found = metadata.topics().first();
            match (found.map_or(0, |it| it.partitions().len()), found.and_then(|it| it.error()).map(Code::from)) {
                (0, Some(code)) if is_refusal(code) => return Err(Fault::code(doing, code)),
                // A broker that creates topics on demand answers before it has.
                (0, _) if clock::now() < deadline => thread::sleep(TIMING.retry_pause),
                (0, None | Some(Code::UnknownTopicOrPartition)) => return Err(Fault::code(doing, Code::UnknownTopic)),
                (0, Some(code)) => return Err(Fault::code(doing, code)),
                (partition_count, _) => return Ok(partition_count as i32),
            }
        }
    }

    fn send(&mut self, outbox: &mut Outbox, may_send: &dyn Fn(&ProducerRecord<'_>) -> Outcome) -> Outcome {
        self.transaction.iter_mut().for_each(|topics| topics.extend(outbox.topics().cloned()));
        outbox.by_partition().try_for_each(|(record, is_tail)| {
            self.sequence = self.sequence.wrapping_add(1);
            self.enqueue(record, Ticket::new(self.sequence, record.is_changelog, is_tail), || may_send(&record))
        })
    }

    fn serve(&mut self) -> Outcome<bool> {
        let mut waiting = i32::MAX;
        while self.client.in_flight_count() < waiting {
            waiting = self.client.in_flight_count();
            self.client.poll(Duration::ZERO);
        }
        self.check().map(|()| waiting > 0)
    }

    fn await_deliveries(&mut self) -> Outcome<bool> {
        let is_waiting = self.client.flush(Duration::ZERO).is_err();
        if is_waiting {
            self.client.poll(TIMING.delivery_wait);
        }
        self.serve().map(|has_more| is_waiting && has_more)
    }

    fn take_tails(&mut self) -> ChangelogTails {
        std::mem::take(&mut *lock(&self.client.context().tails))
    }

    fn keep_undelivered(&mut self) {
        self.client.context().keeps_undelivered.store(true, Ordering::Relaxed);
    }

    fn withdraw(&mut self) {
        self.client.purge(PurgeConfig::default().queue());
    }

    fn has_undelivered(&self) -> bool {
        self.client.context().undelivered.get().is_some()
    }

    fn take_undelivered(&mut self) -> Outbox {
        let undelivered = self.client.context().undelivered.get().map(|it| std::mem::take(&mut *lock(it)));
        undelivered.unwrap_or_default().into_outbox()
    }

    fn initialize(&mut self, timeout: Duration) -> Outcome {
        let outcome = repeat_within(timeout, |left| self.client.init_transactions(left));
        self.serve()?;
        outcome.doing("start transactions")
    }

    fn begin(&mut self) -> Outcome {
        self.client.begin_transaction().doing("begin a transaction")?;
        self.transaction = Some(BTreeSet::new());
        Ok(())
    }

    fn send_offsets(&mut self, offsets: &Commits, generation: &Generation, timeout: Duration) -> Outcome<bool> {
        let generation: &ConsumerGroupMetadata = generation.downcast_ref().expect("the member is librdkafka's too");
        let list = commit_list(offsets)?;
        match repeat_within(timeout, |left| self.client.send_offsets_to_transaction(&list, generation, left)) {
            Err(KafkaError::Transaction(error)) if error.code() == Code::IllegalGeneration => Ok(false),
            sent => self.check().and(sent.doing("add offsets to the transaction")).map(|()| true),
        }
    }

    fn commit(&mut self, timeout: Duration) -> Outcome {
        repeat_within(timeout, |left| self.client.commit_transaction(left)).doing("commit the transaction")?;
        self.transaction = None;
        Ok(())
    }

    fn abort(&mut self, timeout: Duration) -> Outcome {
        if self.client.client().fatal_error().is_some() {
            return self.check();
        }
        // The abort waits for delivery reports, and serves none itself.
        self.withdraw();
        self.client.flush(timeout / 2).ok();
        repeat_within(timeout, |left| self.client.abort_transaction(left)).doing("abort the transaction")?;
        self.transaction = None;
        Ok(())
    }
}

/// Makes a transactional call again for as long as librdkafka says that it may succeed, and there is time.
fn repeat_within(timeout: Duration, call: impl Fn(Duration) -> KafkaResult<()>) -> KafkaResult<()> {
    let (deadline, mut result) = (clock::now() + timeout, call(timeout));
    while matches!(&result, Err(KafkaError::Transaction(error)) if error.is_retriable())
        && clock::now() + TIMING.retry_pause < deadline
    {
        thread::sleep(TIMING.retry_pause);
        result = call(deadline - clock::now());
    }
    result
}

fn convert(headers: &Headers) -> Option<OwnedHeaders> {
    let empty = (!headers.is_empty()).then(|| OwnedHeaders::new_with_capacity(headers.iter().len()))?;
    Some(headers.iter().fold(empty, |converted, (key, value)| converted.insert(Header { key, value })))
}
