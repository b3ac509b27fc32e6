//! Typed topologies as users write and test them. Generated code must pass these lints too.

#![deny(warnings, clippy::pedantic, unused_qualifications, unused_results)]

mod backfills;
mod closures;
mod codecs;
mod contexts;
mod cursors;
mod deployed;
mod dropped;
mod errors;
mod failures;
mod final_windows;
mod former_names;
mod handlers;
mod hygiene;
mod large;
mod logs;
mod migrations;
mod partition_time;
mod partitions;
mod patterns;
mod placement;
mod poison;
mod processors;
mod queries;
mod ranges;
mod respelt_rows;
mod reuse;
mod settings;
mod shared_time;
mod snapshots;
mod stores;
mod table_joins;
mod time;
mod unread;
mod wrong_types;

fn pairs<V: Clone>(pairs: &[(&str, V)]) -> Vec<(String, V)> {
    pairs.iter().map(|(key, value)| ((*key).to_owned(), value.clone())).collect()
}
