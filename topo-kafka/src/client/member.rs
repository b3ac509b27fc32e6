//! A thread's place in the consumer group.
//!
//! A member subscribes to one topic of each sub-topology, its leading topic. Each of their partitions is a
//! [slot](crate::model::Slots) for a task, so Kafka's `cooperative-sticky` assignor balances tasks and moves the fewest. The member itself fetches
//! nothing: another consumer reads the tasks' inputs, and goes on doing so during a rebalance.

use std::any::Any;
use std::sync::Arc;

use crate::model::{CommitAnswer, Commits, Outcome, Partition, Rebalance};

/// The group's generation and the member's id, by which the broker fences a transaction.
pub type Generation = Arc<dyn Any + Send + Sync>;

/// Dropping it leaves the group, unless the member is static.
pub trait GroupMember: Send + Sync {
    /// Never waits. The rebalance stays open until it is answered.
    fn poll(&self) -> Outcome<Option<Rebalance<Vec<Partition>>>>;

    fn accept_assignment(&self) -> Outcome;

    fn accept_revocation(&self) -> Outcome;

    /// Starts the next rebalance as soon as the open one is answered.
    fn rejoin_after_answer(&self) -> Outcome;

    /// Fails for a member that knows that it was expelled. A member keeps its tasks from one generation to the next,
    /// until it gives them up.
    fn generation(&self) -> Outcome<Generation>;

    /// Commits outside a transaction, and waits for the answer.
    fn commit(&self, offsets: &Commits) -> Outcome<CommitAnswer>;

    /// Also takes a static member out of the group.
    fn leave(&self);
}
