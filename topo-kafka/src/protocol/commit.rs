//! The order of a commit: outputs and changelogs, then offsets, then the local stores.
//!
//! So a crash never leaves offsets without their outputs, or a store with writes that were not committed. No task
//! processes a record between the first step and the last.

use std::time::Duration;

use tracing::warn;

use crate::config::TIMING;
use crate::model::{CommitAnswer, Fault, Moment, Outcome};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Working {
        due: Moment,
    },
    /// The last commit fell between two generations. The tasks go on, and it is made again soon.
    Repeating {
        due: Moment,
    },
    /// Without transactions, the tasks may have another owner, since the cluster has been out of reach. They wait until
    /// a commit is accepted, or until the thread has joined anew and got them back.
    InDoubt {
        due: Moment,
    },
    Flushing {
        in_doubt: bool,
    },
    Committing {
        in_doubt: bool,
    },
}

pub enum CommitEvent {
    /// `is_urgent` asks for a commit before its time. `closes_tasks` also limits for how long it is repeated.
    Tick {
        is_urgent: bool,
        closes_tasks: bool,
    },
    /// Every record is acknowledged.
    Flushed {
        has_offsets: bool,
    },
    Answered(CommitAnswer),
    /// Without transactions: records have expired, or the session has.
    MayBeExpelled,
}

#[derive(Debug, PartialEq, Eq)]
pub enum CommitAction {
    /// Empties the caches, and waits for every record.
    Flush,
    CommitOffsets,
    /// Tells the tasks and their stores that all they have done is committed.
    Checkpoint,
}

pub struct CommitCycle {
    state: State,
    interval: Duration,
    /// While tasks wait to be closed, when to give up on their commit.
    deadline: Option<Moment>,
}

impl CommitCycle {
    pub fn new(interval: Duration, now: Moment) -> Self {
        Self { state: State::Working { due: now + interval }, interval, deadline: None }
    }

    /// After a failure, [`is_in_doubt`](Self::is_in_doubt) says whether the uncommitted work is worth keeping.
    pub fn on(&mut self, event: CommitEvent, now: Moment) -> Outcome<Option<CommitAction>> {
        let in_doubt = self.is_in_doubt();
        match (event, self.state) {
            (CommitEvent::Tick { is_urgent, closes_tasks }, state) => {
                if closes_tasks {
                    self.deadline.get_or_insert(now + TIMING.request_timeout);
                }
                let is_due = match state {
                    State::Working { due } => is_urgent || closes_tasks || now >= due,
                    State::Repeating { due } | State::InDoubt { due } => now >= due,
                    State::Flushing { .. } | State::Committing { .. } => false,
                };
                if is_due {
                    self.state = State::Flushing { in_doubt };
                }
                Ok(is_due.then_some(CommitAction::Flush))
            }
            (CommitEvent::Flushed { has_offsets: true }, State::Flushing { .. }) => {
                self.state = State::Committing { in_doubt };
                Ok(Some(CommitAction::CommitOffsets))
            }
            (CommitEvent::Flushed { has_offsets: false }, State::Flushing { .. })
            | (CommitEvent::Answered(CommitAnswer::Accepted), State::Committing { .. }) => {
                *self = Self::new(self.interval, now);
                Ok(Some(CommitAction::Checkpoint))
            }
            (CommitEvent::Answered(CommitAnswer::Rebalancing(reason)), State::Committing { in_doubt: false }) => {
                self.postpone(State::Repeating { due: now + TIMING.recommit_pause }, reason, now)
            }
            (
                CommitEvent::Answered(CommitAnswer::Rebalancing(reason) | CommitAnswer::NoAnswer(reason)),
                State::Committing { .. },
            ) => {
                if !in_doubt {
                    warn!("{reason}; the tasks wait until the group's coordinator answers");
                }
                self.postpone(State::InDoubt { due: now + TIMING.retry_pause }, reason, now)
            }
            (CommitEvent::Answered(CommitAnswer::Expelled(reason)), State::Committing { .. }) => {
                self.state = State::InDoubt { due: now };
                Err(Fault::Retriable(reason))
            }
            (CommitEvent::MayBeExpelled, _) => {
                self.state = State::InDoubt { due: now };
                Ok(None)
            }
            (CommitEvent::Flushed { .. } | CommitEvent::Answered(_), _) => Ok(None),
        }
    }

    fn postpone(&mut self, state: State, reason: String, now: Moment) -> Outcome<Option<CommitAction>> {
        self.state = state;
        if self.deadline.is_some_and(|deadline| now >= deadline) { Err(Fault::Retriable(reason)) } else { Ok(None) }
    }

    pub fn allows_processing(&self) -> bool {
        matches!(self.state, State::Working { .. } | State::Repeating { .. })
    }

    pub fn is_under_way(&self) -> bool {
        matches!(self.state, State::Flushing { .. } | State::Committing { .. })
    }

    pub fn is_in_doubt(&self) -> bool {
        matches!(
            self.state,
            State::InDoubt { .. } | State::Flushing { in_doubt: true } | State::Committing { in_doubt: true }
        )
    }
}
