//! A state folder in memory. A save takes time, and a kill loses those that are not over.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound::{Excluded, Included};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};

use topo_kafka::Error;
use topo_kafka::model::{Checkpoint, Outcome, TopicId};
use topo_kafka::state::{Database, EntryWriter, Keyspace, Slice, StateFolder, StoredEntry};
use topo_runtime::runner::Direction;

use crate::topics::check_checkpoint;
use crate::world::{after, current_process, is_dead, milliseconds, pick};

#[derive(Clone, Default)]
struct Files {
    keyspaces: BTreeMap<String, BTreeMap<Vec<u8>, Slice>>,
    inputs: BTreeSet<u64>,
}

#[derive(Clone)]
pub struct Disk {
    instance_id: String,
    files: Arc<Mutex<Files>>,
}

impl Disk {
    pub fn empty() -> Self {
        Self { instance_id: format!("{:08x}", pick(0..1 << 32)), files: Arc::default() }
    }

    /// What it holds now. The threads of a process that was killed go on with the original.
    pub fn copy(&self) -> Self {
        Self { instance_id: self.instance_id.clone(), files: Arc::new(Mutex::new(self.files().clone())) }
    }

    fn files(&self) -> MutexGuard<'_, Files> {
        self.files.lock().unwrap()
    }
}

impl StateFolder for Disk {
    fn path(&self) -> &Path {
        Path::new("state")
    }

    fn instance_id(&self) -> &str {
        &self.instance_id
    }

    fn open_database(&self) -> Outcome<Arc<dyn Database>> {
        Ok(Arc::new(self.clone()))
    }

    fn set_aside(&self, _: &str) -> Result<(), Error> {
        self.files().keyspaces.clear();
        Ok(())
    }

    fn note_read(&self, TopicId(id): TopicId) -> Result<(), Error> {
        self.files().inputs.insert(id);
        Ok(())
    }

    fn has_read(&self, TopicId(id): TopicId) -> bool {
        self.files().inputs.contains(&id)
    }

    fn forget_inputs(&self) -> Result<(), Error> {
        self.files().inputs.clear();
        Ok(())
    }
}

impl Database for Disk {
    fn names(&self) -> Vec<String> {
        self.files().keyspaces.keys().cloned().collect()
    }

    fn keyspace(&self, name: &str) -> Outcome<Arc<dyn Keyspace>> {
        self.files().keyspaces.entry(name.to_owned()).or_default();
        Ok(Arc::new(ModelKeyspace { disk: self.clone(), name: name.to_owned(), process: current_process() }))
    }

    fn delete(&self, name: &str) -> Outcome {
        self.files().keyspaces.remove(name);
        Ok(())
    }

    fn copy_aside(&self, name: &str) -> Outcome<PathBuf> {
        Ok(name.into())
    }

    fn schedule(&self, save: Box<dyn FnOnce() + Send>) {
        after(milliseconds(0..300), save);
    }

    fn check(&self) -> Outcome {
        Ok(())
    }
}

struct ModelKeyspace {
    disk: Disk,
    name: String,
    process: usize,
}

impl Keyspace for ModelKeyspace {
    fn get(&self, key: &[u8]) -> Outcome<Option<Slice>> {
        Ok(self.disk.files().keyspaces[&self.name].get(key).cloned())
    }

    fn range(&self, from: &[u8], to: &[u8], direction: Direction) -> Box<dyn Iterator<Item = StoredEntry> + '_> {
        let files = self.disk.files();
        let entries = files.keyspaces[&self.name].range::<[u8], _>((Included(from), Excluded(to)));
        let entries: Vec<StoredEntry> = entries.map(|(key, value)| Ok((key[..].into(), value.clone()))).collect();
        if direction == Direction::Ascending {
            Box::new(entries.into_iter())
        } else {
            Box::new(entries.into_iter().rev())
        }
    }

    fn ingest(&self, fill: &dyn Fn(EntryWriter<'_>) -> Outcome) -> Outcome {
        let mut entries = self.disk.files().keyspaces[&self.name].clone();
        fill(&mut |(key, value)| {
            match value {
                Some(value) => entries.insert(key.to_vec(), value.into()),
                None => entries.remove(key),
            };
            Ok(())
        })?;
        if let Some(checkpoint) =
            entries.get(&[0xFF][..]).and_then(|it| Checkpoint::decode(it)).filter(|_| !is_dead(self.process))
        {
            check_checkpoint(&checkpoint, self.name.rsplit_once('#').unwrap().1.parse().unwrap());
        }
        self.disk.files().keyspaces.insert(self.name.clone(), entries);
        Ok(())
    }

    fn entries(&self) -> usize {
        self.disk.files().keyspaces[&self.name].len()
    }

    fn disk_bytes(&self) -> u64 {
        0
    }
}
