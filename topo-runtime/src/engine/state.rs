//! The mutable state of a task.

use std::sync::Arc;
use std::time::Duration;

use topo_core::description::Description;

use super::clocks::OperatorClock;
use super::entries::EntryFormat;
use super::meter::Meter;
use super::partition_times::PartitionTimes;
use super::store_access::StoreAccess;
use super::timers::Timers;
use super::timing::Timing;
use super::{Tally, Turn};
use crate::codec::Codecs;
use crate::failure::{ErrorHandling, Occasion};
use crate::record_context::RecordContext;

/// Everything in a task that changes as it processes records.
pub(crate) struct State<'s> {
    pub description: Description,
    pub codecs: Arc<Codecs>,
    pub partition: i32,
    pub error_handling: Arc<ErrorHandling>,
    /// Whether each input is kept as bytes too, for a dead letter or a handler.
    pub(super) keeps_input: bool,
    /// A record of at most this many bytes fits every topic.
    pub(super) least_record_limit: usize,
    pub(super) occasion: Occasion,
    /// The first of its scope.
    pub(super) first_stage: usize,
    pub record_context: RecordContext,
    /// The latest timestamp that it has read, or -1.
    pub stream_time: i64,
    pub partition_times: PartitionTimes,
    /// By store.
    pub(super) clocks: Vec<Option<OperatorClock>>,
    pub(super) timing: Arc<Timing>,
    /// By node: the latest timestamp that a source has read, or a sink has written.
    pub latest: Vec<i64>,
    /// How far ahead of the wall clock a timestamp may be that moves time.
    pub(super) max_ahead_ms: i64,
    /// By stage.
    pub(super) turns: Vec<Turn>,
    /// The wall clock, as last told.
    pub now: i64,
    /// The index of the stage that is running.
    pub stage: usize,
    pub meter: Meter,
    pub(super) tally: Tally,
    /// Whether the handler has asked for a retry, and after what pause.
    pub(super) retry_pause: Option<Duration>,
    /// Whether a record that does not decode has stopped it.
    pub has_refused: bool,
    pub timers: Timers<'s>,
    pub(super) stores: Vec<StoreAccess>,
    pub(super) formats: Vec<EntryFormat<'s>>,
    /// Whether the output also gets the writes to stores that have no changelog.
    pub(super) logs_every_store: bool,
    /// Whether some cache holds a write.
    pub(super) dirty: bool,
}
