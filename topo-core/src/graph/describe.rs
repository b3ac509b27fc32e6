//! The text of Kafka's `Topology#describe()`.

use std::fmt::{self, Display, Formatter};

use super::{Body, Graph, Node, NodeId, SubTopology};

impl Display for Graph {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str("Topologies:\n ")?;
        for SubTopology { id, global, nodes } in &self.sub_topologies {
            let remark = if *global { " for global store (will not generate tasks)" } else { "" };
            writeln!(out, "  Sub-topology: {id}{remark}")?;
            nodes.iter().try_for_each(|&node| self.write_node(out, &self.nodes[node]))?;
            out.write_str(if *global { "" } else { "\n" })?;
        }
        Ok(())
    }
}

impl Graph {
    fn write_node(&self, out: &mut Formatter<'_>, node: &Node) -> fmt::Result {
        let name = &node.name;
        match &node.body {
            Body::Source { topics } => writeln!(out, "    Source: {name} (topics: [{}])", topics.join(", "))?,
            Body::PatternSource { pattern } => writeln!(out, "    Source: {name} (topics: {pattern})")?,
            Body::Processor { stores } => {
                writeln!(out, "    Processor: {name} (stores: [{}])", self.store_names(stores).join(", "))?;
            }
            Body::Sink { topic } => writeln!(out, "    Sink: {name} (topic: {topic})")?,
            Body::DynamicSink { extractor } => writeln!(out, "    Sink: {name} (extractor class: {extractor})")?,
        }
        let list = |nodes: &[NodeId]| if nodes.is_empty() { "none".into() } else { self.node_names(nodes).join(", ") };
        if !node.body.is_sink() {
            writeln!(out, "      --> {}", list(&node.successors))?;
        }
        if node.body.is_source() { Ok(()) } else { writeln!(out, "      <-- {}", list(&node.predecessors)) }
    }
}
