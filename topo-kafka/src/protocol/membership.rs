//! When a stream thread joins the group, which tasks it may run, and when it lets go of them.

use std::collections::BTreeSet;
use std::time::Duration;

use tracing::info;

use super::backoff::Backoff;
use crate::config::TIMING;
use crate::model::{Admission, Moment, Rebalance, TaskId};

pub type Tasks = BTreeSet<TaskId>;

/// What stays the same for a thread.
pub struct ThreadFacts {
    /// From 1.
    pub number: usize,
    /// Those of its instance.
    pub threads: usize,
    /// Those of the application.
    pub tasks: usize,
    /// How long after one rebalance all other members have joined for the next.
    pub rejoining_time: Duration,
}

#[derive(Debug, PartialEq, Eq)]
enum State {
    /// It lists the members once its back-off is over.
    Outside,
    /// It waits for that list. If the group changes meanwhile, the list may be too old to idle on.
    Listing {
        was_surplus: bool,
        group_changed: bool,
    },
    /// There is no task for it, until the group changes.
    Surplus,
    /// It has joined only to take the place of its static predecessor, and to leave that place.
    Evicting,
    Member,
    /// A task that is given up waits for every member to join again. So it runs on until they have.
    Postponing {
        revoked: Tasks,
        until: Moment,
    },
    /// It commits, and then answers the revocation.
    Revoking,
    /// It commits, and then leaves the group.
    Leaving,
    /// The same for good, since the service halts.
    Stopping,
    Stopped,
}

/// Whether it has seen, since it last had no task, that no member conflicts with it. Whoever joins later sees it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Clearance {
    #[default]
    Needed,
    Requested,
    Given,
}

pub enum MembershipEvent {
    Tick,
    /// The answer to the last [`MembershipAction::ListMembers`], or why there is none.
    Listed(Result<Admission, String>),
    /// `stops_running` says whether a running task is among the revoked ones.
    Rebalanced {
        rebalance: Rebalance<Tasks>,
        stops_running: bool,
    },
    /// No task runs but those that are [wanted](Membership::wanted).
    Released,
    /// A thread of this instance has been through a rebalance.
    GroupChanged,
    /// The thread may no longer be a member, for this reason.
    Failed(String),
    Halt,
}

#[derive(Debug, PartialEq, Eq)]
pub enum MembershipAction {
    ListMembers,
    Join,
    RejoinAfterAnswer,
    AcceptAssignment,
    AcceptRevocation,
    /// Closes the tasks, and then the member. With `leaves`, a static member gives up its place too.
    Disconnect {
        leaves: bool,
    },
}

pub struct Membership {
    facts: ThreadFacts,
    state: State,
    /// What the group has assigned, whether it runs or not.
    owned: Tasks,
    clearance: Clearance,
    /// From when on it expects no more tasks to move. None until its first assignment.
    settles_at: Option<Moment>,
    backoff: Backoff,
}

impl Membership {
    pub fn new(facts: ThreadFacts) -> Self {
        let (owned, clearance, settles_at, backoff) = Default::default();
        Self { facts, state: State::Outside, owned, clearance, settles_at, backoff }
    }

    pub fn on(&mut self, event: MembershipEvent, now: Moment) -> Vec<MembershipAction> {
        use {MembershipAction as Action, MembershipEvent as Event};
        match (event, &mut self.state) {
            (_, State::Stopped) | (Event::Halt, State::Stopping) => Vec::new(),
            (Event::Halt, _) => self.enter(State::Stopping, []),
            (Event::Failed(reason), _) => self.fail(&reason, now),

            (Event::Tick, State::Outside) if self.backoff.is_over(now) => self.list(false),
            (Event::GroupChanged, State::Surplus) => self.list(true),
            (Event::GroupChanged, State::Listing { group_changed, .. }) => {
                *group_changed = true;
                Vec::new()
            }
            (Event::Listed(listed), &mut State::Listing { was_surplus, group_changed }) => {
                self.admit(listed, was_surplus, group_changed, now)
            }
            (Event::Rebalanced { .. }, State::Evicting) | (Event::Released, State::Leaving) => {
                self.disconnect(State::Outside, true)
            }

            (Event::Rebalanced { rebalance, stops_running }, _) => self.rebalance(rebalance, stops_running, now),
            (Event::Listed(listed), State::Member | State::Postponing { .. } | State::Revoking) => {
                self.clear(listed, now)
            }
            (Event::Tick, State::Postponing { revoked, until }) if now >= *until => {
                let revoked = std::mem::take(revoked);
                self.revoke(&revoked, now)
            }
            (Event::Tick, State::Member) if self.backoff.is_over(now) => Vec::from_iter(self.request_clearance()),
            (Event::Released, State::Revoking) => self.enter(State::Member, [Action::AcceptRevocation]),
            (Event::Released, State::Stopping) => self.disconnect(State::Stopped, false),
            (Event::Tick | Event::Listed(_) | Event::Released | Event::GroupChanged, _) => Vec::new(),
        }
    }

    fn enter<const N: usize>(&mut self, state: State, actions: [MembershipAction; N]) -> Vec<MembershipAction> {
        self.state = state;
        actions.into()
    }

    fn list(&mut self, was_surplus: bool) -> Vec<MembershipAction> {
        self.enter(State::Listing { was_surplus, group_changed: false }, [MembershipAction::ListMembers])
    }

    fn fail(&mut self, reason: &str, now: Moment) -> Vec<MembershipAction> {
        self.backoff.begin(reason, now);
        self.disconnect(State::Outside, false)
    }

