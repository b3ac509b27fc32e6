//! What the operators around a store need of it, beyond its description.

use super::{Layout, Store};
use crate::error::Result;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct StoreNeeds {
    /// Whether a cache holds back its updates, and not only its changelog records.
    pub caches_updates: bool,
    /// Whether a join of tables reads it.
    pub is_joined: bool,
    /// How much longer its windows stay open, since an operator upstream delays records.
    pub extra_grace_ms: i64,
    /// Whether its entries expire only as far as [`Store::hold`] allows.
    pub is_held: bool,
}

impl Store {
    /// The latest time of a window or a version that it has taken in, or -1.
    pub fn latest_time(&self) -> i64 {
        match &self.data.layout {
            Layout::Plain => -1,
            Layout::Timed(timed) => timed.observed,
            Layout::Versioned(versioned) => versioned.observed,
        }
    }

    /// Lets what is past the retention expire, unless a lookup at `needed_from` or later could find it.
    pub fn hold(&mut self, needed_from: i64) -> Result<()> {
        let backend = &mut *self.data.backend;
        match &mut self.data.layout {
            Layout::Plain => Ok(()),
            Layout::Timed(timed) => {
                timed.needed_from = timed.needed_from.max(needed_from);
                timed.expire(backend)
            }
            Layout::Versioned(versioned) => {
                versioned.needed_from = versioned.needed_from.max(needed_from);
                versioned.sweep(backend)
            }
        }
    }
}
