//! Forwards records from a node to its successors, and to the output.

use std::any::Any;
use std::ops::Range;

use super::failures::record_bytes;
use super::stage::Stage;
use super::state::State;
use super::{Destination, NodeId, Outgoing, Output, Partition, Slot, StoreId};
use crate::codec::Place;
use crate::error::{Error, ErrorKind, Result};
use crate::failure::Occasion;
use crate::record::Headers;
use crate::record_context::RecordContext;

/// Where a stage stands while its predecessor hands a record to several successors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Turn {
    /// It has the record now, or there is no such record.
    Now,
    Waiting,
    Served,
}

/// What an operator can reach while it runs.
pub(crate) struct NodeContext<'a, 's> {
    pub(super) stages: &'a [Stage<'s>],
    pub state: &'a mut State<'s>,
    pub(super) output: &'a mut dyn Output,
}

impl<'s> NodeContext<'_, 's> {
    pub fn reborrow(&mut self) -> NodeContext<'_, 's> {
        NodeContext { stages: self.stages, state: self.state, output: self.output }
    }

    pub fn timestamp(&self) -> i64 {
        self.state.record_context.timestamp
    }

    /// The node that is running.
    pub fn node_id(&self) -> NodeId {
        self.stages[self.state.stage].node
    }

    pub fn node_name(&self) -> &'static str {
        self.state.description.nodes()[self.node_id().0].name()
    }

    /// The context of the codecs of a store.
    #[inline]
    pub fn in_store(&self, store: StoreId) -> Place<'_> {
        self.state.codecs.store(store)
    }

    /// That of the topic of the running sink.
    #[inline]
    pub fn in_sink(&self) -> Place<'_> {
        self.state.codecs.sink(self.node_id())
    }

    /// That of the first topic that the running node's records reach, if they reach any.
    pub fn in_next_sink(&self) -> Option<Place<'_>> {
        let next = |stage: &&Stage<'_>| stage.successors.first().map(|&next| &self.stages[next]);
        let last = std::iter::successors(Some(&self.stages[self.state.stage]), next).last()?.node;
        (!self.state.description.nodes()[last.0].topics().is_empty()).then(|| self.state.codecs.sink(last))
    }

    #[inline]
    pub fn forward<T: 'static>(&mut self, record: T) -> Result<()> {
        self.forward_slot(&mut Some(record))
    }

    #[inline]
    pub fn forward_at<T: 'static>(&mut self, timestamp: i64, record: T) -> Result<()> {
        self.with_timestamp(timestamp, |context| context.forward(record))
    }

    /// Runs `work` as if the record in flight had this timestamp.
    #[inline]
    pub fn with_timestamp<T>(&mut self, timestamp: i64, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.state.record_context.timestamp, timestamp);
        let result = work(self);
        self.state.record_context.timestamp = outer;
        result
    }

    /// Runs `work` as if the record in flight had these headers.
    pub fn with_headers<T>(&mut self, headers: Headers, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.state.record_context.headers, headers);
        let result = work(self);
        self.state.record_context.headers = outer;
        result
    }

    /// Runs `work` with the context of a record that was cached or buffered.
    pub fn with_record_context(
        &mut self,
        record_context: RecordContext,
        work: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let outer = std::mem::replace(&mut self.state.record_context, record_context);
        let result = work(self).map_err(|error| error.at(self.state.record_context.position()));
        self.state.record_context = outer;
        result
    }

    /// Hands the record in `slot` to the successors of the stage that is running.
    #[inline(always)]
    pub fn forward_slot(&mut self, slot: Slot<'_>) -> Result<()> {
        let current = self.state.stage;
        let stage = &self.stages[current];
        let result = match stage.successors[..] {
            [only] => self.enter(only, slot),
            _ => self.fan_out(stage, slot),
        };
        self.state.stage = current;
        self.state.meter.switch(current);
        result
    }

    #[inline(never)]
    fn fan_out(&mut self, stage: &Stage<'s>, slot: Slot<'_>) -> Result<()> {
        let successors = &stage.successors;
        successors.iter().for_each(|&next| self.state.turns[next] = Turn::Waiting);
        let result = successors.iter().enumerate().try_for_each(|(position, &next)| {
            self.state.turns[next] = Turn::Now;
            match stage.copier.filter(|_| position + 1 < successors.len()) {
                Some(copier) => copier(slot, &mut |copy| self.enter(next, copy))?,
                None => self.enter(next, slot)?,
            }
            self.state.turns[next] = Turn::Served;
            Ok(())
        });
        successors.iter().for_each(|&next| self.state.turns[next] = Turn::Now);
        result
    }

    /// Has the operator of `stage` emit what is due.
    pub(super) fn close(&mut self, stage: usize, close_times: Range<i64>) -> Result<()> {
        let Some(operator) = &self.stages[stage].operator else { return Ok(()) };
        (self.state.stage, self.state.occasion) = (stage, Occasion::Closing);
        self.state.meter.switch(stage);
        let result = operator.borrow_mut().close(self, close_times);
        self.state.meter.pause();
        result.map_err(|error| error.at(self.state.record_context.position()))
    }

    /// Whether a `group_by` takes the old values of this node out of its totals, with no store between them.
    pub fn feeds_totals(&self, node: NodeId) -> bool {
        self.state.timing.feeds_totals[node.0]
    }

    /// For a node that has one predecessor.
    #[inline]
    pub fn turn(&self, node: NodeId) -> Turn {
        self.state.turns[node.0]
    }

    #[inline(always)]
    fn enter(&mut self, stage: usize, slot: Slot<'_>) -> Result<()> {
        self.state.stage = stage;
        self.state.meter.enter(stage);
        match &self.stages[stage].operator {
            Some(operator) => operator.borrow_mut().process(self, slot).or_else(|error| self.settle(error)),
            None => self.pass_through(slot),
        }
    }

    #[inline(never)]
    fn pass_through(&mut self, slot: Slot<'_>) -> Result<()> {
        self.forward_slot(slot)
    }

    /// The partition that the running sink's partitioner picks, if it has one that picks any.
    #[inline]
    pub fn chosen_partition(&mut self, destination: Destination<'_>, record: &dyn Any) -> Result<Option<i32>> {
        let Some(partitioner) = &self.stages[self.state.stage].partitioner else { return Ok(None) };
        let count = self.output.partition_count(destination)?.cast_unsigned();
        match self.call(|| partitioner(record, count))? {
            None => Ok(None),
            Some(partition) if partition < count => Ok(Some(partition.cast_signed())),
            Some(partition) => {
                let message =
                    format!("the partitioner of `{}` chose {partition}, of {count} partitions", self.node_name());
                Err(Error::new(ErrorKind::Output, message).for_policy())
            }
        }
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
        let RecordContext { timestamp, ref headers, .. } = self.state.record_context;
        if let Destination::Sink(NodeId(sink)) = destination {
            self.state.latest[sink] = self.state.latest[sink].max(timestamp);
        }
        self.check_size(destination, record_bytes(key, value, headers))?;
        self.output.send(Outgoing { destination, partition, timestamp, headers, key, value })
    }
}
