//! One argument, and what it looks like.

use std::rc::Rc;

use proc_macro2::{Delimiter, Group, Span, TokenTree};
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::operators::{Builder, Makes, Parameter};
use topo_core::program::{Duration, Text};

use super::Value;
use super::builder::WrittenBuilder;
use crate::syntax;

#[derive(Clone)]
pub(super) struct Argument {
    /// As written, with the invisible groups of `macro_rules!`.
    pub written: Vec<TokenTree>,
    pub tokens: Vec<TokenTree>,
    pub span: Span,
    /// The builder that it starts with.
    pub builder: Option<&'static Builder>,
    /// The class that it starts with, if that is a function's parameter.
    pub passed: Option<Rc<WrittenBuilder>>,
    /// Its value, once it has been evaluated as a chain.
    pub input: Option<Value>,
}

/// What stands for a function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Functions {
    /// In a `Topology`.
    Closures,
    /// In a `Description`.
    Holes,
    /// In a `fn` that a `Description` calls. Its closures and types are left out, so that it can serve both.
    Either,
}

impl Argument {
    pub fn list(group: &Group) -> Vec<Self> {
        let argument = |written: Vec<TokenTree>| {
            let tokens = syntax::flatten(written.iter().cloned());
            let builder = match tokens.first() {
                // A path such as `Joined::new` is a function of the user's own type.
                Some(TokenTree::Ident(name)) if tokens.len() == 1 || !is_path(&tokens) => {
                    Builder::called(&name.to_string())
                }
                _ => None,
            };
            let span = tokens.first().map_or(group.span(), TokenTree::span);
            Self { written, tokens, span, builder, passed: None, input: None }
        };
        syntax::split_arguments(group).into_iter().map(argument).collect()
    }

    pub fn makes(&self) -> Option<Makes> {
        self.builder.map(|builder| builder.makes)
    }

    pub fn word(&self) -> Option<String> {
        if let [TokenTree::Ident(word)] = &self.tokens[..] { Some(word.to_string()) } else { None }
    }

    pub fn array(&self) -> Option<&Group> {
        match &self.tokens[..] {
            [TokenTree::Group(group)] if group.delimiter() == Delimiter::Bracket => Some(group),
            _ => None,
        }
    }

    pub fn is_hole(&self) -> bool {
        self.word().is_some_and(|word| word == "_")
    }

    /// Whether it could be a stream, a table or a store.
    pub fn is_chain(&self) -> bool {
        match self.tokens.first() {
            Some(TokenTree::Ident(word)) => word != "_" && word != "move",
            Some(TokenTree::Punct(punct)) => punct.as_char() == '&',
            token => matches!(token, Some(TokenTree::Group(_))) && self.builder.is_none(),
        }
    }

    /// Whether it could be a closure, a path, or an expression that makes one.
    pub fn looks_like_code(&self) -> bool {
        match &self.tokens[..] {
            [] | [TokenTree::Literal(_), ..] => false,
            _ => self.builder.is_none() && self.array().is_none(),
        }
    }

    /// Whether it is the path of a constant, or a macro call: more likely a name than a function.
    fn looks_like_text(&self) -> bool {
        match &self.tokens[..] {
            path @ [.., TokenTree::Ident(last)] => {
                is_path(path) && last != "_" && !last.to_string().contains(char::is_lowercase)
            }
            other => syntax::macro_path(other).is_some(),
        }
    }

    /// A loose test, to choose among overloads. Binding then says exactly what is wrong.
    pub fn resembles(&self, parameter: Parameter, functions: Functions) -> bool {
        let starts_with_sign = || matches!(self.tokens.first(), Some(TokenTree::Punct(_)));
        match parameter {
            Parameter::Function(_) if functions == Functions::Holes => self.is_hole() || starts_with_sign(),
            Parameter::Function(_) => self.looks_like_code() && !self.looks_like_text(),
            Parameter::Consumer => starts_with_sign(),
            Parameter::Input(kind) => self.input.is_some_and(|value| value.kind == kind),
            Parameter::Topics | Parameter::Stores => self.array().is_some(),
            Parameter::Pattern => self.makes() == Some(Makes::Pattern),
            Parameter::Window(class) => self.makes() == Some(Makes::Window(class)),
            Parameter::Emit => self.word().is_some(),
            Parameter::Size | Parameter::Retention if setting_arguments(&self.tokens).is_some() => true,
            Parameter::Topic | Parameter::StoreName | Parameter::Size | Parameter::Retention => {
                matches!(self.tokens[..], [TokenTree::Literal(_)])
            }
        }
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Rule::WrongArguments, self.span, message)
    }

    /// `noun` has its article: "a topic".
    pub fn text(&self, noun: &str) -> Result<Text, Diagnostic> {
        syntax::string(&self.tokens).ok_or_else(|| {
            let help = match noun {
                "a topic" | "a pattern" => {
                    "write a fixed name here; to use another on a cluster, map it with `Config::topic`"
                }
                _ => "write the text in place, or join literals with `concat!`",
            };
            self.error(format!("{noun} must be a string literal"))
                .note("a topology is planned while the macro expands, before any constant or expression has a value")
                .help(help)
        })
    }

    pub fn duration(&self) -> Result<Duration, Diagnostic> {
        let Some(list) = setting_arguments(&self.tokens) else {
            return Ok(Duration { ms: self.literal_ms()?, setting: None });
        };
        let [name, default] = &Self::list(list)[..] else {
            let error = self.error("a `Setting` takes a name and a default");
            return Err(error.help(r#"write `Setting("window", "1h")`"#));
        };
        Ok(Duration { setting: Some(name.text("the name of a setting")?), ms: default.literal_ms()? })
    }

    fn literal_ms(&self) -> Result<i64, Diagnostic> {
        let text = syntax::string(&self.tokens).ok_or_else(|| {
            self.error("a duration must be a string literal")
                .note("it shapes what the stores keep, so the macro must know it")
                .help(r#"write it as `"500ms"`, `"30s"`, `"5m"`, `"1h"` or `"7d"`"#)
                .help(r#"to change it without a release, write `Setting("name", "1h")` with a literal default"#)
        })?;
        syntax::duration_ms(&text)
    }
}

/// The parentheses of `Setting(..)`.
pub(super) fn setting_arguments(tokens: &[TokenTree]) -> Option<&Group> {
    match tokens {
        [TokenTree::Ident(word), TokenTree::Group(list)] if word == "Setting" => Some(list),
        _ => None,
    }
}

fn is_path(tokens: &[TokenTree]) -> bool {
    tokens.iter().all(|token| match token {
        TokenTree::Punct(punct) => punct.as_char() == ':',
        token => matches!(token, TokenTree::Ident(_)),
    })
}
