//! What the group's coordinator tells a member.

use super::fault::Outcome;

/// The group waits until each is answered. Every rebalance ends with `Assigned`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rebalance<Set> {
    /// Beside those that it has.
    Assigned(Set),
    Revoked(Set),
    /// The group went on without this member.
    Lost,
}

impl<Set> Rebalance<Set> {
    pub fn try_map<T>(self, convert: impl FnOnce(Set) -> Outcome<T>) -> Outcome<Rebalance<T>> {
        Ok(match self {
            Self::Assigned(tasks) => Rebalance::Assigned(convert(tasks)?),
            Self::Revoked(tasks) => Rebalance::Revoked(convert(tasks)?),
            Self::Lost => Rebalance::Lost,
        })
    }
}

/// How a commit of offsets has ended. A text is the reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CommitAnswer {
    Accepted,
    /// The group is between two generations.
    Rebalancing(String),
    /// The coordinator is out of reach. The commit may have taken effect.
    NoAnswer(String),
    /// The coordinator no longer knows the member.
    Expelled(String),
}
