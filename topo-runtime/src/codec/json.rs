//! JSON through serde.

use std::ops::{Deref, DerefMut};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Codec, Format};
use crate::error::BoxError;

/// A `T` that is kept as JSON. It dereferences to `T`, so closures use its fields directly.
///
/// To move a field out, take the wrapper off: `|Json(order)| order.customer`. Inside another JSON value it leaves no trace.
///
/// In a key, or in the left table of a foreign-key join, equal values must give equal text: use a `BTreeMap` there,
/// not a `HashMap`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Json<T>(pub T);

impl<T: Serialize + DeserializeOwned + 'static> Codec for Json<T> {
    const FORMAT: Format = Format::TEXT;

    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        Ok(serde_json::to_writer(bytes, &self.0)?)
    }

    fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
        Ok(Self(serde_json::from_slice(bytes)?))
    }
}

impl<T> Deref for Json<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Json<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}
