//! Refuses NaN and the infinities, which JSON cannot hold.
//!
//! serde_json writes `null` for them, which no float reads back. A `Formatter` sees only that `null`, so the value is
//! walked once more, and only if its text has one.

use serde::ser::{self, Serialize, Serializer};
use serde_json::Error;

pub(super) fn check(value: &impl Serialize, text: &[u8]) -> Result<(), Error> {
    if text.windows(4).any(|word| word == b"null") { value.serialize(Finite) } else { Ok(()) }
}

/// Fails at the first such number.
pub(super) struct Finite;

macro_rules! ignore {
    ($($method:ident($($parameter:ty),*))*) => {$(
        fn $method(self, $(_: $parameter),*) -> Result<(), Error> {
            Ok(())
        }
    )*};
}

macro_rules! enter {
    ($($method:ident($($parameter:ty),*))*) => {$(
        fn $method(self, $(_: $parameter),*) -> Result<Self, Error> {
            Ok(self)
        }
    )*};
}

macro_rules! check_inner {
    ($($method:ident($receiver:ty $(, $parameter:ty)*))*) => {$(
        fn $method<T: Serialize + ?Sized>(self: $receiver, $(_: $parameter,)* value: &T) -> Result<(), Error> {
            value.serialize(Finite)
        }
    )*};
}

type Name = &'static str;

impl Serializer for Finite {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    fn serialize_f32(self, number: f32) -> Result<(), Error> {
        self.serialize_f64(number.into())
    }

    fn serialize_f64(self, number: f64) -> Result<(), Error> {
        if number.is_finite() { Ok(()) } else { Err(ser::Error::custom(number)) }
    }

    ignore! {
        serialize_bool(bool) serialize_char(char) serialize_str(&str) serialize_bytes(&[u8])
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
        serialize_none() serialize_unit() serialize_unit_struct(Name) serialize_unit_variant(Name, u32, Name)
    }

    check_inner! {
        serialize_some(Self) serialize_newtype_struct(Self, Name) serialize_newtype_variant(Self, Name, u32, Name)
    }

    enter! {
        serialize_seq(Option<usize>) serialize_map(Option<usize>) serialize_tuple(usize)
        serialize_tuple_struct(Name, usize) serialize_tuple_variant(Name, u32, Name, usize)
        serialize_struct(Name, usize) serialize_struct_variant(Name, u32, Name, usize)
    }
}

macro_rules! compound {
    ($($compound:ident: $($method:ident($($parameter:ty)?)),*;)*) => {$(
        impl ser::$compound for Finite {
            type Ok = ();
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $(_: $parameter,)? value: &T) -> Result<(), Error> {
                value.serialize(Finite)
            })*

            fn end(self) -> Result<(), Error> {
                Ok(())
            }
        }
    )*};
}

compound! {
    SerializeSeq: serialize_element();
    SerializeTuple: serialize_element();
    SerializeTupleStruct: serialize_field();
    SerializeTupleVariant: serialize_field();
    SerializeMap: serialize_key(), serialize_value();
    SerializeStruct: serialize_field(Name);
    SerializeStructVariant: serialize_field(Name);
}
