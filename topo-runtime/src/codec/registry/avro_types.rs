//! Several Avro types in one topic. What is public here is for the expansion of `avro_enum!`.

use apache_avro::AvroSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use topo_upgrade::contents::avro::Schema;

use super::schema::{KnownSchema, LocalSchema, SchemaType};
use super::sealed::Framed;
use super::{Registered, avro, memory, needs_context, push_id, registry, split_id};
pub use crate::codec::format::Format;
use crate::codec::per_type::per_type;
use crate::codec::probe::SchemaView;
pub use crate::codec::probe::TypeProbe;
use crate::codec::{Avro, Codec, CodecContext};
use crate::error::{BoxError, Error, ErrorKind};

/// Declares an enum of two or more Avro types that share a topic, and gives it a [`Codec`].
///
/// Each variant has the bytes of a [`Registered<Avro<T>>`](Registered) of its own type, as Confluent's serializers write
/// them. To write it, a registry needs the [`SubjectNameStrategy`](super::SubjectNameStrategy) `RecordName` or
/// `TopicRecordName`. A record becomes the variant whose schema has the full name of the writer's, and one of any other
/// name does not decode. The lock compares each type's schema. The enum is also `From` each of its types.
///
/// ```
/// # use topo_runtime as topo;
/// use apache_avro::AvroSchema;
/// use serde::{Deserialize, Serialize};
///
/// #[derive(Serialize, Deserialize, AvroSchema)]
/// struct Placed {
///     cents: i64,
/// }
///
/// #[derive(Serialize, Deserialize, AvroSchema)]
/// struct Cancelled {
///     reason: String,
/// }
///
/// topo::registry::avro_enum! {
///     enum Event {
///         Placed(Placed),
///         Cancelled(Cancelled),
///     }
/// }
///
/// assert!(matches!(Event::from(Placed { cents: 250 }), Event::Placed(_)));
/// ```
///
/// The bytes could not tell two variants of one type apart:
///
/// ```compile_fail,E0119
/// # use topo_runtime as topo;
/// # #[derive(serde::Serialize, serde::Deserialize, apache_avro::AvroSchema)]
/// # struct Order { cents: i64 }
/// topo::registry::avro_enum! {
///     enum Event { Placed(Order), Paid(Order) }
/// }
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __avro_enum {
    ($(#[$meta:meta])* $visibility:vis enum $name:ident { $(#[$inner:meta])* $only:ident($type:ty) $(,)? }) => {
        ::core::compile_error!("`avro_enum!` needs two types or more\nhelp: for one, write `Registered<Avro<T>>`");
    };
    ($(#[$meta:meta])* $visibility:vis enum $name:ident { $($(#[$inner:meta])* $variant:ident($type:ty)),+ $(,)? }) => {
        $(#[$meta])*
        $visibility enum $name {
            $($(#[$inner])* $variant($type),)+
        }

        const _: () = {
            use ::std::result::Result as __Result;
            use $crate::registry::avro_types as __types;

            $(impl ::core::convert::From<$type> for $name {
                fn from(value: $type) -> Self {
                    Self::$variant(value)
                }
            })+

            impl __types::AvroEnum for $name {
                const VARIANTS: &'static [__types::Variant<Self>] = &[$(__types::Variant::of::<$type>()),+];
            }

            impl $crate::Codec for $name {
                const FORMAT: __types::Format = __types::format::<Self>();

                fn type_probe() -> __types::TypeProbe {
                    __types::type_probe::<Self>()
                }

                fn encode(&self, _: &mut ::std::vec::Vec<u8>) -> __Result<(), $crate::BoxError> {
                    __types::without_context("encode_with")
                }

                fn decode(_: &[u8]) -> __Result<Self, $crate::BoxError> {
                    __types::without_context("decode_with")
                }

                fn encode_with(
                    &self,
                    context: &$crate::CodecContext<'_>,
                    bytes: &mut ::std::vec::Vec<u8>,
                ) -> __Result<(), $crate::BoxError> {
                    match self {
                        $(Self::$variant(value) => __types::encode::<Self, $type>(value, context, bytes),)+
                    }
                }

                fn decode_with(context: &$crate::CodecContext<'_>, bytes: &[u8]) -> __Result<Self, $crate::BoxError> {
                    __types::decode(context, bytes)
                }
            }
        };
    };
}

pub trait AvroEnum: Codec {
    const VARIANTS: &'static [Variant<Self>];
}

pub struct Variant<E> {
    format: Format,
    probe: fn() -> TypeProbe,
    schema: fn() -> Result<&'static LocalSchema, Error>,
    read: fn(&CodecContext<'_>, &KnownSchema, &[u8]) -> Result<E, BoxError>,
}

impl<E> Variant<E> {
    pub const fn of<T: AvroSchema + Serialize + DeserializeOwned + Into<E> + 'static>() -> Self {
        Self {
            format: Registered::<Avro<T>>::FORMAT,
            probe: Registered::<Avro<T>>::type_probe,
            schema: Avro::<T>::schema,
            read: |context, writer, bytes| Ok(Avro::<T>::read(context, Some(writer), bytes)?.0.into()),
        }
    }
}

pub const fn format<E: AvroEnum>() -> Format {
    E::VARIANTS[0].format.with_schema_id(check_schemas::<E>).with_schema(type_probe::<E>)
}

pub fn type_probe<E: AvroEnum>() -> TypeProbe {
    let as_they_are = |_: &CodecContext<'_>, bytes: &[u8]| Ok(bytes.to_vec());
    let fingerprint = || {
        let hashes = E::VARIANTS.iter().map(|variant| (variant.probe)().registered_fingerprint());
        hashes.reduce(|all, one| Some(all? ^ one?))?
    };
    let probe = TypeProbe::of::<E>().framed(as_they_are, as_they_are, fingerprint);
    probe.with_view(|| Some(per_type::<E, _>(EnumView::of::<E>).as_ref()?))
}

pub fn without_context<T>(method: &str) -> Result<T, BoxError> {
    Err(needs_context(method))
}

pub fn encode<E: AvroEnum, T: AvroSchema + Serialize + DeserializeOwned + 'static>(
    value: &T,
    context: &CodecContext<'_>,
    bytes: &mut Vec<u8>,
) -> Result<(), BoxError> {
    check_writable::<E>(context)?;
    let target = push_id::<Avro<T>>(context, bytes)?;
    avro::write(value, context, &target, bytes)
}

pub fn decode<E: AvroEnum>(context: &CodecContext<'_>, bytes: &[u8]) -> Result<E, BoxError> {
    let (names, (id, rest)) = (names::<E>()?, split_id(bytes)?);
    let writer = match registry(context)? {
        Some(registry) => registry.fetch_any(context, id)?,
        None => memory::fetch(id).ok_or(avro::UNKNOWN_ID)?,
    };
    if writer.schema_type != SchemaType::Avro.word() {
        return Err(format!("it was written with the schema {id}, which is not AVRO").into());
    }
    let name = writer.derived.get::<Schema, _>(|| {
        let schema = Schema::parse(&writer.text, &writer.references);
        schema.map(|schema| schema[schema.root].name.clone()).map_err(|error| error.to_string())
    });
    let invalid = |error| Error::new(ErrorKind::Usage, format!("the schema {id} is not valid Avro: {error}"));
    let name = name.as_ref().as_ref().map_err(invalid)?;
    match names.iter().position(|own| own == name) {
        Some(index) => (E::VARIANTS[index].read)(context, &writer, rest),
        None => Err(format!("it was written with the schema {id}, `{name}`, for which there is no variant").into()),
    }
}

/// The full name of each variant's schema.
fn names<E: AvroEnum>() -> Result<&'static [String], Error> {
    let names = per_type::<E, _>(|| {
        let mut names = Vec::new();
        for variant in E::VARIANTS {
            match &(variant.schema)().map_err(|error| error.to_string())?.name {
                None => return Err("one of its types has a schema with no name\nhelp: put it in a struct".to_owned()),
                Some(name) if names.contains(name) => return Err(format!("two of its types are called `{name}`")),
                Some(name) => names.push(name.clone()),
            }
        }
        Ok(names)
    });
    names.as_deref().map_err(|problem| Error::new(ErrorKind::Usage, problem))
}

fn check_writable<E: AvroEnum>(context: &CodecContext<'_>) -> Result<(), Error> {
    names::<E>()?;
    registry(context)?.map_or(Ok(()), |registry| registry.check_subject_per_type(context))
}

/// It has no one id, but the registry must take each of its schemas.
fn check_schemas<E: AvroEnum>(context: &CodecContext<'_>, is_written: bool) -> Result<Option<u32>, Error> {
    if is_written {
        check_writable::<E>(context)?;
        E::VARIANTS.iter().try_for_each(|variant| variant.format.schema_id(context, true).map(drop))?;
    }
    Ok(None)
}

/// The lock sees a value as `{"full name": ..}`, so the names and the order of the variants are nothing to it.
struct EnumView(Vec<(&'static str, TypeProbe)>);

impl EnumView {
    fn of<E: AvroEnum>() -> Option<Self> {
        let probes = E::VARIANTS.iter().map(|variant| (variant.probe)());
        let mut types = Vec::from_iter(names::<E>().ok()?.iter().map(String::as_str).zip(probes));
        types.sort_by_key(|&(name, _)| name);
        types.iter().all(|(_, probe)| probe.view().is_some()).then_some(Self(types))
    }

    fn views(&self) -> impl Iterator<Item = (&'static str, &'static dyn SchemaView)> {
        self.0.iter().filter_map(|(name, probe)| Some((*name, probe.view()?)))
    }
}

impl SchemaView for EnumView {
    fn lines(&self) -> Vec<String> {
        self.views().flat_map(|(_, view)| view.lines()).collect()
    }

    fn typical(&self) -> Vec<Value> {
        self.views().flat_map(|(name, view)| view.typical().into_iter().map(move |it| json!({ name: it }))).collect()
    }

    fn read(&self, bytes: &[u8]) -> Option<Value> {
        let writer = memory::fetch(split_id(bytes).ok()?.0)?;
        let schema = Schema::parse(&writer.text, &[]).ok()?;
        let &(name, probe) = self.0.iter().find(|(name, _)| *name == schema[schema.root].name)?;
        Some(json!({ name: probe.read_json(bytes)? }))
    }

    fn write(&self, value: &Value) -> Option<Vec<u8>> {
        self.0.iter().find_map(|(name, probe)| probe.write_json(value.get(name)?))
    }
}
