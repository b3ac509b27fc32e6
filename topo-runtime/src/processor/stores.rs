//! Typed handles of stores, for processors and for queries.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Bound, RangeBounds, RangeInclusive};

use topo_core::description::StoreKind;

use super::{AsKey, Context};
use crate::codec::{ByteOrder, Codec, Codecs, Place, Session, Types};
use crate::error::{BoxError, Error, ErrorKind, Result};
use crate::store::{KeyRange, Query, Read, Row, Rows, WINDOW_SUFFIX, compare_keys, time_at};

/// Something whose stores can be read: the [`Context`] of a processor, a [`Driver`](crate::Driver), or a service.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no stores to read",
    note = "pass a processor's `context`, a `&Driver`, a `&Service` or a `&Handle`"
)]
pub trait Stores {
    #[doc(hidden)]
    fn query(&self, store: &str, query: &Query, rows: &mut Rows) -> Result<(), Error>;

    #[doc(hidden)]
    fn codecs(&self) -> &Codecs;
}

macro_rules! handle {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        ///
        /// Every method fails if there is no such store, if it is of another kind or has other types, or if a codec or
        /// the storage fails.
        /// A write also fails unless it is a declared store in the processor's `[store, ...]`.
        pub struct $name<K, V> {
            #[doc(hidden)]
            pub name: &'static str,
            types: PhantomData<fn() -> (K, V)>,
        }

        impl<K, V> $name<K, V> {
            /// The store called `name`. Inside `topology!`, the variable of a store is already its handle.
            #[must_use]
            pub const fn named(name: &'static str) -> Self {
                Self { name, types: PhantomData }
            }
        }

        impl<K: Codec, V: Codec> $name<K, V> {
            fn place(self, stores: &impl Stores) -> Result<Place<'_>> {
                Ok(stores.codecs().store(stores.codecs().store_id(self.name)?))
            }

            #[doc(hidden)]
            pub fn key_bytes(self, stores: &impl Stores, key: &(impl AsKey<K> + ?Sized)) -> Result<Vec<u8>> {
                key.key_bytes(self.place(stores)?.key())
            }

            fn ask<T>(
                self,
                stores: &impl Stores,
                read: Read,
                decode: impl Fn(Place<'_>, Row<'_>) -> Result<T>,
            ) -> Result<Vec<T>> {
                let order = if let Read::Keys { range } = &read { range.order } else { ByteOrder::Unknown };
                let rows = answer(stores, self.name, &Query { read, types: Types::read::<K, V>() })?;
                let place = self.place(stores)?;
                in_order(&rows, order).into_iter().map(|row| decode(place, row)).collect()
            }
        }

        impl<K, V> Clone for $name<K, V> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<K, V> Copy for $name<K, V> {}

        impl<K, V> fmt::Debug for $name<K, V> {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.debug_tuple(stringify!($name)).field(&self.name).finish()
            }
        }
    };
}

handle! {
    /// A store with one value for each key: that of a table, a `key_value_store` or a global store.
    ///
    /// ```
    /// use topo::{Driver, KeyValueStore, topology};
    ///
    /// topology! {
    ///     const VISITS: Topology = {
    ///         stream::<String, String>("visits")
    ///             .group_by_key()
    ///             .count(Materialized("counts"));
    ///     };
    /// }
    /// const COUNTS: KeyValueStore<String, i64> = KeyValueStore::named("counts");
    ///
    /// let mut driver = Driver::new(&VISITS, &())?;
    /// driver.send_at("visits", "ann", "home", 0)?;
    /// driver.send_at("visits", "ann", "shop", 90_000)?;
    /// assert_eq!(COUNTS.get(&driver, "ann")?, Some(2));
    /// # Ok::<(), topo::Error>(())
    /// ```
    #[doc(alias = "ReadOnlyKeyValueStore")]
    KeyValueStore
}
handle! {
    /// A store with one value for each key and window. A window is known by its start.
    ///
    /// ```
    /// use topo::{Driver, WindowStore, topology};
    ///
    /// topology! {
    ///     const VISITS: Topology = {
    ///         stream::<String, String>("visits")
    ///             .group_by_key()
    ///             .windowed_by(TimeWindows("1m").grace("5m"))
    ///             .count(Materialized("counts"));
    ///     };
    /// }
    /// const COUNTS: WindowStore<String, i64> = WindowStore::named("counts");
    ///
    /// let mut driver = Driver::new(&VISITS, &())?;
    /// driver.send_at("visits", "ann", "home", 0)?;
    /// driver.send_at("visits", "ann", "shop", 90_000)?;
    /// assert_eq!(COUNTS.fetch(&driver, "ann", ..)?, [(0, 1), (60_000, 1)]);
    /// # Ok::<(), topo::Error>(())
    /// ```
    #[doc(alias = "ReadOnlyWindowStore")]
    WindowStore
}
handle! {
    /// A store with one value for each key and session.
    ///
    /// ```
    /// use topo::{Driver, Session, SessionStore, topology};
    ///
    /// topology! {
    ///     const VISITS: Topology = {
    ///         stream::<String, String>("visits")
    ///             .group_by_key()
    ///             .windowed_by(SessionWindows("5m"))
    ///             .count(Materialized("counts"));
    ///     };
    /// }
    /// const COUNTS: SessionStore<String, i64> = SessionStore::named("counts");
    ///
    /// let mut driver = Driver::new(&VISITS, &())?;
    /// driver.send_at("visits", "ann", "home", 0)?;
    /// driver.send_at("visits", "ann", "shop", 90_000)?;
    /// assert_eq!(COUNTS.fetch(&driver, "ann", ..)?, [(Session::new("ann".to_owned(), 0, 90_000), 2)]);
    /// # Ok::<(), topo::Error>(())
    /// ```
    #[doc(alias = "ReadOnlySessionStore")]
    SessionStore
}

