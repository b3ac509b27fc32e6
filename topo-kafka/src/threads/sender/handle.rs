//! The owner's side of a sender thread. Records gather here, and go over together.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::Duration;

use foldhash::HashMap;

use super::messages::{Request, Response, SenderCommand, SenderReport, SenderSignals};
use super::thread::{SenderSetup, SenderThread};
use crate::client::{Address, ChangelogTails, Outbox, Platform, ProducerRecord};
use crate::config::TIMING;
use crate::model::{Error, Fault, Moment, Outcome, lock};
use crate::protocol::OwnershipCheck;
use crate::task::RecordWriter;

/// How many outboxes the thread may have before its owner waits. They let the owner go on through a burst, such as the
/// flush of a cache.
const MOST_OUTBOXES: usize = 3;
/// A transaction of this size is committed early, so that it can still be written again.
const LARGE_TRANSACTION_BYTES: usize = 16 << 20;

/// Dropping it aborts the open transaction, and discards the records that are not on their way.
pub struct Sender {
    platform: Arc<dyn Platform>,
    thread: Address<SenderCommand>,
    reports: Receiver<SenderReport>,
    signals: Arc<SenderSignals>,
    outbox: Outbox,
    spare_outboxes: Vec<Outbox>,
    outboxes_away: usize,
    handed_over_at: Moment,
    partition_counts: HashMap<String, i32>,
    open_requests: usize,
    responses: VecDeque<Response>,
    failure: Option<Fault>,
    /// None without transactions.
    transaction_timeout: Option<Duration>,
    /// When the open transaction times out, and the weight of its records.
    transaction: Option<(Moment, usize)>,
    /// Those of the records that were delivered before the last response, for whoever takes them.
    pub tails: ChangelogTails,
    pub has_undelivered: bool,
    /// None where only transactions write to changelogs.
    pub ownership_check: Option<OwnershipCheck>,
    /// How long its owner has waited for it while writing, for whoever resets it.
    pub waited: Duration,
}

impl Sender {
    /// The calling thread is its owner, and is woken by each report.
    pub fn start(setup: SenderSetup) -> Outcome<Self> {
        let (platform, signals) = (Arc::clone(&setup.environment.platform), Arc::<SenderSignals>::default());
        let ((owner, reports), shared) = (platform.inbox(), Arc::clone(&signals));
        let transaction_timeout = setup.client.transaction_timeout();
        Ok(Self {
            thread: platform
                .spawn_with_inbox("sender", move |inbox| SenderThread::run(setup, owner, shared, &inbox))?,
            handed_over_at: platform.now(),
            platform,
            reports,
            signals,
            outbox: Outbox::default(),
            spare_outboxes: Vec::new(),
            outboxes_away: 0,
            partition_counts: HashMap::default(),
            open_requests: 0,
            responses: VecDeque::new(),
            failure: None,
            transaction_timeout,
            transaction: None,
            tails: ChangelogTails::new(),
            has_undelivered: false,
            ownership_check: None,
            waited: Duration::ZERO,
        })
    }

