//! The lock file, whose format docs/lock-format.md describes.

#[cfg(feature = "plan")]
mod check;
mod history;
mod lines;
mod merged;
mod read;
mod recovered;
mod size;
mod write;

use std::fmt;

#[cfg(feature = "plan")]
pub use check::{LockCheck, check_lock};
pub use recovered::Recovered;
pub use size::{check_lock_size, read_lock_file};

use crate::line::{self, is_conflict_marker};

const MAGIC: &str = "topo-lock";
const VERSION: u32 = 3;

/// Why a lock file cannot be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LockError {
    /// Counted from 1.
    pub line: usize,
    pub message: String,
    /// What to do.
    pub help: &'static str,
}

impl fmt::Display for LockError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for LockError {}

/// Whether the text is meant as a lock file, be it damaged or of another version.
pub fn is_lock(text: &str) -> bool {
    let first = line::lines(text).find(|(_, line)| !is_conflict_marker(line));
    first.is_some_and(|(_, line)| line.split_whitespace().next() == Some(MAGIC))
}
