//! From the tokens of a block to the graph that Kafka Streams would build.
//!
//! Start at [`analysis::analyze`], which runs the stages in turn: `syntax`, `resolve`, `plan` and [`stable`].
//!
//! It serves the macro and the command line, which are released with it. It is not a supported interface.

#![allow(missing_docs, reason = "not a supported interface")]

pub mod analysis;
pub mod fragment;
pub mod mistakes;
pub mod stable;
pub mod syntax;

mod plan;
mod resolve;
