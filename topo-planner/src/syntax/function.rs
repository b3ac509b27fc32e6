//! `fn name(parameter: Type, ..) -> Type { .. }`

use std::fmt;

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};
use syn::{FnArg, PatType, ReturnType, Signature};
use topo_core::diagnostic::Diagnostic;
use topo_core::operators::Builder;
use topo_core::program::Kind;

use super::statement::{body, variable};
use super::{Attribute, Body, Cursor, error, flatten, integer, is_punct, parse, start};

pub(crate) struct Function {
    pub attributes: Vec<Attribute>,
    pub visibility: TokenStream,
    pub name: Ident,
    pub parameters: Vec<(Ident, Type)>,
    pub returns: Option<Returns>,
    pub body: Body,
    /// A function with errors keeps its name, so that a call of it adds none.
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Type {
    Handle(Kind),
    Name,
    Duration,
    Function,
    /// A naming class, a window or a `Pattern`, by its name.
    Class(&'static str),
}

/// `-> Stream`, or `-> [Stream; 2]`.
#[derive(Clone, Copy)]
pub(crate) struct Returns {
    pub span: Span,
    pub kind: Kind,
    pub length: Option<usize>,
}

const TYPES: [(&str, Type); 7] = [
    ("Stream", Type::Handle(Kind::Stream)),
    ("Table", Type::Handle(Kind::Table)),
    ("GlobalTable", Type::Handle(Kind::GlobalTable)),
    ("Store", Type::Handle(Kind::Store)),
    ("Name", Type::Name),
    ("Duration", Type::Duration),
    ("Function", Type::Function),
];

/// Reads all that follows the function's name, also after an error.
pub(super) fn function(
    cursor: &mut Cursor<'_>,
    attributes: Vec<Attribute>,
    visibility: TokenStream,
    name: Ident,
    diagnostics: Vec<Diagnostic>,
) -> Function {
    let (parameters, returns, empty) = (Vec::new(), None, Body::default());
    let mut function = Function { attributes, visibility, name, parameters, returns, body: empty, diagnostics };
    let ends_head = |token: &TokenTree| {
        is_punct(token, ';') || matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
    };
    let head = signature(cursor.until(ends_head), &mut function);
    function.diagnostics.extend(head.err());
    match cursor.group(Delimiter::Brace) {
        Some(braces) => function.body = body(braces, &mut function.diagnostics),
        None if function.diagnostics.is_empty() => {
            function.diagnostics.push(error(function.name.span(), "this function has no `{ .. }`"));
        }
        None => {}
    }
    cursor.punct(';');
    function
}

fn signature(head: &[TokenTree], function: &mut Function) -> Result<(), Diagnostic> {
    let name = &function.name;
    let signature: Signature = parse(quote_spanned!(name.span()=> fn #name #(#head)*)).map_err(|span| {
        error(span, "expected parameters with their types, and then `{`")
            .help(format!("write `fn {name}(events: Stream, topic: Name) -> Stream {{ .. }}`"))
    })?;
    if let Some(opening) = signature.generics.lt_token {
        return Err(inferred(opening.span));
    }
    if let Some(bounds) = signature.generics.where_clause {
        return Err(error(bounds.where_token.span, "expected `{` and statements"));
    }
    for input in &signature.inputs {
        let (name, ty) = parameter(input)?;
        if name != "_" && function.parameters.iter().any(|(earlier, _)| *earlier == name) {
            return Err(error(name.span(), format!("two parameters are called `{name}`")).help("rename one of them"));
        }
        function.parameters.push((name, ty));
    }
    if let ReturnType::Type(_, ty) = &signature.output {
        function.returns = Some(returns(ty)?);
    }
    Ok(())
}

fn parameter(input: &FnArg) -> Result<(Ident, Type), Diagnostic> {
    let malformed = || error(start(input), "expected a parameter, such as `events: Stream`");
    let FnArg::Typed(PatType { pat, ty, .. }) = input else { return Err(malformed()) };
    let name = variable(pat).map_err(|_| malformed())?.unwrap_or_else(|| Ident::new("_", start(pat)));
    let unknown = || {
        error(start(ty), "a parameter cannot have this type").help(
            "write `Stream`, `Table`, `GlobalTable`, `Store`, `Name`, `Duration`, `Function`, \
             or a class such as `Materialized`",
        )
    };
    Ok((name, declared_type(ty)?.ok_or_else(unknown)?))
}

fn returns(ty: &syn::Type) -> Result<Returns, Diagnostic> {
    let span = start(ty);
    let unknown = || {
        error(span, "a function cannot return this type")
            .help("write `Stream`, `Table`, `GlobalTable` or `Store`, or an array such as `[Stream; 2]`")
    };
    let (element, length) = match ty {
        syn::Type::Array(array) => {
            let length = integer(&flatten(array.len.to_token_stream())).and_then(|length| length.try_into().ok());
            (&*array.elem, Some(length.ok_or_else(unknown)?))
        }
        other => (other, None),
    };
    if let Some(Type::Handle(kind)) = declared_type(element)? {
        Ok(Returns { span, kind, length })
    } else {
        Err(unknown())
    }
}

fn declared_type(ty: &syn::Type) -> Result<Option<Type>, Diagnostic> {
    let segment = match ty {
        syn::Type::Group(forwarded) => return declared_type(&forwarded.elem),
        syn::Type::Path(named) if named.path.segments.len() == 1 => &named.path.segments[0],
        _ => return Ok(None),
    };
    let found = TYPES.into_iter().find(|(known, _)| segment.ident == known).map(|(_, ty)| ty);
    match found.or_else(|| Builder::called(&segment.ident.to_string()).map(|builder| Type::Class(builder.name))) {
        Some(_) if !segment.arguments.is_none() => Err(inferred(start(&segment.arguments))),
        found => Ok(found),
    }
}

fn inferred(span: Span) -> Diagnostic {
    error(span, "a function of a topology declares no types of keys and values")
        .help("remove `<..>`: they are inferred at each call")
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Class(name) => out.write_str(name),
            _ => out.write_str(TYPES.iter().find(|(_, ty)| ty == self).map_or("", |(name, _)| name)),
        }
    }
}

/// Its signature.
impl fmt::Display for Function {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parameters: Vec<String> = self.parameters.iter().map(|(name, ty)| format!("{name}: {ty}")).collect();
        write!(out, "{}({})", self.name, parameters.join(", "))?;
        match self.returns {
            Some(Returns { kind, length: Some(length), .. }) => write!(out, " -> [{}; {length}]", Type::Handle(kind)),
            Some(Returns { kind, .. }) => write!(out, " -> {}", Type::Handle(kind)),
            None => Ok(()),
        }
    }
}
