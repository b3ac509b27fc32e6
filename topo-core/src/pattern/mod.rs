//! Topic patterns, in the dialect of Java's `Pattern`.
//!
//! The planner and the runtime share this one reading, so a pattern that compiles also runs.

mod dialect;
#[cfg(feature = "pattern")]
mod full;
#[cfg(feature = "plan")]
pub mod lite;

use std::fmt;

#[cfg(feature = "pattern")]
pub use full::Pattern;
#[cfg(not(feature = "pattern"))]
pub use lite::Pattern;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PatternError {
    /// It is no regular expression, for this reason.
    Invalid(String),
    /// Java may run it, but it has this construct, given with its article.
    Unsupported(String),
}

impl fmt::Display for PatternError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(reason) => write!(out, "is no regular expression: {reason}"),
            Self::Unsupported(construct) => write!(out, "has {construct}, which topo cannot run"),
        }
    }
}
