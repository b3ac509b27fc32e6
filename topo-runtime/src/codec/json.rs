//! JSON through serde.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::probe::TypeProbe;
use super::wrapper::dereferences;
use super::{Codec, Format, finite};
use crate::error::BoxError;

/// A `T` that is kept as JSON. It dereferences to `T`, so closures use its fields directly.
///
/// To move a field out, take the wrapper off: `|Json(order)| order.customer`. Inside another JSON value it leaves no trace.
///
/// In a key, or in the left table of a foreign-key join, equal values must give equal text: use a `BTreeMap` there,
/// not a `HashMap`.
///
/// A NaN or an infinity does not encode, since JSON has no way to write it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Json<T>(pub T);

impl<T: Serialize + DeserializeOwned + 'static> Codec for Json<T> {
    const FORMAT: Format = Format::JSON;

    fn type_probe() -> TypeProbe {
        TypeProbe::of::<Self>().with_serde::<T>()
    }

    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        let start = bytes.len();
        serde_json::to_writer(&mut *bytes, &self.0)?;
        Ok(finite::check(&self.0, &bytes[start..])?)
    }

    fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
        Ok(Self(serde_json::from_slice(bytes)?))
    }
}

dereferences!(Json);
