//! Typed handles of stores, for processors and for queries.

use std::fmt;
use std::marker::PhantomData;

use topo_core::description::StoreKind;

use super::{AsKey, Context};
use crate::codec::{Codec, Codecs, Place, Session};
use crate::error::{BoxError, Error, Result};
use crate::store::{Query, Rows};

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

    /// A number that changes with each write to the store, unless other threads do the writing.
    #[doc(hidden)]
    fn writes(&self, _store: &str) -> Result<u64, Error> {
        Ok(0)
    }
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
            /// The store called `name`, which is looked for only when the handle is used.
            ///
            /// Prefer `store!`, which the compiler checks. Inside `topology!`, the variable of a store is its handle.
            #[must_use]
            pub const fn named(name: &'static str) -> Self {
                Self { name, types: PhantomData }
            }
        }

        impl<K: Codec, V: Codec> $name<K, V> {
            pub(super) fn place(self, stores: &impl Stores) -> Result<Place<'_>> {
                Ok(stores.codecs().store(stores.codecs().store_id(self.name)?))
            }

            #[doc(hidden)]
            pub fn key_bytes(self, stores: &impl Stores, key: &(impl AsKey<K> + ?Sized)) -> Result<Vec<u8>> {
                key.key_bytes(self.place(stores)?.key())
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
    /// const COUNTS: KeyValueStore<String, i64> = topo::store!(VISITS, "counts");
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
    /// const COUNTS: WindowStore<String, i64> = topo::store!(VISITS, "counts");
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
    /// const COUNTS: SessionStore<String, i64> = topo::store!(VISITS, "counts");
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

impl<K: Codec, V: Codec> KeyValueStore<K, V> {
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
    /// Sets the value of `key` in the window that begins at `start`. A window past the retention is not kept.
    pub fn put<A, B>(
        self,
        context: &mut Context<'_, '_, A, B>,
        key: &(impl AsKey<K> + ?Sized),
        start: i64,
        value: &V,
    ) -> Result<(), BoxError> {
        let key = window_key(self.key_bytes(context, key)?, start);
        context.write::<K, V>(self.name, StoreKind::Window, &key, Some(value))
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

impl<K: Codec, V: Codec> SessionStore<K, V> {
    /// Sets the value of `session`. A session past the retention is not kept.
    pub fn put<A, B>(
        self,
        context: &mut Context<'_, '_, A, B>,
        session: &Session<K>,
        value: &V,
    ) -> Result<(), BoxError> {
        let key = self.place(context)?.key().bytes_of(session)?;
        context.write::<K, V>(self.name, StoreKind::Session, &key, Some(value))
    }

    /// Removes `session`.
    pub fn delete<A, B>(self, context: &mut Context<'_, '_, A, B>, session: &Session<K>) -> Result<(), BoxError> {
        context.write::<K, V>(self.name, StoreKind::Session, &self.place(context)?.key().bytes_of(session)?, None)
    }
}
