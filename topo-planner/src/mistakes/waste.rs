//! Records that are repartitioned twice, and streams that go nowhere.

use topo_core::diagnostic::Rule;
use topo_core::graph::{NodeId, Part, RepartitionStep};
use topo_core::operators::KeyEffect;
use topo_core::program::Operator;

use super::nodes::Nodes;
use super::{Mistakes, NodeFinding};

/// The sinks of repartition topics that a node's records reach with their keys unchanged.
#[derive(Clone, Copy, Default)]
struct Repartitions {
    any: Option<NodeId>,
    /// One that gets every record. Two that each get only some may share none.
    of_all: Option<NodeId>,
}

pub(super) fn check(nodes: &Nodes<'_>, report: &mut Mistakes<'_>) {
    duplicate_repartitions(nodes, report);
    for node in NodeId::all(nodes.order.len()).filter(|&node| is_unused_stream(nodes, node)) {
        let finding =
            NodeFinding::new(Rule::UnusedStream, node, format!("the records of {} go nowhere", nodes.this(node)))
                .help(r#"write them to a topic with `.to("...")`, or remove the calls that only lead here"#);
        report.add(finding.edits(node));
    }
}

fn duplicate_repartitions(nodes: &Nodes<'_>, report: &mut Mistakes<'_>) {
    let mut reached = vec![Repartitions::default(); nodes.order.len()];
    for &node in nodes.order.iter().rev() {
        let successors = || nodes.graph.nodes[node].successors.iter().map(|&successor| reached[successor]);
        let operation = nodes.operations[node];
        // Each record takes one branch.
        let is_split = matches!(operation, Some((Operator::Split, _)));
        let of_all = successors().filter_map(|it| it.of_all).min().filter(|_| !is_split);
        if let Some(first) = of_all {
            let others = successors().filter_map(|it| it.any).filter(|&other| other != first);
            report.extend(others.filter_map(|other| duplicate(nodes, node, first, other)));
        }
        let any = of_all.or_else(|| successors().find_map(|it| it.any));
        reached[node] = match operation {
            _ if is_plain_repartition(nodes, node) => Repartitions { any: Some(node), of_all: Some(node) },
            Some((_, Part::Repartition { .. })) => Repartitions { any, of_all },
            Some((operator, _)) if operator.declaration().key == KeyEffect::Replaces => Repartitions::default(),
            Some((Operator::MapValues | Operator::Peek | Operator::Merge | Operator::Branch, _)) => {
                Repartitions { any, of_all }
            }
            Some((Operator::Filter | Operator::FilterNot | Operator::FlatMapValues | Operator::Split, _))
            | Some((Operator::ProcessValues | Operator::GlobalTableJoin(_), _)) => Repartitions { any, of_all: None },
            _ => Repartitions::default(),
        };
    }
}

/// A topic with a partitioner or a count of its own cannot be shared.
fn is_plain_repartition(nodes: &Nodes<'_>, node: NodeId) -> bool {
    let options = nodes.call(node).and_then(|call| call.arguments.options());
    nodes.repartition_topic(node).is_some()
        && options.is_none_or(|options| options.partitioner.is_none() && options.partitions.is_none())
}

fn duplicate(nodes: &Nodes<'_>, fork: NodeId, first: NodeId, other: NodeId) -> Option<NodeFinding> {
    let (first_topic, topic, the_fork) =
        (nodes.repartition_topic(first)?, nodes.repartition_topic(other)?, nodes.the(fork));
    let cure = match nodes.operations[fork] {
        Some((Operator::GroupBy | Operator::TableGroupBy, _)) => {
            format!(r#"give {the_fork} a `Grouped("...")`: its aggregations then share one topic"#)
        }
        _ => format!(r#"repartition once, after {the_fork}: `.repartition(Repartitioned("..."))`"#),
    };
    let message = format!("the records of {the_fork} are repartitioned twice: through `{first_topic}` and `{topic}`");
    let finding = NodeFinding::new(Rule::DuplicateRepartition, other, message)
        .note("one topic would do; if these are deployed, drain them before they go")
        .help(cure);
    Some(finding.related(nodes, fork, "both topics get these records").edits(fork))
}

fn is_unused_stream(nodes: &Nodes<'_>, node: NodeId) -> bool {
    use Operator::*;
    // A `try_` operator may be there to report the records that it refuses.
    let is_dead_end =
        nodes.graph.nodes[node].successors.is_empty() && nodes.call(node).is_none_or(|call| !call.is_fallible());
    let has_no_effect = match nodes.operations[node] {
        Some((Repartition, part)) => matches!(part, Part::Repartition { step: RepartitionStep::Source, .. }),
        Some((Filter | FilterNot | Map | MapValues | FlatMap | FlatMapValues | SelectKey | GroupBy, Part::Main))
        | Some((Merge | Split | Branch | DefaultBranch | ToStream | ToKeyedStream, Part::Main) | (Stream, _))
        | Some((StreamJoin(_) | StreamTableJoin(_) | GlobalTableJoin(_), Part::Main | Part::SelfJoin)) => true,
        _ => false,
    };
    is_dead_end && has_no_effect
}
