//! What it costs to deploy one topology over another.
//!
//! ```text
//! plan, describe() text or lock file -> Layout -+-> findings
//!           compiled code or lock file -> contents  +-> lock file
//! ```
//!
//! The runtime has all but plans, and so needs no parser. It compares a service with what is `deployed`.
//!
//! It serves the macro, the runtime and the command line, which are released with it. It is not a supported interface.

#![allow(missing_docs, reason = "not a supported interface")]
// What a feature does not export is never compiled to machine code, which shortens a user's first build.
#![cfg_attr(not(all(feature = "contents", feature = "logic")), allow(dead_code, unused_imports))]

mod compare;
pub mod contents;
#[cfg(any(feature = "contents", feature = "logic"))]
pub mod deployed;
mod finding;
mod layout;
mod line;
mod lock;
#[cfg(feature = "logic")]
mod logic;
mod rule;
mod verdict;
mod wording;

pub use compare::compare;
pub use finding::{BlindSpot, Change, ChangeKind, Comparison, Finding, Subject};
pub use layout::{Acceptance, Layout};
#[cfg(feature = "plan")]
pub use lock::{LockCheck, check_lock};
pub use lock::{LockError, check_lock_size, is_lock, read_lock_file};
pub use rule::Rule;
pub use verdict::Verdict;
pub use wording::{accept_command, accept_option, shell_word, stable_hash};
#[cfg(feature = "logic")]
pub use {
    layout::{PlannedPart, TypeOf, planned_parts},
    lock::Recovered,
    logic::{Package, Recipe},
};
