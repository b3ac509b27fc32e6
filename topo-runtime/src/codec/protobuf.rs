//! Protobuf, through prost.

use std::fmt::Debug;

use prost::Message;
use topo_upgrade::contents::PROTOBUF;

use super::format::Base;
use super::per_type::per_type;
use super::probe::{ProtobufView, TypeProbe};
use super::wrapper::dereferences;
use super::{Codec, Format, Unfit};
use crate::error::BoxError;

/// A prost message that is kept in Protobuf's encoding. It dereferences to `T`.
///
/// prost drops the fields that `T` does not know. In a key, use a `BTreeMap` for a map, since equal keys must give equal
/// bytes. To share a topic with Confluent's serializers, use `Registered<Protobuf<T>>` of the feature `registry`.
///
/// ```
/// # use topo_runtime as topo;
/// use topo::{Codec, Protobuf};
///
/// #[derive(Clone, PartialEq, prost::Message)]
/// struct Order {
///     #[prost(int64, tag = "1")]
///     cents: i64,
/// }
///
/// assert_eq!(Protobuf::<Order>::decode(&[8, 3])?.cents, 3);
/// # Ok::<(), topo::BoxError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Protobuf<T>(pub T);

dereferences!(Protobuf);

impl<T: Message + Default + Debug + 'static> Codec for Protobuf<T> {
    const FORMAT: Format = Format::plain(Base::Any, PROTOBUF).with_schema(Self::type_probe);

    fn type_probe() -> TypeProbe {
        TypeProbe::of::<Self>().with_view(|| Some(per_type::<T, _>(ProtobufView::of::<T>)))
    }

    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        Ok(self.0.encode(bytes)?)
    }

    fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
        T::decode(bytes).map(Self).map_err(unreadable)
    }
}

/// prost's text is `failed to decode Protobuf message: Money.cents: Order.price: invalid key value: 4111`.
#[cold]
fn unreadable(error: prost::DecodeError) -> BoxError {
    let text = error.to_string();
    let parts = || text.split(": ").skip(1);
    let mut fields: Vec<&str> =
        parts().map_while(|part| Some(part.split_once('.').filter(|_| !part.contains(' '))?.1)).collect();
    let problem = parts().nth(fields.len()).unwrap_or_default();
    fields.reverse();
    let place = if fields.is_empty() { String::new() } else { format!(", at `{}`", fields.join(".")) };
    Unfit::boxed(format_args!("{problem}{place}"), error)
}
