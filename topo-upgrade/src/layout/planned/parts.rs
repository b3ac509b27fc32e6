//! Which types of a `Topology` end up as bytes in which store or topic.

use std::collections::{BTreeSet, HashSet};

use topo_core::description::{StoreKind, TopicKind};
use topo_core::graph::{Changelog, Owner, Part, RepartitionStep, StoreId};
use topo_core::operators::ValueEffect;
use topo_core::plan::Plan;
use topo_core::program::{CallId, Operator, Program, Slot};

use crate::contents::{Holder, ItemName, PartPlan, Role};

/// One type whose bytes outlive a deployment, and where the compiler knows it.
#[derive(Clone, Debug)]
pub struct PlannedPart {
    pub plan: PartPlan,
    pub type_of: TypeOf,
    /// The call that makes the store or the topic.
    pub owner: CallId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeOf {
    /// The key of the call's result.
    Key(CallId),
    Value(CallId),
    /// The parameter of the call's `migrate`.
    Migration(CallId),
}

/// Those of stores come first, since they cost most.
pub fn planned_parts(program: &Program, plan: &Plan) -> Vec<PlannedPart> {
    let mut parts = PartList { program, from_input: values_from_input(program), list: Vec::new() };
    parts.stores(plan);
    parts.repartition_topics(plan);
    parts.sources(plan);
    parts.outputs(plan);
    parts.list
}

/// For each call, whether some of the values of its result are those of source records.
fn values_from_input(program: &Program) -> Vec<bool> {
    let mut from_input: Vec<bool> = Vec::with_capacity(program.calls.len());
    for call in &program.calls {
        let keeps = matches!(call.operator.declaration().value, ValueEffect::Keeps | ValueEffect::Filters);
        let mut inputs = call.receiver.into_iter().chain(call.arguments.other).peekable();
        let is_source = inputs.peek().is_none() && call.arguments.store_name.is_none();
        let passes_on = keeps && (is_source || inputs.any(|input| from_input[input]));
        from_input.push(passes_on);
    }
    from_input
}

struct PartList<'a> {
    program: &'a Program,
    from_input: Vec<bool>,
    list: Vec<PlannedPart>,
}

