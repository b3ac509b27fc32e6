//! From a graph to its layout, whether it was planned or read from text.

use std::collections::{BTreeSet, HashMap, HashSet};

use topo_core::graph::{Body, Graph, NodeId, StoreId};
use topo_core::operators::Operator;

use super::action::Action;
use super::flow::{Downstream, Edges, Flow};
use super::nearby::{KeepsTable, NearbyByNode};
use super::{Item, ItemKind, Layout, MadeFrom, NearbyOperators, Outline, Place, Source, lock_words};

/// What a graph does not say by itself.
pub trait Evidence {
    /// Of a processor.
    fn action(&self, node: NodeId) -> Action;
    fn is_other_side(&self, node: NodeId) -> bool;
    /// Whether a node whose action is unknown is a `suppress` or a join of tables.
    fn passes_old_values_on(&self, _node: NodeId) -> bool {
        false
    }
    /// Whether a store is a processor's own, or has subscriptions.
    fn holds_no_table(&self, _store: StoreId) -> bool {
        false
    }
    /// Which of the processors that list a store fill it, and whether those may be too many.
    fn writers(&self, store: StoreId, users: &[NodeId]) -> (Vec<NodeId>, bool);
    fn complete_store(&self, item: &mut Item, store: StoreId, writers: &[NodeId]);
    fn complete_topic(&self, item: &mut Item);
}

impl Layout {
    pub(super) fn build(made_from: MadeFrom, edges: &Edges<'_>, evidence: &dyn Evidence) -> Self {
        let graph = edges.graph;
        let action = |(id, node): (NodeId, &topo_core::graph::Node)| match node.body {
            Body::Processor { .. } => evidence.action(id),
            _ => Action::Carries,
        };
        let actions: Vec<Action> = NodeId::enumerate(&graph.nodes).map(action).collect();
        let flows = edges.flows(&actions);
        let downstreams = edges.downstreams(|node| evidence.is_other_side(node));
        let global: HashSet<usize> = graph.sub_topologies.iter().filter(|sub| sub.global).map(|sub| sub.id).collect();
        let place = |node: NodeId| match graph.nodes[node].sub_topology {
            id if global.contains(&id) => Place::Global,
            id => Place::Tasks(id),
        };
        let outline = Outline::of_graph(edges, &flows, &actions);
        let mut layout = Self { made_from, outline, ..Self::default() };

        let mut users = vec![Vec::new(); graph.stores.len()];
        let mut partitions: HashMap<usize, Option<u32>> = HashMap::new();
        for (id, node) in NodeId::enumerate(&graph.nodes) {
            node.body.stores().iter().for_each(|&store| users[store].push(id));
            if node.body.is_source() {
                let most = partitions.entry(node.sub_topology).or_default();
                *most = flows[id].partitions.max(*most);
            }
            let call = node.role.map(|role| role.call);
            let source = |feed| Source { feed, place: place(id), types: BTreeSet::new(), call };
            layout.sources.extend(edges.feeds(id).into_iter().map(source));
        }

        let writers: Vec<_> = StoreId::enumerate(&users).map(|(id, users)| evidence.writers(id, users)).collect();
        let mut keeps_table = vec![KeepsTable::No; graph.nodes.len()];
        for ((id, users), (writers, loose)) in StoreId::enumerate(&users).zip(&writers) {
            if evidence.holds_no_table(id) {
                continue;
            }
            // A wrong guess may also have missed the writer.
            for &node in if *loose { users } else { writers } {
                let passes_on = matches!(actions[node].operator(), Some(Operator::Suppress | Operator::TableJoin(_)));
                if !passes_on && !evidence.passes_old_values_on(node) && keeps_table[node] != KeepsTable::Yes {
                    keeps_table[node] = if *loose { KeepsTable::Maybe } else { KeepsTable::Yes };
                }
            }
        }
        let nearby = NearbyByNode::new(edges, &actions, &keeps_table);

        let mut stores = Vec::new();
        for ((id, users), (writers, loose)) in StoreId::enumerate(&users).zip(writers) {
            let Some(&first) = writers.first() else { continue };
            let mut item = Item::new(ItemKind::Store, &graph.stores[id].name.text, place(first));
            let flow = Flow::union(writers.iter().map(|&node| &flows[node]));
            item.lineage = flow.lineage(loose);
            item.hints.repartitioned = Some(flow.repartitioned);
            item.partitions = partitions.get(&graph.nodes[first].sub_topology).copied().flatten();
            evidence.complete_store(&mut item, id, &writers);
            let joins_with =
                joined_store(graph, first).filter(|_| item.operators == lock_words::STREAM_JOIN && writers.len() == 1);
            item.nearby = NearbyOperators { joins_with, ..nearby.of_store(&writers, users) };
            let downstream_of =
                |nodes: &[NodeId]| nodes.iter().fold(Downstream::default(), |all, &node| all.union(downstreams[node]));
            // Each side of a join lists the other's store, so only the writers tell the sides apart.
            stores
                .push((item, Downstream { other_sides: downstream_of(&writers).other_sides, ..downstream_of(users) }));
        }
        let topics = edges.repartitions.iter().map(|(&name, &(ref sinks, reader))| {
            let mut item = Item::new(ItemKind::Repartition, name, place(reader));
            item.lineage = flows[reader].lineage(false);
            item.partitions = flows[reader].partitions;
            item.nearby = nearby.of_topic(sinks, reader);
            evidence.complete_topic(&mut item);
            (item, downstreams[reader])
        });
        for (&name, &(ref sinks, reader)) in &edges.own_topics {
            let mut item = Item::new(ItemKind::OwnTopic, name, place(reader));
            item.lineage = Flow::union(sinks.iter().map(|&sink| &flows[sink])).lineage(false);
            item.nearby = nearby.of_topic(sinks, reader);
            item.hints.call = graph.nodes[reader].role.map(|role| role.call);
            layout.own_topics.push(item);
        }
        layout.repartitions = layout.rank_twins(topics.collect());
        layout.stores = layout.rank_twins(stores);
        layout.sort();
        layout
    }

