use std::time::Duration;

use crate::model::{Moment, TaskId};
use crate::protocol::{Lead, TaskLag, catching_up};

#[test]
fn a_task_waits_for_the_slowest_of_its_group_that_has_a_long_and_old_backlog() {
    let tasks = [
        // (group, stream time, backlog, reads an input)
        (0, 500, 50_000, true),
        (0, 200, 50_000, false),
        (0, 1, 9, true),
        (0, 1_000, 50_000, true),
        (1, 700, 50_000, true),
    ];
    let tasks = (0..).zip(tasks).map(|(partition, (group, stream_time, backlog, reads_input))| TaskLag {
        id: TaskId { sub_topology: 0, partition },
        group,
        stream_time,
        backlog,
        reads_input,
    });
    let paced = catching_up(&Vec::from_iter(tasks), 1_000).into_iter().map(|(id, slowest)| (id.partition, slowest));
    assert_eq!(Vec::from_iter(paced), [(0, 200), (1, i64::MAX), (4, 700)]);
}

#[test]
fn a_task_that_has_worked_two_seconds_beyond_the_slowest_waits_until_that_moves() {
    let mut lead = Lead::default();
    let waits_at = (0..).find(|&turn| {
        lead.add_turn(turn, Moment(Duration::from_millis(10 * turn.cast_unsigned())));
        lead.must_wait(50)
    });
    assert_eq!(waits_at, Some(250));
    assert_eq!([50, 51].map(|slowest| lead.must_wait(slowest)), [true, false]);
}
