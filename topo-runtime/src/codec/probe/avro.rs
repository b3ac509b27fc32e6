//! An Avro type, as the lock sees it.

use serde_json::{Value, json};
use topo_upgrade::contents::avro::{Schemas, Type};

use super::SchemaView;
use super::sampler;
use crate::codec::avro::OwnSchema;

/// Each takes other branches of unions, and other symbols.
const VARIANTS: usize = 4;
/// Deeper than this, a recursive type gets nulls and empty lists.
const DEPTH: usize = 6;

pub(crate) struct AvroView {
    own: &'static OwnSchema,
    schema: Value,
}

impl AvroView {
    pub fn new(own: &'static OwnSchema) -> Self {
        let mut schema = serde_json::from_str(&own.text).unwrap_or_default();
        remove_docs(&mut schema);
        schema.sort_all_objects();
        Self { own, schema }
    }
}

impl SchemaView for AvroView {
    fn lines(&self) -> Vec<String> {
        vec![self.schema.to_string()]
    }

    fn typical(&self) -> Vec<Value> {
        let schemas = Schemas::new(&self.schema);
        let mut values: Vec<Value> =
            (0..VARIANTS).map(|variant| sample(&schemas, &self.schema, &[], variant)).collect();
        values.dedup();
        values.retain(|value| self.write(value).is_some());
        values
    }

    fn read(&self, bytes: &[u8]) -> Option<Value> {
        self.own.plain.read(bytes).ok()?.try_into().ok()
    }

    fn write(&self, value: &Value) -> Option<Vec<u8>> {
        self.own.plain.write(&self.own.plain.value_of(value).ok()?).ok()
    }
}

fn remove_docs(schema: &mut Value) {
    match schema {
        Value::Array(schemas) => schemas.iter_mut().for_each(remove_docs),
        Value::Object(attributes) => {
            attributes.remove("doc");
            attributes.iter_mut().filter(|(name, _)| *name != "default").for_each(|(_, inner)| remove_docs(inner));
        }
        _ => {}
    }
}

fn sample(schemas: &Schemas<'_>, schema: &Value, path: &[String], variant: usize) -> Value {
    let within = |schema: &Value, step: &str| sample(schemas, schema, &[path, &[step.to_owned()]].concat(), variant);
    let (kind, is_deep) = (schemas.type_of(schema), path.len() >= DEPTH);
    match kind {
        Type::Union(branches) => {
            let mut branches: Vec<&Value> = branches.iter().collect();
            branches.sort_by_key(|branch| (**branch == "null") != is_deep);
            let index = if is_deep { 0 } else { variant.min(branches.len().saturating_sub(1)) };
            branches.get(index).map_or(Value::Null, |branch| sample(schemas, branch, path, variant))
        }
        // A record that holds itself without a union has no values.
        Type::Record { .. } if path.len() > 4 * DEPTH => Value::Null,
        Type::Record { fields, .. } => {
            let names = fields.iter().filter_map(|field| Some((field["name"].as_str()?, &field["type"])));
            names.map(|(name, schema)| (name, within(schema, name))).collect()
        }
        Type::Enum { symbols, .. } => symbols.get(variant).or(symbols.last()).cloned().unwrap_or_default(),
        Type::Array(_) if is_deep => json!([]),
        Type::Map(_) if is_deep => json!({}),
        Type::Array(items) => json!([within(items, "0")]),
        Type::Map(values) => json!({ "key": within(values, "key") }),
        Type::Fixed { size, .. } => "7".repeat(size).into(),
        Type::Primitive("string") if schema["logicalType"] == "uuid" => sampler::uuid(path).into(),
        Type::Primitive("string" | "bytes") => sampler::text(path).into(),
        Type::Primitive("boolean") => (variant == 0).into(),
        Type::Primitive("int" | "long") => sampler::number(path).into(),
        Type::Primitive("float" | "double") => (sampler::number(path) as f64 + 0.5).into(),
        Type::Primitive(_) => Value::Null,
    }
}