    fn disconnect(&mut self, state: State, leaves: bool) -> Vec<MembershipAction> {
        (self.owned, self.clearance, self.settles_at) = Default::default();
        self.enter(state, [MembershipAction::Disconnect { leaves }])
    }

    fn admit(
        &mut self,
        listed: Result<Admission, String>,
        was_surplus: bool,
        group_changed: bool,
        now: Moment,
    ) -> Vec<MembershipAction> {
        match listed {
            Ok(Admission::MayJoin) if self.facts.number <= self.facts.tasks => {
                self.enter(State::Member, [MembershipAction::Join])
            }
            Ok(Admission::MayJoin | Admission::Surplus) if group_changed => self.list(was_surplus),
            Ok(Admission::MayJoin | Admission::Surplus) => {
                if !was_surplus {
                    info!("there is no task for this thread");
                }
                self.enter(State::Surplus, [])
            }
            Ok(Admission::StalePredecessor) => {
                info!(
                    "the last member with this `group.instance.id` had other topics or another endpoint; joining anew"
                );
                self.enter(State::Evicting, [MembershipAction::Join])
            }
            Ok(Admission::Conflict(reason)) | Err(reason) => {
                self.backoff.begin(&reason, now);
                self.enter(State::Outside, [])
            }
        }
    }

    fn rebalance(&mut self, rebalance: Rebalance<Tasks>, stops_running: bool, now: Moment) -> Vec<MembershipAction> {
        match rebalance {
            Rebalance::Lost => self.fail("the group gave this thread's tasks away", now),
            Rebalance::Revoked(revoked) if stops_running => {
                self.enter(State::Postponing { revoked, until: now + self.facts.rejoining_time }, [])
            }
            Rebalance::Revoked(revoked) => self.revoke(&revoked, now),
            Rebalance::Assigned(added) => self.assign(added, now),
        }
    }

    fn revoke(&mut self, revoked: &Tasks, now: Moment) -> Vec<MembershipAction> {
        // Another thread may get these tasks, and until then a query would miss them.
        if self.facts.threads > 1 {
            self.settles_at = Some(self.after_second_rebalance(now));
        }
        self.owned = &self.owned - revoked;
        if self.owned.is_empty() {
            self.clearance = Clearance::Needed;
        }
        self.enter(State::Revoking, [])
    }

    fn assign(&mut self, added: Tasks, now: Moment) -> Vec<MembershipAction> {
        let mut actions = Vec::new();
        if self.settles_at.is_none() && added.is_empty() {
            self.settles_at = Some(self.after_second_rebalance(now));
            // The others then join while the tasks that are to move still run. A later thread may have to leave.
            actions.extend((self.facts.number == 1).then_some(MembershipAction::RejoinAfterAnswer));
        } else if self.owned.is_empty() && !added.is_empty() {
            self.settles_at = Some(now);
        }
        self.owned.extend(added);
        info!(tasks = Vec::from_iter(self.owned.iter().map(TaskId::to_string)).join(" "), "joined the group");
        actions.push(MembershipAction::AcceptAssignment);
        // A thread with two tasks shows that there are too few threads.
        let may_be_surplus = self.facts.number > 1 && self.owned.len() < 2;
        actions.extend(self.request_clearance().or(may_be_surplus.then_some(MembershipAction::ListMembers)));
        actions
    }

    fn after_second_rebalance(&self, now: Moment) -> Moment {
        now + self.facts.rejoining_time + TIMING.second_rebalance
    }

    fn request_clearance(&mut self) -> Option<MembershipAction> {
        (self.clearance == Clearance::Needed && !self.owned.is_empty()).then(|| {
            self.clearance = Clearance::Requested;
            MembershipAction::ListMembers
        })
    }

    /// Judges a list that it has asked for as a member.
    fn clear(&mut self, listed: Result<Admission, String>, now: Moment) -> Vec<MembershipAction> {
        match (listed, self.clearance) {
            (Ok(Admission::MayJoin), Clearance::Requested) => self.clearance = Clearance::Given,
            (Ok(Admission::Surplus), _) | (Ok(_), Clearance::Requested) => self.state = State::Leaving,
            (Err(reason), Clearance::Requested) => {
                self.backoff.begin(&reason, now);
                self.clearance = Clearance::Needed;
            }
            _ => {}
        }
        Vec::new()
    }

    pub fn owned(&self) -> &Tasks {
        &self.owned
    }

    /// The tasks that it should restore and run.
    pub fn wanted(&self) -> &Tasks {
        static NONE: Tasks = Tasks::new();
        if self.clearance == Clearance::Given && !self.is_leaving() { &self.owned } else { &NONE }
    }

    /// Whether its tasks may process records, and the next rebalance may be passed in.
    pub fn is_working(&self) -> bool {
        matches!(self.state, State::Member | State::Postponing { .. })
    }

    pub fn is_evicting(&self) -> bool {
        self.state == State::Evicting
    }

    pub fn is_leaving(&self) -> bool {
        matches!(self.state, State::Leaving | State::Stopping)
    }

    pub fn is_stopped(&self) -> bool {
        self.state == State::Stopped
    }

    pub fn is_surplus(&self) -> bool {
        matches!(self.state, State::Surplus | State::Listing { was_surplus: true, .. })
    }

    /// Whether the group has told it which tasks it has, if any.
    pub fn has_assignment(&self) -> bool {
        self.settles_at.is_some() && self.wanted().len() == self.owned.len()
    }

    /// Whether it also expects no more tasks to move.
    pub fn is_settled(&self, now: Moment) -> bool {
        self.has_assignment() && !self.is_leaving() && self.settles_at.is_some_and(|at| now >= at)
    }
}
