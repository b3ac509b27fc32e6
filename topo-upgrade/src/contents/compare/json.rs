//! Compares two JSON values by what they hold, however they spell it.

use serde_json::Value;

use crate::contents::{Datum, Kind, Shape};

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
        (Value::Array(items), Value::Array(copies)) if items.len() == copies.len() => {
            let mut pairs = items.iter().zip(copies).enumerate();
            return pairs
                .find_map(|(index, (item, copy))| Some(within(&index.to_string(), lost(item, copy, is_alias)?)));
        }
        (Value::String(name), Value::String(_)) if is_alias(name) => true,
        _ => holds([copy].into_iter(), original),
    };
    (!is_kept).then(Path::new)
}

/// The first place that both values have, and where they differ.
pub fn differs<'a>(old: &'a Value, new: &'a Value) -> Option<(Path, &'a Value, &'a Value)> {
    let descend = |step: &str, old: &'a Value, new: &'a Value| {
        differs(old, new).map(|(path, old, new)| (within(step, path), old, new))
    };
    match (old, new) {
        (Value::Object(fields), Value::Object(others)) => {
            fields.iter().find_map(|(name, value)| descend(name, value, others.get(name)?))
        }
        (Value::Array(items), Value::Array(others)) if items.len() == others.len() => {
            items.iter().zip(others).enumerate().find_map(|(index, (old, new))| descend(&index.to_string(), old, new))
        }
        _ => (!same_leaf(old, new)).then(|| (Path::new(), old, new)),
    }
}

/// The first member that only `one` has, in an object whose members are data, with the shape of that object.
pub fn own_member(one: &Value, other: &Value, shape: &Shape) -> Option<(Path, Shape)> {
    let descend = |step: &str, one: &Value, other: &Value| {
        own_member(one, other, &shape.within(step)).map(|(path, shape)| (within(step, path), shape))
    };
    match (one, other) {
        (Value::Object(members), Value::Object(others)) => {
            members.iter().find_map(|(name, value)| match others.get(name) {
                Some(other) => descend(name, value, other),
                None => shape
                    .has(|kind| matches!(kind, Kind::Any | Kind::Map(_)))
                    .then(|| (vec![name.clone()], shape.clone())),
            })
        }
        (Value::Array(items), Value::Array(others)) => items
            .iter()
            .zip(others)
            .enumerate()
            .find_map(|(index, (item, other))| descend(&index.to_string(), item, other)),
        _ => None,
    }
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

/// The value at `path`.
pub fn at<'a>(value: &'a Value, path: &[String]) -> Option<&'a Value> {
    path.iter().try_fold(value, |value, step| value.get(step).or_else(|| value.get(step.parse::<usize>().ok()?)))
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
