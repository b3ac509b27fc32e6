use std::time::Duration;

use super::{at, tasks};
use crate::model::{Admission, Rebalance};
use crate::protocol::membership::MembershipAction::*;
use crate::protocol::membership::MembershipEvent::{self, *};
use crate::protocol::membership::{Membership, ThreadFacts};

fn listing(number: usize) -> Membership {
    let mut thread =
        Membership::new(ThreadFacts { number, threads: 2, tasks: 4, rejoining_time: Duration::from_secs(1) });
    assert_eq!(thread.on(Tick, at(0)), [ListMembers]);
    thread
}

fn assigned(partitions: &[i32]) -> MembershipEvent {
    Rebalanced { rebalance: Rebalance::Assigned(tasks(partitions)), stops_running: false }
}

fn joined(number: usize, partitions: &[i32]) -> Membership {
    let mut thread = listing(number);
    assert_eq!(thread.on(Listed(Ok(Admission::MayJoin)), at(0)), [Join]);
    assert_eq!(thread.on(assigned(partitions), at(0)), [AcceptAssignment, ListMembers]);
    thread
}

fn working(partitions: &[i32]) -> Membership {
    let mut thread = joined(1, partitions);
    thread.on(Listed(Ok(Admission::MayJoin)), at(0));
    thread
}

#[test]
fn no_task_is_wanted_before_a_list_that_follows_the_assignment_shows_no_conflict() {
    let mut thread = joined(1, &[0, 1]);
    thread.on(Listed(Err("no answer".to_owned())), at(0));
    assert!(thread.wanted().is_empty() && thread.on(Tick, at(50)).is_empty());
    assert_eq!(thread.on(Tick, at(100)), [ListMembers]);
    thread.on(Listed(Ok(Admission::MayJoin)), at(100));
    assert!(*thread.wanted() == tasks(&[0, 1]) && thread.is_settled(at(100)));
}

#[test]
fn a_member_that_finds_a_conflict_leaves_and_waits_outside() {
    let (mut thread, conflict) = (joined(1, &[0]), || Listed(Ok(Admission::Conflict("other".to_owned()))));
    thread.on(conflict(), at(0));
    assert_eq!(thread.on(Released, at(0)), [Disconnect { leaves: true }]);
    assert_eq!(thread.on(Tick, at(0)), [ListMembers]);
    assert!(thread.on(conflict(), at(0)).is_empty() && thread.on(Tick, at(99)).is_empty());
    assert_eq!(thread.on(Tick, at(100)), [ListMembers]);
}

#[test]
fn a_running_task_is_given_up_late_and_the_group_hears_of_it_only_after_the_commit() {
    let mut thread = working(&[0, 1]);
    thread.on(Rebalanced { rebalance: Rebalance::Revoked(tasks(&[1])), stops_running: true }, at(0));
    assert!(thread.on(Released, at(1)).is_empty() && thread.on(Tick, at(999)).is_empty());
    assert!(thread.is_working() && *thread.wanted() == tasks(&[0, 1]));
    assert!(thread.on(Tick, at(1000)).is_empty());
    assert!(!thread.is_working() && *thread.wanted() == tasks(&[0]));
    assert_eq!(thread.on(Released, at(1001)), [AcceptRevocation]);
}

#[test]
fn a_lost_assignment_ends_all_tasks_at_once() {
    let mut thread = working(&[0, 1]);
    let lost = Rebalanced { rebalance: Rebalance::Lost, stops_running: false };
    assert_eq!(thread.on(lost, at(0)), [Disconnect { leaves: false }]);
    assert!(thread.owned().is_empty() && !thread.has_assignment());
}

#[test]
fn a_first_thread_without_tasks_asks_for_the_second_rebalance() {
    let mut thread = listing(1);
    thread.on(Listed(Ok(Admission::MayJoin)), at(0));
    assert_eq!(thread.on(assigned(&[]), at(0)), [RejoinAfterAnswer, AcceptAssignment]);
    assert!(!thread.is_settled(at(1999)) && thread.is_settled(at(2000)));
}

#[test]
fn a_surplus_thread_asks_again_after_each_change_even_one_during_its_question() {
    let mut thread = listing(2);
    thread.on(GroupChanged, at(0));
    assert_eq!(thread.on(Listed(Ok(Admission::Surplus)), at(0)), [ListMembers]);
    assert!(thread.on(Listed(Ok(Admission::Surplus)), at(0)).is_empty() && thread.on(Tick, at(9000)).is_empty());
    assert!(thread.on(GroupChanged, at(9000)) == [ListMembers] && thread.is_surplus());
}

#[test]
fn a_stale_static_predecessor_is_replaced_and_its_place_is_left() {
    let mut thread = listing(1);
    assert_eq!(thread.on(Listed(Ok(Admission::StalePredecessor)), at(0)), [Join]);
    assert_eq!(thread.on(assigned(&[0]), at(0)), [Disconnect { leaves: true }]);
    assert!(thread.wanted().is_empty());
}

#[test]
fn a_halt_commits_before_it_disconnects() {
    let mut thread = working(&[0]);
    assert!(thread.on(Halt, at(0)).is_empty() && thread.wanted().is_empty() && !thread.is_stopped());
    assert!(thread.on(Released, at(0)) == [Disconnect { leaves: false }] && thread.is_stopped());
}
