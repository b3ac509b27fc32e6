//! Avro, resolved from the writer's schema to the type's own.

use apache_avro::AvroSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;
use topo_upgrade::contents::avro::{Kind, Purpose, Resolution, Schema, push_sized, take_sized};

use super::schema::{KnownSchema, LocalSchema, SchemaType};
use super::sealed::Framed;
use crate::codec::avro::{OwnSchema, encode};
use crate::codec::format::Base;
use crate::codec::per_type::per_type;
use crate::codec::{Avro, Codec, CodecContext, Format};
use crate::error::{BoxError, Error, ErrorKind};

pub(super) const UNKNOWN_ID: &str = "no schema has its id\n\
    help: to read the bytes of a real registry, pass a `SchemaRegistry` to `DriverBuilder::codec_value`";

impl<T: AvroSchema + Serialize + DeserializeOwned + 'static> Framed for Avro<T> {
    const FRAMED: Format = Format::plain(Base::Any, "registry avro");

    fn schema() -> Result<&'static LocalSchema, Error> {
        let OwnSchema { text, parsed, .. } = OwnSchema::of::<T>()?;
        let root = &parsed[parsed.root];
        let is_named = matches!(root.kind, Kind::Record(_) | Kind::Enum { .. } | Kind::Fixed(_));
        Ok(per_type::<Self, _>(|| LocalSchema {
            schema_type: SchemaType::Avro,
            name: is_named.then(|| root.name.clone()),
            text: text.clone(),
            imports: Vec::new(),
        }))
    }

    fn write(&self, context: &CodecContext<'_>, target: &KnownSchema, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        write(&self.0, context, target, bytes)
    }

    fn read(context: &CodecContext<'_>, writer: Option<&KnownSchema>, bytes: &[u8]) -> Result<Self, BoxError> {
        let writer = writer.ok_or(UNKNOWN_ID)?;
        let (own, mut sized) = (&OwnSchema::of::<T>()?.parsed, Vec::new());
        let plans = writer.derived.get::<T, _>(|| Plans::new(own, writer));
        let plans = plans.as_ref().as_ref().map_err(unusable)?;
        if plans.is_bare(context) {
            push_sized(&mut sized, bytes);
        }
        let resolved = plans.reading.rewrite(if sized.is_empty() { bytes } else { &sized });
        Self::decode(&resolved.map_err(|error| format!("it was written with the schema {}: {error}", writer.id))?)
    }
}

pub(super) fn write<T: AvroSchema + Serialize + DeserializeOwned + 'static>(
    value: &T,
    context: &CodecContext<'_>,
    target: &KnownSchema,
    bytes: &mut Vec<u8>,
) -> Result<(), BoxError> {
    let (own, mut plain) = (&OwnSchema::of::<T>()?.parsed, Vec::new());
    encode(value, &mut plain)?;
    let plans = target.derived.get::<T, _>(|| Plans::new(own, target));
    let plans = plans.as_ref().as_ref().map_err(unusable)?;
    let written = plans.writing.rewrite(&plain);
    let written = written.map_err(|error| format!("it does not fit the schema {}: {error}", target.id))?;
    let bare = plans.is_bare(context).then(|| take_sized(&mut &*written)).flatten();
    bytes.extend_from_slice(bare.unwrap_or(&written));
    Ok(())
}

/// How a type reads and writes the bytes of a registered schema.
struct Plans {
    reading: Resolution,
    writing: Resolution,
    is_only_bytes: bool,
    has_logical_type: bool,
}

impl Plans {
    fn new(own: &Schema, known: &KnownSchema) -> Result<Self, String> {
        let registered = Schema::parse(&known.text, &known.references)
            .map_err(|error| format!("the schema {} is not valid Avro: {error}", known.id))?;
        Ok(Self {
            reading: Resolution::new(&registered, own, Purpose::Read),
            writing: Resolution::new(own, &registered, Purpose::Write),
            is_only_bytes: registered[registered.root].kind == Kind::Bytes,
            has_logical_type: registered[registered.root].logical_type.is_some(),
        })
    }

    /// Confluent's serializers leave out the length of a value that is only bytes. Changelogs have a decimal with it.
    fn is_bare(&self, context: &CodecContext<'_>) -> bool {
        self.is_only_bytes && !(self.has_logical_type && context.is_internal())
    }
}

/// It would fail every record of that schema, so no policy may skip one for it.
fn unusable(reason: &String) -> Error {
    Error::new(ErrorKind::Usage, reason)
}

/// The one of the schemas given to the registry that has the name of `local`.
pub(super) fn given_for<'a>(local: &LocalSchema, given: &'a [String]) -> Result<Option<&'a String>, Error> {
    if local.schema_type != SchemaType::Avro {
        return Ok(None);
    }
    let name = |text: &String| {
        let schema = Schema::parse(text, &[])
            .map_err(|error| unusable(&format!("an `avro_schema` is not valid Avro: {error}")))?;
        Ok::<_, Error>(schema[schema.root].name.clone())
    };
    let (own, names) = (name(&local.text)?, given.iter().map(name).collect::<Result<Vec<_>, _>>()?);
    Ok(given.iter().zip(names).find(|(_, name)| *name == own).map(|(text, _)| text))
}

/// Whether `local` is `registered` less what apache-avro drops when it parses, such as `avro.java.string`.
pub(super) fn is_parsed_from(local: &LocalSchema, registered: &KnownSchema) -> bool {
    let parsed = apache_avro::Schema::parse_str(&registered.text).ok();
    parsed.and_then(|schema| serde_json::to_string(&schema).ok()).is_some_and(|text| text == local.text)
}
