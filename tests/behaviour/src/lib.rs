//! Compares topo's driver with Kafka's `TopologyTestDriver`, record by record and byte by byte.
//!
//! `run` asks Kafka itself, and records a digest of what it wrote. `cargo test` checks topo against those digests.
//! A case with a [known difference](differences) has topo's own digest beside Kafka's.

pub mod cases;
pub mod differences;
pub mod fragments;
pub mod judge;
pub mod script;
pub mod transcript;

use std::ops::Range;

/// The seeds of the recorded answers.
pub const SEEDS: Range<u64> = 0..4;

/// Whether stores cache their writes. Each case runs both ways.
pub const CACHING: [bool; 2] = [false, true];

/// The count and the digest of what the runs of a case wrote, uncached and cached.
pub fn answer(transcripts: &[Vec<transcript::Transcript>; 2]) -> String {
    transcripts.each_ref().map(|runs| transcript::digest(runs)).join(" ")
}