    /// Takes in the thread's reports, and fails if any record or call ever did. Never waits.
    pub fn poll(&mut self) -> Outcome {
        while self.failure.is_none() {
            match self.reports.try_recv() {
                Ok(SenderReport::Sent(outbox)) => {
                    self.spare_outboxes.push(outbox);
                    self.outboxes_away -= 1;
                }
                Ok(SenderReport::PartitionCount(topic, count)) => drop(self.partition_counts.insert(topic, count)),
                Ok(SenderReport::Response(response, tails)) => {
                    self.tails.extend(tails);
                    self.responses.push_back(response);
                    self.open_requests -= 1;
                }
                Ok(SenderReport::Undelivered) => self.has_undelivered = true,
                Ok(SenderReport::Failed(fault)) => self.failure = Some(fault),
                // Only a panic in a callback, such as that for a token, ends it without a report.
                Err(TryRecvError::Disconnected) => self.fail("the producer's thread has ended"),
                Err(TryRecvError::Empty) if self.is_hung() => self.fail("librdkafka did not return from a transaction"),
                Err(TryRecvError::Empty) => break,
            }
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    fn is_hung(&self) -> bool {
        lock(&self.signals.deadline).is_some_and(|deadline| self.platform.now() >= deadline)
    }

    fn fail(&mut self, reason: &str) {
        self.failure = Some(Fault::Retriable(reason.to_owned()));
    }

    /// The records written so far go first, but for those that [`Request::Resend`] must overtake.
    pub fn request(&mut self, request: Request) {
        match request {
            Request::Withdraw => {}
            Request::Resend(_) => self.has_undelivered = false,
            _ if self.outbox.is_empty() => {}
            _ => self.hand_over(),
        }
        if matches!(request, Request::CommitOffsets(..) | Request::CommitRecords) {
            self.transaction = None;
        }
        self.open_requests += 1;
        self.thread.send(SenderCommand::Request(request));
    }

    /// They come in the order of their requests.
    pub fn next_response(&mut self) -> Option<Response> {
        self.responses.pop_front()
    }

    /// Waits for the response, and drops those to earlier requests.
    pub fn call(&mut self, request: Request) -> Outcome<Response> {
        self.request(request);
        self.last_response()
    }

    /// The same for a request that has been made.
    pub fn last_response(&mut self) -> Outcome<Response> {
        self.wait_until(|this| this.open_requests == 0)?;
        Ok(self.responses.drain(..).next_back().expect("each request has a response"))
    }

    fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) -> Outcome {
        let started = self.platform.now();
        self.poll()?;
        while !is_done(self) {
            self.platform.park(TIMING.retry_pause);
            self.poll()?;
        }
        self.waited += self.platform.now() - started;
        Ok(())
    }

    fn hand_over(&mut self) {
        let outbox = std::mem::replace(&mut self.outbox, self.spare_outboxes.pop().unwrap_or_default());
        if let Some(timeout) = self.transaction_timeout {
            self.transaction.get_or_insert((self.platform.now() + timeout, 0)).1 += outbox.size();
        }
        self.thread.send(SenderCommand::Send(outbox, self.ownership_check.clone()));
        (self.outboxes_away, self.handed_over_at) = (self.outboxes_away + 1, self.platform.now());
    }

    /// Whether another outbox can be filled without a wait. That is how a slow broker slows the reader.
    pub fn has_room(&self) -> bool {
        self.outboxes_away < MOST_OUTBOXES
    }

    /// Follows each turn of its owner, and hands the records over once they have gathered for long enough.
    pub fn serve(&mut self, is_busy: bool) {
        let gathering = if is_busy { TIMING.busy_gathering } else { TIMING.idle_gathering };
        if !self.outbox.is_empty() && self.has_room() && self.platform.now() - self.handed_over_at >= gathering {
            self.hand_over();
        }
    }

    /// How long its owner may idle before it must [`serve`](Self::serve) again.
    pub fn next_hand_over(&self) -> Option<Duration> {
        let due = self.handed_over_at + TIMING.idle_gathering;
        (!self.outbox.is_empty() && self.has_room()).then(|| due - self.platform.now())
    }

    /// Whether an open transaction would time out during a query that takes as long as one may.
    pub fn could_time_out_in_scan(&self) -> bool {
        self.transaction.is_some_and(|(end, _)| end - self.platform.now() < TIMING.query_timeout)
    }

    pub fn has_large_transaction(&self) -> bool {
        self.transaction.is_some_and(|(_, bytes)| bytes >= LARGE_TRANSACTION_BYTES)
    }
}

impl RecordWriter for Sender {
    /// It waits only if one turn writes more than the thread has room for.
    #[inline]
    fn write(&mut self, record: ProducerRecord<'_>) -> Outcome {
        if [record.key, record.value].iter().flatten().any(|bytes| i32::try_from(bytes.len()).is_err()) {
            return Err(Error::Kafka(format!("could not write to `{}`: a record has over 2 GiB", record.topic)).into());
        }
        self.outbox.push(record);
        if self.outbox.is_full() {
            self.wait_until(Self::has_room)?;
            self.hand_over();
        }
        Ok(())
    }

    /// It waits only for a topic whose name a closure has computed, and only the first time.
    #[inline]
    fn partition_count(&mut self, topic: &str) -> Outcome<i32> {
        if let Some(&count) = self.partition_counts.get(topic) {
            return Ok(count);
        }
        self.thread.send(SenderCommand::CountPartitions(topic.to_owned()));
        self.wait_until(|this| this.partition_counts.contains_key(topic))?;
        Ok(self.partition_counts[topic])
    }
}

impl Drop for Sender {
    /// Waits a short time for the end of the producer, so that its records do not meet those of the next one.
    fn drop(&mut self) {
        self.signals.is_closed.store(true, Ordering::SeqCst);
        self.thread.wake();
        let deadline = self.platform.now() + TIMING.abort_timeout + TIMING.call_grace;
        while !self.is_hung() && self.platform.receive(&self.reports, deadline).is_some() {}
    }
}
