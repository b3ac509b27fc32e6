//! The attributes of a statement and of a function, which mark each call inside as `#[stable]` or `#[allow(..)]`.

use proc_macro2::Ident;
use quote::ToTokens;
use syn::Meta;
use topo_core::diagnostic::{Diagnostic, Level, Rule};

use super::advice::{closest, either};
use crate::syntax::{self, Attribute};

pub(super) const OURS: [&str; 6] = ["stable", "application_id", "optimize", "lock", "rehearse", "examples"];
pub(super) const PASSED_THROUGH: [&str; 11] =
    ["doc", "cfg", "cfg_attr", "allow", "expect", "warn", "deny", "forbid", "deprecated", "rustfmt", "clippy"];

pub(super) fn error(at: &Ident, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Rule::UnknownAttribute, at.span(), message)
}

/// What the attributes around a call say of it.
#[derive(Clone, Default)]
pub(crate) struct Marks {
    pub stable: bool,
    pub allowed: Vec<&'static str>,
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
            if let Some(error) = forbidden_allow(attribute) {
                errors.push(error);
                continue;
            }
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

/// The error for a rule of topo's that an `#[allow(..)]` names in vain.
pub(super) fn forbidden_allow(attribute: &Attribute) -> Option<Diagnostic> {
    let lints = attribute.lints();
    let mut names =
        lints.iter().filter(|lint| syntax::allowed(lint).is_none()).filter_map(|lint| lint.path().get_ident());
    let (name, rule) = names.find_map(|name| {
        let id = name.to_string().replace('_', "-");
        Some((name, Rule::ALL.iter().find(|rule| rule.id() == id && rule.level() != Level::Warning)?))
    })?;
    Some(
        error(name, format!("`{name}` cannot be allowed"))
            .help(format!("`cargo topo explain {}` says what to do", rule.id())),
    )
}

/// A statement is no statement of Rust's, so the compiler would never see a lint of its own there.
fn statement_lint(lint: &Meta) -> Result<(), Diagnostic> {
    let name = &lint.path().segments[0].ident;
    if syntax::allowed(lint).is_some() || ["reason", "unused", "unused_variables"].iter().any(|known| name == known) {
        return Ok(());
    }
    let path = lint.path().to_token_stream().to_string().replace(' ', "");
    let error = error(name, format!("a statement cannot allow `{path}`"));
    let known: Vec<String> = Rule::ALL.iter().filter_map(|rule| rule.lint_name()).collect();
    Err(match closest(&path, known.iter().map(String::as_str)) {
        Some(meant) => error.help(format!("did you mean `{meant}`?")),
        None => {
            error.help("it takes the rules of topo that have an `allow`; a lint of the compiler's goes on the closure")
        }
    })
}

pub(super) fn unknown(name: &Ident, noun: &str, known: &[&str]) -> Diagnostic {
    let help = match closest(&name.to_string(), known.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("expected {}", either(known)),
    };
    error(name, format!("unknown {noun} `{name}`")).help(help)
}

pub(super) fn bare(attribute: &Attribute) -> Result<(), Diagnostic> {
    let name = &attribute.name;
    if matches!(attribute.meta, Meta::Path(_)) {
        Ok(())
    } else {
        Err(error(name, format!("`#[{name}]` takes no arguments")))
    }
}
