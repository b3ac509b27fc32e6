//! Schemas as a registry holds them.

use crate::partitioning::murmur;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SchemaType {
    Avro,
    #[cfg(feature = "protobuf")]
    Protobuf,
    Json,
}

impl SchemaType {
    /// In the REST API.
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Avro => "AVRO",
            #[cfg(feature = "protobuf")]
            Self::Protobuf => "PROTOBUF",
            Self::Json => "JSON",
        }
    }
}

/// The schema of a Rust type.
#[derive(Clone)]
pub struct LocalSchema {
    pub(super) schema_type: SchemaType,
    /// Of the record or the message. For an import, that of its file.
    pub(super) name: Option<String>,
    pub(super) text: String,
    pub(super) imports: Vec<Self>,
}

impl LocalSchema {
    /// It changes whenever a registry would give another id.
    pub(super) fn fingerprint(&self) -> u32 {
        let own = murmur::hash(self.text.as_bytes());
        self.imports.iter().fold(own, |hash, import| hash.rotate_left(5) ^ import.fingerprint()) >> 1
    }
}

/// A schema that has an id.
#[cfg_attr(not(feature = "avro"), allow(dead_code, reason = "only Avro reads references"))]
pub struct KnownSchema {
    pub(super) id: u32,
    /// Its word in the REST API.
    pub(super) schema_type: String,
    pub(super) text: String,
    /// The texts of all Avro schemas that it refers to, however indirectly.
    pub(super) references: Vec<String>,
    /// What codecs have worked out from it.
    pub(super) derived: crate::codec::per_type::PerType,
}

impl KnownSchema {
    /// For an id that no registry has given.
    pub(super) fn of_local(id: u32, local: &LocalSchema) -> Self {
        let (schema_type, text) = (local.schema_type.word().to_owned(), local.text.clone());
        Self { id, schema_type, text, references: Vec::new(), derived: Default::default() }
    }
}
