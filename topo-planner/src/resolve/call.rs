//! Records one call of a chain.

use std::rc::Rc;

use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::operators::Signature;
use topo_core::program::{Call, CallId, Kind, Naming, Operator};

use super::argument::Functions;
use super::{MAX_CALLS, Resolved, Resolver, Split, Value, callable, processor};
use crate::syntax::Link;

impl Resolver<'_, '_> {
    pub(super) fn call(&mut self, receiver: Option<Value>, link: &Link) -> Resolved<Value> {
        let (signature, arguments, consumer) = self.overload(receiver.map(|value| value.kind), link)?;
        self.check_types(signature, link).map_err(|error| self.report(error))?;
        if self.program.calls.len() >= MAX_CALLS {
            return Err(self.too_large(link.name.span(), &format!("{MAX_CALLS} calls")));
        }
        let copies = std::mem::take(&mut self.scope.copies);
        self.count_expansions(copies, link.name.span())?;
        let mut call = Call {
            operator: signature.operator,
            method: link.name.clone(),
            parentheses: link.parentheses.span(),
            types: if self.is_typed() { link.types.clone() } else { Vec::new() },
            namespace: Rc::clone(&self.scope.module.namespace),
            expansion: self.expansion.clone(),
            receiver: receiver.map(|value| value.call),
            arguments,
            stable: self.marks.stable,
            allowed: self.marks.allowed.clone(),
        };
        let may_wait =
            |naming: &Naming| naming.options.until.is_some() || (naming.is_passed && self.has_made_up_arguments);
        if call.operator == Operator::Suppress && !call.arguments.naming.as_ref().is_some_and(may_wait) {
            let span = call.arguments.naming.as_ref().map_or(call.method.span(), |naming| naming.span);
            let error = Diagnostic::new(Rule::WrongArguments, span, "`suppress` must be told how long to wait")
                .help(r#"pass `Suppressed().until_window_closes()` or `Suppressed().until_time_limit("5m")`"#);
            return Err(self.report(error));
        }
        if self.is_typed() {
            self.check_stores_in_reach(&call)?;
            callable::check(&call).and_then(|()| processor::check_setup(&call)).map_err(|error| self.report(error))?;
            self.report_all(processor::copied_state(&call));
            for input in call.receiver.into_iter().chain(call.arguments.other) {
                processor::check_forwards(&self.program.calls[input], &call.method)
                    .map_err(|error| self.report(error))?;
            }
        }
        let id = CallId(self.program.calls.len());
        match receiver {
            Some(Value { call: previous, kind: Kind::Split }) => {
                self.extend_split(id, previous, &mut call, consumer.is_some())?
            }
            Some(Value { call: previous, kind }) if is_windowed(kind) => self.follow_window(id, previous, &mut call),
            _ if matches!(call.operator, Operator::Split | Operator::WindowedBy) => {
                self.objects.insert(id, id);
            }
            _ => {}
        }
        self.program.calls.push(call);
        let value = Value { call: id, kind: signature.yields };
        if let Some(consumer) = consumer {
            self.consume(value, &consumer);
        }
        Ok(value)
    }

    fn check_types(&self, signature: &Signature, link: &Link) -> Result<(), Diagnostic> {
        let name = &link.name;
        let error = |message: String| Diagnostic::new(Rule::WrongArguments, name.span(), message);
        let starts_chain = signature.receivers.is_empty();
        match link.types.len() {
            2 if starts_chain && self.is_typed() => Ok(()),
            _ if starts_chain && self.is_typed() => {
                Err(error(format!("in a `Topology`, `{name}` needs the types of its keys and values"))
                    .help(format!("write `{name}::<String, i64>(..)`, with your own types")))
            }
            0 => Ok(()),
            _ if starts_chain && self.scope.functions == Functions::Either => Ok(()),
            _ if starts_chain => Err(error("a `Description` has no types".to_owned())
                .help("remove `::<..>`, or declare the const as a `Topology`")),
            _ => Err(error(format!("`{name}` takes no types")).help("remove `::<..>`; annotate a closure instead")),
        }
    }

    fn extend_split(&mut self, id: CallId, previous: CallId, call: &mut Call, is_consumed: bool) -> Resolved<()> {
        let root = self.objects[&previous];
        let Split { branches, last, finished } = self.splits.entry(root).or_default();
        if *finished {
            let error = Diagnostic::new(Rule::BranchCount, call.method.span(), "this split is already finished")
                .help("add every `branch` before `default_branch` or `no_default_branch`");
            return Err(self.report(error));
        }
        call.receiver = Some(last.replace(id).unwrap_or(root));
        *finished = call.operator != Operator::Branch;
        if call.operator != Operator::NoDefaultBranch && !is_consumed {
            branches.push(id);
        }
        self.objects.insert(id, root);
        Ok(())
    }

    /// An aggregation takes its window, and the emit strategy set so far, as its own arguments.
    fn follow_window(&mut self, id: CallId, previous: CallId, call: &mut Call) {
        let root = self.objects[&previous];
        if let Some(emit) = call.arguments.emit {
            self.emits.insert(root, emit);
            self.objects.insert(id, root);
        } else {
            call.arguments.window = self.program.calls[root].arguments.window;
            call.arguments.durations.clone_from(&self.program.calls[root].arguments.durations);
            call.arguments.emit = self.emits.get(&root).copied();
        }
    }
}

fn is_windowed(kind: Kind) -> bool {
    matches!(kind, Kind::WindowedStream | Kind::SessionStream | Kind::WindowedCogroup | Kind::SessionCogroup)
}
