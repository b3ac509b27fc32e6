//! The instance's database in fjall, and what its errors mean.

use std::io::ErrorKind as Io;
use std::num::NonZero;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock, mpsc};
use std::thread::{self, JoinHandle};

use fjall::PersistMode;
use topo_runtime::runner::Direction;

use super::tuning::{BLOCK_CACHE_BYTES, keyspace_options};
use crate::clock;
use crate::config::TIMING;
use crate::model::{Error, Fault, Outcome};
use crate::state::storage::{Database, EntryWriter, Keyspace, Slice, StoredEntry, unusable_folder};

/// The database's place in the state folder.
pub const STORES: &str = "stores";
/// fjall's default of 900 leaves the clients no room under the usual limit of 1,024.
const OPEN_TABLES: usize = 256;
/// With this many tables waiting for the compactor, a save waits for it too.
const CROWDED_TABLES: usize = 32;
/// The files count their runs in one byte, and would be unreadable with more.
const MOST_TABLES: usize = 240;

type SaveJob = Box<dyn FnOnce() + Send>;

/// Dropping it waits for the saves that were begun.
pub struct FjallDatabase {
    files: Arc<Files>,
    saver: Option<(mpsc::Sender<SaveJob>, JoinHandle<()>)>,
}

struct Files {
    database: fjall::Database,
    state_folder: PathBuf,
    /// fjall advises starting over after any error, so the first one ends the use of every store.
    failure: OnceLock<Fault>,
}

struct FjallKeyspace {
    keyspace: fjall::Keyspace,
    files: Arc<Files>,
}

impl FjallDatabase {
    pub fn open(state_folder: &Path) -> Outcome<Self> {
        let (files, (sender, saves)) = (Files::open(state_folder, &state_folder.join(STORES))?, mpsc::channel());
        let save_all = move || saves.into_iter().for_each(|save: SaveJob| save());
        let spawned = thread::Builder::new().name("topo-saver".to_owned()).spawn(save_all);
        let thread = spawned.map_err(|error| Error::Config(format!("could not start a thread: {error}")))?;
        Ok(Self { files, saver: Some((sender, thread)) })
    }
}

impl Drop for FjallDatabase {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.saver.take() {
            drop(sender);
            thread.join().ok();
        }
    }
}

impl Database for FjallDatabase {
    fn names(&self) -> Vec<String> {
        self.files.database.list_keyspace_names().iter().map(|name| name.to_string()).collect()
    }

    fn keyspace(&self, name: &str) -> Outcome<Arc<dyn Keyspace>> {
        Ok(Arc::new(FjallKeyspace { keyspace: self.files.keyspace(name)?, files: Arc::clone(&self.files) }))
    }

    /// `Keyspace::clear` is no substitute: recovery replays it from the journal, over tables ingested since.
    fn delete(&self, name: &str) -> Outcome {
        self.files.database.delete_keyspace(self.files.keyspace(name)?).map_err(|error| self.files.fail(error))
    }

    fn copy_aside(&self, name: &str) -> Outcome<PathBuf> {
        let files = &self.files;
        let path = unused_path(&files.state_folder.join("set-aside"), name);
        let (keyspace, aside) = (files.keyspace(name)?, Files::open(&files.state_folder, &path)?);
        let copy = aside.keyspace(name)?;
        let mut table = copy.start_ingestion().map_err(|error| files.fail(error))?;
        let written =
            keyspace.iter().try_for_each(|entry| entry.into_inner().and_then(|(key, value)| table.write(key, value)));
        written.and_then(|()| table.finish()).map_err(|error| files.fail(error))?;
        Ok(path)
    }

    fn schedule(&self, save: SaveJob) {
        let (sender, _) = self.saver.as_ref().expect("only dropping takes it");
        sender.send(save).expect("the thread outlives the sender");
    }

    fn check(&self) -> Outcome {
        self.files.failure.get().cloned().map_or(Ok(()), Err)
    }
}

impl Files {
    fn open(state_folder: &Path, path: &Path) -> Outcome<Arc<Self>> {
        let open = || {
            let builder = fjall::Database::builder(path).cache_size(BLOCK_CACHE_BYTES);
            builder.max_cached_files(Some(OPEN_TABLES)).worker_threads(1).open()
        };
        let database = catch_unwind(open).map_err(|_| malformed())?.map_err(|error| classify(state_folder, &error))?;
        Ok(Arc::new(Self { database, state_folder: state_folder.to_owned(), failure: OnceLock::new() }))
    }

    fn keyspace(&self, name: &str) -> Outcome<fjall::Keyspace> {
        let options = || keyspace_options(thread::available_parallelism().map_or(1, NonZero::get));
        self.database.keyspace(name, options).map_err(|error| self.fail(error))
    }

    #[cold]
    fn fail(&self, error: fjall::Error) -> Fault {
        self.failure.get_or_init(|| classify(&self.state_folder, &error)).clone()
    }
}

