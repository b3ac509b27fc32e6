//! Sources, stores, and the operators of a stream that keep no state.

use proc_macro2::{Ident, TokenStream};
use topo_core::description::Window;
use topo_core::graph::Part;
use topo_core::operators::SIGNATURES;
use topo_core::program::tokens::find_punct;
use topo_core::program::{CallId, Operator};

use super::function::Parameters;
use super::hints;
use super::site::Site;

impl Site<'_> {
    /// A source with its types and its timestamp extractor. `kind` is the method that picks its decoder.
    fn consumed(&self, kind: &str) -> TokenStream {
        let source = self.with_types(&self.ident(kind), &TokenStream::new());
        let Some(options) = self.call.arguments.options() else { return source };
        let Some(extractor) = &options.timestamp else { return source };
        if !options.takes_partition_time {
            let extractor = self.enclose_passing(extractor, 1);
            return at_call!(self=> #source.timestamp(#extractor));
        }
        if matches!(self.call.operator, Operator::GlobalTable | Operator::GlobalStore) {
            let message = "a global source commits no offsets, so a restart would lose its partition's time\n\
                           help: write `.timestamp(|record| ..)`";
            return at_call!(self=> ({ ::core::compile_error!(#message); #source }));
        }
        let extractor = self.enclose_passing(extractor, 2);
        at_call!(self=> #source.timestamp_with_partition_time(#extractor))
    }

    pub fn stream_source(&self) -> TokenStream {
        let (consumed, source) = (self.consumed("stream"), self.node_ref(Part::Source));
        match self.all.plan.shared_sources.get(&self.id).map(|&first| self.result_of(first)) {
            None => at_call!(self=> #consumed.read_stream(#source)),
            Some(first) => {
                let checked = self.with_same_records("read_before_as", &self.ident("__again"), &first);
                at_call!(self=> { let __again = #consumed.read_stream(#source); #checked })
            }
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
        let (consumed, name, update) = (self.consumed("table"), self.store_name(), self.function(0));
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
    pub fn apply(&self, method: Ident) -> TokenStream {
        let (receiver, main) = (self.receiver(), self.node_ref(Part::Main));
        let function = self.enclose_edited(&self.call.arguments.functions[0], self.parameters(0), |closure| {
            self.question_mark_check().iter().for_each(|check| closure.start_with(check));
        });
        if !self.call.is_fallible() {
            return at_call!(self=> #receiver.#method(#main, #function));
        }
        // In `|text| Ok(text.parse::<i64>()?)`, nothing fixes the type of the error.
        let boxed = self.advice("FunctionError", "boxed");
        at_call!(self=> {
            let (__stream, __error) = #receiver.#method(#main, #function, #boxed);
            __error.or_boxed();
            __stream
        })
    }

    /// A statement whose error points to the `try_` operators, unless the closure returns a type that `?` can leave.
    fn question_mark_check(&self) -> Option<TokenStream> {
        let name = self.call.method.to_string();
        SIGNATURES.iter().find(|signature| signature.name.strip_prefix("try_") == Some(&name))?;
        let site = self.at(hints::own_question_mark(&self.call.arguments.functions[0])?);
        let result = site.advice("TakesQuestionMark", "result");
        Some(at_call!(site=> if false { return #result(); }))
    }

    /// A call whose node, if it has one, passes records on as they are.
    pub fn unchanged(&self) -> TokenStream {
        let receiver = self.receiver();
        at_call!(self=> #receiver)
    }

    /// A merge only passes records on, so all that is left is to compare the types.
    pub fn merge(&self) -> TokenStream {
        self.with_same_records("merged_into", &self.other(), &self.receiver())
    }

    pub fn default_branch(&self) -> TokenStream {
        let (receiver, main) = (self.receiver(), self.node_ref(Part::Main));
        at_call!(self=> #receiver.default_branch(#main))
    }

    /// A closure of one parameter runs when the task starts, and returns the one that takes the records.
    pub fn process(&self) -> TokenStream {
        let (receiver, main, written) = (self.receiver(), self.node_ref(Part::Main), &self.call.arguments.functions[0]);
        let (mut method, ready) = (self.method(), self.ident(&format!("{}_ready", self.call.method)));
        let function = self.enclose_edited(written, Parameters::Bounded, |closure| {
            if closure.is_setup() {
                closure.return_through(&at_call!(self=> #receiver.#ready));
                method = self.ident(&format!("{}_with_setup", self.call.method));
            }
        });
        // Only the compiler knows how many parameters a path has.
        let stream = if written.is_path() {
            let form = if self.call.operator == Operator::Process { "Processor" } else { "ValueProcessor" };
            let process = self.advice(form, &method.to_string());
            at_call!(self=> #process(#receiver, #main, #function))
        } else {
            at_call!(self=> #receiver.#method(#main, #function))
        };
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
        let (receiver, partitioner) = (self.receiver(), self.enclose_passing(partitioner, 3));
        let falls_back = self.call.arguments.options().is_some_and(|options| options.partitioner_falls_back);
        let method = self.ident(if falls_back { "partition_or_default_by" } else { "partition_by" });
        at_call!(self=> { #receiver.#method(#sink, #partitioner); #call })
    }

    fn plain_sink(&self) -> TokenStream {
        let (receiver, main) = (self.receiver(), self.node_ref(Part::Main));
        let stream = self.with_probes("written", &receiver, &["key", "value"], at_call!(self=> #receiver));
        let Some(written) = self.call.arguments.functions.first() else { return at_call!(self=> #stream.to(#main)) };
        let (function, to) = (self.function(0), self.advice("TopicFunction", "to"));
        let text = self.advice("TopicName", "text");
        // With no closure in it, it may be a value such as `settings.output`.
        match find_punct(&written.tokens, '|').is_none() {
            true => at_call!(self=> #to(#stream, #main, #function)),
            false => at_call!(self=> #stream.to_computed(#main, #function, #text)),
        }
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
        let (stream, main) = (self.with_records("printed", &self.receiver()), self.node_ref(Part::Main));
        at_call!(self=> #stream.print(#main, #label))
    }
}
