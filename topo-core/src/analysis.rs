//! The way from the tokens of a block to its plans, which the macro and the command line share.

use proc_macro2::TokenStream;

use crate::diagnostic::Diagnostic;
use crate::plan::{self, Plan};
use crate::program::Program;
use crate::{resolve, stable, syntax};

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

/// Each stage reports all that it finds, and a const goes no further than the first stage that finds something.
pub fn analyze(tokens: TokenStream) -> Block {
    let mut diagnostics = Vec::new();
    let consts = syntax::items(tokens, &mut diagnostics).into_iter().map(analyze_const).collect();
    Block { consts, diagnostics }
}

fn analyze_const(item: syntax::Item) -> Analysis {
    let (program, diagnostics) = resolve::resolve(item);
    let planned = if diagnostics.is_empty() { plan::plan(&program) } else { Err(diagnostics) };
    match planned {
        Ok(plan) => Analysis { diagnostics: stable::check(&program, &plan, program.stable), plan: Some(plan), program },
        Err(diagnostics) => Analysis { program, plan: None, diagnostics },
    }
}
