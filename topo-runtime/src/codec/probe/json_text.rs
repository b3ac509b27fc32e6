//! Any codec's bytes as JSON text, and a key as a person types it, for `cargo topo state`.

use std::fmt::{Debug, Display};

use serde_json::Value;
use topo_upgrade::contents::{CUSTOM, JSON, UUID};

use super::TypeProbe;
use crate::codec::{Codec, CodecContext, Unfit};
use crate::error::BoxError;

/// A number or a `bool`.
pub(crate) trait Scalar: Display + Debug {}

macro_rules! scalars {
    ($($scalar:ident)*) => {
        $(impl Scalar for $scalar {})*

        /// `None` unless `codec` is that of a scalar, and reads the bytes.
        pub(crate) fn decode_scalar(codec: &str, bytes: &[u8]) -> Option<Box<dyn Scalar>> {
            match codec {
                $(stringify!($scalar) => Some(Box::new($scalar::decode(bytes).ok()?)),)*
                _ => None,
            }
        }

        pub(crate) fn encode_scalar(codec: &str, text: &str) -> Option<Vec<u8>> {
            let mut bytes = Vec::new();
            match codec {
                $(stringify!($scalar) => text.parse::<$scalar>().ok()?.encode(&mut bytes).ok().and(Some(bytes)),)*
                _ => None,
            }
        }
    };
}

scalars!(bool i16 i32 i64 u16 u32 u64 f32 f64);

pub(crate) fn quoted(text: &str) -> String {
    Value::from(text).to_string()
}

/// Text if they are that, and else `{"hex":".."}`.
pub(crate) fn show_bytes(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) if !text.contains(|letter: char| letter.is_control() && !letter.is_whitespace()) => quoted(text),
        _ => format!(r#"{{"hex":"{}"}}"#, bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>()),
    }
}

fn parse_bytes(text: &str) -> Option<Vec<u8>> {
    let Some(hex) = serde_json::from_str::<Value>(text).ok().and_then(|it| Some(it.get("hex")?.as_str()?.to_owned()))
    else {
        return Some(text.into());
    };
    (0..hex.len()).step_by(2).map(|start| u8::from_str_radix(hex.get(start..start + 2)?, 16).ok()).collect()
}

impl TypeProbe {
    /// `bytes` have no window. The error says why they are not of this type, and does not quote them.
    pub(crate) fn show(&self, context: CodecContext<'_>, bytes: &[u8]) -> Result<String, BoxError> {
        let plain = &self.unframe(context, bytes)?;
        (self.reencode)(&context, plain).map_err(|error| Unfit::from(error).problem)?;
        if let Some(view) = self.view() {
            return Ok(view.read(plain).ok_or("it does not fit its schema")?.to_string());
        }
        match self.codec() {
            // As it is stored, which keeps every digit of a long number. Only its layout can have a line break.
            JSON => Ok(String::from_utf8_lossy(plain).replace(['\n', '\r'], " ")),
            "string" => Ok(quoted(str::from_utf8(plain)?)),
            codec => Ok(match decode_scalar(codec, plain).map(|scalar| format!("{scalar:?}")) {
                // JSON has no number for these.
                Some(text) if text.ends_with("NaN") || text.ends_with("inf") => quoted(&text),
                text => text.unwrap_or_else(|| show_bytes(plain)),
            }),
        }
    }

    /// The bytes of a key that is given as [`show`](Self::show) prints it. Text needs no quotes.
    pub(crate) fn parse(&self, context: CodecContext<'_>, text: &str) -> Result<Vec<u8>, BoxError> {
        let json = || serde_json::from_str(text).unwrap_or_else(|_| Value::from(text));
        let candidates = match (self.view(), self.codec()) {
            (Some(view), _) => [view.write(&json()), None],
            (None, JSON) => [Some(text.into()), Some(quoted(text).into())],
            (None, "string" | UUID) => [Some(text.into()), None],
            (None, "bytes" | CUSTOM) => [parse_bytes(text), None],
            (None, codec) => [encode_scalar(codec, text), None],
        };
        let plain = candidates.into_iter().flatten().find_map(|bytes| (self.reencode)(&context, &bytes).ok());
        let plain =
            plain.ok_or_else(|| format!("it is not a key of the store's type, whose codec is `{}`", self.codec()))?;
        self.frame(context, plain)
    }
}