    /// For a layout whose windows have been changed, which can make stores alike or tell them apart.
    pub(crate) fn renumber_twin_stores(&mut self) {
        let mut stores = std::mem::take(&mut self.stores);
        stores.sort_by_key(|store| store.twin);
        self.stores = self.number_twins(stores);
        self.sort();
    }

    /// Swapping two like statements swaps their generated names, and only what lies downstream of them shows it.
    /// The lock file holds just their order, which most edits to outputs leave as it is.
    fn rank_twins(&self, mut items: Vec<(Item, Downstream<'_>)>) -> Vec<Item> {
        items.sort_by_cached_key(|(item, downstream)| {
            (downstream.sink.is_none(), downstream.sink, downstream.store, downstream.other_sides, item.name.clone())
        });
        let with_sink = |(mut item, downstream): (Item, Downstream<'_>)| {
            item.hints.sink = downstream.sink.map(str::to_owned);
            item
        };
        self.number_twins(items.into_iter().map(with_sink).collect())
    }

    /// In the order in which they are given.
    fn number_twins(&self, mut items: Vec<Item>) -> Vec<Item> {
        let mut families: HashMap<_, Vec<usize>> = HashMap::new();
        for (index, item) in items.iter().enumerate().filter(|(_, item)| item.has_counter()) {
            families.entry(self.similarity_key(item)).or_default().push(index);
        }
        for family in Vec::from_iter(families.into_values()) {
            // Text shows no more than the sinks, so there equal sinks are a tie.
            let is_tie =
                |&one: &usize, &next: &usize| self.is_text() && items[one].hints.sink == items[next].hints.sink;
            for (rank, tied) in (1..).zip(Vec::from_iter(family.chunk_by(is_tie))) {
                tied.iter().for_each(|&index| items[index].twin = (family.len() > 1).then_some(rank));
            }
        }
        items
    }
}

/// The window store in which the records that `writer` keeps look for their matches.
fn joined_store(graph: &Graph, writer: NodeId) -> Option<String> {
    let joiner = &graph.nodes[*graph.nodes[writer].successors.first()?];
    // An outer join's node also lists the store of unmatched records, which both sides share.
    let is_shared = |store: &&StoreId| {
        let merges = joiner.successors.iter().flat_map(|&merge| &graph.nodes[merge].predecessors);
        joiner.body.stores().len() > 1
            && merges.into_iter().all(|&side| graph.nodes[side].body.stores().contains(store))
    };
    joiner.body.stores().iter().find(|store| !is_shared(store)).map(|&store| graph.stores[store].name.text.clone())
}
