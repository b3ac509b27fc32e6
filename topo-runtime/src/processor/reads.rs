//! What each kind of store can be asked, by a processor, a test or a query.

use std::any::type_name;
use std::ops::{Bound, RangeBounds, RangeInclusive};

use super::cursor::{Cursor, Decode};
use super::{AsKey, Context, KeyValueStore, SessionStore, Stores, WindowStore};
use crate::codec::{ByteOrder, Codec, Place, Session, Types};
use crate::error::{Error, ErrorKind, Result};
use crate::store::{KeyRange, Query, Read, Row, Rows, WINDOW_SUFFIX, split_version, time_at};

/// Windows, sessions and versions of one key sort as the keys of their rows do.
const BY_BYTES: Option<ByteOrder> = Some(ByteOrder::Natural);

fn query<K: Codec, V: Codec>(read: Read) -> Query {
    Query::new(read, Types::read::<K, V>())
}

fn inclusive(times: &impl RangeBounds<i64>) -> RangeInclusive<i64> {
    let bound = |bound: Bound<&i64>, step: i64, open: i64| match bound {
        Bound::Included(&time) => time,
        Bound::Excluded(&time) => time.saturating_add(step),
        Bound::Unbounded => open,
    };
    bound(times.start_bound(), 1, 0)..=bound(times.end_bound(), -1, i64::MAX)
}

pub(super) fn decode_row<K: Codec, V: Codec>(place: Place<'_>, row: Row<'_>) -> Result<(K, V)> {
    Ok((place.key().decode(row.key)?, place.value().decode(row.value)?))
}

impl<K: Codec, V: Codec> KeyValueStore<K, V> {
    /// The value of `key`.
    pub fn get(self, stores: &impl Stores, key: &(impl AsKey<K> + ?Sized)) -> Result<Option<V>, Error> {
        let (read, mut rows) = (Read::Key { key: self.key_bytes(stores, key)? }, Rows::default());
        stores.query(self.name, &query::<K, V>(read), &mut rows)?;
        rows.iter().next_back().map(|row| self.place(stores)?.value().decode(row.value)).transpose()
    }

    /// The value that `key` had at `time`, in a versioned store.
    pub fn get_as_of(
        self,
        stores: &impl Stores,
        key: &(impl AsKey<K> + ?Sized),
        time: i64,
    ) -> Result<Option<V>, Error> {
        Ok(self.scan_versions(stores, key, time..=time)?.read_all(stores)?.pop().and_then(|(_, value)| value))
    }

    /// A cursor over the versions of `key` that held at some moment of `times`, oldest first, in a versioned store.
    ///
    /// Each has the time from which it held as its key, and a deletion has no value. The first may have begun before
    /// `times`. A version that was replaced before the start of the store's history is gone.
    #[doc(alias = "MultiVersionedKeyQuery")]
    pub fn scan_versions(
        self,
        stores: &impl Stores,
        key: &(impl AsKey<K> + ?Sized),
        times: impl RangeBounds<i64>,
    ) -> Result<Cursor<i64, Option<V>>, Error> {
        let read = Read::Version { key: self.key_bytes(stores, key)?, times: inclusive(&times) };
        Ok(Cursor::new(self.name, query::<K, V>(read), BY_BYTES, |place, row| {
            Ok((row.timestamp, split_version(row.value).map(|value| place.value().decode(value)).transpose()?))
        }))
    }

    /// A cursor over the entries within `keys`, in the order of their keys, or else of their bytes.
    ///
    /// A store is sorted by bytes, so a range with a bound fails unless the key's codec has a [`Codec::ORDER`]. Text,
    /// bytes, numbers and UUIDs have one. JSON, Avro, Protobuf and windowed keys do not.
    pub fn scan(self, stores: &impl Stores, keys: impl RangeBounds<K>) -> Result<Cursor<K, V>, Error> {
        Ok(self.cursor(self.key_range(stores, &keys)?, decode_row))
    }

