//! Topics that are copied onto themselves.

use topo_core::diagnostic::Rule;
use topo_core::graph::{NodeId, Part, sort_by_inputs};
use topo_core::program::{Aggregation, Operator};

use super::nodes::Nodes;
use super::{Mistakes, NodeFinding};

pub(super) fn check(nodes: &Nodes<'_>, report: &mut Mistakes<'_>) {
    // With no inputs, a node that may drop a record is in no loop.
    let inputs =
        |(node, inputs): (NodeId, &Vec<NodeId>)| if passes_all(nodes, node) { inputs.clone() } else { Vec::new() };
    let inputs: Vec<Vec<NodeId>> = NodeId::enumerate(&nodes.inputs).map(inputs).collect();
    let (_, is_behind_loop) = sort_by_inputs(&inputs);

    // Going upstream among these nodes ends in a loop, which is a new one if it closes within the same walk.
    let mut is_visited = vec![false; inputs.len()];
    for start in NodeId::all(inputs.len()).filter(|&node| is_behind_loop[node]) {
        let (mut walk, mut node) = (Vec::new(), start);
        while !std::mem::replace(&mut is_visited[node], true) {
            walk.push(node);
            node = *inputs[node].iter().find(|&&input| is_behind_loop[input]).expect("the node waits for an input");
        }
        let cycle = walk.iter().skip_while(|&&walked| walked != node);
        let sinks = cycle.filter(|&&node| matches!(nodes.operations[node], Some((Operator::To, _))));
        if let Some(&sink) = sinks.max() {
            let topic = &nodes.graph.nodes[sink].body.topics()[0];
            let message = format!("{} writes every record of the topic `{topic}` back to it", nodes.this(sink));
            let finding = NodeFinding::new(Rule::TopicLoop, sink, message)
                .note("no operator on the way can drop a record, so each one circles for ever")
                .help("write to another topic, or end the loop with a `filter`");
            report.add(finding.edits(sink));
        }
    }
}

fn passes_all(nodes: &Nodes<'_>, node: NodeId) -> bool {
    use Operator::*;
    // The error of a `try_` operator may skip its record.
    if nodes.call(node).is_some_and(|call| call.is_fallible() || call.allows(Rule::TopicLoop)) {
        return false;
    }
    match nodes.operations[node] {
        Some((_, Part::Source | Part::Repartition { .. })) => true,
        Some((Map | MapValues | SelectKey | Peek | Merge | GroupBy | To, _)) => true,
        Some((Table | ToTable | TableMapValues | ToStream | ToKeyedStream, _)) => true,
        // Text does not show whether it has windows, which drop late records.
        Some((Aggregate(Aggregation::Count), _)) => {
            nodes.call(node).is_some_and(|call| call.arguments.window.is_none())
        }
        _ => false,
    }
}
