//! What the copy of a former store's changelog asks of the store that it fills.

use super::{RowLayout, Store};
use crate::error::Result;

impl Store {
    /// Whether the key is that of a window or a session which is past the retention.
    pub fn has_expired(&self, key: &[u8]) -> bool {
        matches!(&self.data.layout, RowLayout::Timed(timed) if timed.has_expired(key))
    }

    /// If the store knows nothing of a key that was written at `timestamp`, the time of a tombstone that undoes that.
    pub fn tombstone_if_absent(&self, key: &[u8], timestamp: i64) -> Result<Option<i64>> {
        if let RowLayout::Versioned(versioned) = &self.data.layout {
            return versioned.tombstone_if_absent(&*self.data.backend, key, timestamp);
        }
        Ok((!self.has_expired(key) && self.entry(key)?.is_none()).then_some(timestamp))
    }
}
