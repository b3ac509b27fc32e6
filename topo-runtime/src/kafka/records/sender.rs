//! The thread that hands a producer's records to librdkafka, and takes in their delivery reports.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use rdkafka::error::RDKafkaErrorCode as Code;
use rdkafka::message::{DeliveryResult, Header, Message, OwnedHeaders};
use rdkafka::producer::{BaseProducer, BaseRecord, Producer, ProducerContext, PurgeConfig};
use tracing::Span;

use super::outbox::{Outbox, ProducerRecord};
use super::undelivered::{Ticket, Undelivered};
use crate::kafka::failure::fault::{Fault, Outcome};
use crate::kafka::lock;
use crate::kafka::setup::cluster::{Partition, RETRY_PAUSE};
use crate::kafka::setup::logs::{Logs, forward_logs};
use crate::kafka::tasks::state;
use crate::kafka::threads::pause_detector::OwnershipCheck;
use crate::record::Headers;

/// rdkafka's `poll` never returns early, so its `flush` would cost each commit 100 ms.
const SHORT_WAIT: Duration = Duration::from_millis(1);
/// How often delivery reports are taken in while records are on their way.
const REPORT_INTERVAL: Duration = Duration::from_millis(5);
/// Lets the stream thread go on through a burst, such as the flush of a cache.
const WAITING_OUTBOXES: usize = 2;

pub(super) type Client = BaseProducer<Deliveries>;

/// The offset after the last record of a changelog, and that record's fingerprint.
pub(in crate::kafka) type ChangelogTail = (i64, u64);

pub(super) struct Deliveries {
    logs: Logs,
    /// Nothing is sent after it.
    first_failure: OnceLock<Fault>,
    pub tails: Mutex<HashMap<Partition, ChangelogTail>>,
    /// Whether a record that expires is kept, and is no failure.
    pub keeps_undelivered: AtomicBool,
    pub undelivered: OnceLock<Mutex<Undelivered>>,
}

forward_logs!(Deliveries);

impl Deliveries {
    pub fn new(logs: Logs) -> Self {
        let (first_failure, tails, keeps_undelivered, undelivered) = Default::default();
        Self { logs, first_failure, tails, keeps_undelivered, undelivered }
    }

    fn fail(&self, fault: impl FnOnce() -> Fault) {
        self.first_failure.get_or_init(fault);
    }

    fn check(&self) -> Outcome {
        self.first_failure.get().cloned().map_or(Ok(()), Err)
    }
}

impl ProducerContext for Deliveries {
    /// A [`Ticket`].
    type DeliveryOpaque = usize;

    fn delivery(&self, result: &DeliveryResult<'_>, ticket: usize) {
        let ticket = Ticket(ticket);
        if let Some((undelivered, message)) = self.undelivered.get().zip(result.as_ref().ok()) {
            lock(undelivered).report(ticket, message, false);
        }
        match result {
            // A batch that was sent twice may be acknowledged without its offset.
            Ok(message) if ticket.is_tail() && message.offset() >= 0 => {
                let (key, value) = (message.key().unwrap_or_default(), message.payload().unwrap_or_default());
                let tail = (message.offset() + 1, state::fingerprint(key, value));
                let mut tails = lock(&self.tails);
                let known = tails.entry((message.topic().to_owned(), message.partition())).or_insert(tail);
                *known = tail.max(*known);
            }
            Ok(_) => {}
            Err((error, message)) if Undelivered::is_cause(error) && self.keeps_undelivered.load(Ordering::Relaxed) => {
                lock(self.undelivered.get_or_init(Mutex::default)).report(ticket, message, true);
            }
            Err((error, message)) => self.fail(|| Fault::kafka(format!("write to `{}`", message.topic()), error)),
        }
    }
}

/// Fails if any record ever did.
pub(super) fn check(client: &Client) -> Outcome {
    // Once the producer has failed, its records report only that they were purged.
    if let Some((code, reason)) = client.client().fatal_error() {
        return Err(Fault::code(format!("keep writing ({reason})"), code));
    }
    client.context().check()
}

enum Command {
    Send(Outbox, Option<OwnershipCheck>),
    /// With `withdraws`, it waits only for the records that are on the wire.
    Flush {
        reply: mpsc::Sender<()>,
        withdraws: bool,
    },
}

/// Dropping it discards the records that librdkafka does not have yet.
pub(super) struct Sender {
    running: Option<(SyncSender<Command>, JoinHandle<()>)>,
    emptied: Receiver<Outbox>,
    is_dropped: Arc<AtomicBool>,
}

impl Sender {
    pub fn start(client: &Arc<Client>) -> Outcome<Self> {
        let ((commands, received), (returned, emptied)) = (mpsc::sync_channel(WAITING_OUTBOXES), mpsc::channel());
        let is_dropped = Arc::default();
        let worker = Worker { client: Arc::clone(client), is_dropped: Arc::clone(&is_dropped) };
        let (builder, span) = (thread::Builder::new().name("topo-sender".to_owned()), Span::current());
        let spawned = builder.spawn(move || span.in_scope(|| worker.run(&received, &returned)));
        let thread = spawned.map_err(|error| Fault::Retriable(format!("could not start a thread: {error}")))?;
        Ok(Self { running: Some((commands, thread)), emptied, is_dropped })
    }

