//! What it costs to deploy one topology over another.
//!
//! ```text
//! plan, describe() text or lock file -> Layout -+-> findings
//!                                               +-> lock file
//! ```
//!
//! Any difference between two lock files is a finding, so a `rolling` edit cannot change one.

mod compare;
mod finding;
mod layout;
mod lock;
mod rule;
mod words;

pub use compare::compare;
pub use finding::{BlindSpot, Change, ChangeKind, Comparison, Finding, Subject, Verdict};
pub use layout::Layout;
pub use lock::{LockError, check_lock, is_lock};
pub use rule::Rule;
