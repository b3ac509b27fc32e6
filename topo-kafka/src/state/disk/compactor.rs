//! Keeps the last record of each key of a changelog's partition, in a folder, so that memory is bounded.

use std::path::Path;

use fjall::{Database, Keyspace, KeyspaceCreateOptions};
use topo_core::description::StoreKind;
use topo_runtime::Headers;
use topo_runtime::runner::{ByteReader, Incoming};

use crate::model::{Error, Outcome, fingerprint};
use crate::state::storage::unusable_folder;

const MEMTABLE_BYTES: u64 = 16 << 20;
/// fjall takes keys of 1 to 65,535 bytes, so a longer one goes by its start and its hash.
const LONGEST_KEY: usize = 1024;

pub struct Compactor<'a> {
    keyspace: Keyspace,
    _database: Database,
    folder: &'a Path,
    kind: StoreKind,
}

impl<'a> Compactor<'a> {
    /// Its files are deleted when it is dropped.
    pub fn open(folder: &'a Path, kind: StoreKind, partition: i32) -> Outcome<Self> {
        let failed = |error| unusable_folder(folder, error);
        let database =
            Database::builder(folder.join(partition.to_string())).temporary(true).manual_journal_persist(true);
        let database = database.worker_threads(1).open().map_err(failed)?;
        let options =
            || KeyspaceCreateOptions::default().max_memtable_size(MEMTABLE_BYTES).manual_journal_persist(true);
        Ok(Self { keyspace: database.keyspace("entries", options).map_err(failed)?, _database: database, folder, kind })
    }

    pub fn add(&self, record: &Incoming<'_>) -> Outcome {
        let (Incoming { timestamp, offset, value, .. }, Some(key)) = (record, record.key) else { return Ok(()) };
        let (start, rest) = key.split_at(key.len().min(LONGEST_KEY));
        let hash = (!rest.is_empty()).then(|| fingerprint(rest, key).to_be_bytes());
        let address = [&[0], start, hash.as_slice().as_flattened()].concat();
        let has_later_version =
            |stored: fjall::Slice| ByteReader::new(&stored).i64().is_ok_and(|time| time > *timestamp);
        match (self.kind, value) {
            // A joined stream logs its null values, and keeps none.
            (StoreKind::JoinWindow, None) => return Ok(()),
            (StoreKind::Versioned, _)
                if self.keyspace.get(&address).map_err(|it| self.failed(it))?.is_some_and(has_later_version) =>
            {
                return Ok(());
            }
            _ => {}
        }
        let length = value.map_or(-1, |value| value.len() as i32).to_be_bytes();
        let stored =
            [&timestamp.to_be_bytes(), &offset.to_be_bytes(), &length[..], value.unwrap_or_default(), key].concat();
        Ok(self.keyspace.insert(address, stored).map_err(|error| self.failed(error))?)
    }

    /// Those that are not deleted, in the order of their keys' bytes.
    pub fn each(&self, topic: &str, partition: i32, mut visit: impl FnMut(&Incoming<'_>) -> Outcome) -> Outcome {
        for entry in self.keyspace.iter() {
            let stored = entry.value().map_err(|error| self.failed(error))?;
            let mut reader = ByteReader::new(&stored);
            let fields = reader.i64().and_then(|timestamp| Ok((timestamp, reader.i64()?, reader.sized()?)));
            if let (timestamp, offset, value @ Some(_)) = fields.map_err(|error| self.failed(error))? {
                visit(&Incoming {
                    topic,
                    partition,
                    offset,
                    timestamp,
                    headers: &Headers::new(),
                    key: Some(reader.rest()),
                    value,
                })?;
            }
        }
        Ok(())
    }

    fn failed(&self, error: impl std::fmt::Display) -> Error {
        unusable_folder(self.folder, error)
    }
}