    /// Leaves `outbox` empty. It waits while too many earlier ones do, which is how a slow broker slows the reader.
    pub fn send(&self, outbox: &mut Outbox, ownership_check: Option<OwnershipCheck>) -> Outcome {
        self.command(Command::Send(std::mem::take(outbox), ownership_check))?;
        *outbox = self.emptied.try_recv().unwrap_or_default();
        Ok(())
    }

    /// Returns once every record is acknowledged, or one has failed. `message.timeout.ms` bounds the wait.
    pub fn flush(&self, withdraws: bool) -> Outcome {
        let (reply, done) = mpsc::channel();
        self.command(Command::Flush { reply, withdraws })?;
        done.recv().map_err(|_| ended())
    }

    fn command(&self, command: Command) -> Outcome {
        self.running.as_ref().and_then(|(commands, _)| commands.send(command).ok()).ok_or_else(ended)
    }

    pub fn stop(&mut self) {
        self.is_dropped.store(true, Ordering::Relaxed);
        if let Some((commands, thread)) = self.running.take() {
            drop(commands);
            thread.join().ok();
        }
    }
}

impl Drop for Sender {
    fn drop(&mut self) {
        self.stop();
    }
}

/// Only a panic in a callback, such as that for a token, ends it early.
fn ended() -> Fault {
    Fault::Retriable("the producer's thread has ended".to_owned())
}

struct Worker {
    client: Arc<Client>,
    is_dropped: Arc<AtomicBool>,
}

impl Worker {
    fn run(&self, commands: &Receiver<Command>, emptied: &mpsc::Sender<Outbox>) {
        let mut sequence: usize = 0;
        loop {
            match commands.recv_timeout(if self.client.in_flight_count() > 0 { REPORT_INTERVAL } else { RETRY_PAUSE }) {
                Ok(Command::Send(mut outbox, ownership_check)) => {
                    let sent = outbox.by_partition().try_for_each(|(record, is_tail)| {
                        sequence = sequence.wrapping_add(1);
                        let ticket = Ticket::new(sequence, record.is_changelog, is_tail);
                        self.send(record, ticket, ownership_check.as_ref().filter(|_| record.is_changelog))
                    });
                    if let Err(fault) = sent {
                        self.client.context().fail(|| fault);
                    }
                    outbox.clear();
                    emptied.send(outbox).ok();
                }
                Ok(Command::Flush { reply, withdraws }) => {
                    while self.client.flush(Duration::ZERO).is_err() && self.wait().is_ok() {
                        if withdraws {
                            self.client.purge(PurgeConfig::default().queue());
                        }
                    }
                    reply.send(()).ok();
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
            self.serve();
        }
    }

    fn send(&self, record: ProducerRecord<'_>, ticket: Ticket, ownership_check: Option<&OwnershipCheck>) -> Outcome {
        let ProducerRecord { topic, partition, key, value: payload, timestamp, headers, .. } = record;
        // librdkafka reads a timestamp of 0 as "now", which would close every window downstream.
        let (timestamp, headers) = (Some(timestamp.max(1)), convert(headers));
        let mut record = BaseRecord { topic, partition, key, payload, timestamp, headers, delivery_opaque: ticket.0 };
        self.check_wanted()?;
        loop {
            ownership_check.map_or(Ok(()), OwnershipCheck::check)?;
            let Err((error, refused)) = self.client.send(record) else { return Ok(()) };
            record = refused;
            let queue_was_empty = self.client.in_flight_count() == 0;
            self.wait()?;
            let doing = || format!("write to `{topic}`");
            match error.rdkafka_error_code() {
                Some(Code::QueueFull) if queue_was_empty => {
                    return Err(Fault::code(doing(), Code::MessageSizeTooLarge));
                }
                Some(Code::QueueFull) => {}
                Some(Code::State) => return Err(Fault::Retriable("the transaction has failed".to_owned())),
                _ => return Err(Fault::kafka(doing(), &error)),
            }
        }
    }

    fn check_wanted(&self) -> Outcome {
        if self.is_dropped.load(Ordering::Relaxed) {
            return Err(Fault::Halted);
        }
        self.client.context().check()
    }

    fn wait(&self) -> Outcome {
        self.client.poll(SHORT_WAIT);
        self.serve();
        check(&self.client).and(self.check_wanted())
    }

    /// Takes in the delivery reports that have arrived.
    fn serve(&self) {
        let mut waiting = i32::MAX;
        while self.client.in_flight_count() < waiting {
            waiting = self.client.in_flight_count();
            self.client.poll(Duration::ZERO);
        }
    }
}

fn convert(headers: &Headers) -> Option<OwnedHeaders> {
    let empty = (!headers.is_empty()).then(|| OwnedHeaders::new_with_capacity(headers.iter().len()))?;
    Some(headers.iter().fold(empty, |converted, (key, value)| converted.insert(Header { key, value })))
}
