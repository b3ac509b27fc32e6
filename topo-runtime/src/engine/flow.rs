//! A record's way through the nodes of a task.

use std::any::Any;
use std::cell::RefCell;
use std::sync::Arc;

use topo_core::description::Description;

use super::stores::Kept;
use super::{Destination, Incoming, Outgoing, Output, Partition, Progress, Timer};
use crate::codec::Types;
use crate::error::{Error, OnDecodeError, Position, Result};
use crate::record::Headers;

/// An `Option<T>` that holds a record of the type on this edge. The generated code has checked that type.
pub(crate) type Slot<'a> = &'a mut dyn Any;

const MISWIRED: &str = "bug in topo: a node was handed a record of another type";

#[inline]
pub(crate) fn take<T: 'static>(slot: Slot<'_>) -> T {
    slot.downcast_mut::<Option<T>>().and_then(Option::take).expect(MISWIRED)
}

/// The record, unless an earlier reader took it.
pub(crate) fn peek<T: 'static>(slot: Slot<'_>) -> Option<&mut T> {
    slot.downcast_mut::<Option<T>>().expect(MISWIRED).as_mut()
}

/// The work of a processor or a sink.
pub(crate) trait Operator<'s> {
    fn process(&mut self, flow: &mut Flow<'_, 's>, slot: Slot<'_>) -> Result<()>;

    /// Runs once, after the stores are restored.
    fn start(&mut self, _flow: &mut Flow<'_, 's>) -> Result<()> {
        Ok(())
    }

    /// Logs and forwards what its store has cached.
    fn flush(&mut self, _flow: &mut Flow<'_, 's>) -> Result<()> {
        Ok(())
    }
}

/// The work of a source.
pub(crate) trait Source<'s> {
    fn has_extractor(&self) -> bool;

    /// What its extractor makes of `record`, if it has one and the record decodes.
    fn extract_timestamp(&self, record: &Incoming<'_>) -> Option<i64>;

    fn process(&self, flow: &mut Flow<'_, 's>, record: &Incoming<'_>) -> Result<()>;
}

/// Lends a clone of the record in a slot.
pub(super) type Copier = fn(Slot<'_>, &mut dyn FnMut(Slot<'_>) -> Result<()>) -> Result<()>;

/// A node of the description, or a later stage of one.
pub(super) struct Node<'s> {
    /// The index of the node in the description.
    pub planned: usize,
    pub successors: Vec<usize>,
    /// Without one, the node passes its records on.
    pub operator: Option<RefCell<Box<dyn Operator<'s> + 's>>>,
    pub source: Option<Box<dyn Source<'s> + 's>>,
    /// Without one, the successors are offered the same record in turn, as the branches of a split are.
    pub copier: Option<Copier>,
    /// Of a source or a sink, unless its topic has a format of Kafka's own.
    pub types: Option<Types>,
}

/// The time and headers of the record in flight, and the input that caused it.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub timestamp: i64,
    pub headers: Headers,
    /// None during punctuation.
    pub topic: Option<Arc<str>>,
    pub partition: i32,
    pub offset: i64,
}

impl Default for Origin {
    fn default() -> Self {
        Self { timestamp: 0, headers: Headers::new(), topic: None, partition: -1, offset: -1 }
    }
}

impl Origin {
    /// As `clone_from`, but it spares the reference count of a topic that stays the same.
    pub fn copy_from(&mut self, other: &Self) {
        if self.topic.as_ref().map(Arc::as_ptr) != other.topic.as_ref().map(Arc::as_ptr) {
            self.topic.clone_from(&other.topic);
        }
        self.headers.clone_from(&other.headers);
        (self.timestamp, self.partition, self.offset) = (other.timestamp, other.partition, other.offset);
    }

    pub fn position(&self) -> Option<Position> {
        Some(Position { topic: self.topic.as_deref()?.to_owned(), partition: self.partition, offset: self.offset })
    }
}

/// All of a task that changes as records pass.
pub(crate) struct State<'s> {
    pub description: Description,
    pub partition: i32,
    pub on_decode_error: OnDecodeError,
    pub origin: Origin,
    pub progress: Progress,
    /// The wall clock, as last told.
    pub now: i64,
    pub node: usize,
    pub undecodable: u64,
    pub timers: Vec<Timer<'s>>,
    pub(super) stores: Vec<Kept>,
    pub(super) store_types: Vec<Option<Types>>,
    /// Whether some cache holds a write.
    pub(super) dirty: bool,
}

/// What an operator can reach while it runs.
pub(crate) struct Flow<'a, 's> {
    pub(super) nodes: &'a [Node<'s>],
    pub state: &'a mut State<'s>,
    pub(super) output: &'a mut dyn Output,
}

