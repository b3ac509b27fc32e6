//! From the records of a changelog to a store, and back.

use std::ops::ControlFlow;

use topo_core::description::StoreKind;

use super::{Layout, Row, Store, Versioned};
use crate::error::{Error, ErrorKind, Result};
use crate::incoming::Incoming;
use crate::record::{Headers, Record};
use crate::record_context::RecordContext;

/// A record of a changelog.
pub(crate) type ChangelogRecord = Record<Vec<u8>, Option<Vec<u8>>>;

/// The header that gives the format of a suppress buffer's records, and the format that Kafka has used since 2.7.
const BUFFER_FORMAT: (&str, &[u8]) = ("v", &[3]);

impl Store {
    /// The timestamp and headers that Kafka gives the changelog record of a write.
    #[inline]
    pub fn changelog_timestamp_and_headers(
        &self,
        deletes: bool,
        timestamp: i64,
        record_context: &RecordContext,
        now: i64,
    ) -> (i64, Headers) {
        let timestamp = match self.description.kind() {
            StoreKind::SuppressBuffer | StoreKind::JoinBuffer => now,
            StoreKind::Versioned => timestamp,
            _ if deletes => record_context.timestamp,
            _ => timestamp,
        };
        let mut headers = Headers::new();
        match self.description.kind() {
            StoreKind::JoinWindow | StoreKind::Subscription => headers.clone_from(&record_context.headers),
            StoreKind::SuppressBuffer if !deletes => headers.push(BUFFER_FORMAT.0, Some(BUFFER_FORMAT.1.to_vec())),
            _ => {}
        }
        (timestamp, headers)
    }

    /// Applies a record of the changelog.
    pub fn restore(&mut self, record: &Incoming<'_>) -> Result<()> {
        // A source topic that serves as a changelog may have records that its table dropped.
        let Some(key) = record.key else { return Ok(()) };
        let kind = self.description.kind();
        let fits = match (&self.data.layout, kind) {
            (Layout::Timed(timed), _) => key.len() >= timed.suffix,
            (_, StoreKind::JoinBuffer) => key.len() >= 13,
            (_, StoreKind::OuterJoin) => key.len() >= 9,
            (_, StoreKind::SuppressBuffer) => {
                record.value.is_none() || record.headers.get(BUFFER_FORMAT.0) == Some(BUFFER_FORMAT.1)
            }
            _ => true,
        };
        if !fits {
            let message = format!("the record is not in the format of the store `{}`", self.description.name());
            return Err(Error::new(ErrorKind::Decode, message).at(Some(record.position())));
        }
        if let (StoreKind::JoinWindow | StoreKind::JoinBuffer, Some(sequence)) = (kind, key.last_chunk()) {
            self.sequence = self.sequence.max(i32::from_be_bytes(*sequence));
        }
        // The null values of a joined stream are logged, but neither kept nor counted as time.
        if kind == StoreKind::JoinWindow && record.value.is_none() {
            return Ok(());
        }
        self.data.apply(key, record.value, record.timestamp).map(drop)
    }

    /// Shows it a record that it will restore later, so that it can pass over the entries which that one expires.
    #[cfg(feature = "kafka")]
    pub fn foresee(&mut self, record: &Incoming<'_>) -> Result<()> {
        match (&mut self.data.layout, record.key, record.value) {
            (Layout::Timed(timed), Some(key), Some(_)) => timed.observe(&mut *self.data.backend, timed.time_of(key)),
            _ => Ok(()),
        }
    }

    /// The shortest changelog that restores this store. Its cache must be empty.
    pub fn compacted_changelog(&self) -> Result<Vec<ChangelogRecord>> {
        let mut records = Vec::new();
        let (_, headers) = self.changelog_timestamp_and_headers(false, 0, &RecordContext::default(), 0);
        let mut keep = |row: Row<'_>| {
            let (key, value) = (row.key.to_vec(), Some(row.value.to_vec()));
            records.push(Record { key, value, timestamp: row.timestamp, headers: headers.clone() });
        };
        match &self.data.layout {
            Layout::Plain => self.scan_from(&[], &mut |row| {
                keep(row);
                ControlFlow::Continue(())
            })?,
            Layout::Timed(timed) => timed.each(&*self.data.backend, &mut keep)?,
            Layout::Versioned(_) => {
                let versions = Versioned::versions(&*self.data.backend)?;
                records.extend(versions.into_iter().map(|(key, value, time)| Record::new(key, value, time)));
                // A version is refused once a much later one has been seen.
                records.sort_by_key(|record| record.timestamp);
            }
        }
        Ok(records)
    }
}
