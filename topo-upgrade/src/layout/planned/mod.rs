//! What a program and its plan add to the shape of a graph.

mod declared_types;
mod fingerprint;
mod partitioners;
mod parts;

use std::collections::{BTreeSet, HashMap, HashSet};

use topo_core::description::StoreKind;
use topo_core::graph::{
    Changelog, ForeignKeyStep, Graph, Name, Node, NodeId, Origin, Owner, Part, Role, Side, StoreId,
};
use topo_core::plan::{Backfill, Plan};
use topo_core::program::{Call, CallId, Emit, Operator, Program, Slot};

use super::action::{Action, KeyUse};
use super::build::Evidence;
use super::flow::Edges;
use super::lock_words;
use super::spelling::{generated_kind, guess};
use super::{BuiltFrom, Item, Layout, MadeFrom, Neighbours, OutlineStep, Storage};
use declared_types::declared_types;
use fingerprint::fingerprints;
pub use parts::{PlannedPart, TypeOf, planned_parts};

impl Layout {
    /// The layout of a planned const.
    pub fn from_plan(program: &Program, plan: &Plan) -> Self {
        let graph = &plan.graph;
        let edges = Edges::new(graph, |topic| graph.is_repartition_topic(topic));
        let mut layout =
            Self::build(MadeFrom::Source, &edges, &Planned { program, graph, fingerprints: fingerprints(program) });
        layout.application_id = program.application_id.as_ref().map(|id| id.value.clone());
        layout.copartitioned = copartitioned(plan);
        layout.add_partitioners(program, graph);
        layout.outline.calls = OutlineStep::of_calls(program);
        let looks_generated = graph.nodes.iter().filter(|node| looks_generated(node));
        layout.outline.looks_generated = looks_generated.map(|node| node.name.text.clone()).collect();

        let joins = program.calls.iter().filter(|call| matches!(call.operator, Operator::ForeignKeyJoin(_)));
        let left_stores = joins.filter_map(|join| plan.tables.get(&join.receiver?)?.store);
        let hashed: HashSet<&str> = left_stores.map(|store| graph.stores[store].name.text.as_str()).collect();
        layout.stores.iter_mut().for_each(|store| store.hints.is_hashed = hashed.contains(store.name.as_str()));

        layout.add_backfills(plan);

        let mut types: HashMap<CallId, BTreeSet<String>> = HashMap::new();
        for (id, call) in CallId::enumerate(&program.calls).filter(|(_, call)| call.receiver.is_none()) {
            types.entry(plan.shared_sources.get(&id).copied().unwrap_or(id)).or_default().extend(declared_types(call));
        }
        for source in &mut layout.sources {
            source.types = source.call.and_then(|call| types.get(&call)).cloned().unwrap_or_default();
        }
        layout
    }

    fn add_backfills(&mut self, Plan { graph, backfills, rebuildable, .. }: &Plan) {
        let name = |store: StoreId| graph.stores[store].name.text.clone();
        let mut items: HashMap<String, &mut Item> = self.stores.iter_mut().map(|it| (it.name.clone(), it)).collect();
        for (&store, &rebuild) in rebuildable {
            items.get_mut(&name(store)).into_iter().for_each(|item| item.hints.rebuild = Some(rebuild));
        }
        for Backfill { stores, table, upstream, .. } in backfills {
            let topics = upstream.iter().map(|&node| &graph.nodes[node].body).filter(|body| body.is_sink());
            let mut topics = topics.flat_map(|sink| sink.topics()).cloned().collect();
            let mut built_from = table.map_or(BuiltFrom::Input, |table| BuiltFrom::Rows(name(table)));
            for &store in stores {
                let Some(storage) = items.get_mut(&name(store)).and_then(|item| item.storage.as_mut()) else {
                    continue;
                };
                storage.backfill = Some(std::mem::replace(&mut built_from, BuiltFrom::Windows(name(stores[0]))));
                storage.replayed_topics = std::mem::take(&mut topics);
            }
        }
    }
}

/// Whether text would take a name that the user gave for one of Kafka's.
fn looks_generated(node: &Node) -> bool {
    let name = &node.name.text;
    let has_no_suffix = node.role.is_some_and(|role| role.part == Part::Main);
    node.name.origin != Origin::Counter
        && (generated_kind(name).is_some() || has_no_suffix && guess(name).0 != Action::Unknown)
}

struct Planned<'a> {
    program: &'a Program,
    graph: &'a Graph,
    fingerprints: Vec<u64>,
}

impl Planned<'_> {
    fn role(&self, node: NodeId) -> Option<(&Call, Part)> {
        self.graph.nodes[node].role.map(|role| (&self.program.calls[role.call], role.part))
    }

    fn is_declared(&self, store: StoreId) -> bool {
        let operator = self.graph.stores[store].owner.map(|owner| self.program.calls[owner.call].operator);
        matches!(operator, Some(Operator::KeyValueStore | Operator::WindowStore | Operator::SessionStore))
    }

    fn add_hints(&self, item: &mut Item, name: &Name, owner: Owner) {
        item.hints.call = Some(owner.call);
        item.hints.shifts = name.origin == Origin::Counter;
        item.hints.fingerprint = Some(self.fingerprints[owner.call]);
    }
}

