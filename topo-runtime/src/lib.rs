//! Runs the topologies of `topology!`. Use it through the `topo` crate, with the feature `runtime` or `kafka`.

mod codec;
mod driver;
mod engine;
mod error;
mod incoming;
mod lock;
#[allow(missing_docs, reason = "only generated code names what it exports")]
mod operators;
mod partitioning;
mod processor;
mod record;
mod record_context;
mod store;
mod topology;

#[cfg(feature = "kafka")]
pub mod kafka;

#[cfg(feature = "avro")]
pub use codec::Avro;
#[cfg(feature = "protobuf")]
pub use codec::Protobuf;
#[cfg(feature = "registry")]
pub use codec::registry;
pub use codec::{ByteOrder, Codec, CodecContext, Decode, Encode, Json, Session, Windowed};
pub use driver::{Driver, DriverBuilder, Snapshot};
pub use engine::{Clock, Schedule};
pub use error::{BoxError, Error, ErrorKind, OnDecodeError, OnProcessingError, Position};
pub use lock::{Examples, Rehearsal};
pub use processor::{AsKey, Context, KeyValueStore, SessionStore, Stores, WindowStore};
pub use record::{FixedKey, Headers, Record};
pub use topology::Topology;

/// What generated code calls. It is not a supported interface.
#[doc(hidden)]
pub mod __private {
    pub use core::option::Option::{None, Some};

    pub use crate::engine::Builder;
    pub use crate::operators::advice::*;
    pub use crate::operators::{
        ForeignKeyNodes, GlobalStoreNodes, JoinWindows, NotNull, Nullable, SessionWindows, Sides, Stream, Table,
        TimeWindows,
    };
    pub use crate::topology::{Wiring, new_topology};

    pub mod lock {
        pub use crate::lock::*;
    }
}
