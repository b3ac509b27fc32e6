//! A thread's producer, and its transactions.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use rdkafka::TopicPartitionList;
use rdkafka::consumer::ConsumerGroupMetadata;
use rdkafka::error::{KafkaError, KafkaResult, RDKafkaErrorCode as Code};
use rdkafka::producer::{Producer, PurgeConfig};
use tracing::{debug, info};

use super::outbox::{Outbox, ProducerRecord};
use super::partition_counts::PartitionCounts;
use super::sender::{self, ChangelogTail, Client, Deliveries, Sender};
use super::shared_client::SharedClient;
use crate::kafka::failure::error::quoted;
use crate::kafka::failure::fault::{self, Doing, Fault, Outcome};
use crate::kafka::lock;
use crate::kafka::setup::clients::ClientSetup;
use crate::kafka::setup::cluster::REQUEST_TIMEOUT;
use crate::kafka::threads::pause_detector::OwnershipCheck;

/// How long after one hand-over records gather for the next, if their thread is idle and if it stays busy.
const IDLE_GATHERING: Duration = Duration::from_millis(5);
const BUSY_GATHERING: Duration = Duration::from_millis(20);
/// A transaction of this size is committed early, so that its copy stays small.
const LARGE_TRANSACTION_BYTES: usize = 16 << 20;
/// The largest transaction that can be written again. The rest is for its last turn, and for the flush of the caches.
const REPEATABLE_BYTES: usize = 64 << 20;
const MOST_REPEATS: u32 = 3;

const LONGEST_CALL: Duration = Duration::from_secs(30);
/// librdkafka's wait before it sends a transaction's offsets again, whatever the settings say.
const LONGEST_BACKOFF: Duration = Duration::from_millis(500);

pub(in crate::kafka) struct StreamsProducer {
    sender: Sender,
    client: SharedClient,
    settings: ClientSetup,
    outbox: Outbox,
    handed_over_at: Instant,
    /// All that the open transaction has written, while that is [`REPEATABLE_BYTES`] at most.
    written: Option<Outbox>,
    /// None where only transactions write to changelogs.
    pub ownership_check: Option<OwnershipCheck>,
    /// None without transactions.
    transaction_timeout: Option<Duration>,
    /// How long it has waited for the broker between commits, for whoever resets it.
    pub waited: Duration,
    in_transaction: bool,
    /// Whether a request of the last transaction may have been sent twice, so that one may still be on its way.
    may_have_repeated: bool,
    partition_counts: PartitionCounts,
}

impl StreamsProducer {
    pub fn new(settings: &ClientSetup) -> Outcome<Self> {
        let client = SharedClient::new(settings.create(Deliveries::new(settings.logs()))?);
        let timeout = settings.duration("transaction.timeout.ms").unwrap_or(Duration::from_secs(60));
        let transaction_timeout = settings.get("transactional.id").map(|_| timeout);
        Ok(Self {
            sender: Sender::start(&client)?,
            client,
            settings: settings.clone(),
            outbox: Outbox::default(),
            handed_over_at: Instant::now(),
            written: None,
            ownership_check: None,
            transaction_timeout,
            waited: Duration::ZERO,
            in_transaction: false,
            may_have_repeated: false,
            partition_counts: PartitionCounts::new(settings.metadata_lifetime()),
        })
    }