impl Evidence for Planned<'_> {
    fn action(&self, node: NodeId) -> Action {
        match self.role(node) {
            Some((call, Part::Main)) => Action::Does(call.operator, key_use(call)),
            Some((_, Part::ToStream)) => Action::Does(Operator::ToStream, KeyUse::MayRead),
            Some(_) => Action::Carries,
            None => Action::Unknown,
        }
    }

    fn is_other_side(&self, node: NodeId) -> bool {
        matches!(self.role(node), Some((_, Part::JoinSide(Side::Other) | Part::ForeignKey(ForeignKeyStep::Notify))))
    }

    fn holds_no_table(&self, store: StoreId) -> bool {
        self.is_declared(store) || self.graph.stores[store].owner.is_some_and(|it| it.slot == Slot::SubscriptionStore)
    }

    fn writers(&self, store: StoreId, users: &[NodeId]) -> (Vec<NodeId>, bool) {
        let Some(owner) = self.graph.stores[store].owner else { return (users.to_vec(), false) };
        let writes = |Role { call, part }| match (part, owner.slot) {
            (Part::JoinSide(_), slot) => call == owner.call && slot == Slot::SharedStore,
            (Part::SelfJoin | Part::ForeignKey(ForeignKeyStep::Notify), _) => false,
            _ if call == owner.call => true,
            // A processor only reads the store of a table.
            _ => self.is_declared(store) && self.program.calls[call].arguments.stores.contains(&owner.call),
        };
        let writers: Vec<NodeId> =
            users.iter().copied().filter(|&node| self.graph.nodes[node].role.is_some_and(writes)).collect();
        (if writers.is_empty() { users.to_vec() } else { writers }, false)
    }

    fn complete_store(&self, item: &mut Item, id: StoreId, _: &[NodeId]) {
        let store = &self.graph.stores[id];
        let (Some(owner), Some(settings)) = (store.owner, store.settings) else { return };
        let call = &self.program.calls[owner.call];
        item.operators = lock_words::of_store(call.operator).into_iter().collect();
        item.storage = Some(Storage {
            kind: settings.kind,
            emits_on_close: call.arguments.emit == Some(Emit::OnWindowClose),
            window: settings.window,
            // A join buffer's is the grace of its join. Records leave it sooner or later, but none is dropped.
            retention_ms: settings.retention_ms.filter(|_| settings.kind != StoreKind::JoinBuffer),
            changelog: store.changelog.clone(),
            volatile: settings.options.in_memory && store.changelog == Changelog::Disabled,
            formerly: store.formerly.clone(),
            migrates: store.migrates,
            backfill: None,
            replayed_topics: BTreeSet::new(),
            types: declared_types(call).filter(|_| self.is_declared(id)).into_iter().collect(),
        });
        self.add_hints(item, &store.name, owner);
    }

    fn complete_topic(&self, item: &mut Item) {
        let Some(topic) = self.graph.internal_topic(&item.name) else { return };
        let Some(owner) = topic.owner else { return };
        item.operators = vec![lock_words::of_topic(self.program.calls[owner.call].operator, owner.slot)];
        self.add_hints(item, &topic.name, owner);
    }
}

/// In doubt, a closure may read the key.
fn key_use(call: &Call) -> KeyUse {
    match (call.operator, call.arguments.functions.first()) {
        // Only a grouping is sure to be the last key change before its aggregation, in the old version as in the new.
        (Operator::GroupBy | Operator::TableGroupBy, Some(function)) if function.ignores_key() => KeyUse::Ignores,
        (operator, _) if operator != Operator::TableGroupBy && call.keeps_key() => KeyUse::Returns,
        _ => KeyUse::MayRead,
    }
}

fn copartitioned(plan: &Plan) -> BTreeSet<Box<[String]>> {
    let topics = |sources: &Vec<NodeId>| -> BTreeSet<String> {
        sources.iter().flat_map(|&source| plan.graph.nodes[source].body.topics()).cloned().collect()
    };
    plan.copartitioned.iter().map(topics).filter(|group| group.len() > 1).map(Box::from_iter).collect()
}

impl OutlineStep {
    fn of_calls(program: &Program) -> Vec<Self> {
        let mut roots: Vec<String> = Vec::with_capacity(program.calls.len());
        let mut steps = Vec::new();
        for (id, call) in CallId::enumerate(&program.calls) {
            let arguments = &call.arguments;
            let subscription = || arguments.topics.first().or(arguments.pattern.as_ref());
            let root = match call.receiver {
                Some(receiver) => roots[receiver].clone(),
                None => subscription().map(|text| format!("`{}`", text.value)).unwrap_or_default(),
            };
            roots.push(root.clone());
            if draws_names(call) {
                // A store with a name draws none for itself.
                let store = arguments.materialized.as_ref().and_then(|store| store.name.as_ref());
                let kind = format!("`{}`{}", call.method, if store.is_some() { " with a named store" } else { "" });
                let name = arguments.name().map(|name| format!(" named `{}`", name.value)).unwrap_or_default();
                let preposition = if call.receiver.is_some() { "downstream of" } else { "of" };
                let label = format!("{kind}{name} {preposition} {root}");
                let (position, neighbours) = (id.0 as u64, Neighbours::default());
                steps.push(Self { position, kind, root, detail: name, label, neighbours });
            }
        }
        steps
    }
}

fn draws_names(call: &Call) -> bool {
    // A branch is named after its split, but still takes a value.
    call.operator.declaration().prefix.is_some() || matches!(call.operator, Operator::Branch | Operator::DefaultBranch)
}
