//! Runs a topology on a Kafka cluster.
//!
//! [`Service::start`] takes a [`Topology`](topo_runtime::Topology), its settings and a [`Config`]. The consumer group
//! spreads one task per sub-topology and partition over every thread of every instance. Topics, changelogs and committed
//! offsets are those of Kafka Streams, so a service can take over from a Java application, and hand back to it.

// The layers, from the lowest. Each imports only those before it. The public ones are for the simulation and the
// command line, and are no supported interface.

#[doc(hidden)]
pub mod model;

mod clock;

#[doc(hidden)]
pub mod config;

#[doc(hidden)]
pub mod client;

#[doc(hidden)]
pub mod state;

mod protocol;

mod startup;

mod task;

mod threads;

mod service;

#[doc(inline)]
pub use config::{Config, Guarantee, OAuthToken};
#[doc(inline)]
pub use model::{BackfillProgress, Error, Filling, Plan, PlannedStore, Status, TimeWait};
#[doc(hidden)]
pub use service::StateRequest;
#[cfg(feature = "librdkafka")]
#[doc(hidden)]
pub use service::print_state;
pub use service::{Answer, Drain, Handle, InstanceInfo, Local, Service, WithStandbys};
