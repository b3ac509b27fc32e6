//! What it costs to deploy one topology over another.

mod finding;
mod rule;

pub use finding::{BlindSpot, Change, ChangeKind, Comparison, Finding, Subject, Verdict};
pub use rule::Rule;

use crate::diagnostic::Diagnostic;
use crate::graph::Graph;
use crate::plan::Plan;
use crate::program::Program;

#[derive(Clone, Debug)]
pub struct Layout;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LockError {
    pub line: usize,
    pub message: String,
    pub help: &'static str,
}

impl std::fmt::Display for LockError {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "line {}: {}", self.line, self.message)
    }
}

impl Layout {
    pub fn from_plan(_: &Program, _: &Plan) -> Self {
        Self
    }
    pub fn from_text(_: &Graph) -> Self {
        Self
    }
    pub fn from_lock(_: &str) -> Result<Self, LockError> {
        todo!()
    }
    pub fn to_lock(&self) -> Option<String> {
        todo!()
    }
    pub fn stores(&self) -> impl Iterator<Item = &str> {
        std::iter::empty()
    }
    pub fn internal_topics(&self) -> Vec<(String, crate::description::TopicKind, Option<crate::graph::StoreSettings>)> {
        todo!()
    }
}

pub fn is_lock(_: &str) -> bool {
    todo!()
}
pub fn compare(_: &Layout, _: &Layout) -> Comparison {
    todo!()
}
pub fn check_lock(_: &Program, _: &Plan, _: std::io::Result<Vec<u8>>) -> Vec<Diagnostic> {
    todo!()
}
