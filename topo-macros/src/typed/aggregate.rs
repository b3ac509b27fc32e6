//! Aggregations and cogroups.

use proc_macro2::{Ident, TokenStream};
use topo_core::description::{Measure, Window};
use topo_core::graph::Part;
use topo_core::program::{Aggregation, CallId, Emit, Operator, Slot};
use topo_core::rules::SIZE_FROM_SETTING;

use super::site::Site;

impl Site<'_> {
    pub fn aggregate(&self, aggregation: Aggregation) -> TokenStream {
        // Kafka hands null values to the aggregators of time windows and sessions, and drops them elsewhere.
        let input = match self.call.arguments.window {
            Some(Window::Time { .. } | Window::Session { .. }) => self.input_with_nulls(&self.receiver()),
            _ => self.input(&self.receiver()),
        };
        let (method, merge) = (self.method(), self.merge_sessions(2));
        let functions = (0..self.call.arguments.functions.len().min(2)).map(|index| self.function(index));
        let folded = at_call!(self=> let __aggregation = #input.#method(#(#functions),*) #merge;);
        self.windowed(&folded, aggregation == Aggregation::Reduce, &[self.node_ref(Part::Main)])
    }

    fn input_with_nulls(&self, stream: &Ident) -> TokenStream {
        at_call!(self=> #stream.input_with_nulls(#stream.key().nulls(), #stream.value().nulls()))
    }

    fn merge_sessions(&self, index: usize) -> Option<TokenStream> {
        let merger = (index < self.call.arguments.functions.len()).then(|| self.function(index))?;
        Some(at_call!(self=> .merge(#merger)))
    }

    /// `folded` binds `__aggregation`. This adds its window, its nodes and its store.
    fn windowed(&self, folded: &TokenStream, reduces: bool, nodes: &[TokenStream]) -> TokenStream {
        let (store, sends_old) = (self.own_store(Slot::Store), self.table().sends_old_values);
        let common = at_call!(self=> &[#(#nodes),*], #store, #sends_old);
        let on_close = self.all.program.emit_of(self.id) == Emit::OnWindowClose;
        let [size, advance, grace] = [Measure::Size, Measure::Advance, Measure::Grace].map(|it| self.duration(it));
        let is_from_setting = self.call.arguments.has_size_from_setting();
        let size_in_type = if is_from_setting { at_call!(self=> { #SIZE_FROM_SETTING }) } else { size.clone() };
        let finish = match self.call.arguments.window {
            Some(Window::Time { .. }) => {
                let windows = self.private("TimeWindows");
                let windows = at_call!(self=> #windows { size_ms: #size, advance_ms: #advance, grace_ms: #grace });
                at_call!(self=> by_time::<#size_in_type>(#common, #on_close, #windows))
            }
            Some(Window::Sliding { .. }) => {
                at_call!(self=> sliding::<#size_in_type>(#common, #on_close, #size, #grace))
            }
            Some(Window::Session { .. }) => {
                let gap = self.duration(Measure::Length);
                let deletes = self.private(if on_close { "NotNull" } else { "Nullable" });
                let windows = self.private("SessionWindows");
                at_call!(self=> by_session(#common, #deletes, #windows { gap_ms: #gap, grace_ms: #grace }))
            }
            // Join windows on an aggregation are an error that has been reported.
            None | Some(Window::Join { .. }) => at_call!(self=> by_key(#common)),
            Some(other) => unreachable!("bug in topo: no aggregation is generated for {other:?}"),
        };
        let checked = self.checked_variable("stored", "__aggregation", &["key", "total"]);
        at_call!(self=> {
            #folded
            let __nulls = __aggregation.total().nulls();
            #checked.delete_nulls(__nulls, #reduces).#finish
        })
    }

    /// The `cogroup` call that began the cogroup that a call belongs to.
    fn cogroup_root(&self, call: CallId) -> Option<CallId> {
        let program = self.all.program;
        let in_cogroup =
            |&call: &CallId| matches!(program.calls[call].operator, Operator::Cogroup | Operator::WindowedBy);
        let calls = [call].into_iter().chain(program.lineage(call).skip(1).take_while(in_cogroup));
        calls.filter(|&call| program.calls[call].operator == Operator::Cogroup).last()
    }

    /// The grouped stream that a `cogroup` call adds.
    fn cogrouped(&self) -> TokenStream {
        self.input_with_nulls(&if self.call.arguments.other.is_some() { self.other() } else { self.receiver() })
    }

    /// Emits nothing if an `aggregate` follows. That call emits the closure, since its initial value fixes the type.
    pub fn cogroup(&self) -> TokenStream {
        let (calls, root) = (&self.all.program.calls, self.cogroup_root(self.id));
        let aggregates =
            |call: CallId| calls[call].operator == Operator::CogroupAggregate && self.cogroup_root(call) == root;
        if CallId::all(calls.len()).skip(self.id.0).any(aggregates) {
            return at_call!(self=> ());
        }
        let (input, adder) = (self.cogrouped(), self.function(0));
        at_call!(self=> #input.cogroup(#adder))
    }

    pub fn cogroup_aggregate(&self) -> TokenStream {
        let (calls, root) = (&self.all.program.calls, self.cogroup_root(self.id));
        let adds_input = |&call: &CallId| calls[call].operator == Operator::Cogroup && self.cogroup_root(call) == root;
        let inputs: Vec<CallId> = (root.unwrap_or_default().0..self.id.0).map(CallId).filter(adds_input).collect();
        let initial = self.function(0);
        let steps = inputs.iter().map(|&call| self.all.site(call)).map(|site| {
            let (input, adder) = (site.cogrouped(), site.function(0));
            if Some(site.id) == root {
                return at_call!(site=> let __aggregation = #input.aggregate(#initial, #adder););
            }
            let checked = site.with_same_key(&site.ident("__aggregation"), &site.ident("__input"));
            at_call! {site=>
                let __input = #input;
                let __aggregation = #checked.cogroup(__input, #adder);
            }
        });
        let merge = self.merge_sessions(1);
        let folded = at_call!(self=> #(#steps)* let __aggregation = __aggregation #merge;);
        let nodes: Vec<TokenStream> = inputs.iter().map(|&call| self.node_ref(Part::CogroupInput(call))).collect();
        self.windowed(&folded, false, &nodes)
    }

    pub fn table_aggregate(&self) -> TokenStream {
        let (receiver, method, main) = (self.receiver(), self.method(), self.node_ref(Part::Main));
        let (store, sends_old) = (self.own_store(Slot::Store), self.table().sends_old_values);
        let functions = (0..self.call.arguments.functions.len()).map(|index| self.function(index));
        let checked = self.checked_variable("stored", "__aggregation", &["total"]);
        at_call!(self=> {
            let __aggregation = #receiver.#method(#(#functions),*);
            let __nulls = __aggregation.total().nulls();
            #checked.delete_nulls(__nulls).by_key(#main, #store, #sends_old)
        })
    }
}
