//! Which `Setting` gives the size of the windowed keys in each topic and store.
//!
//! Their bytes hold only a start, and a `Windowed<K>` has no size in its type. So a size follows the graph from the
//! aggregation that has it, up to the next such aggregation.

use std::collections::HashMap;

use topo_core::description::{Description, Measure, NodeKind, Setting};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Size {
    #[default]
    Unknown,
    Of(&'static Setting),
    Several,
}

impl Size {
    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unknown, size) | (size, Self::Unknown) => size,
            _ if self == other => self,
            _ => Self::Several,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Holder {
    Node(&'static str),
    Store(&'static str),
    Topic(&'static str),
}

fn sized_stores(description: &Description) -> impl Iterator<Item = (Holder, Size)> {
    description.settings().iter().flat_map(|setting| {
        let stores = setting.uses.iter().filter(|(_, measure)| *measure == Measure::Size);
        stores.map(|&(store, _)| (Holder::Store(description.stores()[store].name()), Size::Of(setting)))
    })
}

/// The size for a topic about which the graph says nothing.
pub(super) fn anywhere(description: &Description) -> Size {
    sized_stores(description).fold(Size::Unknown, |all, (_, size)| all.or(size))
}

/// The size of each node, store and topic that one reaches.
pub(super) fn by_holder(description: &Description) -> HashMap<Holder, Size> {
    let own: HashMap<Holder, Size> = sized_stores(description).collect();
    let (mut sizes, mut has_changed) = (own.clone(), true);
    // A topic or a store may lead back to an earlier node, so one pass may not be enough.
    while std::mem::take(&mut has_changed) {
        for node in description.nodes() {
            let stores = || node.stores().iter().map(|name| Holder::Store(name));
            let topics = || node.topics().iter().map(|name| Holder::Topic(name));
            let inputs = node.predecessors().iter().map(|name| Holder::Node(name));
            let inputs = inputs.chain(stores()).chain(topics().filter(|_| node.kind() == NodeKind::Source));
            let of_aggregation = stores().filter_map(|store| own.get(&store).copied()).reduce(Size::or);
            let size =
                of_aggregation.or_else(|| inputs.filter_map(|input| sizes.get(&input).copied()).reduce(Size::or));
            let Some(size) = size else { continue };
            let outputs = stores().filter(|store| !own.contains_key(store));
            let outputs = outputs.chain(topics().filter(|_| node.kind() == NodeKind::Sink));
            for output in outputs.chain([Holder::Node(node.name())]) {
                let known = sizes.entry(output).or_default();
                has_changed |= std::mem::replace(known, known.or(size)) != *known;
            }
        }
    }
    sizes
}
