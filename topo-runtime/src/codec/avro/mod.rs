//! Avro, through apache-avro.

mod resolution;

use apache_avro::reader::datum::GenericDatumReader;
use apache_avro::writer::datum::GenericDatumWriter;
use apache_avro::{AvroSchema, Schema};
use serde::Serialize;
use serde::de::DeserializeOwned;
use topo_upgrade::contents::AVRO;

pub(crate) use resolution::PlainSchema;
#[cfg(feature = "registry")]
pub(crate) use resolution::Resolution;

use super::format::Base;
use super::per_type::per_type;
use super::probe::{AvroView, TypeProbe};
use super::wrapper::dereferences;
use super::{Codec, Format};
use crate::error::{BoxError, Error, ErrorKind};

/// A `T` that is kept in Avro's binary encoding, by the schema of its `AvroSchema`. It dereferences to `T`.
///
/// The bytes hold no schema, so only a type with the same layout can read them. To evolve a schema, or to share a topic
/// with Confluent's serializers, use `Registered<Avro<T>>` of the feature `registry`.
///
/// ```
/// # use topo_runtime as topo;
/// use apache_avro::AvroSchema;
/// use serde::{Deserialize, Serialize};
/// use topo::{Avro, Codec};
///
/// #[derive(Serialize, Deserialize, AvroSchema)]
/// struct Order {
///     cents: i64,
/// }
///
/// assert_eq!(Avro::<Order>::decode(&[6])?.cents, 3);
/// # Ok::<(), topo::BoxError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Avro<T>(pub T);

dereferences!(Avro);

/// The schema of a type, ready to read and write.
pub(crate) struct OwnSchema {
    #[cfg_attr(not(feature = "registry"), expect(dead_code, reason = "only a subject needs its name"))]
    pub schema: &'static Schema,
    /// As a registry gets it.
    pub text: String,
    pub plain: PlainSchema,
    reader: GenericDatumReader<'static>,
    writer: GenericDatumWriter<'static>,
}

impl OwnSchema {
    pub fn of<T: AvroSchema + 'static>() -> Result<&'static Self, Error> {
        let parse = || Self::new(per_type::<T, _>(T::get_schema)).map_err(|error| error.to_string());
        let refuse = |reason| Error::new(ErrorKind::Usage, format!("its Avro schema is invalid: {reason}"));
        per_type::<T, _>(parse).as_ref().map_err(refuse)
    }

    fn new(schema: &'static Schema) -> Result<Self, BoxError> {
        let text = serde_json::to_string(schema)?;
        let (reader, writer) =
            (GenericDatumReader::builder(schema).build()?, GenericDatumWriter::builder(schema).build()?);
        Ok(Self { schema, plain: PlainSchema::parse(&text, &[])?, text, reader, writer })
    }
}

impl<T: AvroSchema + Serialize + DeserializeOwned + 'static> Codec for Avro<T> {
    const FORMAT: Format = Format::plain(Base::Any, AVRO);

    fn type_probe() -> TypeProbe {
        TypeProbe::of::<Self>()
            .with_view(|| Some(per_type::<T, _>(|| OwnSchema::of::<T>().ok().map(AvroView::new)).as_ref()?))
    }

    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        Ok(OwnSchema::of::<T>()?.writer.write_ser(bytes, &self.0).map(drop)?)
    }

    fn decode(mut bytes: &[u8]) -> Result<Self, BoxError> {
        let value = OwnSchema::of::<T>()?.reader.read_deser(&mut bytes)?;
        expect_end(bytes).map(|()| Self(value))
    }
}

/// Bytes of another schema often read without an error, but rarely to their end.
fn expect_end(rest: &[u8]) -> Result<(), BoxError> {
    if rest.is_empty() { Ok(()) } else { Err(format!("{} bytes are left after the Avro value", rest.len()).into()) }
}
