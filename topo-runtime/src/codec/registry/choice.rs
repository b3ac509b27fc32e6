//! Which schema of a subject a type is written with.

use super::http::Http;
use super::json;
use super::schema::{KnownSchema, LocalSchema, SchemaType};
use crate::error::{Error, ErrorKind};

/// The id of a schema that a read-only client would have registered. No registry gives it out.
pub(super) const UNREGISTERED: u32 = u32::MAX;

pub(super) struct Subject<'a> {
    pub http: &'a Http,
    pub name: &'a str,
    pub is_read_only: bool,
}

impl Subject<'_> {
    pub fn latest(&self, local: &LocalSchema) -> Result<KnownSchema, Error> {
        let refuse = |problem| Error::new(ErrorKind::Usage, format!("the subject `{}` {problem}", self.name));
        match self.latest_if(|_| true)? {
            Some(latest) if latest.schema_type == local.schema_type.word() => Ok(latest),
            Some(_) => Err(refuse(format!("has a latest schema that is not {}", local.schema_type.word()))),
            None => Err(refuse("has no schema".to_owned())),
        }
    }

    /// The schema that the subject already has for `local`, so that no id changes, or else a new one. `closed` is the
    /// text in which a new one is registered, if that is not the type's own.
    pub fn own(&self, local: &LocalSchema, closed: Option<String>, registers: bool) -> Result<KnownSchema, Error> {
        let closed = closed.map(|text| LocalSchema { text, ..local.clone() });
        for schema in [local].into_iter().chain(&closed) {
            if let Some(version) = self.http.look_up(self.name, schema)? {
                return self.fetch(version.id);
            }
        }
        #[cfg(feature = "avro")]
        if local.schema_type == SchemaType::Avro
            && let Some(original) = self.latest_if(|latest| super::avro::is_parsed_from(local, latest))?
        {
            return Ok(original);
        }
        if !registers {
            let help = "help: register it, or turn on `use_latest_version` or `auto_register`";
            let message = format!("the subject `{}` does not have its schema\n{help}", self.name);
            return Err(Error::new(ErrorKind::Usage, message));
        }
        // A closed schema cannot lose a field, but it can be opened.
        if let Some(closed) = &closed
            && let Ok(known) = self.register(closed)?
        {
            return Ok(known);
        }
        match self.register(local)? {
            Ok(known) => Ok(known),
            // An open schema can neither gain a field nor be closed, but it allows the new field as it is.
            Err(incompatible) if local.schema_type == SchemaType::Json => {
                self.latest_if(|latest| json::extends(local, latest))?.ok_or(incompatible)
            }
            Err(incompatible) => Err(incompatible),
        }
    }

    /// The inner error is the registry's verdict that the schema is incompatible with the subject.
    fn register(&self, schema: &LocalSchema) -> Result<Result<KnownSchema, Error>, Error> {
        if self.is_read_only {
            let verdict = self.http.check_compatibility(self.name, schema)?;
            return Ok(verdict.map(|()| KnownSchema::of_local(UNREGISTERED, schema)));
        }
        self.http
            .register(self.name, schema)?
            .map_or_else(|incompatible| Ok(Err(incompatible)), |id| self.fetch(id).map(Ok))
    }

    fn latest_if(&self, is_wanted: impl Fn(&KnownSchema) -> bool) -> Result<Option<KnownSchema>, Error> {
        Ok(self.http.latest(self.name)?.map(|latest| self.fetch(latest.id)).transpose()?.filter(is_wanted))
    }

    /// The registry may have given the schema rules, or another order. If it lacks an id that it has just
    /// named, that is no record's fault.
    fn fetch(&self, id: u32) -> Result<KnownSchema, Error> {
        self.http.by_id(id, Some(self.name)).map_err(|error| match error.kind() {
            ErrorKind::Decode => Error::unavailable(error),
            _ => error,
        })
    }
}
