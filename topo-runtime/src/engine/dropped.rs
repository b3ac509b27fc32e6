//! Records that are not processed: those that Kafka's semantics drop, those that do not decode, and those for which a
//! user's function fails.

use std::fmt;

use super::state::State;
use super::{Clock, Destination, NodeContext, Outgoing, Partition};
use crate::codec::Unfit;
use crate::error::{self, BoxError, Error, ErrorKind, OnDecodeError, OnProcessingError, Result};
use crate::incoming::Incoming;
use crate::record::Headers;
use crate::record_context::RecordContext;

impl NodeContext<'_, '_> {
    /// Notes a record that Kafka's semantics drop.
    #[cold]
    pub fn drop_record(&mut self, reason: &str) -> Result<()> {
        self.state.meter.note_dropped(self.state.stage);
        self.warn(format_args!("dropped a record: {reason}"));
        Ok(())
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
    fn is_far_ahead(&self, timestamp: i64) -> bool {
        timestamp > self.state.now.saturating_add(self.state.max_ahead_ms)
    }

    #[cold]
    fn refuse_time(&self, timestamp: i64) -> Option<Error> {
        let State { description, moves_time, timers, now, max_ahead_ms, .. } = &*self.state;
        let source = self.node_id().0;
        // What bears on the windows behind a repartition topic has been checked at the input.
        let is_internal = |topic: &&str| description.internal_topics().iter().any(|it| it.name() == *topic);
        let is_input = !description.nodes()[source].topics().iter().any(is_internal);
        // Only the sources of a foreign-key join and of a table's groups have no types. A row must not get lost there.
        let fires_schedule = timers.has(Clock::Stream) && self.stages[source].types.is_some();
        (fires_schedule || (is_input && moves_time[source])).then(|| {
            let message = format!(
                "the timestamp {timestamp} is more than {max_ahead_ms} ms ahead of the wall clock, {now}, and would \
                 make every later record late\n\
                 help: times are in milliseconds; if this one is right, raise `max_timestamp_ahead`"
            );
            Error::new(ErrorKind::Decode, message)
        })
    }

    /// Applies the policy for records that do not decode.
    #[cold]
    pub fn reject(&mut self, record: &Incoming<'_>, error: Error) -> Result<()> {
        let Incoming { topic, partition, offset, key, value, .. } = *record;
        match &self.state.on_decode_error {
            _ if !error.is_about_data() => return Err(error),
            OnDecodeError::Fail => {
                self.state.has_refused = true;
                return Err(error);
            }
            OnDecodeError::Skip => tracing::warn!(topic, partition, offset, "skipped a record: {error}"),
            OnDecodeError::DeadLetter(dead_letters) => {
                tracing::warn!(topic, partition, offset, "sent a record to `{dead_letters}`: {error}");
                let headers = with_reason(record.headers.clone(), &error, Some(topic), partition, offset);
                // A broker refuses both.
                let is_illegal = record.timestamp < 0 || self.is_far_ahead(record.timestamp);
                let timestamp = if is_illegal { self.state.now } else { record.timestamp };
                let (destination, partition) = (Destination::Topic(dead_letters), Partition::ByKey);
                self.output.send(Outgoing { destination, partition, timestamp, headers: &headers, key, value })?;
            }
        }
        self.state.undecodable += 1;
        Ok(())
    }

    /// What the function of the running node has returned, as an error of the topology.
    #[cold]
    pub fn function_error(&self, cause: BoxError) -> Error {
        function_failed(self.node_name(), cause)
    }

    /// Applies the policy for a record for which the function of the running node has failed.
    #[cold]
    pub fn handle_function_error(&mut self, cause: BoxError) -> Result<()> {
        let error = self.function_error(cause);
        let RecordContext { timestamp, ref headers, ref topic, partition, offset, ref input } =
            self.state.record_context;
        let topic = topic.as_deref();
        match &self.state.on_processing_error {
            _ if !error.is_about_data() => return Err(error),
            OnProcessingError::Fail => return Err(error),
            OnProcessingError::Skip => tracing::warn!(topic, partition, offset, "skipped a record: {error}"),
            OnProcessingError::DeadLetter(dead_letters) => {
                tracing::warn!(topic, partition, offset, "sent a record to `{dead_letters}`: {error}");
                let (key, value, headers) = match input {
                    Some(input) => (input.key.as_deref(), input.value.as_deref(), &input.headers),
                    None => (None, None, headers),
                };
                let headers = with_reason(headers.clone(), &error, topic, partition, offset);
                let (destination, partition) = (Destination::Topic(dead_letters), Partition::ByKey);
                self.output.send(Outgoing { destination, partition, timestamp, headers: &headers, key, value })?;
            }
        }
        self.state.failed += 1;
        Ok(())
    }
}

/// What a user's function has returned, told without the record that a library's error may quote.
#[cold]
pub(crate) fn function_failed(name: &str, cause: BoxError) -> Error {
    let kind = if error::is_unavailable(&cause) { ErrorKind::Unavailable } else { ErrorKind::Processor };
    let Unfit { problem, original } = Unfit::from(cause);
    Error::new(kind, format!("`{name}` failed: {problem}")).with_hidden_cause(original)
}

/// The headers of a dead letter, under Kafka's names. A schedule has no topic.
fn with_reason(mut headers: Headers, error: &Error, topic: Option<&str>, partition: i32, offset: i64) -> Headers {
    let notes = [
        ("message", Some(error.to_string())),
        ("topic", topic.map(str::to_owned)),
        ("partition", Some(partition.to_string())),
        ("offset", Some(offset.to_string())),
    ];
    for (name, note) in notes {
        headers.push(format!("__streams.errors.{name}"), note.map(String::into_bytes));
    }
    headers
}
