//! From types to bytes and back.

#[cfg(feature = "avro")]
pub(crate) mod avro;
mod builtin;
mod byte_reader;
mod codecs;
mod context;
mod finite;
mod format;
mod json;
mod order;
#[cfg(any(feature = "avro", feature = "protobuf", feature = "registry"))]
pub(crate) mod per_type;
mod place_in_value;
pub(crate) mod probe;
#[cfg(feature = "protobuf")]
pub(crate) mod protobuf;
#[cfg(feature = "registry")]
pub mod registry;
#[cfg(test)]
mod tests;
mod unfit;
mod window_sizes;
mod windowed;
mod wrapper;

use std::any::type_name;

#[cfg(feature = "avro")]
pub use avro::Avro;
pub use byte_reader::ByteReader;
pub(crate) use codecs::PseudoTopic;
pub use codecs::{CodecValues, Codecs, TopicNames};
pub use context::CodecContext;
pub(crate) use context::Place;
pub(crate) use format::Format;
pub use format::Types;
pub use json::Json;
pub use order::ByteOrder;
use probe::TypeProbe;
#[cfg(feature = "protobuf")]
pub use protobuf::Protobuf;
pub(crate) use unfit::Unfit;
pub use windowed::{Session, WindowKey, Windowed};

use crate::error::{BoxError, Result};

/// A type that has one form in bytes, and so can be a key or a value in a topic or a store.
///
/// Strings, numbers, `bool`, `Vec<u8>` and windowed keys have the bytes of Kafka's serdes, and [`Json`] wraps any
/// type of serde's. A codec never sees null: that is `None` of an `Option` around it.
///
/// Equal keys must encode to equal bytes, in every topic and store, since stores and partitions go by the bytes.
///
/// The first 400 characters of a codec's errors are shown and logged, so keep the record out of them.
///
/// ```
/// # use topo_runtime as topo;
/// use topo::{BoxError, Codec};
///
/// /// An amount that is kept as decimal text.
/// #[derive(Debug, PartialEq)]
/// struct Cents(u64);
///
/// impl Codec for Cents {
///     fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
///         bytes.extend(self.0.to_string().bytes());
///         Ok(())
///     }
///
///     fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
///         Ok(Self(str::from_utf8(bytes)?.parse()?))
///     }
/// }
///
/// assert_eq!(Cents::decode(b"250")?, Cents(250));
/// # Ok::<(), BoxError>(())
/// ```
#[doc(alias("Serde", "Serializer", "Deserializer"))]
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no codec, so it cannot be kept in a topic or a store",
    label = "this keeps `{Self}` as bytes",
    note = "implement `topo::Codec` for it, or for a newtype around it if it is another crate's",
    note = "or wrap it in `topo::Json`, whose bytes are JSON text: a string or a UUID is then in quotes",
    note = "for a `&str`, call `.to_owned()`",
    note = "for a `Result`, use the `try_` form of the operator that makes it, such as `try_map_values`"
)]
pub trait Codec: Sized + 'static {
    /// Appends the bytes of `self` to `bytes`.
    ///
    /// # Errors
    ///
    /// If the format cannot hold this value. By default that stops the topology.
    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError>;

    /// Reads a value from all of `bytes`.
    ///
    /// # Errors
    ///
    /// If they are not a value of this type.
    fn decode(bytes: &[u8]) -> Result<Self, BoxError>;

    /// What topo calls to encode. Replace it if the codec needs its topic, or a value such as a key ring.
    ///
    /// A codec that wraps another should pass the context on.
    ///
    /// # Errors
    ///
    /// As [`encode`](Self::encode), or [`Error::unavailable`](crate::Error::unavailable) to be called again.
    #[inline]
    fn encode_with(&self, context: &CodecContext<'_>, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        let _ = context;
        self.encode(bytes)
    }

    /// What topo calls to decode. Replace it along with [`encode_with`](Self::encode_with).
    ///
    /// # Errors
    ///
    /// As [`decode`](Self::decode), or [`Error::unavailable`](crate::Error::unavailable) to be called again.
    #[inline]
    fn decode_with(context: &CodecContext<'_>, bytes: &[u8]) -> Result<Self, BoxError> {
        let _ = context;
        Self::decode(bytes)
    }

    #[doc(hidden)]
    const FORMAT: Format = Format::CUSTOM;

    /// How its bytes sort. A store can give a bounded `range` of keys only if this is known.
    const ORDER: ByteOrder = ByteOrder::Unknown;

    #[doc(hidden)]
    fn type_probe() -> TypeProbe {
        TypeProbe::of::<Self>()
    }
}

