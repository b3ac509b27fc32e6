//! The settings for failures, and what the tasks of one service or driver share about them.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use indexmap::IndexMap;

use super::{Failure, FailureKind, OnDecodeError, OnError, OnProcessingError, OnProductionError};
use crate::error::{BoxError, Position, catch_panic};

/// A count matters only until its record is committed, so the oldest can be forgotten.
const KEPT_RETRY_COUNTS: usize = 10_000;

type Handler = Arc<dyn Fn(&Failure<'_>) -> OnError + Send + Sync>;

/// What the user has set, on a `Config` or on the builder of a driver.
#[derive(Clone, Default)]
pub struct Policies {
    /// For [`FailureKind::Decode`].
    pub on_decode_error: OnDecodeError,
    /// For [`FailureKind::Processing`].
    pub on_processing_error: OnProcessingError,
    /// For [`FailureKind::Production`].
    pub on_production_error: OnProductionError,
    /// It decides in place of the three.
    pub on_error: Option<Handler>,
}

// `Config` and the builders were unwind safe before they held a handler, whose panic stops the task.
impl std::panic::RefUnwindSafe for Policies {}
impl std::panic::UnwindSafe for Policies {}

impl Policies {
    /// The topics of the three policies.
    pub fn dead_letter_topics(&self) -> impl Iterator<Item = &str> + Clone {
        let decode = self.on_decode_error.dead_letter_topic();
        [decode, self.on_processing_error.dead_letter_topic(), self.on_production_error.dead_letter_topic()]
            .into_iter()
            .flatten()
    }

    pub(super) fn of(&self, kind: FailureKind) -> OnError {
        match kind {
            FailureKind::Decode => self.on_decode_error.answer(),
            FailureKind::Processing => self.on_processing_error.answer(),
            FailureKind::Production => self.on_production_error.answer(),
        }
    }

    /// Whether a record that has been decoded must be kept as bytes too.
    pub(crate) fn need_input(&self) -> bool {
        self.on_error.is_some()
            || self.on_processing_error.dead_letter_topic().or(self.on_production_error.dead_letter_topic()).is_some()
    }

    pub(crate) fn may_skip_results(&self) -> bool {
        self.on_error.is_some()
            || self.on_processing_error != OnProcessingError::Fail
            || self.on_production_error != OnProductionError::Fail
    }

    pub(crate) fn may_skip_undecodable(&self) -> bool {
        self.on_error.is_some() || self.on_decode_error != OnDecodeError::Fail
    }

    /// Whether a task may go on after an operator has failed.
    pub(crate) fn may_skip_decoded(&self) -> bool {
        self.on_error.is_some()
            || self.on_processing_error != OnProcessingError::Fail
            || self.on_production_error != OnProductionError::Fail
    }
}

impl fmt::Debug for Policies {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Policies")
            .field("on_decode_error", &self.on_decode_error)
            .field("on_processing_error", &self.on_processing_error)
            .field("on_production_error", &self.on_production_error)
            .field("has_handler", &self.on_error.is_some())
            .finish()
    }
}

/// The most bytes of key, value and headers that a record may have.
#[derive(Clone, Debug)]
pub struct RecordLimits {
    /// In any topic.
    pub anywhere: usize,
    /// By the name on the cluster.
    pub by_topic: BTreeMap<String, usize>,
}

impl Default for RecordLimits {
    fn default() -> Self {
        Self { anywhere: usize::MAX, by_topic: BTreeMap::new() }
    }
}

impl RecordLimits {
    pub(crate) fn of(&self, topic: &str) -> usize {
        self.by_topic.get(topic).map_or(self.anywhere, |&limit| limit.min(self.anywhere))
    }

    pub(crate) fn least(&self) -> usize {
        self.by_topic.values().copied().fold(self.anywhere, usize::min)
    }
}

/// What a task is doing. Which input last wrote a cached entry differs from one attempt to the next, so only the retries
/// of an `Input` are counted by position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Occasion {
    Input,
    Flush,
    /// Emitting delayed results between records.
    Closing,
    StreamSchedules,
    WallSchedules,
}

/// One task on one occasion.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Round {
    /// It tells the sub-topologies apart.
    pub first_stage: usize,
    pub partition: i32,
    pub occasion: Occasion,
}

/// What is retried.
#[derive(PartialEq, Eq, Hash)]
struct Attempted {
    node: &'static str,
    round: Round,
    position: Option<Position>,
}

/// One for a service or a driver. It outlives the tasks, which a retry makes anew.
#[derive(Default)]
pub struct ErrorHandling {
    pub(crate) policies: Policies,
    pub(crate) limits: RecordLimits,
    /// Oldest first. Those of inputs pile up, while the others end with their round.
    input_retries: Mutex<IndexMap<Attempted, u32>>,
    round_retries: Mutex<IndexMap<Attempted, u32>>,
}

impl ErrorHandling {
    /// With no retries so far.
    pub fn new(policies: Policies, limits: RecordLimits) -> Self {
        Self { policies, limits, ..Self::default() }
    }

    fn retries(&self, round: Round) -> MutexGuard<'_, IndexMap<Attempted, u32>> {
        let retries = if round.occasion == Occasion::Input { &self.input_retries } else { &self.round_retries };
        retries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Asks the handler, or else the policy. The error is the handler's panic.
    pub(crate) fn decide(&self, failure: &mut Failure<'_>, round: Round) -> Result<OnError, BoxError> {
        let Some(handler) = &self.policies.on_error else { return Ok(failure.policy()) };
        let position = failure.position.clone().filter(|_| round.occasion == Occasion::Input);
        let attempted = Attempted { node: failure.node, round, position };
        failure.retries = self.retries(round).get(&attempted).map_or(0, |&count| count);
        let answer = catch_panic(|| handler(failure))?;
        if let OnError::Retry(_) = answer {
            let mut retries = self.retries(round);
            retries.shift_remove(&attempted);
            if retries.len() == 2 * KEPT_RETRY_COUNTS {
                retries.drain(..KEPT_RETRY_COUNTS);
            }
            retries.insert(attempted, failure.retries.saturating_add(1));
        }
        Ok(answer)
    }

    /// Forgets the retries of a flush or of schedules that have got through.
    #[inline]
    pub(crate) fn end_round(&self, round: Round) {
        if self.policies.on_error.is_some() {
            self.retries(round).retain(|attempted, _| attempted.round != round);
        }
    }
}