fn answer(stores: &impl Stores, name: &str, query: &Query) -> Result<Rows> {
    let mut rows = Rows::default();
    stores.query(name, query, &mut rows).map(|()| rows)
}

/// By their keys, whichever partitions they came from.
fn in_order(rows: &Rows, order: ByteOrder) -> Vec<Row<'_>> {
    let mut sorted: Vec<Row<'_>> = rows.iter().collect();
    // A NaN comes last.
    let is_nan = |row: &Row<'_>| compare_keys(order, row.key, row.key).is_none();
    sorted.sort_by(|one, other| {
        compare_keys(order, one.key, other.key).unwrap_or_else(|| is_nan(one).cmp(&is_nan(other)))
    });
    sorted
}

fn inclusive(times: &impl RangeBounds<i64>) -> RangeInclusive<i64> {
    let bound = |bound: Bound<&i64>, step: i64, open: i64| match bound {
        Bound::Included(&time) => time,
        Bound::Excluded(&time) => time.saturating_add(step),
        Bound::Unbounded => open,
    };
    bound(times.start_bound(), 1, 0)..=bound(times.end_bound(), -1, i64::MAX)
}

impl<K: Codec, V: Codec> KeyValueStore<K, V> {
    /// The value of `key`.
    pub fn get(self, stores: &impl Stores, key: &(impl AsKey<K> + ?Sized)) -> Result<Option<V>, Error> {
        self.one(stores, Read::Key { key: self.key_bytes(stores, key)? })
    }

    /// The value that `key` had at `time`, in a versioned store.
    pub fn get_as_of(
        self,
        stores: &impl Stores,
        key: &(impl AsKey<K> + ?Sized),
        time: i64,
    ) -> Result<Option<V>, Error> {
        self.one(stores, Read::Version { key: self.key_bytes(stores, key)?, time })
    }

    fn one(self, stores: &impl Stores, read: Read) -> Result<Option<V>> {
        Ok(self.ask(stores, read, |place, row| place.value().decode(row.value))?.pop())
    }

    /// The entries within `keys`, in the order of their keys.
    ///
    /// A store is sorted by bytes, so a range with a bound fails unless the key's codec has a [`Codec::ORDER`]. Text,
    /// bytes, numbers and UUIDs have one. JSON, Avro, Protobuf and windowed keys do not.
    pub fn range(self, stores: &impl Stores, keys: impl RangeBounds<K>) -> Result<Vec<(K, V)>, Error> {
        let encode = |bound: Bound<&K>| match bound {
            Bound::Included(key) => self.key_bytes(stores, key).map(Bound::Included),
            Bound::Excluded(key) => self.key_bytes(stores, key).map(Bound::Excluded),
            Bound::Unbounded => Ok(Bound::Unbounded),
        };
        let range = KeyRange { order: K::ORDER, start: encode(keys.start_bound())?, end: encode(keys.end_bound())? };
        if K::ORDER == ByteOrder::Unknown && (&range.start, &range.end) != (&Bound::Unbounded, &Bound::Unbounded) {
            let (name, key) = (self.name, std::any::type_name::<K>());
            let message = format!(
                "the store `{name}` cannot find a range of `{key}`, since their bytes are not known to sort as they do\n\
                 help: read `all()` and filter it, or key the store by text or a number\n\
                 help: if a codec of your own keeps the order, say so: `const ORDER: ByteOrder = ByteOrder::Natural;`"
            );
            return Err(Error::new(ErrorKind::Usage, message));
        }
        self.ask(stores, Read::Keys { range }, |place, row| {
            Ok((place.key().decode(row.key)?, place.value().decode(row.value)?))
        })
    }

    /// Every entry, in the order of the keys, or else of their bytes.
    pub fn all(self, stores: &impl Stores) -> Result<Vec<(K, V)>, Error> {
        self.range(stores, ..)
    }

    /// Sets the value of `key`.
    pub fn put<A, B>(
        self,
        context: &mut Context<'_, '_, A, B>,
        key: &(impl AsKey<K> + ?Sized),
        value: &V,
    ) -> Result<(), BoxError> {
        context.write::<K, V>(self.name, StoreKind::KeyValue, &self.key_bytes(context, key)?, Some(value))
    }

