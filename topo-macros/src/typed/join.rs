//! Joins.

use proc_macro2::{Ident, TokenStream};
use topo_core::description::Window;
use topo_core::graph::{ForeignKeyStep, Part, Side};
use topo_core::program::Slot;

use super::site::Site;

const SIDES: [Side; 2] = [Side::This, Side::Other];

impl Site<'_> {
    pub fn stream_join(&self) -> TokenStream {
        let window = match self.call.arguments.window {
            Some(Window::Join { before_ms, after_ms, grace_ms }) => [before_ms, after_ms, grace_ms],
            _ => [0; 3],
        };
        let window = window.map(|ms| self.number(ms));
        let [keepers, joiners] = [Part::JoinWindow, Part::JoinSide].map(|part| SIDES.map(|side| self.at(part(side))));
        let stores = [Slot::Store, Slot::OtherStore].map(|slot| self.own_store(slot));
        let finish = if self.node(Part::SelfJoin).is_some() {
            let (keeper, joiner, store) = (&keepers[0], self.at(Part::SelfJoin), &stores[0]);
            at_call!(self=> within_itself(#keeper, #joiner, #store, [#(#window),*]))
        } else {
            let topo = self.all.topo;
            let unmatched = match self.store(Slot::SharedStore) {
                Some(store) => at_call!(self=> #topo::__runtime::Some(#store)),
                None => at_call!(self=> #topo::__runtime::None),
            };
            at_call!(self=> within([#(#keepers),*], [#(#joiners),*], [#(#stores),*], #unmatched, [#(#window),*]))
        };
        let (left, right) = (self.input(&self.receiver()), self.input(&self.other()));
        let (method, joiner) = (self.method(), self.function(0, Some(2)));
        at_call!(self=> {
            let __left = #left;
            let __right = __left.key().keyed_stream(#right);
            __left.#method(__right, #joiner).#finish
        })
    }

    pub fn stream_table_join(&self) -> TokenStream {
        let main = self.at(Part::Main);
        let finish = match self.call.arguments.options().and_then(|options| options.grace_ms) {
            Some(grace_ms) => {
                let (store, grace) = (self.own_store(Slot::Store), self.number(grace_ms));
                at_call!(self=> after_grace(#main, #store, #grace))
            }
            None => at_call!(self=> at_once(#main)),
        };
        let (stream, table) = (self.input(&self.receiver()), self.other());
        let (method, joiner) = (self.method_for("table"), self.function(0, Some(2)));
        at_call!(self=> {
            let __stream = #stream;
            let __table = __stream.key().keyed_table(&#table);
            __stream.#method(__table, #joiner).#finish
        })
    }

    /// The stream's own key is not joined on, so it stays as it is, null or not.
    pub fn global_table_join(&self) -> TokenStream {
        let (topo, stream, table, main) = (self.all.topo, self.receiver(), self.other(), self.at(Part::Main));
        let (method, selector, joiner) = (self.method_for("global"), self.function(0, None), self.function(1, Some(2)));
        let selected = self.select_from(&at_call!(self=> __stream.global_key(#selector)), &table);
        at_call!(self=> {
            let __stream = #stream.input(#topo::__runtime::NotNull, #stream.value().nulls());
            #selected
            __stream.#method(__table, __selector, #joiner).at_once(#main)
        })
    }

    /// Binds `__selector` to a function that finds a key, and `__table` to the table that must have that type of key.
    fn select_from(&self, function: &TokenStream, table: &Ident) -> TokenStream {
        at_call! {self=>
            let __function = #function;
            let __nulls = __function.key().nulls();
            let __selector = __function.selector(__nulls);
            let __table = __selector.key().keyed_table(&#table);
        }
    }

    pub fn table_join(&self) -> TokenStream {
        let (left, right, method, joiner) = (self.receiver(), self.other(), self.method(), self.function(0, None));
        let nodes = SIDES.map(|side| self.at(Part::JoinSide(side)));
        let versioned = SIDES.map(|side| self.has_versioned_input(Part::JoinSide(side)));
        let sends_old = self.table().sends_old_values;
        self.computed(&at_call! {self=>
            #left.#method(#left.key().keyed_table(&#right), #joiner).by_key([#(#nodes),*], [#(#versioned),*], #sends_old)
        })
    }

    pub fn foreign_key_join(&self) -> TokenStream {
        use ForeignKeyStep::*;
        let steps = [
            Subscribe,
            SubscriptionSink,
            SubscriptionSource,
            Receive,
            LookUp,
            Notify,
            ResponseSink,
            ResponseSource,
            Resolve,
        ];
        let nodes = steps.map(|step| self.at(Part::ForeignKey(step)));
        let versioned = [Subscribe, Notify].map(|step| self.has_versioned_input(Part::ForeignKey(step)));
        let (left, method, store) = (self.receiver(), self.method(), self.own_store(Slot::SubscriptionStore));
        let (extractor, joiner) = (self.function(0, Some(1)), self.function(1, None));
        let selected = self.select_from(&at_call!(self=> #left.foreign_key(#extractor)), &self.other());
        self.computed(&at_call!(self=> {
            #selected
            #left.#method(__table, #joiner).by_foreign_key(__selector, [#(#nodes),*], #store, [#(#versioned),*])
        }))
    }
}
