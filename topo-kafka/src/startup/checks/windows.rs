//! Whether a changelog's retention has deleted windows that their store still holds.
//!
//! A store expires its entries by stream time, and the broker by the wall clock, a day later. So they part once stream
//! time is over a day behind: after a long time without input, or in a replay.

use std::ops::Range;

use topo_core::description::Store;
use topo_core::rules::CHANGELOG_MARGIN_MS;

use super::stores::StoreFacts;
use crate::model::{KnownTopic, OffsetMetadata, Refusal, Risk};

pub struct Windows {
    committed: KnownTopic,
    /// The entries up to this time have expired.
    expired: i64,
    /// Whether the broker's retention reaches beyond that.
    is_outrun: bool,
}

impl Windows {
    /// The changelog keeps its records `delay_ms` longer, for the results that operators upstream delay.
    pub fn new(store: &Store, delay_ms: i64, commit: &OffsetMetadata, committed: KnownTopic, now_ms: i64) -> Self {
        // An aggregate that emits on close has its name there. It owes its last window until it gets a later record itself.
        let emits_on_close = commit.processor_metadata.contains_key(store.name());
        let time = if emits_on_close { committed.latest_time } else { commit.partition_time };
        let time = commit.clone().into_progress().held_time(store).map_or(time, |held| held.min(time));
        let expired = time.saturating_sub(store.retention_ms().unwrap_or(i64::MAX));
        Self { committed, expired, is_outrun: time.saturating_add(delay_ms) < now_ms - CHANGELOG_MARGIN_MS }
    }

    /// `deleted` are the offsets that are neither in the local copy nor in the changelog.
    pub fn may_lack(&self, deleted: Range<i64>) -> bool {
        deleted.start < deleted.end.min(self.committed.end) && self.committed.latest_time > self.expired
    }

    /// Decides that by the changelog's first record that is left. If that one has expired, so have the earlier ones.
    pub fn lacks(&self, start: i64, first_time: Option<i64>) -> bool {
        start >= self.committed.end || first_time.is_none_or(|time| self.is_outrun && time > self.expired)
    }
}

pub fn lost(StoreFacts { store, changelog, partition, .. }: &StoreFacts<'_>) -> Refusal {
    let text = format!(
        "partition {partition} of `{changelog}` no longer has all the windows that the store `{store}` holds, and this \
         instance has no whole copy\n\
         note: the broker deletes them by the wall clock, as after a day without input, or in a replay of old records\n\
         help: start the instance that ran it last, alone, until later input has closed them\n\
         help: against the next time, raise the topic's `retention.ms`"
    );
    Risk::WindowsLost.refusal(store, text, "go on without those windows")
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::model::TopicId;

    const HOUR: i64 = 3_600_000;
    const NOW: i64 = 1_000 * HOUR;

    topo::topology! {
        const HOURLY: Description = {
            stream("input").group_by_key().windowed_by(TimeWindows("1h")).count(Materialized("counts"));
        };
    }

    /// The commit rests on ten offsets. Times are in hours before now.
    fn windows(stream_time: i64, latest_window: i64, emits_on_close: bool) -> Windows {
        let processors = emits_on_close.then(|| ("counts".to_owned(), 0)).into_iter().collect();
        let commit = OffsetMetadata::new(NOW - stream_time * HOUR, processors, []);
        let committed = KnownTopic { id: TopicId(1), end: 10, latest_time: NOW - latest_window * HOUR };
        Windows::new(HOURLY.store("counts"), 0, &commit, committed, NOW)
    }

    #[test]
    fn nothing_is_lacking_if_a_copy_has_it_or_all_has_expired() {
        let idle = windows(50, 50, false);
        assert_eq!([0..10, 3..5, 0..0, 5..5, 10..99].map(|it| idle.may_lack(it)), [true, true, false, false, false]);
        assert_eq!([false, true].map(|emits_on_close| windows(0, 50, emits_on_close).may_lack(0..10)), [false, true]);
    }

    #[test]
    fn the_first_record_that_is_left_decides() {
        let (idle, current) = (windows(50, 50, false), windows(0, 0, false));
        assert!(idle.lacks(10, None) && current.lacks(10, None));
        assert!(idle.lacks(5, Some(NOW - 50 * HOUR)) && !idle.lacks(5, Some(NOW - 52 * HOUR)));
        assert!(!current.lacks(5, Some(NOW)), "retention has taken only what is over a day old");
    }
}
