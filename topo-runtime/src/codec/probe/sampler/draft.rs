//! Reads a draft as serde_json would, notes what the type asks for, and keeps its refusals as data.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;

use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{self, DeserializeSeed, Deserializer, Visitor};
use serde_json::Value;

/// Of fields or of variants, as a type declares them.
pub type Names = &'static [&'static str];

/// What the type asked for in one place. Inside what serde has buffered, every place is `Any`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hint {
    /// With the names of its fields and their aliases.
    Struct(Names),
    Enum(Names),
    Other,
    Any,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DraftRefusal {
    pub reason: Reason,
    /// The length of the path of the innermost place that it came from.
    pub depth: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    MissingField(&'static str),
    /// The field was also given under an alias.
    DuplicateField(&'static str),
    UnknownField,
    UnknownVariant(Names),
    /// An array has this many items, and needs more.
    TooShort(usize),
    WrongKind,
    NoUntaggedVariant,
    /// The kind is right, and the value is not.
    Other,
}

impl From<Reason> for DraftRefusal {
    fn from(reason: Reason) -> Self {
        Self { reason, depth: None }
    }
}

impl de::Error for DraftRefusal {
    fn custom<T: fmt::Display>(message: T) -> Self {
        let is_untagged = message.to_string().contains("untagged enum");
        if is_untagged { Reason::NoUntaggedVariant } else { Reason::Other }.into()
    }

    fn invalid_type(_: de::Unexpected<'_>, _: &dyn de::Expected) -> Self {
        Reason::WrongKind.into()
    }

    fn invalid_value(_: de::Unexpected<'_>, _: &dyn de::Expected) -> Self {
        Reason::Other.into()
    }

    fn invalid_length(length: usize, _: &dyn de::Expected) -> Self {
        Reason::TooShort(length).into()
    }

    fn unknown_variant(_: &str, expected: Names) -> Self {
        Reason::UnknownVariant(expected).into()
    }

    fn unknown_field(_: &str, _: Names) -> Self {
        Reason::UnknownField.into()
    }

    fn missing_field(field: &'static str) -> Self {
        Reason::MissingField(field).into()
    }

    fn duplicate_field(field: &'static str) -> Self {
        Reason::DuplicateField(field).into()
    }
}

impl fmt::Display for DraftRefusal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?}", self.reason)
    }
}

impl std::error::Error for DraftRefusal {}

/// The hints of one reading, by the address of each place in the draft.
pub type DraftHints = RefCell<BTreeMap<*const Value, Hint>>;

#[derive(Clone, Copy)]
pub struct Draft<'a> {
    value: &'a Value,
    depth: usize,
    hints: &'a DraftHints,
}

impl<'a> Draft<'a> {
    pub fn new(value: &'a Value, hints: &'a DraftHints) -> Self {
        Self { value, depth: 0, hints }
    }

    fn read<S: DeserializeSeed<'a>>(self, value: &'a Value, seed: S) -> Result<S::Value, DraftRefusal> {
        let depth = self.depth + 1;
        seed.deserialize(Self { value, depth, ..self })
            .map_err(|refusal| DraftRefusal { depth: refusal.depth.or(Some(depth)), ..refusal })
    }

    fn visit<V: Visitor<'a>>(self, hint: Hint, visitor: V) -> Result<V::Value, DraftRefusal> {
        self.hints.borrow_mut().insert(self.value, hint);
        match (self.value, hint) {
            (Value::String(name), Hint::Enum(_)) => visitor.visit_enum(StrDeserializer::new(name)),
            (Value::Object(entries), Hint::Enum(_)) if entries.len() == 1 => visitor
                .visit_enum(MapAccessDeserializer::new(Entries { draft: self, rest: entries.iter(), value: None })),
            (_, Hint::Enum(_)) => Err(Reason::WrongKind.into()),
            (Value::Null, _) => visitor.visit_unit(),
            (Value::Bool(truth), _) => visitor.visit_bool(*truth),
            (Value::Number(number), _) => match (number.as_u64(), number.as_i64()) {
                (Some(number), _) => visitor.visit_u64(number),
                (_, Some(number)) => visitor.visit_i64(number),
                _ => visitor.visit_f64(number.as_f64().unwrap_or_default()),
            },
            (Value::String(text), _) => visitor.visit_str(text),
            (Value::Array(items), _) => {
                let mut items = DraftItems { draft: self, rest: items.iter() };
                let read = visitor.visit_seq(&mut items)?;
                if items.rest.len() == 0 { Ok(read) } else { Err(Reason::Other.into()) }
            }
            (Value::Object(entries), _) => {
                visitor.visit_map(Entries { draft: self, rest: entries.iter(), value: None })
            }
        }
    }
}

