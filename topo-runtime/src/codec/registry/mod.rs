//! Confluent Schema Registry: its framing of Avro, Protobuf and JSON, and its client.
//!
//! Wrap a codec in [`Registered`], and give the service a [`SchemaRegistry`]. A driver needs none.

#[cfg(feature = "avro")]
mod avro;
mod client;
mod json;
mod memory;
#[cfg(feature = "protobuf")]
mod protobuf;
mod rest;
mod schema;

use std::sync::Arc;

pub use client::{SchemaRegistry, SubjectNameStrategy};
#[cfg(feature = "protobuf")]
pub use protobuf::ProtobufSchema;
use schema::{KnownSchema, LocalSchema};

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
/// The id is part of the bytes, so a key's schema can never change.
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

/// Fetches the schema whose id a record has.
type FetchWriter<'a> = &'a dyn Fn() -> Result<Arc<KnownSchema>, Error>;

mod sealed {
    use super::{BoxError, Codec, Error, FetchWriter, Format, KnownSchema, LocalSchema};

    /// The bytes after the id.
    pub trait Framed: Codec {
        const FRAMED: Format;

        fn schema() -> Result<&'static LocalSchema, Error>;

        /// `target` is the schema whose id was written.
        fn write(&self, _target: &KnownSchema, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
            self.encode(bytes)
        }

        fn read(bytes: &[u8], _writer: FetchWriter<'_>) -> Result<Self, BoxError> {
            Self::decode(bytes)
        }
    }
}

impl<T: HasSchema> Registered<T> {
    fn frame(&self, target: &KnownSchema, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        bytes.push(MAGIC);
        bytes.extend(target.id.to_be_bytes());
        self.0.write(target, bytes)
    }

    fn unframe(bytes: &[u8], fetch: impl Fn(u32) -> Result<Arc<KnownSchema>, Error>) -> Result<Self, BoxError> {
        match bytes.split_first_chunk::<5>() {
            Some((&[MAGIC, id @ ..], rest)) => T::read(rest, &|| fetch(u32::from_be_bytes(id))).map(Self),
            _ => Err("it does not start with a zero and the id of a schema".into()),
        }
    }
}

impl<T: HasSchema> Codec for Registered<T> {
    const FORMAT: Format = T::FRAMED;

    fn type_probe() -> TypeProbe {
        let frame = |plain: &[u8]| {
            let mut bytes = Vec::new();
            Self(T::decode(plain).ok()?).frame(&memory::register(T::schema().ok()?), &mut bytes).ok().and(Some(bytes))
        };
        let unframe = |framed: &[u8]| {
            let mut bytes = Vec::new();
            Self::unframe(framed, memory::fetch).ok()?.0.encode(&mut bytes).ok().and(Some(bytes))
        };
        T::type_probe().framed(frame, unframe, || T::schema().ok().map(LocalSchema::fingerprint))
    }

    fn encode(&self, _: &mut Vec<u8>) -> Result<(), BoxError> {
        Err(needs_context("encode_with"))
    }

    fn decode(_: &[u8]) -> Result<Self, BoxError> {
        Err(needs_context("decode_with"))
    }

    fn encode_with(&self, context: &CodecContext<'_>, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        let target = match registry(context)? {
            Some(registry) => registry.target(context.topic(), context.is_key(), T::schema()?)?,
            None => memory::register(T::schema()?),
        };
        self.frame(&target, bytes)
    }

    fn decode_with(context: &CodecContext<'_>, bytes: &[u8]) -> Result<Self, BoxError> {
        Self::unframe(bytes, |id| registry(context)?.map_or_else(|| memory::fetch(id), |registry| registry.fetch(id)))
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
