//! Joins whose sides put equal keys in different partitions.

use topo_core::diagnostic::Rule;
use topo_core::graph::{ForeignKeyStep, NodeId, Part};
use topo_core::program::Operator;

use super::formats::Formats;
use super::nodes::Nodes;
use super::{Mistakes, NodeFinding};

/// The ways in which a node's records got their partitions. After a merge there may be several.
///
/// Of another application's topic, all that is assumed is the default partitioner.
#[derive(Clone, Copy, Default)]
pub(super) struct Placement {
    /// The sink that has the user's partitioner.
    partitioner: Option<NodeId>,
    has_default_partitioner: bool,
    /// The sink of a repartition topic, which hashes all of the key, even its window.
    whole_key: Option<NodeId>,
    /// Whether the key has a window that played no part.
    ignores_window: bool,
}

impl Placement {
    const DEFAULT: Self =
        Self { partitioner: None, has_default_partitioner: true, whole_key: None, ignores_window: false };

    fn or(self, other: Self) -> Self {
        Self {
            partitioner: self.partitioner.or(other.partitioner),
            has_default_partitioner: self.has_default_partitioner || other.has_default_partitioner,
            whole_key: self.whole_key.or(other.whole_key),
            ignores_window: self.ignores_window || other.ignores_window,
        }
    }

    /// Whether a repartition topic would put each record where it is.
    pub fn goes_by_key(self) -> bool {
        self.partitioner.is_none() && !self.ignores_window
    }

    pub fn goes_by_key_without_window(self) -> bool {
        self.ignores_window && self.partitioner.is_none() && self.whole_key.is_none()
    }
}

/// For each node of a const.
pub(super) fn placements(nodes: &Nodes<'_>, formats: &[Formats]) -> Vec<Placement> {
    let written_by = |sink: NodeId| match nodes.call(sink).and_then(|call| call.arguments.partitioner()) {
        Some(_) => Placement { partitioner: Some(sink), ..Placement::default() },
        None if nodes.repartition_topic(sink).is_some() => Placement { whole_key: Some(sink), ..Placement::DEFAULT },
        None => Placement { ignores_window: formats[sink].key.window.is_some(), ..Placement::DEFAULT },
    };
    let mut placements = vec![Placement::default(); nodes.order.len()];
    for &node in &nodes.order {
        let (Some(call), Some((_, part))) = (nodes.call(node), nodes.operations[node]) else { continue };
        let inputs = nodes.inputs[node].iter();
        placements[node] = if part == Part::ForeignKey(ForeignKeyStep::ResponseSource) {
            // An answer goes back to the partition that subscribed.
            call.receiver.map_or(Placement::DEFAULT, |table| placements[nodes.results[&table]])
        } else if nodes.graph.nodes[node].body.is_source() {
            inputs.map(|&sink| written_by(sink)).reduce(Placement::or).unwrap_or(Placement::DEFAULT)
        } else {
            let input = inputs.map(|&input| placements[input]).fold(Placement::default(), Placement::or);
            let windowed = Placement { whole_key: None, ignores_window: input.has_default_partitioner, ..input };
            if nodes.aggregation_window(node).is_some() { windowed } else { input }
        };
    }
    placements
}

pub(super) fn check(nodes: &Nodes<'_>, formats: &[Formats], placements: &[Placement], report: &mut Mistakes<'_>) {
    for &node in nodes.order.iter().filter(|&&node| !nodes.has_single_task(node)) {
        let table = || Some(nodes.results[&nodes.call(node)?.arguments.other?]);
        let mut sides: Vec<Placement> = nodes.inputs[node].iter().map(|&input| placements[input]).collect();
        match nodes.operations[node] {
            Some((Operator::StreamJoin(_) | Operator::TableJoin(_) | Operator::CogroupAggregate, Part::Main)) => {}
            Some((Operator::StreamTableJoin(_), Part::Main)) => sides.extend(table().map(|table| placements[table])),
            Some((_, Part::ForeignKey(ForeignKeyStep::LookUp))) => {
                let Some(table) = table() else { continue };
                let subscriptions =
                    Placement { ignores_window: formats[table].key.window.is_some(), ..Placement::DEFAULT };
                sides = vec![subscriptions, placements[table]];
            }
            _ => continue,
        }
        let mut earlier = Placement::default();
        for side in sides {
            let proven = conflict(nodes, node, earlier, side).or_else(|| conflict(nodes, node, side, earlier));
            report.extend(proven.or_else(|| two_partitioners(nodes, node, earlier.partitioner?, side.partitioner?)));
            earlier = earlier.or(side);
        }
    }
}

fn conflict(nodes: &Nodes<'_>, join: NodeId, one: Placement, other: Placement) -> Option<NodeFinding> {
    let message = format!("the sides of {} get their partitions differently", nodes.this(join));
    let finding = NodeFinding::new(Rule::JoinPartitionedDifferently, join, message);
    if let Some(sink) = one.partitioner.filter(|_| other.has_default_partitioner) {
        let finding = finding
            .note("only one side has a partitioner, so equal keys do not meet")
            .help(r#"put a plain `.repartition(Repartitioned("..."))` on that side, or the same partitioner on both"#)
            .related(nodes, sink, "the partitioner is given here");
        return Some(finding.edits(sink).meant_if("if the other side's producer partitions in the same way"));
    }
    let sink = one.whole_key.filter(|_| other.ignores_window)?;
    let finding = finding
        .note("one side passes a repartition topic, which goes by key and window, and the other by the key alone")
        .note("so equal keys do not meet")
        .help("repartition the other side too; for a table: `.to_stream().repartition(..).to_table(..)`")
        .help("or pass the first side through a topic of your own: `to` goes by the key alone");
    let is_own = nodes.call_id(sink) == nodes.call_id(join);
    Some(if is_own { finding } else { finding.related(nodes, sink, "that side is repartitioned here") }.edits(sink))
}

/// Two spellings may be one function, so this is only a warning.
fn two_partitioners(nodes: &Nodes<'_>, join: NodeId, one: NodeId, other: NodeId) -> Option<NodeFinding> {
    let spelling = |sink| Some(nodes.call(sink)?.arguments.partitioner()?.tokens.to_string());
    if spelling(one) == spelling(other) {
        return None;
    }
    let message = format!("the sides of {} have different partitioners", nodes.this(join));
    let finding = NodeFinding::new(Rule::JoinPartitionedDifferently, join, message)
        .note("unless both pick the same partition for each key, equal keys do not meet")
        .help("give both sides the same function")
        .related(nodes, other, "one of them is given here");
    Some(NodeFinding { is_proven: false, ..finding.meant_if("if they agree") })
}
