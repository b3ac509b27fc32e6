//! Sources, stores, and the operators of a stream that keep no state.

use proc_macro2::{Ident, TokenStream};
use topo_core::graph::Part;
use topo_core::program::{CallId, Operator};

use super::function;
use super::site::Site;

impl Site<'_> {
    pub fn source(&self) -> TokenStream {
        let (types, source, main) = (&self.call.types, self.at(Part::Source), self.at(Part::Main));
        let kind = self.ident(if self.call.operator == Operator::Stream { "stream" } else { "table" });
        let extractor = self.call.arguments.options().and_then(|options| options.timestamp.as_ref());
        let extractor = extractor.map(|extractor| function::adapt(extractor, None)).into_iter();
        let consumed = at_call!(self=> __topo.nowhere().#kind::<#(#types),*>() #(.timestamp(#extractor))*);
        match (self.call.operator, self.all.plan.shared_sources.get(&self.id)) {
            (Operator::Stream, None) => at_call!(self=> #consumed.read_stream(#source)),
            (Operator::Stream, Some(&first)) => {
                let first = self.result_of(first);
                at_call!(self=> #first.read_again(#consumed.read_stream(#source)))
            }
            (Operator::GlobalStore, _) => {
                let (name, update) = (self.store_name(), self.function(0, None));
                at_call!(self=> #consumed.global_store([#source, #main], #name, #update))
            }
            _ => self.materialized(&at_call!(self=> #consumed.read_table(#source)), false),
        }
    }

    fn store_name(&self) -> &str {
        let planned = self.table().store.map(|store| &self.all.plan.graph.stores[store].name.text);
        planned.or(self.call.arguments.store_name.as_ref().map(|name| &name.value)).map_or("", String::as_str)
    }

    pub fn declared_store(&self) -> TokenStream {
        let (kind, types, name) = (self.method(), &self.call.types, self.store_name());
        at_call!(self=> __topo.nowhere().#kind::<#(#types),*>(#name))
    }

    /// Lets later closures see the variable of a store or a global table, as a handle of that store.
    pub fn store_variable(&self, variable: &Ident) -> Option<TokenStream> {
        let (result, name) = (self.result(), self.store_name());
        let handle = match self.call.operator {
            Operator::KeyValueStore | Operator::WindowStore | Operator::SessionStore | Operator::GlobalStore => {
                at_call!(self=> #result)
            }
            Operator::GlobalTable => at_call!(self=> #result.store(#name)),
            _ => return None,
        };
        (variable != "_").then(|| at_call!(self=> let #variable = #handle; let _ = #variable;))
    }

    /// An operator with one node and one function.
    pub fn apply(&self, method: Ident, short: Option<usize>) -> TokenStream {
        let (receiver, main, function) = (self.receiver(), self.at(Part::Main), self.function(0, short));
        at_call!(self=> #receiver.#method(#main, #function))
    }

    /// A call whose node, if it has one, passes records on as they are.
    pub fn unchanged(&self) -> TokenStream {
        let receiver = self.receiver();
        at_call!(self=> #receiver)
    }

    pub fn merge(&self) -> TokenStream {
        let (receiver, other) = (self.receiver(), self.other());
        at_call!(self=> #receiver.merge(#other))
    }

    pub fn default_branch(&self) -> TokenStream {
        let (receiver, main) = (self.receiver(), self.at(Part::Main));
        at_call!(self=> #receiver.default_branch(#main))
    }

    /// A closure of one parameter runs when the task starts, and returns the one that takes the records.
    pub fn process(&self) -> TokenStream {
        let (receiver, main, function) = (self.receiver(), self.at(Part::Main), self.function(0, None));
        let ready = self.method_for("ready");
        let (method, function) = match function::as_setup(&function, &at_call!(self=> #receiver.#ready)) {
            Some(setup) => (self.method_for("with_setup"), setup),
            None => (self.method(), function),
        };
        let stream = at_call!(self=> #receiver.#method(#main, #function));
        let reads = |call: &topo_core::program::Call| [call.receiver, call.arguments.other].contains(&Some(self.id));
        if self.all.program.calls[self.id..].iter().any(reads) {
            return stream;
        }
        // A processor that ends a chain need not forward, and then nothing says what it would.
        at_call!(self=> {
            let __stream = #stream;
            __stream.key().or_unit();
            __stream.value().or_unit();
        })
    }

    pub fn sink(&self) -> TokenStream {
        if !self.call.arguments.functions.is_empty() {
            return self.apply(self.ident("to_computed"), None);
        }
        let (receiver, main) = (self.receiver(), self.at(Part::Main));
        at_call!(self=> #receiver.to(#main))
    }

    /// As in Kafka, the label is the name of the node that is printed.
    pub fn print(&self) -> TokenStream {
        let nodes = &self.all.plan.graph.nodes;
        let name_of = |call: CallId| {
            let site = self.all.site(call);
            site.node(Part::Main).or(site.node(Part::Source))
        };
        let printed = self.call.receiver.and_then(name_of);
        let printed = printed.or_else(|| nodes[self.node(Part::Main)?].predecessors.first().copied());
        let label = printed.map_or("", |node| &nodes[node].name.text);
        let (receiver, main) = (self.receiver(), self.at(Part::Main));
        at_call!(self=> #receiver.print(#main, #label))
    }
}
