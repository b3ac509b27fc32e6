//! A thread that processes records: one member of the group, with its tasks.

use std::collections::BTreeSet;
use std::thread;
use std::time::{Duration, Instant};

use tracing::info;

use super::control::{Mailbox, Status};
use super::instance::Instance;
use super::pause_detector::OwnershipCheck;
use super::transaction_timeout::TransactionTimeout;
use crate::engine::GlobalStores;
use crate::kafka::failure::fault::{Fault, Outcome};
use crate::kafka::failure::retry::Backoff;
use crate::kafka::group::member::{Member, Rebalance, rejoining_time};
use crate::kafka::group::roster::{Badge, Standing};
use crate::kafka::setup::cluster::{Partition, REQUEST_TIMEOUT, RETRY_PAUSE};
use crate::kafka::tasks::stream_task::TaskId;
use crate::kafka::tasks::task_manager::TaskManager;

/// Records and queries wake the thread. This is for logs, delivery reports and wall-clock punctuation.
const IDLE_WAIT: Duration = Duration::from_millis(20);
/// How often the stall detector is told where the tasks are.
const POSITION_INTERVAL: Duration = Duration::from_millis(250);
/// A task moves in two rebalances. This is how long a thread reckons with the second, once all can have joined for it.
const SECOND_REBALANCE: Duration = Duration::from_secs(1);

/// Runs until the service halts. If the group gives its tasks away, it joins anew.
pub(in crate::kafka) fn run<'a>(instance: &'a Instance<'a>, global_stores: &GlobalStores, number: usize) -> Outcome {
    let (application, mailbox) = (instance.application, instance.control.mailbox(number));
    mailbox.register();
    let mut stream_thread = StreamThread {
        instance,
        mailbox,
        number,
        badge: Badge::new(instance.layout, number, &application.instance_id, &application.config),
        manager: None,
        suspended: None,
        owned: BTreeSet::new(),
        ownership_check: instance.pause_detector.ownership_check(),
        recovery: Backoff::default(),
        is_cleared: false,
        settled_at: None,
        postponed: None,
        reported_at: Instant::now(),
        transaction_timeout: TransactionTimeout::new(&application.config),
    };
    let outcome = instance.retry(|| {
        while stream_thread.await_admission()? {
            let member = stream_thread.join()?;
            let outcome = stream_thread.run(&member, global_stores);
            if matches!(outcome, Err(Fault::Retriable(_))) {
                stream_thread.suspend_tasks();
            }
            // The transaction is aborted before the group hears that the tasks are free.
            stream_thread.forget_tasks();
            match outcome? {
                Standing::Welcome => break,
                _ => member.leave(),
            }
        }
        Ok(())
    });
    mailbox.set_status(Status::Rebalancing);
    outcome
}

struct StreamThread<'a> {
    instance: &'a Instance<'a>,
    mailbox: &'a Mailbox,
    number: usize,
    badge: Badge,
    /// None after a retriable fault.
    manager: Option<TaskManager<'a>>,
    /// Without transactions, the tasks from before an outage. Starting over would repeat their uncommitted work.
    suspended: Option<TaskManager<'a>>,
    /// What the group has assigned, whether it runs or not.
    owned: BTreeSet<TaskId>,
    ownership_check: OwnershipCheck,
    recovery: Backoff,
    /// Whether it has seen, since it last had no task, that no member conflicts with it. Whoever joins later sees it.
    is_cleared: bool,
    /// From when on it expects no more tasks to move. None until its first assignment.
    settled_at: Option<Instant>,
    /// A revocation that it has yet to carry out, and when.
    postponed: Option<(Instant, Rebalance)>,
    reported_at: Instant,
    transaction_timeout: TransactionTimeout,
}

