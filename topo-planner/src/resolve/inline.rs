//! Calls of functions, loops and the consumers of branches. Each is inlined where Java would run it.

use std::rc::Rc;

use proc_macro2::{Delimiter, Group, Ident, Span, TokenTree};
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::program::{Cause, Expansion, Kind};

use super::argument::{Argument, Functions, setting_arguments};
use super::module::Callee;
use super::scope::{BodyScope, Bound};
use super::{Reported, Resolved, Resolver, Value};
use crate::syntax::{self, Body, Link, Pattern, Returns, Type};

/// How many calls of functions and rounds of loops a const may have. They can multiply with no operator among them.
const MAX_EXPANSIONS: usize = 20_000;

impl Resolver<'_, '_> {
    pub(super) fn call_function(&mut self, callee: &Callee, link: &Link) -> Resolved<Bound> {
        let (declared, key) = (callee.declared(), callee.key());
        let function = &declared.syntax;
        declared.called.set(true);
        if self.failed_functions.contains(&key) {
            return Err(Reported);
        }
        // These errors are the function's own, so they name no call.
        let in_block = callee.module.diagnostics.iter().filter(|_| callee.module.id.is_some());
        let errors: Vec<Diagnostic> = in_block.chain(&function.diagnostics).cloned().collect();
        if !errors.is_empty() {
            self.diagnostics.extend(errors);
            self.failed_functions.insert(key);
            return Err(Reported);
        }
        if self.open_functions.contains(&key) {
            let error = Diagnostic::new(Rule::Recursion, link.name.span(), format!("`{}` calls itself", function.name))
                .note("a function is inlined at each call, and a topology has no `if` that could end that")
                .help("to repeat statements, write a `for`");
            return Err(self.report(error));
        }
        let arguments = self.nested(link.name.span(), |resolver| resolver.pass(function, link))?;
        self.inline(callee, arguments, &link.name)
    }

    pub(super) fn inline(&mut self, callee: &Callee, arguments: Vec<Bound>, called: &Ident) -> Resolved<Bound> {
        let (declared, key) = (callee.declared(), callee.key());
        let function = &declared.syntax;
        let functions =
            if self.scope.functions == Functions::Closures { Functions::Closures } else { Functions::Either };
        let mut scope = BodyScope::new(Rc::clone(&callee.module), functions, Rc::clone(&self.scope.settings));
        scope.called = Some(self.scope.called.as_ref().unwrap_or(called).clone());
        for ((name, _), argument) in function.parameters.iter().zip(arguments).filter(|((name, _), _)| name != "_") {
            scope.bind(name, Ok(argument));
        }
        let (outer, outer_marks) = (std::mem::replace(&mut self.scope, scope), self.marks.clone());
        self.marks.add(&declared.marks);
        self.open_functions.push(key.clone());
        let result = self.expand(Cause::Call(called.clone()), |resolver| {
            let tail = resolver.body(&function.body);
            resolver.result(function, tail, called)
        });
        self.open_functions.pop();
        self.marks = outer_marks;
        let inner = std::mem::replace(&mut self.scope, outer);
        self.scope.unconfirmed.extend(inner.unconfirmed);
        self.failed_functions.extend(result.is_err().then_some(key));
        result
    }

    /// Evaluates the arguments from left to right, as Java does.
    fn pass(&mut self, function: &syntax::Function, link: &Link) -> Resolved<Vec<Bound>> {
        let name = &link.name;
        let error = |message: String| Diagnostic::new(Rule::WrongArguments, name.span(), message);
        if !link.types.is_empty() {
            let help = "remove `::<..>`: they are inferred at each call";
            return Err(self.report(error(format!("`{name}` takes no types")).help(help)));
        }
        let arguments = self.scope.arguments(&link.parentheses).map_err(|error| self.report(error))?;
        let wanted = function.parameters.len();
        if arguments.len() != wanted {
            let noun = if wanted == 1 { "argument" } else { "arguments" };
            let error = error(format!("`{name}` takes {wanted} {noun}, not {}", arguments.len()));
            return Err(self.report(error.help(format!("it is declared as `{function}`"))));
        }
        let pairs = function.parameters.iter().zip(arguments);
        let passed: Vec<_> =
            pairs.map(|((parameter, ty), argument)| self.pass_one(name, parameter, *ty, argument)).collect();
        passed.into_iter().collect()
    }

    fn pass_one(&mut self, function: &Ident, parameter: &Ident, ty: Type, argument: Argument) -> Resolved<Bound> {
        let declared = || format!("`{function}` declares `{parameter}: {ty}`");
        let passed = match ty {
            Type::Handle(kind) if argument.is_chain() => match self.evaluate(&argument)? {
                value if value.kind == kind => Ok(Bound::Value(value)),
                value => Err(super::advice::wrong_kind(argument.span, kind, value.kind)),
            },
            Type::Handle(kind) => Err(argument.error(format!("expected {}", kind.noun()))),
            Type::Name => match argument.text("a name") {
                Ok(_) => Ok(Bound::Literal(argument.tokens)),
                Err(error) => Err(error.help("to use another topic on a cluster, map the name with `Config::topic`")),
            },
            Type::Duration => {
                argument.duration().map(|duration| Bound::Duration { literal: argument.tokens, duration })
            }
            Type::Class(name) => match argument.builder.filter(|builder| builder.name == name) {
                Some(_) => argument.written(&mut self.scope).map(|class| Bound::Class(Rc::new(class))),
                None => Err(argument.error(format!("expected `{name}(..)`"))),
            },
            Type::Function => {
                let function = argument.function(&mut self.scope);
                let copies = std::mem::take(&mut self.scope.copies);
                function.map(|function| Bound::Function { function: Rc::new(function), copies })
            }
        };
        passed.map_err(|error| self.report(error.note(declared())))
    }

