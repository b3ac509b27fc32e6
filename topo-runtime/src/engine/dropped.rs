//! Records that an operator drops by its own rules, and the counts of all that a task has passed over.

use std::fmt;

use super::state::State;
use super::{Clock, NodeContext, NodeId};
use crate::error::{Error, ErrorKind, Result};
use crate::failure::FailureKind;
use crate::record_context::RecordContext;

/// Why an operator has dropped a record. `Display` gives the `reason` of the metric `topo_dropped_records_total`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum DropReason {
    /// Its key, its value or its foreign key is null.
    Null,
    /// Its window has closed, which counts once for each window. A join of streams still gives it the partners it has.
    Late,
    /// The table or the global table of an inner join has no row for it. That is not logged.
    NoPartner,
    /// Its versioned table has a later value for the key.
    Superseded,
    /// It is older than the history of a versioned store.
    Expired,
    /// The extractor of its source gave it a negative timestamp.
    NegativeTimestamp,
}

const REASONS: [(DropReason, &str); 6] = [
    (DropReason::Null, "null"),
    (DropReason::Late, "late"),
    (DropReason::NoPartner, "no-partner"),
    (DropReason::Superseded, "superseded"),
    (DropReason::Expired, "expired"),
    (DropReason::NegativeTimestamp, "negative-timestamp"),
];

impl fmt::Display for DropReason {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(REASONS[*self as usize].1)
    }
}

/// What a task has passed over.
#[derive(Clone)]
pub struct Tally {
    /// By [`FailureKind`].
    pub(super) skipped: [u64; 3],
    /// By node, and then by [`DropReason`].
    dropped: Vec<[u64; REASONS.len()]>,
}

impl Tally {
    pub(super) fn new(nodes: usize) -> Self {
        Self { skipped: [0; 3], dropped: vec![[0; REASONS.len()]; nodes] }
    }

    /// The failures after which it has gone on.
    pub fn skipped(&self, kind: FailureKind) -> u64 {
        self.skipped[kind as usize]
    }

    /// Each count that is not zero.
    pub fn dropped(&self) -> impl Iterator<Item = (NodeId, DropReason, u64)> {
        let by_node = self.dropped.iter().enumerate();
        let all = by_node.flat_map(|(node, counts)| REASONS.map(|(it, _)| (NodeId(node), it, counts[it as usize])));
        all.filter(|&(_, _, count)| count > 0)
    }

    /// Counts from zero again.
    pub fn clear(&mut self) {
        self.skipped.fill(0);
        self.dropped.as_flattened_mut().fill(0);
    }
}

impl NodeContext<'_, '_> {
    #[inline]
    pub fn count_dropped(&mut self, reason: DropReason) {
        let node = self.node_id();
        self.state.tally.dropped[node.0][reason as usize] += 1;
    }

    /// Counts and logs the record in flight. `why` tells the reason in full.
    #[cold]
    pub fn drop_record(&mut self, reason: DropReason, why: &str) -> Result<()> {
        self.count_dropped(reason);
        self.warn(format_args!("dropped a record: {why}"));
        Ok(())
    }

    /// `part` is what is null, such as "key".
    #[cold]
    pub fn drop_null(&mut self, part: &str) -> Result<()> {
        self.drop_record(DropReason::Null, &format!("its {part} is null"))
    }

    /// For an operator without versions, which gets an update that is not the latest.
    #[cold]
    pub fn drop_superseded(&mut self) -> Result<()> {
        self.drop_record(DropReason::Superseded, "its versioned table has a later value")
    }

    #[cold]
    pub fn warn(&self, message: fmt::Arguments<'_>) {
        let RecordContext { topic, partition, offset, .. } = &self.state.record_context;
        tracing::warn!(node = self.node_name(), topic = topic.as_deref(), partition, offset, "{message}");
    }

    /// Why the running source must not let in a record of this time. It would make every later record late.
    #[inline]
    pub fn too_far_ahead(&self, timestamp: i64) -> Option<Error> {
        if self.is_far_ahead(timestamp) { self.refuse_time(timestamp) } else { None }
    }

    #[inline]
    pub(super) fn is_far_ahead(&self, timestamp: i64) -> bool {
        timestamp > self.state.now.saturating_add(self.state.max_ahead_ms)
    }

    #[cold]
    fn refuse_time(&self, timestamp: i64) -> Option<Error> {
        let State { description, timing, timers, now, max_ahead_ms, .. } = &*self.state;
        let source = self.node_id().0;
        // What bears on the windows behind a repartition topic has been checked at the input.
        let is_internal = |topic: &&str| description.internal_topics().iter().any(|it| it.name() == *topic);
        let is_input = !description.nodes()[source].topics().iter().any(is_internal);
        // Only the sources of a foreign-key join and of a table's groups have no types. A row must not get lost there.
        let fires_schedule = timers.has(Clock::Stream) && self.stages[source].types.is_some();
        (fires_schedule || (is_input && timing.moves_time[source])).then(|| {
            let message = format!(
                "the timestamp {timestamp} is more than {max_ahead_ms} ms ahead of the wall clock, {now}, and would \
                 make every later record late\n\
                 help: times are in milliseconds; if this one is right, raise `max_timestamp_ahead`"
            );
            Error::new(ErrorKind::Decode, message)
        })
    }
}
