//! The test through which `cargo topo state` gets at the types of a const's stores. No other build has it.

use std::env;

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use topo_core::plan::Plan;
use topo_core::program::Program;
use topo_upgrade::contents::{BUILD_STATE, BUILD_VARIABLE, Holder, STATE_TEST_SUFFIX, TestPlan};
use topo_upgrade::{PlannedPart, planned_parts};

use crate::lock::marker;
use crate::typed::{self, MarkerCode};

pub fn test(topo: &TokenStream, program: &Program, plan: &Plan) -> Option<TokenStream> {
    let Program { conditions, name, .. } = program;
    env::var(BUILD_VARIABLE).ok().filter(|wanted| *wanted == format!("{BUILD_STATE}{name}"))?;
    let mut parts = planned_parts(program, plan);
    parts.retain(|part| part.plan.item.holder == Holder::Store);
    let viewed = |part: &PlannedPart| {
        let MarkerCode { call, expression } = marker(topo, std::slice::from_ref(part));
        MarkerCode { call, expression: quote!((&#expression).viewed()) }
    };
    let build = typed::operators(topo, program, Some(plan), &parts.iter().map(viewed).collect::<Vec<_>>()).build;
    let plan = TestPlan { parts: parts.into_iter().map(|part| part.plan).collect(), ..TestPlan::default() }.to_text();
    let test = format_ident!("{name}_{STATE_TEST_SUFFIX}", span = Span::call_site());
    Some(quote! {
        #conditions
        #[cfg(test)]
        #[test]
        #[allow(warnings)]
        fn #test() {
            use #topo::__private::viewer::{StoreTypes, WithDebug as _, WithoutDebug as _};
            #topo::__private::print_state(&StoreTypes::of(&#name, #plan, &#build));
        }
    })
}