/// What can be sent as a key or a value: a [`Codec`], borrowed text, bytes or [`Json`], or an `Option` of one, where
/// `None` is null.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no codec, so it cannot be written to a topic",
    label = "this writes `{Self}` as bytes",
    note = "implement `topo::Codec` for it, or for a newtype around it if it is another crate's",
    note = "or wrap it in `topo::Json`, whose bytes are JSON text: a string or a UUID is then in quotes",
    note = "for a `Result`, use the `try_` form of the operator that makes it, such as `try_map_values`"
)]
pub trait Encode: sealed::Encode {}

/// What can be read as a key or a value: a [`Codec`], or an `Option` of one, where null is `None`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no codec, so it cannot be read from a topic",
    label = "this reads `{Self}` from bytes",
    note = "implement `topo::Codec` for it, or for a newtype around it if it is another crate's",
    note = "or wrap it in `topo::Json`, whose bytes are JSON text: a string or a UUID is then in quotes",
    note = "for a key or a value that is null or not needed, use `Option<Vec<u8>>` in place of `()`"
)]
pub trait Decode: sealed::Decode {}

#[diagnostic::do_not_recommend]
impl<T: sealed::Encode> Encode for T {}
#[diagnostic::do_not_recommend]
impl<T: sealed::Decode> Decode for T {}

mod sealed {
    use super::{BoxError, Codec, CodecContext, Format, Json, Result, type_name};

    pub trait Encode {
        const WRITES: Format;

        /// The codec that writes the same bytes.
        type WrittenAs: Codec;

        /// Appends its bytes, or returns `false` for null.
        fn write_to(&self, context: &CodecContext<'_>, bytes: &mut Vec<u8>) -> Result<bool>;
    }

    pub trait Decode: Sized + 'static {
        const READS: Format;

        /// The type without its `Option`.
        type Present: Codec;

        fn read_from(context: &CodecContext<'_>, bytes: Option<&[u8]>) -> Result<Self, BoxError>;
    }

    impl<T: Codec> Encode for T {
        const WRITES: Format = T::FORMAT;

        type WrittenAs = T;

        #[inline]
        fn write_to(&self, context: &CodecContext<'_>, bytes: &mut Vec<u8>) -> Result<bool> {
            context.append(self, bytes).map(|()| true)
        }
    }

    impl<T: Encode> Encode for Option<T> {
        const WRITES: Format = T::WRITES;

        type WrittenAs = T::WrittenAs;

        #[inline]
        fn write_to(&self, context: &CodecContext<'_>, bytes: &mut Vec<u8>) -> Result<bool> {
            self.as_ref().map_or(Ok(false), |present| present.write_to(context, bytes))
        }
    }

    // One impl for all references would overlap with that for codecs.
    macro_rules! borrowed_bytes {
        ($($format:ident: $borrowed:ty $([$length:ident])?),*) => {$(
            impl$(<const $length: usize>)? Encode for &$borrowed {
                const WRITES: Format = Format::$format;

                type WrittenAs = Vec<u8>;

                #[inline]
                fn write_to(&self, _: &CodecContext<'_>, bytes: &mut Vec<u8>) -> Result<bool> {
                    bytes.extend_from_slice(self.as_ref());
                    Ok(true)
                }
            }
        )*};
    }

    borrowed_bytes!(TEXT: str, TEXT: String, ANY: [u8], ANY: Vec<u8>, ANY: [u8; N] [N]);

    impl<T> Encode for &Json<T>
    where
        Json<T>: Codec,
    {
        const WRITES: Format = Format::TEXT;

        type WrittenAs = Json<T>;

        fn write_to(&self, context: &CodecContext<'_>, bytes: &mut Vec<u8>) -> Result<bool> {
            Json::write_to(self, context, bytes)
        }
    }

    impl<T: Codec> Decode for T {
        const READS: Format = T::FORMAT;

        type Present = T;

        #[inline]
        fn read_from(context: &CodecContext<'_>, bytes: Option<&[u8]>) -> Result<Self, BoxError> {
            T::decode_with(context, bytes.ok_or_else(|| super::null(type_name::<T>()))?)
        }
    }

    impl<T: Codec> Decode for Option<T> {
        const READS: Format = T::FORMAT;

        type Present = T;

        #[inline]
        fn read_from(context: &CodecContext<'_>, bytes: Option<&[u8]>) -> Result<Self, BoxError> {
            bytes.map(|bytes| T::decode_with(context, bytes)).transpose()
        }
    }
}

pub fn window_bytes<T: Encode>() -> usize {
    T::WRITES.window_bytes()
}

#[cold]
fn null(type_name: &str) -> BoxError {
    format!("it is null; to accept that, declare `Option<{}>`", short(type_name)).into()
}

/// A type's name without the paths of its parts.
fn short(type_name: &str) -> String {
    let parts = type_name.split_inclusive(|c: char| !(c.is_alphanumeric() || c == '_' || c == ':'));
    parts.filter_map(|part| part.rsplit("::").next()).collect()
}
