//! From the partitions that the group grants to the tasks that a member runs.
//!
//! The `range` assignor splits each topic on its own, so it keeps equal partitions together only between topics of
//! one size. A task therefore goes to whoever is granted its partition of the sub-topology's largest topics, and
//! that member reads the smaller topics' partition as well. Every member applies this rule, so each partition still
//! has one reader.

use std::ops::Range;

/// One topic of a sub-topology, as one member sees it.
#[derive(Debug)]
pub(super) struct Grant {
    pub size: i32,
    /// Sorted.
    pub partitions: Vec<i32>,
}

/// The partitions for which this member runs the sub-topology.
pub(super) fn tasks(grants: &[Grant]) -> Vec<i32> {
    let largest = grants.iter().map(|grant| grant.size).max().unwrap_or(0);
    // While members differ in what they subscribe to, they do not share the rule, and nothing may be taken over.
    let shared_rule = is_one_share(grants, largest);
    let may_read = |grant: &Grant, partition: i32| {
        partition >= grant.size
            || (shared_rule && grant.size < largest)
            || grant.partitions.binary_search(&partition).is_ok()
    };
    (0..largest).filter(|&partition| grants.iter().all(|grant| may_read(grant, partition))).collect()
}

/// Whether `range` grants exactly this to some member of a group in which all subscribe to all of these topics.
fn is_one_share(grants: &[Grant], largest: i32) -> bool {
    let is_share = |members, rank| {
        grants.iter().all(|grant| grant.partitions.iter().copied().eq(share(grant.size, members, rank)))
    };
    (1..=largest).any(|members| (0..members).any(|rank| is_share(members, rank)))
}

/// What `range` grants the member of this rank: lower ranks get the remainder.
fn share(size: i32, members: i32, rank: i32) -> Range<i32> {
    let start = |rank: i32| rank * (size / members) + rank.min(size % members);
    start(rank)..start(rank + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grant(size: i32, members: i32, rank: i32) -> Grant {
        Grant { size, partitions: share(size, members, rank).collect() }
    }

    #[test]
    fn every_task_has_one_owner_whatever_the_sizes() {
        for (left, right) in (1..=9).flat_map(|left| (1..=9).map(move |right| (left, right))) {
            for members in 1..=11 {
                let owned: Vec<i32> = (0..members)
                    .flat_map(|rank| tasks(&[grant(left, members, rank), grant(right, members, rank)]))
                    .collect();
                assert!(owned.iter().copied().eq(0..left.max(right)), "{left} and {right} for {members}: {owned:?}");
            }
        }
    }

    #[test]
    fn a_member_with_a_new_source_takes_nothing_from_one_without() {
        // The old member is granted partitions 0 and 1 of the old topic.
        assert_eq!(tasks(&[grant(4, 2, 1), grant(6, 1, 0)]), [2, 3, 4, 5]);
        assert_eq!(tasks(&[grant(4, 2, 1), grant(4, 1, 0)]), [2, 3]);
    }
}
