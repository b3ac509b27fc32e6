//! `cargo topo reset --copy-again`: deletes a store's copy of its former store, and only where that can be made again.

use topo_core::graph::Graph;
use topo_core::rules::MARKERS_SUFFIX;

use super::cluster::Cluster;
use crate::output;
use crate::report::{Failure, Problem};

pub fn run(graph: &Graph, name: &str, id: &str, cluster: &Cluster, execute: bool) -> Result<(), Failure> {
    let store = graph.stores.iter().find(|store| store.name.text == name);
    let former = store.and_then(|store| store.formerly.as_deref()).ok_or_else(|| {
        Problem::new(format!("the topology has no store `{name}` with `formerly`"))
            .help("name the new store, in the source that is to be deployed")
    })?;
    let [(changelog, markers), (old_changelog, old_markers)] =
        [name, former].map(|store| (format!("{id}-{store}-changelog"), format!("{id}-{store}{MARKERS_SUFFIX}")));
    let topics = &cluster.topics;
    let refuse = |reason: String| Err(Problem::new(format!("`{name}` cannot be copied again, since {reason}")).into());

    if !topics.contains_key(&old_changelog) {
        return refuse(format!("`{old_changelog}` is gone"));
    }
    if !cluster.markers(&markers)?.is_some_and(|own| own.values().any(|marker| marker.formerly == former)) {
        return refuse(format!("`{markers}` does not show that it has copied `{former}`"));
    }
    if cluster
        .markers(&old_markers)?
        .is_some_and(|old| old.values().filter(|it| it.is_done()).count() < topics[&old_markers] as usize)
    {
        return refuse(format!("`{former}` never got all partitions of its own former store"));
    }

    // A changelog without its markers would pass for one that is no copy, so they go last.
    let deletions = Vec::from_iter([changelog, markers].into_iter().filter(|topic| topics.contains_key(topic)));
    output::exact(deletions.iter().map(|topic| format!("delete  {topic}\n")).collect::<String>())?;
    output::remark(format!(
        "note: `{name}` starts again from `{former}`, and loses what it has processed since its copy"
    ));
    if execute {
        deletions.chunks(1).try_for_each(|topic| cluster.delete(topic))?;
        output::remark(format!("`{name}` is copied again at the next start"));
    } else {
        output::remark("nothing has been changed; add `--execute` to carry out this plan");
    }
    Ok(())
}