    /// A cursor over the entries whose encoded keys begin with `prefix`, in the order of those bytes.
    ///
    /// It fails unless the keys are text, bytes, unsigned numbers or UUIDs, or have a codec of your own.
    #[doc(alias = "prefixScan")]
    pub fn scan_prefix(self, stores: &impl Stores, prefix: impl AsRef<[u8]>) -> Result<Cursor<K, V>, Error> {
        self.place(stores)?;
        if K::ORDER != ByteOrder::Natural && !K::FORMAT.has_plain_bytes() {
            let (name, key) = (self.name, type_name::<K>());
            let message = format!(
                "the store `{name}` cannot find keys by a prefix, since the bytes of a `{key}` do not begin as its value does\n\
                 help: key the store by text, or `scan(..)` it and filter"
            );
            return Err(Error::new(ErrorKind::Usage, message));
        }
        Ok(self.cursor(KeyRange::with_prefix(prefix.as_ref()), decode_row))
    }

    /// All that [`scan`](Self::scan) gives, at once.
    pub fn range(self, stores: &impl Stores, keys: impl RangeBounds<K>) -> Result<Vec<(K, V)>, Error> {
        self.scan(stores, keys)?.read_all(stores)
    }

    /// Every entry, in the order of the keys, or else of their bytes.
    pub fn all(self, stores: &impl Stores) -> Result<Vec<(K, V)>, Error> {
        self.range(stores, ..)
    }

    pub(super) fn cursor<Key>(self, range: KeyRange, decode: Decode<Key, V>) -> Cursor<Key, V> {
        let order = Some(range.order);
        Cursor::new(self.name, query::<K, V>(Read::Keys { range }), order, decode)
    }

    pub(super) fn key_range(self, stores: &impl Stores, keys: &impl RangeBounds<K>) -> Result<KeyRange> {
        let encode = |bound: Bound<&K>| match bound {
            Bound::Included(key) => self.key_bytes(stores, key).map(Bound::Included),
            Bound::Excluded(key) => self.key_bytes(stores, key).map(Bound::Excluded),
            Bound::Unbounded => Ok(Bound::Unbounded),
        };
        let range = KeyRange { order: K::ORDER, start: encode(keys.start_bound())?, end: encode(keys.end_bound())? };
        if K::ORDER == ByteOrder::Unknown && (&range.start, &range.end) != (&Bound::Unbounded, &Bound::Unbounded) {
            let (name, key) = (self.name, type_name::<K>());
            let message = format!(
                "the store `{name}` cannot find a range of `{key}`, since their bytes are not known to sort as they do\n\
                 help: read `all()` and filter it, or key the store by text or a number\n\
                 help: if a codec of your own keeps the order, say so: `const ORDER: ByteOrder = ByteOrder::Natural;`"
            );
            return Err(Error::new(ErrorKind::Usage, message));
        }
        Ok(range)
    }
}

impl<K: Codec, V: Codec> WindowStore<K, V> {
    /// The value of `key` in the window that begins at `start`.
    pub fn get(self, stores: &impl Stores, key: &(impl AsKey<K> + ?Sized), start: i64) -> Result<Option<V>, Error> {
        Ok(self.fetch(stores, key, start..=start)?.pop().map(|(_, value)| value))
    }

    /// A cursor over the windows of `key` that begin within `starts`, oldest first. Each has its start as its key.
    pub fn scan(
        self,
        stores: &impl Stores,
        key: &(impl AsKey<K> + ?Sized),
        starts: impl RangeBounds<i64>,
    ) -> Result<Cursor<i64, V>, Error> {
        let read = Read::Windows { key: Some(self.key_bytes(stores, key)?), starts: inclusive(&starts) };
        Ok(Cursor::new(self.name, query::<K, V>(read), BY_BYTES, |place, row| {
            Ok((split_window(row.key).1, place.value().decode(row.value)?))
        }))
    }

