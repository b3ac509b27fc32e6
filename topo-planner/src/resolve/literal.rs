//! Puts literals in the place of `concat!` and `stringify!`, and of the variables that stand for one.

use proc_macro2::{Group, Ident, Literal, TokenTree};
use quote::quote;
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::program::tokens::regroup;

use super::argument::{Argument, setting_arguments};
use super::scope::{BodyScope, Bound};
use crate::syntax::{self, MAX_NESTING};

/// Far beyond any name. Without a limit, each function could double a text.
const MAX_CONCAT_BYTES: usize = 10_000;

impl BodyScope {
    pub(super) fn arguments(&mut self, list: &Group) -> Result<Vec<Argument>, Diagnostic> {
        let mut arguments = Argument::list(list);
        for argument in arguments.iter_mut().filter(|argument| argument.builder.is_none()) {
            self.substitute(&mut argument.tokens)?;
            if let [TokenTree::Ident(name), rest @ ..] = &argument.tokens[..]
                && rest.first().is_none_or(|next| syntax::is_punct(next, '.'))
                && let Some(Ok(Bound::Class(class))) = self.find_if(name, |bound| matches!(bound, Ok(Bound::Class(_))))
            {
                (argument.builder, argument.passed) = (Some(class.builder), Some(class));
            }
        }
        Ok(arguments)
    }

    pub(super) fn substitute(&mut self, tokens: &mut Vec<TokenTree>) -> Result<(), Diagnostic> {
        self.substitute_nested(tokens, 0)
    }

    fn substitute_nested(&mut self, tokens: &mut Vec<TokenTree>, depth: usize) -> Result<(), Diagnostic> {
        match &tokens[..] {
            // It may be passed to a function, which sees none of the variables here.
            [word, TokenTree::Group(list)] if setting_arguments(tokens).is_some() && depth == 0 => {
                let mut parts = Argument::list(list);
                parts.iter_mut().try_for_each(|part| self.substitute_nested(&mut part.tokens, 1))?;
                let parts = parts.iter().map(|Argument { tokens, .. }| quote!(#(#tokens)*));
                *tokens = vec![word.clone(), regroup(list, quote!(#(#parts),*))];
            }
            [TokenTree::Ident(name)] => {
                let found = self.find_if(name, |bound| matches!(bound, Ok(Bound::Literal(_) | Bound::Duration { .. })));
                if let Some(Ok(Bound::Literal(literal) | Bound::Duration { literal, .. })) = found {
                    *tokens = literal;
                }
            }
            [.., TokenTree::Ident(name), _, TokenTree::Group(word)] if is_std_macro(tokens, "stringify") => {
                if let [word @ (TokenTree::Ident(_) | TokenTree::Literal(_))] = &syntax::flatten(word.stream())[..] {
                    *tokens = string_at(name, &word.to_string());
                }
            }
            [.., TokenTree::Ident(name), _, TokenTree::Group(parts)] if is_std_macro(tokens, "concat") => {
                if depth == MAX_NESTING {
                    return Err(syntax::too_deep(name.span()));
                }
                let mut text = String::new();
                for mut part in Argument::list(parts) {
                    self.substitute_nested(&mut part.tokens, depth + 1)?;
                    text += &syntax::spell(&part.tokens).ok_or_else(|| {
                        part.error("`concat!` joins literals, parameters and the variables of a `for`")
                            .note("a topology is planned while the macro expands, before any constant has a value")
                    })?;
                    if text.len() > MAX_CONCAT_BYTES {
                        let message = format!("this `concat!` makes a text of more than {MAX_CONCAT_BYTES} bytes");
                        return Err(Diagnostic::new(Rule::TooLarge, name.span(), message));
                    }
                }
                *tokens = string_at(name, &text);
            }
            _ => {}
        }
        Ok(())
    }
}

/// Whether the tokens call that macro, by its bare name or through `std` or `core`.
fn is_std_macro(tokens: &[TokenTree], name: &str) -> bool {
    syntax::macro_path(tokens).is_some_and(|path| match &path[..] {
        [last] => last == name,
        [library, last] => last == name && (library == "std" || library == "core"),
        _ => false,
    })
}

fn string_at(place: &Ident, text: &str) -> Vec<TokenTree> {
    let mut literal = Literal::string(text);
    literal.set_span(place.span());
    vec![literal.into()]
}