    /// Removes `key`.
    pub fn delete<A, B>(
        self,
        context: &mut Context<'_, '_, A, B>,
        key: &(impl AsKey<K> + ?Sized),
    ) -> Result<(), BoxError> {
        context.write::<K, V>(self.name, StoreKind::KeyValue, &self.key_bytes(context, key)?, None)
    }
}

impl<K: Codec, V: Codec> WindowStore<K, V> {
    /// The value of `key` in the window that begins at `start`.
    pub fn get(self, stores: &impl Stores, key: &(impl AsKey<K> + ?Sized), start: i64) -> Result<Option<V>, Error> {
        Ok(self.fetch(stores, key, start..=start)?.pop().map(|(_, value)| value))
    }

    /// The start and value of each window of `key` that begins within `starts`, oldest first.
    pub fn fetch(
        self,
        stores: &impl Stores,
        key: &(impl AsKey<K> + ?Sized),
        starts: impl RangeBounds<i64>,
    ) -> Result<Vec<(i64, V)>, Error> {
        let read = Read::Windows { key: Some(self.key_bytes(stores, key)?), starts: inclusive(&starts) };
        self.ask(stores, read, |place, row| Ok((split_window(row.key).1, place.value().decode(row.value)?)))
    }

    /// The key, start and value of each window that begins within `starts`.
    pub fn fetch_all(self, stores: &impl Stores, starts: impl RangeBounds<i64>) -> Result<Vec<(K, i64, V)>, Error> {
        self.ask(stores, Read::Windows { key: None, starts: inclusive(&starts) }, |place, row| {
            let (key, start) = split_window(row.key);
            Ok((place.key().decode(key)?, start, place.value().decode(row.value)?))
        })
    }

    /// Sets the value of `key` in the window that begins at `start`. A window past the retention is not kept.
    pub fn put<A, B>(
        self,
        context: &mut Context<'_, '_, A, B>,
        key: &(impl AsKey<K> + ?Sized),
        start: i64,
        value: &V,
    ) -> Result<(), BoxError> {
        context.write::<K, V>(
            self.name,
            StoreKind::Window,
            &window_key(self.key_bytes(context, key)?, start),
            Some(value),
        )
    }

    /// Removes one window of `key`.
    pub fn delete<A, B>(
        self,
        context: &mut Context<'_, '_, A, B>,
        key: &(impl AsKey<K> + ?Sized),
        start: i64,
    ) -> Result<(), BoxError> {
        context.write::<K, V>(self.name, StoreKind::Window, &window_key(self.key_bytes(context, key)?, start), None)
    }
}

pub(crate) fn window_key(mut key: Vec<u8>, start: i64) -> Vec<u8> {
    crate::store::push_window(&mut key, start, 0);
    key
}

fn split_window(key: &[u8]) -> (&[u8], i64) {
    let (key, suffix) = key.split_at(key.len().saturating_sub(WINDOW_SUFFIX));
    (key, time_at(suffix))
}

impl<K: Codec, V: Codec> SessionStore<K, V> {
    /// The sessions of `key` that overlap `times`, oldest first.
    pub fn fetch(
        self,
        stores: &impl Stores,
        key: &(impl AsKey<K> + ?Sized),
        times: impl RangeBounds<i64>,
    ) -> Result<Vec<(Session<K>, V)>, Error> {
        self.overlapping(stores, Some(self.key_bytes(stores, key)?), &inclusive(&times))
    }

    /// The sessions of all keys that overlap `times`.
    pub fn fetch_all(self, stores: &impl Stores, times: impl RangeBounds<i64>) -> Result<Vec<(Session<K>, V)>, Error> {
        self.overlapping(stores, None, &inclusive(&times))
    }

    fn overlapping(
        self,
        stores: &impl Stores,
        key: Option<Vec<u8>>,
        times: &RangeInclusive<i64>,
    ) -> Result<Vec<(Session<K>, V)>> {
        let mut sessions =
            self.ask(stores, Read::Sessions { key, ends: *times.start()..=i64::MAX }, |place, row| {
                Ok((place.key().decode::<Session<K>>(row.key)?, place.value().decode(row.value)?))
            })?;
        sessions.retain(|(session, _)| session.start <= *times.end());
        Ok(sessions)
    }

    /// Sets the value of `session`. A session past the retention is not kept.
    pub fn put<A, B>(
        self,
        context: &mut Context<'_, '_, A, B>,
        session: &Session<K>,
        value: &V,
    ) -> Result<(), BoxError> {
        context.write::<K, V>(
            self.name,
            StoreKind::Session,
            &self.place(context)?.key().bytes_of(session)?,
            Some(value),
        )
    }

    /// Removes `session`.
    pub fn delete<A, B>(self, context: &mut Context<'_, '_, A, B>, session: &Session<K>) -> Result<(), BoxError> {
        context.write::<K, V>(self.name, StoreKind::Session, &self.place(context)?.key().bytes_of(session)?, None)
    }
}
