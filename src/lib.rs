//! Kafka Streams topologies, named and checked at compile time.

mod macros;

pub use topo_core::description::{self, Description};
#[cfg(feature = "runtime")]
pub use topo_runtime::*;

#[doc(hidden)]
pub use topo_macros::topology as __topology;

/// The names that the literals of a description use, whatever the user's own scope holds.
#[doc(hidden)]
pub mod __description {
    pub use core::option::Option::{None, Some};

    pub use topo_core::description::*;
}
