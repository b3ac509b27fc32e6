//! The group's coordinator under the classic protocol, with librdkafka's side of a cooperative rebalance.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::task::Waker;
use std::time::Duration;

use topo_kafka::model::{Partition, Rebalance};

use crate::world::{is_connected, now, world};

/// A member as the coordinator knows it.
struct Seat {
    client: usize,
    heard_at: Duration,
    has_joined: bool,
}

/// A member as its client knows it.
pub struct Client {
    pub process: usize,
    pub client_id: String,
    pub topics: Vec<String>,
    pub session_timeout: Duration,
    pub waker: Waker,
    pub member: Option<Member>,
    pub owned: BTreeSet<Partition>,
    /// The generation and the assignment that it has yet to receive.
    sync: Option<(u64, BTreeSet<Partition>)>,
    /// The first is open. Each is given to the application once.
    unanswered: VecDeque<Rebalance<Vec<Partition>>>,
    is_first_given: bool,
    pub wants_to_join: bool,
    heard_at: Duration,
}

/// What a commit names its member by.
#[derive(Clone, Copy)]
pub struct Member {
    id: u64,
    generation: u64,
}

pub enum Verdict {
    Current,
    OldGeneration,
    Unknown,
}

#[derive(Default)]
pub struct Coordinator {
    /// By a number of their own, since a client gets a new member id after an expulsion.
    pub clients: BTreeMap<usize, Client>,
    seats: BTreeMap<u64, Seat>,
    generation: u64,
    pub is_rebalancing: bool,
    ids: u64,
}

impl Client {
    pub fn new(
        process: usize,
        client_id: String,
        topics: Vec<String>,
        session_timeout: Duration,
        waker: Waker,
    ) -> Self {
        let (member, owned, sync, unanswered, is_first_given) = Default::default();
        let (wants_to_join, heard_at) = (true, now());
        Self {
            process,
            client_id,
            topics,
            session_timeout,
            waker,
            member,
            owned,
            sync,
            unanswered,
            is_first_given,
            wants_to_join,
            heard_at,
        }
    }

    pub fn poll(&mut self) -> Option<Rebalance<Vec<Partition>>> {
        let first = self.unanswered.front()?;
        (!std::mem::replace(&mut self.is_first_given, true)).then(|| first.clone())
    }

    pub fn answer(&mut self) {
        match self.unanswered.pop_front() {
            Some(Rebalance::Assigned(added)) => self.owned.extend(added),
            Some(Rebalance::Revoked(revoked)) => {
                self.owned.retain(|partition| !revoked.contains(partition));
                self.wants_to_join = true;
            }
            Some(Rebalance::Lost) | None => self.owned.clear(),
        }
        self.is_first_given = false;
        self.waker.wake_by_ref();
    }

    pub fn has_lost(&self) -> bool {
        self.unanswered.contains(&Rebalance::Lost)
    }

    fn lose_session(&mut self) {
        if self.member.take().is_some() && (!self.owned.is_empty() || !self.unanswered.is_empty()) {
            self.unanswered.push_back(Rebalance::Lost);
            self.waker.wake_by_ref();
        }
        (self.sync, self.wants_to_join) = (None, true);
    }

    fn receive(&mut self, generation: u64, assignment: &BTreeSet<Partition>) {
        self.member.iter_mut().for_each(|member| member.generation = generation);
        let revoked: Vec<_> = self.owned.difference(assignment).cloned().collect();
        self.unanswered.extend((!revoked.is_empty()).then_some(Rebalance::Revoked(revoked)));
        self.unanswered.push_back(Rebalance::Assigned(assignment.difference(&self.owned).cloned().collect()));
        self.waker.wake_by_ref();
    }
}

impl Coordinator {
    pub fn add(&mut self, client: Client) -> usize {
        self.clients.insert(self.clients.len(), client);
        self.clients.len() - 1
    }

    /// A client that cannot tell the coordinator keeps its seat until its session is over.
    pub fn close(&mut self, number: usize) {
        let client = self.clients.get_mut(&number).unwrap();
        if let Some(member) = client.member.take().filter(|_| is_connected(client.process)) {
            self.is_rebalancing |= self.seats.remove(&member.id).is_some();
        }
        (client.wants_to_join, client.sync) = (false, None);
    }

    pub fn judge(&self, member: Member) -> Verdict {
        match self.seats.contains_key(&member.id) {
            false => Verdict::Unknown,
            true if member.generation == self.generation => Verdict::Current,
            true => Verdict::OldGeneration,
        }
    }

