//! The runnable graph: its stages, and the operators and sources in them.

use std::any::Any;
use std::cell::RefCell;
use std::ops::Range;

use super::placement::{Placement, SourceKey};
use super::state::State;
use super::{NodeContext, NodeId, Slot, StoreId};
use crate::codec::Types;
use crate::error::Result;
use crate::incoming::Incoming;

/// The work of a processor or a sink.
pub(crate) trait Operator<'s> {
    fn process(&mut self, context: &mut NodeContext<'_, 's>, slot: Slot<'_>) -> Result<()>;

    /// Runs once, after the stores are restored.
    fn start(&mut self, _flow: &mut NodeContext<'_, 's>) -> Result<()> {
        Ok(())
    }

    /// Emits the results that are due, since its clock has moved between these close times without a record.
    fn close(&mut self, _flow: &mut NodeContext<'_, 's>, _close_times: Range<i64>) -> Result<()> {
        Ok(())
    }

    /// Logs and forwards what its store has cached.
    fn flush(&mut self, _flow: &mut NodeContext<'_, 's>) -> Result<()> {
        Ok(())
    }
}

/// The work of a source.
pub(crate) trait Source<'s> {
    fn has_extractor(&self) -> bool;

    fn takes_partition_time(&self) -> bool;

    /// What its extractor makes of `record`, if it has one and the record decodes.
    fn extract_timestamp(&self, state: &State<'_>, record: &Incoming<'_>) -> Result<Option<i64>>;

    fn process(&self, context: &mut NodeContext<'_, 's>, record: &Incoming<'_>) -> Result<()>;
}

/// Takes the key and the value that reach a sink, as a pair, and the partition count of its topic.
/// `None` leaves the choice to the default.
pub(super) type Partitioner<'s> = Box<dyn Fn(&dyn Any, u32) -> Option<u32> + 's>;

/// Lends a clone of the record in a slot.
pub(super) type Copier = fn(Slot<'_>, &mut dyn FnMut(Slot<'_>) -> Result<()>) -> Result<()>;

/// One operator of a node. A node of the description may need several in a row, such as a mapper and then a store.
///
/// The first stage of each node has that node's index. Later stages follow after all the first ones.
#[derive(Default)]
pub(super) struct Stage<'s> {
    pub node: NodeId,
    /// Indexes of stages.
    pub successors: Vec<usize>,
    /// Without one, the stage forwards its records unchanged.
    pub operator: Option<RefCell<Box<dyn Operator<'s> + 's>>>,
    pub source: Option<Box<dyn Source<'s> + 's>>,
    /// Without one, the successors are offered the same record in turn, as the branches of a split are.
    pub copier: Option<Copier>,
    /// Of a source or a sink, unless its topic has a format of Kafka's own.
    pub types: Option<Types>,
    /// In the first stage of a processor, the stores of the tables that it lists.
    pub tables: Vec<StoreId>,
    pub partitioner: Option<Partitioner<'s>>,
    /// Of a sink: whether its records name their partitions, whatever their keys.
    pub names_partitions: bool,
    /// Of a source of the user's own types.
    pub key: Option<SourceKey>,
    pub placement: Option<Box<Placement>>,
}
