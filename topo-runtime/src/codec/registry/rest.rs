//! The calls of the registry's REST API, and what their failures mean.

use std::collections::BTreeSet;

use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::http::{Failure, Http, MOST_MEBIBYTES};
use super::schema::{KnownSchema, LocalSchema, SchemaType};
use crate::error::{Error, ErrorKind};

const SUBJECT_NOT_FOUND: u64 = 40401;
const SCHEMA_NOT_FOUND: u64 = 40403;
/// However indirectly. Each takes a request.
const MOST_REFERENCES: usize = 500;

#[derive(Deserialize)]
pub(super) struct Version {
    pub id: u32,
    version: u32,
}

#[derive(Deserialize)]
struct Compatibility {
    is_compatible: bool,
}

#[derive(Deserialize)]
struct Id {
    id: u32,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct StoredSchema {
    schema: String,
    /// The registry leaves it out for Avro.
    schema_type: Option<String>,
    references: Option<Vec<Reference>>,
    rule_set: Option<Map<String, Value>>,
}

#[derive(Deserialize)]
struct Reference {
    name: String,
    subject: String,
    version: i32,
}

impl Http {
    /// Each context of a registry has its own ids, and the subject says which is meant.
    pub fn by_id(&self, id: u32, subject: Option<&str>) -> Result<KnownSchema, Error> {
        // Ids are signed in the registry, which would answer that it has no such page.
        let unknown = || Error::new(ErrorKind::Decode, format!("the registry has no schema with the id {id}"));
        i32::try_from(id).map_err(|_| unknown())?;
        let stored: StoredSchema = match self.call(&["schemas", "ids", &id.to_string()], subject, None) {
            Err(failure) if failure.code == SCHEMA_NOT_FOUND => return Err(unknown()),
            answer => answer.map_err(|it| it.into_error(&format!("fetch the schema {id}")))?,
        };
        let mut rules = stored.rule_set.iter().flat_map(Map::values).filter_map(Value::as_array).flatten();
        if rules.any(|rule| rule["disabled"] != true) {
            let message = format!("the schema {id} has a `ruleSet`, as for encrypted fields, and topo runs no rules");
            return Err(Error::new(ErrorKind::Usage, message));
        }
        let schema_type = stored.schema_type.unwrap_or_else(|| SchemaType::Avro.word().to_owned());
        let references = stored.references.filter(|_| schema_type == SchemaType::Avro.word()).unwrap_or_default();
        let references = self.referred_texts(id, references)?;
        Ok(KnownSchema { id, schema_type, text: stored.schema, references, derived: Default::default() })
    }

    /// The texts of the schemas that the one with `id` refers to, and of those that they refer to.
    fn referred_texts(&self, id: u32, mut found: Vec<Reference>) -> Result<Vec<String>, Error> {
        let (mut seen, mut pending, mut texts) = (BTreeSet::new(), Vec::new(), Vec::new());
        loop {
            pending.extend(found.into_iter().filter(|reference| seen.insert(reference.name.clone())));
            if seen.len() > MOST_REFERENCES || texts.iter().map(String::len).sum::<usize>() > MOST_MEBIBYTES << 20 {
                let limit = format!("{MOST_REFERENCES} schemas, or {MOST_MEBIBYTES} MiB of them");
                return Err(Error::new(ErrorKind::Usage, format!("the schema {id} refers to more than {limit}")));
            }
            let Some(Reference { subject, version, .. }) = pending.pop() else { return Ok(texts) };
            let answer =
                self.call::<StoredSchema>(&["subjects", &subject, "versions", &version.to_string()], None, None);
            let answer = answer.map_err(|it| it.into_error(&format!("fetch what the schema {id} refers to")))?;
            found = answer.references.unwrap_or_default();
            texts.push(answer.schema);
        }
    }

    /// `None` if there is no such subject.
    pub fn latest(&self, subject: &str) -> Result<Option<Version>, Error> {
        let answer = self.call(&["subjects", subject, "versions", "latest"], None, None);
        if_found(answer, &format!("fetch the latest schema of `{subject}`"))
    }

    /// `None` if the subject does not have this schema.
    pub fn look_up(&self, subject: &str, schema: &LocalSchema) -> Result<Option<Version>, Error> {
        let Some(body) = self.body(schema)? else { return Ok(None) };
        if_found(self.call(&["subjects", subject], None, Some(&body)), &format!("look up `{subject}`"))
    }

    /// The inner error is the registry's verdict that the schema is incompatible with the subject.
    pub fn register(&self, subject: &str, schema: &LocalSchema) -> Result<Result<u32, Error>, Error> {
        for import in &schema.imports {
            self.register(import.name.as_deref().unwrap_or_default(), import)??;
        }
        let doing = format!("register under `{subject}`");
        let lost = || Error::new(ErrorKind::Unavailable, format!("could not {doing}: its imports are not there yet"));
        match self.call(&["subjects", subject, "versions"], None, Some(&self.body(schema)?.ok_or_else(lost)?)) {
            Ok(Id { id }) => Ok(Ok(id)),
            Err(failure) if failure.status == Some(409) => Ok(Err(failure.into_error(&doing))),
            Err(failure) => Err(failure.into_error(&doing)),
        }
    }

    /// What [`register`](Self::register) would answer. A schema whose imports are not registered yet cannot be judged.
    pub fn check_compatibility(&self, subject: &str, schema: &LocalSchema) -> Result<Result<(), Error>, Error> {
        let (Some(_), Some(body)) = (self.latest(subject)?, self.body(schema)?) else { return Ok(Ok(())) };
        let answer = self.call(&["compatibility", "subjects", subject, "versions"], None, Some(&body));
        let Compatibility { is_compatible } =
            answer.map_err(|it| it.into_error(&format!("check a schema against `{subject}`")))?;
        let message =
            format!("the schema registry would refuse its schema as incompatible with the subject `{subject}`");
        Ok(if is_compatible { Ok(()) } else { Err(Error::new(ErrorKind::Usage, message)) })
    }

    /// Each import is a reference to a subject that is named after its file. `None` if one is not registered.
    fn body(&self, schema: &LocalSchema) -> Result<Option<Value>, Error> {
        let mut references = Vec::new();
        for import in &schema.imports {
            let name = import.name.as_deref().unwrap_or_default();
            let Some(Version { version, .. }) = self.look_up(name, import)? else { return Ok(None) };
            references.push(json!({ "name": name, "subject": name, "version": version }));
        }
        Ok(Some(json!({ "schemaType": schema.schema_type.word(), "schema": schema.text, "references": references })))
    }
}

fn if_found(answer: Result<Version, Failure>, doing: &str) -> Result<Option<Version>, Error> {
    match answer {
        Err(Failure { code: SUBJECT_NOT_FOUND | SCHEMA_NOT_FOUND, .. }) => Ok(None),
        answer => answer.map(Some).map_err(|failure| failure.into_error(doing)),
    }
}
