use crate::model::{Marker, TopicId};
use crate::protocol::migration::CopyAction::*;
use crate::protocol::migration::CopyEvent::*;
use crate::protocol::migration::TakenOver::*;
use crate::protocol::migration::{CopyObstacle, CopyProtocol};

fn attempt(number: u64) -> Marker {
    Marker::begun("old", TopicId(1), number)
}

#[test]
fn a_copy_is_marked_before_its_first_record_and_checked_before_it_is_done() {
    let mut copy = CopyProtocol::new(attempt(1));
    assert_eq!(
        copy.on(Fenced { old: 3..9, new: 0..0, last: None, taken_over: Never }),
        Ok(vec![CommitMarker, ReadOld(3..9)])
    );
    assert!(!copy.marker.is_done());
    assert_eq!(copy.on(ReadToEnd), Ok(vec![CheckEntries, CommitMarker]));
    assert_eq!(copy.marker.copied_to, Some(9));
}

#[test]
fn a_second_attempt_starts_over_and_then_reads_what_the_first_wrote() {
    let mut copy = CopyProtocol::new(attempt(2));
    assert_eq!(
        copy.on(Fenced { old: 0..9, new: 0..4, last: Some(attempt(1)), taken_over: Never }),
        Ok(vec![CommitMarker, ReadOld(0..9)])
    );
    assert_eq!(copy.on(ReadToEnd), Ok(vec![CheckEntries, ReadEarlierAttempts(0..4)]));
    assert!(copy.is_removing_strays() && !copy.marker.is_done());
    assert!(copy.on(ReadToEnd) == Ok(vec![CommitMarker]) && copy.marker.is_done());
}

#[test]
fn it_yields_to_another_owner_and_to_records_that_no_copy_wrote() {
    let mut done = attempt(1);
    done.copied_to = Some(9);
    let begin = |new, last| CopyProtocol::new(attempt(2)).on(Fenced { old: 0..9, new, last, taken_over: Never });
    assert_eq!(begin(0..9, Some(done)), Err(CopyObstacle::FinishedByAnother));
    assert_eq!(begin(0..1, None), Err(CopyObstacle::OtherRecords));
    let again = |last| CopyProtocol::new(attempt(2)).on(FencedAgain { last: Some(attempt(last)) });
    assert_eq!([again(2), again(3)], [Ok(vec![]), Err(CopyObstacle::TakenByAnother)]);
}

#[test]
fn a_copy_back_replaces_a_partition_that_was_taken_over_and_keeps_any_other() {
    let mut done = attempt(1);
    (done.copied_to, done.generation) = (Some(4), 2);
    let begin = |old, taken_over| {
        let mut copy = CopyProtocol::new(attempt(2));
        (copy.on(Fenced { old, new: 0..4, last: None, taken_over }), copy.marker.generation)
    };
    assert_eq!(begin(0..9, By(done)), (Ok(vec![CommitMarker, ReadOld(0..9)]), 3));
    assert_eq!(begin(0..2, By(attempt(1))), (Ok(vec![ReadOwn(0..4)]), 1));
    assert_eq!(begin(0..0, NotBegun), (Ok(vec![ReadOwn(0..4)]), 1));
    assert_eq!(begin(0..9, NotBegun).0, Err(CopyObstacle::OtherRecords));
}
