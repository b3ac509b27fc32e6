//! Joins.

use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use topo_core::description::Measure;
use topo_core::graph::{ForeignKeyStep, Part, Side};
use topo_core::program::Slot;

use super::site::Site;

impl Site<'_> {
    /// A `Sides` literal, with what `value` gives for each side.
    fn sides<T: ToTokens>(&self, value: impl Fn(Side) -> T) -> TokenStream {
        let (sides, left, right) = (self.private("Sides"), value(Side::This), value(Side::Other));
        at_call!(self=> #sides { left: #left, right: #right })
    }

    /// `left`, unless `right` has another type of key.
    pub fn with_same_key(&self, left: &Ident, right: &Ident) -> TokenStream {
        self.checked(left, &at_call!(self=> #left.key().joined_with(#right.key())))
    }

    /// A handle of `table`, unless it has another type of key than `left`.
    fn keyed_table(&self, left: &Ident, table: &Ident) -> TokenStream {
        let key = self.checked(at_call!(self=> #left.key()), &at_call!(self=> #left.key().joined_with(#table.key())));
        at_call!(self=> #key.keyed_table(&#table))
    }

    /// As `input`, for a stream whose records go into a store.
    fn stored_input(&self, stream: &Ident) -> TokenStream {
        let checked = self.with_records("stored", stream);
        at_call!(self=> #checked.input(#stream.key().nulls(), #stream.value().nulls()))
    }

    fn join_windows(&self) -> TokenStream {
        let [before, after, grace] = [Measure::Before, Measure::After, Measure::Grace].map(|it| self.duration(it));
        let windows = self.private("JoinWindows");
        at_call!(self=> #windows { before_ms: #before, after_ms: #after, grace_ms: #grace })
    }

    pub fn stream_join(&self) -> TokenStream {
        let windows = self.join_windows();
        let finish = if self.node(Part::SelfJoin).is_some() {
            let (writer, joiner) = (self.node_ref(Part::JoinWindow(Side::This)), self.node_ref(Part::SelfJoin));
            let store = self.own_store(Slot::Store);
            at_call!(self=> within_itself(#writer, #joiner, #store, #windows))
        } else {
            let writers = self.sides(|side| self.node_ref(Part::JoinWindow(side)));
            let joiners = self.sides(|side| self.node_ref(Part::JoinSide(side)));
            let stores = self.sides(|side| match side {
                Side::This => self.own_store(Slot::Store),
                Side::Other => self.own_store(Slot::OtherStore),
            });
            let topo = self.all.topo;
            let unmatched = match self.store(Slot::SharedStore) {
                Some(store) => at_call!(self=> #topo::__private::Some(#store)),
                None => at_call!(self=> #topo::__private::None),
            };
            at_call!(self=> within(#writers, #joiners, #stores, #unmatched, #windows))
        };
        let [left, right] = [self.receiver(), self.other()].map(|side| self.stored_input(&side));
        let checked = self.with_same_key(&self.ident("__left"), &self.ident("__right"));
        let (method, joiner) = (self.method(), self.function(0));
        at_call!(self=> {
            let __left = #left;
            let __right = #right;
            #checked.#method(__right, #joiner).#finish
        })
    }

    pub fn stream_table_join(&self, method: &str) -> TokenStream {
        let main = self.node_ref(Part::Main);
        let (stream, finish) = if self.call.arguments.duration(Measure::Grace).is_some() {
            let (store, grace) = (self.own_store(Slot::Store), self.duration(Measure::Grace));
            (self.stored_input(&self.receiver()), at_call!(self=> after_grace(#main, #store, #grace)))
        } else {
            (self.input(&self.receiver()), at_call!(self=> at_once(#main)))
        };
        let table = self.keyed_table(&self.ident("__stream"), &self.other());
        let (method, joiner) = (self.ident(method), self.function(0));
        at_call!(self=> {
            let __stream = #stream;
            let __table = #table;
            __stream.#method(__table, #joiner).#finish
        })
    }

    /// The stream's own key is not joined on, so it stays as it is, null or not.
    pub fn global_table_join(&self, method: &str) -> TokenStream {
        let (topo, stream, table, main) = (self.all.topo, self.receiver(), self.other(), self.node_ref(Part::Main));
        let (method, selector, joiner) = (self.ident(method), self.function(0), self.function(1));
        let selected = self.select_from(&at_call!(self=> __stream.global_key(#selector)), &table);
        at_call!(self=> {
            let __stream = #stream.input(#topo::__private::NotNull, #stream.value().nulls());
            #selected
            __stream.#method(__table, __selector, #joiner).at_once(#main)
        })
    }

    /// Binds `__selector` to a function that finds a key, and `__table` to the table that must have that type of key.
    fn select_from(&self, function: &TokenStream, table: &Ident) -> TokenStream {
        let table = self.keyed_table(&self.ident("__selector"), table);
        at_call! {self=>
            let __function = #function;
            let __nulls = __function.key().nulls();
            let __selector = __function.selector(__nulls);
            let __table = #table;
        }
    }

    pub fn table_join(&self) -> TokenStream {
        let (left, right, method, joiner) = (self.receiver(), self.other(), self.method(), self.function(0));
        let nodes = self.sides(|side| self.node_ref(Part::JoinSide(side)));
        let versioned = self.sides(|side| self.has_versioned_input(Part::JoinSide(side)));
        let (right, maps_old) = (self.keyed_table(&left, &right), self.maps_old_values());
        self.computed(&at_call!(self=> #left.#method(#right, #joiner).by_key(#nodes, #versioned, #maps_old)))
    }

    fn foreign_key_nodes(&self) -> TokenStream {
        let steps = [
            ("subscribe", ForeignKeyStep::Subscribe),
            ("subscription_sink", ForeignKeyStep::SubscriptionSink),
            ("subscription_source", ForeignKeyStep::SubscriptionSource),
            ("receive", ForeignKeyStep::Receive),
            ("look_up", ForeignKeyStep::LookUp),
            ("notify", ForeignKeyStep::Notify),
            ("response_sink", ForeignKeyStep::ResponseSink),
            ("response_source", ForeignKeyStep::ResponseSource),
            ("resolve", ForeignKeyStep::Resolve),
        ];
        let fields = steps.map(|(field, step)| {
            let (field, node) = (self.ident(field), self.node_ref(Part::ForeignKey(step)));
            at_call!(self=> #field: #node)
        });
        let nodes = self.private("ForeignKeyNodes");
        at_call!(self=> #nodes { #(#fields),* })
    }

    pub fn foreign_key_join(&self) -> TokenStream {
        let nodes = self.foreign_key_nodes();
        let versioned = self.sides(|side| match side {
            Side::This => self.has_versioned_input(Part::ForeignKey(ForeignKeyStep::Subscribe)),
            Side::Other => self.has_versioned_input(Part::ForeignKey(ForeignKeyStep::Notify)),
        });
        let (left, method, store) = (self.receiver(), self.method(), self.own_store(Slot::SubscriptionStore));
        let (extractor, joiner) = (self.function(0), self.function(1));
        let selected = self.select_from(&at_call!(self=> #left.foreign_key(#extractor)), &self.other());
        let checked =
            self.with_probes("repartitioned", &self.ident("__selector"), &["key"], self.with_records("stored", &left));
        self.computed(&at_call!(self=> {
            #selected
            #checked.#method(__table, #joiner).by_foreign_key(__selector, #nodes, #store, #versioned)
        }))
    }
}
