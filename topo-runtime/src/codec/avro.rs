//! Avro, through apache-avro.

use std::cell::Cell;
use std::marker::PhantomData;

use apache_avro::reader::datum::GenericDatumReader;
use apache_avro::writer::datum::GenericDatumWriter;
use apache_avro::{AvroSchema, Schema};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_path_to_error::Path;
use topo_upgrade::contents::{AVRO, avro};

use super::format::Base;
use super::per_type::per_type;
use super::place_in_value::PlaceInValue;
use super::probe::{AvroView, TypeProbe};
use super::wrapper::dereferences;
use super::{Codec, Format, Unfit};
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
pub(super) struct OwnSchema {
    /// As a registry gets it.
    pub text: String,
    pub parsed: avro::Schema,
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
        Ok(Self { parsed: avro::Schema::parse(&text, &[])?, text, reader, writer })
    }
}

impl<T: AvroSchema + Serialize + DeserializeOwned + 'static> Codec for Avro<T> {
    const FORMAT: Format = Format::plain(Base::Any, AVRO).with_schema(Self::type_probe);

    fn type_probe() -> TypeProbe {
        TypeProbe::of::<Self>()
            .with_view(|| Some(per_type::<T, _>(|| AvroView::new(OwnSchema::of::<T>().ok()?)).as_ref()?))
    }

    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        encode(&self.0, bytes)
    }

    fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
        let (reader, mut rest) = (&OwnSchema::of::<T>()?.reader, bytes);
        let value = reader.read_deser(&mut rest).map_err(|error| {
            let failed_at = reader.read_deser(&mut &*bytes).ok().and_then(|FailedAt::<T>(path, _)| path);
            unfit::<T>("the bytes do not fit the schema, or a `Deserialize` refuses them", failed_at, error)
        })?;
        // Bytes of another schema often read without an error, but rarely to their end.
        if rest.is_empty() {
            Ok(Self(value))
        } else {
            Err(format!("{} bytes are left after the Avro value", rest.len()).into())
        }
    }
}

pub(super) fn encode<T: AvroSchema + Serialize + DeserializeOwned + 'static>(
    value: &T,
    bytes: &mut Vec<u8>,
) -> Result<(), BoxError> {
    let writer = &OwnSchema::of::<T>()?.writer;
    writer.write_ser(bytes, value).map(drop).map_err(|error| {
        let traced = Traced { value, failed_at: Cell::new(None) };
        writer.write_ser(&mut std::io::sink(), &traced).ok();
        unfit::<T>("a value does not fit the schema", traced.failed_at.take(), error)
    })
}

#[cold]
fn unfit<T: DeserializeOwned>(problem: &str, path: Option<Path>, error: apache_avro::Error) -> BoxError {
    Unfit::boxed(format_args!("{problem}{}", PlaceInValue::of::<T>(path.as_ref(), None)), error)
}

/// Notes where writing a value fails. apache-avro keeps its `Serializer` to itself, so this goes around the value.
struct Traced<'a, T> {
    value: &'a T,
    failed_at: Cell<Option<Path>>,
}

impl<T: Serialize> Serialize for Traced<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serde_path_to_error::serialize(self.value, serializer).map_err(|error| {
            self.failed_at.set(Some(error.path().clone()));
            error.into_inner()
        })
    }
}

/// Where reading a `T` fails.
struct FailedAt<T>(Option<Path>, PhantomData<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for FailedAt<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let error = serde_path_to_error::deserialize::<_, T>(deserializer).err();
        Ok(Self(error.map(|error| error.path().clone()), PhantomData))
    }
}
