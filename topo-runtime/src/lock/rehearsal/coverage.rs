//! What there is to reach in a topology, and which parts of it belong together.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::iter::repeat;

use topo_core::description::{Description, NodeKind};
use topo_upgrade::contents::{Holder, ItemName, TestPlan};

/// The nodes that some records have entered, and the stores and topics that they were written to.
#[derive(Clone, Default)]
pub struct Coverage {
    pub nodes: BTreeSet<usize>,
    pub items: BTreeSet<ItemName>,
}

impl Coverage {
    pub fn len(&self) -> usize {
        self.nodes.len() + self.items.len()
    }

    pub fn contains(&self, other: &Self) -> bool {
        other.nodes.is_subset(&self.nodes) && other.items.is_subset(&self.items)
    }

    pub fn without(&self, other: &Self) -> Self {
        Self { nodes: &self.nodes - &other.nodes, items: &self.items - &other.items }
    }

    pub fn add(&mut self, other: &Self) {
        self.nodes.extend(&other.nodes);
        self.items.extend(other.items.iter().cloned());
    }
}

/// The edges between nodes, with those through the topics that the topology both writes and reads.
pub struct Graph {
    description: Description,
    pub inputs: Vec<Vec<usize>>,
    pub outputs: Vec<Vec<usize>>,
    /// For each store and repartition topic, the nodes that write it.
    pub writers: BTreeMap<ItemName, Vec<usize>>,
    /// Each has sub-topologies that share records with each other, and none with the rest.
    pub components: Vec<Coverage>,
    /// By node, an index into `components`.
    pub component_of: Vec<usize>,
    pub global_nodes: BTreeSet<usize>,
    /// The source of each topic and pattern.
    pub readers: HashMap<&'static str, usize>,
}

impl Graph {
    pub fn new(description: Description, plan: &TestPlan) -> Self {
        let nodes = description.nodes();
        let by_name: HashMap<&str, usize> =
            nodes.iter().enumerate().map(|(index, node)| (node.name(), index)).collect();
        let (mut sinks, mut users) = (HashMap::<&str, Vec<usize>>::new(), HashMap::<&str, Vec<usize>>::new());
        for (index, node) in nodes.iter().enumerate() {
            node.stores().iter().for_each(|store| users.entry(store).or_default().push(index));
            let written = node.topics().iter().filter(|_| node.kind() == NodeKind::Sink);
            written.for_each(|topic| sinks.entry(topic).or_default().push(index));
        }
        let (mut inputs, mut outputs) = (Vec::<Vec<usize>>::new(), vec![Vec::new(); nodes.len()]);
        for (index, node) in nodes.iter().enumerate() {
            let read = node.topics().iter().filter(|_| node.kind() == NodeKind::Source);
            let through = read.filter_map(|topic| sinks.get(topic)).flatten().copied();
            inputs.push(node.predecessors().iter().map(|name| by_name[name]).chain(through).collect());
            inputs[index].iter().for_each(|&input| outputs[input].push(index));
        }
        let mut writers = BTreeMap::new();
        for part in plan.parts.iter().filter(|part| part.item.holder.is_internal()) {
            let (is_store, name) = (part.item.holder == Holder::Store, &*part.item.name);
            let nodes = if is_store { &users } else { &sinks }.get(name).into_iter().flatten().copied();
            // The nodes that list a table's store after the one that fills it only read it.
            let count = if is_store && !part.declared { 1 } else { usize::MAX };
            writers.insert(part.item.clone(), nodes.take(count).collect());
        }
        let sources = nodes.iter().zip(0..).filter(|(node, _)| node.kind() == NodeKind::Source);
        let readers =
            sources.flat_map(|(it, id)| it.topics().iter().copied().chain(it.pattern()).zip(repeat(id))).collect();
        let global = description.sub_topologies().iter().filter(|sub_topology| sub_topology.is_global());
        let global_nodes = global.flat_map(|sub_topology| sub_topology.nodes()).map(|name| by_name[name]).collect();
        let (components, component_of) = Default::default();
        Self { description, inputs, outputs, writers, components, component_of, global_nodes, readers }
            .with_components()
    }

    fn with_components(mut self) -> Self {
        let (mut in_sub_topology, mut firsts) = (vec![Vec::new(); self.inputs.len()], HashMap::new());
        for (index, node) in self.description.nodes().iter().enumerate() {
            let first = *firsts.entry(node.sub_topology()).or_insert(index);
            in_sub_topology[first].push(index);
            in_sub_topology[index].push(first);
        }
        self.component_of = vec![usize::MAX; self.inputs.len()];
        for node in 0..self.inputs.len() {
            if self.component_of[node] == usize::MAX {
                let nodes = Self::flood([node], &[&self.inputs, &self.outputs, &in_sub_topology]);
                nodes.iter().for_each(|&node| self.component_of[node] = self.components.len());
                self.components.push(Coverage { nodes, items: BTreeSet::new() });
            }
        }
        for (item, writers) in &self.writers {
            writers.iter().for_each(|&writer| self.components[self.component_of[writer]].items.extend([item.clone()]));
        }
        self
    }

    /// `nodes`, and all that is connected with them by any of these `edges`.
    pub fn flood(nodes: impl IntoIterator<Item = usize>, edges: &[&[Vec<usize>]]) -> BTreeSet<usize> {
        let (mut found, mut pending) = (BTreeSet::new(), Vec::from_iter(nodes));
        while let Some(node) = pending.pop() {
            if found.insert(node) {
                edges.iter().for_each(|edges| pending.extend(&edges[node]));
            }
        }
        found
    }

    pub fn is_source(&self, node: usize) -> bool {
        self.description.nodes()[node].kind() == NodeKind::Source
    }

    /// The stores and topics that are not written, or to which some path is not taken.
    pub fn unreached(&self, covered: &Coverage) -> BTreeSet<ItemName> {
        let missed = (0..self.inputs.len()).filter(|&node| !covered.nodes.contains(&node) && !self.is_source(node));
        let beyond = Self::flood(missed, &[&self.outputs]);
        let is_unreached = |(item, writers): &(&ItemName, &Vec<usize>)| {
            !covered.items.contains(item) || writers.iter().any(|writer| beyond.contains(writer))
        };
        self.writers.iter().filter(is_unreached).map(|(item, _)| item.clone()).collect()
    }

    /// Such as "2 of 3 stores, 4 of 4 branches and 2 of 2 join sides".
    pub fn summary(&self, plan: &TestPlan, covered: &Coverage) -> String {
        let stores = || self.writers.keys().filter(|item| item.holder == Holder::Store);
        let share = |all: &[Box<[usize]>]| {
            let taken = all.iter().filter(|nodes| nodes.iter().any(|node| covered.nodes.contains(node)));
            format!("{} of {}", taken.count(), all.len())
        };
        let (reached, all) = (stores().filter(|store| covered.items.contains(store)).count(), stores().count());
        format!(
            "{reached} of {all} stores, {} branches and {} join sides",
            share(&plan.branches),
            share(&plan.join_sides)
        )
    }
}
