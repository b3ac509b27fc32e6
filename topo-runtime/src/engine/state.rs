//! The mutable state of a task.

use std::sync::Arc;

use topo_core::description::Description;

use super::Turn;
use super::clocks::OperatorClock;
use super::entries::EntryFormat;
use super::meter::Meter;
use super::store_access::StoreAccess;
use super::timers::Timers;
use super::timing::Hold;
use crate::codec::Codecs;
use crate::error::{OnDecodeError, OnProcessingError};
use crate::record_context::RecordContext;

/// Everything in a task that changes as it processes records.
pub(crate) struct State<'s> {
    pub description: Description,
    pub codecs: Arc<Codecs>,
    pub partition: i32,
    pub on_decode_error: OnDecodeError,
    pub on_processing_error: OnProcessingError,
    pub record_context: RecordContext,
    /// The latest timestamp that it has read, or -1.
    pub stream_time: i64,
    /// By store.
    pub(super) clocks: Vec<Option<OperatorClock>>,
    pub(super) holds: Vec<Hold>,
    /// By node: whether the timestamps of its records close windows or expire entries.
    pub(super) moves_time: Vec<bool>,
    /// How far ahead of the wall clock those timestamps may be.
    pub(super) max_ahead_ms: i64,
    /// By stage.
    pub(super) turns: Vec<Turn>,
    /// The wall clock, as last told.
    pub now: i64,
    /// The index of the stage that is running.
    pub stage: usize,
    pub meter: Meter,
    pub undecodable: u64,
    pub failed: u64,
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
