use std::time::Duration;

use super::at;
use crate::config::Config;
use crate::model::CommitAnswer::{self, Accepted, Expelled, NoAnswer, Rebalancing};
use crate::model::Outcome;
use crate::protocol::commit::CommitAction::{self, *};
use crate::protocol::commit::CommitCycle;
use crate::protocol::commit::CommitEvent::{self, *};
use crate::protocol::transaction::{
    Transaction, TransactionEvent as Call, TransactionStep as Step, TransactionTimeout,
};

const TICK: CommitEvent = Tick { is_urgent: false, closes_tasks: false };
const CLOSE: CommitEvent = Tick { is_urgent: false, closes_tasks: true };

fn cycle() -> CommitCycle {
    CommitCycle::new(Duration::from_millis(100), at(0))
}

fn commit(cycle: &mut CommitCycle, tick: CommitEvent, answer: CommitAnswer, ms: u64) -> Outcome<Option<CommitAction>> {
    assert_eq!(cycle.on(tick, at(ms)).unwrap(), Some(Flush));
    assert!(!cycle.allows_processing());
    assert_eq!(cycle.on(Flushed { has_offsets: true }, at(ms)).unwrap(), Some(CommitOffsets));
    assert!(!cycle.allows_processing() && cycle.on(CLOSE, at(ms)).unwrap().is_none());
    cycle.on(Answered(answer), at(ms))
}

#[test]
fn the_checkpoint_follows_the_offsets_and_the_offsets_follow_the_flush() {
    let mut cycle = cycle();
    assert_eq!([cycle.on(TICK, at(99)).unwrap(), cycle.on(Answered(Accepted), at(99)).unwrap()], [None, None]);
    assert_eq!(commit(&mut cycle, TICK, Accepted, 100).unwrap(), Some(Checkpoint));
    assert!(cycle.allows_processing() && cycle.on(TICK, at(199)).unwrap().is_none());
}

#[test]
fn tasks_go_on_between_two_generations_and_wait_while_the_coordinator_is_silent() {
    let mut cycle = cycle();
    assert_eq!(commit(&mut cycle, TICK, Rebalancing(String::new()), 100).unwrap(), None);
    assert!(cycle.allows_processing());
    commit(&mut cycle, TICK, NoAnswer(String::new()), 120).unwrap();
    commit(&mut cycle, TICK, Rebalancing(String::new()), 220).unwrap();
    assert!(!cycle.allows_processing() && cycle.is_in_doubt());
    assert_eq!(commit(&mut cycle, TICK, Accepted, 320).unwrap(), Some(Checkpoint));
    assert!(cycle.allows_processing() && !cycle.is_in_doubt());
}

#[test]
fn a_commit_that_closes_tasks_is_not_repeated_for_ever() {
    let mut cycle = cycle();
    assert!(commit(&mut cycle, CLOSE, Rebalancing(String::new()), 0).is_ok());
    assert!(commit(&mut cycle, CLOSE, Rebalancing(String::new()), 5000).is_err() && !cycle.is_in_doubt());
}

#[test]
fn an_expelled_member_fails_and_keeps_its_work() {
    let mut cycle = cycle();
    assert!(commit(&mut cycle, TICK, Expelled(String::new()), 100).is_err() && cycle.is_in_doubt());
}

#[test]
fn any_slow_call_of_a_transaction_costs_the_producer_but_only_after_its_end() {
    let after = |offsets, end: fn(Duration) -> Call, ms| {
        let mut transaction = Transaction::new(Duration::from_millis(200));
        assert_eq!(transaction.next_step(), Step::Initialize);
        [Call::Initialized, Call::Begun, Call::SentOffsets(at(offsets).0)]
            .into_iter()
            .for_each(|it| transaction.on(it));
        assert_eq!(transaction.next_step(), Step::Write);
        transaction.on(end(at(ms).0));
        transaction.next_step()
    };
    assert_eq!(after(199, Call::Committed, 199), Step::Begin);
    for step in [after(200, Call::Committed, 0), after(0, Call::Committed, 200), after(0, Call::Aborted, 200)] {
        assert_eq!(step, Step::ReplaceProducer);
    }
}

#[test]
fn a_transaction_is_written_again_only_a_few_times_in_a_row() {
    let mut transaction = Transaction::new(Duration::MAX);
    (0..3).for_each(|_| transaction.on(Call::Aborted(Duration::ZERO)));
    assert!(!transaction.may_rewrite());
    transaction.on(Call::Committed(Duration::ZERO));
    assert!(transaction.may_rewrite());
}

#[test]
fn only_a_time_out_that_the_user_has_not_chosen_grows() {
    let (config, long) = (Config::new("app", "kafka:9092"), Duration::from_millis(14_900));
    let mut timeout = TransactionTimeout::new(&config);
    assert!(timeout.fit(&config, long, false).is_ok() && timeout.current == Duration::from_secs(30));
    let config = config.set("transaction.timeout.ms", "2000");
    let mut timeout = TransactionTimeout::new(&config);
    assert_eq!([(); 3].map(|()| timeout.fit(&config, long, false).is_ok()), [true, true, false]);
}
