//! Writes the random programs as source, since a topology is fixed at compile time.

#![allow(dead_code, reason = "the tests read more of a program than its text")]

#[path = "src/generate.rs"]
mod generate;
#[path = "src/program.rs"]
mod program;
#[path = "src/source.rs"]
mod source;

use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-env-changed=ORACLE_PROGRAMS");
    let range = env::var("ORACLE_PROGRAMS").unwrap_or_else(|_| "0..60".to_owned());
    let (first, end) = range.split_once("..").ok_or("ORACLE_PROGRAMS is a range, such as 60..200")?;
    let entry = |seed: u64| format!("({seed}, {{ {} PROGRAM }}),\n", source::source(&generate::program(seed)));
    let entries: String = (first.parse()?..end.parse()?).map(entry).collect();
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("programs.rs"), format!("&[{entries}]"))?)
}
