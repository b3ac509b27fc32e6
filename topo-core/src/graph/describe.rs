//! The text of Kafka's `Topology#describe()`.

use std::fmt::{self, Display, Formatter};

use super::{Body, Graph, Node, NodeId, SubTopology};

impl Display for Graph {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str("Topologies:\n ")?;
        for sub_topology in &self.sub_topologies {
            self.write_sub_topology(out, sub_topology)?;
        }
        Ok(())
    }
}

impl Graph {
    fn write_sub_topology(&self, out: &mut Formatter<'_>, sub_topology: &SubTopology) -> fmt::Result {
        let SubTopology { id, global, nodes } = sub_topology;
        let remark = if *global { " for global store (will not generate tasks)" } else { "" };
        writeln!(out, "  Sub-topology: {id}{remark}")?;
        for &node in nodes {
            self.write_node(out, &self.nodes[node])?;
        }
        if *global { Ok(()) } else { out.write_str("\n") }
    }

    fn write_node(&self, out: &mut Formatter<'_>, node: &Node) -> fmt::Result {
        let name = &node.name;
        match &node.body {
            Body::Source { topics } => writeln!(out, "    Source: {name} (topics: [{}])", topics.join(", "))?,
            Body::PatternSource { pattern } => writeln!(out, "    Source: {name} (topics: {pattern})")?,
            Body::Processor { stores } => {
                let stores: Vec<&str> = stores.iter().map(|&store| &*self.stores[store].name.text).collect();
                writeln!(out, "    Processor: {name} (stores: [{}])", stores.join(", "))?;
            }
            Body::Sink { topic } => writeln!(out, "    Sink: {name} (topic: {topic})")?,
            Body::DynamicSink { extractor } => writeln!(out, "    Sink: {name} (extractor class: {extractor})")?,
        }
        if !node.body.is_sink() {
            self.write_edges(out, "      --> ", &node.successors)?;
        }
        if !node.body.is_source() {
            self.write_edges(out, "      <-- ", &node.predecessors)?;
        }
        Ok(())
    }

    fn write_edges(&self, out: &mut Formatter<'_>, arrow: &str, nodes: &[NodeId]) -> fmt::Result {
        let mut separator = arrow;
        for &node in nodes {
            out.write_str(separator)?;
            out.write_str(&self.nodes[node].name.text)?;
            separator = ", ";
        }
        if nodes.is_empty() { writeln!(out, "{arrow}none") } else { out.write_str("\n") }
    }
}
