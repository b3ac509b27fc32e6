//! What a reset rewinds, deletes and leaves alone.

use std::collections::{BTreeMap, BTreeSet};

use topo_core::description::TopicKind;
use topo_core::graph::Graph;
use topo_core::rules::{BACKFILL_MARKERS_SUFFIX, MARKERS_SUFFIX, RECORD_TOPIC};
use topo_kafka::model::Offsets;

use super::cluster::Cluster;
use crate::report::{Failure, Problem};

#[derive(Default)]
pub struct ResetPlan {
    /// Every topic that the group has read. That covers patterns, and topics that the service maps to other names.
    pub rewind: Vec<String>,
    /// The topics of former stores. They go first: without its markers, an old changelog would be copied again.
    pub delete_first: Vec<String>,
    pub delete: Vec<String>,
    /// The topics that look internal but stay, and why.
    keep: Vec<(String, &'static str)>,
}

impl ResetPlan {
    pub fn new(graph: &Graph, application_id: &str, cluster: &Cluster) -> Result<Self, Failure> {
        let committed = cluster.committed()?;
        let formers = former_stores(graph, application_id, cluster)?;
        let is_of_former = |name: &str, ending| formers.values().any(|it| name.strip_suffix(ending) == Some(it));
        let is_own_store = |name: &str| graph.stores.iter().any(|store| store.name.text == name);
        let named: BTreeSet<&String> = graph.nodes.iter().flat_map(|node| node.body.topics()).collect();
        let mut plan = Self { rewind: committed.iter().cloned().collect(), ..Self::default() };
        for topic in cluster.topics.keys() {
            let Some(name) = topic.strip_prefix(application_id).and_then(|rest| rest.strip_prefix('-')) else {
                continue;
            };
            let (kind, list) = match graph.internal_topic(name) {
                Some(internal) => (internal.kind, &mut plan.delete),
                None if name.strip_suffix(MARKERS_SUFFIX).is_some_and(|store| formers.contains_key(store)) => {
                    (TopicKind::Changelog, &mut plan.delete)
                }
                None if name.strip_suffix(BACKFILL_MARKERS_SUFFIX).is_some_and(is_own_store) => {
                    (TopicKind::Changelog, &mut plan.delete)
                }
                None if name == RECORD_TOPIC || is_of_former(name, MARKERS_SUFFIX) => {
                    (TopicKind::Changelog, &mut plan.delete)
                }
                None if is_of_former(name, "-changelog") => (TopicKind::Changelog, &mut plan.delete_first),
                None if is_of_former(name, "-repartition") => (TopicKind::Repartition, &mut plan.delete_first),
                None => {
                    let endings = ["-changelog", "-repartition", MARKERS_SUFFIX, BACKFILL_MARKERS_SUFFIX];
                    if endings.iter().any(|ending| name.ends_with(ending)) {
                        plan.keep.push((topic.clone(), "it is not an internal topic of this topology"));
                    }
                    continue;
                }
            };
            let reason = if named.contains(topic) {
                "the topology reads or writes it by this name"
            } else if kind == TopicKind::Changelog && committed.contains(topic) {
                "the application reads it as an input"
            } else {
                list.push(topic.clone());
                continue;
            };
            if is_of_former(name, "-changelog") {
                return Err(Problem::new(format!("`{topic}` would be copied again after a reset"))
                    .note(format!("it cannot be deleted, since {reason}"))
                    .help(format!("remove `.formerly(..)`, and delete the store's `{MARKERS_SUFFIX}` topic"))
                    .into());
            }
            plan.keep.push((topic.clone(), reason));
        }
        Ok(plan)
    }

    pub fn deletions(&self) -> impl Iterator<Item = &String> {
        self.delete_first.iter().chain(&self.delete)
    }

    /// The topics to rewind, less the internal ones of this version and of earlier ones.
    pub fn inputs(&self, application_id: &str) -> Vec<&str> {
        let is_internal = |topic: &str| {
            let name = topic.strip_prefix(application_id).and_then(|rest| rest.strip_prefix('-'));
            name.is_some_and(|name| name.ends_with("-repartition")) || self.deletions().any(|it| it == topic)
        };
        self.rewind.iter().map(String::as_str).filter(|topic| !is_internal(topic)).collect()
    }

    pub fn describe(&self, rewinds: &Offsets, of_tables: &[String]) -> String {
        let lasting = rewinds.iter().filter(|((rewound, _), _)| self.deletions().all(|topic| topic != rewound));
        let rewinds = lasting.map(|((topic, partition), offset)| {
            let reason = if of_tables.contains(topic) { ": a table needs all of its topic" } else { "" };
            format!("rewind  {topic}, partition {partition}, to offset {offset}{reason}\n")
        });
        let deletions = self.deletions().map(|topic| format!("delete  {topic}\n"));
        let kept = self.keep.iter().map(|(topic, reason)| format!("keep    {topic}: {reason}\n"));
        rewinds.chain(deletions).chain(kept).collect()
    }
}

/// For each store that takes over another, the name of that one. Text does not show it, and a later version need not,
/// so the markers are asked too.
fn former_stores(graph: &Graph, application_id: &str, cluster: &Cluster) -> Result<BTreeMap<String, String>, Failure> {
    let mut formers = BTreeMap::new();
    for store in &graph.stores {
        let markers = format!("{application_id}-{}{MARKERS_SUFFIX}", store.name.text);
        let former = match &store.formerly {
            Some(former) => former.clone(),
            None if let Some(found) = cluster.markers(&markers)? => {
                found.into_values().next().map(|marker| marker.formerly).ok_or_else(|| {
                    Problem::new(format!("`{markers}` does not say which store `{}` takes over", store.name.text))
                        .help("give the Rust source that has its `.formerly(..)`")
                })?
            }
            None => continue,
        };
        formers.insert(store.name.text.clone(), former);
    }
    Ok(formers)
}
