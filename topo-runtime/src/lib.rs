//! Runs the topologies of `topology!`. Use it through the `topo` crate, with the feature `runtime` or `kafka`.

#[allow(missing_docs, reason = "only the runner names what lacks them")]
mod codec;
mod driver;
#[allow(missing_docs, private_interfaces, reason = "only the runner and generated code name what it exports")]
mod engine;
mod error;
mod failure;
#[allow(missing_docs, reason = "only the runner names what it exports")]
mod incoming;
mod lock;
#[allow(missing_docs, reason = "only generated code names what it exports")]
mod operators;
#[allow(missing_docs, reason = "only the runner names what it exports")]
mod partitioning;
mod processor;
mod record;
mod record_context;
mod record_log;
mod settings;
#[allow(missing_docs, private_interfaces, reason = "only the runner names what it exports")]
mod store;
mod topology;
mod viewer;

#[cfg(feature = "avro")]
pub use codec::Avro;
#[cfg(feature = "protobuf")]
pub use codec::Protobuf;
#[cfg(feature = "registry")]
pub use codec::registry;
pub use codec::{ByteOrder, Codec, CodecContext, Decode, Encode, Json, Session, Windowed};
pub use driver::{Driver, DriverBuilder, Snapshot};
pub use engine::{Clock, DropReason, Schedule};
pub use error::{BoxError, Error, ErrorKind, Position};
pub use failure::{ErrorRecord, Failure, FailureKind, OnDecodeError, OnError, OnProcessingError, OnProductionError};
pub use lock::{Examples, Rehearsal};
pub use processor::{AsKey, Context, Cursor, KeyValueStore, SessionStore, StoreEntry, Stores, WindowStore};
pub use record::{FixedKey, Headers, Record};
pub use topology::Topology;

/// What `topo-kafka` builds on. It is not a supported interface.
#[doc(hidden)]
pub mod runner {
    pub use crate::codec::{ByteReader, CodecValues, Codecs, TopicNames, Types};
    pub use crate::engine::{
        Backfill, Destination, GlobalStores, KeyCheck, NodeId, OpenBackend, Outgoing, Output, Partition,
        PartitionReport, Progress, Promises, Replay, Scope, SharedTime, SourceId, StoreId, Tally, Task, TaskOptions,
        Timing, WRONG_PARTITION, Wait,
    };
    pub use crate::failure::{ErrorHandling, Policies, RecordLimits};
    pub use crate::incoming::Incoming;
    pub use crate::partitioning::{SourceTopic, copartitioned, count_partitions, murmur};
    pub use crate::processor::Locate;
    pub use crate::store::{
        Backend, Direction, Entry, Memtable, Query, Read, Row, Rows, SESSION_SUFFIX, Visitor, WINDOW_SUFFIX, in_memory,
        is_timed,
    };
}

/// What generated code calls. It is not a supported interface.
#[doc(hidden)]
pub mod __private {
    pub use core::option::Option::{None, Some};

    pub use crate::engine::{Backfill, Builder};
    pub use crate::operators::advice::*;
    pub use crate::operators::{
        ForeignKeyNodes, GlobalStoreNodes, JoinWindows, NotNull, Nullable, SessionWindows, Sides, Stream, Table,
        TimeWindows,
    };
    pub use crate::processor::checked::{FoundStore, HasStore};
    pub use crate::topology::{Wiring, new_topology};

    pub mod viewer {
        pub use crate::viewer::*;
    }

    pub mod lock {
        pub use crate::lock::*;
    }
}
