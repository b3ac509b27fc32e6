//! From a block to its consts.

use proc_macro2::TokenStream;
use quote::quote;
use topo_core::graph::Graph;
use topo_core::program::{Form, Program};
use topo_planner::analysis::{Analysis, Block};
use topo_planner::mistakes;
#[cfg(feature = "runtime")]
use topo_upgrade::{Layout, deployed::Version};

use crate::lock::Lock;
use crate::{description, errors};

pub fn block(topo: &TokenStream, block: Block) -> TokenStream {
    let mut output = errors::compile_errors(&block.diagnostics);
    output.extend(block.consts.into_iter().map(|analysis| item(topo, analysis)));
    output
}

/// The errors go inside the value. There they obey the const's `#[cfg]`, and keep the compiler from evaluating it,
/// so that no use of the const adds an error of its own.
fn item(topo: &TokenStream, Analysis { program, plan, mut diagnostics }: Analysis) -> TokenStream {
    diagnostics.extend(plan.iter().flat_map(|plan| mistakes::errors(&program, plan)));
    let lock = plan.as_ref().and_then(|plan| Lock::check(&program, plan, &mut diagnostics));
    let conditional = errors::take_conditional(&program, plan.as_ref(), &mut diagnostics);
    let errors = errors::compile_errors(&diagnostics);
    let empty = Graph::default();
    let description = description::value(topo, &program, plan.as_ref().map_or(&empty, |plan| &plan.graph));
    let (ty, value, test) = match &program.form {
        Form::Description => (quote!(#topo::Description), description, lock.as_ref().and_then(Lock::reporting_test)),
        #[cfg(feature = "runtime")]
        Form::Topology { settings, .. } => {
            let settings = settings.as_ref().map_or(quote!(()), |settings| settings.ty.clone());
            let locked = lock
                .as_ref()
                .filter(|_| errors.is_empty())
                .and_then(|lock| lock.topology(topo, &settings, &description));
            let (value, test) = locked.unzip();
            let value = value
                .unwrap_or_else(|| crate::handles::topology(topo, &program, plan.as_ref(), &settings, &description));
            let planned = plan.as_ref().filter(|_| errors.is_empty());
            let checks = planned.map(|plan| crate::own_topics::checks(topo, &program, plan, &settings));
            let locked = lock.as_ref().and_then(Lock::locked);
            let value = match planned.map(|plan| Version::declare(Layout::from_plan(&program, plan), locked)) {
                Some(declared) => quote!(#topo::Topology::<#settings>::declaring(#value, #declared)),
                None => value,
            };
            let state = planned.and_then(|plan| crate::state::test(topo, &program, plan));
            let value = after(checks.unwrap_or_default(), value);
            (quote!(#topo::Topology<#settings>), value, Some(quote!(#test #state)))
        }
        #[cfg(not(feature = "runtime"))]
        Form::Topology { span, .. } => {
            (quote!(#topo::__private::Unavailable), without_runtime(topo, *span, &description), None)
        }
    };
    let Program { attributes, visibility, name, .. } = &program;
    let mut preamble: TokenStream = lock.iter().flat_map(Lock::tracking).collect();
    preamble.extend((lock.is_some() || program.is_typed()).then(crate::lock::mode_tracking));
    preamble.extend(conditional);
    preamble.extend((!errors.is_empty()).then(|| quote!(let () = { #errors };)));
    let value = after(preamble, value);
    quote! {
        #attributes
        #visibility const #name: #ty = #value;
        #test
    }
}

fn after(statements: TokenStream, value: TokenStream) -> TokenStream {
    if statements.is_empty() { value } else { quote!({ #statements #value }) }
}

/// A stand-in that has the description, so that its uses add no error.
#[cfg(not(feature = "runtime"))]
fn without_runtime(topo: &TokenStream, span: proc_macro2::Span, description: &TokenStream) -> TokenStream {
    let message = "a `Topology` needs the feature `runtime` of `topo-streams`\n\
                   help: add `features = [\"runtime\"]` to that dependency in Cargo.toml\n\
                   help: for the names alone, declare a `Description`, with `_` for each function";
    let error = errors::compile_error(span, message);
    quote!({
        let () = { #error };
        #topo::__private::Unavailable(#description)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_description_is_plain_struct_literals() {
        let input = quote! {
            /// Counts purchases per hour.
            #[stable]
            #[application_id = "shop"]
            pub const HOURLY: Description = {
                stream(Pattern("purchases-\"\\d+"))
                    .group_by_key()
                    .windowed_by(TimeWindows("1h"))
                    .count(Materialized("hourly"))
                    .to_stream()
                    .to("counts");
            };
        };
        let file = syn::parse2(block(&quote!(topo), topo_planner::analysis::analyze(input))).unwrap();
        insta::assert_snapshot!(prettyplease::unparse(&file));
    }
}
