//! Protobuf, with the place of the message in its file between the id and the message.

use std::fmt::Debug;
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use prost::Message;
use prost_types::{FileDescriptorProto, FileDescriptorSet};
use topo_core::varint::{push_varint, take_varint};

use super::messages::{self, Messages};
use super::schema::{KnownSchema, LocalSchema, SchemaType};
use super::sealed::Framed;
use crate::codec::format::Base;
use crate::codec::per_type::per_type;
use crate::codec::{Codec, CodecContext, Format, Protobuf};
use crate::error::{BoxError, Error, ErrorKind};

/// The imports that every registry has, and Confluent's serializers do not register.
const BUILT_IN: [&str; 3] = ["google/protobuf/", "google/type/", "confluent/"];

/// A prost message whose `.proto` file can be registered.
///
/// In `build.rs`, call `file_descriptor_set_path` of `prost_build::Config`. Then:
///
/// ```text
/// impl ProtobufSchema for shop::Order {
///     const FULL_NAME: &str = "shop.Order";
///     const FILE_DESCRIPTOR_SET: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));
/// }
/// ```
pub trait ProtobufSchema {
    /// The name of the message, after its package and the messages around it.
    const FULL_NAME: &'static str;
    /// An encoded `FileDescriptorSet` that has the message's file and its imports.
    const FILE_DESCRIPTOR_SET: &'static [u8];
}

fn describe(full_name: &str, set: &[u8]) -> Result<LocalSchema, String> {
    let files = FileDescriptorSet::decode(set).map_err(|error| format!("is invalid: {error}"))?.file;
    let file = files.iter().find(|file| messages::of_file(file).values().any(|name| name == full_name));
    let file = file.ok_or(format!("has no `{full_name}`"))?;
    Ok(LocalSchema { name: Some(full_name.to_owned()), ..schema_of(file, &files, files.len())? })
}

/// No chain of imports is longer than the number of files, unless it is a cycle.
fn schema_of(file: &FileDescriptorProto, files: &[FileDescriptorProto], depth: usize) -> Result<LocalSchema, String> {
    let import = |name: &String| {
        let imported = files.iter().find(|other| other.name() == name).ok_or(format!("lacks the import `{name}`"))?;
        schema_of(imported, files, depth.checked_sub(1).ok_or("has files that import each other")?)
    };
    let own = file.dependency.iter().filter(|name| !BUILT_IN.iter().any(|folder| name.starts_with(folder)));
    // Comments and line numbers are no part of a schema.
    let text = BASE64_STANDARD.encode(FileDescriptorProto { source_code_info: None, ..file.clone() }.encode_to_vec());
    let imports = own.map(import).collect::<Result<_, _>>()?;
    Ok(LocalSchema { schema_type: SchemaType::Protobuf, name: file.name.clone(), text, imports })
}

impl<T: ProtobufSchema + Message + Default + Debug + 'static> Framed for Protobuf<T> {
    const FRAMED: Format = Format::plain(Base::Any, "registry protobuf");

    fn schema() -> Result<&'static LocalSchema, Error> {
        let described = per_type::<T, _>(|| describe(T::FULL_NAME, T::FILE_DESCRIPTOR_SET));
        described.as_ref().map_err(|reason| Error::new(ErrorKind::Usage, format!("its `FILE_DESCRIPTOR_SET` {reason}")))
    }

    fn write(&self, _: &CodecContext<'_>, target: &KnownSchema, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        let place = target.derived.get::<T, _>(|| {
            messages_of(target).iter().find(|(_, name)| *name == T::FULL_NAME).map(|(place, _)| place.clone())
        });
        let lacks = || Error::new(ErrorKind::Usage, format!("the schema {} has no `{}`", target.id, T::FULL_NAME));
        let place = place.as_deref().ok_or_else(lacks)?;
        // The indexes are zigzag varints, after their count. The first message of a file is only a zero.
        let count = (place != [0]).then_some(place.len() as u64);
        count.iter().chain(place).for_each(|index| push_varint(bytes, 2 * index));
        Codec::encode(self, bytes)
    }

    fn read(context: &CodecContext<'_>, writer: Option<&KnownSchema>, mut bytes: &[u8]) -> Result<Self, BoxError> {
        let mut index = || {
            let zigzag = take_varint(&mut bytes).filter(|zigzag| zigzag % 2 == 0);
            zigzag.map(|zigzag| zigzag / 2).ok_or("its message indexes are malformed")
        };
        let place = match index()? {
            0 => vec![0],
            count => (0..count).map(|_| index()).collect::<Result<_, _>>()?,
        };
        // An internal topic holds one type, under whatever name it had.
        if let Some(writer) = writer.filter(|_| !context.is_internal()) {
            match messages_of(writer).get(&place) {
                Some(name) if name == T::FULL_NAME => {}
                Some(name) => return Err(format!("it is a `{name}`, not a `{}`", T::FULL_NAME).into()),
                None => return Err(format!("the schema {} has no message at its indexes", writer.id).into()),
            }
        }
        <Self as Codec>::decode(bytes)
    }
}

fn messages_of(schema: &KnownSchema) -> Arc<Messages> {
    schema.derived.get::<(), _>(|| messages::of(&schema.text))
}