impl<'a> StreamThread<'a> {
    fn standing(&self, timeout: Duration) -> Outcome<Standing> {
        let (application, layout) = (self.instance.application, self.instance.layout);
        let Some(topic) = layout.subscription().pop() else { return Ok(Standing::Surplus) };
        let members = application.cluster.members(&application.config.application_id, topic, timeout)?;
        let members: Vec<String> = members.into_iter().map(|member| member.client_id).collect();
        let is_static = application.config.client.get("group.instance.id").is_some();
        Ok(self.badge.standing(&members, layout.tasks().count(), is_static))
    }

    /// Waits outside the group for as long as it should. Returns false if the service halts first.
    fn await_admission(&mut self) -> Outcome<bool> {
        let (instance, mut is_idle) = (self.instance, false);
        while !instance.is_halting() {
            let rebalances = instance.rebalances();
            let standing =
                self.standing(REQUEST_TIMEOUT).inspect_err(|_| self.mailbox.set_status(Status::Rebalancing))?;
            // Another thread may need their stores.
            self.suspended.take_if(|_| standing != Standing::Welcome);
            match standing {
                Standing::Welcome if self.number <= instance.layout.tasks().count() => return Ok(true),
                Standing::Conflict(member) => {
                    self.mailbox.set_status(Status::Rebalancing);
                    return Err(Fault::Retriable(format!(
                        "waiting for `{member}` to leave the group, since its topology forms other tasks from the \
                         same topics"
                    )));
                }
                Standing::StalePredecessor => self.evict_predecessor()?,
                Standing::Welcome | Standing::Surplus => {
                    if !std::mem::replace(&mut is_idle, true) {
                        info!("there is no task for this thread");
                    }
                    instance.sampled(self.number);
                    self.mailbox.set_status(Status::Running);
                    while instance.rebalances() == rebalances && !instance.is_halting() {
                        self.mailbox.answer(|_| Ok(()));
                        thread::park_timeout(RETRY_PAUSE);
                    }
                }
            }
        }
        Ok(false)
    }

    /// Takes the predecessor's place, and leaves it.
    fn evict_predecessor(&mut self) -> Outcome {
        info!("the last member with this `group.instance.id` had other topics or another endpoint; joining anew");
        let member = self.join()?;
        while member.poll()?.is_none() && !self.instance.is_halting() {
            thread::park_timeout(RETRY_PAUSE);
        }
        member.leave();
        Ok(())
    }

    fn join(&mut self) -> Outcome<Member> {
        self.mailbox.set_status(Status::Rebalancing);
        let settings = self.instance.application.clients().member(self.number, &self.badge);
        Member::join(&settings, &self.instance.layout.subscription())
    }

    fn suspend_tasks(&mut self) {
        if let Some(manager) = self.manager.take_if(|manager| manager.doubts_membership) {
            self.suspended = manager.suspend();
        }
    }

    /// Once the group has answered, the suspended tasks go on or are dropped.
    fn resume_tasks(&mut self) -> Outcome {
        let Some(suspended) = &self.suspended else { return Ok(()) };
        let is_intact = suspended.is_intact(&self.owned)?;
        info!("{}", if is_intact { "the tasks go on where they were" } else { "the tasks have moved meanwhile" });
        self.manager = self.suspended.take().filter(|_| is_intact);
        self.manager.iter_mut().try_for_each(|manager| {
            manager.producer.ownership_check = Some(self.ownership_check.clone());
            manager.resume()
        })
    }

    fn forget_tasks(&mut self) {
        self.mailbox.set_status(Status::Rebalancing);
        self.drop_manager();
        (self.owned, self.is_cleared, self.settled_at, self.postponed) = Default::default();
        self.instance.set_owned(self.number, &self.owned);
    }

    fn drop_manager(&mut self) {
        self.manager = None;
        self.mailbox.set_positions(Vec::new());
    }

