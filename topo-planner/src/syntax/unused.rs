//! The warnings for the variables, imports and functions of a block that nothing names.
//!
//! It goes by words, so a closure's parameter counts as a use of a variable of that name. What it reports is sure.

use std::collections::{BTreeSet, HashMap};

use proc_macro2::{Ident, TokenStream};
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::program::Form;
use topo_core::program::closure::{spelling, words};

use super::{Attribute, Block, Body, Chain, Start, StatementKind};

type WordSet = BTreeSet<String>;

impl Block {
    /// A name that starts with `_` is left out, as is one under the compiler's `#[allow(..)]` for it. The functions
    /// of a block without consts are a fragment's, for others to call.
    pub fn unused(&self) -> Vec<Diagnostic> {
        let mut found = Vec::new();
        let mut of_functions: HashMap<String, WordSet> = HashMap::new();
        for function in &self.functions {
            let mut variables = Vec::new();
            let mut used = function.body.used(&mut variables);
            bind(function.parameters.iter().map(|(name, _)| name), &mut used, &mut variables);
            warn(Rule::UnusedVariable, variables, &function.attributes, &mut found);
            of_functions.insert(spelling(&function.name), used);
        }
        let mut reached = WordSet::new();
        for item in &self.consts {
            let mut variables = Vec::new();
            reached.extend(item.body.used(&mut variables));
            warn(Rule::UnusedVariable, variables, &item.attributes, &mut found);
        }
        let anywhere: WordSet = of_functions.values().flatten().chain(&reached).cloned().collect();
        let mut pending: Vec<String> = reached.into_iter().collect();
        while let Some(word) = pending.pop() {
            pending.extend(of_functions.remove(&word).unwrap_or_default());
        }
        for function in self.functions.iter().filter(|function| of_functions.contains_key(&spelling(&function.name))) {
            let uncalled = (!self.consts.is_empty()).then(|| function.name.clone());
            warn(Rule::UnusedFunction, uncalled, &function.attributes, &mut found);
        }
        // A closure uses a trait without naming it.
        let has_closures =
            self.consts.is_empty() || self.consts.iter().any(|item| !matches!(item.form, Form::Description));
        let is_unused =
            |name: &String| !anywhere.contains(name) && (name.starts_with(char::is_lowercase) || !has_closures);
        let imports = self.imports.iter().enumerate().filter(|(index, _)| !self.meant_imports.contains(index));
        let imports = imports.filter_map(|(_, import)| import.name.clone());
        warn(Rule::UnusedImport, imports.filter(|name| is_unused(&spelling(name))), &[], &mut found);

        // A statement that could not be read may hold the use.
        let errors = self.functions.iter().map(|function| &function.diagnostics);
        let mut errors = errors.chain(self.consts.iter().map(|item| &item.diagnostics));
        if self.diagnostics.is_empty() && errors.all(Vec::is_empty) { found } else { Vec::new() }
    }
}

fn warn(rule: Rule, names: impl IntoIterator<Item = Ident>, attributes: &[Attribute], found: &mut Vec<Diagnostic>) {
    let (noun, verb, help) = match rule {
        Rule::UnusedVariable => ("variable", "used", "use it, or start its name with `_`"),
        Rule::UnusedImport => ("import", "used", "remove it"),
        _ => ("function", "called", "call it, remove it, or write `#[allow(dead_code)]`"),
    };
    for name in names.into_iter().filter(|name| !spelling(name).starts_with('_') && !is_allowed(rule, attributes)) {
        found.push(Diagnostic::new(rule, name.span(), format!("the {noun} `{name}` is never {verb}")).help(help));
    }
}

fn is_allowed(rule: Rule, attributes: &[Attribute]) -> bool {
    let own = if rule == Rule::UnusedFunction { "dead_code" } else { "unused_variables" };
    attributes.iter().any(|attribute| attribute.allows_unused(own))
}

/// Takes the names out of `used`, since an earlier variable of such a name is hidden.
fn bind<'a>(names: impl IntoIterator<Item = &'a Ident>, used: &mut WordSet, unused: &mut Vec<Ident>) {
    unused.extend(names.into_iter().filter(|name| !used.remove(&spelling(name))).cloned());
}

impl Body {
    /// The words that it takes from outside. It is read from its end, so each `let` follows its uses.
    fn used(&self, unused: &mut Vec<Ident>) -> WordSet {
        let (mut used, mut by_statement) = (WordSet::new(), Vec::new());
        for statement in self.statements.iter().rev() {
            let (names, mut own) = (statement.pattern.names().into_iter().flatten(), Vec::new());
            match &statement.action {
                Some(StatementKind::Chain(chain)) => {
                    bind(names, &mut used, &mut own);
                    used.extend(chain.words());
                }
                Some(StatementKind::For { rows, body, .. }) => {
                    let mut inside = body.used(&mut own);
                    bind(names, &mut inside, &mut own);
                    used.extend(inside.into_iter().chain(words(rows.stream())));
                }
                None => {}
            }
            by_statement.extend((!is_allowed(Rule::UnusedVariable, &statement.attributes)).then_some(own));
        }
        unused.extend(by_statement.into_iter().rev().flatten());
        used
    }
}

impl Chain {
    fn words(&self) -> WordSet {
        let mut found = match &self.start {
            Start::Link => self.links.iter().take(1).map(|link| spelling(&link.name)).collect(),
            Start::Variable(name) => WordSet::from([spelling(name)]),
            Start::Array(array) => words(array.stream()),
        };
        let tokens = self.links.iter().flat_map(|link| link.types.iter().cloned().chain([link.parentheses.stream()]));
        found.extend(words(tokens.collect::<TokenStream>()));
        found
    }
}
