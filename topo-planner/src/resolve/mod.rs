//! Gives the syntax of a const its meaning: variables, overloads and literal values.

mod advice;
mod argument;
mod attributes;
mod bind;
mod builder;
mod call;
mod callable;
mod capture;
mod inline;
mod literal;
mod marks;
mod module;
mod overload;
mod processor;
mod scope;
mod stores;
mod uncalled;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use proc_macro2::{Group, Ident, Span};

pub(crate) use advice::distinct;
use argument::{Argument, Functions};
use marks::Marks;
pub(crate) use module::{Library, Module};
use scope::{BodyScope, Bound};
pub(crate) use uncalled::check_uncalled;

use crate::syntax::{self, Body, Chain, Const, Link, MAX_NESTING, Pattern, Start, StatementKind};
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::program::closure::words;
use topo_core::program::{CallId, Emit, Expansion, Form, Kind, Program};

/// How many calls a const may have.
const MAX_CALLS: usize = 20_000;

/// How many calls of a `Topology` may be connected. The compiler infers their types together, in quadratic time.
const MAX_CONNECTED_CALLS: usize = 2_000;

#[derive(Clone, Copy)]
struct Value {
    call: CallId,
    kind: Kind,
}

/// An error has been recorded. What depends on its place is skipped, so that one mistake makes one error.
#[derive(Clone, Copy)]
struct Reported;

type Resolved<T> = Result<T, Reported>;

struct Resolver<'l, 'f> {
    program: Program,
    diagnostics: Vec<Diagnostic>,
    library: &'l mut Library<'f>,
    scope: BodyScope,
    /// In Java, a split and a windowed stream are objects that later calls change, also through a variable.
    /// This is the call that made the object, for each call that yields one.
    objects: BTreeMap<CallId, CallId>,
    splits: HashMap<CallId, Split>,
    emits: HashMap<CallId, Emit>,
    /// Those of the statements and functions around the current call.
    marks: Marks,
    depth: usize,
    expansion: Option<Rc<Expansion>>,
    expansions: usize,
    /// The functions that are being inlined, outermost first.
    open_functions: Vec<(Option<String>, usize)>,
    /// Those whose next call would only repeat an error.
    failed_functions: HashSet<(Option<String>, usize)>,
    is_too_large: bool,
    /// Whether it checks a function that no const calls.
    has_made_up_arguments: bool,
}

#[derive(Default)]
struct Split {
    /// Those that no consumer has taken.
    branches: Vec<CallId>,
    last: Option<CallId>,
    finished: bool,
}

pub(crate) fn resolve(item: Const, module: &Rc<Module>, library: &mut Library<'_>) -> (Program, Vec<Diagnostic>) {
    let mut resolver = Resolver::new(Program::new(item.visibility, item.name, item.form), module, library);
    resolver.diagnostics = item.diagnostics;
    resolver.const_attributes(item.attributes);
    for statement in &item.body.statements {
        let first = CallId(resolver.program.calls.len());
        let _ = resolver.statement(statement);
        resolver.program.statements.push(first..CallId(resolver.program.calls.len()));
    }
    resolver.check_size();
    (Program { unconfirmed: resolver.scope.unconfirmed, ..resolver.program }, resolver.diagnostics)
}

impl<'l, 'f> Resolver<'l, 'f> {
    fn new(program: Program, module: &Rc<Module>, library: &'l mut Library<'f>) -> Self {
        let (functions, settings) = match &program.form {
            Form::Description => (Functions::Holes, None),
            Form::Topology { settings, .. } => (Functions::Closures, settings.as_ref()),
        };
        let settings = settings.map(|settings| words(settings.pattern.clone())).unwrap_or_default();
        Self {
            program,
            diagnostics: Vec::new(),
            library,
            scope: BodyScope::new(Rc::clone(module), functions, Rc::new(settings)),
            objects: BTreeMap::new(),
            splits: HashMap::new(),
            emits: HashMap::new(),
            marks: Marks::default(),
            depth: 0,
            expansion: None,
            expansions: 0,
            open_functions: Vec::new(),
            failed_functions: HashSet::new(),
            is_too_large: false,
            has_made_up_arguments: false,
        }
    }

    fn report(&mut self, diagnostic: Diagnostic) -> Reported {
        self.diagnostics.push(Diagnostic { expansion: self.expansion.clone(), ..diagnostic });
        Reported
    }

