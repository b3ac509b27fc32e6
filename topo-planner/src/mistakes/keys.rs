//! Key changes that reach a store with no repartition between, and repartitions that follow no real key change.

use std::collections::HashSet;

use topo_core::diagnostic::Rule;
use topo_core::graph::{NodeId, Part};
use topo_core::operators::{KeyEffect, ValueEffect};
use topo_core::program::Operator;

use super::formats::Formats;
use super::joins::Placement;
use super::nodes::Nodes;
use super::{Mistakes, NodeFinding};

const REPARTITION: &str = r#"`.repartition(Repartitioned("..."))`"#;

/// The latest nodes since a source that Kafka Streams takes to change the key.
#[derive(Clone, Copy, Default)]
struct KeyChanges {
    /// Its function computes a key.
    function: Option<NodeId>,
    /// A `process`, which as often as not forwards the key that it got.
    processor: Option<NodeId>,
    /// Its function surely returns the key that it got.
    keeping: Option<NodeId>,
}

impl KeyChanges {
    fn or(self, other: Self) -> Self {
        Self {
            function: self.function.or(other.function),
            processor: self.processor.or(other.processor),
            keeping: self.keeping.or(other.keeping),
        }
    }
}

pub(super) fn check(nodes: &Nodes<'_>, formats: &[Formats], placements: &[Placement], report: &mut Mistakes<'_>) {
    let mut after = vec![KeyChanges::default(); nodes.order.len()];
    let (mut needless, mut unsound) = (Vec::new(), HashSet::new());
    for &node in &nodes.order {
        let predecessors = nodes.graph.nodes[node].predecessors.iter();
        let mut changes = predecessors.map(|&input| after[input]).fold(KeyChanges::default(), KeyChanges::or);
        match (changes.function.or(changes.processor), changes.keeping) {
            (Some(cause), _) if is_repartitioned_for(nodes, node) => {
                report.add(unsound_merge(nodes, node, cause));
                unsound.insert(nodes.call_id(node));
                changes = KeyChanges::default();
            }
            (Some(cause), _) => report.extend(store_after_rekey(nodes, node, cause)),
            // A repartition that undoes a partitioner, or the placing of windows, does move records.
            (None, Some(cause)) if placements[cause].goes_by_key() => needless.push((node, cause)),
            (None, _) => {}
        }
        match nodes.operations[node] {
            Some((Operator::Process, _)) => changes.processor = Some(node),
            _ if only_drops_window(nodes, formats, placements, node) => {}
            Some((operator, Part::Main)) if operator.declaration().key == KeyEffect::Replaces => {
                let keeps_key = nodes.call(node).is_some_and(|call| call.keeps_key());
                *(if keeps_key { &mut changes.keeping } else { &mut changes.function }) = Some(node);
            }
            _ => {}
        }
        after[node] = changes;
    }
    // A topic that the optimizer moved away from a real key change is misplaced, and not needless.
    needless.retain(|&(sink, _)| !unsound.contains(&nodes.call_id(sink)));
    report.extend(needless.into_iter().filter_map(|(sink, cause)| needless_repartition(nodes, sink, cause)));
}

/// Whether the new key is that of a window's records, by which they were partitioned.
fn only_drops_window(nodes: &Nodes<'_>, formats: &[Formats], placements: &[Placement], node: NodeId) -> bool {
    nodes.call(node).is_some_and(|call| call.keeps_window_key())
        && nodes.inputs[node].iter().all(|&input| formats[input].key.window.is_some())
        && placements[node].goes_by_key_without_window()
}

/// Whether Kafka Streams puts a repartition between a key change and the node, unless its optimizer moves that away.
fn is_repartitioned_for(nodes: &Nodes<'_>, node: NodeId) -> bool {
    match nodes.operations[node] {
        Some((_, Part::JoinWindow(_) | Part::CogroupInput(_)) | (Operator::ToTable, Part::Main)) => true,
        // In text, only its lack of a store tells a join with a global table apart.
        Some((Operator::StreamTableJoin(_), Part::Main)) => !nodes.graph.nodes[node].body.stores().is_empty(),
        Some((operator, Part::Main)) => operator.declaration().value == ValueEffect::Aggregates,
        _ => false,
    }
}

