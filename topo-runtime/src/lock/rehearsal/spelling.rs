//! How keys and values are written down: readably, and alike on every machine and run.

use std::time::{SystemTime, UNIX_EPOCH};

use serde_json::Value;
use topo_upgrade::contents::{Datum, Entry, ItemName, JSON, Kind, Shape, json};

use crate::codec::probe::{decode_scalar, encode_scalar};
use crate::lock::{TypeProbe, values};

/// By default, bytes are written down as they are.
#[derive(Default)]
pub struct Spelling {
    probe: Option<TypeProbe>,
    codec: String,
    shape: Shape,
    /// The codec that really writes them, where `codec` is the old version's.
    actual: Option<&'static str>,
    /// For a key whose bytes vary.
    pub is_unstable: bool,
}

/// `None` unless the codec is that of a number or a `bool`.
fn spell_number(codec: &str, bytes: &[u8]) -> Option<String> {
    decode_scalar(codec, bytes).map(|scalar| scalar.to_string())
}

fn plain(codec: &str, bytes: &[u8]) -> Datum {
    spell_number(codec, bytes).map_or_else(|| Datum::new(bytes), |number| Datum::new(number.as_bytes()))
}

/// Whether it is the time of day, in seconds or a finer unit. Two runs in one second would not show that it varies.
pub fn is_about_now(number: f64) -> bool {
    let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64();
    [1.0, 1e3, 1e6, 1e9].into_iter().any(|unit| (number / unit - now).abs() < 400.0 * 86_400.0)
}

/// Whether a text has a date of about this year. Every made-up date is older.
fn has_present_date(text: &[u8]) -> bool {
    let year = |date: &[u8]| str::from_utf8(date).ok().filter(|date| values::is_date(date))?[..4].parse::<f64>().ok();
    text.windows(10)
        .filter(|date| date[4] == b'-')
        .filter_map(year)
        .any(|year| is_about_now((year - 1969.5) * 31_556_952.0))
}

impl Spelling {
    pub fn new(probe: TypeProbe, shape: Shape) -> Self {
        Self { probe: Some(probe), codec: probe.codec().to_owned(), shape, ..Self::default() }
    }

    pub fn in_codec(self, codec: &str, shape: Shape) -> Self {
        Self { probe: None, codec: codec.to_owned(), shape, actual: self.probe.map(|probe| probe.codec()), ..self }
    }

    /// An old value as the new type reads it and writes it again.
    pub fn reread(&self, datum: &Datum) -> Option<Datum> {
        self.of_value(&self.probe.filter(|probe| probe.format.words() == ("", JSON))?.reread(&datum.bytes()).ok()?)
    }

    /// For a record that is sent. One with a schema is JSON here, so that the next version can send it in its own.
    pub fn of_input(&self, bytes: &[u8]) -> Datum {
        match self.probe.filter(TypeProbe::is_binary_with_structure).and_then(|probe| probe.read_json(bytes)) {
            Some(value) => Datum::new(value.to_string().as_bytes()),
            None => plain(&self.codec, bytes),
        }
    }

    /// The opposite of [`of_input`](Self::of_input).
    pub fn input_bytes(&self, datum: &Datum) -> Vec<u8> {
        let bytes = datum.bytes();
        let encoded = match self.probe.filter(TypeProbe::is_binary_with_structure) {
            Some(probe) => serde_json::from_slice(&bytes).ok().and_then(|value| probe.write_json(&value)),
            None => str::from_utf8(&bytes).ok().and_then(|text| encode_scalar(&self.codec, text)),
        };
        encoded.unwrap_or(bytes)
    }

    /// `None` if it is the time of day.
    pub fn of_key(&self, bytes: &[u8]) -> Option<Datum> {
        // The same bytes are a change if they are read as another number.
        let number = spell_number(self.actual.unwrap_or(&self.codec), bytes)
            .filter(|_| spell_number(&self.codec, bytes).is_some());
        match number {
            Some(number) => (!number.parse().is_ok_and(is_about_now)).then(|| Datum::new(number.as_bytes())),
            None if self.is_unstable => self.of_value(bytes),
            None => (!has_present_date(bytes)).then(|| plain(&self.codec, bytes)),
        }
    }

    pub fn of_value(&self, bytes: &[u8]) -> Option<Datum> {
        let mut value = match self.probe.filter(TypeProbe::is_structured) {
            Some(probe) => probe.read_json(bytes)?,
            None if self.codec == JSON => {
                serde_json::from_slice(bytes).unwrap_or_else(|_| bytes.escape_ascii().to_string().into())
            }
            None => return self.of_key(bytes),
        };
        value.sort_all_objects();
        let value = values::rebuilt(&value, &self.shape, &with_list_sorted);
        let is_fixed = |leaf: &Value, _: &Value| {
            !leaf.as_f64().is_some_and(is_about_now)
                && !leaf.as_str().is_some_and(|text| has_present_date(text.as_bytes()))
        };
        Some(Datum::new(keep(&value, &value, is_fixed)?.to_string().as_bytes()))
    }
}

/// A `HashSet` is a list in JSON, and has another order each time.
fn with_list_sorted(mut value: Value, shape: &Shape) -> Value {
    if let Some(items) = value.as_array_mut().filter(|_| !shape.has(|kind| matches!(kind, Kind::Tuple(_)))) {
        items.sort_by_cached_key(Value::to_string);
    }
    value
}

/// `value` with only the leaves that pass `test` beside their like in `other`. An array is kept whole or not at all.
fn keep(value: &Value, other: &Value, test: fn(&Value, &Value) -> bool) -> Option<Value> {
    match (value, other) {
        (Value::Object(fields), Value::Object(others)) => {
            Some(fields.iter().filter_map(|(name, own)| Some((name, keep(own, others.get(name)?, test)?))).collect())
        }
        (Value::Array(items), Value::Array(others)) if items.len() == others.len() => {
            items.iter().zip(others).map(|(item, other)| keep(item, other, test)).collect()
        }
        _ => test(value, other).then(|| value.clone()),
    }
}

/// What two runs agree on. An entry goes if its key varies, and otherwise only the part of it that varies.
pub fn repeatable(first: Vec<(ItemName, Entry)>, second: &[(ItemName, Entry)]) -> Vec<(ItemName, Entry)> {
    let agreed = |(item, entry): (ItemName, Entry)| {
        let mut likes =
            second.iter().filter(|(other, like)| *other == item && like.key == entry.key).map(|(_, like)| like);
        let like = likes.clone().find(|like| **like == entry).or(likes.next())?;
        let common = || {
            keep(&json::parse(entry.value.as_ref()?)?, &json::parse(like.value.as_ref()?)?, |one, other| one == other)
        };
        let value = match entry.value == like.value {
            true => entry.value.clone(),
            false => common().map(|common| Datum::new(common.to_string().as_bytes())),
        };
        let partition = entry.partition.filter(|_| entry.partition == like.partition);
        let timestamp = entry.timestamp.filter(|_| entry.timestamp == like.timestamp);
        Some((item, Entry { value, partition, timestamp, ..entry }))
    };
    first.into_iter().filter_map(agreed).collect()
}