    /// Works until the service halts, or until its standing says that it should leave the group.
    fn run(&mut self, member: &Member, global_stores: &GlobalStores) -> Outcome<Standing> {
        let mut standing = Standing::Welcome;
        while standing == Standing::Welcome && !self.instance.is_halting() {
            if self.owned.is_empty() {
                self.ownership_check.renew();
            }
            self.ownership_check.check()?;
            self.ownership_check.last_poll = Instant::now();
            if let Some(manager) = &mut self.manager {
                manager.producer.ownership_check = Some(self.ownership_check.clone());
            }
            if let Some(rebalance) = self.next_rebalance(member)? {
                standing = self.rebalance(member, &rebalance)?;
                continue;
            }
            let worked = self.recovery.is_over() && {
                let outcome = self.work(member, global_stores);
                self.recover(outcome)?.unwrap_or(false)
            };
            self.report();
            if !worked {
                let next_hand_over = self.manager.as_ref().and_then(|manager| manager.producer.next_hand_over());
                thread::park_timeout(next_hand_over.unwrap_or(IDLE_WAIT));
            }
        }
        self.mailbox.set_status(Status::Rebalancing);
        self.manager.as_mut().map_or(Ok(()), |manager| manager.release(member, &BTreeSet::new()))?;
        Ok(standing)
    }

    /// A task that is given up waits for every member to join again. So it runs on until they have.
    fn next_rebalance(&mut self, member: &Member) -> Outcome<Option<Rebalance>> {
        let Some(rebalance) = member.poll()? else {
            return Ok(self.postponed.take_if(|(due, _)| Instant::now() >= *due).map(|(_, rebalance)| rebalance));
        };
        if let (Rebalance::Revoked(partitions), Some(manager)) = (&rebalance, &self.manager) {
            let revoked = self.tasks_of(partitions)?;
            if manager.tasks.iter().any(|task| task.is_running() && revoked.contains(&task.id)) {
                self.ownership_check.check_unpaused()?;
                self.postponed = Some((Instant::now() + rejoining_time(&self.instance.application.config), rebalance));
                return Ok(None);
            }
        }
        Ok(Some(rebalance))
    }

    fn rebalance(&mut self, member: &Member, rebalance: &Rebalance) -> Outcome<Standing> {
        let (instance, now) = (self.instance, Instant::now());
        let after_second_rebalance = now + rejoining_time(&instance.application.config) + SECOND_REBALANCE;
        match rebalance {
            Rebalance::Lost => {
                // librdkafka also says so when it has only not heard from the group for a session.
                let is_transactional = instance.application.config.is_transactional();
                self.manager.iter_mut().for_each(|manager| manager.doubts_membership = !is_transactional);
                return Err(Fault::Retriable("the group gave this thread's tasks away".to_owned()));
            }
            Rebalance::Revoked(partitions) => {
                // Another thread may get these tasks, and until then a query would miss them.
                if instance.application.config.threads > 1 {
                    self.settled_at = Some(after_second_rebalance);
                    self.mailbox.set_status(Status::Rebalancing);
                }
                self.owned = &self.owned - &self.tasks_of(partitions)?;
                let released = self.manager.as_mut().map_or(Ok(()), |manager| manager.release(member, &self.owned));
                self.recover(released)?;
            }
            Rebalance::Assigned(partitions) => {
                self.owned.extend(self.tasks_of(partitions)?);
                if self.settled_at.is_none() && self.owned.is_empty() {
                    self.settled_at = Some(after_second_rebalance);
                    // The others then join while the tasks that are to move still run. A later thread may have to leave.
                    if self.number == 1 {
                        member.rejoin_after_answer(&instance.layout.subscription())?;
                    }
                } else if self.settled_at.is_none() || self.owned.len() == partitions.len() && !partitions.is_empty() {
                    self.settled_at = Some(now);
                }
                let ids: Vec<_> = self.owned.iter().map(TaskId::to_string).collect();
                info!(tasks = ids.join(" "), "joined the group");
            }
        }
        member.answer(rebalance)?;
        // A member that was expelled in the middle of a rebalance would not hear of it.
        self.ownership_check.check_unpaused()?;
        instance.set_owned(self.number, &self.owned);
        self.is_cleared &= !self.owned.is_empty();
        if matches!(rebalance, Rebalance::Revoked(_)) {
            return Ok(Standing::Welcome);
        }

        instance.count_rebalance();
        if !self.is_cleared && !self.owned.is_empty() {
            self.mailbox.set_status(Status::Rebalancing);
            let standing = instance.retry(|| self.standing(REQUEST_TIMEOUT))?;
            self.is_cleared = true;
            return Ok(standing);
        }
        // With two tasks it is no surplus. An answer that is slow to come is not worth holding up the one it has.
        let is_surplus = self.number > 1
            && self.owned.len() < 2
            && self.standing(REQUEST_TIMEOUT / 10).is_ok_and(|standing| standing == Standing::Surplus);
        Ok(if is_surplus { Standing::Surplus } else { Standing::Welcome })
    }