    fn report_all(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        for diagnostic in diagnostics {
            self.report(diagnostic);
        }
    }

    fn is_typed(&self) -> bool {
        self.scope.functions == Functions::Closures
    }

    /// Returns the value of its tail, if it has one.
    fn body(&mut self, body: &Body) -> Option<Resolved<Bound>> {
        let mut last = None;
        for statement in &body.statements {
            last = self.statement(statement);
        }
        last.filter(|_| body.has_tail)
    }

    /// Returns the value of its chain, if it has one.
    fn statement(&mut self, statement: &syntax::Statement) -> Option<Resolved<Bound>> {
        let (outer_marks, mut errors) = (self.marks.clone(), Vec::new());
        self.marks.add(&Marks::of(&statement.attributes, "statement", &mut errors));
        self.report_all(errors);
        let bound = match &statement.action {
            Some(StatementKind::For { keyword, rows, body }) => {
                let _ = self.repeat(*keyword, &statement.pattern, rows, body);
                None
            }
            Some(StatementKind::Chain(chain)) => Some(self.chain(chain)),
            None => Some(Err(Reported)),
        };
        self.marks = outer_marks;
        bound.inspect(|bound| self.bind_pattern(&statement.pattern, bound))
    }

    fn bind_pattern(&mut self, pattern: &Pattern, bound: &Resolved<Bound>) {
        match pattern {
            Pattern::Discard => {}
            Pattern::Variable(name) => self.bind_variable(Some(name), bound.clone()),
            Pattern::List { span, names } => {
                let values = bound.clone().and_then(|bound| self.take_apart(bound, names.len(), *span));
                for (index, name) in names.iter().enumerate() {
                    let value = values.as_ref().map(|values| Bound::Value(values[index])).map_err(|_| Reported);
                    self.bind_variable(name.as_ref(), value);
                }
            }
        }
    }

    /// As in Rust, `_` or a name that starts with it says that the value is meant to go nowhere.
    fn bind_variable(&mut self, name: Option<&Ident>, bound: Resolved<Bound>) {
        if let Ok(Bound::Value(Value { call, .. })) = bound
            && name.is_none_or(|name| name.to_string().starts_with('_'))
        {
            self.program.calls[call].allowed.push(Rule::UnusedStream.id());
        }
        if let Some(name) = name {
            self.scope.bind(name, bound);
        }
    }

    /// Those of an array, or the branches of a finished split.
    fn elements(&self, bound: &Bound) -> Option<Vec<Value>> {
        match bound {
            Bound::Array(values) => Some(values.clone()),
            Bound::Value(Value { call, kind: Kind::Branches }) => {
                let branches = &self.splits[&self.objects[call]].branches;
                Some(branches.iter().map(|&call| Value { call, kind: Kind::Stream }).collect())
            }
            _ => None,
        }
    }

    fn take_apart(&mut self, bound: Bound, wanted: usize, pattern: Span) -> Resolved<Vec<Value>> {
        let error = |message: String| Diagnostic::new(Rule::BranchCount, pattern, message);
        let error = match (self.elements(&bound), bound) {
            (Some(values), _) if values.len() == wanted => return Ok(values),
            (Some(values), Bound::Array(_)) => {
                error(format!("the array has a length of {}, but the pattern takes {wanted}", values.len()))
            }
            (Some(branches), _) => {
                let noun = if branches.len() == 1 { "branch" } else { "branches" };
                error(format!("the split has {} {noun}, but the pattern takes {wanted}", branches.len()))
                    .help("give each `branch` and `default_branch` that has no consumer one name, or `_`, in order")
            }
            (None, bound) => {
                let kind = self.value(bound, pattern)?.kind;
                error(format!("`let [..]` takes the branches of a split, but this is {}", kind.noun())).help(match kind
                {
                    Kind::Split => "end the split with `.default_branch()` or `.no_default_branch()`",
                    _ => "bind it to one variable: `let x = ...`",
                })
            }
        };
        Err(self.report(error))
    }

