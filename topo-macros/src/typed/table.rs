//! The operators that make a table from one input, or a stream from a table.

use proc_macro2::TokenStream;
use topo_core::description::Measure;
use topo_core::graph::Part;
use topo_core::plan::Table;
use topo_core::program::{Slot, Until};

use super::site::Site;

impl Site<'_> {
    /// Keeps `table` in the store that the plan gives it, if any. Only then does it need codecs.
    pub fn materialized(&self, table: &TokenStream, skips_empty_updates: bool) -> TokenStream {
        let (Table { store, sends_old_values, .. }, main) = (self.table(), self.node_ref(Part::Main));
        match store.map(|store| self.store_id(store)) {
            Some(store) => {
                let checked = self.checked_variable("stored", "__table", &["key", "value"]);
                at_call!(self=> {
                    let __table = #table;
                    #checked.materialize(#main, #store, #sends_old_values, #skips_empty_updates)
                })
            }
            None if skips_empty_updates => at_call!(self=> #table.skip_empty_updates(#main)),
            None => table.clone(),
        }
    }

    /// Materializes a table whose values come from a closure, where `None` deletes.
    pub fn computed(&self, table: &TokenStream) -> TokenStream {
        let main = self.node_ref(Part::Main);
        let result = self.materialized(&at_call!(self=> __table.delete_nulls(#main, __nulls)), false);
        at_call!(self=> {
            let __table = #table;
            let __nulls = __table.value().nulls();
            #result
        })
    }

    /// Whether old values are computed from the input's. A table with a store reads them from it.
    pub fn maps_old_values(&self) -> bool {
        self.table().sends_old_values && self.table().store.is_none()
    }

    fn derive(&self) -> TokenStream {
        let (receiver, method, main) = (self.receiver(), self.method(), self.node_ref(Part::Main));
        let (maps_old, function) = (self.maps_old_values(), self.function(0));
        at_call!(self=> #receiver.#method(#main, #maps_old, #function))
    }

    pub fn table_filter(&self) -> TokenStream {
        self.materialized(&self.derive(), self.table().sends_old_values && !self.has_versioned_input(Part::Main))
    }

    pub fn table_map(&self) -> TokenStream {
        self.computed(&self.derive())
    }

    pub fn stream_to_table(&self) -> TokenStream {
        let (input, main) = (self.input(&self.receiver()), self.node_ref(Part::Main));
        self.materialized(&at_call!(self=> #input.into_table(#main)), false)
    }

    pub fn table_to_stream(&self) -> TokenStream {
        let (receiver, main) = (self.receiver(), self.node_ref(Part::Main));
        at_call!(self=> #receiver.to_stream(#main))
    }

    pub fn table_to_keyed_stream(&self) -> TokenStream {
        let (receiver, main) = (self.receiver(), self.node_ref(Part::Main));
        let (first, selector) = (self.node_ref(Part::ToStream), self.function(0));
        at_call!(self=> #receiver.to_stream(#first).select_key(#main, #selector))
    }

    pub fn suppress(&self) -> TokenStream {
        let (method, wait) = match self.call.arguments.options().and_then(|options| options.until) {
            Some(Until::TimeLimit) => ("until_time_limit", self.duration(Measure::TimeLimit)),
            Some(Until::WindowCloses) | None => {
                let awaited = self.all.plan.awaited.get(&self.id).into_iter().flatten();
                let stores = awaited.map(|&aggregation| self.all.site(aggregation).own_store(Slot::Store));
                ("until_window_closes", at_call!(self=> __topo.close_after_ms(&[#(#stores),*])))
            }
        };
        let (receiver, method) = (self.with_records("stored", &self.receiver()), self.ident(method));
        let (main, store) = (self.node_ref(Part::Main), self.own_store(Slot::Store));
        at_call!(self=> #receiver.#method(#main, #store, #wait))
    }

    pub fn table_group_by(&self) -> TokenStream {
        let (receiver, selector) = (self.receiver(), self.function(0));
        let (main, versioned) = (self.node_ref(Part::Main), self.has_versioned_input(Part::Main));
        let checked = self.checked_variable("repartitioned", "__selector", &["key", "value"]);
        at_call!(self=> {
            let __selector = #receiver.group_by(#selector);
            let (__keys, __values) = (__selector.key().nulls(), __selector.value().nulls());
            #checked.regroup(#main, #versioned, __keys, __values)
        })
    }
}
