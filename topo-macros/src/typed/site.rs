//! One call, with what the plan says about it.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use topo_core::description::Measure;
use topo_core::graph::{NodeId, Part, RepartitionStep, StoreId};
use topo_core::operators::{KeyEffect, Passes};
use topo_core::plan::{Plan, Table};
use topo_core::program::{Call, CallId, Duration, Operator, Program, Slot};

use super::function::Parameters;
use super::hints;

/// The plan, indexed by call.
pub struct Sites<'a> {
    pub topo: &'a TokenStream,
    pub program: &'a Program,
    pub plan: &'a Plan,
    /// The nodes that each call makes, except those of repartitions.
    nodes: Vec<Vec<(Part, NodeId)>>,
    /// The nodes that repartition each call's result, with the call that needs them.
    repartitions: Vec<Vec<(CallId, RepartitionStep, NodeId)>>,
    stores: Vec<Vec<(Slot, StoreId)>>,
    /// Whether a later call takes each call's result.
    pub is_read: Vec<bool>,
}

pub struct Site<'a> {
    pub all: &'a Sites<'a>,
    pub id: CallId,
    pub call: &'a Call,
    /// At the operator, but with the hygiene of the macro, so that no closure sees a generated variable.
    pub span: Span,
}

impl<'a> Sites<'a> {
    pub fn new(topo: &'a TokenStream, program: &'a Program, plan: &'a Plan) -> Self {
        let calls = program.calls.len();
        let (mut nodes, mut repartitions, mut stores) = (vec![vec![]; calls], vec![vec![]; calls], vec![vec![]; calls]);
        for (id, role) in NodeId::enumerate(&plan.graph.nodes).filter_map(|(id, node)| Some((id, node.role?))) {
            match role.part {
                Part::Repartition { of, step } => repartitions[of].push((role.call, step, id)),
                part => nodes[role.call].push((part, id)),
            }
        }
        for (id, owner) in StoreId::enumerate(&plan.graph.stores).filter_map(|(id, store)| Some((id, store.owner?))) {
            stores[owner.call].push((owner.slot, id));
        }
        let mut is_read = vec![false; calls];
        for input in program.calls.iter().flat_map(|call| [call.receiver, call.arguments.other]).flatten() {
            is_read[input] = true;
        }
        Self { topo, program, plan, nodes, repartitions, stores, is_read }
    }

    pub fn site(&self, id: CallId) -> Site<'_> {
        let call = &self.program.calls[id];
        // The compiler would not show a place in another crate, so an error there points at the call of the fragment.
        let outermost =
            call.expansion.as_ref().filter(|_| call.namespace.is_foreign).and_then(|it| it.outermost_call());
        Site { all: self, id, call, span: Span::mixed_site().located_at(outermost.unwrap_or(&call.method).span()) }
    }
}