    /// For a place where only the result of an operator will do.
    fn value(&mut self, bound: Bound, span: Span) -> Resolved<Value> {
        let error = |noun: &str| {
            Diagnostic::new(Rule::WrongReceiver, span, format!("expected a stream or a table here, not {noun}"))
        };
        let error = match bound {
            Bound::Value(value) => return Ok(value),
            Bound::Array(_) => error("an array").help("take it apart first: `let [a, b] = ...;`"),
            Bound::Nothing { function } => {
                Diagnostic::new(Rule::WrongReceiver, span, format!("`{function}` returns nothing"))
                    .help("declare its result, as in `-> Stream`, and end it with a chain that has no `;`")
            }
            Bound::Literal(_) | Bound::Duration { .. } => {
                error("a literal").help("to read a topic, write `stream(..)`")
            }
            Bound::Function { .. } => error("a function"),
            Bound::Class(class) => error(&format!("a `{}`", class.builder.name)),
        };
        Err(self.report(error))
    }

    fn chain(&mut self, chain: &Chain) -> Resolved<Bound> {
        let mut bound = match &chain.start {
            Start::Link => None,
            Start::Variable(name) => Some(self.variable(name, &chain.links)?),
            Start::Array(array) => Some(self.nested(array.span(), |resolver| resolver.array(array))?),
        };
        for link in &chain.links {
            let receiver = bound.map(|bound| self.value(bound, link.name.span())).transpose()?;
            bound = Some(self.link(receiver, link)?);
        }
        match &chain.broken_end {
            Some(error) => Err(self.report(error.clone())),
            None => Ok(bound.expect("a chain starts with a variable, an array or a call")),
        }
    }

    fn link(&mut self, receiver: Option<Value>, link: &Link) -> Resolved<Bound> {
        let span = link.name.span();
        if self.scope.depends_on_failure(link.parentheses.stream()) {
            return Err(Reported);
        }
        let is_function = receiver.is_none() && !module::is_source(&link.name);
        match is_function.then(|| self.library.find(&self.scope.module, &link.name)).flatten() {
            Some(Ok(callee)) => self.call_function(&callee, link),
            Some(Err(error)) => Err(self.report(error)),
            None => self.nested(span, |resolver| resolver.call(receiver, link)).map(Bound::Value),
        }
    }

    fn array(&mut self, array: &Group) -> Resolved<Bound> {
        Argument::list(array).iter().map(|element| self.evaluate(element)).collect::<Resolved<_>>().map(Bound::Array)
    }

    /// Every recursion of the resolver passes through here.
    fn nested<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Resolved<T>) -> Resolved<T> {
        if self.is_too_large {
            return Err(Reported);
        }
        if self.depth > MAX_NESTING {
            return Err(self.report(syntax::too_deep(span)));
        }
        self.depth += 1;
        let outcome = work(self);
        self.depth -= 1;
        outcome
    }

    fn too_large(&mut self, span: Span, limit: &str) -> Reported {
        if std::mem::replace(&mut self.is_too_large, true) {
            return Reported;
        }
        let message = format!("`{}` has more than {limit}", self.program.name);
        self.report(Diagnostic::new(Rule::TooLarge, span, message).help("divide it among several applications"))
    }

    /// A const that is too large keeps no calls, whose closures would keep the compiler busy long after the error.
    fn check_size(&mut self) {
        let calls = &self.program.calls;
        if self.is_typed() && !self.is_too_large && calls.len() > MAX_CONNECTED_CALLS {
            let connected = self.program.connected_calls();
            if let Some(&excess) = connected.iter().find_map(|calls| calls.get(MAX_CONNECTED_CALLS)) {
                let message = format!("more than {MAX_CONNECTED_CALLS} calls of `{}` are connected", self.program.name);
                let error = Diagnostic::new(Rule::TooLarge, calls[excess].method.span(), message)
                    .note(
                        "the compiler infers their types together, and its time grows with the square of their number",
                    )
                    .help(r#"pass the records through a topic: `.to("t")`, and then `stream::<K, V>("t")`"#);
                self.diagnostics.push(error.within(&calls[excess]));
                self.is_too_large = true;
            }
        }
        if self.is_too_large {
            self.program.calls.clear();
            self.program.statements.clear();
            self.scope.unconfirmed.clear();
        }
    }

    fn variable(&mut self, name: &Ident, links: &[Link]) -> Resolved<Bound> {
        if let Some(bound) = self.scope.find_if(name, |_| true) {
            return bound;
        }
        let diagnostic = match self.is_setting(name) {
            true => advice::settings_outside_closure(name),
            false => advice::unknown_variable(name, links.first(), self.scope.names(), !self.open_functions.is_empty()),
        };
        if !self.is_setting(name) {
            self.scope.bind(name, Err(Reported));
        }
        Err(self.report(diagnostic))
    }
}
