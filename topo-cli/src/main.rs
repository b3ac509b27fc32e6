//! The `cargo topo` command.

fn main() {}
