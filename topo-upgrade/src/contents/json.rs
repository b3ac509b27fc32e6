//! Walks JSON values, and compares two by what they hold, however they spell it.

use std::mem::discriminant;

use serde_json::Value;

use super::{Datum, Kind, Shape};

/// The fields and indexes that lead into a value.
pub type Path = Vec<String>;

pub fn parse(datum: &Datum) -> Option<Value> {
    serde_json::from_slice(&datum.bytes()).ok()
}

/// "the field `a.b`", or "the value" for an empty path.
pub fn field(path: &[String]) -> String {
    if path.is_empty() { "the value".to_owned() } else { format!("the field `{}`", path.join(".")) }
}

/// The first place of `original` whose data is not in `copy`. `is_alias` tells the old names of renamed variants.
pub fn lost(original: &Value, copy: &Value, is_alias: &dyn Fn(&str) -> bool) -> Option<Path> {
    let is_kept = match (original, copy) {
        (Value::Object(fields), Value::Object(copies)) => {
            let added = || copies.iter().filter(|(name, _)| !fields.contains_key(*name)).map(|(_, copy)| copy);
            return fields.iter().find_map(|(name, value)| {
                let path = match copies.get(name) {
                    Some(copy) => lost(value, copy, is_alias)?,
                    // A default may be left out when it is written, and an alias moves the data to another name.
                    None if is_default(value) || holds(added(), value) => return None,
                    None => Path::new(),
                };
                Some(within(name, path))
            });
        }
        _ if are_alike_collections(original, copy) => {
            let lost_in = |(step, item): (String, _)| Some(within(&step, lost(item, child(copy, &step)?, is_alias)?));
            return children(original).into_iter().find_map(lost_in);
        }
        (Value::String(name), Value::String(_)) if is_alias(name) => true,
        _ => holds([copy].into_iter(), original),
    };
    (!is_kept).then(Path::new)
}

/// The first place that both values have, and where they differ.
pub fn differs<'a>(old: &'a Value, new: &'a Value) -> Option<(Path, &'a Value, &'a Value)> {
    if !are_alike_collections(old, new) {
        return (!same_leaf(old, new)).then(|| (Path::new(), old, new));
    }
    children(old).into_iter().find_map(|(step, old)| {
        differs(old, child(new, &step)?).map(|(path, old, new)| (within(&step, path), old, new))
    })
}

/// Whether two values of a rehearsal agree, but for the last digits of a float and the fields that only one has.
pub fn agree(one: &Datum, other: &Datum) -> bool {
    one == other || parse(one).zip(parse(other)).is_some_and(|(one, other)| differs(&one, &other).is_none())
}

/// The first member that only `one` has, in an object whose members are data, with the shape of that object.
pub fn own_member(one: &Value, other: &Value, shape: &Shape) -> Option<(Path, Shape)> {
    let has_data_members = one.is_object() && shape.has(|kind| matches!(kind, Kind::Any | Kind::Map(_)));
    let mut comparable = children(one).into_iter().filter(|_| discriminant(one) == discriminant(other));
    comparable.find_map(|(step, value)| match child(other, &step) {
        Some(other) => own_member(value, other, &shape.within(&step)).map(|(path, shape)| (within(&step, path), shape)),
        None => has_data_members.then(|| (vec![step], shape.clone())),
    })
}

/// `copy`, which a type has read from `original` and written again, without the fields that it has filled in.
pub fn without_defaults(copy: &Value, original: &Value) -> Value {
    match copy {
        Value::Object(fields) => {
            let each = |(name, value): (&String, &Value)| match original.get(name) {
                Some(own) => Some((name.clone(), without_defaults(value, own))),
                None => {
                    (!is_default(value) && holds([original].into_iter(), value)).then(|| (name.clone(), value.clone()))
                }
            };
            fields.iter().filter_map(each).collect()
        }
        // A list may be in another order, and its fields are compared by their old names.
        Value::Array(_) if original.is_array() => original.clone(),
        other => other.clone(),
    }
}

/// The members of an object, or the items of an array by their indexes.
pub fn children(value: &Value) -> Vec<(String, &Value)> {
    match value {
        Value::Object(fields) => fields.iter().map(|(name, value)| (name.clone(), value)).collect(),
        Value::Array(items) => items.iter().enumerate().map(|(index, item)| (index.to_string(), item)).collect(),
        _ => Vec::new(),
    }
}

pub fn child<'a>(value: &'a Value, step: &str) -> Option<&'a Value> {
    value.get(step).or_else(|| value.get(step.parse::<usize>().ok()?))
}

/// The value at `path`.
pub fn at<'a>(value: &'a Value, path: &[String]) -> Option<&'a Value> {
    path.iter().try_fold(value, |value, step| child(value, step))
}

/// Two objects, or two arrays of one length.
pub fn are_alike_collections(one: &Value, other: &Value) -> bool {
    let lengths = one.as_array().zip(other.as_array()).map(|(one, other)| (one.len(), other.len()));
    one.is_object() && other.is_object() || lengths.is_some_and(|(one, other)| one == other)
}

fn within(step: &str, mut path: Path) -> Path {
    path.insert(0, step.to_owned());
    path
}

fn is_default(value: &Value) -> bool {
    leaves(value)
        .iter()
        .all(|leaf| leaf.as_bool() == Some(false) || leaf.as_f64() == Some(0.0) || leaf.as_str() == Some(""))
}

/// Whether every leaf of `wanted` is somewhere in `values`.
fn holds<'a>(values: impl Iterator<Item = &'a Value>, wanted: &Value) -> bool {
    let found: Vec<&Value> = values.flat_map(leaves).collect();
    leaves(wanted).into_iter().all(|leaf| found.iter().any(|other| same_leaf(leaf, other)))
}

/// Null holds no data, and so is no leaf.
pub fn leaves(value: &Value) -> Vec<&Value> {
    match value {
        Value::Null => Vec::new(),
        Value::Array(items) => items.iter().flat_map(leaves).collect(),
        Value::Object(fields) => fields.values().flat_map(leaves).collect(),
        leaf => vec![leaf],
    }
}

/// 7, 7.0 and "7" are the same.
fn same_leaf(one: &Value, other: &Value) -> bool {
    match (one, other) {
        // The same sum in another order differs in its last digits.
        (Value::Number(one), Value::Number(other)) if one.is_f64() || other.is_f64() => {
            one.as_f64().zip(other.as_f64()).is_some_and(|(one, other)| (one - other).abs() <= one.abs() * 1e-12)
        }
        (Value::Number(number), Value::String(text)) | (Value::String(text), Value::Number(number)) => {
            text.parse().is_ok_and(|parsed: serde_json::Number| parsed == *number)
        }
        _ => one == other,
    }
}
