//! Single fields in Protobuf's encoding.

use serde_json::Value;
use topo_core::varint::{push_varint, take_varint};
use topo_upgrade::contents::protobuf::Scalar;

pub const VARINT: u8 = 0;
pub const EIGHT_BYTES: u8 = 1;
const DELIMITED: u8 = 2;
pub const START_GROUP: u8 = 3;
pub const END_GROUP: u8 = 4;
pub const FOUR_BYTES: u8 = 5;

pub fn wire_type(scalar: Scalar) -> u8 {
    use Scalar::*;
    match scalar {
        Bool | Int32 | Int64 | Uint32 | Uint64 | Sint32 | Sint64 => VARINT,
        Double | Fixed64 | Sfixed64 => EIGHT_BYTES,
        Float | Fixed32 | Sfixed32 => FOUR_BYTES,
        String | Bytes => DELIMITED,
    }
}

pub fn is_number(scalar: Scalar) -> bool {
    wire_type(scalar) != DELIMITED
}

pub fn tag(number: u32, wire_type: u8) -> Vec<u8> {
    let mut bytes = Vec::new();
    push_varint(&mut bytes, u64::from(number) << 3 | u64::from(wire_type));
    bytes
}

pub fn delimited(number: u32, content: &[u8]) -> Vec<u8> {
    let mut bytes = tag(number, DELIMITED);
    push_varint(&mut bytes, content.len() as u64);
    [&bytes, content].concat()
}

/// A field of one of the wire types for numbers.
pub fn numeric(number: u32, wire_type: u8, bits: u64) -> Vec<u8> {
    let mut bytes = tag(number, wire_type);
    match wire_type {
        VARINT => push_varint(&mut bytes, bits),
        FOUR_BYTES => bytes.extend((bits as u32).to_le_bytes()),
        _ => bytes.extend(bits.to_le_bytes()),
    }
    bytes
}

pub fn field(number: u32, scalar: Scalar, value: &Value) -> Option<Vec<u8>> {
    let bits = match scalar {
        Scalar::String | Scalar::Bytes => return Some(delimited(number, value.as_str()?.as_bytes())),
        Scalar::Double => value.as_f64()?.to_bits(),
        Scalar::Float => (value.as_f64()? as f32).to_bits().into(),
        Scalar::Sint32 | Scalar::Sint64 => value.as_i64().map(|signed| (signed << 1) ^ (signed >> 63))?.cast_unsigned(),
        _ => value.as_u64().or(value.as_i64().map(i64::cast_unsigned))?,
    };
    Some(numeric(number, wire_type(scalar), bits))
}

/// What a field of this type makes of some bits.
pub fn number_of(scalar: Scalar, bits: u64) -> Value {
    let unzigzag = |bits: u64| (bits >> 1).cast_signed() ^ -(bits & 1).cast_signed();
    match scalar {
        Scalar::Bool => u8::from(bits != 0).into(),
        Scalar::Int32 | Scalar::Sfixed32 => (bits as i32).into(),
        Scalar::Int64 | Scalar::Sfixed64 => bits.cast_signed().into(),
        Scalar::Uint32 | Scalar::Fixed32 => (bits as u32).into(),
        Scalar::Sint32 => unzigzag(bits & u64::from(u32::MAX)).into(),
        Scalar::Sint64 => unzigzag(bits).into(),
        Scalar::Float => f32::from_bits(bits as u32).into(),
        Scalar::Double => f64::from_bits(bits).into(),
        Scalar::Uint64 | Scalar::Fixed64 | Scalar::String | Scalar::Bytes => bits.into(),
    }
}

pub fn zero(scalar: Scalar) -> Value {
    if is_number(scalar) { number_of(scalar, 0) } else { "".into() }
}

/// Its number, whether it has a length, and its content.
pub fn take_field<'a>(bytes: &mut &'a [u8]) -> Option<(u32, bool, &'a [u8])> {
    let tag = take_varint(bytes)?;
    let length = match tag as u8 & 7 {
        VARINT => bytes.iter().position(|byte| byte & 0x80 == 0)? + 1,
        EIGHT_BYTES => 8,
        FOUR_BYTES => 4,
        DELIMITED => take_varint(bytes)?.try_into().ok()?,
        _ => return None,
    };
    Some(((tag >> 3) as u32, tag as u8 & 7 == DELIMITED, bytes.split_off(..length)?))
}

pub fn take_value(scalar: Scalar, content: &mut &[u8]) -> Option<Value> {
    let bits = match wire_type(scalar) {
        VARINT => take_varint(content)?,
        EIGHT_BYTES => u64::from_le_bytes(content.split_off(..8)?.try_into().ok()?),
        FOUR_BYTES => u32::from_le_bytes(content.split_off(..4)?.try_into().ok()?).into(),
        _ => return Some(String::from_utf8_lossy(std::mem::take(content)).into()),
    };
    Some(number_of(scalar, bits))
}
