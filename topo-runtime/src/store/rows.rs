//! The results of a scan, in one allocation that can be used again.

use std::cmp::Ordering;
use std::ops::ControlFlow;

/// Entries of a store, copied out so that the store can change while they are read.
#[derive(Clone, Default)]
pub struct Rows {
    bytes: Vec<u8>,
    spans: Vec<Span>,
}

#[derive(Clone, Copy)]
struct Span {
    key: usize,
    value: usize,
    end: usize,
    timestamp: i64,
}

/// An entry. Its key is that of its changelog record.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub key: &'a [u8],
    pub value: &'a [u8],
    pub timestamp: i64,
}

impl Rows {
    pub(crate) fn clear(&mut self) {
        self.bytes.clear();
        self.spans.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    pub fn push(&mut self, row: Row<'_>) {
        let key = self.bytes.len();
        self.bytes.extend_from_slice(row.key);
        self.bytes.extend_from_slice(row.value);
        self.spans.push(Span { key, value: key + row.key.len(), end: self.bytes.len(), timestamp: row.timestamp });
    }

    /// As [`push`](Self::push), for a scan that takes every row.
    pub(crate) fn collect(&mut self, row: Row<'_>) -> ControlFlow<()> {
        self.push(row);
        ControlFlow::Continue(())
    }

    pub(crate) fn len(&self) -> usize {
        self.spans.len()
    }

    pub(crate) fn get(&self, index: usize) -> Option<Row<'_>> {
        self.spans.get(index).map(|span| span.row(&self.bytes))
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + Clone {
        self.spans.iter().map(|span| span.row(&self.bytes))
    }

    pub(crate) fn sort_by_keys(&mut self, compare: impl Fn(&[u8], &[u8]) -> Ordering) {
        self.spans.sort_by(|one, other| compare(one.row(&self.bytes).key, other.row(&self.bytes).key));
    }

    pub(crate) fn truncate(&mut self, length: usize) {
        self.spans.truncate(length);
    }
}

impl Span {
    #[inline]
    fn row<'a>(&self, bytes: &'a [u8]) -> Row<'a> {
        Row { key: &bytes[self.key..self.value], value: &bytes[self.value..self.end], timestamp: self.timestamp }
    }
}
