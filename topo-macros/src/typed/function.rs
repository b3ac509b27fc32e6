//! The user's functions, fitted to the one signature that each typed method has.
//!
//! A body is never printed anew from a syntax tree, so every expression stays as it was written.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::{Expr, ExprClosure, Pat, PatType};
use topo_core::program::Closure;
use topo_core::program::closure::is_shallow;
use topo_core::program::tokens::{is_punct, regroup};
use topo_planner::syntax::start;

use crate::editor::is_rust_analyzer;

/// What the typed method passes to a function.
#[derive(Clone, Copy)]
pub enum Parameters {
    /// Only the function itself tells their types.
    Inferred,
    /// The method's bound tells their types, and the function is passed as it is.
    Bounded,
    /// A path gets a closure around it, so that a wrong signature is an error in a plain call.
    OfPath(usize),
    /// A key and that many more. A closure that has only those gets a `_` for the key, and any other function is
    /// called without it.
    AfterKey(usize),
}

impl Parameters {
    pub fn of(function: &Closure, count: usize) -> Self {
        // Inside a closure, the statements of `{ let f = ..; f }` would run for each record.
        let is_plain_path = function.is_path() && !function.tokens.to_string().contains(';');
        if is_plain_path { Self::OfPath(count) } else { Self::Bounded }
    }
}

