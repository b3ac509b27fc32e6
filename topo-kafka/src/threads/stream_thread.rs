//! A thread that processes records: one member of the group, with its tasks.
//!
//! While it has tasks that can run, it waits for no answer of the cluster. Its sender and its state updater do that.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::task::Waker;

use tracing::info;

use super::links::Links;
use super::mailbox::Mailbox;
use super::monitor::MonitorMessage;
use super::state_updater::standby::Assignment;
use super::suspended::SuspendedTasks;
use super::task_manager::TaskManager;
use crate::client::{Address, Background, GroupMember};
use crate::config::TIMING;
use crate::model::{Admission, Fault, MemberMetadata, Outcome, Partition, Rebalance, Slots, Status, TaskId};
use crate::protocol::{
    Backoff, CommitEvent, Every, Membership, MembershipAction, MembershipEvent, OwnershipCheck, PauseDetector,
    TaskLife, Tasks, ThreadFacts, TransactionTimeout,
};
use crate::task::metrics;

/// The threads that a stream thread tells things.
#[derive(Clone)]
pub struct Peers {
    pub monitor: Address<MonitorMessage>,
    pub standby: Option<Address<Assignment>>,
    pub pause_detector: Arc<PauseDetector>,
}

pub struct StreamThread<'a> {
    links: &'a Links,
    peers: Peers,
    number: usize,
    mailbox: &'a Mailbox,
    metadata: MemberMetadata,
    slots: Slots,
    membership: Membership,
    /// None outside the group, and after a retriable fault. It comes before the member, so that its transaction is
    /// aborted before the group hears that the tasks are free.
    manager: Option<TaskManager<'a>>,
    suspended: Option<SuspendedTasks<'a>>,
    member: Option<Arc<dyn GroupMember>>,
    /// Those that have arrived during a commit.
    rebalances: VecDeque<Rebalance<Tasks>>,
    listing: Option<Background<Admission>>,
    ownership_check: OwnershipCheck,
    recovery: Backoff,
    transaction_timeout: TransactionTimeout,
    reporting: Every,
    waker: Waker,
}

impl<'a> StreamThread<'a> {
    /// Threads are numbered from 1, as in Kafka Streams.
    pub fn new(links: &'a Links, peers: Peers, number: usize) -> Self {
        let (context, config, now) = (&links.context, links.context.config(), links.context.now());
        let slots = context.layout().slots();
        let (threads, tasks, rejoining_time) = (config.threads, slots.len(), config.rejoining_time());
        let mut metadata = context.application.member_metadata(context.layout(), number);
        metadata.version = context.prepared.recorded.as_ref().map(|_| context.application.version.id());
        Self {
            links,
            number,
            mailbox: &links.channels.mailboxes.stream_threads[number - 1],
            metadata,
            slots,
            membership: Membership::new(ThreadFacts { number, threads, tasks, rejoining_time }),
            manager: None,
            suspended: None,
            member: None,
            rebalances: VecDeque::new(),
            listing: None,
            ownership_check: peers.pause_detector.ownership_check(now),
            recovery: Backoff::default(),
            transaction_timeout: TransactionTimeout::new(config),
            reporting: Every::new(TIMING.report_interval, now),
            waker: links.platform().waker(),
            peers,
        }
    }

    /// Runs until the service halts. If the group gives its tasks away, it joins anew.
    pub fn run(mut self) -> Outcome {
        self.links.shutdown.wake_on_halt(self.waker.clone());
        let mut outcome = Ok(());
        while outcome.is_ok() && !self.membership.is_stopped() {
            outcome = match self.turn() {
                Err(Fault::Retriable(reason)) if !self.links.shutdown.is_halting() => {
                    self.apply(MembershipEvent::Failed(reason))
                }
                outcome => outcome,
            };
        }
        self.mailbox.reset(Status::Rebalancing);
        outcome
    }

    fn turn(&mut self) -> Outcome {
        let platform = self.links.platform();
        if self.membership.owned().is_empty() {
            self.ownership_check = self.peers.pause_detector.ownership_check(platform.now());
        }
        self.ownership_check.check(|| platform.now())?;
        self.ownership_check.last_poll = platform.now();
        self.follow_group()?;
        let outcome = self.work();
        let worked = self.recover(outcome)?;
        if self.manager.as_ref().is_none_or(|manager| !manager.lives.any(TaskLife::Closing)) {
            self.apply(MembershipEvent::Released)?;
        }
        self.report();
        let can_take_rebalance = !self.rebalances.is_empty() && self.takes_rebalance();
        if !worked && !can_take_rebalance && !self.membership.is_stopped() {
            let next_hand_over = self.manager.as_ref().and_then(|manager| manager.sender.next_hand_over());
            platform.park(next_hand_over.unwrap_or(TIMING.idle_wait));
        }
        Ok(())
    }

