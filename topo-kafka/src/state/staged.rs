//! A store on disk, together with the writes that wait in memory to be saved.
//!
//! Writes wait in memory until Kafka has committed them. They then go to the disk as one sorted table, together with
//! their checkpoint. So the files always hold a committed state, a crash or an abort never calls for a wipe, and
//! nothing passes through fjall's journal, whose work the changelog already does.

use std::ops::ControlFlow;
use std::sync::Arc;

use topo_core::description::StoreKind;
use topo_runtime::runner::{Backend, Direction, Entry, Memtable, Visitor};
use topo_runtime::{Error, ErrorKind};

use super::merge::{overlay, visit_with_stored};
use super::save::{CHECKPOINT_KEY, Save};
use super::storage::{Database, Keyspace, StoredEntry};
use super::undo::UndoLog;
use super::writes::Writes;
use crate::model::{Checkpoint, Fault, Outcome};

const LONGEST_KEY: usize = u16::MAX as usize;

/// Dropping it waits for its save, so that the files can be opened again.
pub struct Staged {
    database: Arc<dyn Database>,
    keyspace: Arc<dyn Keyspace>,
    writes: Writes,
    /// Only while `writes` holds committed ones, and until a range is deleted.
    undo_log: Option<UndoLog>,
    /// The last save. Its writes are read from memory until that is needed, even once they are on disk.
    save: Option<Arc<Save>>,
    /// No key is greater: of those on disk before the last save, of those saved, and of those written.
    /// Stores that are laid out by time mostly read beyond the first.
    last_on_disk: Vec<u8>,
    last_saved: Vec<u8>,
    last_written: Vec<u8>,
}

impl Staged {
    pub fn open(database: &Arc<dyn Database>, name: &str, kind: StoreKind) -> Outcome<Self> {
        let keyspace = database.keyspace(name)?;
        let last = keyspace.range(&[0], CHECKPOINT_KEY, Direction::Descending).next().transpose()?;
        let last = last.map(|(key, _)| key.to_vec()).unwrap_or_default();
        Ok(Self {
            database: Arc::clone(database),
            keyspace,
            writes: Writes::new(Memtable::new(kind)),
            undo_log: None,
            save: None,
            last_on_disk: last.clone(),
            last_saved: last.clone(),
            last_written: last,
        })
    }

    pub fn checkpoint(&self) -> Outcome<Option<Checkpoint>> {
        Ok(self.keyspace.get(CHECKPOINT_KEY)?.and_then(|bytes| Checkpoint::decode(&bytes)))
    }

    /// Roughly, the memory of the writes since the last save.
    pub fn unsaved_bytes(&self) -> usize {
        self.writes.bytes() + self.undo_log.as_ref().map_or(0, UndoLog::bytes)
    }

    /// Roughly, the memory that [`finish_save`](Self::finish_save) frees.
    pub fn saving_bytes(&self) -> usize {
        self.save.as_ref().map_or(0, |save| save.writes.bytes())
    }

    #[cfg(feature = "metrics")]
    pub fn disk_bytes(&self) -> u64 {
        self.keyspace.disk_bytes()
    }

    pub fn is_blank(&self) -> bool {
        self.last_written.is_empty()
    }

    /// Whether it has ever held more than a store's header, which is the lowest key.
    pub fn has_entries(&self) -> bool {
        self.last_written[..] > [0][..]
    }

    pub fn mark_committed(&mut self) {
        self.undo_log = (self.writes.bytes() > 0).then(UndoLog::default);
    }

    /// Takes back the writes since [`mark_committed`](Self::mark_committed), and says whether it could.
    pub fn roll_back(&mut self) -> bool {
        let undone = self.undo_log.take().is_some_and(|log| log.undo(&mut self.writes.memtable).is_ok());
        self.undo_log = undone.then(UndoLog::default);
        undone
    }

    #[inline]
    fn note_write(&mut self, key: &[u8]) {
        self.undo_log.iter_mut().for_each(|log| log.note(&self.writes.memtable, key));
    }

