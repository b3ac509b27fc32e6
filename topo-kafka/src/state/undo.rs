//! Takes back the writes since the last commit, so that the committed ones beside them in memory outlast a failure.
//!
//! Usually the changelog could bring those back. But if the failure is that it was deleted, they are nowhere else.

use std::ops::Range;

use topo_runtime::Error;
use topo_runtime::runner::{Backend, Memtable};

#[derive(Default)]
pub struct UndoLog {
    /// The keys and the values that they had, one after the other.
    bytes: Vec<u8>,
    writes: Vec<(Range<usize>, Replaced)>,
}

enum Replaced {
    Nothing,
    Tombstone,
    Value(Range<usize>),
}

impl UndoLog {
    /// Precedes each write of `key`.
    #[inline]
    pub fn note(&mut self, memtable: &Memtable, key: &[u8]) {
        let replaced = match memtable.entry(key) {
            None => Replaced::Nothing,
            Some((_, None)) => Replaced::Tombstone,
            Some((_, Some(value))) => Replaced::Value(self.keep(value)),
        };
        let key = self.keep(key);
        self.writes.push((key, replaced));
    }

    fn keep(&mut self, bytes: &[u8]) -> Range<usize> {
        self.bytes.extend_from_slice(bytes);
        self.bytes.len() - bytes.len()..self.bytes.len()
    }

    pub fn bytes(&self) -> usize {
        self.bytes.len() + size_of_val(&self.writes[..])
    }

    pub fn undo(self, memtable: &mut Memtable) -> Result<(), Error> {
        self.writes.into_iter().rev().try_for_each(|(key, replaced)| match replaced {
            Replaced::Nothing => memtable.delete(&self.bytes[key]),
            Replaced::Tombstone => memtable.insert((&self.bytes[key], None)),
            Replaced::Value(value) => memtable.insert((&self.bytes[key], Some(&self.bytes[value]))),
        })
    }
}
