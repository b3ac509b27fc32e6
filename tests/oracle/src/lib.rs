//! Random topologies, run in the driver and computed as a batch over their whole input. The two must agree.
//!
//! The batch knows nothing of stores, caches, partitions or stream time. It shares only the user's functions with the
//! topology.

#![allow(missing_docs, reason = "only its own test uses it")]

pub mod batch;
pub mod functions;
pub mod generate;
pub mod input;
pub mod program;
pub mod run;
pub mod source;

use functions::*;

/// Each topology, with the seed of its program.
pub const TOPOLOGIES: &[(u64, topo::Topology)] = include!(concat!(env!("OUT_DIR"), "/programs.rs"));
