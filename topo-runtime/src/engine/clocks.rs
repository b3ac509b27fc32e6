//! How far time has come for each operator that waits for it: windows, joins of streams, and buffers.
//!
//! Each goes by the records that reach it, and not by the task's stream time. A cache or a buffer upstream holds
//! records back, and another input may be hours ahead. Nor does it pass its [limit](super::limits).

use std::ops::Range;

use super::{DropReason, NodeContext, StoreId};
use crate::error::Result;

/// An operator that waits for time. Its clock goes by the name of its store.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TimedOperator {
    pub store: StoreId,
    /// How far its close time is behind the latest timestamp.
    pub wait_ms: i64,
    pub kind: TimedKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TimedKind {
    Aggregate { on_close: bool },
    StreamJoin { emits_unmatched: bool },
    JoinBuffer,
    Suppress { until_window_closes: bool },
}

impl TimedKind {
    /// Whether it keeps results to itself until its time has moved on.
    pub(super) fn delays_results(self) -> bool {
        !matches!(self, Self::Aggregate { on_close: false } | Self::StreamJoin { emits_unmatched: false })
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct OperatorClock {
    pub(super) kind: TimedKind,
    pub(super) wait_ms: i64,
    /// If it suppresses windows, how far before the end of one its timestamp can be.
    pub span_ms: i64,
    /// The latest timestamp that has reached it, or while results wait, a clock downstream.
    pub(super) seen: i64,
    /// How early the records may be that are still to come.
    pub(super) limit: i64,
    /// No result that its operator delays has an earlier timestamp. It is `i64::MAX` while there is none.
    pub oldest_waiting: i64,
    /// What ends before this time is closed. It never goes back, also not with a longer grace in a later version.
    pub close_time: i64,
}

/// The close time of an operator that has seen no record.
pub(super) const NEVER: i64 = i64::MIN;
/// The limit of an operator that has no records to wait for.
pub(super) const UNLIMITED: i64 = i64::MAX;

impl OperatorClock {
    pub(super) fn new(kind: TimedKind, wait_ms: i64, span_ms: i64) -> Self {
        Self { kind, wait_ms, span_ms, seen: NEVER, limit: NEVER, oldest_waiting: UNLIMITED, close_time: NEVER }
    }

    /// Goes as far as it may, and returns the close times before and after that.
    #[inline]
    pub(super) fn advance(&mut self) -> Range<i64> {
        let before = self.close_time;
        self.close_time = before.max(self.seen.min(self.limit).saturating_sub(self.wait_ms));
        before..self.close_time
    }

    pub(super) fn is_held(&self) -> bool {
        self.seen.saturating_sub(self.wait_ms) > self.close_time
    }

    pub(super) fn has_waiting_results(&self) -> bool {
        self.oldest_waiting != UNLIMITED
    }
}

impl NodeContext<'_, '_> {
    #[inline]
    pub fn clock(&mut self, store: StoreId) -> &mut OperatorClock {
        self.state.clocks[store.0].as_mut().expect("bug in topo: the operator has noted no clock")
    }

    /// Counts the time of the record in flight, and returns the close times before and after that.
    #[inline]
    pub fn observe(&mut self, store: StoreId) -> Range<i64> {
        let time = self.timestamp();
        let clock = self.clock(store);
        clock.seen = clock.seen.max(time);
        clock.advance()
    }

    /// Notes a record that came after its window had closed.
    #[cold]
    pub fn drop_late(&mut self, store: StoreId, window: Range<i64>) -> Result<()> {
        let reason = self.lateness(store, window);
        self.drop_record(DropReason::Late, &reason)
    }

    pub fn lateness(&mut self, store: StoreId, Range { start, end }: Range<i64>) -> String {
        let (time, clock) = (self.timestamp(), self.clock(store));
        let stream_time = clock.close_time.saturating_add(clock.wait_ms);
        format!("its window has closed: its time is {time}, the window {start} to {end}, and stream time {stream_time}")
    }
}
