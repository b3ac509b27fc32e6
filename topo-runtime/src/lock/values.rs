//! Walks and varies JSON values, as which a rehearsal sees every type.

use serde_json::Value;
use topo_upgrade::contents::json::{self, children};
use topo_upgrade::contents::{Kind, Logic, Shape};

use super::sampler;

/// The pointer to a member or an item.
fn child(pointer: &str, step: &str) -> String {
    format!("{pointer}/{}", step.replace('~', "~0").replace('/', "~1"))
}

/// The field that a pointer ends in, as the clues spell it.
pub fn field_of(pointer: &str) -> String {
    Logic::field_name(pointer.rsplit('/').find(|step| step.parse::<usize>().is_err()).unwrap_or_default())
}

/// Each with its JSON pointer, in the order of those.
pub fn leaves(value: &Value) -> Vec<(String, Value)> {
    let (mut leaves, mut pending) = (Vec::new(), vec![(String::new(), value)]);
    while let Some((pointer, value)) = pending.pop() {
        pending.extend(children(value).into_iter().map(|(step, inner)| (child(&pointer, &step), inner)));
        leaves.extend((!value.is_object() && !value.is_array()).then(|| (pointer, value.clone())));
    }
    leaves.sort_by(|(one, _), (other, _)| one.cmp(other));
    leaves
}

/// The outermost places in which `other` differs from `value`, with what it has there.
pub fn differences(pointer: &str, value: &Value, other: &Value) -> Vec<(String, Value)> {
    let (mut own, count) = (children(value), children(other).len());
    own.sort_by(|(one, _), (next, _)| one.cmp(next));
    let inner = own.iter().map(|(step, own)| Some(differences(&child(pointer, step), own, json::child(other, step)?)));
    match inner.collect::<Option<Vec<_>>>().filter(|inner| inner.len() == count && count > 0) {
        Some(inner) => inner.concat(),
        None => Vec::from_iter((value != other).then(|| (pointer.to_owned(), other.clone()))),
    }
}

/// `value` with `change` applied to it and to all within it, the innermost first.
pub fn rebuilt(value: &Value, shape: &Shape, change: &impl Fn(Value, &Shape) -> Value) -> Value {
    let inner = children(value).into_iter().map(|(step, inner)| (rebuilt(inner, &shape.within(&step), change), step));
    let value = match value {
        Value::Object(_) => inner.map(|(inner, name)| (name, inner)).collect(),
        Value::Array(_) => inner.map(|(inner, _)| inner).collect(),
        leaf => leaf.clone(),
    };
    change(value, shape)
}

/// With `count` different entries in each list and map that has one.
pub fn widened(value: &Value, shape: &Shape, count: usize) -> Value {
    rebuilt(value, shape, &|value, shape| {
        let others = |first: &Value| -> Vec<Value> {
            let step = |index: usize| {
                rebuilt(first, &Shape::default(), &|leaf, _| other(&leaf, &index.to_string()).unwrap_or(leaf))
            };
            [first.clone()].into_iter().chain((1..count).map(step)).collect()
        };
        match children(&value).first() {
            // Collections within collections would multiply.
            Some((_, first)) if leaves(first).len() > 100 => value,
            Some((_, first)) if shape.has(|kind| matches!(kind, Kind::List(_))) => others(first).into(),
            Some((key, first)) if shape.has(|kind| matches!(kind, Kind::Map(_))) => {
                let keys = others(&key.as_str().into());
                keys.iter().filter_map(Value::as_str).map(str::to_owned).zip(others(first)).collect()
            }
            _ => value,
        }
    })
}

/// Another number, or a text with other digits at its end. Equal leaves stay equal under one `seed`.
pub fn other(leaf: &Value, seed: &str) -> Option<Value> {
    let number = sampler::number(&[seed.to_owned(), leaf.to_string()]);
    match leaf {
        Value::String(text) if is_date(text) => {
            Some(format!("{}{}{}", text.get(..15)?, 4 + number % 6, text.get(16..)?).into())
        }
        Value::String(text) => {
            let stem = text.trim_end_matches(|last: char| last.is_ascii_digit());
            let digits = (text.len() - stem.len()).min(4);
            (digits > 0).then(|| format!("{}{}", &text[..text.len() - digits], &number.to_string()[..digits]).into())
        }
        _ => scaled(leaf, 1, 1 + (number % 29).cast_signed()),
    }
}

pub fn scaled(leaf: &Value, factor: i64, offset: i64) -> Option<Value> {
    match leaf.as_i64() {
        Some(number) => number.checked_mul(factor)?.checked_add(offset).map(Value::from),
        None => leaf.as_f64().map(|number| (number * factor as f64 + offset as f64).into()),
    }
}

/// Whether it starts as `2023-11-14` does.
pub fn is_date(text: &str) -> bool {
    let fits = |(byte, pattern): (u8, u8)| if pattern == b'-' { byte == b'-' } else { byte.is_ascii_digit() };
    text.len() >= 10 && text.bytes().zip(*b"0000-00-00").all(fits)
}

/// Whether it holds a list of several entries.
pub fn has_order(value: &Value, shape: &Shape) -> bool {
    let is_list =
        value.as_array().is_some_and(|items| items.len() > 1) && !shape.has(|kind| matches!(kind, Kind::Tuple(_)));
    is_list || children(value).into_iter().any(|(step, inner)| has_order(inner, &shape.within(&step)))
}
