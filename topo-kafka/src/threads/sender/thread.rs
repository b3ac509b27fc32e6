//! The thread that owns a producer, and makes every call of it that waits.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::Receiver;
use std::time::Duration;

use tracing::{debug, info};

use super::messages::{Request, Response, SenderCommand, SenderReport, SenderSignals};
use crate::client::{Address, Environment, Generation, Outbox, Producer};
use crate::config::{ClientSetup, TIMING};
use crate::model::{CommitAnswer, Commits, Fault, Outcome, lock};
use crate::protocol::{Every, OwnershipCheck, Transaction, TransactionEvent, TransactionStep};

/// The largest transaction that can be written again.
const REWRITABLE_BYTES: usize = 64 << 20;

pub struct SenderSetup {
    pub environment: Environment,
    pub client: ClientSetup,
    /// The topics whose partition counts it keeps up to date.
    pub topics: BTreeSet<String>,
    /// Whether it keeps what it has sent, so that it can send it again: each transaction, or else what expires.
    pub keeps_records: bool,
}

pub struct SenderThread {
    setup: SenderSetup,
    owner: Address<SenderReport>,
    signals: Arc<SenderSignals>,
    producer: Box<dyn Producer>,
    /// None without transactions.
    transaction: Option<Transaction>,
    /// All that the open transaction has written, while that is [`REWRITABLE_BYTES`] at most.
    written: Option<Outbox>,
    ownership_check: Option<OwnershipCheck>,
    has_reported_undelivered: bool,
    has_counted: bool,
}

impl SenderThread {
    pub fn run(
        setup: SenderSetup,
        owner: Address<SenderReport>,
        signals: Arc<SenderSignals>,
        commands: &Receiver<SenderCommand>,
    ) {
        let producer = match new_producer(&setup) {
            Ok(producer) => producer,
            Err(fault) => return owner.send(SenderReport::Failed(fault)),
        };
        let transaction = setup.client.transaction_timeout().map(|_| Transaction::new(setup.client.shortest_retry()));
        let (written, ownership_check, has_reported_undelivered, has_counted) = Default::default();
        let mut thread = Self {
            setup,
            owner,
            signals,
            producer,
            transaction,
            written,
            ownership_check,
            has_reported_undelivered,
            has_counted,
        };
        thread.forget_written();
        let Err(fault) = thread.work(commands);
        thread.owner.send(SenderReport::Failed(fault));
        // Readers of the output would otherwise wait for the transaction to time out.
        if thread.transaction.as_ref().is_some_and(Transaction::is_open) {
            thread.producer.abort(TIMING.abort_timeout).ok();
        }
        // The owner may be waiting for the end of the producer, which it takes the loss of this address for.
        drop(thread.producer);
    }

    fn work(&mut self, commands: &Receiver<SenderCommand>) -> Outcome<Infallible> {
        let platform = Arc::clone(&self.setup.environment.platform);
        let mut recount =
            Every::new(self.setup.client.metadata_lifetime().max(TIMING.metadata_timeout), platform.now());
        loop {
            let command = commands.try_recv().ok();
            self.check_open()?;
            let is_idle = command.is_none();
            command.map_or(Ok(()), |command| self.carry_out(command))?;
            let is_delivering = self.producer.serve()?;
            self.report_undelivered();
            if recount.is_due(platform.now()) {
                self.count_all_partitions()?;
            }
            if is_idle {
                platform.park(if is_delivering { TIMING.delivery_report_interval } else { TIMING.retry_pause });
            }
        }
    }

    fn carry_out(&mut self, command: SenderCommand) -> Outcome {
        match command {
            SenderCommand::Send(mut outbox, ownership_check) => {
                self.ownership_check = ownership_check;
                self.send(&mut outbox)?;
                outbox.clear();
                self.owner.send(SenderReport::Sent(outbox));
            }
            SenderCommand::CountPartitions(topic) => self.count_partitions(topic)?,
            SenderCommand::Request(request) => {
                let response = self.respond(request)?;
                self.report_undelivered();
                self.owner.send(SenderReport::Response(response, self.producer.take_tails()));
            }
        }
        Ok(())
    }

