//! The one way of every failure of a record: to the handler or the policy, whose answer is then carried out.
//!
//! An operator returns such an error before it has changed its store, and [`settle`](NodeContext::settle) takes it where
//! the stage was entered. So an error from downstream is always final. An operator that has more to do than the work
//! that may fail, such as the other pairs of a join, calls [`recover`](NodeContext::recover) itself.

use std::sync::Arc;
use std::time::Duration;

use topo_core::description::NodeKind;
use topo_core::rules::{TOPIC_RULE, check_name};

use super::state::State;
use super::{Destination, NodeContext, Outgoing, Partition, Tally, Task};
use crate::codec::Unfit;
use crate::error::{self, BoxError, Error, ErrorKind, Result, catch_panic};
use crate::failure::{ErrorRecord, Failure, FailureKind, OnError, Round};
use crate::incoming::Incoming;
use crate::record::{Headers, Record};

/// For the lengths of a header's name and value.
const HEADER_FRAMING_BYTES: usize = 6;

impl Task<'_> {
    /// After an error: the pause, if the handler wants the task made anew at its last commit.
    pub fn take_retry_pause(&mut self) -> Option<Duration> {
        self.state.retry_pause.take()
    }

    pub fn tally(&self) -> &Tally {
        &self.state.tally
    }

    pub fn tally_mut(&mut self) -> &mut Tally {
        &mut self.state.tally
    }
}

impl State<'_> {
    pub(super) fn round(&self) -> Round {
        Round { first_stage: self.first_stage, partition: self.partition, occasion: self.occasion }
    }
}

impl NodeContext<'_, '_> {
    /// Runs a closure of the user's, whose panic is then an error for the policy.
    #[inline(always)]
    pub fn call<T>(&self, closure: impl FnOnce() -> T) -> Result<T> {
        catch_panic(closure).map_err(|panic| self.function_error(panic))
    }

    /// What the function of the running node has returned, as an error of the topology.
    #[cold]
    pub fn function_error(&self, cause: BoxError) -> Error {
        function_failed(self.node_name(), cause).in_node(self.node_name())
    }

