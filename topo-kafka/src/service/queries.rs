//! Reads of stores from other threads.

use std::collections::{BTreeMap, BTreeSet};

use topo_runtime::runner::{Codecs, Query, Read, Rows, SESSION_SUFFIX, StoreId, WINDOW_SUFFIX, murmur};
use topo_runtime::{Error, ErrorKind, Stores};

use super::handle::{Handle, ServiceView};
use crate::config::TIMING;
use crate::model::{Status, TaskId};
use crate::threads::{Mailbox, Mailboxes, queried_key};

/// A key that is not found beside a partition that restores counts as absent only on the word of this many others.
const CONVINCING_SAMPLE: usize = 16;

/// The rows of each partition that an instance owns. One that is not running yet has none.
pub type Owned = BTreeMap<i32, Option<Rows>>;

impl Stores for Handle {
    fn query(&self, store: &str, query: &Query, rows: &mut Rows) -> Result<(), Error> {
        self.0.query(self.0.codecs.store_id(store)?, query, rows)
    }

    fn codecs(&self) -> &Codecs {
        &self.0.codecs
    }
}

impl ServiceView {
    /// Gives the whole answer, or else an error that says who has the rest.
    pub fn query(&self, store: StoreId, query: &Query, rows: &mut Rows) -> Result<(), Error> {
        let (Some(key), Some((sub_topology, count))) = (queried_key(query), self.place_of(store)?) else {
            return self.scan(store, query, rows);
        };
        // A key lives in one partition, so once it is found, the others do not matter. Most likely it is this one.
        let home = default_partition(key, query.types.key_window_bytes(), count.max(1));
        let mailboxes = self.channels.mailboxes.stream_threads.iter();
        let (likely, others): (Vec<_>, _) = mailboxes.partition(|it| it.runs(TaskId { sub_topology, partition: home }));
        let mut owned = Owned::new();
        for mailboxes in [likely, others] {
            owned.extend(self.ask_all(mailboxes, store, query)?);
            if owned.values().flatten().any(|found| !found.is_empty()) {
                owned.values().flatten().flat_map(Rows::iter).for_each(|row| rows.push(row));
                return Ok(());
            }
        }
        if owned.values().flatten().count() == count as usize {
            return Ok(());
        }

        let sampled = self.sample_placed_by_default(store, query, count)?;
        let is_needed = |partition: &i32| sampled.is_none() || *partition == home;
        let missing: Vec<i32> = (0..count).filter(is_needed).filter(|it| !owned.contains_key(it)).collect();
        if !missing.is_empty() {
            return Err(self.not_local(store, &missing, true, sampled.is_some()));
        }
        owned.retain(|&partition, _| partition == home || sampled < Some(CONVINCING_SAMPLE));
        self.append_all(store, &owned, rows)
    }

    /// For a query that every partition has a part in.
    fn scan(&self, store: StoreId, query: &Query, rows: &mut Rows) -> Result<(), Error> {
        let (owned, count) = (self.read_owned(store, query)?, self.place_of(store)?.map_or(0, |(_, count)| count));
        let missing: Vec<i32> = (0..count).filter(|partition| !owned.contains_key(partition)).collect();
        if missing.is_empty() {
            self.append_all(store, &owned, rows)
        } else {
            Err(self.not_local(store, &missing, false, false))
        }
    }

    /// The size of a sample of this instance's keys, if they all lie where Java's default partitioner would put them.
    /// Another producer, or a processor with keys of its own, may have put them elsewhere.
    fn sample_placed_by_default(&self, store: StoreId, query: &Query, count: i32) -> Result<Option<usize>, Error> {
        let suffix = query.types.key_window_bytes()
            + match query.read {
                Read::Windows { .. } => WINDOW_SUFFIX,
                Read::Sessions { .. } => SESSION_SUFFIX,
                _ => 0,
            };
        let samples = self.read_owned(store, &Query::new(Read::Sample, query.types))?;
        let mut keys =
            samples.iter().flat_map(|(&own, rows)| rows.iter().flat_map(Rows::iter).map(move |it| (own, it.key)));
        Ok(keys.try_fold(0, |size, (own, key)| (default_partition(key, suffix, count) == own).then_some(size + 1)))
    }