    fn tasks_of(&self, partitions: &[Partition]) -> Outcome<BTreeSet<TaskId>> {
        let task_of = |partition: &Partition| {
            if let Some(task) = self.instance.layout.task_of(partition) {
                return Ok(task);
            }
            self.instance.check_layout(REQUEST_TIMEOUT)?;
            let (topic, partition) = partition;
            Err(Fault::Retriable(format!("the group assigned partition {partition} of `{topic}`, which has no task")))
        };
        partitions.iter().map(task_of).collect()
    }

    /// Says whether any task had something to do.
    fn work(&mut self, member: &Member, global_stores: &GlobalStores) -> Outcome<bool> {
        let instance = self.instance;
        if self.suspended.is_some() && self.settled_at.is_none() {
            return Ok(false);
        }
        self.resume_tasks()?;
        let manager = match &mut self.manager {
            Some(manager) => manager,
            none => none.insert(TaskManager::new(
                instance,
                self.number,
                &self.ownership_check,
                self.transaction_timeout.current,
            )?),
        };
        manager.create(&self.owned, global_stores)?;
        let worked = manager.work(member, instance.may_start_tasks())?;
        let is_complete = manager.tasks.len() == self.owned.len() && manager.tasks.iter().all(|task| task.restored);
        if is_complete && self.settled_at.is_some_and(|at| Instant::now() >= at) {
            instance.sampled(self.number);
        }
        if self.reported_at.elapsed() >= POSITION_INTERVAL {
            self.reported_at = Instant::now();
            self.mailbox.set_positions(manager.positions());
        }
        Ok(worked)
    }

    /// After a retriable fault, the tasks start over from what was committed. The group does not hear of it.
    fn recover<T>(&mut self, outcome: Outcome<T>) -> Outcome<Option<T>> {
        if self.manager.as_ref().is_some_and(|manager| manager.doubts_membership) {
            return outcome.map(Some);
        }
        if matches!(outcome, Err(Fault::Retriable(_))) {
            self.mailbox.set_status(Status::Rebalancing);
            self.manager
                .iter()
                .try_for_each(|it| self.transaction_timeout.fit(&self.instance.application.config, it))?;
            self.drop_manager();
            self.instance.request_layout_check();
        }
        self.recovery.absorb(outcome)
    }

    fn report(&mut self) {
        let is_settled = self.settled_at.is_some_and(|at| Instant::now() >= at);
        let manager = self.manager.as_mut().filter(|manager| is_settled && manager.tasks.len() == self.owned.len());
        let Some(TaskManager { tasks, .. }) = manager else {
            return self.mailbox.set_status(Status::Rebalancing);
        };
        let is_running = tasks.iter().all(|task| task.is_running());
        self.mailbox.set_status(if is_running { Status::Running } else { Status::Restoring });
        self.mailbox.answer(|request| tasks.iter_mut().try_for_each(|task| task.answer(request, task.is_running())));
    }
}
