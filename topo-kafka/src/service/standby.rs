//! Queries that a hot standby answers for the partitions of other instances.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt;

use topo_runtime::runner::{Codecs, Query, Rows};
use topo_runtime::{Error, ErrorKind, Stores};

use super::handle::{Handle, ServiceView};
use crate::threads::{Mailbox, queried_key};

/// What [`Handle::with_standbys`] has read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer<T> {
    /// What the function returned.
    pub value: T,
    /// Whether a standby copy had a part in it. That lacks what the owner has not yet written to the changelog.
    pub may_be_stale: bool,
}

/// Every partition of an instance's stores, be it owned or a standby copy.
pub struct WithStandbys<'a> {
    view: &'a ServiceView,
    may_be_stale: Cell<bool>,
}

impl Handle {
    /// Runs queries over all partitions of their stores, with [hot standby](crate::Config::hot_standby) copies in
    /// place of those that other instances own. So it answers for any key, even while that key's owner is down.
    ///
    /// ```
    /// use topo::KeyValueStore;
    /// use topo::kafka::{Answer, Handle};
    ///
    /// type Counts = KeyValueStore<String, i64>;
    ///
    /// fn count(counts: Counts, service: &Handle, customer: &str) -> Result<Answer<Option<i64>>, topo::Error> {
    ///     service.with_standbys(|stores| counts.get(stores, customer))
    /// }
    /// ```
    ///
    /// # Errors
    ///
    /// Those of `read`. A query fails with [`ErrorKind::Unavailable`] while some partition is neither running here nor
    /// caught up as a standby.
    #[doc(alias = "enableStaleStores")]
    pub fn with_standbys<T>(
        &self,
        read: impl FnOnce(&WithStandbys<'_>) -> Result<T, Error>,
    ) -> Result<Answer<T>, Error> {
        let stores = WithStandbys { view: &self.0, may_be_stale: Cell::new(false) };
        read(&stores).map(|value| Answer { value, may_be_stale: stores.may_be_stale.get() })
    }
}

impl Stores for WithStandbys<'_> {
    fn query(&self, name: &str, query: &Query, rows: &mut Rows) -> Result<(), Error> {
        let (view, store) = (self.view, self.view.codecs.store_id(name)?);
        let Some((_, partition_count)) = view.place_of(store)? else { return view.query(store, query, rows) };
        let complete = |mailboxes: &[Mailbox]| {
            let replies = view.ask(mailboxes, store, query)?.into_iter().flatten().flatten();
            Ok::<BTreeMap<i32, Rows>, Error>(replies.filter_map(|(partition, rows)| Some((partition, rows?))).collect())
        };
        let owned = complete(&view.channels.mailboxes.stream_threads)?;
        let copies = complete(std::slice::from_ref(&view.channels.mailboxes.standby))?.into_iter();
        let copies: Vec<Rows> = copies.filter(|(it, _)| !owned.contains_key(it)).map(|(_, rows)| rows).collect();
        if owned.len() + copies.len() < partition_count as usize {
            let message =
                format!("the store `{name}` has partitions that are neither running here nor caught up as a standby");
            return Err(Error::new(ErrorKind::Unavailable, message));
        }
        // A key lives in one partition, so once it is found in an owned one, the copies do not matter.
        let has_rows = |rows: &Rows| rows.iter().next().is_some();
        let is_settled = queried_key(query).is_some() && owned.values().any(has_rows) && !copies.iter().any(has_rows);
        self.may_be_stale.update(|earlier| earlier || !copies.is_empty() && !is_settled);
        owned.values().chain(&copies).flat_map(Rows::iter).for_each(|row| rows.push(row));
        Ok(())
    }

    fn codecs(&self) -> &Codecs {
        &self.view.codecs
    }
}

impl fmt::Debug for WithStandbys<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("WithStandbys").finish_non_exhaustive()
    }
}
