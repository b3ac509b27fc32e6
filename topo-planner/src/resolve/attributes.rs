//! The attributes of a const.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Meta;
use topo_core::diagnostic::Diagnostic;
use topo_core::program::{Optimizations, Rehearse, Text};

use super::Resolver;
use super::advice::either;
use super::marks::{OURS, PASSED_THROUGH, bare, error, forbidden_allow, unknown};
use super::scope::BodyScope;
use crate::syntax::{self, Attribute};

type TurnOn = fn(&mut Optimizations);

const OPTIMIZATIONS: [(&str, TurnOn); 3] = [
    ("merge_repartition_topics", |chosen| chosen.merge_repartition_topics = true),
    ("reuse_ktable_source_topics", |chosen| chosen.reuse_ktable_source_topics = true),
    ("single_store_self_join", |chosen| chosen.single_store_self_join = true),
];

impl Resolver<'_, '_> {
    pub(super) fn const_attributes(&mut self, attributes: Vec<Attribute>) {
        let mut seen = Vec::new();
        let has_lock = attributes.iter().any(|attribute| attribute.name == "lock");
        let is_typed = self.is_typed();
        for attribute in attributes {
            let name = attribute.name.to_string();
            if let Some(error) = forbidden_allow(&attribute) {
                self.diagnostics.push(error);
                continue;
            }
            let program = &mut self.program;
            let outcome = match &*name {
                "cfg_attr" if holds_ours(&attribute) => conditional_stable(&attribute).map(|(condition, others)| {
                    let earlier = program.stable_if.take().map(|earlier| quote!(any(#earlier, #condition)));
                    program.stable_if = if program.stable { earlier } else { Some(condition) };
                    program.stable = true;
                    program.attributes.extend(others);
                }),
                _ if PASSED_THROUGH.contains(&&*name) => {
                    program.conditions.extend((name == "cfg").then(|| attribute.for_compiler()));
                    program.attributes.extend(attribute.for_compiler());
                    self.marks.allowed.extend(attribute.allowed());
                    continue;
                }
                _ if seen.contains(&name) => Err(error(&attribute.name, format!("`#[{name}]` is given twice"))),
                "stable" => bare(&attribute).map(|()| (program.stable, program.stable_if) = (true, None)),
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
    }
}

fn is_ours(attribute: &Attribute) -> bool {
    OURS.iter().any(|ours| attribute.name == ours) || !attribute.allowed().is_empty() || holds_ours(attribute)
}

fn holds_ours(attribute: &Attribute) -> bool {
    attribute.conditional().is_some_and(|(_, guarded)| guarded.iter().any(is_ours))
}

/// The condition of a `#[cfg_attr(.., stable)]`, and what the attribute has beside `stable`.
fn conditional_stable(attribute: &Attribute) -> Result<(TokenStream, TokenStream), Diagnostic> {
    let (condition, guarded) = attribute.conditional().unwrap_or_default();
    let (ours, others): (Vec<_>, Vec<_>) = guarded.iter().partition(|guarded| is_ours(guarded));
    if let Some(Attribute { name, .. }) = ours.iter().find(|ours| ours.name != "stable") {
        return Err(error(name, format!("this `{name}` cannot have a condition"))
            .note("a topology is planned before the condition is known")
            .help("remove the `cfg_attr`, or write one const for each configuration, under `#[cfg(..)]`"));
    }
    ours.into_iter().try_for_each(bare)?;
    let others = others.iter().map(|other| &other.meta);
    Ok((condition.clone(), quote!(#(#[cfg_attr(#condition, #others)])*)))
}

fn value(attribute: &Attribute, scope: &mut BodyScope, example: &str) -> Result<Text, Diagnostic> {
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