    fn follow_group(&mut self) -> Outcome {
        if self.links.shutdown.is_halting() {
            self.apply(MembershipEvent::Halt)?;
        }
        if self.mailbox.take_group_changed() {
            self.apply(MembershipEvent::GroupChanged)?;
        }
        match Background::take_result(&mut self.listing) {
            Some(Err(Fault::Retriable(reason))) => self.apply(MembershipEvent::Listed(Err(reason)))?,
            Some(listed) => self.apply(MembershipEvent::Listed(Ok(listed?)))?,
            None => {}
        }
        if let Some(rebalance) = self.member.as_ref().map(|member| member.poll()).transpose()?.flatten() {
            self.rebalances.push_back(rebalance.try_map(|partitions| self.tasks_of(&partitions))?);
        }
        if self.takes_rebalance()
            && let Some(rebalance) = self.rebalances.pop_front()
        {
            self.rebalance(rebalance)?;
        }
        self.apply(MembershipEvent::Tick)
    }

    fn takes_rebalance(&self) -> bool {
        let is_committing = self.manager.as_ref().is_some_and(|manager| manager.cycle.is_under_way());
        (self.membership.is_working() && !is_committing) || self.membership.is_evicting()
    }

    fn tasks_of(&self, partitions: &[Partition]) -> Outcome<Tasks> {
        let task_of = |id @ (topic, partition): &Partition| {
            self.slots.get(id).copied().ok_or_else(|| {
                self.peers.monitor.send(MonitorMessage::CheckLayout);
                Fault::Retriable(format!("the group assigned partition {partition} of `{topic}`, which has no task"))
            })
        };
        // A member that only takes its predecessor's place gets the predecessor's partitions.
        if self.membership.is_evicting() { Ok(Tasks::new()) } else { partitions.iter().map(task_of).collect() }
    }

    fn rebalance(&mut self, rebalance: Rebalance<Tasks>) -> Outcome {
        let (context, mut stops_running) = (&self.links.context, false);
        match (&rebalance, &mut self.manager) {
            // librdkafka also says so when it has only not heard from the group for a session.
            (Rebalance::Lost, Some(manager)) if !context.config().is_transactional() => {
                manager.cycle.on(CommitEvent::MayBeExpelled, context.now())?;
            }
            (Rebalance::Revoked(revoked), manager) => {
                self.ownership_check.check_unpaused(context.now())?;
                self.suspended = None;
                stops_running = manager.iter().flat_map(|it| &it.tasks).any(|task| revoked.contains(&task.open.id));
            }
            _ => {}
        }
        self.apply(MembershipEvent::Rebalanced { rebalance, stops_running })
    }

    fn apply(&mut self, event: MembershipEvent) -> Outcome {
        let context = &self.links.context;
        for action in self.membership.on(event, context.now()) {
            match (action, &self.member) {
                (MembershipAction::ListMembers, _) => self.listing = Some(self.list_members()?),
                (MembershipAction::Join, _) => {
                    let (setup, topics) =
                        (context.clients().member(self.number, &self.metadata), context.layout().subscription());
                    self.member =
                        Some(context.application.environment.connector.join(&setup, &topics, self.waker.clone())?);
                }
                (MembershipAction::Disconnect { leaves }, _) => self.disconnect(leaves),
                (MembershipAction::RejoinAfterAnswer, Some(member)) => member.rejoin_after_answer()?,
                (MembershipAction::AcceptRevocation, Some(member)) => {
                    member.accept_revocation().and_then(|()| self.answered())?
                }
                (MembershipAction::AcceptAssignment, Some(member)) => {
                    member.accept_assignment().and_then(|()| self.answered())?;
                    metrics::rebalance(&context.application);
                    self.peers.monitor.send(MonitorMessage::CheckLayout);
                    self.links.channels.mailboxes.stream_threads.iter().for_each(Mailbox::tell_group_changed);
                }
                (_, None) => unreachable!("bug in topo: a thread outside the group answers a rebalance"),
            }
        }
        Ok(())
    }

    fn list_members(&self) -> Outcome<Background<Admission>> {
        let (context, own) = (&self.links.context, self.metadata.clone());
        let (application, recorded) = (Arc::clone(&context.application), context.prepared.recorded.clone());
        let (controls, has_tasks) = (Arc::clone(&self.links.channels.controls), !self.membership.owned().is_empty());
        let (topic, tasks) = (context.layout().subscription().pop().map(str::to_owned), self.slots.len());
        let is_static = context.config().client.get("group.instance.id").is_some();
        Background::start(self.links.platform(), "members", move || {
            let Some(topic) = topic else { return Ok(Admission::Surplus) };
            let members = application.admin.members(&application.config.application_id, &topic)?;
            let members: Vec<String> = members.into_iter().map(|it| it.client_id).collect();
            let admission = match (own.admission(&members, tasks, is_static), recorded) {
                (Admission::MayJoin, Some(recorded)) => {
                    recorded.admit(&application, &members, has_tasks)?.map_or(Admission::MayJoin, Admission::Conflict)
                }
                (admission, _) => admission,
            };
            controls.set_waiting(if let Admission::Conflict(reason) = &admission {
                Some(reason.clone())
            } else {
                None
            });
            Ok(admission)
        })
    }