/// Makes a closure `move`, since it outlives the variables of the settings and the stores.
pub fn adapt(function: TokenStream, parameters: Parameters, edit: impl FnOnce(&mut ClosureParts)) -> TokenStream {
    if let Some(mut closure) = ClosureParts::of(function.clone()) {
        edit(&mut closure);
        if !matches!(parameters, Parameters::Inferred) && !is_rust_analyzer() {
            closure.move_types_into_body();
        }
        if let Parameters::AfterKey(count) = parameters {
            closure.add_key_to(count);
        }
        return closure.moved();
    }
    let place = function.clone().into_iter().last().map_or_else(Span::call_site, |token| token.span());
    let span = Span::mixed_site().located_at(place);
    let names = |count| (0..count).map(|index| format_ident!("__value{index}", span = span)).collect::<Vec<_>>();
    match parameters {
        Parameters::Inferred | Parameters::Bounded => function,
        Parameters::OfPath(count) => {
            let names = names(count);
            quote_spanned!(span=> move |#(#names),*| #function(#(#names),*))
        }
        Parameters::AfterKey(count) => {
            let names = names(count);
            quote_spanned!(span=> { let __function = #function; move |_, #(#names),*| __function(#(#names),*) })
        }
    }
}

/// A closure's tokens, cut where generated code adds its own. The body may be half typed.
pub struct ClosureParts {
    /// The blocks, parentheses and `$f:expr`s that it ends, innermost first, each with the statements before it.
    around: Vec<(Group, Vec<TokenTree>)>,
    /// Attributes and keywords.
    prefix: Vec<TokenTree>,
    opening: TokenTree,
    /// With the closing `|`.
    parameters: Vec<TokenTree>,
    /// With the type of its result, if it declares one.
    body: Vec<TokenTree>,
    /// All but the body, as syn reads it.
    head: ExprClosure,
}

impl ClosureParts {
    fn of(expression: TokenStream) -> Option<Self> {
        let (mut tokens, mut around) = (trees(expression), Vec::new());
        while let [TokenTree::Group(group)] = &tokens[..]
            && group.delimiter() != Delimiter::Bracket
        {
            let mut statements = trees(group.stream());
            let tail = statements.split_off(start_of_tail(&statements));
            around.insert(0, (group.clone(), statements));
            tokens = tail;
        }
        let (opening, closing, head) = head(&tokens)?;
        let (body, parameters) = (tokens.split_off(closing + 1), tokens.split_off(opening + 1));
        Some(Self { around, opening: tokens.pop()?, prefix: tokens, parameters, body, head })
    }

    fn moved(self) -> TokenStream {
        let Self { around, prefix, opening, parameters, body, head } = self;
        let keyword = head.capture.is_none().then(|| Ident::new("move", opening.span()));
        let closure = quote!(#(#prefix)* #keyword #opening #(#parameters)* #(#body)*);
        around.into_iter().fold(closure, |tail, (group, before)| regroup(&group, quote!(#(#before)* #tail)).into())
    }

    /// Adds a `_` in front, if there are `count` parameters once the compiler has applied their `#[cfg]`s.
    fn add_key_to(&mut self, count: usize) {
        let conditions: Vec<TokenStream> = self.head.inputs.iter().filter_map(condition).collect();
        let span = self.opening.span();
        let key = match count.checked_sub(self.head.inputs.len() - conditions.len()) {
            Some(0) if conditions.is_empty() => quote_spanned!(span=> _,),
            Some(missing) if missing <= conditions.len() => {
                let condition = exactly(missing, &conditions);
                quote_spanned!(span=> #[cfg(#condition)] _,)
            }
            _ => return,
        };
        self.parameters.splice(..0, key);
    }

    /// Checks the type of `|n: i32|` with a `let`, where a wrong one is a plain mismatch and no unmet bound.
    fn move_types_into_body(&mut self) {
        let has_attributes = self.parameters.iter().any(|token| is_punct(token, '#'));
        let has_types = self.head.inputs.iter().any(|input| matches!(input, Pat::Type(_)));
        if !has_types || has_attributes || self.head.lifetimes.is_some() {
            return;
        }
        let mut bindings = TokenStream::new();
        let parameters = self.head.inputs.iter().enumerate().map(|(index, input)| {
            let Pat::Type(PatType { pat, ty, .. }) = input else { return input.to_token_stream() };
            let span = Span::mixed_site().located_at(start(pat));
            let name = format_ident!("__parameter{index}", span = span);
            // `ref` rules out a coercion, which would hide from the planner that `*key` is another type.
            bindings.extend(quote_spanned!(span=> let ref __exact: #ty = #name; let #pat = #name;));
            name.into_token_stream()
        });
        let closing = &self.head.inputs_end;
        self.parameters = trees(quote!(#(#parameters),* #closing));
        self.start_with(&bindings);
    }

    /// Whether it runs when the task starts, and returns the closure that takes the records.
    pub fn is_setup(&self) -> bool {
        let conditional = self.head.inputs.iter().filter_map(condition).count();
        let returns_closure = || Self::of(self.body.iter().cloned().collect()).is_some();
        self.head.inputs.len() == 1 || (conditional > 0 && returns_closure())
    }

    /// Passes what a set-up returns to `ok`, so that it can use `?`. The closure that it returns is made `move` too.
    pub fn return_through(&mut self, ok: &TokenStream) {
        if self.declares_result() {
            return;
        }
        self.edit_body(|span, body| {
            let block = adapt(quote_spanned!(span=> { #body }), Parameters::Bounded, |_| {});
            quote_spanned!(span=> #ok(#block))
        });
    }

    pub fn start_with(&mut self, statement: &TokenStream) {
        self.edit_body(|span, body| quote_spanned!(span=> { #statement #body }));
    }

    fn declares_result(&self) -> bool {
        matches!(&self.body[..], [minus, greater, ..] if is_punct(minus, '-') && is_punct(greater, '>'))
    }

    /// The body's braces are left out, or they would be linted.
    fn edit_body(&mut self, edit: impl FnOnce(Span, TokenStream) -> TokenStream) {
        let span = Span::mixed_site().located_at(self.head.inputs_end.span);
        let start = if self.declares_result() { self.body.len() - 1 } else { 0 };
        let body = match &self.body.split_off(start)[..] {
            [TokenTree::Group(block)] if block.delimiter() == Delimiter::Brace => block.stream(),
            // As a statement, `match a { .. } + 1` would end at its `}`.
            body => quote_spanned!(span=> (#(#body)*)),
        };
        self.body.extend(edit(span, body));
    }
}

/// Where the two `|` are, and all up to them as a closure, if the tokens start one.
fn head(tokens: &[TokenTree]) -> Option<(usize, usize, ExprClosure)> {
    let mut bars = (0..tokens.len()).filter(|&index| is_punct(&tokens[index], '|'));
    let (opening, closing) = (bars.next()?, bars.next()?);
    let head = &tokens[..=closing];
    let head = Some(quote!(#(#head)* ())).filter(|head| is_shallow(head.clone()))?;
    if let Expr::Closure(head) = syn::parse2(head).ok()? { Some((opening, closing, head)) } else { None }
}

/// Where the last expression of a block starts: after the last `;`, and after each `if`, loop or item that follows it.
fn start_of_tail(block: &[TokenTree]) -> usize {
    let mut start = block.iter().rposition(|token| is_punct(token, ';')).map_or(0, |end| end + 1);
    let left_over = |input: ParseStream<'_>| input.parse::<syn::Stmt>().and_then(|_| input.parse::<TokenStream>());
    while block.len() - start > 1
        && head(&block[start..]).is_none()
        && let rest = block[start..].iter().cloned().collect::<TokenStream>()
        && is_shallow(rest.clone())
        && let Ok(rest) = left_over.parse2(rest)
        && !rest.is_empty()
    {
        start = block.len() - rest.into_iter().count();
    }
    start
}

/// What the `#[cfg]`s of a parameter ask for, if it has any.
fn condition(parameter: &Pat) -> Option<TokenStream> {
    let attributes =
        |input: ParseStream<'_>| Ok((input.call(syn::Attribute::parse_outer)?, input.parse::<TokenStream>()?).0);
    let attributes = attributes.parse2(parameter.to_token_stream()).ok()?;
    let lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    let conditions: Vec<_> = lists.filter(|list| list.path.is_ident("cfg")).map(|list| &list.tokens).collect();
    (!conditions.is_empty()).then(|| quote!(all(#(#conditions),*)))
}

/// The condition that `count` of the `conditions` hold, and no more.
fn exactly(count: usize, conditions: &[TokenStream]) -> TokenStream {
    match conditions {
        _ if count == 0 => quote!(not(any(#(#conditions),*))),
        [] => quote!(any()),
        [first, rest @ ..] => {
            let (with, without) = (exactly(count - 1, rest), exactly(count, rest));
            quote!(any(all(#first, #with), all(not(#first), #without)))
        }
    }
}

fn trees(tokens: TokenStream) -> Vec<TokenTree> {
    tokens.into_iter().collect()
}