    /// Looks up these topics, which spares [`initialize`](Self::initialize) the half second that librdkafka waits when
    /// it has no connection yet. A failure shows again there.
    pub fn connect<'t>(&self, topics: impl IntoIterator<Item = &'t str>) {
        for topic in topics {
            self.client.client().fetch_metadata(Some(topic), REQUEST_TIMEOUT).ok();
        }
    }

    /// Fences the earlier producer of its transactional id, and ends that one's transaction.
    pub fn initialize(&mut self) -> Outcome {
        self.initialize_within(REQUEST_TIMEOUT)
    }

    pub fn initialize_within(&mut self, timeout: Duration) -> Outcome {
        if self.transaction_timeout.is_none() {
            return Ok(());
        }
        let outcome = self.call("start transactions", timeout, Client::init_transactions)?;
        self.may_have_repeated = false;
        self.flush()?;
        outcome.doing("start transactions")
    }

    /// Between two transactions, moves to a new epoch if a request may still be on its way. Says whether it did.
    ///
    /// librdkafka repeats a request under the same epoch (it lacks KIP-890), so the broker would take the late one for
    /// a part of the next transaction, and commit half of that (KAFKA-17754). Only a new client gets a new epoch.
    pub fn fence_late_requests(&mut self) -> Outcome<bool> {
        if !self.may_have_repeated || self.in_transaction {
            return Ok(false);
        }
        debug!("a commit was slow enough to have been sent twice; replacing the producer");
        self.replace_client().map(|()| true)
    }

    fn replace_client(&mut self) -> Outcome {
        let mut next = Self::new(&self.settings)?;
        next.connect(self.partition_counts.any_topic());
        next.initialize()?;
        std::mem::swap(&mut self.client, &mut next.client);
        std::mem::swap(&mut self.sender, &mut next.sender);
        self.may_have_repeated = false;
        Ok(())
    }

    /// A failure may show only in a later call.
    #[inline]
    pub fn send(&mut self, record: ProducerRecord<'_>) -> Outcome {
        if [record.key, record.value].iter().flatten().any(|bytes| i32::try_from(bytes.len()).is_err()) {
            return Err(Fault::code(format!("write to `{}`", record.topic), Code::MessageSizeTooLarge));
        }
        self.outbox.push(record);
        if self.outbox.is_full() { self.hand_over() } else { Ok(()) }
    }

    fn hand_over(&mut self) -> Outcome {
        self.check()?;
        if !self.outbox.is_empty() {
            let started = Instant::now();
            self.begin()?;
            self.written.take_if(|written| written.size() + self.outbox.size() > REPEATABLE_BYTES);
            self.written.iter_mut().for_each(|written| written.extend(&self.outbox));
            self.sender.send(&mut self.outbox, self.ownership_check.clone())?;
            self.handed_over_at = Instant::now();
            self.waited += self.handed_over_at - started;
            self.partition_counts.expire();
        }
        Ok(())
    }

    #[inline]
    pub fn partition_count(&mut self, topic: &str) -> Outcome<i32> {
        if let Some(count) = self.partition_counts.get(topic) {
            return Ok(count);
        }
        let started = Instant::now();
        let count = self.partition_counts.look_up(&self.client, topic);
        self.waited += started.elapsed();
        count
    }

    /// Follows each turn of its thread, and fails if any record ever did.
    pub fn serve(&mut self, is_busy: bool) -> Outcome {
        let may_gather = self.handed_over_at.elapsed() < if is_busy { BUSY_GATHERING } else { IDLE_GATHERING };
        if may_gather { self.check() } else { self.hand_over() }
    }

    /// How long its thread may idle before it must [`serve`](Self::serve) again.
    pub fn next_hand_over(&self) -> Option<Duration> {
        (!self.outbox.is_empty()).then(|| IDLE_GATHERING.saturating_sub(self.handed_over_at.elapsed()))
    }

    /// Returns once every record is acknowledged.
    pub fn flush(&mut self) -> Outcome {
        self.hand_over()?;
        self.sender.flush(false)?;
        self.check()
    }

    /// That of the records delivered since the last call, if there were any.
    pub fn take_tail(&self, changelog: &str, partition: i32) -> Option<ChangelogTail> {
        lock(&self.client.context().tails).remove(&(changelog.to_owned(), partition))
    }

    /// From now on it keeps the records of each transaction, for [`commit`](Self::commit). Without transactions it keeps
    /// those that expire, and its caller must heed [`has_undelivered`](Self::has_undelivered).
    pub fn keep_records(&mut self) {
        match self.transaction_timeout {
            Some(_) => self.written.get_or_insert_default().clear(),
            None => self.client.context().keeps_undelivered.store(true, Ordering::Relaxed),
        }
    }

    pub fn has_undelivered(&self) -> bool {
        self.client.context().undelivered.get().is_some()
    }

    /// Takes back the records that are still waiting for the broker, since their tasks may get another owner.
    pub fn withdraw(&mut self) -> Outcome {
        self.sender.flush(true)?;
        self.check()
    }

    /// Sends them again, ahead of all that is new. They have left gaps in the old client's sequence numbers.
    pub fn resend(&mut self) -> Outcome {
        let undelivered = self.client.context().undelivered.get().map(|it| std::mem::take(&mut *lock(it)));
        let mut outbox = undelivered.unwrap_or_default().into_outbox();
        outbox.extend(&self.outbox);
        self.outbox = outbox;
        self.replace_client()?;
        self.keep_records();
        Ok(())
    }

    pub fn has_large_transaction(&self) -> bool {
        self.in_transaction && self.written.as_ref().is_none_or(|written| written.size() >= LARGE_TRANSACTION_BYTES)
    }

    /// The broker refuses offsets that meet a new generation of the group, and the transaction must then be aborted.
    /// If the member has kept its tasks, the same records are written again, and the tasks notice nothing.
    pub fn commit(
        &mut self,
        offsets: &TopicPartitionList,
        generation: impl Fn() -> Outcome<Arc<ConsumerGroupMetadata>>,
    ) -> Outcome {
        let doing = "add offsets to the transaction";
        for repeats in 0.. {
            // An abort that met records on their way would leave gaps in their sequence numbers.
            self.flush()?;
            self.begin()?;
            let (offsets, generation) = (offsets.clone(), generation()?);
            let sent = self.call(doing, self.patience(), move |client, timeout| {
                client.send_offsets_to_transaction(&offsets, &generation, timeout)
            })?;
            let is_outdated = matches!(&sent, Err(KafkaError::Transaction(it)) if it.code() == Code::IllegalGeneration);
            let Some(written) = self.written.take_if(|_| is_outdated && repeats < MOST_REPEATS) else {
                self.check().and(sent.doing(doing))?;
                break;
            };
            info!("a commit met a rebalance; writing its transaction again");
            self.end_transaction("abort the transaction", Client::abort_transaction)?;
            (self.outbox, self.written) = (written, Some(Outbox::default()));
        }
        self.end_transaction("commit the transaction", Client::commit_transaction)?;
        self.keep_records();
        Ok(())
    }

    /// Commits the open transaction, if there is one.
    pub fn commit_records(&mut self) -> Outcome {
        self.flush()?;
        if !self.in_transaction {
            return Ok(());
        }
        self.end_transaction("commit the transaction", Client::commit_transaction)
    }

    fn end_transaction(&mut self, doing: &str, end: fn(&Client, Duration) -> KafkaResult<()>) -> Outcome {
        self.call(doing, self.patience(), end)?.doing(doing)?;
        self.in_transaction = false;
        Ok(())
    }

    /// By then the transaction has timed out, or the cluster is best asked anew.
    fn patience(&self) -> Duration {
        self.transaction_timeout.unwrap_or_default().min(LONGEST_CALL)
    }

    fn call(
        &mut self,
        doing: &str,
        timeout: Duration,
        call: impl Fn(&Client, Duration) -> KafkaResult<()> + Send + 'static,
    ) -> Outcome<KafkaResult<()>> {
        let started = Instant::now();
        let result = self.client.call(timeout, call);
        self.may_have_repeated |= started.elapsed() >= self.shortest_retry();
        self.in_transaction &= result.is_ok();
        result.map_err(|reason| Fault::Retriable(format!("could not {doing}: {reason}")))
    }

    /// librdkafka hides a repeat, but waits at least this long before one.
    fn shortest_retry(&self) -> Duration {
        let backoffs = ["retry.backoff.ms", "retry.backoff.max.ms"].map(|key| self.settings.duration(key));
        backoffs.into_iter().flatten().fold(LONGEST_BACKOFF, Duration::min) * 4 / 5
    }

    /// Fails if any record ever did. Those of a transaction that has failed report only that they were purged, while
    /// any transactional call gives the cause, such as a missing right.
    fn check(&self) -> Outcome {
        sender::check(&self.client).map_err(|fault| {
            match self.in_transaction.then(|| self.client.begin_transaction()) {
                Some(Err(cause)) if cause.rdkafka_error_code().is_some_and(fault::is_refusal) => {
                    let topics = quoted(self.written.iter().flat_map(Outbox::topics));
                    Fault::kafka(format!("write to {}", if topics.is_empty() { "a topic" } else { &topics }), &cause)
                }
                _ => fault,
            }
        })
    }

    fn begin(&mut self) -> Outcome {
        if self.transaction_timeout.is_some() && !self.in_transaction {
            self.fence_late_requests()?;
            self.client.begin_transaction().doing("begin a transaction")?;
            self.in_transaction = true;
        }
        Ok(())
    }
}

impl Drop for StreamsProducer {
    /// Aborts at once, or readers of the output would wait for the transaction to time out.
    fn drop(&mut self) {
        self.sender.stop();
        if self.in_transaction && self.client.client().fatal_error().is_none() {
            let abort = |client: &Client, timeout| {
                // The abort waits for delivery reports, and serves none itself.
                client.purge(PurgeConfig::default().queue());
                client.flush(timeout / 2).ok();
                client.abort_transaction(timeout)
            };
            self.call("abort the transaction", Duration::from_secs(2), abort).ok();
        }
    }
}
