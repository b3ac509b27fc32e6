//! Runs the topologies of `topology!`. Use it through the `topo` crate, with the feature `runtime` or `kafka`.

mod codec;
mod engine;
mod error;
mod processor;
mod record;
mod store;
mod topology;

#[cfg(feature = "kafka")]
pub mod kafka;

pub use codec::{Codec, Decode, Encode, Json, Session, Windowed};
pub use engine::{Clock, Schedule};
pub use error::{BoxError, Error, ErrorKind, OnDecodeError, Position};
pub use processor::{AsKey, Context, KeyValueStore, SessionStore, Stores, WindowStore};
pub use record::{FixedKey, Headers, Record};
pub use topology::Topology;

/// What generated code calls. It is not a supported interface.
#[doc(hidden)]
pub mod __runtime {
    pub use crate::engine::Builder;
    pub use crate::topology::Wiring;
}
