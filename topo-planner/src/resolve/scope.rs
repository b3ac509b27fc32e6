//! The variables that a statement can see, found as Rust finds them.
//!
//! Two variables of one name differ if one was written in a `macro_rules!` and the other by its caller. Stable Rust
//! cannot compare spans, so [`hygiene`] is only a hint: each choice that it does not prove is left for the compiler to
//! confirm, as a [`VariableUse`].

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use proc_macro2::{Ident, TokenTree};
use topo_core::program::closure::{hygiene, spelling};
use topo_core::program::{Duration, Function, VariableUse};

use super::argument::Functions;
use super::builder::WrittenBuilder;
use super::module::Module;
use super::{Resolved, Value};

/// What a variable or a chain stands for.
#[derive(Clone)]
pub(super) enum Bound {
    Value(Value),
    /// As a function returns it.
    Array(Vec<Value>),
    /// The result of a function that declares none.
    Nothing {
        function: Ident,
    },
    /// A `Name`, or the variable of a `for`.
    Literal(Vec<TokenTree>),
    Duration {
        literal: Vec<TokenTree>,
        duration: Duration,
    },
    /// A naming class, a window or a `Pattern`.
    Class(Rc<WrittenBuilder>),
    /// With the number of functions that the generated code repeats wherever it is used.
    Function {
        function: Rc<Function>,
        copies: usize,
    },
}

pub(super) struct Variable {
    pub name: Ident,
    pub bound: Resolved<Bound>,
    context: Option<u32>,
    block: usize,
}

/// Those of a const, or of one call of a function.
pub(super) struct BodyScope {
    pub module: Rc<Module>,
    pub functions: Functions,
    /// The names that the const's `|settings|` may bind.
    pub settings: Rc<BTreeSet<String>>,
    /// In a function, the call in the const that leads there.
    pub called: Option<Ident>,
    /// For each name, outermost first.
    variables: BTreeMap<String, Vec<Variable>>,
    /// For each open loop or consumer, the names that it has bound.
    blocks: Vec<Vec<String>>,
    pub has_failed_variable: bool,
    pub unconfirmed: Vec<VariableUse>,
    /// How many functions were repeated because a closure names them, since that was last counted.
    pub copies: usize,
}

impl BodyScope {
    pub fn new(module: Rc<Module>, functions: Functions, settings: Rc<BTreeSet<String>>) -> Self {
        let (variables, blocks, unconfirmed) = Default::default();
        Self {
            module,
            functions,
            settings,
            called: None,
            variables,
            blocks,
            has_failed_variable: false,
            unconfirmed,
            copies: 0,
        }
    }

    pub fn open_block(&mut self) {
        self.blocks.push(Vec::new());
    }

    pub fn close_block(&mut self) {
        let block = self.blocks.len();
        for name in self.blocks.pop().unwrap_or_default() {
            self.variables.entry(name).or_default().retain(|variable| variable.block < block);
        }
    }

    pub fn bind(&mut self, name: &Ident, bound: Resolved<Bound>) {
        let (text, context, block) = (spelling(name), hygiene(name), self.blocks.len());
        self.has_failed_variable |= bound.is_err();
        if let Some(names) = self.blocks.last_mut() {
            names.push(text.clone());
        }
        let namesakes = self.variables.entry(text).or_default();
        namesakes.retain(|earlier| (earlier.context, earlier.block) != (context, block));
        namesakes.push(Variable { name: name.clone(), bound, context, block });
    }

    /// Every variable with this text that no later one hides, outermost first.
    pub fn visible(&self, text: &str) -> impl DoubleEndedIterator<Item = &Variable> {
        let namesakes = self.variables.get(text).map_or(&[][..], Vec::as_slice);
        let is_hidden =
            |index: usize| namesakes[index + 1..].iter().any(|later| later.context == namesakes[index].context);
        (0..namesakes.len()).filter(move |&index| !is_hidden(index)).map(|index| &namesakes[index])
    }

    /// The variable that `name` means, if `accept` takes it.
    pub fn find_if(&mut self, name: &Ident, accept: fn(&Resolved<Bound>) -> bool) -> Option<Resolved<Bound>> {
        let namesakes = self.variables.get(&spelling(name))?;
        let context = hygiene(name);
        let index = namesakes.iter().rposition(|variable| variable.context == context);
        let (variable, later) = namesakes[index.or(namesakes.len().checked_sub(1))?..].split_first()?;
        if !accept(&variable.bound) {
            return None;
        }
        if variable.bound.is_ok() && (context.is_none() || index.is_none() || !later.is_empty()) {
            let later = later.iter().map(|variable| variable.name.clone()).collect();
            self.unconfirmed.push(VariableUse { binding: variable.name.clone(), later, used: name.clone() });
        }
        Some(variable.bound.clone())
    }

    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.variables.iter().filter(|(_, namesakes)| !namesakes.is_empty()).map(|(name, _)| name)
    }
}
