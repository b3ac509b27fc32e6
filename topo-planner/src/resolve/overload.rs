//! Chooses the signature that a call means, and binds its arguments.

use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::operators::{Makes, Parameter, SIGNATURES, Signature};
use topo_core::program::{Arguments, Class, Kind};

use super::argument::Argument;
use super::scope::BodyScope;
use super::{Resolved, Resolver, advice};
use crate::syntax::Link;

impl Resolver<'_, '_> {
    /// Also returns the consumer of a branch, which can run only once the call is made.
    pub(super) fn overload(
        &mut self,
        receiver: Option<Kind>,
        link: &Link,
    ) -> Resolved<(&'static Signature, Arguments, Option<Argument>)> {
        let name = link.name.to_string();
        let mut candidates: Vec<&Signature> =
            SIGNATURES.iter().filter(|signature| signature.name == name && signature.accepts(receiver)).collect();
        if candidates.is_empty() {
            let functions = self.scope.module.callable_names();
            return Err(self.report(advice::no_such_operator(&link.name, receiver, &functions)));
        }
        let written = self.scope.arguments(&link.parentheses).map_err(|error| self.report(error))?;
        let (namings, mut positional): (Vec<_>, Vec<_>) =
            written.into_iter().partition(|argument| matches!(argument.makes(), Some(Makes::Naming(_))));
        if matches!(candidates[0].parameters, [Parameter::Input(_), ..]) {
            self.narrow_by_input(link, &mut candidates, positional.first_mut())?;
        }

        let functions = self.scope.functions;
        let similarity = |signature: &&&Signature| {
            let pairs = signature.parameters.iter().zip(&positional);
            let alike = pairs.filter(|(parameter, argument)| argument.resembles(**parameter, functions)).count();
            (signature.parameters.len() == positional.len(), alike)
        };
        // `max_by_key` keeps the last of equals, and the first declared is the likeliest.
        let signature = *candidates.iter().rev().max_by_key(similarity).expect("there is a candidate");
        let pairs = || signature.parameters.iter().copied().zip(&positional);
        let misplaced = pairs().any(|(parameter, argument)| {
            matches!(parameter, Parameter::Window(_) | Parameter::Stores) && !argument.resembles(parameter, functions)
        });
        if signature.parameters.len() != positional.len() || (misplaced && candidates.len() > 1) {
            return Err(self.report(advice::no_such_overload(link, &candidates, &positional, functions)));
        }

        let mut arguments = Arguments::default();
        let mut outcome = Ok(());
        for (parameter, argument) in pairs() {
            outcome = self.bind(parameter, argument, &mut arguments).and(outcome);
        }
        for argument in &namings {
            let named = name_with(signature, argument, &mut arguments, &mut self.scope);
            // Without its one required class, `suppress` would only add a second error.
            if let Err(error) = named {
                let reported = self.report(error);
                if signature.classes.contains(&Class::Suppressed) {
                    outcome = Err(reported);
                }
            }
        }
        let consumer = positional.pop().filter(|_| signature.parameters.last() == Some(&Parameter::Consumer));
        outcome.map(|()| (signature, arguments, consumer))
    }

    /// Evaluates the stream or table that comes first, whose kind tells the overloads of a join apart.
    fn narrow_by_input(
        &mut self,
        link: &Link,
        candidates: &mut Vec<&'static Signature>,
        first: Option<&mut Argument>,
    ) -> Resolved<()> {
        let Some(first) = first.filter(|argument| argument.is_chain()) else {
            return Err(self.report(advice::wrong_input(link, link.parentheses.span(), None, candidates)));
        };
        let value = self.evaluate(first)?;
        first.input = Some(value);
        let takes = |signature: &&Signature| signature.parameters[0] == Parameter::Input(value.kind);
        if !candidates.iter().any(takes) {
            return Err(self.report(advice::wrong_input(link, first.span, Some(value.kind), candidates)));
        }
        candidates.retain(takes);
        Ok(())
    }
}

fn name_with(
    signature: &Signature,
    argument: &Argument,
    bound: &mut Arguments,
    scope: &mut BodyScope,
) -> Result<(), Diagnostic> {
    let Some(Makes::Naming(class)) = argument.makes() else { return Ok(()) };
    if !signature.classes.contains(&class) {
        return Err(advice::wrong_class(argument, class, signature));
    }
    let place = match class {
        Class::Materialized => &mut bound.materialized,
        Class::Pinned => &mut bound.pinned,
        _ => &mut bound.naming,
    };
    if place.is_some() {
        return Err(Diagnostic::new(Rule::WrongNamingClass, argument.span, format!("`{class:?}` is given twice"))
            .help("chain all of its options on one"));
    }
    *place = Some(argument.naming(class, scope)?);
    Ok(())
}
