//! What it costs to deploy one topology over another.
//!
//! ```text
//! plan, describe() text or lock file -> Layout -+-> findings
//!           compiled code or lock file -> contents  +-> lock file
//! ```
//!
//! The runtime has only [`contents`], which needs no parser.
//!
//! It serves the macro, the runtime and the command line, which are released with it. It is not a supported interface.

#![allow(missing_docs, reason = "not a supported interface")]

pub mod contents;
mod line;
mod rule;
mod verdict;
mod words;

#[cfg(feature = "plan")]
mod compare;
#[cfg(feature = "plan")]
mod finding;
#[cfg(feature = "plan")]
mod layout;
#[cfg(feature = "plan")]
mod lock;
#[cfg(feature = "plan")]
mod logic;

pub use rule::Rule;
pub use verdict::Verdict;
pub use words::{accept_command, accept_option, shell_word};
#[cfg(feature = "plan")]
pub use {
    compare::compare,
    finding::{BlindSpot, Change, ChangeKind, Comparison, Finding, Subject},
    layout::{Acceptance, Layout, PlannedPart, TypeOf, planned_parts},
    lock::{LockCheck, LockError, Recovered, check_lock, is_lock},
    logic::{Package, Recipe},
};
