//! What becomes of a record that cannot be decoded, processed or written.

use std::sync::Arc;

use topo_runtime::{Failure, OnDecodeError, OnError, OnProcessingError, OnProductionError};

use super::options::Config;

impl Config {
    /// What becomes of a record that does not decode. By default it stops the service. A topic for dead letters is
    /// mapped like the topology's own.
    pub fn on_decode_error(mut self, on_decode_error: OnDecodeError) -> Self {
        self.policies.on_decode_error = on_decode_error;
        self
    }

    /// What becomes of a record for which a closure panics or returns an error, or whose result a store cannot encode.
    /// By default it stops the service.
    pub fn on_processing_error(mut self, on_processing_error: OnProcessingError) -> Self {
        self.policies.on_processing_error = on_processing_error;
        self
    }

    /// What becomes of an output that does not encode or is too large. By default it stops the service.
    ///
    /// A record is too large for the producer's `message.max.bytes`, or for the `max.message.bytes` that its topic had at
    /// start-up. The second is not known ahead if the producer compresses, for a topic that `to(f)` or a handler names,
    /// or without the right to describe the topic's settings. A record that only the broker refuses stops the service,
    /// until `producer.message.max.bytes` is lowered to the topic's limit.
    pub fn on_production_error(mut self, on_production_error: OnProductionError) -> Self {
        self.policies.on_production_error = on_production_error;
        self
    }

    /// Decides about each [`Failure`], in place of the three policies. [`Failure::policy`] leaves it to them.
    ///
    /// It runs on the thread that processes the record, so it should not wait: answer [`OnError::Retry`] for that. The
    /// other tasks of that thread then go back to their last commit too, but do not pause. A pause lasts at most a day.
    /// Each instance fills its own global stores, and so asks about their records by itself.
    pub fn on_error(mut self, handler: impl Fn(&Failure<'_>) -> OnError + Send + Sync + 'static) -> Self {
        self.policies.on_error = Some(Arc::new(handler));
        self
    }
}
