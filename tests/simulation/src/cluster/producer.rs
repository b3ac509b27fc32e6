//! The model's producer. Like librdkafka, it delivers in the background, and repeats a request without telling.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard};
use std::task::Waker;
use std::time::Duration;

use topo_kafka::client::{ChangelogTails, Generation, Outbox, Producer, ProducerRecord};
use topo_kafka::config::ClientSetup;
use topo_kafka::model::{Commits, Error, Fault as Failure, Outcome, Partition, fingerprint};

use super::broker::{Cluster, Epoch, cluster};
use super::coordinator::{Member, Verdict};
use super::log::{Fate, Record};
use super::network::{ask, check_alive, latency, request, strikes};
use crate::world::{self, Fault, after, is_connected, milliseconds, now, park, pick, sleep};

struct Queued {
    record: Arc<Record>,
    is_changelog: bool,
    expires_at: Duration,
}

#[derive(Default)]
struct State {
    queues: BTreeMap<Partition, VecDeque<Queued>>,
    failure: Option<Failure>,
    tails: ChangelogTails,
    /// None unless it keeps them.
    undelivered: Option<Outbox>,
    epoch: Option<Epoch>,
    /// The transaction that it believes to be open on the broker.
    transaction: Option<usize>,
    /// The first copy of a request to end a transaction, which is still on its way.
    late_end: Option<Fate>,
    is_closed: bool,
}

pub struct ModelProducer {
    setup: ClientSetup,
    state: Arc<Mutex<State>>,
}

/// Sends the queued records of one partition, some at a time.
struct Delivery {
    state: Arc<Mutex<State>>,
    partition: Partition,
    process: usize,
    sender: Waker,
}

impl Delivery {
    fn run(self) {
        let mut guard = self.state.lock().unwrap();
        let state = &mut *guard;
        if world::is_dead(self.process) || state.is_closed {
            return;
        }
        let (is_connected, mut queue) =
            (is_connected(self.process), state.queues.remove(&self.partition).unwrap_or_default());
        if queue.front().is_some_and(|first| first.expires_at <= now()) {
            queue.drain(..).for_each(|queued| state.give_up(&self.partition, &queued));
        }
        for queued in queue.drain(..if is_connected { queue.len().min(pick(1..30) as usize) } else { 0 }) {
            let Record { key, value, .. } = &*queued.record;
            let transaction = state.epoch.as_ref().map(|epoch| (epoch, &mut state.transaction));
            match cluster(|cluster| cluster.produce(&self.partition, Arc::clone(&queued.record), transaction)) {
                Ok(offset) if queued.is_changelog => {
                    let fingerprint =
                        fingerprint(key.as_deref().unwrap_or_default(), value.as_deref().unwrap_or_default());
                    state.tails.insert(self.partition.clone(), (offset + 1, fingerprint));
                }
                Ok(_) => {}
                Err(failure) => drop(state.failure.get_or_insert(failure)),
            }
        }
        if let Some((epoch, fate)) = state.epoch.clone().zip(state.late_end.take()) {
            after(latency(), move || drop(cluster(|cluster| cluster.end_transaction(&epoch, fate))));
        }
        if queue.is_empty() {
            return self.sender.wake_by_ref();
        }
        state.queues.insert(self.partition.clone(), queue);
        drop(guard);
        after(if is_connected { latency() } else { Duration::from_millis(200) }, || self.run());
    }
}

impl State {
    fn give_up(&mut self, (topic, partition): &Partition, Queued { record, is_changelog, .. }: &Queued) {
        let Some(undelivered) = &mut self.undelivered else {
            self.failure.get_or_insert(Failure::Retriable("a record has expired".to_owned()));
            return;
        };
        let Record { key, value, timestamp, headers, .. } = &**record;
        let (partition, key, value) = (Some(*partition), key.as_deref(), value.as_deref());
        undelivered.push(ProducerRecord {
            topic,
            partition,
            key,
            value,
            timestamp: *timestamp,
            headers,
            is_changelog: *is_changelog,
        });
    }
}

impl ModelProducer {
    pub fn new(setup: &ClientSetup) -> Self {
        Self { setup: setup.clone(), state: Arc::default() }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    fn call<T>(&self, timeout: Duration, mut handle: impl FnMut(&mut Cluster, &mut State) -> Outcome<T>) -> Outcome<T> {
        if strikes(Fault::HungCall, 0.3) {
            sleep(timeout + milliseconds(3000..20_000));
        }
        request(timeout, |cluster| Some(handle(cluster, &mut self.state())))
    }

    fn end_transaction(&mut self, timeout: Duration, fate: Fate) -> Outcome {
        if self.state().transaction.is_none() {
            return Ok(());
        }
        let is_repeated = strikes(Fault::LateCommit, 6.0);
        if is_repeated {
            let backoff = self.setup.duration("retry.backoff.ms").unwrap_or(Duration::from_millis(100));
            sleep(backoff * pick(80..120) as u32 / 100);
        }
        self.call(timeout, |cluster, state| cluster.end_transaction(state.epoch.as_ref().unwrap(), fate))?;
        let mut state = self.state();
        (state.transaction, state.late_end) = (None, is_repeated.then_some(fate));
        Ok(())
    }
}

impl Producer for ModelProducer {
    fn partition_count(&mut self, topic: &str) -> Outcome<i32> {
        let missing = || Error::Kafka(format!("could not write to `{topic}`: there is no such topic"));
        ask(|cluster| Ok(cluster.topics.get(topic).ok_or_else(missing)?.logs.len() as i32))
    }

