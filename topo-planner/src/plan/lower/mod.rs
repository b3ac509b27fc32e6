//! Gives each call its steps and their names, in the order in which Kafka draws them from its counter.

mod aggregate;
mod foreign_key;
mod join;
mod materialization;
mod partitions;
mod repartition;
mod source;
mod store;
mod stream;
mod table;

use std::collections::HashMap;

use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::graph::{Body, Name, Part, Role, StoreId};
use topo_core::program::{Arguments, Call, CallId, Operator, Program};

use super::draft::{Draft, DraftNode, Step, StepId, Upstream};
use super::errors::Errors;
use super::legality;
use materialization::Tables;
use partitions::Partitions;

/// Where the result of a call comes out.
#[derive(Clone, Copy)]
struct Output {
    step: StepId,
    /// Whether its key may differ from the one by which it was partitioned.
    rekeyed: bool,
    partitions: Partitions,
}

struct Lowering<'a, 'e> {
    program: &'a Program,
    errors: &'e mut Errors<'a>,
    draft: Draft,
    /// The call that is being lowered.
    id: CallId,
    /// By call. For a `cogroup` or a `windowed_by`, that of its receiver.
    outputs: Vec<Option<Output>>,
    tables: Tables,
    declared_stores: HashMap<CallId, StoreId>,
    subscriptions: HashMap<source::Subscription<'a>, CallId>,
    /// For a `split` and each of its branches: the splitting node, and the number of branches so far.
    splits: HashMap<CallId, (StepId, usize)>,
    /// The repartition that a stream's last join, or a grouping's last aggregation, made.
    repartitions: HashMap<CallId, StepId>,
    cogroups: aggregate::Cogroups,
}

pub(super) fn lower<'a>(program: &'a Program, errors: &mut Errors<'a>) -> Draft {
    let mut lowering = Lowering {
        program,
        errors,
        draft: Draft::default(),
        id: CallId(0),
        outputs: Vec::with_capacity(program.calls.len()),
        tables: Tables::default(),
        declared_stores: HashMap::new(),
        subscriptions: HashMap::new(),
        splits: HashMap::new(),
        repartitions: HashMap::new(),
        cogroups: aggregate::Cogroups::default(),
    };
    for id in CallId::all(program.calls.len()) {
        lowering.id = id;
        let output = lowering.lower_call();
        lowering.outputs.push(output);
    }
    lowering.finish_tables();
    lowering.draft
}

impl<'a> Lowering<'a, '_> {
    fn lower_call(&mut self) -> Option<Output> {
        use Operator::*;
        Some(match self.call().operator {
            Stream => self.stream(),
            Table | GlobalTable => self.table(),
            GlobalStore => self.global_store(),
            KeyValueStore | WindowStore | SessionStore => {
                self.declare_store();
                return None;
            }

            Filter | FilterNot | Peek | Foreach | Print | MapValues | FlatMapValues | Map | FlatMap | SelectKey
            | GroupBy => self.stateless(),
            Process | ProcessValues => self.process(),
            Merge => self.merge(),
            Split => self.split(),
            Branch | DefaultBranch => self.branch(),
            To => self.sink(),
            Repartition => self.repartition(),
            GroupByKey | WindowedBy | EmitStrategy | NoDefaultBranch => self.input(),

            StreamJoin(kind) => self.stream_join(kind),
            StreamTableJoin(kind) => self.stream_table_join(kind),
            GlobalTableJoin(kind) => self.global_table_join(kind),
            TableJoin(kind) => self.table_join(kind),
            ForeignKeyJoin(_) => self.foreign_key_join(),

            Aggregate(aggregation) => self.aggregate(aggregation),
            Cogroup => self.cogroup(),
            CogroupAggregate => self.cogroup_aggregate(),
            TableAggregate(_) => self.table_aggregate(),

            ToTable => self.stream_to_table(),
            ToStream => self.table_to_stream(),
            ToKeyedStream => self.table_to_keyed_stream(),
            TableFilter | TableFilterNot | TableMapValues | TransformValues => self.derive_table(),
            Suppress => self.suppress(),
            TableGroupBy => self.table_group_by(),
        })
    }

    fn call(&self) -> &'a Call {
        &self.program.calls[self.id]
    }

    fn arguments(&self) -> &'a Arguments {
        &self.call().arguments
    }

    fn receiver(&self) -> CallId {
        self.call().receiver.expect("the operator's signature has a receiver")
    }

    fn other(&self) -> CallId {
        self.arguments().other.expect("the operator's signature has an input")
    }

    fn output(&self, call: CallId) -> Output {
        self.outputs[call].expect("only a declared store has no output, and it is no input")
    }

    fn input(&self) -> Output {
        self.output(self.receiver())
    }

    fn prefix(&self) -> &'static str {
        self.call().operator.prefix()
    }

    /// The name of the node that has the operator's prefix.
    fn own_name(&mut self) -> Name {
        self.node_name("", self.prefix())
    }

    /// The name of one of the call's nodes: its own name with `suffix`, or a generated one.
    fn node_name(&mut self, suffix: &str, prefix: &str) -> Name {
        let given = self.arguments().name();
        let name = self.draft.counter.node(given, suffix, prefix);
        if let Some(given) = given.filter(|_| !suffix.is_empty()) {
            legality::check(&name.text, "name", given.span, self.id, self.errors);
        }
        name
    }

    fn draft_node(&self, name: Name, body: Body, part: Part, upstream: Upstream) -> DraftNode {
        DraftNode { name, body, role: Role { call: self.id, part }, upstream }
    }

    fn processor(&self, name: Name, part: Part, stores: impl IntoIterator<Item = StoreId>) -> DraftNode {
        self.draft_node(name, Body::Processor { stores: stores.into_iter().collect() }, part, Upstream::Parents)
    }

    /// A step of just the call's own processor.
    fn main_step(&self, name: Name, stores: impl IntoIterator<Item = StoreId>) -> Step {
        Step::of([self.processor(name, Part::Main, stores)])
    }

    fn append(&mut self, output: Output, step: Step) -> Output {
        Output { step: self.draft.add(step, &[output.step]), ..output }
    }

    fn unsupported(&self, message: impl Into<String>) -> Diagnostic {
        self.errors.at_call(self.id, Rule::Unsupported, message)
    }

    fn fail(&mut self, diagnostic: Diagnostic) {
        self.errors.add(self.id, diagnostic);
    }
}
