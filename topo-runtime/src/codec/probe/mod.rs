//! What the generated tests can do with a type.

#[cfg(feature = "avro")]
mod avro;
mod json_text;
#[cfg(feature = "protobuf")]
mod protobuf;
pub(crate) mod sampler;

use std::any::TypeId;
use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::de::DeserializeOwned;
use serde_json::Value;
use topo_upgrade::contents::JSON;

#[cfg(feature = "avro")]
pub(super) use avro::AvroView;
pub(crate) use json_text::{decode_scalar, encode_scalar, quoted, show_bytes};
#[cfg(feature = "protobuf")]
pub(super) use protobuf::ProtobufView;
use sampler::Trace;

use crate::codec::{Codec, CodecContext, Codecs, Decode, Encode, Format, Unfit};
use crate::error::BoxError;

/// For a windowed key or a `Registered`, it is about the codec inside.
#[derive(Clone, Copy)]
pub struct TypeProbe {
    pub(crate) format: Format,
    pub(crate) type_id: TypeId,
    reencode: Convert,
    /// Decodes the whole type, window included, and gives its `Debug`.
    pub(crate) debug: Option<Convert<String>>,
    /// Present for JSON.
    pub(crate) trace: Option<Trace>,
    view: fn() -> Option<&'static dyn SchemaView>,
    framing: Option<Framing>,
}

/// A binary format that has a schema. Its values are seen as JSON, so that they can be made up, varied and compared.
pub(crate) trait SchemaView {
    /// As the lock file has it.
    fn lines(&self) -> Vec<String>;
    /// The fields whose types could not be found out.
    fn unsampled(&self) -> Vec<String> {
        Vec::new()
    }
    fn typical(&self) -> Vec<Value>;
    fn read(&self, bytes: &[u8]) -> Option<Value>;
    fn write(&self, value: &Value) -> Option<Vec<u8>>;
}

type Convert<T = Vec<u8>> = fn(&CodecContext<'_>, &[u8]) -> Result<T, BoxError>;

/// What a schema registry adds to the bytes of a codec.
#[derive(Clone, Copy)]
struct Framing {
    add: Convert,
    remove: Convert,
    fingerprint: fn() -> Option<u32>,
}

impl TypeProbe {
    pub(crate) fn of<T: Codec>() -> Self {
        let reencode = |context: &CodecContext<'_>, bytes: &[u8]| {
            let mut again = Vec::new();
            T::decode_with(context, bytes)?.encode_with(context, &mut again).map(|()| again)
        };
        let (format, type_id) = (T::FORMAT, TypeId::of::<T>());
        Self { format, type_id, reencode, debug: None, trace: None, view: || None, framing: None }
    }

    pub(crate) fn with_serde<T: DeserializeOwned>(self) -> Self {
        Self { trace: Some(|draft| T::deserialize(draft).map(drop)), ..self }
    }

    #[cfg(any(feature = "avro", feature = "protobuf"))]
    pub(crate) fn with_view(self, view: fn() -> Option<&'static dyn SchemaView>) -> Self {
        Self { view, ..self }
    }

    #[cfg(feature = "registry")]
    pub(crate) fn framed(self, add: Convert, remove: Convert, fingerprint: fn() -> Option<u32>) -> Self {
        Self { framing: Some(Framing { add, remove, fingerprint }), ..self }
    }

    /// Its format has any window or registry of `T`.
    pub(crate) fn reading<T: Decode>() -> Self {
        Self { format: T::READS, ..T::Present::type_probe() }
    }

    pub(crate) fn writing<T: Encode>() -> Self {
        Self { format: T::WRITES, ..T::WrittenAs::type_probe() }
    }

    pub(crate) fn with_debug<T: Decode + std::fmt::Debug>(self) -> Self {
        Self { debug: Some(|context, bytes| Ok(format!("{:?}", context.decode_nullable::<T>(Some(bytes))?))), ..self }
    }

    /// Decodes and encodes again. Samples are not what a codec expects, so a panic is only a refusal.
    pub(crate) fn reread_with(&self, context: CodecContext<'_>, bytes: &[u8]) -> Result<Vec<u8>, String> {
        match catch_unwind(AssertUnwindSafe(|| (self.reencode)(&context, bytes))) {
            Ok(result) => result.map_err(|error| Unfit::from(error).original.to_string()),
            Err(_) => Err("its codec panics".to_owned()),
        }
    }

    /// For a codec of topo's own, which needs no context.
    pub(crate) fn reread(&self, bytes: &[u8]) -> Result<Vec<u8>, String> {
        self.reread_with(Codecs::default().topic("").value(), bytes)
    }

    pub(crate) fn codec(&self) -> &'static str {
        self.format.words().1.rsplit(' ').next().unwrap_or_default()
    }

    pub(crate) fn view(&self) -> Option<&'static dyn SchemaView> {
        (self.view)()
    }

    /// It changes with the id that a registry would give.
    pub(crate) fn registered_fingerprint(&self) -> Option<u32> {
        (self.framing?.fingerprint)()
    }

    /// Whether its values can be seen as JSON.
    pub(crate) fn is_structured(&self) -> bool {
        self.codec() == JSON || self.view().is_some()
    }

    /// Whether its bytes are something else than that JSON.
    pub(crate) fn is_binary_with_structure(&self) -> bool {
        self.framing.is_some() || self.view().is_some()
    }

    /// The value in the bytes of a record.
    pub(crate) fn read_json(&self, bytes: &[u8]) -> Option<Value> {
        let plain = self.unframe(Codecs::default().topic("").value(), bytes).ok()?;
        let mut value = self.view().map_or_else(|| serde_json::from_slice(&plain).ok(), |view| view.read(&plain))?;
        value.sort_all_objects();
        Some(value)
    }

    /// `None` if the type does not read it.
    pub(crate) fn write_json(&self, value: &Value) -> Option<Vec<u8>> {
        let mut value = value.clone();
        value.sort_all_objects();
        let plain = self.view().map_or_else(|| Some(value.to_string().into_bytes()), |view| view.write(&value))?;
        self.reread(&plain).ok()?;
        self.frame(Codecs::default().topic("").value(), plain).ok()
    }

    fn frame(&self, context: CodecContext<'_>, plain: Vec<u8>) -> Result<Vec<u8>, BoxError> {
        if let Some(framing) = self.framing { (framing.add)(&context, &plain) } else { Ok(plain) }
    }

    fn unframe(&self, context: CodecContext<'_>, bytes: &[u8]) -> Result<Vec<u8>, BoxError> {
        self.framing.map_or_else(|| Ok(bytes.to_vec()), |framing| (framing.remove)(&context, bytes))
    }
}
