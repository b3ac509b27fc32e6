//! From the records of a changelog to a store, and back.

use std::ops::ControlFlow;

use topo_core::description::StoreKind;

use super::{KeyLayout, Row, RowLayout, Store, Versioned};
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

    /// Applies a record of the changelog, or of the source topic that serves as one.
    pub fn restore(&mut self, record: &Incoming<'_>, is_source: bool) -> Result<()> {
        // A source topic that serves as a changelog may have records that its table dropped.
        let Some(key) = record.key else { return Ok(()) };
        let kind = self.description.kind();
        let has_format = kind != StoreKind::SuppressBuffer
            || record.value.is_none()
            || record.headers.get(BUFFER_FORMAT.0) == Some(BUFFER_FORMAT.1);
        if !has_format || KeyLayout::of(kind).record_key(key).is_none() {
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
        match &mut self.data.layout {
            // A source topic also has the records that its table dropped for their age.
            RowLayout::Versioned(versioned) if !is_source => {
                versioned.restore(&mut *self.data.backend, key, record.value, record.timestamp).map(drop)
            }
            _ => self.data.apply(key, record.value, record.timestamp).map(drop),
        }
    }

    /// Shows it a record that it will restore later, so that it can pass over the entries which that one expires.
    pub fn foresee(&mut self, record: &Incoming<'_>) -> Result<()> {
        match (&mut self.data.layout, record.key, record.value) {
            (RowLayout::Timed(timed), Some(key), Some(_)) => timed.observe(&mut *self.data.backend, timed.time_of(key)),
            _ => Ok(()),
        }
    }

    /// The shortest changelog that restores this store, in the order of time as on a cluster. Its cache must be empty.
    pub fn compacted_changelog(&self) -> Result<Vec<ChangelogRecord>> {
        let mut records = Vec::new();
        self.visit_compacted_changelog(&mut |record| {
            records.push(record);
            Ok(())
        })?;
        records.sort_by_key(|record| record.timestamp);
        Ok(records)
    }

    /// The same records one by one, in an order that restores a store of this kind.
    pub fn visit_compacted_changelog(&self, visit: &mut dyn FnMut(ChangelogRecord) -> Result<()>) -> Result<()> {
        let (_, headers) = self.changelog_timestamp_and_headers(false, 0, &RecordContext::default(), 0);
        let mut result = Ok(());
        let mut keep = |row: Row<'_>| {
            let record = Record::new(row.key.to_vec(), Some(row.value.to_vec()), row.timestamp);
            result = visit(Record { headers: headers.clone(), ..record });
            if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        match &self.data.layout {
            RowLayout::Plain => self.scan_from(&[], &mut keep)?,
            RowLayout::Timed(timed) => timed.each(&*self.data.backend, 0..=i64::MAX, &mut keep)?,
            RowLayout::Versioned(_) => {
                let mut versions = Versioned::versions(&*self.data.backend)?;
                // Kafka Streams refuses a version once it has seen a much later one.
                versions.sort_by_key(|&(.., time)| time);
                return versions.into_iter().try_for_each(|(key, value, time)| visit(Record::new(key, value, time)));
            }
        }
        result
    }
}
