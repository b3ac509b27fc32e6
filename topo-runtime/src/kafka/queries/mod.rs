//! Reads of stores from other threads, and where in the group a key is.
//!
//! A query goes to each thread that may have the store, so that no store needs a lock against its own task.

pub(super) mod directory;
pub(super) mod local;
pub(super) mod standby;

use std::collections::BTreeMap;
use std::sync::mpsc::Receiver;
use std::time::Duration;

use super::threads::control::{Control, Status};
use crate::engine::{StoreId, Task};
use crate::error::{Error, ErrorKind, Result};
use crate::partitioning::murmur;
use crate::store::{Query, Read, Rows, SESSION_SUFFIX, WINDOW_SUFFIX};

/// A thread that waits for a broker answers no query.
const QUERY_TIMEOUT: Duration = Duration::from_secs(10);

/// A query as one thread gets it.
pub(super) struct Request {
    pub store: StoreId,
    pub query: Query,
    pub reply: Reply,
}

/// The rows of each partition that a thread has. One that is still being restored has none.
pub(super) type Reply = Vec<(i32, Option<Rows>)>;

impl Request {
    /// `task` is given if it can answer.
    pub fn add(&mut self, partition: i32, task: Option<&Task<'_>>) -> Result<()> {
        let mut rows = Rows::default();
        task.iter().try_for_each(|task| task.query(self.store, &self.query, &mut rows))?;
        self.reply.push((partition, task.and(Some(rows))));
        Ok(())
    }
}

/// The rows of each partition that an instance owns.
type Owned = BTreeMap<i32, Option<Rows>>;

impl Control {
    /// Gives the whole answer, or else an error that says who has the rest.
    pub fn query(&self, store: StoreId, query: &Query, rows: &mut Rows) -> Result<()> {
        let (mut owned, key) = (self.read_owned(store, query)?, key_of(&query.read));
        // A key lives in one partition, so once it is found, the others do not matter.
        if key.is_some() && owned.values().flatten().any(|found| !found.is_empty()) {
            owned.retain(|_, found| found.is_some());
        } else if let Some(count) = self.partition_count(store)?.filter(|&count| owned.len() < count as usize) {
            let is_by_default = key.is_some() && self.is_partitioned_by_default(store, query, count)?;
            let home = key.filter(|_| is_by_default).map(|key| partition(key, query.types.key_window_bytes(), count));
            let is_needed = |partition: &i32| home.is_none_or(|home| home == *partition);
            let missing: Vec<i32> = (0..count).filter(is_needed).filter(|it| !owned.contains_key(it)).collect();
            if !missing.is_empty() {
                return Err(self.not_local(store, &missing, key.is_some(), is_by_default));
            }
        }
        self.append_all(store, &owned, rows)
    }

    /// Whether some of this instance's keys all lie where Java's default partitioner would put them. Another producer,
    /// or a processor with keys of its own, may have put them elsewhere.
    fn is_partitioned_by_default(&self, store: StoreId, query: &Query, count: i32) -> Result<bool> {
        let suffix = query.types.key_window_bytes()
            + match query.read {
                Read::Windows { .. } => WINDOW_SUFFIX,
                Read::Sessions { .. } => SESSION_SUFFIX,
                _ => 0,
            };
        let samples = self.read_owned(store, &Query { read: Read::Sample, types: query.types })?;
        Ok(samples
            .iter()
            .all(|(&own, rows)| rows.iter().flat_map(Rows::iter).all(|row| partition(row.key, suffix, count) == own)))
    }

    fn not_local(&self, store: StoreId, partitions: &[i32], is_key: bool, is_by_default: bool) -> Error {
        let Some(owners) = self.directory().others_with(store, partitions) else { return directory::rebalancing() };
        let name = self.description.stores()[store.0].name();
        let message = match (is_key, is_by_default) {
            (true, true) => format!("the store `{name}` has this key's partition on {owners}"),
            (true, false) => {
                format!("the store `{name}` is not partitioned by its keys as in Java, so this one may be on {owners}")
            }
            (false, _) => format!("the store `{name}` also has partitions on {owners}"),
        };
        let help = "help: ask there, or read only this instance's partitions through `Handle::local`";
        Error::new(ErrorKind::NotLocal, format!("{message}\n{help}"))
    }

    fn read_owned(&self, store: StoreId, query: &Query) -> Result<Owned> {
        let mut owned = Owned::new();
        for reply in self.ask_owners(store, query) {
            owned.extend(receive(&reply)?.ok_or_else(|| self.unavailable(store))?);
        }
        Ok(owned)
    }

    fn append_all(&self, store: StoreId, owned: &Owned, rows: &mut Rows) -> Result<()> {
        for found in owned.values() {
            found.as_ref().ok_or_else(|| self.unavailable(store))?.iter().for_each(|row| rows.push(row));
        }
        Ok(())
    }

    /// `None` for a global store.
    fn partition_count(&self, store: StoreId) -> Result<Option<i32>> {
        let place = self.directory().stores.get(store.0).copied();
        Ok(place.ok_or_else(|| self.unavailable(store))?.map(|(_, partition_count)| partition_count))
    }

    fn ask_owners(&self, store: StoreId, query: &Query) -> Vec<Receiver<Result<Reply>>> {
        self.mailboxes_for(store).iter().map(|mailbox| mailbox.ask(store, query)).collect()
    }

    fn unavailable(&self, store: StoreId) -> Error {
        let reason = match self.status() {
            Status::Stopped => "has stopped",
            Status::Restoring => "is restoring",
            Status::Rebalancing => "is rebalancing",
            Status::Running | Status::Paused => "is busy",
            Status::Stalled => "has stalled",
        };
        let name = self.description.stores()[store.0].name();
        Error::new(ErrorKind::Unavailable, format!("the store `{name}` cannot be read: the service {reason}"))
    }
}

/// `None` if the thread cannot answer.
fn receive(reply: &Receiver<Result<Reply>>) -> Result<Option<Reply>> {
    reply.recv_timeout(QUERY_TIMEOUT).ok().transpose()
}

fn key_of(read: &Read) -> Option<&[u8]> {
    match read {
        Read::Key { key } | Read::Version { key, .. } => Some(key),
        Read::Windows { key, .. } | Read::Sessions { key, .. } => key.as_deref(),
        Read::Keys { .. } | Read::Sample => None,
    }
}

/// Java's default partitioner leaves out the window at the end of a key.
fn partition(key: &[u8], window_bytes: usize, count: i32) -> i32 {
    murmur::partition(&key[..key.len().saturating_sub(window_bytes)], count)
}
