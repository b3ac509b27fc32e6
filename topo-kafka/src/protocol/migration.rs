//! `formerly`: each task copies its partition of the old changelog into the new one, before its first record.
//!
//! A topic of markers, with the partitions of the changelog, says which copies have begun and which are done. A copy
//! always runs in transactions, under an id that belongs to the store and the partition. So whoever begins one fences
//! every earlier owner, and the marker that it then reads is final. A copy that was cut short starts from the
//! beginning: it reads only the old changelog, so no value is converted twice.
//!
//! A rollback copies back to a store that was taken over. Its stale records are then treated like those of an earlier
//! attempt. A partition that the other store had not copied yet is not stale, and is kept.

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
    /// The store reads its own changelog, and writes nothing.
    Keeping {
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
        taken_over: TakenOver,
    },
    /// The producer was replaced, which also fences a later owner of the task, if there is one.
    FencedAgain {
        last: Option<Marker>,
    },
    ReadToEnd,
}

/// Whether the old store has earlier taken this partition over from the new one.
pub enum TakenOver {
    /// It has no markers.
    Never,
    /// It has markers, but none for this partition that names the new store.
    NotBegun,
    By(Marker),
}

#[derive(Debug, PartialEq, Eq)]
pub enum CopyAction {
    /// Commits the [marker](CopyProtocol::marker), along with all that was written.
    CommitMarker,
    ReadOld(Range<i64>),
    /// A copy that is marked as done is never made again, so it must be one that the topology can read.
    CheckEntries,
    ReadEarlierAttempts(Range<i64>),
    ReadOwn(Range<i64>),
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
            (CopyEvent::Fenced { old, new, last, taken_over }, _) => {
                let (generation, keeps) = match (last, taken_over) {
                    (Some(last), _) => (last.generation, false),
                    (None, TakenOver::By(back)) => (back.generation + 1, !back.is_done()),
                    (None, _) if new.end == 0 => (0, false),
                    (None, TakenOver::NotBegun) if old.end == 0 => (1, true),
                    (None, _) => return Err(CopyObstacle::OtherRecords),
                };
                self.marker.generation = generation;
                if keeps {
                    self.state = State::Keeping { end: old.end };
                    return Ok(vec![CopyAction::ReadOwn(new)]);
                }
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
            (CopyEvent::ReadToEnd, &State::Copying { end, .. } | &State::Keeping { end }) => {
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

    pub fn is_keeping(&self) -> bool {
        matches!(self.state, State::Keeping { .. })
    }

    pub fn is_removing_strays(&self) -> bool {
        matches!(self.state, State::RemovingStrays { .. })
    }
}
