//! Sub-topologies, nodes and edges.

with_accessors! {
    /// A connected part of a topology. It runs as one task per partition.
    pub struct SubTopology {
        /// The number that Kafka prints, and puts first in a task's id.
        id: usize => id,
        /// Whether it fills a global store, and so makes no tasks.
        global: bool => is_global,
        /// The names of its nodes, in the order in which `describe()` prints them.
        nodes: &'static [&'static str] => nodes,
    }
}

with_accessors! {
    /// A source, a processor or a sink.
    pub struct Node {
        /// The name that Kafka prints.
        name: &'static str => name,
        /// Whether the name was given, as opposed to generated or borrowed from a neighbour.
        explicit: bool => is_explicit,
        /// Whether it reads, processes or writes.
        kind: NodeKind => kind,
        /// The id of its sub-topology.
        sub_topology: usize => sub_topology,
        /// The topics that it reads or writes by name. Internal ones have no application id.
        topics: &'static [&'static str] => topics,
        /// The regular expression of a source that subscribes by pattern.
        pattern: Option<&'static str> => pattern,
        /// The names of the stores that it is connected to.
        stores: &'static [&'static str] => stores,
        /// The names of the nodes that forward to it.
        predecessors: &'static [&'static str] => predecessors,
        /// The names of the nodes that it forwards to.
        successors: &'static [&'static str] => successors,
    }
}

/// What a [`Node`] does with records.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NodeKind {
    /// Reads topics.
    Source,
    /// Runs an operator, or one step of it.
    Processor,
    /// Writes a topic.
    Sink,
}
