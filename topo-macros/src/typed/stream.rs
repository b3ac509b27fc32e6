//! Sources, stores, and the operators of a stream that keep no state.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote_spanned;
use topo_core::description::Window;
use topo_core::graph::Part;
use topo_core::operators::SIGNATURES;
use topo_core::program::{CallId, Operator};

use super::site::Site;
use super::{function, habits};

/// The runtime's methods for a processor whose closure is a setup.
pub struct ProcessMethods {
    /// Takes the setup.
    pub with_setup: &'static str,
    /// Wraps the closure that the setup returns.
    pub ready: &'static str,
}

impl Site<'_> {
    /// A source with its types and its timestamp extractor. `kind` is the method that picks its decoder.
    fn consumed(&self, kind: &str) -> TokenStream {
        let source = self.with_types(&self.ident(kind), &TokenStream::new());
        let extractor = self.call.arguments.options().and_then(|options| options.timestamp.as_ref());
        let extractor = extractor.map(|extractor| self.enclose(extractor, None)).into_iter();
        at_call!(self=> #source #(.timestamp(#extractor))*)
    }

    pub fn stream_source(&self) -> TokenStream {
        let (consumed, source) = (self.consumed("stream"), self.node_ref(Part::Source));
        match self.all.plan.shared_sources.get(&self.id).map(|&first| self.result_of(first)) {
            None => at_call!(self=> #consumed.read_stream(#source)),
            Some(first) => at_call!(self=> #first.read_again(#consumed.read_stream(#source))),
        }
    }

    pub fn table_source(&self) -> TokenStream {
        let (consumed, source) = (self.consumed("table"), self.node_ref(Part::Source));
        self.materialized(&at_call!(self=> #consumed.read_table(#source)), false)
    }

    /// The `let` of a source or a store that is added elsewhere. It adds no operator and evaluates no function.
    pub fn bind_source_again(&self) -> TokenStream {
        let (result, name, no_node) = (self.result(), self.store_name(), at_call!(self=> __topo.no_node()));
        let typed = |method: &str, arguments| self.with_types(&self.ident(method), &arguments);
        let handle = match self.call.operator {
            Operator::Stream => {
                let stream = typed("stream", TokenStream::new());
                at_call!(self=> #stream.read_stream(#no_node))
            }
            Operator::Table | Operator::GlobalTable => {
                let table = typed("table", TokenStream::new());
                let store = self.table().store.map(|store| self.store_id(store)).into_iter();
                at_call!(self=> #table.read_table(#no_node) #(.materialize(#no_node, #store, false, false))*)
            }
            Operator::GlobalStore => typed("key_value_store", at_call!(self=> #name)),
            _ => self.declared_store(),
        };
        at_call!(self=> let #result = #handle;)
    }

    pub fn global_store(&self) -> TokenStream {
        let (consumed, name, update) = (self.consumed("table"), self.store_name(), self.function(0, None));
        let (source, processor) = (self.node_ref(Part::Source), self.node_ref(Part::Main));
        let nodes = self.private("GlobalStoreNodes");
        at_call!(self=> #consumed.global_store(#nodes { source: #source, processor: #processor }, #name, #update))
    }

    fn store_name(&self) -> &str {
        let planned = self.table().store.map(|store| &self.all.plan.graph.stores[store].name.text);
        planned.or(self.call.arguments.store_name.as_ref().map(|name| &name.value)).map_or("", String::as_str)
    }

    pub fn declared_store(&self) -> TokenStream {
        let name = self.store_name();
        self.with_types(&self.method(), &at_call!(self=> #name))
    }

    /// What a closure gets for the variable of a store or a table.
    pub fn store_handle(&self) -> TokenStream {
        let (result, name) = (self.result(), self.store_name());
        match self.call.arguments.window {
            _ if self.call.arguments.store_name.is_some() => at_call!(self=> #result),
            Some(Window::Session { .. }) => at_call!(self=> #result.session_store(#name)),
            Some(_) => at_call!(self=> #result.window_store(#name)),
            None => at_call!(self=> #result.store(#name)),
        }
    }

    /// Tells a processor's node which of its stores belong to tables.
    pub fn listed_tables(&self) -> TokenStream {
        let stores = self.call.arguments.stores.iter().filter_map(|table| self.all.plan.tables.get(table)?.store);
        let read = |store| {
            let (node, store) = (self.node_ref(Part::Main), self.store_id(store));
            at_call!(self=> #node.read_table(#store);)
        };
        stores.map(read).collect()
    }

    /// An operator with one node and one function.
    pub fn apply(&self, method: Ident, short: Option<usize>) -> TokenStream {
        let (receiver, main, function) = (self.receiver(), self.node_ref(Part::Main), self.function(0, short));
        if !self.call.is_fallible() {
            let function = self.checking_question_mark(&function).unwrap_or(function);
            return at_call!(self=> #receiver.#method(#main, #function));
        }
        // In `|text| Ok(text.parse::<i64>()?)`, nothing fixes the type of the error.
        at_call!(self=> {
            let (__stream, __error) = #receiver.#method(#main, #function);
            __error.or_boxed();
            __stream
        })
    }

    /// The function, with an error that points to the `try_` operators unless it returns a type that `?` can leave.
    fn checking_question_mark(&self, function: &TokenStream) -> Option<TokenStream> {
        let name = self.call.method.to_string();
        SIGNATURES.iter().find(|signature| signature.name.strip_prefix("try_") == Some(&name))?;
        let (span, topo) = (Span::mixed_site().located_at(habits::own_question_mark(function)?), self.all.topo);
        let topo: TokenStream = topo
            .clone()
            .into_iter()
            .map(|mut token| {
                token.set_span(token.span().located_at(span));
                token
            })
            .collect();
        function::with_prologue(
            function,
            &quote_spanned!(span=> if false { return #topo::__private::question_mark(); }),
        )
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
        let (receiver, main) = (self.receiver(), self.node_ref(Part::Main));
        at_call!(self=> #receiver.default_branch(#main))
    }

    /// A closure of one parameter runs when the task starts, and returns the one that takes the records.
    pub fn process(&self, methods: &ProcessMethods) -> TokenStream {
        let (receiver, main, function) = (self.receiver(), self.node_ref(Part::Main), self.function(0, None));
        let ready = self.ident(methods.ready);
        let (method, function) = match function::as_setup(&function, &at_call!(self=> #receiver.#ready)) {
            Some(setup) => (self.ident(methods.with_setup), setup),
            None => (self.method(), function),
        };
        let stream = at_call!(self=> #receiver.#method(#main, #function));
        if self.all.is_read[self.id] {
            return stream;
        }
        // A processor that ends a chain need not forward, and then nothing else fixes the types of its output.
        at_call!(self=> {
            let __stream = #stream;
            __stream.key().or_unit();
            __stream.value().or_unit();
        })
    }

    pub fn sink(&self) -> TokenStream {
        self.partitioned(self.node_ref(Part::Main), self.plain_sink())
    }

    /// Gives the node `sink` the call's partitioner, if it has one, before `call`.
    pub fn partitioned(&self, sink: TokenStream, call: TokenStream) -> TokenStream {
        let Some(partitioner) = self.call.arguments.partitioner() else { return call };
        let (receiver, partitioner) = (self.receiver(), self.enclose(partitioner, None));
        at_call!(self=> { #receiver.partition_by(#sink, #partitioner); #call })
    }

    fn plain_sink(&self) -> TokenStream {
        if let Some(function) = self.call.arguments.functions.first() {
            let method = if habits::may_be_a_value(&function.tokens) { "to_computed_by" } else { "to_computed" };
            return self.apply(self.ident(method), None);
        }
        let (receiver, main) = (self.receiver(), self.node_ref(Part::Main));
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
        let (receiver, main) = (self.receiver(), self.node_ref(Part::Main));
        at_call!(self=> #receiver.print(#main, #label))
    }
}
