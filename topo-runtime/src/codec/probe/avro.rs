//! An Avro type, as the lock sees it.

use apache_avro::reader::datum::GenericDatumReader;
use apache_avro::writer::datum::GenericDatumWriter;
use serde_json::{Value, json};
use topo_upgrade::contents::avro::{Kind, Schema, TypeId};

use super::SchemaView;
use super::sampler;
use crate::codec::avro::OwnSchema;

/// Each takes other branches of unions, and other symbols.
const VARIANTS: usize = 4;
/// Deeper than this, a recursive type gets nulls and empty lists.
const DEPTH: usize = 6;

pub(crate) struct AvroView {
    own: &'static OwnSchema,
    line: String,
    /// Without logical types, which have no part in the bytes, and which JSON does not convert to.
    plain: apache_avro::Schema,
}

impl AvroView {
    pub(in crate::codec) fn new(own: &'static OwnSchema) -> Option<Self> {
        let mut schema = serde_json::from_str(&own.text).ok()?;
        remove("doc", &mut schema);
        schema.sort_all_objects();
        let line = schema.to_string();
        remove("logicalType", &mut schema);
        Some(Self { own, line, plain: apache_avro::Schema::parse_str(&schema.to_string()).ok()? })
    }
}

impl SchemaView for AvroView {
    fn lines(&self) -> Vec<String> {
        vec![self.line.clone()]
    }

    fn typical(&self) -> Vec<Value> {
        let schema = &self.own.parsed;
        let mut values: Vec<Value> = (0..VARIANTS).map(|variant| sample(schema, schema.root, &[], variant)).collect();
        values.dedup();
        values.retain(|value| self.write(value).is_some());
        values
    }

    fn read(&self, mut bytes: &[u8]) -> Option<Value> {
        let value = GenericDatumReader::builder(&self.plain).build().ok()?.read_value(&mut bytes).ok()?;
        value.try_into().ok().filter(|_| bytes.is_empty())
    }

    fn write(&self, value: &Value) -> Option<Vec<u8>> {
        let value = apache_avro::types::Value::try_from(value.clone()).ok()?.resolve(&self.plain).ok()?;
        let (writer, mut bytes) = (GenericDatumWriter::builder(&self.plain).validate(false).build().ok()?, Vec::new());
        writer.write_value_ref(&mut bytes, &value).ok().and(Some(bytes))
    }
}

/// A default may hold any JSON, so it stays as it is.
fn remove(attribute: &str, schema: &mut Value) {
    match schema {
        Value::Array(schemas) => schemas.iter_mut().for_each(|inner| remove(attribute, inner)),
        Value::Object(attributes) => {
            attributes.remove(attribute);
            attributes
                .iter_mut()
                .filter(|(name, _)| *name != "default")
                .for_each(|(_, inner)| remove(attribute, inner));
        }
        _ => {}
    }
}

fn sample(schema: &Schema, id: TypeId, path: &[String], variant: usize) -> Value {
    let within = |id: TypeId, step: &str| sample(schema, id, &[path, &[step.to_owned()]].concat(), variant);
    let is_deep = path.len() >= DEPTH;
    match &schema[id].kind {
        Kind::Union(branches) => {
            let mut branches = branches.clone();
            branches.sort_by_key(|&branch| (schema[branch].kind == Kind::Null) != is_deep);
            let index = if is_deep { 0 } else { variant.min(branches.len().saturating_sub(1)) };
            branches.get(index).map_or(Value::Null, |&branch| sample(schema, branch, path, variant))
        }
        // A record that holds itself without a union has no values.
        Kind::Record(_) if path.len() > 4 * DEPTH => Value::Null,
        Kind::Record(fields) => fields.iter().map(|field| (&field.name, within(field.type_id, &field.name))).collect(),
        Kind::Enum { symbols, .. } => symbols.get(variant).or(symbols.last()).cloned().into(),
        Kind::Array(_) if is_deep => json!([]),
        Kind::Map(_) if is_deep => json!({}),
        Kind::Array(items) => json!([within(*items, "0")]),
        Kind::Map(values) => json!({ "key": within(*values, "key") }),
        Kind::Fixed(size) => "7".repeat(*size).into(),
        Kind::String if schema[id].logical_type.as_deref() == Some("uuid") => sampler::uuid(path).into(),
        Kind::String | Kind::Bytes => sampler::text(path).into(),
        Kind::Boolean => (variant == 0).into(),
        Kind::Int | Kind::Long => sampler::number(path).into(),
        Kind::Float | Kind::Double => (sampler::number(path) as f64 + 0.5).into(),
        Kind::Null => Value::Null,
    }
}
