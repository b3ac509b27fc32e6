//! The tasks of a driver, and the partition counts of its topics.

use topo_core::description::{Node, NodeKind, TopicKind};

use crate::engine::Scope;
use crate::error::{Error, ErrorKind, Result};
use crate::partitioning::{self, SourceTopic};
use crate::topology::Topology;

/// Every task holds the topology's operators, so a mistyped count could take all memory.
const MOST_PARTITIONS: u32 = 1024;

pub(super) struct TaskLayout {
    /// Without a count, one task runs all the sub-topologies, as in Kafka's test driver.
    pub partitions: Option<u32>,
    inputs: Vec<SourceTopic>,
    /// The scope and the partition of each task that is not global. There is at least one.
    pub tasks: Vec<(Scope, i32)>,
}

impl TaskLayout {
    pub fn new<Settings>(topology: &Topology<Settings>, partitions: Option<u32>) -> Result<Self> {
        let mut layout = Self { partitions, inputs: Vec::new(), tasks: Vec::new() };
        if let Some(count) = partitions {
            layout.add_tasks(topology, count).map_err(|message| Error::new(ErrorKind::Usage, message))?;
        }
        if layout.tasks.is_empty() {
            layout.tasks.push((Scope::AllLocal, 0));
        }
        Ok(layout)
    }

    fn add_tasks<Settings>(&mut self, topology: &Topology<Settings>, count: u32) -> Result<(), String> {
        let description = topology.description();
        let input = |node: &Node, name: &str| {
            let mut internal = description.internal_topics().iter();
            let repartition = internal.find(|topic| topic.name() == name && topic.kind() == TopicKind::Repartition);
            let partition_count = repartition.map_or(count, |topic| topic.partitions().unwrap_or(0)).cast_signed();
            let (source, sub_topology) = (node.name(), node.sub_topology());
            SourceTopic { topic: name.to_owned(), source, sub_topology, partition_count, repartition }
        };
        for node in description.nodes().iter().filter(|node| node.kind() == NodeKind::Source) {
            self.inputs.extend(node.topics().iter().copied().chain(node.pattern()).map(|name| input(node, name)));
        }
        let fixed = description.internal_topics().iter().filter_map(|topic| topic.partitions());
        if let Some(count) = fixed.chain([count]).find(|count| !(1..=MOST_PARTITIONS).contains(count)) {
            return Err(format!("a driver's topics have 1 to {MOST_PARTITIONS} partitions, not {count}"));
        }
        let copartitioned = partitioning::copartitioned(topology);
        partitioning::count_partitions(&description, &copartitioned, self.inputs.iter_mut().collect())?;
        for id in description.sub_topologies().iter().filter(|it| !it.is_global()).map(|it| it.id()) {
            let counts = self.inputs.iter().filter(|input| input.sub_topology == id).map(|input| input.partition_count);
            self.tasks.extend((0..counts.max().unwrap_or(0)).map(|partition| (Scope::SubTopology(id), partition)));
        }
        Ok(())
    }

    /// The partition count of every topic that is not internal.
    pub fn external_partitions(&self) -> usize {
        self.partitions.unwrap_or(1) as usize
    }

    /// That of the topics of a source node.
    pub fn source_partitions(&self, source: &str) -> i32 {
        self.inputs.iter().find(|input| input.source == source).map_or(1, |input| input.partition_count)
    }

    /// That of an internal topic, as far as the topology reads it.
    pub fn internal_partitions(&self, topic: &str) -> usize {
        self.inputs.iter().find(|input| input.topic == topic).map_or(1, |input| input.partition_count as usize)
    }
}
