//! A prost message, as the lock sees it. Its JSON has the numbers of fields for their names, since only those are kept.

mod discovery;
mod wire;

use std::fmt::Debug;

use serde_json::{Map, Value};
use topo_upgrade::contents::protobuf::{Field, Label, Scalar};

use super::SchemaView;
use super::sampler;

/// Each takes other members of `oneof`s, and other values of enums.
const VARIANTS: usize = 4;

pub(crate) struct ProtobufView {
    /// Each message comes before its own fields.
    fields: Vec<Field>,
    unsampled: Vec<String>,
}

impl ProtobufView {
    pub fn of<T: prost::Message + Default + Debug>() -> Self {
        discovery::discover(|bytes| match T::decode(bytes) {
            Ok(message) => Ok(discovery::Read { bytes: message.encode_to_vec(), text: format!("{message:?}") }),
            Err(error) => Err(error.to_string()),
        })
    }

    fn fields_of<'a>(&'a self, parent: &'a [u32]) -> impl Iterator<Item = &'a Field> + Clone {
        self.fields.iter().filter(move |field| field.parent() == parent)
    }

    fn sample(&self, parent: &[u32], variant: usize) -> Value {
        let is_chosen = |field: &&Field| {
            let members =
                self.fields_of(parent).filter(|other| field.oneof().is_some() && other.oneof() == field.oneof());
            members.take(variant + 1).last().is_none_or(|chosen| chosen == *field)
        };
        let value = |field: &Field| {
            let path = [field.name.clone()];
            let one = match field.scalar {
                None => self.sample(&field.path, variant),
                Some(Scalar::String | Scalar::Bytes) => sampler::text(&path).into(),
                Some(Scalar::Bool) => u8::from(variant == 0).into(),
                Some(Scalar::Float | Scalar::Double) => (sampler::number(&path) as f64 + 0.5).into(),
                Some(_) => match field.values.get(variant).or(field.values.last()) {
                    Some(&(number, _)) => number.into(),
                    None => sampler::number(&path).into(),
                },
            };
            (field.number().to_string(), if field.label.is_repeated() { vec![one].into() } else { one })
        };
        self.fields_of(parent).filter(is_chosen).map(value).collect()
    }

    fn read_message(&self, parent: &[u32], mut bytes: &[u8]) -> Option<Value> {
        let mut message = Map::new();
        // A zero is not written, and would otherwise not be compared.
        for field in self.fields_of(parent).filter(|field| field.label == Label::Single) {
            message.extend(field.scalar.map(|scalar| (field.number().to_string(), wire::zero(scalar))));
        }
        while !bytes.is_empty() {
            let (number, is_delimited, mut content) = wire::take_field(&mut bytes)?;
            let Some(field) = self.fields_of(parent).find(|field| field.number() == number) else { continue };
            let values = match field.scalar {
                None => vec![self.read_message(&field.path, content)?],
                Some(scalar) if is_delimited && wire::is_number(scalar) => {
                    std::iter::from_fn(|| wire::take_value(scalar, &mut content)).collect()
                }
                Some(scalar) => vec![wire::take_value(scalar, &mut content)?],
            };
            let slot = message.entry(number.to_string()).or_insert(Value::Array(Vec::new()));
            match slot {
                Value::Array(items) if field.label.is_repeated() => items.extend(values),
                _ => *slot = values.into_iter().next_back()?,
            }
        }
        Some(message.into())
    }

    fn write_message(&self, parent: &[u32], message: &Value) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        for field in self.fields_of(parent) {
            let values = match message.as_object()?.get(&field.number().to_string()) {
                Some(Value::Array(items)) => &items[..],
                one => one.map_or(&[][..], std::slice::from_ref),
            };
            for value in values {
                bytes.extend(match field.scalar {
                    None => wire::delimited(field.number(), &self.write_message(&field.path, value)?),
                    Some(scalar) => wire::field(field.number(), scalar, value)?,
                });
            }
        }
        Some(bytes)
    }
}

impl SchemaView for ProtobufView {
    fn lines(&self) -> Vec<String> {
        self.fields.iter().map(ToString::to_string).collect()
    }

    fn unsampled(&self) -> Vec<String> {
        self.unsampled.clone()
    }

    fn typical(&self) -> Vec<Value> {
        let mut values: Vec<Value> = (0..VARIANTS).map(|variant| self.sample(&[], variant)).collect();
        values.dedup();
        values
    }

    fn read(&self, bytes: &[u8]) -> Option<Value> {
        self.read_message(&[], bytes)
    }

    fn write(&self, value: &Value) -> Option<Vec<u8>> {
        self.write_message(&[], value)
    }
}
