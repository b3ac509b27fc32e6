//! The way from the tokens of a block to its plans, which the macro and the command line share.

use crate::diagnostic::Diagnostic;
use crate::plan::Plan;
use crate::program::Program;

/// What the inside of one `topology!` says.
#[derive(Clone, Debug, Default)]
pub struct Block {
    pub consts: Vec<Analysis>,
    /// Errors that belong to no const.
    pub diagnostics: Vec<Diagnostic>,
}

/// One const. Its lock file has not been read.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub program: Program,
    /// Present unless there is an error other than an unstable name.
    pub plan: Option<Plan>,
    pub diagnostics: Vec<Diagnostic>,
}