    fn answered(&self) -> Outcome {
        // A member that was expelled in the middle of a rebalance would not hear of it.
        self.ownership_check.check_unpaused(self.links.context.now())?;
        self.publish_assignment();
        Ok(())
    }

    fn publish_assignment(&self) {
        self.links.channels.directory.forget_instances();
        self.peers.standby.iter().for_each(|it| it.send(Assignment(self.number, self.membership.owned().clone())));
    }

    fn disconnect(&mut self, leaves: bool) {
        self.mailbox.reset(Status::Rebalancing);
        if let Some(manager) = self.manager.take().filter(|manager| manager.cycle.is_in_doubt()) {
            self.suspended = SuspendedTasks::new(manager);
        }
        self.suspended.iter_mut().for_each(SuspendedTasks::forget_check);
        self.member.take().filter(|_| leaves).inspect(|member| member.leave());
        (self.listing, self.rebalances) = Default::default();
        self.publish_assignment();
    }

    /// Says whether any task had something to do.
    fn work(&mut self) -> Outcome<bool> {
        // Another thread may need the stores.
        self.suspended.take_if(|_| self.membership.is_surplus() || self.membership.is_leaving());
        if self.manager.is_none() && self.membership.is_working() && self.recovery.is_over(self.links.context.now()) {
            self.manager = self.open_manager()?;
        }
        let (Some(manager), Some(member)) = (&mut self.manager, &self.member) else { return Ok(false) };
        manager.sender.ownership_check = Some(self.ownership_check.clone());
        manager.turn(member, &self.membership)
    }

    /// Once the group has answered, the suspended tasks go on or are dropped.
    fn open_manager(&mut self) -> Outcome<Option<TaskManager<'a>>> {
        if let Some(suspended) = &mut self.suspended {
            let has_assignment = self.membership.has_assignment();
            let checked = has_assignment.then(|| suspended.are_intact(&self.links.context, self.membership.wanted()));
            let Some(are_intact) = checked.transpose()?.flatten() else { return Ok(None) };
            info!("{}", if are_intact { "the tasks go on where they were" } else { "the tasks have moved meanwhile" });
            if let Some(suspended) = self.suspended.take().filter(|_| are_intact) {
                return suspended.manager.resume(self.ownership_check.clone()).map(Some);
            }
        }
        TaskManager::new(self.links, self.number, self.peers.monitor.clone(), self.transaction_timeout.current)
            .map(Some)
    }

    /// After a retriable fault, the tasks start over from what was committed. The group does not hear of it, unless the
    /// thread may have been expelled or is leaving anyway.
    fn recover(&mut self, outcome: Outcome<bool>) -> Outcome<bool> {
        let is_in_doubt = self.manager.as_ref().is_some_and(|manager| manager.cycle.is_in_doubt());
        if !matches!(outcome, Err(Fault::Retriable(_))) || is_in_doubt || self.membership.is_leaving() {
            return outcome;
        }
        self.mailbox.reset(Status::Rebalancing);
        if let Some(TaskManager { longest_work, has_committed, .. }) = self.manager {
            self.transaction_timeout.fit(self.links.context.config(), longest_work, has_committed)?;
        }
        // A task that retries has a pause of its own, which must not grow into one of the whole thread.
        if self
            .manager
            .iter()
            .flat_map(|it| &it.tasks)
            .any(|task| self.links.context.retries.of(task.open.id).is_some())
        {
            self.recovery = Backoff::default();
        }
        self.manager = None;
        self.peers.monitor.send(MonitorMessage::CheckLayout);
        self.recovery.absorb(outcome, self.links.context.now()).map(|_| false)
    }

    fn report(&mut self) {
        let (context, now, wanted) = (&self.links.context, self.links.context.now(), self.membership.wanted());
        if self.membership.is_surplus() {
            self.mailbox.report(Status::Running, Some(&self.waker), now);
            return self.mailbox.answer(true, |_, _| Ok(Vec::new()));
        }
        let Some(manager) = &mut self.manager else { return self.mailbox.reset(Status::Rebalancing) };
        if self.reporting.is_due(now) {
            let (running, positions) = manager.tasks.iter().map(|task| (task.open.id, task.position())).unzip();
            self.mailbox.report_positions(running, positions);
        }
        if !self.membership.is_settled(now) {
            return self.mailbox.report(Status::Rebalancing, None, now);
        }
        self.mailbox.report(manager.lives.status(wanted), Some(&self.waker), now);
        self.mailbox.answer(!manager.sender.could_time_out_in_scan(), |store, query| {
            let described = &context.application.description.stores()[store.0];
            let has_store =
                |id: &&TaskId| context.layout().sub_topology(**id).stores.iter().any(|(it, _)| *it == described);
            let mut rows: BTreeMap<i32, _> = wanted.iter().filter(has_store).map(|id| (id.partition, None)).collect();
            for task in &mut manager.tasks {
                rows.extend(task.open.query(store, query)?.map(|found| (task.open.id.partition, Some(found))));
            }
            Ok(rows.into_iter().collect())
        });
    }
}
