//! The way from the tokens of a block to its plans, which the macro and the command line share.

use std::rc::Rc;

use proc_macro2::TokenStream;
use topo_core::diagnostic::Diagnostic;
use topo_core::plan::Plan;
use topo_core::program::Program;

use crate::fragment::{Fragments, NoFragments};
use crate::resolve::{Library, Module};
use crate::{plan, resolve, stable, syntax};

/// What the inside of one `topology!` says.
#[derive(Clone, Debug, Default)]
pub struct Block {
    pub consts: Vec<Analysis>,
    /// Errors that belong to no const.
    pub diagnostics: Vec<Diagnostic>,
    tokens: TokenStream,
}

impl Block {
    /// For its unused variables, imports and functions. It reads the block again, so that the macro does not pay.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        syntax::topology_block(self.tokens.clone()).unused()
    }
}

/// One const. Its lock file has not been read, nor its graph searched for [`mistakes`](crate::mistakes).
#[derive(Clone, Debug)]
pub struct Analysis {
    pub program: Program,
    /// Present unless there is an error other than an unstable name.
    pub plan: Option<Plan>,
    pub diagnostics: Vec<Diagnostic>,
}

/// As [`analyze_with`], for a block that imports no fragment.
pub fn analyze(tokens: TokenStream) -> Block {
    analyze_with(tokens, &mut NoFragments)
}

/// Each stage reports all that it finds, and a const goes no further than the first stage that finds something.
pub fn analyze_with(tokens: TokenStream, fragments: &mut dyn Fragments) -> Block {
    let mut block = syntax::topology_block(tokens.clone());
    let items = std::mem::take(&mut block.consts);
    let (module, mut library) = (Rc::new(Module::new(block)), Library::new(fragments));
    let consts = items.into_iter().map(|item| analyze_const(item, &module, &mut library)).collect();
    let diagnostics = [module.diagnostics.clone(), resolve::check_uncalled(&module, &mut library)].concat();
    Block { consts, diagnostics, tokens }
}

fn analyze_const(item: syntax::Const, module: &Rc<Module>, library: &mut Library<'_>) -> Analysis {
    let (program, diagnostics) = resolve::resolve(item, module, library);
    let planned = if diagnostics.is_empty() { plan::plan(&program) } else { Err(diagnostics) };
    match planned {
        Ok(plan) => Analysis { diagnostics: stable::check(&program, &plan, program.stable), plan: Some(plan), program },
        Err(diagnostics) => Analysis { program, plan: None, diagnostics },
    }
}