macro_rules! hinted {
    ($hint:expr => $($method:ident($($parameter:ty),*))*) => {$(
        fn $method<V: Visitor<'a>>(self, $(_: $parameter,)* visitor: V) -> Result<V::Value, DraftRefusal> {
            self.visit($hint, visitor)
        }
    )*};
}

impl<'a> Deserializer<'a> for Draft<'a> {
    type Error = DraftRefusal;

    hinted!(Hint::Any => deserialize_any() deserialize_ignored_any());
    hinted!(Hint::Other =>
        deserialize_bool() deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128() deserialize_f32()
        deserialize_f64() deserialize_char() deserialize_str() deserialize_string() deserialize_bytes()
        deserialize_byte_buf() deserialize_unit() deserialize_unit_struct(&'static str) deserialize_seq()
        deserialize_tuple(usize) deserialize_tuple_struct(&'static str, usize) deserialize_map() deserialize_identifier()
    );

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, DraftRefusal> {
        if self.value.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(self, _: &str, visitor: V) -> Result<V::Value, DraftRefusal> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_struct<V: Visitor<'a>>(self, _: &str, fields: Names, visitor: V) -> Result<V::Value, DraftRefusal> {
        self.visit(Hint::Struct(fields), visitor)
    }

    fn deserialize_enum<V: Visitor<'a>>(self, _: &str, variants: Names, visitor: V) -> Result<V::Value, DraftRefusal> {
        self.visit(Hint::Enum(variants), visitor)
    }
}

struct DraftItems<'a> {
    draft: Draft<'a>,
    rest: std::slice::Iter<'a, Value>,
}

impl<'a> de::SeqAccess<'a> for DraftItems<'a> {
    type Error = DraftRefusal;

    fn next_element_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<Option<S::Value>, DraftRefusal> {
        self.rest.next().map(|item| self.draft.read(item, seed)).transpose()
    }
}

struct Entries<'a> {
    draft: Draft<'a>,
    rest: serde_json::map::Iter<'a>,
    value: Option<&'a Value>,
}

impl<'a> de::MapAccess<'a> for Entries<'a> {
    type Error = DraftRefusal;

    fn next_key_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<Option<S::Value>, DraftRefusal> {
        let Some((key, value)) = self.rest.next() else { return Ok(None) };
        self.value = Some(value);
        seed.deserialize(MapKey(key)).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<S::Value, DraftRefusal> {
        self.draft.read(self.value.take().ok_or(Reason::Other)?, seed)
    }
}

/// The key of a map is text in JSON, even if it is a number.
struct MapKey<'a>(&'a str);

macro_rules! numeric_keys {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, DraftRefusal> {
            visitor.visit_i64(self.0.parse().map_err(|_| DraftRefusal::from(Reason::Other))?)
        }
    )*};
}

impl<'a> Deserializer<'a> for MapKey<'a> {
    type Error = DraftRefusal;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, DraftRefusal> {
        visitor.visit_str(self.0)
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(self, _: &str, visitor: V) -> Result<V::Value, DraftRefusal> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'a>>(self, _: &str, _: Names, visitor: V) -> Result<V::Value, DraftRefusal> {
        visitor.visit_enum(StrDeserializer::new(self.0))
    }

    numeric_keys!(
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    );
    serde::forward_to_deserialize_any! {
        <V: Visitor<'a>>
        bool f32 f64 char str string bytes byte_buf option unit unit_struct seq tuple tuple_struct map struct
        identifier ignored_any
    }
}