impl<'s> Flow<'_, 's> {
    pub fn reborrow(&mut self) -> Flow<'_, 's> {
        Flow { nodes: self.nodes, state: self.state, output: self.output }
    }

    pub fn timestamp(&self) -> i64 {
        self.state.origin.timestamp
    }

    /// The index in the description of the node that is running.
    pub fn planned_node(&self) -> usize {
        self.nodes[self.state.node].planned
    }

    pub fn node_name(&self) -> &'static str {
        self.state.description.nodes()[self.planned_node()].name()
    }

    #[inline]
    pub fn forward<T: 'static>(&mut self, record: T) -> Result<()> {
        self.pass(&mut Some(record))
    }

    #[inline]
    pub fn forward_at<T: 'static>(&mut self, timestamp: i64, record: T) -> Result<()> {
        self.at(timestamp, |flow| flow.forward(record))
    }

    /// Runs `work` as if the record in flight had this timestamp.
    #[inline]
    pub fn at<T>(&mut self, timestamp: i64, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.state.origin.timestamp, timestamp);
        let result = work(self);
        self.state.origin.timestamp = outer;
        result
    }

    /// Runs `work` as if the record in flight had these headers.
    pub fn with_headers<T>(&mut self, headers: Headers, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.state.origin.headers, headers);
        let result = work(self);
        self.state.origin.headers = outer;
        result
    }

    /// Runs `work` on behalf of a record that was held back.
    pub fn resume(&mut self, origin: Origin, work: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let outer = std::mem::replace(&mut self.state.origin, origin);
        let result = work(self).map_err(|error| error.at(self.state.origin.position()));
        self.state.origin = outer;
        result
    }

    /// Hands the record in `slot` to the successors of the node that is running.
    #[inline(always)]
    pub fn pass(&mut self, slot: Slot<'_>) -> Result<()> {
        let current = self.state.node;
        let node = &self.nodes[current];
        let result = match node.successors[..] {
            [only] => self.enter(only, slot),
            _ => self.fan_out(node, slot),
        };
        self.state.node = current;
        result
    }

    #[inline(never)]
    fn fan_out(&mut self, node: &Node<'s>, slot: Slot<'_>) -> Result<()> {
        let Some((&last, others)) = node.successors.split_last() else { return Ok(()) };
        for &next in others {
            match node.copier {
                Some(copier) => copier(slot, &mut |copy| self.enter(next, copy))?,
                None => self.enter(next, slot)?,
            }
        }
        self.enter(last, slot)
    }

    #[inline(always)]
    fn enter(&mut self, node: usize, slot: Slot<'_>) -> Result<()> {
        self.state.node = node;
        match &self.nodes[node].operator {
            Some(operator) => operator.borrow_mut().process(self, slot),
            None => self.pass_on(slot),
        }
    }

    #[inline(never)]
    fn pass_on(&mut self, slot: Slot<'_>) -> Result<()> {
        self.pass(slot)
    }

    /// Writes the record in flight.
    #[inline]
    pub fn send(
        &mut self,
        destination: Destination<'_>,
        partition: Partition<'_>,
        key: Option<&[u8]>,
        value: Option<&[u8]>,
    ) -> Result<()> {
        let Origin { timestamp, ref headers, .. } = self.state.origin;
        self.output.send(Outgoing { destination, partition, timestamp, headers, key, value })
    }

    /// Notes a record that Kafka's semantics drop.
    #[cold]
    pub fn drop_record(&self, reason: &str) -> Result<()> {
        let Origin { topic, partition, offset, .. } = &self.state.origin;
        tracing::warn!(
            node = self.node_name(),
            topic = topic.as_deref(),
            partition,
            offset,
            "dropped a record: {reason}"
        );
        Ok(())
    }

    /// Applies the policy for records that do not decode.
    #[cold]
    pub fn reject(&mut self, record: &Incoming<'_>, error: Error) -> Result<()> {
        let Incoming { topic, partition, offset, key, value, .. } = *record;
        match &self.state.on_decode_error {
            OnDecodeError::Fail => return Err(error),
            OnDecodeError::Skip => tracing::warn!(topic, partition, offset, "skipped a record: {error}"),
            OnDecodeError::DeadLetter(dead_letters) => {
                tracing::warn!(topic, partition, offset, "sent a record to `{dead_letters}`: {error}");
                let mut headers = record.headers.clone();
                let notes = [
                    ("message", error.to_string()),
                    ("topic", topic.to_owned()),
                    ("partition", partition.to_string()),
                    ("offset", offset.to_string()),
                ];
                for (name, note) in notes {
                    headers.push(format!("__streams.errors.{name}"), Some(note.into_bytes()));
                }
                let timestamp = if record.timestamp < 0 { self.state.now } else { record.timestamp };
                let (destination, partition) = (Destination::Topic(dead_letters), Partition::ByKey);
                self.output.send(Outgoing { destination, partition, timestamp, headers: &headers, key, value })?;
            }
        }
        self.state.undecodable += 1;
        Ok(())
    }
}
