//! A table's store as a join of tables sees it: without the writes whose updates have not reached that join.
//!
//! If a join saw such a write, it would emit the new result now, and again when the update arrives. Each would name
//! the same old value, so an aggregate downstream would count the row twice.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::{RowLayout, Store};
use crate::error::Result;

/// A value and its timestamp, or `None` if the key had none.
pub(super) type Previous = Option<(Vec<u8>, i64)>;

/// The writes that have left the cache, but whose updates are not yet through the operators downstream.
#[derive(Default)]
pub(super) struct Unforwarded {
    pub previous: HashMap<Vec<u8>, Previous, RandomState>,
    /// The key whose update is on its way. Some joins may have it already.
    in_flight: Option<Vec<u8>>,
    /// If windows are emitted on close, the latest window time that has been.
    emitted_through: Option<i64>,
}

impl Store {
    /// As [`get`](Self::get), for a join. `is_waiting` says that the update in flight has yet to reach the join.
    pub fn get_forwarded(&self, key: &[u8], is_waiting: bool, value: &mut Vec<u8>) -> Result<Option<i64>> {
        value.clear();
        if let (Some(emitted), RowLayout::Timed(timed)) = (self.unforwarded.emitted_through, &self.data.layout)
            && timed.time_of(key) > emitted
        {
            return Ok(None);
        }
        let has_arrived = !is_waiting && self.is_in_flight(key);
        let previous = self.unforwarded.previous.get(key).filter(|_| !has_arrived);
        let replaced = || self.cache.as_ref().filter(|_| self.needs.caches_updates)?.get(key)?.replaced.as_ref();
        match previous.or_else(replaced) {
            Some(previous) => Ok(previous.as_ref().map(|(bytes, timestamp)| {
                value.extend_from_slice(bytes);
                *timestamp
            })),
            None if self.needs.caches_updates => self.data.get(key, i64::MAX, value),
            None => self.get(key, value),
        }
    }

    pub fn is_in_flight(&self, key: &[u8]) -> bool {
        self.unforwarded.in_flight.as_deref() == Some(key)
    }

    /// Keeps what `key` has now for the joins, ahead of a write whose update is forwarded at once.
    pub fn keep_previous(&mut self, key: &[u8]) -> Result<()> {
        self.unforwarded.previous.insert(key.to_vec(), self.entry(key)?);
        Ok(())
    }

    /// Shows the joins the windows up to `time`, but for those of `unsent`, which are about to be forwarded.
    pub fn emit_through<'k>(&mut self, time: i64, unsent: impl Iterator<Item = &'k [u8]>) {
        self.unforwarded.emitted_through = Some(time);
        if self.needs.is_joined {
            self.unforwarded.previous.extend(unsent.map(|key| (key.to_vec(), None)));
        }
    }

    pub fn begin_forward(&mut self, key: &[u8]) {
        self.unforwarded.in_flight = Some(key.to_vec());
    }

    /// After a failure no other update follows, and a driver that goes on must not see old values for ever.
    pub fn end_forward(&mut self, failed: bool) {
        let Unforwarded { previous, in_flight, .. } = &mut self.unforwarded;
        in_flight.take().map(|key| previous.remove(&key));
        if failed {
            previous.clear();
        }
    }
}
