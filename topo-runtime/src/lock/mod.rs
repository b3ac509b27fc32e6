//! The part of `#[lock]` that needs compiled code: what the inferred types write, and what the closures do.
//!
//! [`markers`] lets the const compare codecs while it is evaluated. All the rest runs only in the generated [`test`].

mod examples;
mod excerpt;
mod formats;
mod markers;
mod own_topics;
mod rehearsal;
mod test;
#[cfg(all(test, feature = "avro", feature = "protobuf", feature = "registry"))]
mod tests;
mod values;

pub use examples::Examples;
pub(crate) use excerpt::Excerpt;
pub(crate) use markers::{Formats, Marker, StoreFormats};
pub use markers::{Locked, Markers, key_of, migrated, records_of, result_of, value_of};
pub use own_topics::{OwnTopics, written};
pub use rehearsal::Rehearsal;
pub use test::{LockTest, SettingsOf, WithDefault, WithoutDefault, default_rehearsal};

pub use crate::codec::probe::TypeProbe;
use crate::codec::probe::sampler;
