//! Leaves it to a test when each record is read and each cache is flushed, which on a cluster is a matter of chance.
//!
//! It serves the project's own tests, and is not a supported interface.

use super::topics::{PartitionId, TopicId};
use super::{Driver, DriverBuilder};
use crate::error::{Error, Result};

#[doc(hidden)]
impl<Settings> DriverBuilder<'_, Settings> {
    /// Records then wait for [`Driver::step`], and cached writes for [`Driver::flush`].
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
        id.map_or(Ok(()), |id| self.process_next(id))
    }

    /// Flushes the caches of each task that `is_chosen` picks.
    pub fn flush(&mut self, mut is_chosen: impl FnMut() -> bool) -> Result<(), Error> {
        self.tasks.iter_mut().filter(|_| is_chosen()).try_for_each(|task| task.flush(&mut self.topics))
    }
}
