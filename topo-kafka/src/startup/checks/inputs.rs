//! Whether an input can go on from its committed offset, without skipping or repeating records.

use std::ops::Range;

use crate::model::{Committer, Log, OffsetMetadata, Partition, Refusal, Risk};

const MOVE_OFFSETS: &str = "`kafka-consumer-groups.sh --reset-offsets`";

/// If the refusal is accepted, the input goes on from the start of its log.
pub fn check_commit(input: &Partition, commit: &(i64, OffsetMetadata), log: &Log) -> Option<Refusal> {
    let ((topic, _), (offset, metadata)) = (input, commit);
    if metadata.topic(topic).is_some_and(|known| known.id.differs_from(log.id)) {
        return Some(replaced(topic));
    }
    // Whoever rewinds to the start wants what is left, however much retention deletes meanwhile.
    let is_gap = *offset < log.offsets.start && metadata.committer == Committer::Task;
    (is_gap || *offset > log.offsets.end).then(|| out_of_range(input, *offset, &log.offsets))
}

/// For an offset that the broker does not serve.
pub fn out_of_range((topic, partition): &Partition, next: i64, log: &Range<i64>) -> Refusal {
    if next < log.start {
        let text = format!(
            "offsets {next} to {} of partition {partition} of `{topic}` were deleted before they were read\n\
             help: raise the topic's `retention.ms`, so that it outlasts the longest stop and backlog",
            log.start - 1
        );
        return Risk::RecordsDeleted.refusal(topic, text, "go on without those records");
    }
    let text = format!(
        "partition {partition} of `{topic}` was truncated or replaced: it was read up to offset {next}, and ends at {}\n\
         help: to choose where it goes on, move the group's offsets with {MOVE_OFFSETS}",
        log.end
    );
    Risk::InputReplaced.refusal(topic, text, "read it from its start")
}

pub fn replaced(topic: &str) -> Refusal {
    let text = format!(
        "`{topic}` was made anew, so its first records would be skipped\n\
         help: if the offsets are right for the new topic, as on a mirror, commit them again with {MOVE_OFFSETS}"
    );
    Risk::InputReplaced.refusal(topic, text, "read it from its start")
}

pub fn repartition_deleted(topic: &str) -> Refusal {
    let text = format!(
        "the repartition topic `{topic}` was deleted, with any records in it that were unread\n\
         help: to compute all state again from the inputs, run `cargo topo reset`"
    );
    Risk::RecordsDeleted.refusal(topic, text, "go on without those records")
}

pub fn offsets_lost(topic: &str) -> Refusal {
    let text = format!(
        "the application has run before, but has no offsets for `{topic}`, so its records would count again\n\
         note: offsets expire after `offsets.retention.minutes`, and go when their group or their topic is deleted\n\
         help: to go on from a known point, set them with {MOVE_OFFSETS}\n\
         help: to compute all state again from the inputs, run `cargo topo reset`"
    );
    Risk::OffsetsLost.refusal(topic, text, "keep the state, and read from where `auto.offset.reset` says")
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::model::{KnownTopic, TopicId};

    fn risk(offset: i64, metadata: OffsetMetadata) -> Option<Risk> {
        let log = Log { id: TopicId(1), offsets: 10..20 };
        check_commit(&("input".to_owned(), 0), &(offset, metadata), &log).map(|refusal| refusal.risk)
    }

    fn of_topic(id: u64) -> OffsetMetadata {
        OffsetMetadata::new(5, BTreeMap::new(), [("input", KnownTopic::new(TopicId(id), 0))])
    }

    #[test]
    fn an_offset_holds_only_within_its_own_log() {
        assert_eq!([10, 20].map(|offset| risk(offset, of_topic(1))), [None; 2]);
        assert_eq!(risk(9, of_topic(1)), Some(Risk::RecordsDeleted));
        assert_eq!([risk(21, of_topic(1)), risk(15, of_topic(2))], [Some(Risk::InputReplaced); 2]);
    }

    #[test]
    fn javas_offsets_name_no_topic_and_a_rewind_is_no_gap() {
        let java = || OffsetMetadata::decode("AgAAAAAAAAPo");
        assert_eq!(
            [risk(15, java()), risk(15, of_topic(0)), risk(9, java())],
            [None, None, Some(Risk::RecordsDeleted)]
        );
        assert_eq!(["", "topo/reset/1"].map(|text| risk(0, OffsetMetadata::decode(text))), [None; 2]);
    }
}
