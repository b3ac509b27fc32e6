//! Topics, offsets and transactions. Transactions follow the protocol that librdkafka speaks, in which an epoch lasts
//! for many of them.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Duration;

use topo_kafka::model::{Commits, Fault, OffsetMetadata, Outcome, Partition, TopicId, TopicSettings};

use super::coordinator::Coordinator;
use super::log::{Fate, Log, Record};
use crate::world::{self, TEST, after, now};

const TICK: Duration = Duration::from_millis(250);

pub struct Topic {
    pub id: TopicId,
    pub settings: TopicSettings,
    pub logs: Vec<Log>,
}

/// What the broker knows of one transactional id.
#[derive(Default)]
struct Transactor {
    epoch: u64,
    timeout: Duration,
    open: Option<OpenTransaction>,
}

struct OpenTransaction {
    number: usize,
    since: Duration,
    partitions: BTreeSet<Partition>,
    offsets: Commits,
}

/// A transactional producer, as it names itself in a request.
#[derive(Clone)]
pub struct Epoch {
    pub id: String,
    pub epoch: u64,
}

#[derive(Default)]
pub struct Cluster {
    pub topics: BTreeMap<String, Topic>,
    /// Of the one group, with the metadata as text.
    pub offsets: BTreeMap<Partition, (i64, String)>,
    pub coordinator: Coordinator,
    transactors: BTreeMap<String, Transactor>,
    transactions: usize,
    topic_ids: u64,
}

thread_local! {
    static CLUSTER: RefCell<Cluster> = RefCell::default();
}

/// `work` must not wait.
pub fn cluster<T>(work: impl FnOnce(&mut Cluster) -> T) -> T {
    CLUSTER.with_borrow_mut(work)
}

/// Starts an empty cluster, which lasts as long as the test does.
pub fn reset() {
    CLUSTER.take();
    tick();
}

fn tick() {
    cluster(|cluster| {
        let is_over = |it: &Transactor| it.open.as_ref().is_some_and(|open| now() - open.since > it.timeout);
        let expired: Vec<_> =
            cluster.transactors.iter().filter(|(_, it)| is_over(it)).map(|(id, _)| id.clone()).collect();
        expired.iter().for_each(|id| drop(cluster.fence(id)));
        cluster.advance_group();
    });
    if !world::is_dead(TEST) {
        after(TICK, tick);
    }
}

impl Cluster {
    pub fn create_topic(&mut self, name: &str, partitions: i32, settings: TopicSettings) {
        self.topic_ids += 1;
        let (id, logs) = (TopicId(self.topic_ids), (0..partitions).map(|_| Log::default()).collect());
        self.topics.entry(name.to_owned()).or_insert(Topic { id, settings, logs });
    }

    pub fn log(&mut self, (topic, partition): &Partition) -> Outcome<&mut Log> {
        let log = self.topics.get_mut(topic).and_then(|topic| topic.logs.get_mut(*partition as usize));
        log.ok_or_else(|| Fault::Retriable(format!("there is no partition {partition} of `{topic}`")))
    }

    pub fn advance_group(&mut self) {
        let partition_count = |topic: &str| self.topics.get(topic).map_or(0, |topic| topic.logs.len() as i32);
        self.coordinator.advance(partition_count);
    }

    pub fn commit_offsets(&mut self, offsets: &Commits) {
        self.offsets
            .extend(offsets.iter().map(|(partition, (at, metadata))| (partition.clone(), (*at, metadata.encode()))));
    }

    pub fn commits(&self, partitions: &[Partition]) -> Commits {
        let found = partitions.iter().filter_map(|partition| self.offsets.get_key_value(partition));
        found.map(|(partition, (offset, text))| (partition.clone(), (*offset, OffsetMetadata::decode(text)))).collect()
    }

    /// Whether an open transaction holds an offset of any of these.
    pub fn has_pending_offsets(&self, partitions: &[Partition]) -> bool {
        let mut open = self.transactors.values().flat_map(|transactor| &transactor.open);
        open.any(|open| partitions.iter().any(|partition| open.offsets.contains_key(partition)))
    }

    pub fn initialize(&mut self, id: &str, timeout: Duration) -> Epoch {
        self.transactors.entry(id.to_owned()).or_default().timeout = timeout;
        self.fence(id)
    }

    /// Aborts the open transaction, and moves to a new epoch.
    fn fence(&mut self, id: &str) -> Epoch {
        let transactor = self.transactors.get_mut(id).unwrap();
        transactor.epoch += 1;
        let (epoch, open) = (transactor.epoch, transactor.open.take());
        open.into_iter().for_each(|open| self.finish(open, Fate::Aborted));
        Epoch { id: id.to_owned(), epoch }
    }

    fn transactor(&mut self, Epoch { id, epoch }: &Epoch) -> Outcome<&mut Transactor> {
        let current = self.transactors.get_mut(id).filter(|transactor| transactor.epoch == *epoch);
        current.ok_or_else(|| Fault::Retriable("the producer is fenced".to_owned()))
    }

    /// `known` is the transaction that the producer believes to be open. Its first request opens one.
    fn join_transaction(&mut self, epoch: &Epoch, known: &mut Option<usize>) -> Outcome<&mut OpenTransaction> {
        self.transactions += 1;
        let (number, (partitions, offsets)) = (self.transactions, Default::default());
        let open = &mut self.transactor(epoch)?.open;
        if known.is_some() && *known != open.as_ref().map(|open| open.number) {
            return Err(Fault::Retriable("the transaction is in another state".to_owned()));
        }
        let open = open.get_or_insert(OpenTransaction { number, since: now(), partitions, offsets });
        *known = Some(open.number);
        Ok(open)
    }

    pub fn produce(
        &mut self,
        partition: &Partition,
        record: Arc<Record>,
        transaction: Option<(&Epoch, &mut Option<usize>)>,
    ) -> Outcome<i64> {
        let open = transaction.map(|(epoch, known)| self.join_transaction(epoch, known)).transpose()?;
        let number = open.map(|open| {
            open.partitions.insert(partition.clone());
            open.number
        });
        Ok(self.log(partition)?.append(record, number))
    }

    pub fn add_offsets(&mut self, epoch: &Epoch, known: &mut Option<usize>, offsets: &Commits) -> Outcome {
        self.join_transaction(epoch, known).map(|open| open.offsets.extend(offsets.clone()))
    }

    /// The request names no transaction, so it ends whichever is open.
    pub fn end_transaction(&mut self, epoch: &Epoch, fate: Fate) -> Outcome {
        self.transactor(epoch)?.open.take().into_iter().for_each(|open| self.finish(open, fate));
        Ok(())
    }

    fn finish(&mut self, open: OpenTransaction, fate: Fate) {
        for partition in &open.partitions {
            self.log(partition).into_iter().for_each(|log| log.end_transaction(open.number, fate));
        }
        if fate == Fate::Committed {
            self.commit_offsets(&open.offsets);
        }
    }
}