    /// Has all that waits written, with the checkpoint. It first waits for the save before.
    pub fn begin_save(&mut self, checkpoint: Option<Checkpoint>) -> Outcome {
        self.finish_save()?;
        let save = Arc::new(Save::new(Arc::clone(&self.keyspace), self.writes.take(), checkpoint));
        self.save = Some(Arc::clone(&save));
        // A failure shows in the database, and to whoever waits for the save.
        self.database.schedule(Box::new(move || drop(save.finish())));
        self.undo_log = None;
        self.last_saved.clone_from(&self.last_written);
        Ok(())
    }

    pub fn unfinished_save(&self) -> Option<&Arc<Save>> {
        self.save.as_ref().filter(|save| !save.is_over())
    }

    /// Waits until the last save is on disk, and frees its memory. After a failure, no later save begins.
    pub fn finish_save(&mut self) -> Outcome {
        self.save.iter().try_for_each(|save| save.finish())?;
        self.save = None;
        self.last_on_disk.clone_from(&self.last_saved);
        Ok(())
    }

    fn saved(&self) -> Option<&Writes> {
        self.save.as_ref().map(|save| &save.writes)
    }

    fn visit<'a>(
        &self,
        [newer, older]: [impl Iterator<Item = Entry<'a>>; 2],
        stored: Option<impl Iterator<Item = StoredEntry>>,
        direction: Direction,
        visit: Visitor<'_>,
    ) -> Result<(), Error> {
        let mut written = overlay(newer, older.filter(|(key, _)| !self.writes.hides(key)), direction);
        let visit = |(key, value): Entry<'_>| value.map_or(ControlFlow::Continue(()), |value| visit(key, value));
        let Some(stored) = stored else {
            let _ = written.try_for_each(visit);
            return Ok(());
        };
        let is_deleted = |key: &[u8]| self.writes.hides(key) || self.saved().is_some_and(|saved| saved.hides(key));
        visit_with_stored(written, stored, is_deleted, direction, visit).map_err(unreadable)
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        self.finish_save().ok();
    }
}

impl Backend for Staged {
    #[cfg(feature = "metrics")]
    fn entries(&self) -> usize {
        let on_its_way = self.unfinished_save().map_or(0, |save| save.writes.memtable.entries());
        self.keyspace.entries() + on_its_way + self.writes.memtable.entries()
    }

    fn get(&self, key: &[u8], value: &mut Vec<u8>) -> Result<bool, Error> {
        if let Some((_, written)) = self.writes.entry(key).or_else(|| self.saved()?.entry(key)) {
            return Ok(written.map(|found| value.extend_from_slice(found)).is_some());
        }
        if key.len() > LONGEST_KEY || *key > *self.last_on_disk {
            return Ok(false);
        }
        let stored = self.keyspace.get(key).map_err(unreadable)?;
        Ok(stored.map(|found| value.extend_from_slice(&found)).is_some())
    }

    fn put(&mut self, key: &[u8], value: &[u8]) -> Result<(), Error> {
        check(key)?;
        if *key > *self.last_written {
            key.clone_into(&mut self.last_written);
        }
        self.note_write(key);
        self.writes.memtable.insert((key, Some(value)))
    }

    fn delete(&mut self, key: &[u8]) -> Result<(), Error> {
        self.note_write(key);
        if *key > *self.last_saved {
            return self.writes.memtable.delete(key);
        }
        check(key)?;
        self.writes.memtable.insert((key, None))
    }

    fn scan(&self, from: &[u8], to: &[u8], direction: Direction, visit: Visitor<'_>) -> Result<(), Error> {
        check(from).and(check(to))?;
        if *from > *self.last_saved {
            return self.writes.memtable.scan(from, to, direction, visit);
        }
        let written = [Some(&self.writes), self.saved()];
        let written = written.map(|writes| writes.map(|writes| writes.memtable.range(from, to)).into_iter().flatten());
        let stored = (*from <= *self.last_on_disk).then(|| self.keyspace.range(from, to, direction));
        match direction {
            Direction::Ascending => self.visit(written, stored, direction, visit),
            Direction::Descending => self.visit(written.map(Iterator::rev), stored, direction, visit),
        }
    }

    fn delete_range(&mut self, from: &[u8], to: &[u8]) -> Result<(), Error> {
        self.undo_log = None;
        self.writes.delete_range(from, to, *from <= *self.last_saved)
    }
}

