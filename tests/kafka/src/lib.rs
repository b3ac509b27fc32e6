//! Runs topologies on a real broker.