    fn respond(&mut self, request: Request) -> Outcome<Response> {
        match request {
            Request::Initialize => Ok(Response::Initialized { has_new_epoch: self.ensure_epoch()? }),
            Request::Flush => self.flush(false).map(|()| Response::Flushed),
            Request::CommitOffsets(offsets, member) => {
                let member = || member.upgrade().ok_or(Fault::Halted);
                Ok(Response::Committed(match self.transaction {
                    Some(_) => self.commit_with_offsets(&offsets, || member()?.generation())?,
                    None => member()?.commit(&offsets)?,
                }))
            }
            Request::CommitRecords => self.flush(false).and_then(|()| self.commit()).map(|()| Response::Done),
            Request::Withdraw => self.flush(true).map(|()| Response::Done),
            Request::Resend(ownership_check) => {
                self.ownership_check = Some(ownership_check);
                let mut undelivered = self.producer.take_undelivered();
                (self.producer, self.has_reported_undelivered) = (new_producer(&self.setup)?, false);
                self.send(&mut undelivered).map(|()| Response::Done)
            }
        }
    }

    fn check_open(&self) -> Outcome {
        if self.signals.is_closed.load(Ordering::SeqCst) { Err(Fault::Halted) } else { Ok(()) }
    }

    fn report_undelivered(&mut self) {
        if self.producer.has_undelivered() && !std::mem::replace(&mut self.has_reported_undelivered, true) {
            self.owner.send(SenderReport::Undelivered);
        }
    }

    fn count_partitions(&mut self, topic: String) -> Outcome {
        self.owner.send(SenderReport::PartitionCount(topic.clone(), self.producer.partition_count(&topic)?));
        self.setup.topics.insert(topic);
        Ok(())
    }

    /// After a failure the owner goes on with the counts that it has. Without any, it would have to wait in a write.
    fn count_all_partitions(&mut self) -> Outcome {
        let counted = self.setup.topics.clone().into_iter().try_for_each(|topic| self.count_partitions(topic));
        let has_counted = std::mem::replace(&mut self.has_counted, true);
        if !has_counted && matches!(counted, Err(Fault::Retriable(_))) { counted } else { Ok(()) }
    }

    fn send(&mut self, outbox: &mut Outbox) -> Outcome {
        self.begin()?;
        self.written.take_if(|written| written.size() + outbox.size() > REWRITABLE_BYTES);
        self.written.iter_mut().for_each(|written| written.extend(outbox));
        let Self { setup, signals, ownership_check, .. } = self;
        self.producer.send(outbox, &|record| match &*ownership_check {
            _ if signals.is_closed.load(Ordering::Relaxed) => Err(Fault::Halted),
            Some(check) if record.is_changelog => check.check(|| setup.environment.platform.now()),
            _ => Ok(()),
        })
    }

    /// Returns once every record is acknowledged or kept as undelivered. `message.timeout.ms` bounds the wait.
    fn flush(&mut self, withdraws: bool) -> Outcome {
        while self.producer.await_deliveries()? {
            self.check_open()?;
            if withdraws {
                self.producer.withdraw();
            }
        }
        Ok(())
    }

    /// Says whether it has got a new one.
    fn ensure_epoch(&mut self) -> Outcome<bool> {
        let step = self.transaction.as_ref().map(Transaction::next_step);
        if step == Some(TransactionStep::ReplaceProducer) {
            debug!("a commit was slow enough to have been sent twice; replacing the producer");
            self.producer = new_producer(&self.setup)?;
        }
        let is_needed = matches!(step, Some(TransactionStep::ReplaceProducer | TransactionStep::Initialize));
        if is_needed || step.is_none() {
            // This also connects, for which the next call would wait half a second.
            self.count_all_partitions()?;
        }
        if is_needed {
            self.call(TIMING.request_timeout, |it, timeout| it.initialize(timeout), |_| TransactionEvent::Initialized)?;
        }
        Ok(is_needed)
    }

