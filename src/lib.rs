//! Kafka Streams topologies, named and checked at compile time.

pub use topo_core::description::{self, Description};
