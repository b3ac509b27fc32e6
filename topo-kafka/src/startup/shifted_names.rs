//! Refuses to start when a store's name seems to have shifted: a store has no changelog, and a changelog has no store.

use std::collections::BTreeSet;

use topo_core::description::Store;

use crate::config::Config;
use crate::model::{Changelog, Error, Layout, Outcome, PartitionCounts, Risk};

/// `groups` lists the cluster's consumer groups, and is called only when the check would otherwise fail.
pub fn check(
    layout: &Layout,
    config: &Config,
    cluster: &PartitionCounts,
    taken_over: &BTreeSet<String>,
    groups: impl FnOnce() -> Outcome<Vec<String>>,
) -> Outcome {
    let stores = || layout.sub_topologies.iter().flat_map(|sub_topology| &sub_topology.stores);
    let lacks_changelog =
        |changelog: &_| matches!(changelog, Changelog::Internal(topic) if !cluster.contains_key(topic));
    let will_copy = |store: &Store| layout.migrations().any(|(migration, _)| migration.store == store);
    let will_fill = |store: &Store| store.is_backfilled() || will_copy(store);
    let empty = stores().filter(|(store, changelog)| lacks_changelog(changelog) && !will_fill(store));
    let empty: Vec<String> = empty.map(|(store, _)| store.name().into()).collect();

    let is_claimed = |topic: &String| {
        stores().any(|(_, changelog)| changelog.topic() == Some(topic))
            || layout.inputs().any(|input| input.topic == *topic)
            || taken_over.contains(topic)
            || config.accepts(Risk::ChangelogAbandoned, topic)
    };
    let id = &config.application_id;
    let mut unclaimed: Vec<String> =
        cluster.keys().filter(|topic| is_changelog_of(topic, id) && !is_claimed(topic)).cloned().collect();
    if empty.is_empty() || unclaimed.is_empty() {
        return Ok(());
    }

    // The changelogs of the application `shop-eu` also look like those of `shop`.
    let longer_ids: Vec<String> = groups()?.into_iter().filter(|group| group.len() > id.len()).collect();
    unclaimed.retain(|topic| !longer_ids.iter().any(|other| is_changelog_of(topic, other)));
    if unclaimed.is_empty() { Ok(()) } else { Err(Error::ShiftedName { changelogs: unclaimed, stores: empty }.into()) }
}

fn is_changelog_of(topic: &str, application_id: &str) -> bool {
    let store = topic.strip_prefix(application_id).and_then(|rest| rest.strip_prefix('-')?.strip_suffix("-changelog"));
    store.is_some_and(|store| !store.is_empty())
}
