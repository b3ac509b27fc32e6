//! The operators that make a table from one input, or a stream from a table.

use proc_macro2::{Literal, TokenStream};
use topo_core::graph::Part;
use topo_core::plan::Table;
use topo_core::program::{Operator, Slot, Until};

use super::site::Site;

impl Site<'_> {
    /// Keeps `table` in the store that the plan gives it, if any. Only then does it need codecs.
    pub fn materialized(&self, table: &TokenStream, skips_empty_updates: bool) -> TokenStream {
        let (Table { store, sends_old_values, .. }, main) = (self.table(), self.at(Part::Main));
        match (store.map(Literal::usize_unsuffixed), self.call.operator) {
            (Some(store), Operator::TableJoin(_)) => {
                at_call!(self=> #table.materialize_join(#main, #store, #sends_old_values))
            }
            (Some(store), _) => {
                at_call!(self=> #table.materialize(#main, #store, #sends_old_values, #skips_empty_updates))
            }
            (None, _) if skips_empty_updates => at_call!(self=> #table.skip_empty_updates(#main)),
            (None, _) => table.clone(),
        }
    }

    /// The same for a table whose values come from a closure, where `None` deletes.
    pub fn computed(&self, table: &TokenStream) -> TokenStream {
        let main = self.at(Part::Main);
        let result = self.materialized(&at_call!(self=> __table.delete_nulls(#main, __nulls)), false);
        at_call!(self=> {
            let __table = #table;
            let __nulls = __table.value().nulls();
            #result
        })
    }

    /// Whether old values are computed from the input's. A table with a store reads them from it.
    fn maps_old_values(&self) -> bool {
        self.table().sends_old_values && self.table().store.is_none()
    }

    fn derive(&self, short: Option<usize>) -> TokenStream {
        let (receiver, method, main) = (self.receiver(), self.method(), self.at(Part::Main));
        let (maps_old, function) = (self.maps_old_values(), self.function(0, short));
        at_call!(self=> #receiver.#method(#main, #maps_old, #function))
    }

    pub fn table_filter(&self) -> TokenStream {
        self.materialized(&self.derive(None), self.table().sends_old_values && !self.has_versioned_input(Part::Main))
    }

    pub fn table_map(&self) -> TokenStream {
        self.computed(&self.derive((self.call.operator == Operator::TableMapValues).then_some(1)))
    }

    pub fn stream_to_table(&self) -> TokenStream {
        let (input, main) = (self.input(&self.receiver()), self.at(Part::Main));
        self.materialized(&at_call!(self=> #input.into_table(#main)), false)
    }

    pub fn table_to_stream(&self) -> TokenStream {
        let (receiver, main) = (self.receiver(), self.at(Part::Main));
        if self.call.arguments.functions.is_empty() {
            return at_call!(self=> #receiver.to_stream(#main));
        }
        let (first, selector) = (self.at(Part::ToStream), self.function(0, None));
        at_call!(self=> #receiver.to_stream(#first).select_key(#main, #selector))
    }

    pub fn suppress(&self) -> TokenStream {
        let (method, wait) = match self.call.arguments.options().and_then(|options| options.until) {
            Some(Until::TimeLimit { ms }) => ("until_time_limit", ms),
            _ => ("until_window_closes", self.table().close_after_ms.unwrap_or(0)),
        };
        let (receiver, method, wait) = (self.receiver(), self.ident(method), self.number(wait));
        let (main, store) = (self.at(Part::Main), self.own_store(Slot::Store));
        at_call!(self=> #receiver.#method(#main, #store, #wait))
    }

    pub fn table_group_by(&self) -> TokenStream {
        let (receiver, selector) = (self.receiver(), self.function(0, None));
        let (main, versioned) = (self.at(Part::Main), self.has_versioned_input(Part::Main));
        at_call!(self=> {
            let __selector = #receiver.group_by(#selector);
            let (__keys, __values) = (__selector.key().nulls(), __selector.value().nulls());
            __selector.regroup(#main, #versioned, __keys, __values)
        })
    }
}
