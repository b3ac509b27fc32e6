//! Chooses the signature that a call means, and binds its arguments.

use proc_macro2::TokenTree;

use super::argument::Argument;
use super::{Outcome, Resolver, advice};
use crate::diagnostic::{Diagnostic, Rule};
use crate::operators::{Makes, Parameter, SIGNATURES, Signature};
use crate::program::{Arguments, Class, Kind};
use crate::syntax::Link;

impl Resolver {
    pub(super) fn overload(&mut self, receiver: Option<Kind>, link: &Link) -> Outcome<(&'static Signature, Arguments)> {
        let name = link.name.to_string();
        let mut candidates: Vec<&Signature> =
            SIGNATURES.iter().filter(|signature| signature.name == name && signature.accepts(receiver)).collect();
        if candidates.is_empty() {
            return Err(self.report(advice::no_such_operator(&link.name, receiver)));
        }
        let (namings, mut positional): (Vec<_>, Vec<_>) = Argument::list(&link.parentheses)
            .into_iter()
            .partition(|argument| matches!(argument.makes(), Some(Makes::Naming(_))));
        if matches!(candidates[0].parameters, [Parameter::Input(_), ..]) {
            self.narrow_by_input(link, &mut candidates, positional.first_mut())?;
        }

        let typed = self.is_typed();
        let likeness = |signature: &&&Signature| {
            let pairs = signature.parameters.iter().zip(&positional);
            let alike = pairs.filter(|(parameter, argument)| argument.resembles(**parameter, typed)).count();
            (signature.parameters.len() == positional.len(), alike)
        };
        // `max_by_key` keeps the last of equals, and the first declared is the likeliest.
        let signature = *candidates.iter().rev().max_by_key(likeness).expect("there is a candidate");
        let pairs = || signature.parameters.iter().copied().zip(&positional);
        let misplaced = pairs().any(|(parameter, argument)| {
            matches!(parameter, Parameter::Window(_) | Parameter::Stores) && !argument.resembles(parameter, typed)
        });
        if signature.parameters.len() != positional.len() || (misplaced && candidates.len() > 1) {
            return Err(self.report(advice::no_such_overload(link, &candidates, &positional, typed)));
        }

        let mut arguments = Arguments::default();
        let mut outcome = Ok(());
        for (parameter, argument) in pairs() {
            outcome = self.bind(parameter, argument, &mut arguments).and(outcome);
        }
        for argument in &namings {
            let named = name_with(signature, argument, &mut arguments, typed);
            // Without its one required class, `suppress` would only add a second error.
            if let Err(error) = named {
                let reported = self.report(error);
                if signature.classes.contains(&Class::Suppressed) {
                    outcome = Err(reported);
                }
            }
        }
        outcome.map(|()| (signature, arguments))
    }

    /// Evaluates the stream or table that comes first, whose kind tells the overloads of a join apart.
    fn narrow_by_input(
        &mut self,
        link: &Link,
        candidates: &mut Vec<&'static Signature>,
        first: Option<&mut Argument>,
    ) -> Outcome<()> {
        let is_chain = |argument: &&mut Argument| match argument.tokens.first() {
            Some(TokenTree::Ident(word)) => word != "_" && word != "move",
            Some(TokenTree::Punct(punct)) => punct.as_char() == '&',
            token => matches!(token, Some(TokenTree::Group(_))) && argument.builder.is_none(),
        };
        let Some(first) = first.filter(is_chain) else {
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

fn name_with(signature: &Signature, argument: &Argument, bound: &mut Arguments, typed: bool) -> Result<(), Diagnostic> {
    let (Some(builder), Some(Makes::Naming(class))) = (argument.builder, argument.makes()) else { return Ok(()) };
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
    *place = Some(argument.naming(builder, class, typed)?);
    Ok(())
}
