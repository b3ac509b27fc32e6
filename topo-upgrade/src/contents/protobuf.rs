//! A field of a Protobuf message on one line, such as `4.1 state single int32 0=Open 1=Paid`.

use std::fmt::{self, Display, Formatter};

use crate::line::keywords;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    /// The numbers of the messages around it, and then its own.
    pub path: Vec<u32>,
    /// In Rust. The member of a `oneof` is called `oneof.Member`.
    pub name: String,
    pub label: Label,
    /// None for a message or a map.
    pub scalar: Option<Scalar>,
    /// Of an enum.
    pub values: Vec<(u8, String)>,
}

keywords! {
    /// An optional field writes a zero, and a packed one writes all its values after one tag.
    pub enum Label { Single "single", Optional "optional", Repeated "repeated", Packed "packed", }
}

keywords! {
    pub enum Scalar {
        Bool "bool", Int32 "int32", Int64 "int64", Uint32 "uint32", Uint64 "uint64", Sint32 "sint32", Sint64 "sint64",
        Fixed32 "fixed32", Fixed64 "fixed64", Sfixed32 "sfixed32", Sfixed64 "sfixed64", Float "float", Double "double",
        String "string", Bytes "bytes",
    }
}

const MESSAGE: &str = "message";

impl Label {
    pub fn is_repeated(self) -> bool {
        matches!(self, Self::Repeated | Self::Packed)
    }
}

impl Field {
    pub fn parse(line: &str) -> Option<Self> {
        let [path, name, label, scalar, ref values @ ..] = line.split(' ').collect::<Vec<_>>()[..] else { return None };
        let value =
            |word: &&str| word.split_once('=').and_then(|(number, name)| Some((number.parse().ok()?, name.to_owned())));
        Some(Self {
            path: path.split('.').map(|number| number.parse().ok()).collect::<Option<_>>()?,
            name: name.to_owned(),
            label: Label::from_id(label)?,
            scalar: if scalar == MESSAGE { None } else { Some(Scalar::from_id(scalar)?) },
            values: values.iter().map(value).collect::<Option<_>>()?,
        })
    }

    pub fn number(&self) -> u32 {
        self.path.last().copied().unwrap_or(0)
    }

    pub fn parent(&self) -> &[u32] {
        self.path.split_last().map_or(&[], |(_, parent)| parent)
    }

    pub fn oneof(&self) -> Option<&str> {
        self.name.split_once('.').map(|(oneof, _)| oneof)
    }

    pub fn type_word(&self) -> &'static str {
        self.scalar.map_or(MESSAGE, Scalar::id)
    }
}

impl Display for Field {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let path: Vec<String> = self.path.iter().map(u32::to_string).collect();
        write!(out, "{} {} {} {}", path.join("."), self.name, self.label.id(), self.type_word())?;
        self.values.iter().try_for_each(|(number, name)| write!(out, " {number}={name}"))
    }
}