    fn result(
        &mut self,
        function: &syntax::Function,
        tail: Option<Resolved<Bound>>,
        called: &Ident,
    ) -> Resolved<Bound> {
        let Some(Returns { span, kind, length }) = function.returns else {
            return tail.transpose().map(|_| Bound::Nothing { function: called.clone() });
        };
        let name = &function.name;
        let wanted = length.map_or(kind.noun().to_owned(), |length| format!("an array of {length}"));
        let error = |found: &str| {
            Diagnostic::new(Rule::WrongArguments, span, format!("`{name}` must return {wanted}, but it {found}"))
        };
        let Some(tail) = tail.transpose()? else {
            return Err(self.report(error("has no result").help("end it with a chain that has no `;`")));
        };
        let Some(length) = length else {
            let value = self.value(tail, span)?;
            return if value.kind == kind {
                Ok(Bound::Value(value))
            } else {
                Err(self.report(error(&format!("ends in {}", value.kind.noun()))))
            };
        };
        let found = match (self.elements(&tail), tail) {
            (Some(values), _) if values.len() != length => format!("ends in one of {}", values.len()),
            (Some(values), _) => match values.iter().find(|value| value.kind != kind) {
                Some(other) => format!("has {} among them, in place of {}", other.kind.noun(), kind.noun()),
                None => return Ok(Bound::Array(values)),
            },
            (None, tail) => format!("ends in {}", self.value(tail, span)?.kind.noun()),
        };
        Err(self.report(error(&found)))
    }

    /// Stops at the first round with an error, which the others would repeat.
    pub(super) fn repeat(&mut self, keyword: Span, pattern: &Pattern, rows: &Group, body: &Body) -> Resolved<()> {
        if self.scope.depends_on_failure(rows.stream()) {
            return Err(Reported);
        }
        let rows = self.scope.arguments(rows).map_err(|error| self.report(error))?;
        for (row, number) in rows.into_iter().zip(1..) {
            let literals = self.row(row, pattern).map_err(|error| self.report(error))?;
            self.expand(Cause::Round { keyword, number }, |resolver| {
                resolver.block(pattern, literals.into_iter(), body);
                Ok(())
            })?;
        }
        Ok(())
    }

    /// One literal for each place in the pattern.
    fn row(&mut self, row: Argument, pattern: &Pattern) -> Result<Vec<Bound>, Diagnostic> {
        let tuple = match &row.tokens[..] {
            [TokenTree::Group(tuple)] if tuple.delimiter() == Delimiter::Parenthesis => {
                Some(self.scope.arguments(tuple)?)
            }
            _ => None,
        };
        let items = match (pattern, tuple) {
            (Pattern::List { names, .. }, Some(items)) if items.len() == names.len() => items,
            (Pattern::List { names, .. }, _) => {
                return Err(row.error(format!("expected a tuple of {}, as the `for` takes it apart", names.len())));
            }
            (_, Some(_)) => {
                return Err(row.error("a `for` takes each tuple apart").help("write `for (a, b) in [..]`"));
            }
            (_, None) => vec![row],
        };
        let literal = |item: Argument| {
            if syntax::is_literal(&item.tokens) {
                return Ok(Bound::Literal(item.tokens));
            } else if setting_arguments(&item.tokens).is_some() {
                return Ok(Bound::Duration { duration: item.duration()?, literal: item.tokens });
            }
            Err(item
                .error("a `for` runs over literals, or tuples of them")
                .help("to treat several streams alike, write a `fn` and call it for each"))
        };
        items.into_iter().map(literal).collect()
    }

    /// Java's `Branched.withConsumer`, which runs before the next branch is made.
    pub(super) fn consume(&mut self, branch: Value, consumer: &Argument) {
        let mut errors = Vec::new();
        let (pattern, body) = syntax::consumer(&consumer.tokens, consumer.span, &mut errors);
        self.report_all(errors);
        self.block(&pattern, [Bound::Value(Value { kind: Kind::Stream, ..branch })].into_iter(), &body);
    }

    /// Runs statements that see the variables around them, and whose own variables end with them.
    fn block(&mut self, pattern: &Pattern, values: impl Iterator<Item = Bound>, body: &Body) {
        self.scope.open_block();
        for (name, value) in pattern.names().into_iter().zip(values) {
            self.bind_variable(name, Ok(value));
        }
        self.body(body);
        self.scope.close_block();
    }

    /// Fails if `work` reports any error.
    fn expand<T>(&mut self, cause: Cause, work: impl FnOnce(&mut Self) -> Resolved<T>) -> Resolved<T> {
        let expansion = Rc::new(Expansion { cause, outer: self.expansion.clone() });
        self.count_expansions(1, expansion.span())?;
        let (errors, span) = (self.diagnostics.len(), expansion.span());
        let outer = self.expansion.replace(expansion);
        let result = self.nested(span, work);
        self.expansion = outer;
        if self.diagnostics.len() > errors { Err(Reported) } else { result }
    }

    pub(super) fn count_expansions(&mut self, more: usize, span: Span) -> Resolved<()> {
        self.expansions = self.expansions.saturating_add(more);
        if self.expansions <= MAX_EXPANSIONS {
            return Ok(());
        }
        Err(self.too_large(span, &format!("{MAX_EXPANSIONS} calls of functions and rounds of loops")))
    }
}
