//! Checks the functions that no const calls, by calling each with made-up arguments.

use std::collections::HashSet;
use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::operators::{Builder, Head};
use topo_core::program::{Expansion, Form, Kind, Program};

use super::{Library, Module, Resolver};
use crate::syntax::{self, Type};

/// A legal name and a legal duration, since a `Name` may be either.
const MADE_UP: &str = "1h";

/// The errors that every call of such a function would have. What depends on a call's names and types is left out.
pub(crate) fn check_uncalled(module: &Rc<Module>, library: &mut Library<'_>) -> Vec<Diagnostic> {
    let (mut errors, mut failed_functions) = (Vec::new(), HashSet::new());
    for (index, declared) in module.functions.iter().enumerate().filter(|(_, declared)| !declared.called.get()) {
        let syntax::Function { name, parameters, diagnostics, .. } = &declared.syntax;
        if !diagnostics.is_empty() {
            failed_functions.insert((module.id.clone(), index));
            errors.extend(diagnostics.iter().cloned());
            continue;
        }
        let arguments = parameters.iter().map(|(parameter, ty)| argument(parameter, *ty));
        let call = syntax::flatten(quote_spanned!(name.span()=> #name(#(#arguments),*)));
        let Ok(chain) = syntax::chain(&call, name.span()) else { continue };
        let mut resolver =
            Resolver::new(Program::new(TokenStream::new(), name.clone(), Form::Description), module, library);
        (resolver.failed_functions, resolver.has_made_up_arguments) = (failed_functions, true);
        let _ = resolver.chain(&chain);
        failed_functions = resolver.failed_functions;
        let is_sure = |error: &Diagnostic| error.rule != Rule::InvalidWindow && !error.message.contains(MADE_UP);
        for error in resolver.diagnostics.into_iter().filter(is_sure) {
            errors.push(Diagnostic { expansion: without_outermost(error.expansion.as_ref()), ..error });
        }
    }
    errors
}

fn argument(parameter: &Ident, ty: Type) -> TokenStream {
    let span = parameter.span();
    match ty {
        Type::Handle(Kind::Table) => quote_spanned!(span=> table(#MADE_UP, Materialized(#MADE_UP))),
        Type::Handle(Kind::GlobalTable) => quote_spanned!(span=> global_table(#MADE_UP)),
        Type::Handle(Kind::Store) => quote_spanned!(span=> key_value_store(#MADE_UP)),
        Type::Handle(_) => quote_spanned!(span=> stream(#MADE_UP)),
        Type::Name | Type::Duration => quote_spanned!(span=> #MADE_UP),
        Type::Function => quote_spanned!(span=> _),
        Type::Class(name) => {
            let head = Builder::called(name).filter(|builder| builder.head != Head::Nothing).map(|_| MADE_UP);
            let class = Ident::new(name, span);
            quote_spanned!(span=> #class(#head))
        }
    }
}

/// The made-up call is nowhere in the source.
fn without_outermost(expansion: Option<&Rc<Expansion>>) -> Option<Rc<Expansion>> {
    let Expansion { cause, outer } = &**expansion?;
    Some(Rc::new(Expansion { cause: cause.clone(), outer: without_outermost(Some(outer.as_ref()?)) }))
}
