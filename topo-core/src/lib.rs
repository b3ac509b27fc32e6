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

/// Declares an enum and a method that gives each variant's text, so that none can lack one. The text is also its doc.
macro_rules! enum_with_text {
    (
        $(#[$doc:meta])* pub enum $name:ident { $($(#[$note:meta])* $variant:ident $(($field:ty))? => $text:literal,)* }
        $(#[$meaning:meta])* pub fn $method:ident;
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($(#[$note])* #[doc = concat!("\n", $text)] $variant $(($field))?,)* }

        impl $name {
            $(#[$meaning])*
            pub fn $method(self) -> &'static str {
                match self { $(Self::$variant { .. } => $text,)* }
            }
        }
    };
}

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
