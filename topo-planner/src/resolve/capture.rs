//! Finds the variables of the topology that a closure names.

use std::cell::LazyCell;
use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use topo_core::diagnostic::Diagnostic;
use topo_core::program::closure::{Mention, MentionRole, words};
use topo_core::program::{Capture, Captured, Closure, Function, Kind};

use super::scope::{BodyScope, Bound};
use super::{Value, advice};

impl BodyScope {
    /// The function that `name` stands for, if it is a parameter.
    pub(super) fn function_parameter(&mut self, name: &Ident) -> Option<Function> {
        let found = self.find_if(name, |bound| matches!(bound, Ok(Bound::Function { .. })))?;
        let Ok(Bound::Function { function, copies }) = found else { return None };
        self.copies = self.copies.saturating_add(copies);
        Some(Function::clone(&function))
    }

    /// It may take a variable that the closure does not mean, which does no harm.
    pub(super) fn capture(&mut self, tokens: TokenStream) -> Result<Function, Diagnostic> {
        let (mut captures, mut copied) = (Vec::new(), 0_usize);
        let closure = Rc::new(Closure::parse(tokens));
        let mentions = LazyCell::new(|| closure.mentions());
        for word in words(closure.tokens.clone()) {
            for variable in self.visible(&word) {
                let value = match &variable.bound {
                    Ok(Bound::Value(Value { call, kind: Kind::Store })) => Captured::Store(*call),
                    Ok(Bound::Value(Value { call, kind: Kind::Table })) => Captured::Table(*call),
                    Ok(Bound::Value(Value { call, kind: Kind::GlobalStore | Kind::GlobalTable })) => {
                        Captured::Global(*call)
                    }
                    Ok(Bound::Literal(literal)) => Captured::Literal(literal.iter().cloned().collect()),
                    Ok(Bound::Duration { duration, .. }) => Captured::Duration(duration.clone()),
                    // A closure that is bound and never called may not type-check, so a field of that name must not count.
                    Ok(Bound::Function { function, copies }) if mentions.of_outer(&variable.name).next().is_some() => {
                        copied = copied.saturating_add(*copies).saturating_add(1);
                        Captured::Function(Rc::clone(function))
                    }
                    Ok(Bound::Value(Value { kind, .. })) if !self.settings.contains(&word) => {
                        let is_called_on = |used: &&Mention| matches!(used.role, MentionRole::Receiver(_));
                        let Some(used) = mentions.of_outer(&variable.name).find(is_called_on) else { continue };
                        return Err(advice::stream_in_closure(&used.name, *kind));
                    }
                    _ => continue,
                };
                captures.push(Capture { name: variable.name.clone(), value });
            }
        }
        self.copies = self.copies.saturating_add(copied);
        Ok(Function { closure, captures, namespace: Rc::clone(&self.module.namespace), called: self.called.clone() })
    }

    /// Whether the tokens name a variable whose `let` had an error. Whatever they say would be a second one.
    pub(super) fn depends_on_failure(&self, tokens: TokenStream) -> bool {
        let has_failed = |word: &String| self.visible(word).next_back().is_some_and(|variable| variable.bound.is_err());
        self.has_failed_variable && words(tokens).iter().any(has_failed)
    }
}