    /// All that [`scan`](Self::scan) gives, at once.
    pub fn fetch(
        self,
        stores: &impl Stores,
        key: &(impl AsKey<K> + ?Sized),
        starts: impl RangeBounds<i64>,
    ) -> Result<Vec<(i64, V)>, Error> {
        self.scan(stores, key, starts)?.read_all(stores)
    }

    /// A cursor over the windows of all keys that begin within `starts`, oldest first. Its keys are `(key, start)`.
    ///
    /// From the first call on, the store also keeps its keys in the order of time, which costs a second write for each.
    pub fn scan_all<A, B>(
        self,
        context: &mut Context<'_, '_, A, B>,
        starts: impl RangeBounds<i64>,
    ) -> Result<Cursor<(K, i64), V>, Error> {
        context.keep_timeline(self.name).map(|()| self.of_all_keys(&starts, None))
    }

    /// The key, start and value of each window that begins within `starts`.
    pub fn fetch_all(self, stores: &impl Stores, starts: impl RangeBounds<i64>) -> Result<Vec<(K, i64, V)>, Error> {
        let windows = self.of_all_keys(&starts, BY_BYTES).read_all(stores)?;
        Ok(windows.into_iter().map(|((key, start), value)| (key, start, value)).collect())
    }

    fn of_all_keys(self, starts: &impl RangeBounds<i64>, order: Option<ByteOrder>) -> Cursor<(K, i64), V> {
        let read = Read::Windows { key: None, starts: inclusive(starts) };
        Cursor::new(self.name, query::<K, V>(read), order, |place, row| {
            let (key, start) = split_window(row.key);
            Ok(((place.key().decode(key)?, start), place.value().decode(row.value)?))
        })
    }
}

fn split_window(key: &[u8]) -> (&[u8], i64) {
    let (key, suffix) = key.split_at(key.len().saturating_sub(WINDOW_SUFFIX));
    (key, time_at(suffix))
}

impl<K: Codec, V: Codec> SessionStore<K, V> {
    /// A cursor over the sessions of `key` that overlap `times`, in the order of their ends.
    pub fn scan(
        self,
        stores: &impl Stores,
        key: &(impl AsKey<K> + ?Sized),
        times: impl RangeBounds<i64>,
    ) -> Result<Cursor<Session<K>, V>, Error> {
        Ok(self.overlapping(Some(self.key_bytes(stores, key)?), &times, BY_BYTES))
    }

    /// All that [`scan`](Self::scan) gives, at once.
    pub fn fetch(
        self,
        stores: &impl Stores,
        key: &(impl AsKey<K> + ?Sized),
        times: impl RangeBounds<i64>,
    ) -> Result<Vec<(Session<K>, V)>, Error> {
        self.scan(stores, key, times)?.read_all(stores)
    }

    /// As [`scan`](Self::scan), for all keys, at the cost of [`WindowStore::scan_all`].
    pub fn scan_all<A, B>(
        self,
        context: &mut Context<'_, '_, A, B>,
        times: impl RangeBounds<i64>,
    ) -> Result<Cursor<Session<K>, V>, Error> {
        context.keep_timeline(self.name).map(|()| self.overlapping(None, &times, None))
    }

    /// The sessions of all keys that overlap `times`.
    pub fn fetch_all(self, stores: &impl Stores, times: impl RangeBounds<i64>) -> Result<Vec<(Session<K>, V)>, Error> {
        self.overlapping(None, &times, BY_BYTES).read_all(stores)
    }

    fn overlapping(
        self,
        key: Option<Vec<u8>>,
        times: &impl RangeBounds<i64>,
        order: Option<ByteOrder>,
    ) -> Cursor<Session<K>, V> {
        let read = Read::Sessions { key, times: inclusive(times) };
        Cursor::new(self.name, query::<K, V>(read), order, decode_row)
    }
}