impl FjallKeyspace {
    /// Must precede each ingestion, which by itself notices neither a compactor that lags nor one that has failed.
    fn make_room(&self) -> fjall::Result<()> {
        let deadline = clock::now() + TIMING.longest_wait_for_compactor;
        loop {
            self.files.database.persist(PersistMode::Buffer)?;
            match self.keyspace.l0_table_count() {
                MOST_TABLES.. => return Err(fjall::Error::Poisoned),
                CROWDED_TABLES.. if clock::now() < deadline => thread::sleep(TIMING.compactor_wait),
                _ => return Ok(()),
            }
        }
    }
}

impl Keyspace for FjallKeyspace {
    fn get(&self, key: &[u8]) -> Outcome<Option<Slice>> {
        self.keyspace.get(key).map_err(|error| self.files.fail(error))
    }

    fn range(&self, from: &[u8], to: &[u8], direction: Direction) -> Box<dyn Iterator<Item = StoredEntry> + '_> {
        let entries = self.keyspace.range(from..to).map(|it| it.into_inner().map_err(|error| self.files.fail(error)));
        if direction == Direction::Ascending { Box::new(entries) } else { Box::new(entries.rev()) }
    }

    fn ingest(&self, fill: &dyn Fn(EntryWriter<'_>) -> Outcome) -> Outcome {
        let fail = |error| self.files.fail(error);
        let ingest = || {
            let mut table = self.make_room().and_then(|()| self.keyspace.start_ingestion()).map_err(fail)?;
            fill(&mut |(key, value)| match value {
                Some(value) => table.write(key, value).map_err(fail),
                None => table.write_tombstone(key).map_err(fail),
            })?;
            table.finish().map_err(fail)
        };
        catch_unwind(AssertUnwindSafe(ingest))
            .unwrap_or_else(|_| Err(self.files.failure.get_or_init(malformed).clone()))
    }

    fn entries(&self) -> usize {
        // Each table was written with a checkpoint.
        self.keyspace.approximate_len().saturating_sub(self.keyspace.table_count())
    }

    fn disk_bytes(&self) -> u64 {
        self.keyspace.disk_space()
    }
}

/// fjall panics on some damaged files.
fn malformed() -> Fault {
    Fault::Damaged("the database is malformed".to_owned())
}

/// `name`, or if the folder has that, `name-2` and so on.
pub fn unused_path(folder: &Path, name: &str) -> PathBuf {
    let mut names = std::iter::once(name.to_owned()).chain((2_u64..).map(|number| format!("{name}-{number}")));
    folder.join(names.find(|name| !folder.join(name).exists()).expect("the numbers do not end"))
}

/// A full disk or a missing permission is no reason to give up the files.
fn classify(folder: &Path, error: &fjall::Error) -> Fault {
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
        (fjall::Error::Locked, _) => Fault::Fatal(unusable_folder(folder, "its database is in use")),
        (fjall::Error::Poisoned, _) => Fault::Fatal(unusable_folder(
            folder,
            "its files could not be compacted\n\
             help: if the disk is full, make room; otherwise delete the folder, and the stores are restored",
        )),
        (_, Some(io)) if !is_damage(io.kind()) => Fault::Fatal(unusable_folder(folder, io)),
        _ => Fault::Damaged(error.to_string()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_compactor_that_has_failed_fails_a_save() {
        let folder = tempfile::tempdir().unwrap();
        let database = FjallDatabase::open(folder.path()).unwrap();
        let keyspace = database.keyspace("store").unwrap();
        let save = || keyspace.ingest(&|write| write((b"key", Some(&[7; 500]))));
        save().unwrap();
        let tables = database.files.keyspace("store").unwrap().path().join("tables");
        for table in std::fs::read_dir(tables).unwrap().map(|entry| entry.unwrap().path()) {
            let mut bytes = std::fs::read(&table).unwrap();
            bytes[40] ^= 1;
            std::fs::write(table, bytes).unwrap();
        }
        let fault = (0..200).find_map(|_| save().err()).expect("no save has failed");
        assert!(fault.into_error().to_string().contains("could not be compacted"));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn many_tables_keep_few_files_open() {
        let parent = tempfile::tempdir().unwrap();
        let files = Files::open(parent.path(), &parent.path().join(STORES)).unwrap();
        let keyspace = files.keyspace("store").unwrap();
        let keys = || (0..400_u32).map(u32::to_be_bytes);
        for key in keys() {
            let mut table = keyspace.start_ingestion().unwrap();
            table.write(key, "value").and_then(|()| table.finish()).unwrap();
        }
        assert!(keys().all(|key| keyspace.contains_key(key).unwrap()) && keyspace.table_count() > 300);
        let files = std::fs::read_dir("/proc/self/fd").unwrap().filter_map(|it| it.ok()?.path().read_link().ok());
        assert!(files.filter(|file| file.starts_with(parent.path())).count() < 300);
    }
}
