//! `formerly`: each task copies its partition of the old changelog into the new one, before its first record.
//!
//! A topic of markers, with the partitions of the changelog, says which copies have begun and which are done. A copy
//! always runs in transactions, under an id that belongs to the store and the partition. So whoever begins one fences
//! every earlier owner, and the marker that it then reads is final. A copy that was cut short starts from the
//! beginning: it reads only the old changelog, so no value is converted twice.

use std::ops::Range;

use crate::model::Marker;

#[derive(Debug, PartialEq, Eq)]
enum State {
    Fencing,
    /// `end` is that of the old changelog. `earlier` is what earlier attempts wrote to the new one.
    Copying {
        end: i64,
        earlier: Range<i64>,
    },
    /// A deletion that the earlier attempts did not reach may since have been compacted away. So each of their entries
    /// that the store does not have gets a tombstone.
    RemovingStrays {
        end: i64,
    },
    Done,
}

pub enum CopyEvent {
    /// No earlier owner can write any more. The offsets of both changelogs were read before the last marker was.
    Fenced {
        old: Range<i64>,
        new: Range<i64>,
        last: Option<Marker>,
    },
    /// The producer was replaced, which also fences a later owner of the task, if there is one.
    FencedAgain {
        last: Option<Marker>,
    },
    ReadToEnd,
}

#[derive(Debug, PartialEq, Eq)]
pub enum CopyAction {
    /// Commits the [marker](CopyProtocol::marker), along with all that was written.
    CommitMarker,
    ReadOld(Range<i64>),
    /// A copy that is marked as done is never made again, so it must be one that the topology can read.
    CheckEntries,
    ReadEarlierAttempts(Range<i64>),
}

/// Why a copy cannot go on.
#[derive(Debug, PartialEq, Eq)]
pub enum CopyObstacle {
    FinishedByAnother,
    TakenByAnother,
    /// The new changelog has records that no copy wrote.
    OtherRecords,
}

pub struct CopyProtocol {
    state: State,
    pub marker: Marker,
}

impl CopyProtocol {
    /// `marker` says that this attempt has begun.
    pub fn new(marker: Marker) -> Self {
        Self { state: State::Fencing, marker }
    }

    pub fn on(&mut self, event: CopyEvent) -> Result<Vec<CopyAction>, CopyObstacle> {
        match (event, &self.state) {
            (CopyEvent::Fenced { last: Some(last), .. }, _) if last.is_done() => Err(CopyObstacle::FinishedByAnother),
            (CopyEvent::Fenced { last: None, new, .. }, _) if new.end > 0 => Err(CopyObstacle::OtherRecords),
            (CopyEvent::Fenced { old, new, .. }, _) => {
                self.state = State::Copying { end: old.end, earlier: new };
                Ok(vec![CopyAction::CommitMarker, CopyAction::ReadOld(old)])
            }
            (CopyEvent::FencedAgain { last: Some(last) }, _) if last.attempt != self.marker.attempt => {
                Err(CopyObstacle::TakenByAnother)
            }
            (CopyEvent::ReadToEnd, State::Copying { end, earlier }) if !earlier.is_empty() => {
                let actions = vec![CopyAction::CheckEntries, CopyAction::ReadEarlierAttempts(earlier.clone())];
                self.state = State::RemovingStrays { end: *end };
                Ok(actions)
            }
            (CopyEvent::ReadToEnd, &State::Copying { end, .. }) => {
                self.finish(end);
                Ok(vec![CopyAction::CheckEntries, CopyAction::CommitMarker])
            }
            (CopyEvent::ReadToEnd, &State::RemovingStrays { end }) => {
                self.finish(end);
                Ok(vec![CopyAction::CommitMarker])
            }
            (CopyEvent::FencedAgain { .. } | CopyEvent::ReadToEnd, _) => Ok(Vec::new()),
        }
    }

    fn finish(&mut self, end: i64) {
        (self.state, self.marker.copied_to) = (State::Done, Some(end));
    }

    pub fn is_removing_strays(&self) -> bool {
        matches!(self.state, State::RemovingStrays { .. })
    }
}
