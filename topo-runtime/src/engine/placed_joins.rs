//! Finds the inputs whose join has another side that topo has partitioned, so that their placement can be checked.

use std::collections::{BTreeSet, HashMap};

use topo_core::description::{Description, NodeKind};

use super::placement::{KeyCheck, Placement, WRONG_PARTITION};
use super::stage::Stage;
use super::{NodeId, SourceId, Task};
use crate::topology::Topology;

impl<S> Topology<S> {
    /// By node.
    #[doc(hidden)]
    pub fn key_checks(&self, settings: &S) -> Vec<Option<KeyCheck>> {
        key_checks(&self.description(), self.wiring.copartitioned, &self.inspect(settings).finish().0)
    }
}

impl Task<'_> {
    /// From now on a record in the wrong partition does not decode. `partitions` gives those of a source's topics, and
    /// `accepted` has what the user has passed to `accept`.
    pub fn check_partitions(&mut self, partitions: impl Fn(SourceId) -> i32, accepted: &BTreeSet<String>) {
        let suffix = format!(":{WRONG_PARTITION}");
        let exempt = || accepted.iter().filter_map(|text| text.strip_suffix(&suffix)).map(str::to_owned).collect();
        for (source, check) in
            key_checks(&self.state.description, self.copartitioned, &self.stages).into_iter().enumerate()
        {
            self.stages[source].placement = check
                .filter(|_| self.order.contains(&source))
                .map(|check| Box::new(Placement { check, partitions: partitions(SourceId(source)), exempt: exempt() }));
        }
    }
}

/// By node.
fn key_checks(description: &Description, copartitioned: &[&[usize]], stages: &[Stage<'_>]) -> Vec<Option<KeyCheck>> {
    let nodes = description.nodes();
    let mut sinks: HashMap<&str, Vec<usize>> = HashMap::new();
    for (sink, node) in nodes.iter().enumerate().filter(|(_, node)| node.kind() == NodeKind::Sink) {
        node.topics().iter().for_each(|topic| sinks.entry(topic).or_default().push(sink));
    }
    let is_input = |source: usize| {
        nodes[source].pattern().is_some()
            || nodes[source].topics().iter().any(|topic| description.source_topics().contains(topic))
    };
    let mut checks: Vec<_> = nodes.iter().map(|_| None).collect();
    for &group in copartitioned {
        let sinks_of = |source: usize| nodes[source].topics().iter().filter_map(|topic| sinks.get(topic)).flatten();
        let mut placed: Vec<(usize, usize)> =
            group.iter().flat_map(|&source| sinks_of(source).map(move |&sink| (source, sink))).collect();
        // A partitioner takes the other side's value, so it cannot be asked about these records.
        if placed.iter().any(|&(_, sink)| stages[sink].partitioner.is_some()) {
            continue;
        }
        placed.retain(|&(_, sink)| !stages[sink].names_partitions);
        // Nobody else writes to a repartition topic, so it is the better witness.
        placed.sort_by_key(|&(source, _)| is_input(source));
        for &source in group.iter().filter(|&&source| is_input(source)) {
            let sink = placed.iter().find(|&&(other, _)| other != source).map(|&(_, sink)| NodeId(sink));
            checks[source] = stages[source].key.zip(sink).map(|(key, sink)| KeyCheck::new(key, sink));
        }
    }
    checks
}
