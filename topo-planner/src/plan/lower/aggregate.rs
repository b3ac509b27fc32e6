//! Aggregations of streams, of cogroups and of tables.

use std::collections::{BTreeMap, HashMap};

use topo_core::description::Window;
use topo_core::graph::{Name, Part};
use topo_core::program::{Aggregation, CallId, Operator, Slot};

use super::materialization::TableKind;
use super::{Lowering, Output, Partitions};
use crate::plan::draft::{Step, StepId};

/// In Java, `cogroup` adds an input to the one object that all of its chain shares, also through a variable.
#[derive(Default)]
pub(super) struct Cogroups {
    /// For each `cogroup` call, the first of its chain.
    roots: BTreeMap<CallId, CallId>,
    inputs: HashMap<CallId, Vec<CogroupInput>>,
}

#[derive(Clone, Copy)]
struct CogroupInput {
    grouping: CallId,
    added_by: CallId,
    /// Made by the first aggregation, and shared by later ones.
    repartition: Option<StepId>,
}

impl Lowering<'_, '_> {
    pub(super) fn aggregate(&mut self, aggregation: Aggregation) -> Output {
        let arguments = self.arguments();
        let is_sliding = matches!(arguments.window, Some(Window::Sliding { .. }));
        let has_unnamed_store = arguments.materialized.is_some() && self.materialized_name().is_none();
        if aggregation == Aggregation::Count && has_unnamed_store && !is_sliding {
            // `count(Materialized())` has always drawn two store names. Sliding windows came too late for that.
            self.draft.counter.skip();
        }
        let store_name = self.store_name(self.prefix());
        let name = self.own_name();

        let grouping = self.grouping();
        let mut input = self.output(grouping);
        if input.rekeyed {
            let stem = self.grouping_stem(grouping, &store_name);
            let step = self.needed_repartition(grouping, &stem, Slot::Topic);
            input = self.pass_through_grouping(grouping, step);
        }
        self.aggregate_into(input, name, store_name)
    }

    pub(super) fn table_aggregate(&mut self) -> Output {
        // Even a `reduce` names its store as an `aggregate` does.
        let store_name = self.store_name(Operator::TableAggregate(Aggregation::Aggregate).prefix());
        let (sink, source) = (self.node_name("-sink", "KSTREAM-SINK"), self.node_name("-source", "KSTREAM-SOURCE"));
        let name = self.own_name();

        let grouping = self.receiver();
        // Here the suffix is added even to a name that has it already.
        let topic =
            self.internal_topic(Slot::Topic, self.grouping_stem(grouping, &store_name).suffixed("-repartition"));
        let input = self.pass_through_grouping(grouping, topic.step(None, sink, source, grouping));
        self.aggregate_into(input, name, store_name)
    }

    fn aggregate_into(&mut self, input: Output, name: Name, store_name: Name) -> Output {
        let store = self.materialize(store_name);
        self.add_table(TableKind::Aggregated, Some(store));
        let versioned = Some(self.is_versioned());
        self.append(input, Step { versioned, ..self.main_step(name, [store]) })
    }

    /// The grouping call, upstream of an aggregation's `windowed_by` and `emit_strategy`.
    fn grouping(&self) -> CallId {
        let prepares =
            |call: &CallId| matches!(self.program.calls[*call].operator, Operator::WindowedBy | Operator::EmitStrategy);
        self.program.lineage(self.receiver()).find(|call| !prepares(call)).expect("a window follows a grouping")
    }

    pub(super) fn cogroup(&mut self) -> Output {
        let (root, grouping) = match self.arguments().other {
            Some(grouping) => (self.cogroups.roots[&self.receiver()], grouping),
            None => (self.id, self.receiver()),
        };
        self.cogroups.roots.insert(self.id, root);
        let inputs = self.cogroups.inputs.entry(root).or_default();
        match inputs.iter_mut().find(|input| input.grouping == grouping) {
            None => inputs.push(CogroupInput { grouping, added_by: self.id, repartition: None }),
            Some(input) => {
                let first = std::mem::replace(&mut input.added_by, self.id);
                if self.program.is_typed() {
                    let error = self
                        .unsupported("this grouped stream is already in the cogroup")
                        .help("do both aggregations in one function, or group the stream a second time")
                        .related(self.program.calls[first].method.span(), "this function would never run");
                    self.fail(error);
                }
            }
        }
        self.input()
    }

    pub(super) fn cogroup_aggregate(&mut self) -> Output {
        let store_name = self.store_name(self.prefix());
        let root = self.cogroups.roots[&self.grouping()];
        let mut inputs = self.cogroups.inputs[&root].clone();
        for input in &mut inputs {
            if self.output(input.grouping).rekeyed {
                let stem = self.grouping_stem(input.grouping, &store_name);
                let step = self.needed_repartition(input.grouping, &stem, Slot::Topic);
                input.repartition = Some(self.pass_through(input.grouping, step, input.repartition).step);
            }
        }
        // Kafka compares the topics upstream of any repartition.
        let partitions: Vec<Partitions> = inputs.iter().map(|input| self.output(input.grouping).partitions).collect();
        self.copartition(partitions);

        let store = self.materialize(store_name);
        self.add_table(TableKind::Aggregated, Some(store));
        let versioned = self.arguments().window.is_none().then(|| self.is_versioned());
        let mut aggregators = Vec::new();
        for (index, input) in inputs.iter().enumerate() {
            let name = self.node_name(&format!("-cogroup-agg-{index}"), self.prefix());
            let step = Step::of([self.processor(name, Part::CogroupInput(input.added_by), [store])]);
            let parent = input.repartition.unwrap_or(self.output(input.grouping).step);
            aggregators.push(self.draft.add(Step { versioned, ..step }, &[parent]));
        }
        self.cogroups.inputs.insert(root, inputs);
        let name = self.node_name("-cogroup-merge", "COGROUPKSTREAM-MERGE");
        let step = self.draft.add(self.main_step(name, []), &aggregators);
        self.draft.joined.push((step, step));
        Output { step, rekeyed: false, partitions: Partitions::Untracked }
    }
}
