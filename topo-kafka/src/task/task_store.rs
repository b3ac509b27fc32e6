//! One store of a task.

use topo_runtime::runner::StoreId;

use super::restore::Restore;
use crate::model::{Changelog, Migration};
use crate::state::Lease;

pub struct TaskStore {
    pub id: StoreId,
    pub lease: Lease,
    pub changelog: Changelog,
    /// The offset up to which it holds its changelog, and the fingerprint of the record before that.
    pub reached: (i64, Option<u64>),
    pub restore: Option<Restore>,
    /// Until its former store has been copied.
    pub to_copy: Option<Migration>,
    /// Until its entries, which its changelog lacks, have been written there.
    pub to_log: bool,
}

impl TaskStore {
    /// Its changelog, unless that is an input.
    pub fn internal_changelog(&self) -> Option<&str> {
        if let Changelog::Internal(topic) = &self.changelog { Some(topic) } else { None }
    }
}
