//! Committed writes on their way to the disk.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use topo_runtime::runner::{Direction, Entry};

use super::merge::visit_with_stored;
use super::storage::{EntryWriter, Keyspace};
use super::writes::Writes;
use crate::model::{Checkpoint, Outcome};

/// Sorts after every key of a store.
pub const CHECKPOINT_KEY: &[u8] = &[0xFF];

/// Its writes can be read meanwhile.
pub struct Save {
    keyspace: Arc<dyn Keyspace>,
    pub writes: Writes,
    checkpoint: Option<Checkpoint>,
    outcome: OnceLock<Outcome>,
}

impl Save {
    pub fn new(keyspace: Arc<dyn Keyspace>, writes: Writes, checkpoint: Option<Checkpoint>) -> Self {
        Self { keyspace, writes, checkpoint, outcome: OnceLock::new() }
    }

    pub fn is_over(&self) -> bool {
        self.outcome.get().is_some()
    }

    /// Makes the writes and their checkpoint durable, or waits for the thread that is doing so.
    pub fn finish(&self) -> Outcome {
        self.outcome.get_or_init(|| self.keyspace.ingest(&|write| self.write_entries(write))).clone()
    }

    fn write_entries(&self, write: EntryWriter<'_>) -> Outcome {
        let ranges = self.writes.deleted_ranges();
        let deleted = ranges.flat_map(|range| self.keyspace.range(range.start, range.end, Direction::Ascending));
        let mut written = Ok(());
        let visit = |entry: Entry<'_>| {
            written = write(entry);
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        visit_with_stored(self.writes.memtable.sorted(), deleted, |_| true, Direction::Ascending, visit)?;
        written?;
        write((CHECKPOINT_KEY, self.checkpoint.as_ref().map(Checkpoint::encode).as_deref()))
    }
}
