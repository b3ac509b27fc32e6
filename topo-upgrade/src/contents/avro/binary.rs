//! Avro's binary encoding of numbers, text and the defaults of fields.

use serde_json::Value;
use topo_core::varint::{push_varint, take_varint};

use super::{Kind, Schema, TypeId};

/// How deep values may lie within each other.
pub(super) const MAX_DEPTH: usize = 512;

pub(super) fn push_long(bytes: &mut Vec<u8>, number: i64) {
    push_varint(bytes, (number << 1 ^ number >> 63).cast_unsigned());
}

pub fn push_sized(bytes: &mut Vec<u8>, content: &[u8]) {
    push_long(bytes, content.len() as i64);
    bytes.extend_from_slice(content);
}

pub(super) fn take_long(bytes: &mut &[u8]) -> Option<i64> {
    let zigzag = take_varint(bytes)?;
    Some((zigzag >> 1).cast_signed() ^ -(zigzag & 1).cast_signed())
}

pub fn take_sized<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = usize::try_from(take_long(bytes)?).ok()?;
    bytes.split_off(..length)
}

/// The bytes of a default, or `None` if it is not of its type.
pub(super) fn encode_default(schema: &Schema, id: TypeId, json: &Value, depth: usize) -> Option<Vec<u8>> {
    let inner = |id, json| encode_default(schema, id, json, depth.checked_sub(1)?);
    // Each character stands for one byte.
    let code_points = || json.as_str()?.chars().map(|letter| u8::try_from(letter).ok()).collect::<Option<Vec<u8>>>();
    // Java writes NaN and the infinities as text.
    let float = || json.as_f64().or_else(|| json.as_str()?.parse().ok().filter(|number: &f64| !number.is_finite()));
    let mut bytes = Vec::new();
    match &schema[id].kind {
        Kind::Null => json.as_null()?,
        Kind::Boolean => bytes.push(json.as_bool()?.into()),
        Kind::Int => push_long(&mut bytes, i32::try_from(json.as_i64()?).ok()?.into()),
        Kind::Long => push_long(&mut bytes, json.as_i64()?),
        Kind::Float => bytes.extend((float()? as f32).to_le_bytes()),
        Kind::Double => bytes.extend(float()?.to_le_bytes()),
        Kind::Bytes => push_sized(&mut bytes, &code_points()?),
        Kind::String => push_sized(&mut bytes, json.as_str()?.as_bytes()),
        Kind::Fixed(size) => bytes = code_points().filter(|content| content.len() == *size)?,
        Kind::Enum { symbols, .. } => push_long(&mut bytes, symbols.iter().position(|symbol| json == symbol)? as i64),
        Kind::Array(items) => {
            for item in json.as_array()? {
                push_long(&mut bytes, 1);
                bytes.extend(inner(*items, item)?);
            }
            push_long(&mut bytes, 0);
        }
        Kind::Map(values) => {
            for (key, value) in json.as_object()? {
                push_long(&mut bytes, 1);
                push_sized(&mut bytes, key.as_bytes());
                bytes.extend(inner(*values, value)?);
            }
            push_long(&mut bytes, 0);
        }
        Kind::Union(branches) => {
            let (index, value) =
                (0..).zip(branches).find_map(|(index, &branch)| Some((index, inner(branch, json)?)))?;
            push_long(&mut bytes, index);
            bytes.extend(value);
        }
        Kind::Record(fields) => {
            for field in fields {
                bytes.extend(inner(field.type_id, json.as_object()?.get(&field.name).or(field.default.as_ref())?)?);
            }
        }
    }
    Some(bytes)
}
