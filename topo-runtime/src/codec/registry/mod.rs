//! Confluent Schema Registry: its framing of Avro, Protobuf and JSON, and its client.
//!
//! Wrap a codec in [`Registered`], and give the service a [`SchemaRegistry`]. A driver needs none.

#[cfg(feature = "avro")]
mod avro;
#[cfg(feature = "avro")]
#[doc(hidden)]
pub mod avro_types;
mod choice;
mod client;
mod http;
mod json;
mod memory;
#[cfg(feature = "protobuf")]
mod messages;
#[cfg(feature = "protobuf")]
mod protobuf;
mod rest;
mod schema;

use std::sync::Arc;

pub use client::{SchemaRegistry, SubjectNameStrategy};
#[cfg(feature = "protobuf")]
pub use protobuf::ProtobufSchema;
use schema::{KnownSchema, LocalSchema};

#[cfg(feature = "avro")]
#[doc(inline)]
pub use crate::__avro_enum as avro_enum;

use super::probe::TypeProbe;
use super::wrapper::dereferences;
use super::{Codec, CodecContext, Format};
use crate::error::{BoxError, Error, ErrorKind};

/// The first byte of a record whose schema's id follows.
const MAGIC: u8 = 0;

/// A value with the id of its schema before it, as Confluent's serializers write it. It dereferences to the value.
///
/// | type | needs |
/// | --- | --- |
/// | `Registered<Avro<T>>` | `T: apache_avro::AvroSchema` |
/// | `Registered<Protobuf<T>>` | `T: ProtobufSchema` |
/// | `Registered<Json<T>>` | `T: schemars::JsonSchema` |
///
/// The id is part of the bytes, so a key's schema can never change. For several Avro types in one topic, see
/// `avro_enum!`.
///
/// - Avro is resolved from the writer's schema to your type's, with defaults, aliases and promotions. Fields that your
///   type lacks are dropped, and your type need not have the record's name. A time of another unit or a decimal of
///   another scale is an error. Under `use_latest_version`, so is a field or a symbol that the latest schema lacks.
/// - Protobuf's imports are registered as references. A record of another message does not decode, but in a changelog
///   or a repartition topic, so that you can rename a message.
/// - JSON registers the schema that schemars 1 derives. A value's is closed to other properties, so that it can gain an
///   optional field under `BACKWARD`. Removing a field opens it. Where a subject has the open schema, that one stays in
///   use, also for new optional fields. Records are checked by serde, not against a schema.
///
/// ```
/// # use topo_runtime as topo;
/// use serde::{Deserialize, Serialize};
/// use topo::Json;
/// use topo::registry::Registered;
///
/// #[derive(Serialize, Deserialize, schemars::JsonSchema)]
/// struct Order {
///     cents: i64,
/// }
///
/// let order = Registered(Json(Order { cents: 250 }));
/// assert_eq!(order.cents, 250);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[doc(alias("KafkaAvroSerializer", "SpecificAvroSerde", "KafkaProtobufSerde", "KafkaJsonSchemaSerde"))]
pub struct Registered<T>(pub T);

dereferences!(Registered);

/// A codec that has a schema for the registry: `Avro`, `Protobuf` or [`Json`](crate::Json).
pub trait HasSchema: sealed::Framed {}

impl<T: sealed::Framed> HasSchema for T {}

mod sealed {
    use super::{BoxError, Codec, CodecContext, Error, Format, KnownSchema, LocalSchema};

    /// The bytes after the id.
    pub trait Framed: Codec {
        const FRAMED: Format;

        fn schema() -> Result<&'static LocalSchema, Error>;

        /// The text of a stricter schema, which a registry lets evolve.
        fn closed_schema() -> Option<String> {
            None
        }

        /// `target` is the schema whose id was written.
        fn write(&self, _: &CodecContext<'_>, _target: &KnownSchema, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
            self.encode(bytes)
        }

        /// Only a driver without a registry can lack the schema of the `writer`.
        fn read(_: &CodecContext<'_>, _writer: Option<&KnownSchema>, bytes: &[u8]) -> Result<Self, BoxError> {
            Self::decode(bytes)
        }
    }
}

impl<T: HasSchema> Codec for Registered<T> {
    const FORMAT: Format = T::FRAMED.with_schema_id(schema_id::<T>).with_schema(Self::type_probe);

    fn type_probe() -> TypeProbe {
        let frame = |context: &CodecContext<'_>, plain: &[u8]| Ok(context.bytes_of(&Self(T::decode(plain)?))?);
        let unframe =
            |context: &CodecContext<'_>, framed: &[u8]| Ok(context.bytes_of(&context.decode::<Self>(framed)?.0)?);
        T::type_probe().framed(frame, unframe, || T::schema().ok().map(LocalSchema::fingerprint))
    }

    fn encode(&self, _: &mut Vec<u8>) -> Result<(), BoxError> {
        Err(needs_context("encode_with"))
    }

    fn decode(_: &[u8]) -> Result<Self, BoxError> {
        Err(needs_context("decode_with"))
    }

    fn encode_with(&self, context: &CodecContext<'_>, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        let target = push_id::<T>(context, bytes)?;
        self.0.write(context, &target, bytes)
    }

    fn decode_with(context: &CodecContext<'_>, bytes: &[u8]) -> Result<Self, BoxError> {
        let ((id, rest), wanted) = (split_id(bytes)?, T::schema()?.schema_type.word());
        let writer = match registry(context)? {
            Some(registry) => Some(registry.fetch::<T>(context, id)?),
            None => memory::fetch(id),
        };
        if writer.as_ref().is_some_and(|writer| writer.schema_type != wanted) {
            return Err(format!("it was written with the schema {id}, which is not {wanted}").into());
        }
        T::read(context, writer.as_deref(), rest).map(Self)
    }
}

/// Begins a record of `T`, and returns the schema that the rest must have.
fn push_id<T: HasSchema>(context: &CodecContext<'_>, bytes: &mut Vec<u8>) -> Result<Arc<KnownSchema>, Error> {
    let target = match registry(context)? {
        Some(registry) => registry.target::<T>(context)?,
        None => memory::register(T::schema()?),
    };
    bytes.push(MAGIC);
    bytes.extend(target.id.to_be_bytes());
    Ok(target)
}

fn split_id(bytes: &[u8]) -> Result<(u32, &[u8]), BoxError> {
    match bytes.split_first_chunk::<5>() {
        Some((&[MAGIC, id @ ..], rest)) => Ok((u32::from_be_bytes(id), rest)),
        _ => Err("it does not start with a zero and the id of a schema".into()),
    }
}

fn schema_id<T: HasSchema>(context: &CodecContext<'_>, is_written: bool) -> Result<Option<u32>, Error> {
    let Some(registry) = registry(context)? else { return Ok(None) };
    if is_written {
        Ok(Some(registry.target::<T>(context)?.id).filter(|id| *id != choice::UNREGISTERED))
    } else {
        registry.latest_id::<T>(context)
    }
}

/// `None` stands for the registry in memory, whose ids must never reach a cluster.
fn registry<'a>(context: &CodecContext<'a>) -> Result<Option<&'a SchemaRegistry>, Error> {
    match context.value() {
        None if context.is_on_cluster() => {
            Err(Error::new(ErrorKind::Usage, "it needs a registry\nhelp: call `Config::schema_registry`"))
        }
        found => Ok(found),
    }
}

fn needs_context(method: &str) -> BoxError {
    Error::new(ErrorKind::Usage, format!("`Registered` needs to know its topic\nhelp: call `{method}`")).into()
}