fn is_processor(nodes: &Nodes<'_>, node: NodeId) -> bool {
    matches!(nodes.operations[node], Some((Operator::Process, _)))
}

fn repartition_after(finding: NodeFinding, nodes: &Nodes<'_>, cause: NodeId) -> NodeFinding {
    let the_cause = nodes.the(cause);
    let keeping = match nodes.operations[cause] {
        Some((Operator::Process, _)) => Some("process_values"),
        Some((Operator::Map, _)) => Some("map_values"),
        Some((Operator::FlatMap, _)) => Some("flat_map_values"),
        _ => None,
    };
    let keeping = keeping.map(|operator| format!("if {the_cause} keeps the key, use `{operator}` in its place"));
    let finding = finding.help(format!("repartition after {the_cause}: {REPARTITION}"));
    keeping.into_iter().fold(finding, NodeFinding::help).related(nodes, cause, "the key may change here").edits(cause)
}

fn unsound_merge(nodes: &Nodes<'_>, node: NodeId, cause: NodeId) -> NodeFinding {
    let (cause_label, this) = (nodes.the(cause), nodes.this(node));
    let message = format!("`merge_repartition_topics` leaves no repartition between {cause_label} and {this}");
    let finding = NodeFinding::new(Rule::UnsoundMerge, node, message)
        .note("as in Kafka Streams, the state of one key is then split among the tasks of several partitions");
    repartition_after(finding, nodes, cause)
}

fn store_after_rekey(nodes: &Nodes<'_>, node: NodeId, cause: NodeId) -> Option<NodeFinding> {
    if nodes.operations[node].is_some_and(|(operator, _)| !operator.takes_stores()) || nodes.has_single_task(node) {
        return None;
    }
    let mut stores = nodes.graph.nodes[node].body.stores().iter().map(|&store| &nodes.graph.stores[store]);
    let (this, store, the_cause) = (nodes.this(node), &stores.find(|store| !store.global)?.name, nodes.the(cause));
    let message = format!("{this} uses the store `{store}` after {the_cause}, with no repartition between");
    let finding = NodeFinding::new(Rule::StoreAfterRekey, node, message)
        .note("the records of one new key reach several tasks, and each task sees only its own part of the store")
        .meant_if("a new repartition strands deployed entries; to keep them, or if the store goes by the old key");
    Some(NodeFinding { is_proven: !is_processor(nodes, cause), ..repartition_after(finding, nodes, cause) })
}

fn needless_repartition(nodes: &Nodes<'_>, sink: NodeId, cause: NodeId) -> Option<NodeFinding> {
    let topic = nodes.repartition_topic(sink)?;
    let cure = match (nodes.operations[cause]?.0, nodes.operations[sink]?.0) {
        // These have their topic whatever the key.
        (Operator::TableGroupBy, _) | (_, Operator::Repartition) => return None,
        (Operator::Map, _) => "use `map_values`, whose function can read the key too",
        (Operator::FlatMap, _) => "use `flat_map_values`, whose function can read the key too",
        (Operator::GroupBy, _) => "use `group_by_key`",
        (Operator::ToKeyedStream, _) => "remove its function",
        _ => "remove it",
    };
    let message = format!("{} keeps the key, yet it causes the repartition topic `{topic}`", nodes.this(cause));
    let finding = NodeFinding::new(Rule::NeedlessRepartition, cause, message)
        .note("every record is written to that topic and read again; if it is deployed, drain it before it goes")
        .help(cure)
        .related(nodes, sink, "the records are repartitioned for this call");
    Some(finding.edits(cause).meant_if("if the input is not partitioned by its key"))
}