    /// `None` if the work has failed, and the record is skipped.
    #[inline]
    pub fn recover<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        result.map(Some).or_else(|error| self.settle(error).map(|()| None))
    }

    /// Deals with an error of the running stage, if it is the record's.
    #[cold]
    pub fn settle(&mut self, error: Error) -> Result<()> {
        if !error.awaits_policy() {
            return Err(error);
        }
        let is_sink = self.state.description.nodes()[self.node_id().0].kind() == NodeKind::Sink;
        let kind = match error.kind() {
            ErrorKind::Output => FailureKind::Production,
            ErrorKind::Encode if is_sink => FailureKind::Production,
            _ => FailureKind::Processing,
        };
        match self.state.record_context.input.clone() {
            Some(input) => self.handle(kind, error, [input.key.as_deref(), input.value.as_deref()], &input.headers),
            None => self.handle(kind, error, [None, None], &self.state.record_context.headers.clone()),
        }
    }

    /// Deals with a record that its source does not let in.
    #[cold]
    pub fn reject(&mut self, record: &Incoming<'_>, error: Error) -> Result<()> {
        if !error.is_about_data() {
            return Err(error);
        }
        let handled = self.handle(FailureKind::Decode, error, [record.key, record.value], record.headers);
        self.state.has_refused = self.state.retry_pause.is_none() && handled.as_ref().is_err_and(is_refusal);
        handled
    }

    fn handle(
        &mut self,
        kind: FailureKind,
        error: Error,
        [key, value]: [Option<&[u8]>; 2],
        headers: &Headers,
    ) -> Result<()> {
        let (handling, error) = (Arc::clone(&self.state.error_handling), error.past_policy().in_node(self.node_name()));
        // A broker refuses both.
        let is_illegal = self.timestamp() < 0 || self.is_far_ahead(self.timestamp());
        let mut failure = Failure {
            kind,
            error: &error,
            node: self.node_name(),
            position: self.state.record_context.position(),
            timestamp: if is_illegal { self.state.now } else { self.timestamp() },
            headers,
            key,
            value,
            retries: 0,
            policies: &handling.policies,
        };
        let answer = handling.decide(&mut failure, self.state.round());
        let sent = match answer.map_err(|panic| function_failed("on_error", panic)) {
            Ok(OnError::Fail) => return Err(error),
            Ok(OnError::Retry(pause)) => {
                self.warn(format_args!("going back to the last commit, to try again in {pause:?}: {error}"));
                self.state.retry_pause = Some(pause);
                return Err(error);
            }
            Ok(_) if !error.may_be_skipped() => return Err(error),
            Ok(OnError::Skip) => Ok("skipped a record".to_owned()),
            Ok(OnError::DeadLetter(topic)) => {
                self.send_dead_letter(&topic, &failure).map(|()| format!("sent a record to `{topic}`"))
            }
            Ok(OnError::Send(records)) => {
                let sent = records.into_iter().try_for_each(|record| self.send_error_record(record));
                sent.map(|()| "sent the records of `on_error` for a record".to_owned())
            }
            Err(panic) => Err(panic),
        };
        let done = sent.map_err(|second| second.past_policy().while_handling(&error))?;
        self.warn(format_args!("{done}: {error}"));
        self.state.tally.skipped[kind as usize] += 1;
        Ok(())
    }

    fn send_dead_letter(&mut self, topic: &str, failure: &Failure<'_>) -> Result<()> {
        if self.state.description.source_topics().contains(&topic) {
            let message = format!("`{topic}` cannot take dead letters, since the topology reads it");
            return Err(Error::new(ErrorKind::Usage, message));
        }
        let mut letter = failure.dead_letter();
        let bytes = record_bytes(letter.key.as_deref(), letter.value.as_deref(), &letter.headers);
        if self.check_size(Destination::Topic(topic), bytes).is_err() {
            letter = Record::new(None, None, letter.timestamp);
            letter.headers = failure.with_reason(Headers::new());
        }
        self.send_error_record(ErrorRecord::new(topic, letter))
    }

    fn send_error_record(&mut self, ErrorRecord { topic, encode }: ErrorRecord) -> Result<()> {
        if check_name(&topic).is_err() {
            let message = format!("`on_error` gave a topic of {} bytes, but a name must be {TOPIC_RULE}", topic.len());
            return Err(Error::new(ErrorKind::Usage, message));
        }
        let codecs = &self.state.codecs;
        let Record { key, value, timestamp, ref headers, .. } = encode(codecs.topic(&codecs.names.external(&topic)))?;
        if timestamp < 0 {
            return Err(Error::new(ErrorKind::Usage, format!("`on_error` gave the negative timestamp {timestamp}")));
        }
        let (destination, key, value) = (Destination::Topic(&topic), key.as_deref(), value.as_deref());
        self.check_size(destination, record_bytes(key, value, headers))?;
        self.output.send(Outgoing { destination, partition: Partition::ByKey, timestamp, headers, key, value })
    }

    /// Refuses a record that its topic would not take.
    #[inline]
    pub fn check_size(&self, destination: Destination<'_>, bytes: usize) -> Result<()> {
        if bytes > self.state.least_record_limit { self.check_large(destination, bytes) } else { Ok(()) }
    }

    #[cold]
    fn check_large(&self, destination: Destination<'_>, bytes: usize) -> Result<()> {
        let description = &self.state.description;
        let name = match destination {
            Destination::Sink(node) => description.nodes()[node.0].topics().first().copied(),
            Destination::Changelog(store) if self.state.is_restored_from_source(store) => None,
            Destination::Changelog(store) => description.stores()[store.0].changelog(),
            Destination::Topic(name) => Some(name),
        };
        let Some(topic) = name.map(|name| self.state.codecs.names.resolve(description, name)) else { return Ok(()) };
        let limit = self.state.error_handling.limits.of(&topic);
        if bytes <= limit {
            return Ok(());
        }
        // A computed name is made from the record, so it is not shown.
        let topic = if let Destination::Topic(_) = destination { "its topic".to_owned() } else { format!("`{topic}`") };
        let message = format!("`{}` made a record of {bytes} bytes, but {topic} takes {limit}", self.node_name());
        Err(Error::new(ErrorKind::Output, message).for_policy())
    }
}

/// Whether the error is still that of the record, and not one in sending its dead letter.
fn is_refusal(error: &Error) -> bool {
    error.kind() == ErrorKind::Decode
}

#[inline]
pub(super) fn record_bytes(key: Option<&[u8]>, value: Option<&[u8]>, headers: &Headers) -> usize {
    let length = |bytes: Option<&[u8]>| bytes.map_or(0, <[u8]>::len);
    let headers = headers.iter().map(|(name, value)| name.len() + length(value) + HEADER_FRAMING_BYTES);
    length(key) + length(value) + headers.sum::<usize>()
}

/// What a user's function has returned, told without the record that a library's error or a panic may quote.
#[cold]
pub(crate) fn function_failed(name: &str, cause: BoxError) -> Error {
    let kind = if error::is_unavailable(&cause) { ErrorKind::Unavailable } else { ErrorKind::Processor };
    let Unfit { problem, original } = Unfit::from(cause);
    Error::new(kind, format!("`{name}` failed: {problem}")).with_hidden_cause(original).for_policy()
}
