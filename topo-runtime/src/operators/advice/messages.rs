//! What the compiler says for each reason of a refusal.

use std::ops::Not;

use super::{
    Converted, Copied, Declared, Joined, Merged, Migrates, Printed, ReadBefore, Refused, Repartitioned, Stored, Written,
};

pub struct InJson;
pub struct InAvro;
pub struct InProtobuf;
pub struct Fallible;
pub struct Borrowed;
pub struct Nothing;
pub struct Length;
pub struct Asynchronous;
pub struct Optional;

/// Gives each reason a trait that nothing implements, for the sake of its message.
macro_rules! messages {
    ($($reason:ident $(<$other:ident>)? => $unmet:ident { $($message:tt)* })*) => {$(
        #[diagnostic::on_unimplemented($($message)*)]
        pub trait $unmet $(<$other>)? {
            type Unknown;
        }

        impl<T: ?Sized + $unmet $(<$other>, $other)?> Not for Refused<T, $reason $(<$other>)?> {
            type Output = T::Unknown;

            fn not(self) -> T::Unknown {
                unreachable!("bug in topo: a refusal does not compile")
            }
        }
    )*};
}

messages! {
    Written => HasCodecForTopic {
        message = "`{Self}` has no codec, so it cannot be written to a topic",
        label = "this writes `{Self}` as bytes",
        note = "wrap it in `topo::Json`, whose bytes are JSON text: a string or a UUID is then in quotes",
        note = "or implement `topo::Codec` for it, or for a newtype around it if it is another crate's"
    }
    Stored => HasCodec {
        message = "`{Self}` has no codec, so it cannot be kept in a topic or a store",
        label = "this keeps `{Self}` as bytes",
        note = "wrap it in `topo::Json`, whose bytes are JSON text: a string or a UUID is then in quotes",
        note = "or implement `topo::Codec` for it, or for a newtype around it if it is another crate's"
    }
    Declared => HasCodecForStore {
        message = "`{Self}` has no codec, so it cannot be kept in a topic or a store",
        label = "this keeps `{Self}` as bytes",
        note = "wrap it in `topo::Json`, whose bytes are JSON text: a string or a UUID is then in quotes",
        note = "or implement `topo::Codec` for it, or for a newtype around it if it is another crate's"
    }
    Repartitioned => HasCodecForRepartition {
        message = "`{Self}` has no codec, so it cannot pass through a repartition topic",
        label = "this sends `{Self}` through a topic",
        note = "wrap it in `topo::Json`, whose bytes are JSON text: a string or a UUID is then in quotes",
        note = "or implement `topo::Codec` for it, or for a newtype around it if it is another crate's"
    }
    InJson => SerializeAndDeserialize {
        message = "`{Self}` needs `#[derive(serde::Serialize, serde::Deserialize)]` to be used in `Json`",
        label = "`Json` needs both, on `{Self}` and on each type inside it"
    }
    InAvro => AvroSchemaAndSerde {
        message = "`{Self}` needs `#[derive(AvroSchema, Serialize, Deserialize)]` to be used in `Avro`",
        label = "`Avro` needs all three, on `{Self}` and on each type inside it"
    }
    InProtobuf => ProstMessage {
        message = "`{Self}` must be a `prost::Message` to be used in `Protobuf`",
        label = "`Protobuf` needs `Message`, `Default` and `Debug`"
    }
    Fallible => NotAResult {
        message = "a `Result` cannot be kept in a topic or a store",
        label = "this gets `{Self}`",
        note = "use the `try_` form of the operator that makes it, such as `try_map_values`"
    }
    Borrowed => Owned {
        message = "`&{Self}` is borrowed, so it cannot be read back from a topic or a store",
        label = "this needs an owned type",
        note = "use the owned type, such as `String` for `&str`; in a closure, call `.to_owned()`"
    }
    Nothing => NotUnit {
        message = "`()` has no codec, so it cannot be kept in a topic or a store",
        label = "this gets `()`",
        note = "a closure returns `()` if its last line ends in `;`",
        note = "for a key or a value that is null or not needed, use `Option<Vec<u8>>`"
    }
    Length => FixedWidth {
        message = "`{Self}` has no codec, since its width depends on the machine",
        label = "this needs `{Self}` as bytes",
        note = "convert it to an `i64`"
    }
    Asynchronous => NotAFuture {
        message = "a future cannot be kept in a topic or a store",
        label = "this gets the result of an `async fn`, which nothing has awaited",
        note = "block on the future in the closure: `|value| settings.runtime.block_on(fetch(value))`"
    }
    Optional => NeverNull {
        message = "a table or a store holds `{Self}`, not an `Option` of it",
        label = "write `{Self}`",
        note = "no key is null there, and a null value deletes its key"
    }
    Converted => KnownKey {
        message = "this `.into()` does not say which type the key has",
        label = "nothing after it fixes that type",
        note = "name the type, as in `String::from(..)`, or call `.to_owned()`"
    }
    Copied => Cloneable {
        message = "`{Self}` must be `Clone`, because more than one operator reads these records",
        label = "its result is used more than once",
        note = "add `#[derive(Clone)]` to the type"
    }
    Printed => Printable {
        message = "`{Self}` must be `Debug` to be printed",
        label = "this prints keys and values with `{{:?}}`",
        note = "add `#[derive(Debug)]` to the type"
    }
    Merged<Other> => MergesWith {
        message = "cannot merge a stream of `{Self}` into a stream of `{Other}`",
        label = "the two streams must have the same key type and the same value type",
        note = "convert one of them first, with `map` or `map_values`"
    }
    ReadBefore<Other> => ReadsAs {
        message = "this topic is read as `{Self}` here, and as `{Other}` before",
        label = "both calls share one source, so they must declare the same types"
    }
    Migrates<New> => MigratesTo {
        message = "`migrate` returns `{Self}`, but the store holds `{New}`",
        label = "expected `{New}`",
        note = "return the new value, an `Option` of it to drop some entries, or a `Result` of either"
    }
    Joined<Other> => SameKey {
        message = "cannot join on different types of key: `{Self}` and `{Other}`",
        label = "both sides must have the same type of key",
        note = "give one side the other's key first, with `select_key` or `map`",
        note = "a key that ends in `.into()` is not converted: name the type, as in `String::from(..)`"
    }
}
