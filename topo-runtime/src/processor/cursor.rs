//! Reads of many entries, one at a time.

use std::fmt;

use super::Stores;
use crate::codec::{ByteOrder, Place};
use crate::error::{Error, Result};
use crate::store::{Direction, Page, Query, Row, Rows, compare_keys};

/// How many entries a cursor copies from its store at first, and at most. It decodes only those that are taken.
const FIRST_PAGE: usize = 16;
const LARGEST_PAGE: usize = 1024;

/// What a [`Cursor`] gives.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias("KeyValue", "ValueAndTimestamp", "VersionedRecord"))]
pub struct StoreEntry<K, V> {
    /// The key.
    pub key: K,
    /// The value.
    pub value: V,
    /// That of the record or the punctuation that wrote it. An aggregate has that of its latest record.
    pub timestamp: i64,
}

/// A place in a store, from which entries are read as they are needed.
///
/// It borrows nothing and needs no closing, so a processor may write and forward between two steps. Each step gives
/// the next entry that the store has *then*: one that the loop has deleted is left out, and one that it has put further
/// on will be reached. A service's stores keep changing, so there the entries are not all of one moment.
///
/// ```
/// use std::time::Duration;
/// use topo::{Clock, Driver, Record, topology};
///
/// topology! {
///     /// Lets two records out each second, those with the lowest keys first.
///     const THROTTLED: Topology = {
///         let waiting = key_value_store::<i64, String>("waiting");
///         stream::<i64, String>("in")
///             .process(
///                 |context| {
///                     context.schedule(Clock::Wall, Duration::from_secs(1), move |now, context| {
///                         let mut cursor = waiting.scan(context, ..)?;
///                         for _ in 0..2 {
///                             let Some(entry) = cursor.next(context)? else { break };
///                             waiting.delete(context, &entry.key)?;
///                             context.forward(Record::new(entry.key, entry.value, now))?;
///                         }
///                         Ok(())
///                     });
///                     move |record, context| waiting.put(context, &record.key, &record.value)
///                 },
///                 [waiting],
///             )
///             .to("out");
///     };
/// }
///
/// let mut driver = Driver::new(&THROTTLED, &())?;
/// [3_i64, 1, 2].into_iter().try_for_each(|key| driver.send("in", key, "job"))?;
/// driver.advance_clock(Duration::from_secs(1))?;
/// assert_eq!(driver.read::<i64, String>("out")?, [(1, "job".to_owned()), (2, "job".to_owned())]);
/// # Ok::<(), topo::Error>(())
/// ```
#[must_use = "a cursor reads nothing until `next` is called"]
#[doc(alias("KeyValueIterator", "WindowStoreIterator"))]
pub struct Cursor<K, V> {
    store: &'static str,
    query: Query,
    /// How the keys of rows sort. `None` if they come from one partition, which has sorted them.
    order: Option<ByteOrder>,
    decode: Decode<K, V>,
    page: Rows,
    /// How many rows of the page have been given.
    taken: usize,
    is_last_page: bool,
    /// The store's count of writes when the page was read.
    writes: u64,
}

pub(super) type Decode<K, V> = fn(Place<'_>, Row<'_>) -> Result<(K, V)>;

impl<K, V> Cursor<K, V> {
    pub(super) fn new(store: &'static str, mut query: Query, order: Option<ByteOrder>, decode: Decode<K, V>) -> Self {
        query.page.limit = FIRST_PAGE;
        Self { store, query, order, decode, page: Rows::default(), taken: 0, is_last_page: false, writes: 0 }
    }

    /// Turns round. A new cursor then starts at the end of its range, and any other at the entry that it gave last.
    #[doc(alias("reverseRange", "reverseAll", "backwardFetch"))]
    pub fn rev(mut self) -> Self {
        self.drop_page();
        self.query.page.direction = match self.query.page.direction {
            Direction::Ascending => Direction::Descending,
            Direction::Descending => Direction::Ascending,
        };
        self
    }

    /// The next entry, or `None` at the end of the range.
    ///
    /// # Errors
    ///
    /// As any read of its store. After an entry that does not decode, it goes on with the next.
    pub fn next(&mut self, stores: &impl Stores) -> Result<Option<StoreEntry<K, V>>, Error> {
        let (writes, has_page) = (stores.writes(self.store)?, !self.page.is_empty());
        let is_stale = std::mem::replace(&mut self.writes, writes) != writes;
        if is_stale || (self.taken == self.page.len() && !self.is_last_page) {
            if has_page {
                // A loop that writes at each step would throw each page away.
                self.query.page.limit = if is_stale { 1 } else { LARGEST_PAGE.min(self.query.page.limit * 2) };
            }
            self.read_page(stores)?;
        }
        let Some(row) = self.page.get(self.taken) else { return Ok(None) };
        self.taken += 1;
        let (key, value) = (self.decode)(stores.codecs().store(stores.codecs().store_id(self.store)?), row)?;
        Ok(Some(StoreEntry { key, value, timestamp: row.timestamp }))
    }

    /// The rest as an iterator, for a loop that only reads: `store.scan(context, ..)?.iter(context).take(10)`.
    ///
    /// It ends after an error.
    pub fn iter<'s, S: Stores>(
        mut self,
        stores: &'s S,
    ) -> impl Iterator<Item = Result<StoreEntry<K, V>, Error>> + use<'s, K, V, S> {
        let mut has_failed = false;
        std::iter::from_fn(move || {
            if has_failed { None } else { self.next(stores).inspect_err(|_| has_failed = true).transpose() }
        })
    }

    /// Every entry from one query, so that each partition is seen as it is at one moment.
    pub(super) fn read_all(mut self, stores: &impl Stores) -> Result<Vec<(K, V)>> {
        self.query.page.limit = usize::MAX;
        self.read_page(stores)?;
        let place = stores.codecs().store(stores.codecs().store_id(self.store)?);
        self.page.iter().map(|row| (self.decode)(place, row)).collect()
    }

    fn drop_page(&mut self) {
        if let Some(last) = self.taken.checked_sub(1).and_then(|index| self.page.get(index)) {
            self.query.page.after = Some(last.key.to_vec());
        }
        self.page.clear();
        (self.taken, self.is_last_page) = (0, false);
    }

    fn read_page(&mut self, stores: &impl Stores) -> Result<()> {
        self.drop_page();
        stores.query(self.store, &self.query, &mut self.page).inspect_err(|_| self.page.clear())?;
        let Page { direction, limit, .. } = self.query.page;
        if let Some(order) = self.order {
            self.page.sort_by_keys(|one, other| match direction {
                Direction::Ascending => compare_keys(order, one, other),
                Direction::Descending => compare_keys(order, other, one),
            });
        }
        self.is_last_page = self.page.len() < limit;
        // Several partitions may have the last key, and the next page starts after it.
        let last = self.page.get(limit - 1).map(|row| row.key);
        let ties = self.page.iter().skip(limit).take_while(|row| Some(row.key) == last).count();
        self.page.truncate(limit + ties);
        Ok(())
    }
}

impl<K, V> fmt::Debug for Cursor<K, V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Cursor").field("store", &self.store).finish_non_exhaustive()
    }
}