impl Site<'_> {
    /// The same call, with its errors at another place.
    pub fn at(&self, place: Span) -> Self {
        Self { span: self.span.located_at(place), ..*self }
    }

    pub fn ident(&self, name: &str) -> Ident {
        Ident::new(name, self.span)
    }

    pub fn method(&self) -> Ident {
        self.ident(&self.call.method.to_string())
    }

    pub fn number(&self, number: i64) -> Literal {
        let mut literal = Literal::i64_unsuffixed(number);
        literal.set_span(self.span);
        literal
    }

    /// The milliseconds of one of the call's durations. Without one, an error has been reported, and no code runs.
    pub fn duration(&self, measure: Measure) -> TokenStream {
        self.milliseconds(self.call.arguments.duration(measure).unwrap_or(&Duration { ms: 0, setting: None }))
    }

    pub fn milliseconds(&self, Duration { ms, setting }: &Duration) -> TokenStream {
        match (setting.as_ref().map(|name| &name.value), self.number(*ms)) {
            (Some(name), _) => at_call!(self=> __topo.setting_ms(#name)),
            (None, ms) => at_call!(self=> #ms),
        }
    }

    pub fn result_of(&self, call: CallId) -> Ident {
        super::handle(call, self.span)
    }

    pub fn result(&self) -> Ident {
        self.result_of(self.id)
    }

    pub fn receiver(&self) -> Ident {
        self.result_of(self.call.receiver.expect("the operator has a receiver"))
    }

    pub fn other(&self) -> Ident {
        self.result_of(self.call.arguments.other.expect("the operator has an input"))
    }

    pub fn function(&self, index: usize) -> TokenStream {
        self.enclose_edited(&self.call.arguments.functions[index], self.parameters(index), |_| {})
    }

    pub fn parameters(&self, index: usize) -> Parameters {
        use Operator::{Process, ProcessValues, To};
        let Passes { names, is_key_optional } = self.call.operator.passes(index);
        match self.call.operator {
            _ if is_key_optional => Parameters::AfterKey(names.len() - 1),
            To | Process | ProcessValues => Parameters::Bounded,
            _ => Parameters::of(&self.call.arguments.functions[index], names.len()),
        }
    }

    pub fn node(&self, part: Part) -> Option<NodeId> {
        self.all.nodes[self.id].iter().find(|(found, _)| *found == part).map(|(_, node)| *node)
    }

    fn refer_to(&self, node: Option<NodeId>) -> TokenStream {
        match node.map(|node| Literal::usize_unsuffixed(node.0)) {
            Some(node) => at_call!(self=> __topo.node(#node)),
            None => at_call!(self=> __topo.no_node()),
        }
    }

    /// The `NodeRef` of a part of the call.
    pub fn node_ref(&self, part: Part) -> TokenStream {
        self.refer_to(self.node(part))
    }

    /// The `NodeRef` of the sink that a `repartition` makes.
    pub fn own_repartition_sink(&self) -> TokenStream {
        let mut steps = self.call.receiver.into_iter().flat_map(|receiver| &self.all.repartitions[receiver]);
        let sink = steps.find(|(call, step, _)| *call == self.id && *step == RepartitionStep::Sink);
        self.refer_to(sink.map(|(.., node)| *node))
    }

    pub fn store_id(&self, store: StoreId) -> TokenStream {
        let store = Literal::usize_unsuffixed(store.0);
        at_call!(self=> __topo.store(#store))
    }

    pub fn store(&self, slot: Slot) -> Option<TokenStream> {
        let found = self.all.stores[self.id].iter().find(|(found, _)| *found == slot);
        found.map(|(_, store)| self.store_id(*store))
    }

    /// A store that the call always has. Without a plan the code never runs, so any store will do.
    pub fn own_store(&self, slot: Slot) -> TokenStream {
        self.store(slot).unwrap_or_else(|| self.store_id(StoreId(0)))
    }

    /// The path of an item in the hidden module, placed at the call.
    pub fn private(&self, name: &str) -> TokenStream {
        let (topo, name) = (self.all.topo, self.ident(name));
        at_call!(self=> #topo::__private::#name)
    }

    pub fn table(&self) -> Table {
        self.all.plan.tables.get(&self.id).copied().unwrap_or_default()
    }

    pub fn has_versioned_input(&self, part: Part) -> bool {
        self.node(part).is_some_and(|node| self.all.plan.versioned_inputs.contains(&node))
    }

    /// The records of `stream`, with the `Option`s taken off its key and value.
    pub fn input(&self, stream: &Ident) -> TokenStream {
        at_call!(self=> #stream.input(#stream.key().nulls(), #stream.value().nulls()))
    }

    /// The steps of every repartition topic that carries the result. A missing codec is reported at the first call
    /// that needs one.
    pub fn repartitions(&self) -> Option<TokenStream> {
        let steps = &self.all.repartitions[self.id];
        let needing = self.all.site(steps.iter().map(|(call, ..)| *call).min()?);
        let result = needing.result_of(self.id);
        let node_refs = |wanted: RepartitionStep| {
            let nodes = steps.iter().filter(move |(_, step, _)| *step == wanted);
            nodes.map(|(.., node)| needing.refer_to(Some(*node)))
        };
        let filters = node_refs(RepartitionStep::Filter { drops_null_keys: true });
        let (sinks, sources) = (node_refs(RepartitionStep::Sink), node_refs(RepartitionStep::Source));
        let (sinks, sources) = (at_call!(needing=> &[#(#sinks),*]), at_call!(needing=> &[#(#sources),*]));
        let converted = self.key_conversion().map(|into| {
            let site = self.at(into);
            let result = site.result();
            let checked = site.checked(&result, &at_call!(site=> #result.key().converted()));
            at_call!(site=> let #result = #checked;)
        });
        let checked = needing.with_probes("repartitioned", &result, self.probes(), at_call!(needing=> #result));
        Some(at_call! {needing=>
            #(#result.drop_null_keys(#filters, #result.key().nulls());)*
            #converted
            let #result = #checked;
            #result.repartition(#sinks, #sources);
        })
    }

    /// The methods that tell the types of the result. Those of a grouped table were checked before it was made.
    fn probes(&self) -> &'static [&'static str] {
        if self.call.operator == Operator::TableGroupBy { &[] } else { &["key", "value"] }
    }

    /// The `.into()` that made the key of the result, if its closure ends in one.
    fn key_conversion(&self) -> Option<Span> {
        let program = self.all.program;
        let mut calls = program.lineage(self.id).map(|call| &program.calls[call]);
        let rekeying = calls.find(|call| call.operator.declaration().key == KeyEffect::Replaces)?;
        // A grouped table has a handle of its own.
        let function = rekeying.arguments.functions.first().filter(|_| rekeying.operator != Operator::TableGroupBy)?;
        hints::key_conversion(function)
    }

    /// Asks for `Clone` only where a node has several successors. A split hands each record to one of them.
    pub fn copies(&self) -> TokenStream {
        let own =
            self.all.nodes[self.id].iter().filter(|_| self.call.operator != Operator::Split).map(|(_, node)| *node);
        let nodes = own.chain(self.all.repartitions[self.id].iter().map(|(.., node)| *node));
        let shared = nodes.filter(|&node| self.all.plan.graph.nodes[node].successors.len() > 1);
        let result = self.result();
        let share = |node| {
            let (node, checked) = (
                self.refer_to(Some(node)),
                self.with_probes("copied", &result, self.probes(), at_call!(self=> &#result)),
            );
            at_call!(self=> (#checked).share(#node);)
        };
        shared.map(share).collect()
    }
}