    fn begin(&mut self) -> Outcome {
        if self.transaction.as_ref().is_some_and(|transaction| !transaction.is_open()) {
            self.ensure_epoch()?;
            self.call(Duration::ZERO, |producer, _| producer.begin(), |_| TransactionEvent::Begun)?;
        }
        Ok(())
    }

    /// The broker refuses offsets that meet a new generation of the group, and the transaction must then be aborted.
    /// If the member has kept its tasks, the same records are written again, and the tasks notice nothing.
    fn commit_with_offsets(
        &mut self,
        offsets: &Commits,
        generation: impl Fn() -> Outcome<Generation>,
    ) -> Outcome<CommitAnswer> {
        loop {
            self.begin()?;
            let generation = generation()?;
            let send = |producer: &mut dyn Producer, timeout| producer.send_offsets(offsets, &generation, timeout);
            if self.call(self.call_timeout(), send, TransactionEvent::SentOffsets)? {
                return self.commit().map(|()| CommitAnswer::Accepted);
            }
            let may_rewrite = self.transaction.as_ref().is_some_and(Transaction::may_rewrite);
            let Some(mut written) = self.written.take_if(|_| may_rewrite) else {
                let reason = "could not add offsets to the transaction: the group has reached a new generation";
                return Err(Fault::Retriable(reason.to_owned()));
            };
            info!("a commit met a rebalance; writing its transaction again");
            self.call(self.call_timeout(), |producer, timeout| producer.abort(timeout), TransactionEvent::Aborted)?;
            self.forget_written();
            self.send(&mut written)?;
            // An abort that met records on their way would leave gaps in their sequence numbers.
            self.flush(false)?;
        }
    }

    fn commit(&mut self) -> Outcome {
        if self.transaction.as_ref().is_some_and(Transaction::is_open) {
            self.call(self.call_timeout(), |producer, timeout| producer.commit(timeout), TransactionEvent::Committed)?;
            self.forget_written();
        }
        Ok(())
    }

    fn forget_written(&mut self) {
        if self.setup.keeps_records && self.transaction.is_some() {
            self.written.get_or_insert_default().clear();
        }
    }

    /// By then the transaction has timed out, or the cluster is best asked anew.
    fn call_timeout(&self) -> Duration {
        self.setup.client.transaction_timeout().unwrap_or_default().min(TIMING.longest_transaction_call)
    }

    /// Makes a transactional call. If it succeeds, `event` is given the time that it took.
    fn call<T>(
        &mut self,
        timeout: Duration,
        call: impl FnOnce(&mut dyn Producer, Duration) -> Outcome<T>,
        event: impl FnOnce(Duration) -> TransactionEvent,
    ) -> Outcome<T> {
        // The owner's next producer may have started. A call that was made after this check fences it, or is fenced.
        self.check_open()?;
        let platform = &self.setup.environment.platform;
        let started = platform.now();
        *lock(&self.signals.deadline) = Some(started + timeout + TIMING.call_grace);
        let outcome = call(&mut *self.producer, timeout);
        *lock(&self.signals.deadline) = None;
        if let (Ok(_), Some(transaction)) = (&outcome, &mut self.transaction) {
            transaction.on(event(platform.now() - started));
        }
        outcome
    }
}

fn new_producer(setup: &SenderSetup) -> Outcome<Box<dyn Producer>> {
    let mut producer = setup.environment.connector.producer(&setup.client)?;
    if setup.keeps_records && setup.client.transaction_timeout().is_none() {
        producer.keep_undelivered();
    }
    Ok(producer)
}
