//! The codecs that match Kafka's own serdes.

use super::format::{Base, Format};
use super::{ByteOrder, Codec};
use crate::error::BoxError;

impl Codec for String {
    const FORMAT: Format = Format::TEXT;
    const ORDER: ByteOrder = ByteOrder::Natural;

    #[inline]
    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        bytes.extend_from_slice(self.as_bytes());
        Ok(())
    }

    #[inline]
    fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
        Ok(str::from_utf8(bytes)?.to_owned())
    }
}

impl Codec for Vec<u8> {
    const FORMAT: Format = Format::ANY;
    const ORDER: ByteOrder = ByteOrder::Natural;

    #[inline]
    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        bytes.extend_from_slice(self);
        Ok(())
    }

    #[inline]
    fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
        Ok(bytes.to_vec())
    }
}

#[cfg(feature = "bytes")]
impl Codec for bytes::Bytes {
    const FORMAT: Format = Format::ANY;
    const ORDER: ByteOrder = ByteOrder::Natural;

    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        bytes.extend_from_slice(self);
        Ok(())
    }

    fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
        Ok(Self::copy_from_slice(bytes))
    }
}

/// Kafka's serde writes a UUID as text.
#[cfg(feature = "uuid")]
impl Codec for uuid::Uuid {
    const FORMAT: Format = Format::plain(Base::Text, topo_upgrade::contents::UUID);
    const ORDER: ByteOrder = ByteOrder::Natural;

    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        bytes.extend_from_slice(self.hyphenated().encode_lower(&mut Self::encode_buffer()).as_bytes());
        Ok(())
    }

    fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
        Self::try_parse_ascii(bytes).map_err(|error| super::Unfit::boxed("expected a UUID as text", error))
    }
}

impl Codec for bool {
    const FORMAT: Format = Format::plain(Base::Bool, "bool");
    const ORDER: ByteOrder = ByteOrder::Natural;

    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        bytes.push(u8::from(*self));
        Ok(())
    }

    fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
        match exactly(bytes)? {
            [0] => Ok(false),
            [1] => Ok(true),
            [_] => Err("expected the byte 0 or 1".into()),
        }
    }
}

macro_rules! big_endian {
    ($base:ident, $order:ident: $($number:ty),*) => {$(
        impl Codec for $number {
            const FORMAT: Format = Format::plain(Base::$base(size_of::<Self>()), stringify!($number));
            const ORDER: ByteOrder = ByteOrder::$order;

            #[inline]
            fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
                bytes.extend_from_slice(&self.to_be_bytes());
                Ok(())
            }

            #[inline]
            fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
                exactly(bytes).map(Self::from_be_bytes)
            }
        }
    )*};
}

big_endian!(Integer, Signed: i16, i32, i64);
big_endian!(Integer, Natural: u16, u32, u64);
big_endian!(Float, Float: f32);

impl Codec for f64 {
    const FORMAT: Format = Format::plain(Base::Float(8), "f64");
    const ORDER: ByteOrder = ByteOrder::Float;

    /// Kafka has one NaN for doubles, though not for floats.
    #[inline]
    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        (if self.is_nan() { 0x7ff8 << 48 } else { self.to_bits() }).encode(bytes)
    }

    #[inline]
    fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
        u64::decode(bytes).map(Self::from_bits)
    }
}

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