impl PartList<'_> {
    fn add(&mut self, item: &ItemName, owner: CallId, framed: bool, types: impl IntoIterator<Item = (Role, TypeOf)>) {
        for (role, type_of) in types {
            let from_input = !role.is_exact() && matches!(type_of, TypeOf::Value(call) if self.from_input[call]);
            let declared = matches!(
                self.program.calls[owner].operator,
                Operator::KeyValueStore | Operator::WindowStore | Operator::SessionStore
            );
            let plan = PartPlan { item: item.clone(), role, from_input, sampled: true, framed, table: false, declared };
            self.list.push(PlannedPart { plan, type_of, owner });
        }
    }

    /// The receiver and the argument of a join.
    fn sides(&self, join: CallId) -> (CallId, CallId) {
        let call = &self.program.calls[join];
        call.receiver.zip(call.arguments.other).expect("a join has two inputs")
    }

    fn stores(&mut self, plan: &Plan) {
        for store in &plan.graph.stores {
            let (Some(Owner { call, slot }), Some(settings)) = (store.owner, store.settings) else { continue };
            if settings.options.in_memory && store.changelog == Changelog::Disabled {
                continue;
            }
            let mut types = match settings.kind {
                StoreKind::JoinWindow if slot == Slot::OtherStore => records_of(self.sides(call).1),
                StoreKind::JoinWindow | StoreKind::JoinBuffer => records_of(self.sides(call).0),
                StoreKind::OuterJoin => {
                    let (left, right) = self.sides(call);
                    [records_of(left), vec![(Role::OtherValue, TypeOf::Value(right))]].concat()
                }
                StoreKind::Subscription => {
                    let (left, _) = self.sides(call);
                    // A store that is restored from its source topic gets its bytes from the new version too.
                    let keeps_bytes =
                        |store: StoreId| !matches!(plan.graph.stores[store].changelog, Changelog::Source(_));
                    let row = (!plan.tables[&left].store.is_some_and(keeps_bytes))
                        .then_some((Role::Row, TypeOf::Value(left)));
                    self.subscriptions(call).into_iter().chain(row).collect()
                }
                StoreKind::KeyValue
                | StoreKind::Versioned
                | StoreKind::Window
                | StoreKind::Session
                | StoreKind::SuppressBuffer => records_of(call),
                new => unreachable!("bug in topo: the types of a {new:?} store are not locked"),
            };
            types.extend(store.migrates.then_some((Role::FormerValue, TypeOf::Migration(call))));
            let framed =
                matches!(settings.kind, StoreKind::SuppressBuffer | StoreKind::JoinBuffer | StoreKind::OuterJoin);
            self.add(&ItemName::new(Holder::Store, &store.name.text), call, framed, types);
        }
    }

    fn subscriptions(&self, join: CallId) -> Vec<(Role, TypeOf)> {
        let (left, right) = self.sides(join);
        vec![(Role::Key, TypeOf::Key(right)), (Role::PrimaryKey, TypeOf::Key(left))]
    }

    fn repartition_topics(&mut self, plan: &Plan) {
        for node in plan.graph.nodes.iter().filter(|node| node.body.is_source()) {
            let topic = node.body.topics().first().and_then(|topic| plan.graph.internal_topic(topic));
            let Some(topic) = topic.filter(|topic| topic.kind == TopicKind::Repartition) else { continue };
            let (Some(Owner { call, slot }), Some(role)) = (topic.owner, node.role) else { continue };
            let types = match role.part {
                Part::Repartition { of, step: RepartitionStep::Source } => records_of(of),
                _ if slot == Slot::SubscriptionTopic => self.subscriptions(call),
                _ => {
                    let (left, right) = self.sides(call);
                    vec![(Role::Key, TypeOf::Key(left)), (Role::Value, TypeOf::Value(right))]
                }
            };
            self.add(&ItemName::new(Holder::Repartition, &topic.name.text), call, slot == Slot::ResponseTopic, types);
        }
    }

    fn sources(&mut self, plan: &Plan) {
        let sinks = self.program.calls.iter().filter(|call| call.operator == Operator::To);
        let written: HashSet<&str> = sinks.flat_map(|call| &call.arguments.topics).map(|topic| &*topic.value).collect();
        for (id, call) in CallId::enumerate(&self.program.calls) {
            if call.receiver.is_some() || plan.shared_sources.contains_key(&id) {
                continue;
            }
            let names = call.arguments.topics.iter().chain(&call.arguments.pattern);
            for name in names.map(|name| name.value.as_str()).collect::<BTreeSet<_>>() {
                for (role, type_of) in records_of(id) {
                    let (item, sampled) = (ItemName::new(Holder::Source, name), written.contains(name));
                    let table = call.operator != Operator::Stream;
                    let plan =
                        PartPlan { item, role, from_input: false, sampled, framed: false, table, declared: false };
                    self.list.push(PlannedPart { plan, type_of, owner: id });
                }
            }
        }
    }

    fn outputs(&mut self, plan: &Plan) {
        let read: HashSet<&String> =
            plan.graph.nodes.iter().filter(|node| node.body.is_source()).flat_map(|node| node.body.topics()).collect();
        let sinks = CallId::enumerate(&self.program.calls).filter(|(_, call)| call.operator == Operator::To);
        let sinks = sinks.filter_map(|(id, call)| Some((&call.arguments.topics.first()?.value, id, call.receiver?)));
        for (topic, sink, records) in sinks.filter(|(topic, ..)| !read.contains(topic)).collect::<BTreeSet<_>>() {
            self.add(&ItemName::new(Holder::Output, topic), sink, false, records_of(records));
        }
    }
}

fn records_of(call: CallId) -> Vec<(Role, TypeOf)> {
    vec![(Role::Key, TypeOf::Key(call)), (Role::Value, TypeOf::Value(call))]
}
