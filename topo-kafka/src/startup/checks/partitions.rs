//! Whether all records of a key reach the same partition of each store.

use std::collections::{BTreeMap, BTreeSet};

use topo_core::description::Node;

use crate::model::{Refusal, Risk, SubTopologyLayout};

/// A key has another partition in a topic of another size, so a store that both topics feed would hold it twice.
pub fn check(nodes: &[Node], sub_topology: &SubTopologyLayout) -> Vec<Refusal> {
    if sub_topology.inputs.iter().all(|input| input.partition_count == sub_topology.tasks()) {
        return Vec::new();
    }
    let by_name: BTreeMap<&str, &Node> = nodes.iter().map(|node| (node.name(), node)).collect();
    let check_store = |store: &str| {
        let upstream = upstream_of(store, &by_name);
        let mut inputs = sub_topology.inputs.iter().filter(|input| upstream.contains(input.source));
        let first = inputs.next()?;
        let other = inputs.find(|input| input.partition_count != first.partition_count)?;
        let text = format!(
            "the store `{store}` would hold a key once for `{}`, which has {} partitions, and again for `{}`, which has {}\n\
             help: put `.repartition()` between the topics and the store",
            first.topic, first.partition_count, other.topic, other.partition_count
        );
        Some(Risk::PartitionedDifferently.refusal(store, text, "run so, as where the topics share no key"))
    };
    sub_topology.stores.iter().filter_map(|(store, _)| check_store(store.name())).collect()
}

/// The nodes that use the store, and all from which records reach them.
fn upstream_of<'n>(store: &str, nodes: &BTreeMap<&'n str, &Node>) -> BTreeSet<&'n str> {
    let users = nodes.iter().filter(|(_, node)| node.stores().contains(&store));
    let (mut pending, mut found): (Vec<&str>, _) = (users.map(|(&name, _)| name).collect(), BTreeSet::new());
    while let Some(name) = pending.pop() {
        if found.insert(name) {
            pending.extend(nodes[name].predecessors());
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use topo_core::description::Description;

    use super::*;
    use crate::startup::resolve::resolve_layout;

    use crate::config::Config;

    topo::topology! {
        const MERGED: Description = {
            stream("small").merge(stream("large")).map_values(_).group_by_key().count(Materialized("counts"));
        };

        const MATCHED: Description = {
            stream(Pattern("small|large")).group_by_key().count(Materialized("counts"));
        };

        const REPARTITIONED: Description = {
            stream("small").merge(stream("large")).repartition().group_by_key().count(Materialized("counts"));
        };

        const MERGED_AFTER: Description = {
            stream("small").group_by_key().count(Materialized("counts")).to_stream().merge(stream("large")).to("output");
        };
    }

    fn refused(description: &Description, small: i32) -> usize {
        let cluster = [("small".to_owned(), small), ("large".to_owned(), 4)].into();
        let layout = resolve_layout(description, &[], &Config::new("app", "kafka:9092"), &cluster).unwrap();
        layout.sub_topologies.iter().flat_map(|sub_topology| check(description.nodes(), sub_topology)).count()
    }

    #[test]
    fn only_topics_of_different_sizes_above_one_store_are_refused() {
        let all = [MERGED, MATCHED, REPARTITIONED, MERGED_AFTER];
        assert_eq!(all.map(|description| refused(&description, 1)), [1, 1, 0, 0]);
        assert_eq!(all.map(|description| refused(&description, 4)), [0; 4]);
    }
}
