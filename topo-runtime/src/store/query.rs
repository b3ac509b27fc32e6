//! Reads of a store by name, as plain data that can go to the thread that has the store.

use std::ops::{ControlFlow, RangeInclusive};

use topo_core::description::StoreKind;

use super::key_range::Span;
use super::layout::{self, Address, ENTRIES};
use super::{KeyRange, Page, Row, RowLayout, Rows, Store, Versioned, session_of};
use crate::codec::Types;
use crate::error::{Error, ErrorKind, Result};

/// A read of one store. The answers of several partitions may be appended to each other in any order.
#[derive(Clone)]
pub struct Query {
    pub read: Read,
    /// For a read of many entries.
    pub page: Page,
    /// Of the handle that asks.
    pub types: Types,
}

#[derive(Clone)]
pub enum Read {
    Key {
        key: Vec<u8>,
    },
    /// The versions that held within `times`.
    Version {
        key: Vec<u8>,
        times: RangeInclusive<i64>,
    },
    Keys {
        range: KeyRange,
    },
    /// Without a key, the windows of all keys.
    Windows {
        key: Option<Vec<u8>>,
        starts: RangeInclusive<i64>,
    },
    /// Those that overlap `times`.
    Sessions {
        key: Option<Vec<u8>>,
        times: RangeInclusive<i64>,
    },
    /// A few entries, which show how keys are partitioned.
    Sample,
}

impl Query {
    /// For all that `read` finds.
    pub fn new(read: Read, types: Types) -> Self {
        Self { read, page: Page::WHOLE, types }
    }
}

impl Store {
    /// Appends the answer to `rows`.
    ///
    /// Cached writes are seen only after [`expose_cached_writes`](Self::expose_cached_writes).
    pub fn query(&self, read: &Read, page: &Page, rows: &mut Rows) -> Result<()> {
        use StoreKind::{JoinWindow, KeyValue, Session, Window};
        let backend = &*self.data.backend;
        match (read, self.description.kind(), &self.data.layout) {
            (Read::Key { key }, KeyValue | StoreKind::Versioned, _) => {
                let entry = self.entry(key)?;
                entry.into_iter().for_each(|(value, timestamp)| rows.push(Row { key, value: &value, timestamp }));
                Ok(())
            }
            (Read::Version { key, times }, _, RowLayout::Versioned(versioned)) => {
                versioned.history(backend, key, times.clone(), page, rows)
            }
            (Read::Keys { range }, KeyValue, _) => {
                range.spans(page).try_for_each(|span| self.scan_span(range, &span, page, rows))
            }
            (Read::Keys { range }, StoreKind::Versioned, _) => {
                range.spans(page).try_for_each(|span| Versioned::latest(backend, range, &span, page, rows))
            }
            (Read::Windows { key, starts }, Window | JoinWindow, RowLayout::Timed(timed)) => {
                timed.query(backend, key.as_deref(), starts.clone(), page, page.fill(rows))
            }
            (Read::Sessions { key, times }, Session, RowLayout::Timed(timed)) => {
                let mut add = page.fill(rows);
                timed.query(backend, key.as_deref(), *times.start()..=i64::MAX, page, |row| {
                    if session_of(row.key).start <= *times.end() { add(row) } else { ControlFlow::Continue(()) }
                })
            }
            (Read::Sample, ..) => self.sample(8).map(|sample| sample.iter().for_each(|row| rows.push(row))),
            (Read::Key { .. } | Read::Keys { .. }, ..) => Err(self.mismatch(KeyValue)),
            (Read::Version { .. }, ..) => Err(self.mismatch(StoreKind::Versioned)),
            (Read::Windows { .. }, ..) => Err(self.mismatch(Window)),
            (Read::Sessions { .. }, ..) => Err(self.mismatch(Session)),
        }
    }

    fn scan_span(&self, range: &KeyRange, span: &Span, page: &Page, rows: &mut Rows) -> Result<()> {
        let (mut low, mut add) = (Address::new(ENTRIES), page.fill(rows));
        let mut high = Address::new(if span.to.is_some() { ENTRIES } else { ENTRIES + 1 });
        high.push(span.to.as_deref().unwrap_or_default());
        self.data.backend.scan(low.push(&span.from), &high, span.direction, &mut |address, stored| {
            let row = layout::row(&address[1..], stored);
            if range.contains(row.key) { add(row) } else { ControlFlow::Continue(()) }
        })
    }

    /// Has the store keep a timeline from its next write on, if `read` is one that would be quicker with it.
    pub fn expect_more_like(&self, read: &Read) {
        if let Read::Windows { key: None, starts: times, .. } | Read::Sessions { key: None, times, .. } = read
            && let RowLayout::Timed(timed) = &self.data.layout
            && *times != (0..=i64::MAX)
        {
            timed.want_timeline();
        }
    }

    /// How many writes it has had since it was opened.
    pub fn writes(&self) -> u64 {
        self.data.writes
    }

    pub fn mismatch(&self, wanted: StoreKind) -> Error {
        let (name, kind) = (self.description.name(), self.description.kind());
        Error::new(ErrorKind::Usage, format!("the store `{name}` is of the kind `{kind:?}`, not `{wanted:?}`"))
    }
}
