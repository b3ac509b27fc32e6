//! Reads of a store by name, as plain data that can go to the thread that has the store.

use std::ops::{ControlFlow, RangeInclusive};

use topo_core::description::StoreKind;

use super::{KeyRange, Layout, Row, Rows, Store, Versioned};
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
    Version {
        key: Vec<u8>,
        time: i64,
    },
    Keys {
        range: KeyRange,
    },
    /// Without a key, the windows of all keys.
    Windows {
        key: Option<Vec<u8>>,
        starts: RangeInclusive<i64>,
    },
    Sessions {
        key: Option<Vec<u8>>,
        ends: RangeInclusive<i64>,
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
            (Read::Key { key }, KeyValue | StoreKind::Versioned, _) => self.query_key(key, i64::MAX, i64::MAX, rows),
            (Read::Version { key, time }, _, Layout::Versioned(versioned)) => {
                // Older versions may still be kept for a join, which a query must not come to rely on.
                let as_of = if *time < versioned.history_start() { i64::MAX } else { *time };
                self.query_key(key, as_of, *time, rows)
            }
            (Read::Keys { range }, KeyValue, _) => range.spans().iter().try_for_each(|(from, to)| {
                self.scan_from(from, &mut |row| {
                    if to.as_deref().is_some_and(|to| row.key > to) {
                        return ControlFlow::Break(());
                    }
                    if range.contains(row.key) {
                        rows.push(row);
                    }
                    ControlFlow::Continue(())
                })
            }),
            (Read::Keys { range }, StoreKind::Versioned, _) => range.spans().iter().try_for_each(|(from, to)| {
                Versioned::latest(backend, from, to.as_deref(), &mut |row| {
                    if range.contains(row.key) {
                        rows.push(row);
                    }
                })
            }),
            (Read::Windows { key, starts: times }, Window | JoinWindow, Layout::Timed(timed))
            | (Read::Sessions { key, ends: times }, Session, Layout::Timed(timed)) => {
                let times = timed.first_retained().max(*times.start())..=*times.end();
                match key {
                    Some(key) => timed.fetch(backend, key, times, rows),
                    None => timed.each(backend, times, &mut |row| rows.collect(row)),
                }
            }
            (Read::Sample, ..) => self.sample(8).map(|sample| sample.iter().for_each(|row| rows.push(row))),
            _ => Err(self.mismatch(read.wanted())),
        }
    }

    fn query_key(&self, key: &[u8], as_of: i64, latest: i64, rows: &mut Rows) -> Result<()> {
        let mut value = Vec::new();
        if let Some(timestamp) = self.get_as_of(key, as_of, &mut value)?.filter(|&timestamp| timestamp <= latest) {
            rows.push(Row { key, value: &value, timestamp });
        }
        Ok(())
    }

    pub fn mismatch(&self, wanted: StoreKind) -> Error {
        let (name, kind) = (self.description.name(), self.description.kind());
        Error::new(ErrorKind::Usage, format!("the store `{name}` is of the kind `{kind:?}`, not `{wanted:?}`"))
    }
}

impl Read {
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
