//! The model's member of the group.

use std::sync::{Arc, Mutex};
use std::task::Waker;
use std::time::Duration;

use topo_kafka::client::{Generation, GroupMember};
use topo_kafka::config::ClientSetup;
use topo_kafka::model::{CommitAnswer, Commits, Fault, Outcome, Partition, Rebalance};

use super::broker::{Cluster, cluster};
use super::coordinator::{Client, Member, Verdict};
use super::network::{ask, check_alive, latency};
use crate::world::{after, current_process, now, violate, world};

/// Only a thread that closes its producer waits for that long, and it then runs no task.
const LONGEST_POLL_GAP: Duration = Duration::from_secs(5);

pub struct ModelMember {
    number: usize,
    polled_at: Mutex<Duration>,
}

impl ModelMember {
    pub fn join(setup: &ClientSetup, topics: &[&str], waker: Waker) -> Self {
        let (client_id, topics) =
            (setup.get("client.id").unwrap().to_owned(), topics.iter().map(|&it| it.into()).collect());
        let session_timeout = setup.duration("session.timeout.ms").unwrap_or(Duration::from_secs(45));
        let number =
            cluster(|it| it.coordinator.add(Client::new(current_process(), client_id, topics, session_timeout, waker)));
        tell_coordinator();
        Self { number, polled_at: Mutex::new(now()) }
    }

    fn client<T>(&self, work: impl FnOnce(&mut Client) -> T) -> T {
        cluster(|cluster| work(cluster.coordinator.clients.get_mut(&self.number).unwrap()))
    }

    fn answer(&self) -> Outcome {
        self.client(Client::answer);
        tell_coordinator();
        Ok(())
    }

    fn member(&self) -> Outcome<Member> {
        let member = self.client(|client| client.member.filter(|_| !client.has_lost()));
        member.ok_or_else(|| Fault::Retriable("the assignment is lost".to_owned()))
    }
}

/// One round for the request, and one for the assignment. Without it, the next heartbeat would do the same.
fn tell_coordinator() {
    after(latency(), || {
        cluster(Cluster::advance_group);
        after(latency(), || cluster(Cluster::advance_group));
    });
}

impl GroupMember for ModelMember {
    fn poll(&self) -> Outcome<Option<Rebalance<Vec<Partition>>>> {
        check_alive()?;
        let (process, last) = (current_process(), std::mem::replace(&mut *self.polled_at.lock().unwrap(), now()));
        let gap = now().saturating_sub(last.max(world(|world| world.processes[process].paused_until)));
        if gap > LONGEST_POLL_GAP && process != crate::world::TEST {
            violate(format!("a stream thread has not polled the group for {gap:?}"));
        }
        Ok(self.client(Client::poll))
    }

    fn accept_assignment(&self) -> Outcome {
        self.answer()
    }

    fn accept_revocation(&self) -> Outcome {
        self.answer()
    }

    fn rejoin_after_answer(&self) -> Outcome {
        self.client(|client| client.wants_to_join = true);
        Ok(())
    }

    fn generation(&self) -> Outcome<Generation> {
        Ok(Arc::new(self.member()?))
    }

    fn commit(&self, offsets: &Commits) -> Outcome<CommitAnswer> {
        let Ok(member) = self.member() else { return Ok(CommitAnswer::Expelled("the assignment is lost".to_owned())) };
        let answer = ask(|cluster| {
            Ok(match cluster.coordinator.judge(member) {
                Verdict::Current => {
                    cluster.commit_offsets(offsets);
                    CommitAnswer::Accepted
                }
                Verdict::OldGeneration => CommitAnswer::Rebalancing("the generation is old".to_owned()),
                Verdict::Unknown => CommitAnswer::Expelled("the member is unknown".to_owned()),
            })
        });
        if let Err(Fault::Retriable(reason)) = answer { Ok(CommitAnswer::NoAnswer(reason)) } else { answer }
    }

    fn leave(&self) {}
}

impl Drop for ModelMember {
    fn drop(&mut self) {
        // A test that has failed may have left the cluster borrowed.
        if !std::thread::panicking() {
            cluster(|cluster| cluster.coordinator.close(self.number));
            tell_coordinator();
        }
    }
}
