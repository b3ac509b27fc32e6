//! Avro's schema resolution. The codec runs a [`Resolution`] on records, and the lock asks it what would be lost.
//!
//! apache-avro is not used for this: it resolves a value without its writer's schema, so it ignores aliases and mixes
//! up the records of a union. It also refuses schemas that Java reads, and the command line would have to build it.

mod binary;
mod resolution;
mod rewrite;
mod schema;

pub use binary::{push_sized, take_sized};
pub use resolution::{Purpose, Resolution};
pub use schema::{Field, Kind, Schema, Type, TypeId};
