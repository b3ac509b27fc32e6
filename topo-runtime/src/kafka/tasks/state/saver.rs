//! The thread that writes tables, so that tasks wait neither for the sorting nor for the disk.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock, mpsc};
use std::thread::{self, JoinHandle};

use fjall::Keyspace;

use super::Checkpoint;
use super::disk::Disk;
use super::merge::visit_with_stored;
use super::writes::Writes;
use crate::kafka::Error;
use crate::kafka::failure::fault::{Fault, Outcome};
use crate::store::Direction;

/// Sorts after every key of a store.
pub(super) const CHECKPOINT_KEY: &[u8] = &[0xFF];

/// Committed writes on their way to the disk. They can be read meanwhile.
pub(super) struct Save {
    pub writes: Writes,
    checkpoint: Option<Checkpoint>,
    outcome: OnceLock<Outcome>,
}

type Job = (Keyspace, Arc<Save>);

/// Dropping it waits for the saves that were begun.
pub(super) struct Saver {
    pub disk: Arc<Disk>,
    running: Option<(mpsc::Sender<Job>, JoinHandle<()>)>,
}

impl Saver {
    pub fn start(disk: Disk) -> Outcome<Self> {
        let (disk, (sender, saves)) = (Arc::new(disk), mpsc::channel::<Job>());
        let shared = Arc::clone(&disk);
        let spawned = thread::Builder::new().name("topo-saver".to_owned()).spawn(move || {
            for (keyspace, save) in saves {
                let written = catch_unwind(AssertUnwindSafe(|| save.write(&shared, &keyspace)));
                let malformed = || Fault::Damaged("the database is malformed".to_owned());
                let outcome = written.unwrap_or_else(|_| Err(shared.failure.get_or_init(malformed).clone()));
                drop(keyspace);
                save.outcome.set(outcome).ok();
            }
        });
        let thread = spawned.map_err(|error| Error::Config(format!("could not start a thread: {error}")))?;
        Ok(Self { disk, running: Some((sender, thread)) })
    }

    /// A failure also shows in the [`Disk`].
    pub fn begin(&self, keyspace: &Keyspace, writes: Writes, checkpoint: Option<Checkpoint>) -> Arc<Save> {
        let save = Arc::new(Save { writes, checkpoint, outcome: OnceLock::new() });
        let (sender, _) = self.running.as_ref().expect("only dropping takes it");
        sender.send((keyspace.clone(), Arc::clone(&save))).expect("the thread outlives the sender");
        save
    }
}

impl Drop for Saver {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.running.take() {
            drop(sender);
            thread.join().ok();
        }
    }
}

impl Save {
    pub fn is_over(&self) -> bool {
        self.outcome.get().is_some()
    }

    pub fn wait(&self) -> Outcome {
        self.outcome.wait().clone()
    }

    fn write(&self, disk: &Disk, keyspace: &Keyspace) -> Outcome {
        disk.make_room(keyspace)?;
        self.ingest(keyspace).map_err(|error| disk.fail(error))
    }

    /// The writes and their checkpoint become durable in one atomic step.
    fn ingest(&self, keyspace: &Keyspace) -> fjall::Result<()> {
        let mut table = keyspace.start_ingestion()?;
        let deleted = self.writes.deleted_ranges().flat_map(|range| keyspace.range(range));
        let mut failure = Ok(());
        visit_with_stored(
            self.writes.memtable.sorted(),
            deleted,
            |_| true,
            Direction::Ascending,
            |(key, value)| {
                failure = match value {
                    Some(value) => table.write(key, value),
                    None => table.write_tombstone(key),
                };
                if failure.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            },
        )?;
        failure?;
        match &self.checkpoint {
            Some(checkpoint) => table.write(CHECKPOINT_KEY, checkpoint.encode())?,
            None => table.write_tombstone(CHECKPOINT_KEY)?,
        }
        table.finish()
    }
}
