//! `cargo topo`: diff, pin, inspect and draw Kafka Streams topologies.
//!
//! Start at `command`. Each one loads its `input` (Rust `source`, `describe()` `text` or a lock file, from a `tree`),
//! and answers with a `report`, a `picture`, or files that it writes through `staging`.
//!
//! The library serves the binary and the project's tests. It is not a supported interface.

#![allow(missing_docs, reason = "not a supported interface")]

pub mod pin;
pub mod source;
pub mod text;

mod build;
mod command;
mod document;
mod excerpt;
mod input;
mod output;
mod paths;
mod picture;
mod report;
mod staging;
mod tree;
mod vocabulary;

use std::process::ExitCode;
use std::{env, thread};

use clap::Parser;

use command::{Command, Conclusion};
use report::Failure;

const FINDINGS: u8 = 1;
const COULD_NOT_CHECK: u8 = 2;
/// The layout of a picture recurses once for each node of a chain.
const STACK_BYTES: usize = 256 << 20;

/// Diff, pin, inspect and draw Kafka Streams topologies
#[derive(Parser)]
#[command(version, bin_name = "cargo topo", after_help = "Exit code: 0 is fine, 1 is findings, 2 is could not check.")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

pub fn main() -> ExitCode {
    // Cargo passes the name of the subcommand first.
    let arguments = env::args_os().enumerate().filter(|(index, argument)| *index != 1 || argument != "topo");
    let Arguments { command } = Arguments::parse_from(arguments.map(|(_, argument)| argument));
    match thread::Builder::new().stack_size(STACK_BYTES).spawn(|| run(command)) {
        // The panic message is already printed.
        Ok(worker) => worker.join().unwrap_or(COULD_NOT_CHECK.into()),
        Err(error) => fail(Failure::new(format!("cannot start a thread: {error}"))),
    }
}

fn run(command: Command) -> ExitCode {
    match command.run() {
        Ok(Conclusion::Fine) => ExitCode::SUCCESS,
        Ok(Conclusion::Findings) => FINDINGS.into(),
        Err(failure) => fail(failure),
    }
}

fn fail(Failure(problems): Failure) -> ExitCode {
    output::styled_error(&problems.iter().map(|problem| problem.to_terminal() + "\n").collect::<String>());
    COULD_NOT_CHECK.into()
}
