//! The codecs that match Kafka's own serdes.

use super::format::{Base, Format};
use super::{ByteOrder, Codec};
use crate::error::BoxError;

/// Each type with its format and its order, then how a value gives its bytes, and how bytes give a value.
macro_rules! codecs {
    ($($(#[$meta:meta])* $type:ty: $format:expr, $order:ident, |$value:ident| $encode:expr, |$bytes:ident| $decode:expr;)*) => {$(
        $(#[$meta])*
        impl Codec for $type {
            const FORMAT: Format = $format;
            const ORDER: ByteOrder = ByteOrder::$order;

            #[inline]
            fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
                let $value = self;
                bytes.extend_from_slice($encode);
                Ok(())
            }

            #[inline]
            fn decode($bytes: &[u8]) -> Result<Self, BoxError> {
                $decode
            }
        }
    )*};
}

codecs! {
    String: Format::TEXT, Natural, |text| text.as_bytes(), |bytes| Ok(str::from_utf8(bytes)?.to_owned());
    Vec<u8>: Format::ANY, Natural, |own| own, |bytes| Ok(bytes.to_vec());

    #[cfg(feature = "bytes")]
    bytes::Bytes: Format::ANY, Natural, |own| own, |bytes| Ok(Self::copy_from_slice(bytes));

    /// Kafka's serde writes a UUID as text.
    #[cfg(feature = "uuid")]
    uuid::Uuid: Format::plain(Base::Text, topo_upgrade::contents::UUID), Natural,
        |uuid| uuid.hyphenated().encode_lower(&mut Self::encode_buffer()).as_bytes(),
        |bytes| Self::try_parse_ascii(bytes).map_err(|error| super::Unfit::boxed("expected a UUID as text", error));

    bool: Format::plain(Base::Bool, "bool"), Natural, |truth| &[u8::from(*truth)], |bytes| match exactly(bytes)? {
        [0] => Ok(false),
        [1] => Ok(true),
        [_] => Err("expected the byte 0 or 1".into()),
    };

    /// Kafka has one NaN for doubles, though not for floats.
    f64: Format::plain(Base::Float(8), "f64"), Float,
        |number| &(if number.is_nan() { 0x7ff8 << 48 } else { number.to_bits() }).to_be_bytes(),
        |bytes| exactly(bytes).map(Self::from_be_bytes);
}

macro_rules! big_endian {
    ($base:ident, $order:ident: $($number:ty),*) => {codecs! {$(
        $number: Format::plain(Base::$base(size_of::<Self>()), stringify!($number)), $order,
            |number| &number.to_be_bytes(),
            |bytes| exactly(bytes).map(Self::from_be_bytes);
    )*}};
}

big_endian!(Integer, Signed: i16, i32, i64);
big_endian!(Integer, Natural: u16, u32, u64);
big_endian!(Float, Float: f32);

fn exactly<const N: usize>(bytes: &[u8]) -> Result<[u8; N], BoxError> {
    bytes.try_into().map_err(|_| format!("expected {N} bytes, found {}", bytes.len()).into())
}

#[test]
#[cfg(feature = "uuid")]
fn a_uuid_is_text_as_in_kafkas_serde() {
    let (text, mut bytes) = (b"0123abcd-0000-4000-8000-00000000000f", Vec::new());
    let uuid = uuid::Uuid::decode(&text.to_ascii_uppercase()).unwrap();
    uuid.encode(&mut bytes).unwrap();
    assert_eq!((uuid.as_u128(), &bytes[..]), (0x0123abcd_0000_4000_8000_00000000000f, &text[..]));
    assert!(uuid::Uuid::decode(uuid.as_bytes()).is_err());
}
