//! Sub-topologies, nodes and edges.

/// A connected part of a topology. It runs as one task per partition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SubTopology {
    #[doc(hidden)]
    pub id: usize,
    #[doc(hidden)]
    pub global: bool,
    #[doc(hidden)]
    pub nodes: &'static [&'static str],
}

impl SubTopology {
    /// The number that Kafka prints, and puts first in a task's id.
    #[must_use]
    pub const fn id(&self) -> usize {
        self.id
    }

    /// Whether it fills a global store, and so makes no tasks.
    #[must_use]
    pub const fn is_global(&self) -> bool {
        self.global
    }

    /// The names of its nodes, in the order in which `describe()` prints them.
    #[must_use]
    pub const fn nodes(&self) -> &'static [&'static str] {
        self.nodes
    }
}

/// A source, a processor or a sink.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    #[doc(hidden)]
    pub name: &'static str,
    #[doc(hidden)]
    pub explicit: bool,
    #[doc(hidden)]
    pub kind: NodeKind,
    #[doc(hidden)]
    pub sub_topology: usize,
    #[doc(hidden)]
    pub topics: &'static [&'static str],
    #[doc(hidden)]
    pub pattern: Option<&'static str>,
    #[doc(hidden)]
    pub stores: &'static [&'static str],
    #[doc(hidden)]
    pub predecessors: &'static [&'static str],
    #[doc(hidden)]
    pub successors: &'static [&'static str],
}

impl Node {
    /// The name that Kafka prints.
    #[must_use]
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// Whether the name was given, as opposed to generated or borrowed from a neighbour.
    #[must_use]
    pub const fn is_explicit(&self) -> bool {
        self.explicit
    }

    /// Whether it reads, processes or writes.
    #[must_use]
    pub const fn kind(&self) -> NodeKind {
        self.kind
    }

    /// The id of its sub-topology.
    #[must_use]
    pub const fn sub_topology(&self) -> usize {
        self.sub_topology
    }

    /// The topics that it reads or writes by name. Internal ones have no application id.
    #[must_use]
    pub const fn topics(&self) -> &'static [&'static str] {
        self.topics
    }

    /// The regular expression of a source that subscribes by pattern.
    #[must_use]
    pub const fn pattern(&self) -> Option<&'static str> {
        self.pattern
    }

    /// The names of the stores that it is connected to.
    #[must_use]
    pub const fn stores(&self) -> &'static [&'static str] {
        self.stores
    }

    /// The names of the nodes that forward to it.
    #[must_use]
    pub const fn predecessors(&self) -> &'static [&'static str] {
        self.predecessors
    }

    /// The names of the nodes that it forwards to.
    #[must_use]
    pub const fn successors(&self) -> &'static [&'static str] {
        self.successors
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
