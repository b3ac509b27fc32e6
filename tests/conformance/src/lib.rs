//! Compares names with those of real Kafka Streams. `docs/conformance.md` has the method.

pub mod compare;
pub mod corpus;
pub mod edit;
pub mod generate;
pub mod oracle;
pub mod recorded;
pub mod soundness;
pub mod tree;