    pub fn members(&self) -> impl Iterator<Item = &Client> {
        self.seats.values().map(|seat| &self.clients[&seat.client])
    }

    /// Lets each client that can send a heartbeat, and ends the rebalance if all have joined.
    pub fn advance(&mut self, partition_count: impl Fn(&str) -> i32) {
        let (before, clients) = (self.seats.len(), &self.clients);
        self.seats.retain(|_, seat| now() - seat.heard_at <= clients[&seat.client].session_timeout);
        self.is_rebalancing |= self.seats.len() < before;
        // Twice, so that the others hear of a rebalance that a later one starts.
        (0..2 * self.clients.len()).for_each(|turn| self.heartbeat(turn % self.clients.len()));
        if self.is_rebalancing && self.seats.values().all(|seat| seat.has_joined) {
            self.assign(partition_count);
        }
    }

    fn heartbeat(&mut self, number: usize) {
        let client = self.clients.get_mut(&number).unwrap();
        let is_running = world(|world| world.processes[client.process].paused_until) <= now();
        if client.member.is_some() && is_running && now() - client.heard_at > client.session_timeout {
            client.lose_session();
        }
        if !is_connected(client.process) {
            return;
        }
        if client.member.is_some_and(|member| !self.seats.contains_key(&member.id)) {
            client.lose_session();
        }
        if let Some((generation, assignment)) = client.sync.take() {
            client.receive(generation, &assignment);
        }
        if client.member.is_none() && client.wants_to_join && client.unanswered.is_empty() {
            self.ids += 1;
            client.member = Some(Member { id: self.ids, generation: 0 });
            self.seats.insert(self.ids, Seat { client: number, heard_at: now(), has_joined: false });
        }
        let Some(seat) = client.member.and_then(|member| self.seats.get_mut(&member.id)) else { return };
        (seat.heard_at, client.heard_at) = (now(), now());
        if client.unanswered.is_empty() && (std::mem::take(&mut client.wants_to_join) || self.is_rebalancing) {
            (seat.has_joined, self.is_rebalancing) = (true, true);
        }
    }

    /// Balances the totals and moves the fewest. A partition that changes its owner has none in this generation.
    fn assign(&mut self, partition_count: impl Fn(&str) -> i32) {
        let members: Vec<usize> = self.seats.values().map(|seat| seat.client).collect();
        let clients: Vec<&Client> = members.iter().map(|number| &self.clients[number]).collect();
        let reads = |member: usize, (topic, _): &Partition| clients[member].topics.contains(topic);
        let topics = clients.iter().flat_map(|client| &client.topics);
        let all: BTreeSet<Partition> =
            topics.flat_map(|it| (0..partition_count(it)).map(|at| (it.clone(), at))).collect();
        // After an expulsion that the coordinator has not seen, two may claim a partition. The later generation wins.
        let claimant = |partition: &Partition| {
            let claimants = (0..clients.len()).filter(|&member| clients[member].owned.contains(partition));
            claimants.max_by_key(|&member| clients[member].member.map(|it| it.generation))
        };
        let mut owners: BTreeMap<&Partition, usize> = all.iter().filter_map(|it| Some((it, claimant(it)?))).collect();
        let load = |owners: &BTreeMap<&Partition, usize>, member| owners.values().filter(|&&it| it == member).count();
        for partition in all.iter().chain(&all) {
            let readers = (0..clients.len()).filter(|&member| reads(member, partition));
            let lightest = readers.min_by_key(|&member| load(&owners, member)).unwrap();
            if owners.get(partition).is_none_or(|&owner| load(&owners, owner) > load(&owners, lightest) + 1) {
                owners.insert(partition, lightest);
            }
        }
        owners.retain(|partition, owner| claimant(partition).is_none_or(|claimant| claimant == *owner));
        let of =
            |member| owners.iter().filter(move |(_, owner)| **owner == member).map(|(&it, _)| it.clone()).collect();
        let assignments: Vec<BTreeSet<Partition>> = (0..members.len()).map(of).collect();

        (self.generation, self.is_rebalancing) = (self.generation + 1, false);
        self.seats.values_mut().for_each(|seat| seat.has_joined = false);
        for ((number, assignment), &id) in members.into_iter().zip(assignments).zip(self.seats.keys()) {
            let client = self.clients.get_mut(&number).unwrap();
            if client.member.is_some_and(|member| member.id == id) {
                client.sync = Some((self.generation, assignment));
            }
        }
    }
}
