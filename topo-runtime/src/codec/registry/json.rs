//! JSON, with the JSON Schema that schemars derives.
//!
//! That schema is open: it lets an object have any other property. A registry therefore refuses to add one, since old
//! records might hold anything under that name. So a value is registered with a closed schema.

use std::collections::BTreeSet;

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::schema::{KnownSchema, LocalSchema, SchemaType};
use super::sealed::Framed;
use crate::codec::format::Base;
use crate::codec::per_type::per_type;
use crate::codec::{Format, Json};
use crate::error::Error;

impl<T: JsonSchema + Serialize + DeserializeOwned + 'static> Framed for Json<T> {
    const FRAMED: Format = Format::plain(Base::Any, "registry json");

    fn schema() -> Result<&'static LocalSchema, Error> {
        Ok(per_type::<Self, _>(|| {
            let (name, text) = (Some(T::schema_name().into_owned()), derive::<T>(draft()).to_string());
            LocalSchema { schema_type: SchemaType::Json, name, text, imports: Vec::new() }
        }))
    }

    /// A schema stays open if a closed one would refuse what the type writes: a field that it does not read, or an
    /// object that several schemas describe together, as for a flattened enum.
    fn closed_schema() -> Option<String> {
        let (mut read, mut written) = (derive::<T>(draft()), derive::<T>(draft().for_serialize()));
        let (mut read_names, mut is_closable) = (BTreeSet::new(), true);
        each_object(&mut read, |object, names| {
            is_closable &= !["allOf", "anyOf", "oneOf", "$ref"].iter().any(|key| object.contains_key(*key));
            object.entry("additionalProperties").or_insert(false.into());
            read_names.insert(names);
        });
        each_object(&mut written, |_, names| is_closable &= read_names.contains(&names));
        read.sort_all_objects();
        is_closable.then(|| read.to_string())
    }
}

/// Every version of the registry reads this one.
fn draft() -> SchemaSettings {
    SchemaSettings::draft07()
}

fn derive<T: JsonSchema>(settings: SchemaSettings) -> Value {
    let mut schema = settings.into_generator().into_root_schema_for::<T>().to_value();
    schema.sort_all_objects();
    schema
}

/// Visits each schema that has properties, with their names.
fn each_object(schema: &mut Value, mut visit: impl FnMut(&mut Map<String, Value>, Vec<String>)) {
    let Ok(schema) = <&mut schemars::Schema>::try_from(schema) else { return };
    let mut transform = schemars::transform::RecursiveTransform(|schema: &mut schemars::Schema| {
        let names = schema.get("properties").and_then(Value::as_object).map(|it| it.keys().cloned().collect());
        schema.as_object_mut().zip(names).into_iter().for_each(|(object, names)| visit(object, names));
    });
    schemars::transform::Transform::transform(&mut transform, schema);
}

/// Whether `registered` is the open schema of `local` less some optional fields, and so describes its values too.
pub(super) fn extends(local: &LocalSchema, registered: &KnownSchema) -> bool {
    let [own, registered] = [&local.text, &registered.text].map(|text| serde_json::from_str::<Value>(text).ok());
    own.zip(registered).is_some_and(|(own, registered)| has_more_properties(&own, &registered))
}

fn has_more_properties(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => new.keys().chain(old.keys()).all(|key| {
            let (new_part, old_part) = (new.get(key).unwrap_or(&Value::Null), old.get(key).unwrap_or(&Value::Null));
            match key.as_str() {
                "title" | "description" | "default" => true,
                "properties" if old.contains_key("additionalProperties") && new_part != old_part => false,
                "properties" | "definitions" => old_part
                    .as_object()
                    .into_iter()
                    .flatten()
                    .all(|(name, old)| has_more_properties(&new_part[name], old)),
                _ => has_more_properties(new_part, old_part),
            }
        }),
        (Value::Array(new), Value::Array(old)) if new.len() == old.len() => {
            new.iter().zip(old).all(|(new, old)| has_more_properties(new, old))
        }
        _ => new == old,
    }
}
