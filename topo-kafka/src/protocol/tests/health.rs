use std::time::Duration;

use super::at;
use crate::config::{Config, Guarantee};
use crate::model::Offsets;
use crate::protocol::health::{Position, StallDetector};
use crate::protocol::pause_detector::PauseDetector;

fn offsets(offset: i64) -> Offsets {
    [(("input".to_owned(), 0), offset)].into()
}

/// Looks twice, a time-out apart.
fn is_stalled(next: [i64; 2], is_behind: bool, backlog: Option<i64>) -> bool {
    let mut detector = StallDetector::new(Duration::from_secs(60));
    for (next, now) in next.into_iter().zip([at(0), at(60_000)]) {
        let position = Position { reader: "0_0".to_owned(), next: offsets(next), is_behind };
        detector.observe(vec![position], backlog.map(offsets).as_ref(), now);
    }
    detector.stalled() == ["0_0"]
}

#[test]
fn only_a_reader_that_stands_still_before_its_end_is_stalled() {
    assert!(is_stalled([5, 5], false, Some(1)) && is_stalled([5, 5], false, None) && is_stalled([5, 5], true, Some(0)));
    assert!(!is_stalled([5, 6], true, Some(1)) && !is_stalled([5, 5], false, Some(0)));
}

#[test]
fn a_pause_fails_only_the_checks_from_before_it() {
    let detector = PauseDetector::new(&Config::new("app", "kafka:9092").guarantee(Guarantee::AtLeastOnce), at(0));
    let earlier = detector.ownership_check(at(0));
    assert!(earlier.check(|| at(22_500)).is_ok() && earlier.check(|| at(22_501)).is_err());
    let later = detector.ownership_check(at(22_501));
    assert!(earlier.check(|| at(22_501)).is_err() && later.check(|| at(22_501)).is_ok());
}
