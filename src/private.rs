//! What expansions refer to. It is not a supported interface.

#[cfg(feature = "kafka")]
pub use topo_kafka::print_state;
#[cfg(feature = "runtime")]
pub use topo_macros::logic;
pub use topo_macros::{fragment, topology};
#[cfg(feature = "runtime")]
pub use topo_runtime::__private::*;

/// Stands for the runner's, which `cargo topo state` needs.
#[cfg(all(feature = "runtime", not(feature = "kafka")))]
pub fn print_state(_: &viewer::StoreTypes) {
    panic!(
        "`cargo topo state` needs the feature `kafka` of `topo-streams`; name one that turns it on with `--features`"
    );
}

/// The names in the literals of a description, whatever the user's own scope holds.
pub mod description {
    pub use core::option::Option::{None, Some};

    pub use topo_core::description::*;
}

/// The binding that a variable of a topology was taken to mean.
#[derive(Clone, Copy)]
pub struct ThisVariable;

/// A later binding with the same text, from another macro expansion.
#[derive(Clone, Copy)]
pub struct AnotherVariableOfThatName;

pub const fn same_variable(_: ThisVariable) {}

/// What a processor's function gets for a store that is missing from its `[store, ...]`.
#[derive(Clone, Copy, Debug)]
pub struct StoreThatThisCallDoesNotList;

/// Stands for a `Topology` beside the error that names the missing feature.
#[cfg(not(feature = "runtime"))]
pub struct Unavailable(pub crate::Description);

#[cfg(not(feature = "runtime"))]
impl Unavailable {
    pub const fn description(&self) -> crate::Description {
        self.0
    }
}
