//! JSON through serde.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize, Serializer};

use super::place_in_value::PlaceInValue;
use super::probe::TypeProbe;
use super::wrapper::dereferences;
use super::{Codec, Format, Unfit, finite};
use crate::error::BoxError;

/// A `T` that is kept as JSON. It dereferences to `T`, so closures use its fields directly.
///
/// To move a field out, take the wrapper off: `|Json(order)| order.customer`. Inside another JSON value it leaves no trace.
///
/// In a key, or in the left table of a foreign-key join, equal values must give equal text: use a `BTreeMap` there,
/// not a `HashMap`.
///
/// A NaN or an infinity does not encode, since JSON has no way to write it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Json<T>(pub T);

impl<T: Serialize + DeserializeOwned + 'static> Codec for Json<T> {
    const FORMAT: Format = Format::JSON;

    fn type_probe() -> TypeProbe {
        TypeProbe::of::<Self>().with_serde::<T>()
    }

    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), BoxError> {
        let start = bytes.len();
        serde_json::to_writer(&mut *bytes, &self.0).map_err(|error| {
            let problem = "a map's key is not text, or a `Serialize` refuses";
            unwritable(&self.0, &mut serde_json::Serializer::new(std::io::sink()), problem, error)
        })?;
        finite::check(&self.0, &bytes[start..])
            .map_err(|error| unwritable(&self.0, finite::Finite, "JSON cannot hold a NaN or an infinity", error))
    }

    fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
        serde_json::from_slice(bytes).map(Self).map_err(|error| unreadable::<T>(bytes, error))
    }
}

dereferences!(Json);

/// How serde starts the messages that go on to quote the input, and what topo says in their place.
const PROBLEMS: [(&str, &str); 7] = [
    ("invalid type", "a value has another type"),
    ("invalid value", "a value is out of range"),
    ("invalid length", "a value has another length"),
    ("unknown variant", "a variant is unknown"),
    ("unknown field", "a field is unknown"),
    ("duplicate field", "a field is there twice"),
    ("missing field", "a field is missing"),
];

#[cold]
fn unreadable<T: DeserializeOwned>(bytes: &[u8], error: serde_json::Error) -> BoxError {
    let text = error.to_string();
    if !error.is_data() {
        // serde_json's own messages are fixed text.
        return Unfit::boxed(format_args!("it is not JSON: {text}"), error);
    }
    let traced = serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_slice(bytes));
    let missing = text.strip_prefix("missing field `").and_then(|rest| rest.split('`').next());
    let place = PlaceInValue::of::<T>(traced.err().as_ref().map(|error| error.path()), missing);
    let known = PROBLEMS.iter().find(|(start, _)| text.starts_with(start));
    let problem = known.map_or("a `Deserialize` refuses a value", |(_, problem)| problem);
    let detail = match (missing, &place.expected) {
        // serde hides the fields of a tagged enum or a flattened struct. A name that the record lacks is not from it.
        (Some(name), None)
            if name.chars().all(|it| it.is_alphanumeric() || matches!(it, '_' | '-')) && !holds(bytes, name) =>
        {
            format!(" (`{name}`)")
        }
        (None, Some(expected)) if text.starts_with("invalid") => format!(" (expected {expected})"),
        _ => String::new(),
    };
    Unfit::boxed(format_args!("{problem}{detail}{place}, on line {}, column {}", error.line(), error.column()), error)
}

/// Also where it is spelt with escapes.
fn holds(json: &[u8], text: &str) -> bool {
    serde_json::from_slice::<serde_json::Value>(json).ok().is_none_or(|value| value.to_string().contains(text))
}

/// Writes the value again, to find the place.
#[cold]
fn unwritable<T: Serialize + DeserializeOwned>(
    value: &T,
    serializer: impl Serializer,
    problem: &str,
    error: serde_json::Error,
) -> BoxError {
    let traced = serde_path_to_error::serialize(value, serializer).err();
    let place = PlaceInValue::of::<T>(traced.as_ref().map(|error| error.path()), None);
    Unfit::boxed(format_args!("{problem}{place}"), error)
}
