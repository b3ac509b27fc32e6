//! One argument: what it looks like, and its value as the parameter that it stands for.

use std::rc::Rc;

use proc_macro2::{Delimiter, Group, Ident, Span, TokenTree};
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::operators::{Builder, Makes, Parameter};
use topo_core::program::{Arguments, Closure, Emit, Function, Text};

use super::scope::{Functions, Scope};
use super::{Outcome, Resolver, Value};
use crate::syntax;

pub(super) struct Argument {
    /// As written, with the invisible groups of `macro_rules!`.
    written: Vec<TokenTree>,
    pub tokens: Vec<TokenTree>,
    pub span: Span,
    /// The builder that it starts with.
    pub builder: Option<&'static Builder>,
    /// Its value, once it has been evaluated as a chain.
    pub input: Option<Value>,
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
            Self { written, tokens, span, builder, input: None }
        };
        syntax::split_arguments(group).into_iter().map(argument).collect()
    }

    pub fn makes(&self) -> Option<Makes> {
        self.builder.map(|builder| builder.makes)
    }

    fn word(&self) -> Option<String> {
        if let [TokenTree::Ident(word)] = &self.tokens[..] { Some(word.to_string()) } else { None }
    }

    pub fn array(&self) -> Option<&Group> {
        match &self.tokens[..] {
            [TokenTree::Group(group)] if group.delimiter() == Delimiter::Bracket => Some(group),
            _ => None,
        }
    }

    fn is_hole(&self) -> bool {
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
            [TokenTree::Ident(_), TokenTree::Punct(bang), TokenTree::Group(_)] => bang.as_char() == '!',
            path @ [.., TokenTree::Ident(last)] => {
                is_path(path) && last != "_" && !last.to_string().contains(char::is_lowercase)
            }
            _ => false,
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

    pub fn duration_ms(&self) -> Result<i64, Diagnostic> {
        let text = syntax::string(&self.tokens).ok_or_else(|| {
            self.error("a duration must be a string literal")
                .note("it shapes what the stores keep, so it is fixed at compile time")
                .help(r#"write it as `"500ms"`, `"30s"`, `"5m"`, `"1h"` or `"7d"`"#)
        })?;
        syntax::duration_ms(&text)
    }

    pub fn function(&self, scope: &mut Scope) -> Result<Function, Diagnostic> {
        if let [TokenTree::Ident(name)] = &self.tokens[..]
            && let Some(function) = scope.function_parameter(name)
        {
            return Ok(function);
        }
        match scope.functions {
            Functions::Holes if !self.looks_like_code() => Err(self.error("expected `_` for a function")),
            _ if !self.looks_like_code() => Err(self.error("expected a closure or a function")),
            Functions::Closures if self.is_hole() => Err(self
                .error("a `Topology` runs, so it needs a closure or a function here")
                .help("for the names alone, declare the const as a `Description`")),
            Functions::Holes if !self.is_hole() => Err(self
                .error("a `Description` takes `_` for each function, because it never runs one")
                .help("write `_`, or declare the const as a `Topology`")),
            Functions::Closures => Ok(scope.capture(self.written.iter().cloned().collect())),
            Functions::Holes | Functions::Either => Ok(Function {
                closure: Rc::new(Closure { tokens: TokenTree::from(Ident::new("_", self.span)).into(), parsed: None }),
                captures: Vec::new(),
                namespace: Rc::clone(&scope.module.namespace),
            }),
        }
    }

    fn topics(&self, scope: &mut Scope) -> Result<Vec<Text>, Diagnostic> {
        let topics = self.array().map(|array| scope.arguments(array)).transpose()?.unwrap_or_default();
        if topics.is_empty() {
            return Err(self.error("a stream needs at least one topic"));
        }
        topics.iter().map(|topic| topic.text("a topic")).collect()
    }

    fn emit(&self) -> Result<Emit, Diagnostic> {
        match self.word().as_deref() {
            Some("OnWindowClose") => Ok(Emit::OnWindowClose),
            Some("OnWindowUpdate") => Ok(Emit::OnWindowUpdate),
            _ => Err(self.error("expected `OnWindowClose` or `OnWindowUpdate`")),
        }
    }
}

fn is_path(tokens: &[TokenTree]) -> bool {
    tokens.iter().all(|token| match token {
        TokenTree::Punct(punct) => punct.as_char() == ':',
        token => matches!(token, TokenTree::Ident(_)),
    })
}

impl Resolver<'_, '_> {
    pub(super) fn evaluate(&mut self, argument: &Argument) -> Outcome<Value> {
        let chain = syntax::chain(&argument.tokens, argument.span).map_err(|error| self.report(error))?;
        let bound = self.chain(&chain)?;
        self.value(bound, argument.span)
    }

    pub(super) fn bind(&mut self, parameter: Parameter, argument: &Argument, bound: &mut Arguments) -> Outcome<()> {
        let outcome = match parameter {
            Parameter::Stores => return self.stores(argument).map(|stores| bound.stores = stores),
            Parameter::Input(_) => {
                bound.other = argument.input.map(|value| value.call);
                Ok(())
            }
            Parameter::Function(_) => argument.function(&mut self.scope).map(|function| bound.functions.push(function)),
            Parameter::Consumer => Ok(()),
            Parameter::Topic => argument.text("a topic").map(|topic| bound.topics.push(topic)),
            Parameter::Topics => argument.topics(&mut self.scope).map(|topics| bound.topics = topics),
            Parameter::Pattern => argument.pattern(&mut self.scope).map(|pattern| bound.pattern = Some(pattern)),
            Parameter::StoreName => argument.text("a store's name").map(|name| bound.store_name = Some(name)),
            Parameter::Size => argument.duration_ms().map(|size_ms| {
                bound.window = Some(topo_core::description::Window::Time { size_ms, advance_ms: size_ms, grace_ms: 0 });
            }),
            Parameter::Retention => argument.duration_ms().map(|ms| bound.retention_ms = Some(ms)),
            Parameter::Window(class) => {
                argument.window(class, &mut self.scope).map(|window| bound.window = Some(window))
            }
            Parameter::Emit => argument.emit().map(|emit| bound.emit = Some(emit)),
        };
        outcome.map_err(|error| self.report(error))
    }
}
