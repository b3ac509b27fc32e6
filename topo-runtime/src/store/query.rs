//! Reads of a store by name, as plain data that can go to the thread that has the store.

use std::ops::{ControlFlow, RangeInclusive};

use topo_core::description::StoreKind;

use super::key_range::Span;
use super::layout::{self, Address, ENTRIES};
use super::{KeyRange, Page, Row, RowLayout, Rows, Store, Versioned, time_at};
use crate::codec::Types;
use crate::error::{Error, ErrorKind, Result};

/// A read of one store. The answers of several partitions may be appended to each other in any order.
#[derive(Clone)]
pub struct Query {
    pub read: Read,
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
        page: Page,
    },
    Keys {
        range: KeyRange,
        page: Page,
    },
    /// Without a key, the windows of all keys.
    Windows {
        key: Option<Vec<u8>>,
        starts: RangeInclusive<i64>,
        page: Page,
    },
    /// Those that overlap `times`.
    Sessions {
        key: Option<Vec<u8>>,
        times: RangeInclusive<i64>,
        page: Page,
    },
    /// A few entries, which show how keys are partitioned.
    Sample,
}

impl Store {
    /// Appends the answer to `rows`.
    ///
    /// Cached writes are seen only after [`expose_cached_writes`](Self::expose_cached_writes).
    pub fn query(&self, read: &Read, rows: &mut Rows) -> Result<()> {
        use StoreKind::{JoinWindow, KeyValue, Session, Window};
        let backend = &*self.data.backend;
        match (read, self.description.kind(), &self.data.layout) {
            (Read::Key { key }, KeyValue | StoreKind::Versioned, _) => {
                let mut value = Vec::new();
                let timestamp = self.get(key, &mut value)?;
                timestamp.into_iter().for_each(|timestamp| rows.push(Row { key, value: &value, timestamp }));
                Ok(())
            }
            (Read::Version { key, times, page }, _, RowLayout::Versioned(versioned)) => {
                versioned.history(backend, key, times.clone(), page, rows)
            }
            (Read::Keys { range, page }, KeyValue, _) => {
                range.spans(page).try_for_each(|span| self.scan_span(range, &span, page, rows))
            }
            (Read::Keys { range, page }, StoreKind::Versioned, _) => {
                range.spans(page).try_for_each(|span| Versioned::latest(backend, range, &span, page, rows))
            }
            (Read::Windows { key, starts, page }, Window | JoinWindow, RowLayout::Timed(timed)) => {
                timed.query(backend, key.as_deref(), starts.clone(), page, page.fill(rows))
            }
            (Read::Sessions { key, times, page }, Session, RowLayout::Timed(timed)) => {
                let mut add = page.fill(rows);
                timed.query(backend, key.as_deref(), *times.start()..=i64::MAX, page, |row| {
                    let start = time_at(&row.key[row.key.len() - size_of::<i64>()..]);
                    if start <= *times.end() { add(row) } else { ControlFlow::Continue(()) }
                })
            }
            (Read::Sample, ..) => self.sample(8).map(|sample| sample.iter().for_each(|row| rows.push(row))),
            _ => Err(self.mismatch(read.wanted())),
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

impl Read {
    pub(crate) fn page_mut(&mut self) -> Option<&mut Page> {
        match self {
            Self::Version { page, .. }
            | Self::Keys { page, .. }
            | Self::Windows { page, .. }
            | Self::Sessions { page, .. } => Some(page),
            Self::Key { .. } | Self::Sample => None,
        }
    }

    fn wanted(&self) -> StoreKind {
        match self {
            Self::Key { .. } | Self::Keys { .. } => StoreKind::KeyValue,
            Self::Sample => StoreKind::KeyValue,
            Self::Version { .. } => StoreKind::Versioned,
            Self::Windows { .. } => StoreKind::Window,
            Self::Sessions { .. } => StoreKind::Session,
        }
    }
}
