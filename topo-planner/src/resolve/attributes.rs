//! The attributes of a const and of a statement.

use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use syn::Meta;
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::program::{Allowed, Optimizations, Rehearse, Text};

use super::Resolver;
use super::advice::{closest, either};
use super::scope::Scope;
use crate::syntax::{self, Attribute};

const OURS: [&str; 6] = ["stable", "application_id", "optimize", "lock", "rehearse", "examples"];
const PASSED_THROUGH: [&str; 11] =
    ["doc", "cfg", "cfg_attr", "allow", "expect", "warn", "deny", "forbid", "deprecated", "rustfmt", "clippy"];

type TurnOn = fn(&mut Optimizations);

const OPTIMIZATIONS: [(&str, TurnOn); 3] = [
    ("merge_repartition_topics", |chosen| chosen.merge_repartition_topics = true),
    ("reuse_ktable_source_topics", |chosen| chosen.reuse_ktable_source_topics = true),
    ("single_store_self_join", |chosen| chosen.single_store_self_join = true),
];

fn error(at: &Ident, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Rule::UnknownAttribute, at.span(), message)
}

impl Resolver<'_, '_> {
    pub(super) fn const_attributes(&mut self, attributes: Vec<Attribute>) {
        let mut seen = Vec::new();
        let has_lock = attributes.iter().any(|attribute| attribute.name == "lock");
        let is_typed = self.is_typed();
        for attribute in attributes {
            let name = attribute.name.to_string();
            let program = &mut self.program;
            let outcome = match &*name {
                _ if PASSED_THROUGH.contains(&&*name) => {
                    program.conditions.extend((name == "cfg").then(|| attribute.for_compiler()));
                    program.attributes.extend(attribute.for_compiler());
                    program.allowed.extend(attribute.allowed());
                    continue;
                }
                _ if seen.contains(&name) => Err(error(&attribute.name, format!("`#[{name}]` is given twice"))),
                "stable" => bare(&attribute).map(|()| program.stable = true),
                "application_id" => {
                    value(&attribute, &mut self.scope, "purchases").map(|id| program.application_id = Some(id))
                }
                "lock" => value(&attribute, &mut self.scope, "purchases.lock").map(|path| program.lock = Some(path)),
                "optimize" => optimizations(&attribute).map(|chosen| program.optimizations = chosen),
                "rehearse" | "examples" if !is_typed => {
                    Err(error(&attribute.name, format!("`#[{name}]` needs a `Topology`"))
                        .note("a `Description` has no types and no closures to try")
                        .help("remove it, or declare the const as a `Topology`"))
                }
                "rehearse" | "examples" if !has_lock => {
                    Err(error(&attribute.name, format!("`#[{name}]` needs a lock file to record in"))
                        .help(r#"add `#[lock = "name.lock"]`, and run `cargo topo lock`"#))
                }
                "rehearse" if is_false(&attribute) => {
                    program.forbids_rehearsal = true;
                    Ok(())
                }
                "rehearse" => bare(&attribute).is_err().then(|| function(&attribute)).transpose().map(|function| {
                    program.rehearse = Some(Rehearse { span: attribute.name.span(), function });
                }),
                "examples" => function(&attribute).map(|function| program.examples = Some(function)),
                _ => Err(unknown(&attribute.name, "attribute", &OURS)),
            };
            seen.push(name);
            self.diagnostics.extend(outcome.err());
        }
        self.marks.allowed = self.program.allowed.clone();
    }
}

/// What the attributes around a call say of it.
#[derive(Clone, Default)]
pub(crate) struct Marks {
    pub stable: bool,
    pub allowed: Vec<Allowed>,
}

impl Marks {
    pub fn add(&mut self, inner: &Self) {
        self.stable |= inner.stable;
        self.allowed.extend(&inner.allowed);
    }

    /// `place` is "statement" or "function".
    pub fn of(attributes: &[Attribute], place: &str, errors: &mut Vec<Diagnostic>) -> Self {
        let mut marks = Self::default();
        for attribute in attributes {
            let name = &attribute.name;
            let refusal = || error(name, format!("`#[{name}]` cannot go on a {place}"));
            marks.allowed.extend(attribute.allowed());
            let outcome = match &*name.to_string() {
                "stable" => bare(attribute).map(|()| marks.stable = true),
                "doc" | "rustfmt" => Ok(()),
                _ if attribute.is_inert() && place == "function" => Ok(()),
                "allow" | "expect" if attribute.list().is_some() => {
                    attribute.lints().iter().try_for_each(statement_lint)
                }
                "cfg" | "cfg_attr" => Err(refusal()
                    .note("names are assigned before the condition is known, and would differ between builds")
                    .help("put it on the const, and write one const for each configuration")),
                other if OURS.contains(&other) || PASSED_THROUGH.contains(&other) => {
                    Err(refusal().help("move it to the const"))
                }
                _ => Err(unknown(name, "attribute", &["stable", "allow"])),
            };
            errors.extend(outcome.err());
        }
        marks
    }
}

/// A statement is no statement of Rust's, so the compiler would never see a lint of its own there.
fn statement_lint(lint: &Meta) -> Result<(), Diagnostic> {
    let name = &lint.path().segments[0].ident;
    if syntax::allowed(lint).is_some() || ["reason", "unused", "unused_variables"].iter().any(|known| name == known) {
        return Ok(());
    }
    let path = lint.path().to_token_stream().to_string().replace(' ', "");
    let error = error(name, format!("a statement can allow only topo's own rules, and `{path}` is none of them"));
    Err(match closest(&path.replace('_', "-"), Rule::ALL.iter().map(|rule| rule.id())) {
        Some(meant) => error.help(format!("did you mean `{}`?", meant.replace('-', "_"))),
        None => error.help("move a lint of the compiler's to the closure, or to the const"),
    })
}

fn unknown(name: &Ident, noun: &str, known: &[&str]) -> Diagnostic {
    let help = match closest(&name.to_string(), known.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("expected {}", either(known)),
    };
    error(name, format!("unknown {noun} `{name}`")).help(help)
}

fn bare(attribute: &Attribute) -> Result<(), Diagnostic> {
    let name = &attribute.name;
    if matches!(attribute.meta, Meta::Path(_)) {
        Ok(())
    } else {
        Err(error(name, format!("`#[{name}]` takes no arguments")))
    }
}

fn value(attribute: &Attribute, scope: &mut Scope, example: &str) -> Result<Text, Diagnostic> {
    let name = &attribute.name;
    let mut tokens = syntax::flatten(attribute.value());
    scope.substitute(&mut tokens)?;
    syntax::string(&tokens).ok_or_else(|| {
        error(name, format!("`#[{name}]` takes a string literal")).help(format!("write `#[{name} = {example:?}]`"))
    })
}

fn is_false(attribute: &Attribute) -> bool {
    attribute.meta.require_list().and_then(|list| list.parse_args::<syn::LitBool>()).is_ok_and(|on| !on.value)
}

/// The path in `#[name(path)]`. The compiler checks that it is a function.
fn function(attribute: &Attribute) -> Result<TokenStream, Diagnostic> {
    if let Some([Meta::Path(path)]) = attribute.list().as_deref() {
        return Ok(path.to_token_stream());
    }
    let name = &attribute.name;
    Err(error(name, format!("`#[{name}]` takes the path of a function"))
        .help(format!("write `#[{name}(my_function)]`")))
}

fn optimizations(attribute: &Attribute) -> Result<Optimizations, Diagnostic> {
    let names = OPTIMIZATIONS.map(|(name, _)| name);
    let malformed = || {
        error(&attribute.name, "expected `#[optimize]` or `#[optimize(a, b)]`")
            .help(format!("choose among {}", either(&names)))
    };
    let mut chosen = Optimizations::default();
    if bare(attribute).is_ok() {
        OPTIMIZATIONS.iter().for_each(|(_, turn_on)| turn_on(&mut chosen));
        return Ok(chosen);
    }
    for listed in attribute.list().filter(|list| !list.is_empty()).ok_or_else(malformed)? {
        let name = listed.require_path_only().ok().and_then(syn::Path::get_ident).ok_or_else(malformed)?;
        let found = OPTIMIZATIONS.iter().find(|(known, _)| name == known);
        let (_, turn_on) = found.ok_or_else(|| unknown(name, "optimization", &names))?;
        turn_on(&mut chosen);
    }
    Ok(chosen)
}
