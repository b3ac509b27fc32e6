use super::{task, tasks};
use crate::model::Status;
use crate::protocol::task_life::TaskAction::*;
use crate::protocol::task_life::TaskEvent::*;
use crate::protocol::task_life::TaskLives;

#[test]
fn a_task_is_created_restored_and_started_and_closes_only_with_a_commit() {
    let (mut lives, both) = (TaskLives::default(), tasks(&[0, 1]));
    assert_eq!(lives.on(Wanted(&both)), [Restore(vec![task(0), task(1)])]);
    lives.on(Created(task(0)));
    assert_eq!(lives.status(&both), Status::Rebalancing);
    lives.on(Created(task(1)));
    assert_eq!(lives.on(Restored(task(0))), [Start(task(0))]);
    assert_eq!([lives.status(&both), lives.status(&tasks(&[0]))], [Status::Restoring, Status::Running]);
    assert!(lives.on(Committed).is_empty() && lives.on(Wanted(&both)).is_empty());

    assert_eq!(lives.on(Wanted(&tasks(&[]))), [Cancel(task(1))]);
    assert_eq!(lives.on(Committed), [Close(task(0))]);
}

#[test]
fn stores_that_were_restored_before_a_revocation_are_not_used_after_it() {
    let (mut lives, one) = (TaskLives::default(), tasks(&[0]));
    lives.on(Wanted(&one));
    lives.on(Created(task(0)));
    lives.on(Wanted(&tasks(&[])));
    assert!(lives.on(Wanted(&one)).is_empty() && lives.on(Restored(task(0))).is_empty());
    lives.on(Cancelled(task(0)));
    assert_eq!(lives.on(Wanted(&one)), [Restore(vec![task(0)])]);
}
