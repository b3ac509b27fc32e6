//! What the copy of a former store's changelog asks of the store that it fills, and a backfill of a table.

use std::ops::ControlFlow;

use super::{Layout, Row, Store, Versioned};
use crate::error::Result;

impl Store {
    /// Visits the latest value of each key of a store without windows, in an order that depends only on the keys.
    pub fn visit_rows(&self, visit: &mut dyn FnMut(Row<'_>) -> Result<()>) -> Result<()> {
        let mut result = Ok(());
        let mut until_error = |row: Row<'_>| {
            if result.is_ok() {
                result = visit(row);
            }
            if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        match self.data.layout {
            Layout::Versioned(_) => Versioned::each_latest(&*self.data.backend, &mut until_error)?,
            _ => self.scan_from(&[], &mut until_error)?,
        }
        result
    }

    /// Whether the key is that of a window or a session which is past the retention.
    pub fn has_expired(&self, key: &[u8]) -> bool {
        matches!(&self.data.layout, Layout::Timed(timed) if timed.has_expired(key))
    }

    /// If the store knows nothing of a key that was written at `timestamp`, the time of a tombstone that undoes that.
    pub fn tombstone_if_absent(&self, key: &[u8], timestamp: i64) -> Result<Option<i64>> {
        if let Layout::Versioned(versioned) = &self.data.layout {
            return versioned.tombstone_if_absent(&*self.data.backend, key, timestamp);
        }
        Ok((!self.has_expired(key) && self.get(key, &mut Vec::new())?.is_none()).then_some(timestamp))
    }
}
