//! Which instance of an application has a key.

use std::ops::Deref;

use super::{AsKey, KeyValueStore, SessionStore, Stores, WindowStore};
use crate::codec::{Codec, window_bytes};
use crate::error::Error;

/// A service's handle, or whatever dereferences to one.
#[doc(hidden)]
pub trait Locate {
    type Instance;

    fn stores(&self) -> &impl Stores;

    /// The last `window_bytes` of the key have no part in its partition.
    fn owner_of_key(&self, store: &str, key: &[u8], window_bytes: usize) -> Result<Self::Instance, Error>;
}

impl<T: Deref<Target: Locate>> Locate for T {
    type Instance = <T::Target as Locate>::Instance;

    fn stores(&self) -> &impl Stores {
        (**self).stores()
    }

    fn owner_of_key(&self, store: &str, key: &[u8], window_bytes: usize) -> Result<Self::Instance, Error> {
        (**self).owner_of_key(store, key, window_bytes)
    }
}

macro_rules! owners {
    ($($handle:ident),*) => {$(
        impl<K: Codec, V: Codec> $handle<K, V> {
            /// The instance that has `key`, if records reach the store as Java's default partitioner places them.
            /// `service` is a `kafka::Handle`, and the answer a `kafka::InstanceInfo`.
            ///
            /// # Errors
            ///
            /// As `Handle::instances`.
            #[doc(alias = "queryMetadataForKey")]
            pub fn owner<H: Locate>(self, service: &H, key: &(impl AsKey<K> + ?Sized)) -> Result<H::Instance, Error> {
                service.owner_of_key(self.name, &self.key_bytes(service.stores(), key)?, window_bytes::<K>())
            }
        }
    )*};
}

owners!(KeyValueStore, WindowStore, SessionStore);