    fn not_local(&self, store: StoreId, partitions: &[i32], is_key: bool, is_by_default: bool) -> Error {
        let Some(owners) = self.others_with(store, partitions) else { return rebalancing() };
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

    /// Names the instances that have these partitions of a store, unless one of them is between owners.
    fn others_with(&self, store: StoreId, partitions: &[i32]) -> Option<String> {
        let (instances, (sub_topology, _)) = (self.channels.directory.instances()?, self.place_of(store).ok()??);
        let owner = |&partition: &i32| {
            let task = TaskId { sub_topology, partition }.to_string();
            Some(match &instances.iter().find(|it| !it.is_local && it.tasks.contains(&task))?.endpoint {
                Some(endpoint) => format!("the instance at `{}`", endpoint.escape_debug()),
                None => "an instance without a `Config::endpoint`".to_owned(),
            })
        };
        Some(Vec::from_iter(partitions.iter().map(owner).collect::<Option<BTreeSet<_>>>()?).join(" and "))
    }

    pub fn read_owned(&self, store: StoreId, query: &Query) -> Result<Owned, Error> {
        let Mailboxes { stream_threads, global, .. } = &*self.channels.mailboxes;
        let is_global = self.description.stores()[store.0].is_global();
        self.ask_all(if is_global { std::slice::from_ref(global) } else { &stream_threads[..] }, store, query)
    }

    fn ask_all<'m>(
        &self,
        mailboxes: impl IntoIterator<Item = &'m Mailbox>,
        store: StoreId,
        query: &Query,
    ) -> Result<Owned, Error> {
        let replies: Option<Vec<Owned>> = self.ask(mailboxes, store, query)?.into_iter().collect();
        Ok(replies.ok_or_else(|| self.unavailable(store))?.into_iter().flatten().collect())
    }

    /// The reply of each thread, or None if it cannot answer.
    pub fn ask<'m>(
        &self,
        mailboxes: impl IntoIterator<Item = &'m Mailbox>,
        store: StoreId,
        query: &Query,
    ) -> Result<Vec<Option<Owned>>, Error> {
        let ask_one = |mailbox: &Mailbox| {
            let (asker, inbox) = self.platform.inbox();
            mailbox.ask(store, query, asker);
            inbox
        };
        let inboxes: Vec<_> = mailboxes.into_iter().map(ask_one).collect();
        let receive = |inbox| self.platform.receive(inbox, self.platform.now() + TIMING.query_timeout).transpose();
        inboxes.iter().map(|inbox| Ok(receive(inbox)?.map(Owned::from_iter))).collect()
    }

    pub fn append_all(&self, store: StoreId, owned: &Owned, rows: &mut Rows) -> Result<(), Error> {
        for found in owned.values() {
            found.as_ref().ok_or_else(|| self.unavailable(store))?.iter().for_each(|row| rows.push(row));
        }
        Ok(())
    }

    /// The store's sub-topology and partition count. `None` for a global store.
    pub fn place_of(&self, store: StoreId) -> Result<Option<(usize, i32)>, Error> {
        self.channels.directory.place_of(store).ok_or_else(|| self.unavailable(store))
    }

    fn unavailable(&self, store: StoreId) -> Error {
        let reason = match self.status() {
            Status::Stopped => "has stopped",
            Status::Restoring => "is restoring",
            Status::Backfilling => "is backfilling",
            Status::Rebalancing => "is rebalancing",
            Status::Running | Status::Paused | Status::Draining | Status::Drained => "is busy",
            Status::Waiting => "waits for another version to stop",
            Status::Stalled => "has stalled",
        };
        let name = self.description.stores()[store.0].name();
        Error::new(ErrorKind::Unavailable, format!("the store `{name}` cannot be read: the service {reason}"))
    }
}

pub fn rebalancing() -> Error {
    Error::new(ErrorKind::Unavailable, "the owners of the tasks are not known yet, as while the group rebalances")
}

/// Java's default partitioner leaves out the window at the end of a key.
pub fn default_partition(key: &[u8], window_bytes: usize, count: i32) -> i32 {
    murmur::partition(&key[..key.len().saturating_sub(window_bytes)], count)
}
