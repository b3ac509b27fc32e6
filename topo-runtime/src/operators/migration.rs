//! The function of `.migrate(f)`, as one from bytes to bytes.

use std::marker::PhantomData;

use super::nulls::{AnyOther, Probe, probes};
use super::table::Table;
use crate::codec::Codec;
use crate::engine::{NodeRef, StoreId, function_failed};
use crate::error::BoxError;
use crate::processor::{KeyValueStore, SessionStore, WindowStore};

/// The result of a call that has a store.
pub trait HasValues {
    type Value;
}

impl<K, V, N> HasValues for Table<'_, K, V, N> {
    type Value = V;
}

impl<K, V> HasValues for KeyValueStore<K, V> {
    type Value = V;
}

impl<K, V> HasValues for WindowStore<K, V> {
    type Value = V;
}

impl<K, V> HasValues for SessionStore<K, V> {
    type Value = V;
}

/// What the function may return for a store of `New`.
pub trait Migrated<New> {
    fn into_value(self) -> Result<Option<New>, BoxError>;
}

impl<New> Migrated<New> for New {
    fn into_value(self) -> Result<Option<New>, BoxError> {
        Ok(Some(self))
    }
}

impl<New> Migrated<New> for Option<New> {
    fn into_value(self) -> Result<Option<New>, BoxError> {
        Ok(self)
    }
}

impl<New, E: Into<BoxError>> Migrated<New> for Result<New, E> {
    fn into_value(self) -> Result<Option<New>, BoxError> {
        self.map(Some).map_err(Into::into)
    }
}

impl<New, E: Into<BoxError>> Migrated<New> for Result<Option<New>, E> {
    fn into_value(self) -> Result<Option<New>, BoxError> {
        self.map_err(Into::into)
    }
}

/// The user's function, which returns `R` for a store of `New`.
pub struct Migration<'s, Old, R, New> {
    function: Box<dyn Fn(Old) -> R + 's>,
    new: PhantomData<fn() -> New>,
}

impl<'s> NodeRef<'_, 's> {
    pub fn migration<T: HasValues, Old, R>(
        self,
        _: &T,
        function: impl Fn(Old) -> R + 's,
    ) -> Migration<'s, Old, R, T::Value> {
        Migration { function: Box::new(function), new: PhantomData }
    }
}

impl<'s, Old, R: 's, New> Migration<'s, Old, R, New> {
    probes!(old: Old, outcome: (R, New));

    pub fn install(self, node: NodeRef<'_, 's>, store: StoreId)
    where
        Old: Codec,
        R: Migrated<New>,
        New: Codec,
    {
        let function = self.function;
        node.note_migration(store, Old::FORMAT, move |codecs, old, new| {
            let old = codecs.former_store(store).value().called("old value").decode(old)?;
            let converted = function(old).into_value();
            let converted = converted.map_err(|cause| function_failed("migrate", cause))?;
            Ok(codecs.store(store).value().encode_nullable(converted.as_ref(), new)?.is_some())
        });
    }
}

/// Each method fixes the types that the function left open, as in `|text: String| Ok(text.parse()?)`. Where its
/// pattern does not fit, the call goes to [`AnyOther`], and fixes nothing.
macro_rules! defaults {
    ($($method:ident<$($parameter:ident),*> $returned:ty;)*) => {$(
        impl<New, $($parameter),*> Probe<($returned, New)> {
            pub fn $method(&self) {}
        }

        impl AnyOther {
            pub fn $method(&self) {}
        }
    )*};
}

defaults! {
    or_value<> New;
    or_option<> Option<New>;
    or_result<E> Result<New, E>;
    or_result_of_option<E> Result<Option<New>, E>;
    or_box_error<T> Result<T, BoxError>;
}
