//! The place in a value where serde failed, in the words of the type alone.
//!
//! A path such as `cards.ann.number` mixes the names of fields with a map's keys and unknown fields, which are contents.
//! To tell them apart, the type's `Deserialize` is led along the path, and each name that it declares is kept:
//! `cards[..].number`.

use std::fmt::{self, Write};
use std::iter::once;

use serde::de::value::{Error, MapDeserializer, SeqDeserializer, StrDeserializer};
use serde::de::{
    self, DeserializeOwned, DeserializeSeed, Deserializer, Error as _, Expected, IntoDeserializer, Visitor,
};
use serde_path_to_error::{Path, Segment};

/// `Display` writes ", at `path`", or nothing for the whole value.
#[derive(Default)]
pub(super) struct PlaceInValue {
    path: String,
    /// What the type takes at the end of the path, if it could be led there.
    pub expected: Option<String>,
}

impl PlaceInValue {
    /// `field` is one more step after `path`.
    pub fn of<T: DeserializeOwned>(path: Option<&Path>, field: Option<&str>) -> Self {
        let last = field.map(|field| Segment::Map { key: field.to_owned() });
        let segments: Vec<Segment> = path.into_iter().flatten().cloned().chain(last).collect();
        let mut place = Self::default();
        T::deserialize(PathWalk { rest: &segments, place: &mut place }).ok();
        place
    }
}

impl fmt::Display for PlaceInValue {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.path.is_empty() { Ok(()) } else { write!(out, ", at `{}`", self.path.trim_start_matches('.')) }
    }
}

type Names = &'static [&'static str];

/// A value that has nothing but the rest of the path. Each walk ends in an error.
struct PathWalk<'a> {
    rest: &'a [Segment],
    place: &'a mut PlaceInValue,
}

impl<'a> PathWalk<'a> {
    fn next_name(&self) -> Option<&'a str> {
        match self.rest.first()? {
            Segment::Map { key: name } | Segment::Enum { variant: name } => Some(name),
            Segment::Seq { .. } | Segment::Unknown => None,
        }
    }

    fn declared(&self, names: Names) -> Option<&'static str> {
        names.iter().copied().find(|&name| Some(name) == self.next_name())
    }

    fn enter(self, shown: fmt::Arguments<'_>) -> Self {
        self.place.path.write_fmt(shown).ok();
        Self { rest: &self.rest[1..], ..self }
    }

    fn end<T>(self, expected: &dyn Expected) -> Result<T, Error> {
        self.place.expected = self.rest.is_empty().then(|| expected.to_string());
        Err(ended())
    }
}

fn ended() -> Error {
    Error::custom("the path ends")
}

macro_rules! leaves {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            self.end(&visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for PathWalk<'_> {
    type Error = Error;

    /// serde buffers a tagged enum, so the failure may lie anywhere within it.
    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        Err(ended())
    }

    serde::forward_to_deserialize_any!(unit unit_struct identifier ignored_any);

    leaves! {
        deserialize_bool deserialize_char deserialize_str deserialize_string deserialize_bytes deserialize_byte_buf
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128 deserialize_f32
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128 deserialize_f64
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.rest.first() {
            Some(Segment::Seq { index }) => {
                visitor.visit_seq(SeqDeserializer::new(once(self.enter(format_args!("[{index}]")))))
            }
            _ => self.end(&visitor),
        }
    }

    /// The walk cannot go on, since it has no values for the items before.
    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        if let Some(Segment::Seq { index }) = self.rest.first() {
            write!(self.place.path, "[{index}]").ok();
        }
        self.end(&visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(self, _: &str, length: usize, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.next_name() {
            Some(key) => visitor.visit_map(MapDeserializer::new(once((key, self.enter(format_args!("[..]")))))),
            None => self.end(&visitor),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, fields: Names, visitor: V) -> Result<V::Value, Error> {
        match self.declared(fields) {
            Some(field) => visitor.visit_map(MapDeserializer::new(once((field, self.enter(format_args!(".{field}")))))),
            None => self.end(&visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, variants: Names, visitor: V) -> Result<V::Value, Error> {
        match self.declared(variants) {
            Some(_) => visitor.visit_enum(self),
            None => self.end(&visitor),
        }
    }
}

impl IntoDeserializer<'_> for PathWalk<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// Only for a walk whose next name is that of a declared variant.
impl<'de> de::EnumAccess<'de> for PathWalk<'_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Error> {
        let variant = self.next_name().ok_or_else(ended)?;
        Ok((seed.deserialize(StrDeserializer::new(variant))?, self.enter(format_args!(".{variant}"))))
    }
}

impl<'de> de::VariantAccess<'de> for PathWalk<'_> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        Err(ended())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_tuple(length, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_struct("", fields, visitor)
    }
}
