//! The instance's database, and what its errors mean.

use std::io::ErrorKind as Io;
use std::num::NonZero;
use std::panic::catch_unwind;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use fjall::{Database, Keyspace, PersistMode};

use super::StateDir;
use super::tuning::{BLOCK_CACHE_BYTES, keyspace_options};
use crate::kafka::failure::fault::{Fault, Outcome};
use crate::partitioning::murmur;

/// fjall's default of 900 leaves the clients no room under the usual limit of 1,024.
const OPEN_TABLES: usize = 256;
/// With this many tables waiting for the compactor, a save waits for it too.
const CROWDED_TABLES: usize = 32;
const LONGEST_WAIT_FOR_COMPACTOR: Duration = Duration::from_secs(5);
/// The files count their runs in one byte, and would be unreadable with more.
const MOST_TABLES: usize = 240;

pub(super) struct Disk {
    database: Database,
    state_dir: Arc<StateDir>,
    /// fjall advises starting over after any error, so the first one ends the use of every store.
    pub failure: OnceLock<Fault>,
}

impl Disk {
    pub fn open(state_dir: &Arc<StateDir>) -> Outcome<Self> {
        Self::open_at(state_dir, &state_dir.stores())
    }

    fn open_at(state_dir: &Arc<StateDir>, path: &Path) -> Outcome<Self> {
        let open = || {
            Database::builder(path)
                .cache_size(BLOCK_CACHE_BYTES)
                .max_cached_files(Some(OPEN_TABLES))
                .worker_threads(1)
                .open()
        };
        let opened = catch_unwind(open).map_err(|_| Fault::Damaged("the database is malformed".to_owned()))?;
        let database = opened.map_err(|error| classify(state_dir, &error))?;
        Ok(Self { database, state_dir: Arc::clone(state_dir), failure: OnceLock::new() })
    }

    pub fn keyspace(&self, name: &str) -> Outcome<Keyspace> {
        let options = || keyspace_options(thread::available_parallelism().map_or(1, NonZero::get));
        self.database.keyspace(name, options).map_err(|error| self.fail(error))
    }

    /// Must precede each ingestion, which by itself notices neither a compactor that lags nor one that has failed.
    pub fn make_room(&self, keyspace: &Keyspace) -> Outcome {
        let deadline = Instant::now() + LONGEST_WAIT_FOR_COMPACTOR;
        loop {
            self.database.persist(PersistMode::Buffer).map_err(|error| self.fail(error))?;
            match keyspace.l0_table_count() {
                MOST_TABLES.. => return Err(self.fail(fjall::Error::Poisoned)),
                CROWDED_TABLES.. if Instant::now() < deadline => thread::sleep(Duration::from_millis(10)),
                _ => return Ok(()),
            }
        }
    }

    pub fn names(&self) -> Vec<String> {
        self.database.list_keyspace_names().iter().map(|name| name.to_string()).collect()
    }

    /// Copies a keyspace into a database of its own, and says where that is.
    pub fn copy_aside(&self, name: &str) -> Outcome<PathBuf> {
        let path = self.state_dir.place_aside(name);
        let (keyspace, aside) = (self.keyspace(name)?, Self::open_at(&self.state_dir, &path)?);
        let copy = aside.keyspace(name)?;
        let mut table = copy.start_ingestion().map_err(|error| self.fail(error))?;
        let written =
            keyspace.iter().try_for_each(|entry| entry.into_inner().and_then(|(key, value)| table.write(key, value)));
        written.and_then(|()| table.finish()).map_err(|error| self.fail(error))?;
        Ok(path)
    }

    /// `Keyspace::clear` is no substitute: recovery replays it from the journal, over tables ingested since.
    pub fn delete(&self, name: &str) -> Outcome {
        self.database.delete_keyspace(self.keyspace(name)?).map_err(|error| self.fail(error))
    }

    pub fn fail(&self, error: fjall::Error) -> Fault {
        self.failure.get_or_init(|| classify(&self.state_dir, &error)).clone()
    }
}

/// A full disk or a missing permission is no reason to give up the files.
fn classify(state_dir: &StateDir, error: &fjall::Error) -> Fault {
    let mut causes = std::iter::successors(Some(error as &dyn std::error::Error), |error| error.source());
    let io = causes.find_map(|cause| cause.downcast_ref::<std::io::Error>());
    let is_damage = |kind| {
        matches!(
            kind,
            Io::NotFound
                | Io::AlreadyExists
                | Io::UnexpectedEof
                | Io::InvalidData
                | Io::InvalidInput
                | Io::NotADirectory
                | Io::IsADirectory
                | Io::Other
        )
    };
    match (error, io) {
        (fjall::Error::Locked, _) => Fault::Fatal(state_dir.error("its database is in use")),
        (fjall::Error::Poisoned, _) => Fault::Fatal(state_dir.error(
            "its files could not be compacted\n\
             help: if the disk is full, make room; otherwise delete the folder, and the stores are restored",
        )),
        (_, Some(io)) if !is_damage(io.kind()) => Fault::Fatal(state_dir.error(io)),
        _ => Fault::Damaged(error.to_string()),
    }
}

/// Named after the store and not the task, so that state outlives a renumbering of sub-topologies.
pub(super) fn keyspace_name(store: &str, partition: i32) -> String {
    format!("{}#{partition}", stem(store))
}

/// fjall allows 255 bytes, which a store's name may nearly fill.
pub(super) fn stem(store: &str) -> String {
    match store.get(..200) {
        Some(start) if store.len() > 240 => format!("{start}${:08x}", murmur::hash(store.as_bytes())),
        _ => store.to_owned(),
    }
}
