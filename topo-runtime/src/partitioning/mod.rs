//! How many partitions each repartition topic gets, and which of them a key goes to. Both runners follow Kafka in it.

pub mod murmur;

use std::collections::BTreeSet;

use topo_core::description::{Description, InternalTopic, NodeKind};

use crate::topology::Topology;

/// A topic that a source reads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceTopic {
    pub topic: String,
    pub source: &'static str,
    pub sub_topology: usize,
    /// Zero until it is known.
    pub partition_count: i32,
    pub repartition: Option<&'static InternalTopic>,
}

impl SourceTopic {
    /// Whether Kafka Streams is free to pick its partition count.
    fn is_flexible(&self) -> bool {
        self.repartition.is_some_and(|topic| topic.partitions().is_none())
    }
}

/// The groups of source nodes whose topics must have the same partition count.
pub fn copartitioned<Settings>(topology: &Topology<Settings>) -> Vec<Vec<&'static str>> {
    let nodes = topology.description().nodes();
    let names = |group: &&[usize]| group.iter().map(|&node| nodes[node].name()).collect();
    topology.wiring.copartitioned.iter().map(names).collect()
}

/// Fills in the partition counts that are not known yet, or says why there are none that fit.
pub fn count_partitions(
    description: &Description,
    copartitioned: &[Vec<&'static str>],
    mut inputs: Vec<&mut SourceTopic>,
) -> Result<(), String> {
    count_from_writers(description, &mut inputs)?;
    merge_overlapping(copartitioned).iter().try_for_each(|sources| copartition(&mut inputs, sources))
}

/// A repartition topic gets the highest partition count among the inputs of the sub-topologies that write it. Like
/// Kafka, this uses only the counts that are known by then, and runs before joins adjust any count.
fn count_from_writers(description: &Description, inputs: &mut [&mut SourceTopic]) -> Result<(), String> {
    loop {
        let unknown: Vec<usize> = (0..inputs.len()).filter(|&input| inputs[input].partition_count == 0).collect();
        let Some(&first) = unknown.first() else { return Ok(()) };
        for &input in &unknown {
            let name = inputs[input].repartition.map_or("", InternalTopic::name);
            let sinks =
                description.nodes().iter().filter(|node| node.kind() == NodeKind::Sink && node.topics() == [name]);
            let writers: Vec<usize> = sinks.map(|node| node.sub_topology()).collect();
            let feeding = inputs.iter().filter(|other| writers.contains(&other.sub_topology));
            inputs[input].partition_count = feeding.map(|other| other.partition_count).max().unwrap_or(0);
        }
        if unknown.iter().all(|&input| inputs[input].partition_count == 0) {
            let topic = &inputs[first].topic;
            return Err(format!(
                "the partition count of `{topic}` is unknown, since no topic matches the pattern that feeds it"
            ));
        }
    }
}

/// Gives joined topics the same partition count.
fn copartition(inputs: &mut [&mut SourceTopic], sources: &BTreeSet<&str>) -> Result<(), String> {
    let (flexible, fixed): (Vec<_>, Vec<_>) =
        inputs.iter_mut().filter(|input| sources.contains(input.source)).partition(|input| input.is_flexible());
    if let Some([left, right]) = fixed.windows(2).find(|pair| pair[0].partition_count != pair[1].partition_count) {
        return Err(format!(
            "`{}` has {} partitions and `{}` has {}, but topics that are joined must have the same number\n\
             help: put `.repartition()` before the join on one side",
            left.topic, left.partition_count, right.topic, right.partition_count
        ));
    }
    let partition_count = fixed
        .first()
        .map(|input| input.partition_count)
        .or_else(|| flexible.iter().map(|input| input.partition_count).max());
    flexible.into_iter().for_each(|input| input.partition_count = partition_count.unwrap_or(input.partition_count));
    Ok(())
}

/// Merges the groups that share a member.
fn merge_overlapping<'a>(groups: &[Vec<&'a str>]) -> Vec<BTreeSet<&'a str>> {
    let mut united: Vec<BTreeSet<&str>> = Vec::new();
    for group in groups {
        let overlapping = united.extract_if(.., |other| group.iter().any(|member| other.contains(member)));
        let merged = overlapping.flatten().chain(group.iter().copied()).collect();
        united.push(merged);
    }
    united
}
