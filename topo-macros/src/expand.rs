//! From a block to its consts.

use proc_macro2::TokenStream;
use quote::quote;
use topo_core::analysis::{Analysis, analyze};
use topo_core::graph::Graph;
use topo_core::plan::Plan;
use topo_core::program::{Form, Program};

use crate::{description, errors, lock};

pub fn block(topo: &TokenStream, tokens: TokenStream) -> TokenStream {
    let block = analyze(tokens);
    let mut output = errors::compile_errors(&block.diagnostics);
    output.extend(block.consts.into_iter().map(|analysis| item(topo, analysis)));
    output
}

/// The errors go inside the value. There they obey the const's `#[cfg]`, and keep the compiler from evaluating it,
/// so that no use of the const adds an error of its own.
fn item(topo: &TokenStream, Analysis { program, plan, mut diagnostics }: Analysis) -> TokenStream {
    let tracking = plan.as_ref().map(|plan| lock::check(&program, plan, &mut diagnostics));
    let errors = errors::compile_errors(&diagnostics);
    let empty = Graph::default();
    let description = description::value(topo, &program, plan.as_ref().map_or(&empty, |plan| &plan.graph));
    let (ty, value) = match &program.form {
        Form::Description => (quote!(#topo::Description), description),
        Form::Topology { span, settings } => {
            typed(topo, &program, plan.as_ref(), &description, *span, settings.as_ref().map(|settings| &settings.ty))
        }
    };
    let Program { attributes, visibility, name, .. } = &program;
    let value = match (errors.is_empty(), tracking.filter(|tracking| !tracking.is_empty())) {
        (true, None) => value,
        (true, Some(tracking)) => quote!({ #tracking #value }),
        (false, tracking) => quote!({ #tracking let () = { #errors }; #value }),
    };
    quote! {
        #attributes
        #visibility const #name: #ty = #value;
    }
}

#[cfg(feature = "runtime")]
fn typed(
    topo: &TokenStream,
    program: &Program,
    plan: Option<&Plan>,
    description: &TokenStream,
    _: proc_macro2::Span,
    settings: Option<&TokenStream>,
) -> (TokenStream, TokenStream) {
    (quote!(#topo::Topology<#settings>), crate::typed::value(topo, program, plan, description))
}

/// The error stands for the const's type, so the compiler accepts whatever is done with the const.
#[cfg(not(feature = "runtime"))]
fn typed(
    _: &TokenStream,
    _: &Program,
    _: Option<&Plan>,
    _: &TokenStream,
    span: proc_macro2::Span,
    _: Option<&TokenStream>,
) -> (TokenStream, TokenStream) {
    let message = "a `Topology` needs the feature `runtime` of `topo-streams`\n\
                   help: add `features = [\"runtime\"]` to that dependency in Cargo.toml\n\
                   help: for the names alone, declare a `Description`, with `_` for each function";
    (errors::compile_error(span, message), quote!(()))
}
