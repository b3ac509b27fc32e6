//! What a store has written between two saves.

use std::collections::BTreeMap;
use std::ops::Bound::{Included, Unbounded};
use std::ops::Range;

use topo_runtime::Error;
use topo_runtime::runner::{Backend, Entry, Memtable};

/// What a deleted range takes beside its bounds.
const RANGE_BYTES: usize = 128;

pub struct Writes {
    pub memtable: Memtable,
    /// From the start of each deleted range to its end. They hide older writes but not `memtable`, and do not touch.
    deleted: BTreeMap<Vec<u8>, Vec<u8>>,
    deleted_bytes: usize,
}

impl Writes {
    pub fn new(memtable: Memtable) -> Self {
        Self { memtable, deleted: BTreeMap::new(), deleted_bytes: 0 }
    }

    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(self.memtable.emptied()))
    }

    pub fn bytes(&self) -> usize {
        self.memtable.bytes() + self.deleted_bytes
    }

    /// The key's entry, if these writes decide it.
    #[inline]
    pub fn entry<'a>(&'a self, key: &'a [u8]) -> Option<Entry<'a>> {
        self.memtable.entry(key).or_else(|| self.hides(key).then_some((key, None)))
    }

    #[inline]
    pub fn hides(&self, key: &[u8]) -> bool {
        !self.deleted.is_empty() && self.last_range_up_to(key).is_some_and(|range| *key < **range.end)
    }

    fn last_range_up_to(&self, key: &[u8]) -> Option<Range<&Vec<u8>>> {
        self.deleted.range::<[u8], _>((Unbounded, Included(key))).next_back().map(|(start, end)| start..end)
    }

    pub fn deleted_ranges(&self) -> impl Iterator<Item = Range<&[u8]>> {
        self.deleted.iter().map(|(start, end)| &start[..]..&end[..])
    }

    /// Takes no memory for the older keys, however many an expired segment has.
    pub fn delete_range(&mut self, from: &[u8], to: &[u8], has_older: bool) -> Result<(), Error> {
        self.memtable.delete_range(from, to)?;
        if has_older {
            let weight = |start: &[u8], end: &[u8]| RANGE_BYTES + start.len() + end.len();
            let touching = self.last_range_up_to(from).filter(|range| *from <= **range.end);
            let (start, mut end) = (touching.map_or(from, |range| range.start).to_vec(), to.to_vec());
            for (other_start, other_end) in self.deleted.extract_if(start.clone()..=end.clone(), |_, _| true) {
                self.deleted_bytes -= weight(&other_start, &other_end);
                end = end.max(other_end);
            }
            self.deleted_bytes += weight(&start, &end);
            self.deleted.insert(start, end);
        }
        Ok(())
    }
}
