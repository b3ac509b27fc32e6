//! A member of a real group.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::task::Waker;

use rdkafka::TopicPartitionList;
use rdkafka::consumer::{BaseConsumer, CommitMode, Consumer as _, ConsumerContext, ConsumerGroupMetadata};
use rdkafka::error::{KafkaError, RDKafkaErrorCode as Code};
use rdkafka::types::RDKafkaRespErr;

use super::consumer::serve_events;
use super::create::create_client;
use super::errors::{Doing, is_outage};
use super::logs::{Logs, forward_logs};
use super::offsets::commit_list;
use crate::client::member::{Generation, GroupMember};
use crate::clock;
use crate::config::{ClientSetup, TIMING};
use crate::model::{CommitAnswer, Commits, Fault, Moment, Outcome, Partition, Rebalance, lock};

struct RebalanceListener {
    logs: Logs,
    /// None once the member is leaving, when nobody is left to answer.
    unanswered: Mutex<Option<VecDeque<Rebalance<Vec<Partition>>>>>,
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
        match (&mut *lock(&self.unanswered), rebalance) {
            (Some(unanswered), rebalance) => unanswered.push_back(rebalance),
            (None, Rebalance::Assigned(_)) => drop(consumer.incremental_assign(&TopicPartitionList::new())),
            (None, _) => drop(consumer.incremental_unassign(&TopicPartitionList::new())),
        }
    }
}

pub struct RdMember {
    consumer: BaseConsumer<RebalanceListener>,
    topics: Vec<String>,
    woken_at: Mutex<Moment>,
    /// Kept until a revocation is answered. Were the member expelled meanwhile, librdkafka would not tell.
    revoking_generation: Mutex<Option<Arc<ConsumerGroupMetadata>>>,
}

impl RdMember {
    pub fn join(setup: &ClientSetup, topics: &[&str], waker: Waker) -> Outcome<Self> {
        let context = RebalanceListener { logs: Logs::new(setup), unanswered: Mutex::new(Some(VecDeque::new())) };
        let mut consumer: BaseConsumer<_> = create_client(setup, context)?;
        consumer.set_nonempty_callback(move || waker.wake_by_ref());
        consumer.subscribe(topics).doing("subscribe")?;
        let topics = topics.iter().map(|&topic| topic.to_owned()).collect();
        Ok(Self { consumer, topics, woken_at: Mutex::new(clock::now()), revoking_generation: Mutex::default() })
    }

    fn current_generation(&self) -> Option<Arc<ConsumerGroupMetadata>> {
        // The order matters: an expelled member's generation is blank, and the broker fences no blank one.
        let kept = lock(&self.revoking_generation).clone();
        kept.or_else(|| self.consumer.group_metadata().map(Arc::new)).filter(|_| !self.consumer.assignment_lost())
    }

    fn stop_answering(&self) {
        if lock(&self.consumer.context().unanswered).take().is_some() {
            // One of them ends a rebalance that is still open, which closing would wait for.
            self.accept_assignment().ok();
            self.accept_revocation().ok();
        }
    }
}

impl GroupMember for RdMember {
    fn poll(&self) -> Outcome<Option<Rebalance<Vec<Partition>>>> {
        let (now, mut woken_at) = (clock::now(), lock(&self.woken_at));
        if now - *woken_at >= TIMING.waking_interval {
            *woken_at = now;
            self.consumer.rebalance_protocol();
        }
        serve_events(&self.consumer)?;
        let rebalance = lock(&self.consumer.context().unanswered).as_mut().and_then(VecDeque::pop_front);
        if matches!(rebalance, Some(Rebalance::Revoked(_))) {
            let generation = self.current_generation();
            *lock(&self.revoking_generation) = generation;
        }
        Ok(rebalance)
    }

    // librdkafka keeps track of what the group has assigned, whatever it is told to fetch.
    fn accept_assignment(&self) -> Outcome {
        lock(&self.revoking_generation).take();
        self.consumer.incremental_assign(&TopicPartitionList::new()).doing("take tasks")
    }

    fn accept_revocation(&self) -> Outcome {
        lock(&self.revoking_generation).take();
        self.consumer.incremental_unassign(&TopicPartitionList::new()).doing("give up tasks")
    }

    /// A change of the subscription ends librdkafka's wait between two joins.
    fn rejoin_after_answer(&self) -> Outcome {
        self.consumer.subscribe(&Vec::from_iter(self.topics.iter().map(String::as_str))).doing("subscribe")
    }

    fn generation(&self) -> Outcome<Generation> {
        Ok(self.current_generation().ok_or_else(|| Fault::code("commit", Code::AssignmentLost))?)
    }

    fn commit(&self, offsets: &Commits) -> Outcome<CommitAnswer> {
        let Err(error) = self.consumer.commit(&commit_list(offsets)?, CommitMode::Sync) else {
            return Ok(CommitAnswer::Accepted);
        };
        let reason = match Fault::kafka("commit offsets", &error) {
            Fault::Retriable(reason) => reason,
            fault => return Err(fault),
        };
        Ok(match error {
            KafkaError::ConsumerCommit(Code::RebalanceInProgress | Code::IllegalGeneration) => {
                CommitAnswer::Rebalancing(reason)
            }
            KafkaError::ConsumerCommit(code) if is_outage(code) => CommitAnswer::NoAnswer(reason),
            _ => CommitAnswer::Expelled(reason),
        })
    }

    fn leave(&self) {
        self.stop_answering();
        self.consumer.unsubscribe();
        let deadline = clock::now() + TIMING.leaving_time;
        while clock::now() < deadline {
            self.consumer.poll(TIMING.leaving_time / 10);
        }
    }
}

impl Drop for RdMember {
    fn drop(&mut self) {
        self.stop_answering();
    }
}
