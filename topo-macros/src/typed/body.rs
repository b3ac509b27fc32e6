//! The body of the closure that adds a task's operators, in pieces that the compiler takes in linear time.
//!
//! The type check of a function grows with the square of its closures. So a large topology is spread over several
//! functions, which share only sources and declared stores. Those state their types, so each function can make the
//! handles anew. A function is skipped if none of its sub-topologies is started, as in a rehearsal.

use std::collections::BTreeSet;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use topo_core::program::{CallId, Form, Settings};

use super::site::Sites;
use super::{MarkerCode, handle, migration_handle};

const MOST_CALLS_IN_ONE_CLOSURE: usize = 600;

/// How many calls go into one function, unless more are connected, and into one block.
const CALLS_AT_ONCE: usize = 200;

impl Sites<'_> {
    pub fn closure(&self, markers: &[MarkerCode]) -> TokenStream {
        let (ty, pattern) = match &self.program.form {
            Form::Topology { settings: Some(Settings { ty, pattern }), .. } => (ty.clone(), pattern.clone()),
            _ => (quote!(()), quote!(_)),
        };
        let (span, topo) = (Span::mixed_site(), self.topo);
        if self.program.calls.len() <= MOST_CALLS_IN_ONE_CLOSURE {
            let statements = self.in_blocks(&CallId::all(self.program.calls.len()).collect::<Vec<_>>());
            let result = tree(&markers.iter().map(|marker| &marker.expression).collect::<Vec<_>>());
            return quote_spanned!(span=> |__topo, #pattern| { #statements #result });
        }
        let variables: Vec<_> = (0..markers.len()).map(|index| format_ident!("__marker{index}", span = span)).collect();
        let (sub_topologies, mut bindings) = (self.sub_topologies_by_call(), TokenStream::new());
        let functions = self.batches().into_iter().enumerate().map(|(index, calls)| {
            let name = format_ident!("__topo_batch{index}", span = span);
            let (sources, statements) = (self.foreign_sources(&calls), self.in_blocks(&calls));
            let own = markers.iter().zip(&variables).filter(|(marker, _)| calls.binary_search(&marker.call).is_ok());
            let (results, variables): (Vec<_>, Vec<_>) = own.map(|(marker, name)| (&marker.expression, name)).unzip();
            let types = results.iter().map(|_| quote_spanned!(span=> impl #topo::__private::lock::Markers + use<>));
            // Clippy would find fault with a `()`.
            let (returns, result) = if results.is_empty() {
                (None, None)
            } else {
                (Some(quote_spanned!(span=> -> (#(#types,)*))), Some(quote_spanned!(span=> (#(#results,)*))))
            };
            bindings.extend(quote_spanned!(span=> let (#(#variables,)*) = #name(__topo, __settings);));
            let ids = BTreeSet::from_iter(calls.iter().flat_map(|&call| &sub_topologies[call]));
            quote_spanned! {span=>
                fn #name<'__s>(__topo: &#topo::__private::Builder<'__s>, __settings: &'__s #ty) #returns {
                    #[allow(unused_variables)]
                    let #pattern = __settings;
                    #sources
                    #statements
                    #result
                }
                if __topo.has_any_of(&[#(#ids),*]) {
                    #name(__topo, __settings);
                }
            }
        });
        let (functions, tree) = (TokenStream::from_iter(functions), tree(&variables));
        let result = (!markers.is_empty())
            .then(|| quote_spanned!(span=> #topo::__private::lock::result_of(|| { #bindings #tree })));
        quote_spanned!(span=> |__topo, __settings| { #functions #result })
    }

    /// The ids of those that have a call's nodes, or use its stores.
    fn sub_topologies_by_call(&self) -> Vec<BTreeSet<usize>> {
        let (graph, mut ids) = (&self.plan.graph, vec![BTreeSet::new(); self.program.calls.len()]);
        for node in &graph.nodes {
            let owners = node.body.stores().iter().filter_map(|&store| Some(graph.stores[store].owner?.call));
            owners.chain(node.role.map(|role| role.call)).for_each(|call| ids[call].extend([node.sub_topology]));
        }
        for (&call, &first) in &self.plan.shared_sources {
            ids[call] = &ids[call] | &ids[first];
        }
        ids
    }

    fn batches(&self) -> Vec<Vec<CallId>> {
        let mut batches: Vec<Vec<CallId>> = Vec::new();
        for connected in self.program.connected_calls() {
            match batches.last_mut() {
                Some(last) if last.len() + connected.len() <= CALLS_AT_ONCE => last.extend(connected),
                _ => batches.push(connected),
            }
        }
        batches.iter_mut().for_each(|batch| batch.sort_unstable());
        batches
    }

    /// Binds the handle of each source that `calls` use, and that another function adds.
    fn foreign_sources(&self, calls: &[CallId]) -> TokenStream {
        let inputs = |call: &CallId| {
            self.program.calls[*call].inputs().into_iter().chain(self.plan.shared_sources.get(call).copied())
        };
        let foreign: BTreeSet<CallId> =
            calls.iter().flat_map(inputs).filter(|input| calls.binary_search(input).is_err()).collect();
        foreign.into_iter().map(|source| self.site(source).bind_source_again()).collect()
    }

    /// Each `let` opens a scope, and the compiler overflows its stack on the debug information of some thousands.
    fn in_blocks(&self, calls: &[CallId]) -> TokenStream {
        let statements =
            |calls: &[CallId]| calls.iter().map(|&call| self.site(call).statements()).collect::<TokenStream>();
        if calls.len() <= CALLS_AT_ONCE {
            return statements(calls);
        }
        let span = Span::mixed_site();
        let block = |calls: &[CallId]| {
            let migrated = calls.iter().filter(|&&call| self.program.calls[call].arguments.migration().is_some());
            let handles =
                calls.iter().map(|&call| handle(call, span)).chain(migrated.map(|&call| migration_handle(call, span)));
            let (handles, statements) = (quote_spanned!(span=> (#(#handles,)*)), statements(calls));
            quote_spanned!(span=> let #handles = { #statements #handles };)
        };
        calls.chunks(CALLS_AT_ONCE).map(block).collect()
    }
}

/// A balanced tree of pairs, or nothing if there are no leaves.
fn tree(leaves: &[impl ToTokens]) -> TokenStream {
    if leaves.len() <= 1 {
        return quote!(#(#leaves)*);
    }
    let (first, second) = leaves.split_at(leaves.len() / 2);
    let (first, second) = (tree(first), tree(second));
    quote!((#first, #second))
}
