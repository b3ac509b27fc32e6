//! What describes a topology: its calls, its graph and its names.
//!
//! Only [`description`] is a supported interface, through the `topo` crate. The rest serves the macro and the
//! command line, which are released with it:
//!
//! ```text
//! tokens -> program -> plan -> graph -+-> const
//!                                ^    +-> text, pictures
//!              describe() text --+    +-> upgrade findings, lock file
//! ```
//!
//! This crate has the data of those stages. `topo_planner` makes it, and `topo_upgrade` compares it. Those two do not
//! need each other, so that a user's first build compiles them side by side.

#[doc(hidden)]
pub mod const_text;
pub mod description;
#[cfg(any(feature = "pattern", feature = "plan"))]
#[doc(hidden)]
pub mod pattern;
#[cfg(feature = "properties")]
#[doc(hidden)]
pub mod properties;
#[doc(hidden)]
pub mod rules;
#[doc(hidden)]
pub mod varint;

#[cfg(feature = "plan")]
#[doc(hidden)]
pub mod diagnostic;
#[cfg(feature = "graph")]
#[doc(hidden)]
pub mod duration;
#[cfg(feature = "graph")]
#[doc(hidden)]
pub mod graph;
#[cfg(feature = "graph")]
#[doc(hidden)]
pub mod operators;
#[cfg(feature = "plan")]
#[doc(hidden)]
pub mod plan;
#[cfg(feature = "plan")]
#[doc(hidden)]
pub mod program;
#[cfg(feature = "plan")]
#[doc(hidden)]
pub mod union_find;

#[cfg(feature = "graph")]
mod id;
