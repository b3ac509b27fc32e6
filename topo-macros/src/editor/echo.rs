//! Rewrites the statements of a block as Rust that calls the stubs.
//!
//! ```text
//! clicks.filter(|_, n| *n > 0, Named("x"))
//! clicks.filter(loop {})[{ use topology::classes::{Named}; (Named(loop {})[{ .. }],) }]
//! ```
//!
//! It goes token by token, so half-typed input passes too, and nothing that stands before a word depends on it.

use std::collections::HashMap;

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use topo_core::operators::{Parameter, Takes};
use topo_planner::fragment::Fragments;
use topo_planner::syntax::{Cursor, Import, imports, is_punct, split_arguments};

use super::stubs;

/// An item that has no effect on the program.
pub fn echo(block: &TokenStream, fragments: &mut dyn Fragments) -> TokenStream {
    let EchoedItems { mut functions, bodies, imports } = EchoedItems::read(block.clone());
    functions.extend(imports.into_iter().filter_map(|import| Function::imported(import, fragments)));
    let echo = Echo(functions.iter().map(|it| (it.name.to_string(), it.parameters.len())).collect());
    let functions = functions.iter().map(|Function { docs, name, parameters, result }| {
        quote!(#docs pub fn #name(#(#parameters),*) -> #result { loop {} })
    });
    let bodies = bodies.iter().map(|(parameters, body)| {
        let statements = echo.statements(&tokens_of(body));
        quote!(const _: () = { |#(#parameters),*| { #statements; }; };)
    });
    let stubs = stubs::items();
    quote! {
        const _: () = {
            #[allow(warnings)]
            mod block {
                mod topology { #stubs }
                use topology::{Duration, Function, GlobalTable, Name, Store, Stream, Table, sources::*};
                #(#functions)*
                #(#bodies)*
            }
        };
    }
}

#[derive(Default)]
struct EchoedItems {
    functions: Vec<Function>,
    /// Those of consts and of functions, each with its parameters.
    bodies: Vec<(Vec<TokenStream>, Group)>,
    imports: Vec<Import>,
}

struct Function {
    docs: TokenStream,
    name: Ident,
    parameters: Vec<TokenStream>,
    result: TokenStream,
}

impl EchoedItems {
    fn read(block: TokenStream) -> Self {
        let tokens: Vec<TokenTree> = block.into_iter().collect();
        let mut cursor = Cursor::new(&tokens, Span::call_site());
        let (mut items, mut docs, mut parameters) = (Self::default(), TokenStream::new(), Vec::new());
        while let Some(token) = cursor.token() {
            match token {
                TokenTree::Ident(word) if word == "use" => drop(imports(&mut cursor, word.span(), &mut items.imports)),
                TokenTree::Ident(word) if word == "fn" => {
                    let function = Function::read(std::mem::take(&mut docs), &mut cursor);
                    parameters = function.as_ref().map(|function| function.parameters.clone()).unwrap_or_default();
                    items.functions.extend(function);
                }
                TokenTree::Group(body) if body.delimiter() == Delimiter::Brace => {
                    items.bodies.push((std::mem::take(&mut parameters), body.clone()));
                    docs = TokenStream::new();
                }
                TokenTree::Group(attribute) if attribute.stream().to_string().starts_with("doc") => {
                    docs.extend(quote!(# #attribute));
                }
                _ => {}
            }
        }
        items
    }
}

impl Function {
    fn read(docs: TokenStream, cursor: &mut Cursor<'_>) -> Option<Self> {
        let (name, list) = (cursor.ident()?.clone(), cursor.group(Delimiter::Parenthesis)?);
        let parameters = split_arguments(list).into_iter().filter_map(|parameter| match &parameter[..] {
            [name, _colon, ty @ ..] => Some(quote!(#name: #(#ty)*)),
            _ => None,
        });
        let result = match cursor.until_braces() {
            [_, _, TokenTree::Group(array)] => {
                let element = array.stream().into_iter().next();
                quote!(topology::Branches<#element>)
            }
            [_, _, ty] => quote!(#ty),
            _ => quote!(topology::Nothing),
        };
        Some(Self { docs, name, parameters: parameters.collect(), result })
    }

    /// The macro gets a fragment only once it is called. Until then, its name is all that is known.
    fn imported(Import { path, name }: Import, fragments: &mut dyn Fragments) -> Option<Self> {
        let name = name.filter(|name| name.to_string().starts_with(char::is_lowercase))?;
        let declared = fragments.find(None, &path).ok().and_then(|fragment| {
            EchoedItems::read(fragment.tokens).functions.into_iter().find(|function| function.name == fragment.name)
        });
        let unknown =
            Self { docs: quote!(), name: name.clone(), parameters: Vec::new(), result: quote!(topology::Nothing) };
        Some(Self { name, ..declared.unwrap_or(unknown) })
    }
}

/// The number of parameters of each function that the block can call.
struct Echo(HashMap<String, usize>);

impl Echo {
    fn statements(&self, tokens: &[TokenTree]) -> TokenStream {
        let (mut cursor, mut output) = (Cursor::new(tokens, Span::call_site()), TokenStream::new());
        let mut follows_dot = false;
        while let Some(token) = cursor.token() {
            output.extend(match token {
                _ if is_punct(token, '#') => cursor.token().map(|_attribute| quote!()).unwrap_or_default(),
                TokenTree::Ident(word)
                    if word == "let"
                        && let Some(names) = cursor.group(Delimiter::Bracket) =>
                {
                    cursor.punct('=');
                    let chain = self.statements(cursor.until(|token| is_punct(token, ';')));
                    quote!(let #names = topology::each(#chain))
                }
                TokenTree::Ident(word) if word == "for" => match cursor.until_braces() {
                    [pattern @ .., rows @ TokenTree::Group(_)] => {
                        quote!(for #(#pattern)* ({ use topology::rows::Setting; #rows }))
                    }
                    head => quote!(for #(#head)*),
                },
                TokenTree::Ident(name) => {
                    if cursor.path_separator() && cursor.punct('<') {
                        cursor.generics();
                    }
                    let list = cursor.group(Delimiter::Parenthesis);
                    let arguments = list.map(|list| self.arguments(&name.to_string(), follows_dot, list));
                    quote!(#name #arguments)
                }
                TokenTree::Group(group) => {
                    let inside = self.statements(&tokens_of(group));
                    // A list becomes a tuple, since its stores and tables have different types.
                    if group.delimiter() == Delimiter::Brace { quote!({ #inside }) } else { quote!((#inside)) }
                }
                _ => token.into_token_stream(),
            });
            follows_dot = is_punct(token, '.');
        }
        output
    }

    fn arguments(&self, callee: &str, is_method: bool, list: &Group) -> TokenStream {
        let of_function = self.0.get(callee).copied().filter(|_| !is_method);
        let count = of_function.or_else(|| stubs::parameter_count(callee)).unwrap_or(0);
        let placeholders = std::iter::repeat_n(quote!(loop {}), count);
        let arguments = split_arguments(list).into_iter().enumerate().filter_map(|(index, argument)| {
            let parameters = || stubs::overloads(callee).map(|signature| signature.parameters.get(index));
            let is_function = |parameter: Option<&Parameter>| matches!(parameter, Some(Parameter::Function(_)));
            let must_be_function = parameters().next().is_some() && parameters().all(is_function)
                || stubs::takes(callee) == Some(Takes::Function);
            match &argument[..] {
                [bar, name, _, body @ ..]
                    if is_punct(bar, '|')
                        && parameters().any(|it| it == Some(&Parameter::Consumer))
                        && !must_be_function =>
                {
                    let body = self.statements(body);
                    Some(quote!(|#name: Stream| #body))
                }
                _ if must_be_function || !is_of_the_language(&argument) => None,
                _ => Some(self.statements(&argument)),
            }
        });
        let words = stubs::words_in(callee);
        quote!((#(#placeholders),*)[{ use topology::classes::{#(#words),*}; (#(#arguments,)*) }])
    }
}

/// Whether an argument is a variable, a chain, a class or a list, and not Rust or a literal.
fn is_of_the_language(argument: &[TokenTree]) -> bool {
    match argument {
        [TokenTree::Ident(word), ..] if word == "move" || word == "_" => false,
        [TokenTree::Ident(_), next, _, TokenTree::Ident(_), ..] if is_punct(next, ':') => false,
        [TokenTree::Ident(_), next, ..] if is_punct(next, '!') => false,
        [TokenTree::Ident(_), ..] => true,
        [TokenTree::Group(list)] => list.delimiter() == Delimiter::Bracket,
        _ => false,
    }
}

fn tokens_of(group: &Group) -> Vec<TokenTree> {
    group.stream().into_iter().collect()
}
