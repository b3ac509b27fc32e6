//! Kafka Streams topologies, named and checked at compile time.
//!
//! Kafka Streams names processors, state stores and internal topics from one counter. Add a filter upstream of a count
//! and the store is renamed: the service restarts with empty state. [`topology!`] assigns Kafka's exact names while it
//! expands, and under `#[stable]` fails the build when a store or a topic has no name of its own.
//!
//! ```
//! topo::topology! {
//!     #[stable]
//!     const PURCHASES: Description = {
//!         stream("input")
//!             .filter(_)
//!             .group_by_key()
//!             .count(Materialized("Purchase_count_store"))
//!             .to_stream()
//!             .to("output");
//!     };
//! }
//!
//! assert!(PURCHASES.describe().contains("KSTREAM-FILTER-0000000001"));
//! assert_eq!(PURCHASES.internal_topics()[0].name(), "Purchase_count_store-changelog");
//! ```
//!
//! The [`guide`] has a [tutorial](guide::tutorial), and [each Java call](guide::java) in topo's form.
//!
//! | feature | adds |
//! | --- | --- |
//! | none | [`Description`]: the graph and its names, as plain static data |
//! | `runtime` | `Topology`, which has closures and types, and `Driver`, which runs one in the calling thread |
//! | `kafka` | the module `kafka`, which runs one on a cluster; it compiles librdkafka |
//! | `kafka-tls` | TLS, and SASL with SCRAM or OAUTHBEARER |
//! | `kafka-sasl` | SASL with Kerberos |
//! | `metrics` | [reports](guide::monitoring) through the crate `metrics` |
//! | `avro`, `protobuf`, `uuid`, `bytes` | those [codecs](guide::codecs) |
//! | `registry` | the module `registry`, for Confluent Schema Registry |

#![cfg_attr(docsrs, feature(doc_cfg))]

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
#[cfg(all(doc, not(doctest)))]
pub mod guide;
mod macros;

pub use topo_core::description::{self, Description};
#[cfg(feature = "kafka")]
#[doc(inline)]
pub use topo_kafka as kafka;
#[cfg(feature = "avro")]
pub use topo_runtime::Avro;
#[cfg(feature = "protobuf")]
pub use topo_runtime::Protobuf;
#[cfg(feature = "registry")]
pub use topo_runtime::registry;
#[cfg(feature = "runtime")]
pub use topo_runtime::{
    AsKey, BoxError, ByteOrder, Clock, Codec, CodecContext, Context, Cursor, Decode, Driver, DriverBuilder, DropReason,
    Encode, Error, ErrorKind, ErrorRecord, Examples, Failure, FailureKind, FixedKey, Headers, Json, KeyValueStore,
    OnDecodeError, OnError, OnProcessingError, OnProductionError, Position, Record, Rehearsal, Schedule, Session,
    SessionStore, Snapshot, StoreEntry, Stores, Topology, WindowStore, Windowed,
};

#[cfg(doctest)]
mod manual;
