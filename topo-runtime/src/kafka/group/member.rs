//! The client that is a member of the group: it is given tasks, and commits their offsets.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use rdkafka::TopicPartitionList;
use rdkafka::consumer::{BaseConsumer, CommitMode, Consumer, ConsumerContext, ConsumerGroupMetadata};
use rdkafka::error::{KafkaError, RDKafkaErrorCode as Code};
use rdkafka::types::RDKafkaRespErr;

use crate::kafka::failure::fault::{self, Doing, Fault, Outcome};
use crate::kafka::records::partition_queue;
use crate::kafka::setup::clients::{self, ClientSetup};
use crate::kafka::setup::cluster::Partition;
use crate::kafka::setup::logs::{Logs, forward_logs};
use crate::kafka::{Config, lock};

/// librdkafka sends a heartbeat only when its main thread wakes, which is once a second unless it is asked something.
const WAKING_INTERVAL: Duration = Duration::from_millis(50);
/// librdkafka joins at most this often, unless the member has just given up partitions or changed its subscription.
const JOIN_BACKOFF: Duration = Duration::from_secs(1);
/// How long a member that leaves gives librdkafka to say so, which it does not report.
const LEAVING_TIME: Duration = Duration::from_millis(300);

/// The group waits until each is passed to [`Member::answer`]. Every rebalance ends with `Assigned`.
pub(in crate::kafka) enum Rebalance {
    /// Beside those that it has.
    Assigned(Vec<Partition>),
    Revoked(Vec<Partition>),
    /// The group went on without this member.
    Lost,
}

pub(in crate::kafka) enum Commit {
    Done,
    /// The group is between two generations, or its coordinator is out of reach.
    ToRepeat(Code),
}

struct RebalanceListener {
    logs: Logs,
    /// None once the member is leaving, when nobody is left to answer.
    unanswered: Mutex<Option<VecDeque<Rebalance>>>,
}

forward_logs!(RebalanceListener);

impl ConsumerContext for RebalanceListener {
    fn rebalance(&self, consumer: &BaseConsumer<Self>, event: RDKafkaRespErr, list: &mut TopicPartitionList) {
        let partitions = list.elements().iter().map(|entry| (entry.topic().into(), entry.partition())).collect();
        let rebalance = match event {
            RDKafkaRespErr::RD_KAFKA_RESP_ERR__ASSIGN_PARTITIONS => Rebalance::Assigned(partitions),
            _ if consumer.assignment_lost() => Rebalance::Lost,
            _ => Rebalance::Revoked(partitions),
        };
        match &mut *lock(&self.unanswered) {
            Some(unanswered) => unanswered.push_back(rebalance),
            None => drop(answer(consumer, &rebalance)),
        }
    }
}

/// librdkafka keeps track of what the group has assigned, whatever it is told to fetch.
fn answer(consumer: &BaseConsumer<RebalanceListener>, rebalance: &Rebalance) -> Outcome {
    let nothing = TopicPartitionList::new();
    match rebalance {
        Rebalance::Assigned(_) => consumer.incremental_assign(&nothing).doing("take tasks"),
        Rebalance::Revoked(_) | Rebalance::Lost => consumer.incremental_unassign(&nothing).doing("give up tasks"),
    }
}

pub(in crate::kafka) struct Member {
    consumer: BaseConsumer<RebalanceListener>,
    woken: Cell<Instant>,
    /// Kept until a revocation is answered. Were the member expelled meanwhile, librdkafka would not tell.
    revoking_generation: RefCell<Option<Arc<ConsumerGroupMetadata>>>,
}

/// How long after one rebalance all other members have joined for the next.
pub(in crate::kafka) fn rejoining_time(config: &Config) -> Duration {
    let time = JOIN_BACKOFF.max(clients::heartbeat_interval(config)) + WAKING_INTERVAL * 3;
    time.min(clients::max_poll_interval(config) / 4)
}

impl Member {
    /// The calling thread is unparked at each rebalance.
    pub fn join(settings: &ClientSetup, topics: &[&str]) -> Outcome<Self> {
        let context = RebalanceListener { logs: settings.logs(), unanswered: Mutex::new(Some(VecDeque::new())) };
        let mut consumer: BaseConsumer<_> = settings.create(context)?;
        let owner = thread::current();
        consumer.set_nonempty_callback(move || owner.unpark());
        consumer.subscribe(topics).doing("subscribe")?;
        Ok(Self { consumer, woken: Cell::new(Instant::now()), revoking_generation: RefCell::default() })
    }

    /// The rebalance stays open until it is answered.
    pub fn poll(&self) -> Outcome<Option<Rebalance>> {
        if self.woken.get().elapsed() >= WAKING_INTERVAL {
            self.woken.set(Instant::now());
            self.consumer.rebalance_protocol();
        }
        partition_queue::serve(&self.consumer)?;
        let rebalance = lock(&self.consumer.context().unanswered).as_mut().and_then(VecDeque::pop_front);
        if matches!(rebalance, Some(Rebalance::Revoked(_))) {
            self.revoking_generation.replace(self.generation().ok());
        }
        Ok(rebalance)
    }

    /// Starts the next rebalance as soon as the open one is answered, whatever [`JOIN_BACKOFF`] says.
    pub fn rejoin_after_answer(&self, topics: &[&str]) -> Outcome {
        self.consumer.subscribe(topics).doing("subscribe")
    }

    pub fn answer(&self, rebalance: &Rebalance) -> Outcome {
        self.revoking_generation.take();
        answer(&self.consumer, rebalance)
    }

    /// What fences a transaction. A member keeps its tasks from one generation to the next, until it gives them up.
    pub fn generation(&self) -> Outcome<Arc<ConsumerGroupMetadata>> {
        // The order matters: an expelled member's generation is blank, and the broker fences no blank one.
        let generation =
            self.revoking_generation.borrow().clone().or_else(|| self.consumer.group_metadata().map(Arc::new));
        generation
            .filter(|_| !self.consumer.assignment_lost())
            .ok_or_else(|| Fault::code("commit", Code::AssignmentLost))
    }

    pub fn commit(&self, offsets: &TopicPartitionList) -> Outcome<Commit> {
        match self.consumer.commit(offsets, CommitMode::Sync) {
            Err(KafkaError::ConsumerCommit(code))
                if matches!(code, Code::RebalanceInProgress | Code::IllegalGeneration) || fault::is_outage(code) =>
            {
                Ok(Commit::ToRepeat(code))
            }
            outcome => outcome.doing("commit offsets").map(|()| Commit::Done),
        }
    }

    /// Unlike dropping it, this also takes a static member out of the group.
    pub fn leave(self) {
        self.stop_answering();
        self.consumer.unsubscribe();
        let deadline = Instant::now() + LEAVING_TIME;
        while Instant::now() < deadline {
            self.consumer.poll(LEAVING_TIME / 10);
        }
    }

    fn stop_answering(&self) {
        if lock(&self.consumer.context().unanswered).take().is_some() {
            // One of them ends a rebalance that is still open, which closing would wait for.
            self.answer(&Rebalance::Assigned(Vec::new())).ok();
            self.answer(&Rebalance::Lost).ok();
        }
    }
}

impl Drop for Member {
    fn drop(&mut self) {
        self.stop_answering();
    }
}