    fn send(&mut self, outbox: &mut Outbox, may_send: &dyn Fn(&ProducerRecord<'_>) -> Outcome) -> Outcome {
        self.serve()?;
        let lifetime = self.setup.duration("message.timeout.ms").or(self.setup.transaction_timeout());
        let expires_at = now() + lifetime.unwrap_or(Duration::from_secs(300));
        for (record @ ProducerRecord { topic, key, value, timestamp, headers, is_changelog, .. }, _) in
            outbox.by_partition()
        {
            may_send(&record)?;
            let any = || {
                cluster(|cluster| cluster.topics.get(topic).map_or(0, |topic| pick(0..topic.logs.len() as u64) as i32))
            };
            let (partition, [key, value]) =
                (record.partition.unwrap_or_else(any), [key, value].map(|it| it.map(Vec::from)));
            let record = Arc::new(Record { partition, key, value, timestamp, headers: headers.clone() });
            let mut state = self.state();
            let queue = state.queues.entry((topic.to_owned(), partition)).or_insert_with_key(|partition| {
                let (state, partition, process) =
                    (Arc::clone(&self.state), partition.clone(), world::current_process());
                let delivery = Delivery { state, partition, process, sender: world::waker() };
                after(latency(), || delivery.run());
                VecDeque::new()
            });
            queue.push_back(Queued { record, is_changelog, expires_at });
        }
        Ok(())
    }

    fn serve(&mut self) -> Outcome<bool> {
        check_alive()?;
        let state = self.state();
        // Its deliveries wake the thread, which need not look for them while the cluster is out of reach.
        let is_delivering = !state.queues.is_empty() && is_connected(world::current_process());
        state.failure.clone().map_or(Ok(is_delivering), Err)
    }

    fn await_deliveries(&mut self) -> Outcome<bool> {
        if !self.state().queues.is_empty() {
            park(Duration::from_millis(100));
        }
        self.serve().map(|_| !self.state().queues.is_empty())
    }

    fn take_tails(&mut self) -> ChangelogTails {
        std::mem::take(&mut self.state().tails)
    }

    fn keep_undelivered(&mut self) {
        self.state().undelivered = Some(Outbox::default());
    }

    fn withdraw(&mut self) {
        let mut state = self.state();
        for (partition, queue) in std::mem::take(&mut state.queues) {
            queue.iter().for_each(|queued| state.give_up(&partition, queued));
        }
    }

    fn has_undelivered(&self) -> bool {
        self.state().undelivered.as_ref().is_some_and(|undelivered| !undelivered.is_empty())
    }

    fn take_undelivered(&mut self) -> Outbox {
        self.state().undelivered.take().unwrap_or_default()
    }

    fn initialize(&mut self, timeout: Duration) -> Outcome {
        let (id, lifetime) = self.setup.get("transactional.id").zip(self.setup.transaction_timeout()).unwrap();
        self.state().epoch = Some(self.call(timeout, |cluster, _| Ok(cluster.initialize(id, lifetime)))?);
        Ok(())
    }

    fn begin(&mut self) -> Outcome {
        self.serve().map(drop)
    }

    fn send_offsets(&mut self, offsets: &Commits, generation: &Generation, timeout: Duration) -> Outcome<bool> {
        let member: Member = *generation.downcast_ref().unwrap();
        self.call(timeout, |cluster, State { epoch, transaction, .. }| {
            let epoch = epoch.as_ref().unwrap();
            cluster.add_offsets(epoch, transaction, &Commits::new())?;
            match cluster.coordinator.judge(member) {
                Verdict::Current => cluster.add_offsets(epoch, transaction, offsets).map(|()| true),
                Verdict::OldGeneration => Ok(false),
                Verdict::Unknown => Err(Failure::Retriable("the member is unknown".to_owned())),
            }
        })
    }

    fn commit(&mut self, timeout: Duration) -> Outcome {
        self.end_transaction(timeout, Fate::Committed)
    }

    fn abort(&mut self, timeout: Duration) -> Outcome {
        self.state().queues.clear();
        self.end_transaction(timeout, Fate::Aborted)
    }
}

impl Drop for ModelProducer {
    fn drop(&mut self) {
        self.state.lock().into_iter().for_each(|mut state| state.is_closed = true);
    }
}
