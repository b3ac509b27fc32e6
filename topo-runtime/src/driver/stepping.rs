//! Leaves it to a test when each record is read and each task commits, which on a cluster is a matter of chance.
//!
//! It serves the project's own tests, and is not a supported interface.

use super::topics::{PartitionId, TopicId};
use super::{Driver, DriverBuilder};
use crate::error::{Error, Result};

#[doc(hidden)]
impl<Settings> DriverBuilder<'_, Settings> {
    /// Records then wait for [`Driver::step`], cached writes for [`Driver::commit`], and time for
    /// [`Driver::share_time`].
    pub fn step_by_step(self) -> Self {
        Self { is_stepped: true, ..self }
    }
}

#[doc(hidden)]
impl Driver<'_> {
    /// How many partitions have a record that waits.
    pub fn waiting_partitions(&mut self) -> usize {
        let newly_pending = std::mem::take(&mut self.topics.newly_pending);
        newly_pending.into_iter().for_each(|id| self.schedule(id));
        self.waiting().count()
    }

    fn waiting(&self) -> impl Iterator<Item = PartitionId> {
        self.topics.by_name.values().enumerate().flat_map(|(topic, it)| {
            let waiting = it.partitions.iter().enumerate().filter(|(_, queue)| queue.pending.len() > 0);
            waiting.map(move |(partition, _)| PartitionId { topic: TopicId(topic), partition })
        })
    }

    /// Processes the next record of one of those partitions. Those of internal topics come first.
    pub fn step(&mut self, waiting_partition: usize) -> Result<(), Error> {
        let id = self.waiting().nth(waiting_partition);
        self.advance_time(None)?;
        id.map_or(Ok(()), |id| self.process_next(id))
    }
}