#[cold]
fn unreadable(fault: Fault) -> Error {
    Error::new(ErrorKind::Store, format!("a store's files cannot be read: {}", fault.into_error()))
}

fn check(key: &[u8]) -> Result<(), Error> {
    if key.len() <= LONGEST_KEY {
        return Ok(());
    }
    let message = format!("a key of {} bytes is too long for a store on disk; use `.in_memory()`", key.len());
    Err(Error::new(ErrorKind::Usage, message))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;
    use std::ops::Range;

    use super::*;
    use topo_runtime::runner::murmur;

    use crate::model::TopicId;
    use crate::state::disk::state_dir::StateDir;
    use crate::state::storage::StateFolder;

    type Model = BTreeMap<Vec<u8>, Vec<u8>>;

    fn scanned(store: &Staged, range: &Range<Vec<u8>>, direction: Direction) -> Vec<(Vec<u8>, Vec<u8>)> {
        let mut found = Vec::new();
        let mut keep = |key: &[u8], value: &[u8]| {
            found.push((key.to_vec(), value.to_vec()));
            ControlFlow::Continue(())
        };
        store.scan(&range.start, &range.end, direction, &mut keep).unwrap();
        found
    }

    #[test]
    fn it_reads_as_a_map_does_and_reopens_as_last_saved() {
        compare_with_a_map(StoreKind::KeyValue, |number| vec![1, number]);
        // Segments of 16 addresses: the segment's own, and then some windows of each key.
        compare_with_a_map(StoreKind::Window, |number| {
            let address = [1, 0, 0, 0, 0, 0, 0, 0, number / 16, 0, 0, 0, 1, number % 16 / 4, number % 4];
            address[..if number % 16 == 0 { 9 } else { 15 }].to_vec()
        });
    }

    fn compare_with_a_map(kind: StoreKind, key_of: fn(u8) -> Vec<u8>) {
        let parent = tempfile::tempdir().unwrap();
        let state_dir = StateDir::open(parent.path().join("app")).unwrap();
        let open = || Staged::open(&state_dir.open_database().unwrap(), "store", kind).unwrap();
        let (mut store, mut model, mut saved) = (open(), Model::new(), (Model::new(), None));
        let (mut committed, mut rollbacks) = (Model::new(), 0);

        for step in 0..6_000_u32 {
            let [action, low, span, _] = murmur::hash(&step.to_be_bytes()).to_be_bytes();
            let (key, value) = (key_of(low % 64), step.to_be_bytes().repeat(usize::from(span % 16)));
            let range = key.clone()..key_of(low % 64 + if span < 200 { 1 + span % 12 } else { 16 });
            match action {
                0..120 => {
                    store.put(&key, &value).unwrap();
                    model.insert(key.clone(), value);
                }
                120..160 => {
                    store.delete(&key).unwrap();
                    model.remove(&key);
                }
                160..175 => {
                    store.delete_range(&range.start, &range.end).unwrap();
                    model.retain(|key, _| !range.contains(key));
                }
                175..178 => {
                    saved = (model.clone(), Some(Checkpoint::new("log", TopicId(1), vec![step.into()], None, 0)));
                    store.begin_save(saved.1.clone()).unwrap();
                }
                179..181 => store.finish_save().unwrap(),
                178 if span < 128 => {
                    drop(store);
                    (store, model) = (open(), saved.0.clone());
                    assert_eq!(store.checkpoint().unwrap(), saved.1);
                }
                181..200 => {
                    store.mark_committed();
                    committed = model.clone();
                }
                200..210 if store.roll_back() => (model, rollbacks) = (committed.clone(), rollbacks + 1),
                _ => {}
            }
            let mut found = Vec::new();
            assert_eq!(store.get(&key, &mut found).unwrap().then_some(&found), model.get(&key), "step {step}");
            let mut expected: Vec<_> = model.range(range.clone()).map(|(k, v)| (k.clone(), v.clone())).collect();
            assert_eq!(scanned(&store, &range, Direction::Ascending), expected, "step {step}");
            expected.reverse();
            assert_eq!(scanned(&store, &range, Direction::Descending), expected, "step {step}");
        }
        assert!(rollbacks > 50 && store.put(&vec![1; LONGEST_KEY + 1], b"").is_err());
    }
}
