//! Notices a task or a restore that makes no progress while it has records to read.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::model::{Moment, Offsets};

/// How far one reader of partitions has come.
#[derive(Clone)]
pub struct Position {
    /// A task's id, or the name of a state updater.
    pub reader: String,
    /// The next offset of each partition.
    pub next: Offsets,
    /// Whether it is known to have work left, whatever the brokers say.
    pub is_behind: bool,
}

enum Health {
    Behind { next: Offsets, since: Moment },
    Stalled { next: Offsets },
}

/// It holds nothing of a reader that keeps up.
pub struct StallDetector {
    timeout: Duration,
    readers: BTreeMap<String, Health>,
}

impl StallDetector {
    pub fn new(timeout: Duration) -> Self {
        Self { timeout, readers: BTreeMap::new() }
    }

    /// `backlogs` has the offsets that are left in each partition. Without it, any partition may have records.
    pub fn observe(&mut self, positions: Vec<Position>, backlogs: Option<&Offsets>, now: Moment) {
        let mut earlier = std::mem::take(&mut self.readers);
        for Position { reader, next, is_behind } in positions {
            let has_records = |partition| backlogs.is_none_or(|it| it.get(partition).is_some_and(|&left| left > 0));
            if !is_behind && !next.keys().any(has_records) {
                continue;
            }
            let health = match earlier.remove(&reader) {
                Some(Health::Stalled { next: before }) if before == next => Health::Stalled { next },
                Some(Health::Behind { next: before, since }) if before == next => {
                    if now - since >= self.timeout {
                        Health::Stalled { next }
                    } else {
                        Health::Behind { next, since }
                    }
                }
                _ => Health::Behind { next, since: now },
            };
            self.readers.insert(reader, health);
        }
    }

    pub fn stalled(&self) -> Vec<&str> {
        self.readers.iter().filter(|(_, it)| matches!(it, Health::Stalled { .. })).map(|(name, _)| &**name).collect()
    }
}
