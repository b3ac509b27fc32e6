//! One partition, and what a consumer sees of it.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::task::Waker;

use topo::Headers;

#[derive(Clone, Debug)]
pub struct Record {
    pub partition: i32,
    pub key: Option<Vec<u8>>,
    pub value: Option<Vec<u8>>,
    pub timestamp: i64,
    pub headers: Headers,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Open,
    Committed,
    Aborted,
}

pub struct Entry {
    /// None for the marker that ends a transaction, and after compaction.
    pub record: Option<Arc<Record>>,
    /// The number of its transaction.
    pub transaction: Option<usize>,
    pub fate: Fate,
}

#[derive(Default)]
pub struct Log {
    /// By offset, deleted ones included.
    pub entries: Vec<Entry>,
    pub start: i64,
    /// The first offset of each open transaction.
    open: BTreeSet<(i64, usize)>,
    /// Those of the readers that have reached its end.
    pub waiting: Vec<Waker>,
}

impl Log {
    pub fn end(&self) -> i64 {
        self.entries.len() as i64
    }

    pub fn stable_end(&self) -> i64 {
        self.open.first().map_or(self.end(), |&(offset, _)| offset)
    }

    pub fn readable_end(&self, reads_committed: bool) -> i64 {
        if reads_committed { self.stable_end() } else { self.end() }
    }

    pub fn append(&mut self, record: Arc<Record>, transaction: Option<usize>) -> i64 {
        if let Some(number) = transaction.filter(|&number| self.open.iter().all(|&(_, open)| open != number)) {
            self.open.insert((self.end(), number));
        }
        let fate = if transaction.is_some() { Fate::Open } else { Fate::Committed };
        self.push(Entry { record: Some(record), transaction, fate })
    }

    pub fn end_transaction(&mut self, number: usize, fate: Fate) {
        for (first, _) in self.open.extract_if(.., |&(_, open)| open == number) {
            let own = self.entries[first as usize..].iter_mut().filter(|entry| entry.transaction == Some(number));
            own.for_each(|entry| entry.fate = fate);
        }
        self.push(Entry { record: None, transaction: Some(number), fate });
    }

    fn push(&mut self, entry: Entry) -> i64 {
        self.entries.push(entry);
        self.waiting.drain(..).for_each(Waker::wake);
        self.end() - 1
    }

    /// From an offset that it has.
    pub fn records(&self, from: i64, reads_committed: bool) -> impl Iterator<Item = (i64, &Arc<Record>)> {
        let entries = (from..self.readable_end(reads_committed)).map(|offset| (offset, &self.entries[offset as usize]));
        let visible = entries.filter(move |(_, entry)| entry.fate == Fate::Committed || !reads_committed);
        visible.filter_map(|(offset, entry)| Some((offset, entry.record.as_ref()?)))
    }

    /// Removes the committed records that a later one replaces.
    pub fn compact(&mut self) {
        let (mut seen, end) = (BTreeSet::new(), self.stable_end() as usize);
        for entry in self.entries[..end].iter_mut().rev().filter(|entry| entry.fate == Fate::Committed) {
            entry.record.take_if(|record| !seen.insert(record.key.clone()));
        }
    }

    /// Whether two committed transactions were open in it at once.
    pub fn has_overlapping_transactions(&self) -> bool {
        let mut committed = self.entries.iter().filter(|entry| entry.fate == Fate::Committed);
        let (mut ended, mut current) = (BTreeSet::new(), None);
        committed.any(|entry| {
            ended
                .extend(std::mem::replace(&mut current, entry.transaction).filter(|&it| Some(it) != entry.transaction));
            entry.transaction.is_some_and(|number| ended.contains(&number))
        })
    }
}
