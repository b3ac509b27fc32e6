//! Gives an argument its value, as the parameter that it stands for.

use std::rc::Rc;

use proc_macro2::{Ident, TokenStream, TokenTree};
use topo_core::description::{Measure, Window};
use topo_core::diagnostic::Diagnostic;
use topo_core::operators::Parameter;
use topo_core::program::{Arguments, Closure, Emit, Function, Text};

use super::argument::{Argument, Functions};
use super::scope::BodyScope;
use super::{Resolved, Resolver, Value};
use crate::syntax;

impl Argument {
    pub fn function(&self, scope: &mut BodyScope) -> Result<Function, Diagnostic> {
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
            Functions::Closures => match self.java_lambda() {
                Some(closure) => Err(self
                    .error("a closure has its parameters between bars, and no arrow")
                    .help(format!("write `{closure}`"))),
                None => scope.capture(self.written.iter().cloned().collect()),
            },
            Functions::Holes | Functions::Either => Ok(Function {
                closure: Rc::new(Closure { tokens: TokenTree::from(Ident::new("_", self.span)).into(), parsed: None }),
                captures: Vec::new(),
                namespace: Rc::clone(&scope.module.namespace),
                called: None,
            }),
        }
    }

    fn topics(&self, scope: &mut BodyScope) -> Result<Vec<Text>, Diagnostic> {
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

    /// `(key, n) -> ..` or `n => ..`, with the same as a closure.
    fn java_lambda(&self) -> Option<String> {
        let [parameters, dash, tip, _, ..] = &self.tokens[..] else { return None };
        let is_arrow = (syntax::is_punct(dash, '-') || syntax::is_punct(dash, '=')) && syntax::is_punct(tip, '>');
        let names = match parameters {
            TokenTree::Group(list) if is_arrow => {
                Self::list(list).iter().filter_map(|it| Some(it.tokens.last()?.to_string())).collect()
            }
            TokenTree::Ident(name) if is_arrow => vec![name.to_string()],
            _ => return None,
        };
        Some(format!("|{}| ..", names.join(", ")))
    }
}

impl Resolver<'_, '_> {
    pub(super) fn evaluate(&mut self, argument: &Argument) -> Resolved<Value> {
        let chain = syntax::chain(&argument.tokens, argument.span).map_err(|error| self.report(error))?;
        let bound = self.chain(&chain)?;
        self.value(bound, argument.span)
    }

    pub(super) fn bind(&mut self, parameter: Parameter, argument: &Argument, bound: &mut Arguments) -> Resolved<()> {
        let outcome = match parameter {
            Parameter::Stores => return self.stores(argument).map(|stores| bound.stores = stores),
            Parameter::Input(_) => {
                bound.other = argument.input.map(|value| value.call);
                Ok(())
            }
            Parameter::Function(name) => match argument.function(&mut self.scope) {
                Err(error) if name == "init" && self.is_typed() && syntax::is_literal(&argument.tokens) => {
                    Err(error.help(format!("write `|| {}`", TokenStream::from_iter(argument.tokens.clone()))))
                }
                function => function.map(|function| bound.functions.push(function)),
            },
            Parameter::Consumer => Ok(()),
            Parameter::Topic => argument.text("a topic").map(|topic| bound.topics.push(topic)),
            Parameter::Topics => argument.topics(&mut self.scope).map(|topics| bound.topics = topics),
            Parameter::Pattern => argument.pattern(&mut self.scope).map(|pattern| bound.pattern = Some(pattern)),
            Parameter::StoreName => argument.text("a store's name").map(|name| bound.store_name = Some(name)),
            Parameter::Size => argument.duration().map(|size| {
                bound.window = Some(Window::Time { size_ms: size.ms, advance_ms: size.ms, grace_ms: 0 });
                bound.durations.extend([(Measure::Length, size.clone()), (Measure::Advance, size)]);
            }),
            Parameter::Retention => argument.duration().map(|it| bound.durations.push((Measure::Retention, it))),
            Parameter::Window(class) => {
                argument.window(class, &mut self.scope, &mut bound.durations).map(|window| bound.window = Some(window))
            }
            Parameter::Emit => argument.emit().map(|emit| bound.emit = Some(emit)),
        };
        outcome.map_err(|error| self.report(error))
    }
}
