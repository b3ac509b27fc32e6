//! Joins of `Registered` keys. The id of a schema is part of a key's bytes, and so decides its partition.

use std::collections::BTreeMap;

use topo_core::description::{Node, NodeKind};
use topo_runtime::ErrorKind;
use topo_runtime::runner::{SourceTopic, Types};

use super::application::Application;
use crate::model::{Error, Fault, Layout, Outcome, Refusal, Risk};

/// Refuses each join whose topics have keys of different schemas.
pub fn check(application: &Application, layout: &Layout) -> Outcome<Vec<Refusal>> {
    let Application { description, copartitioned, config, codecs, topic_types, .. } = application;
    let typed =
        || description.nodes().iter().zip(topic_types).filter_map(|(node, types)| Some((node, types.as_ref()?)));
    let id_of = |input: &SourceTopic| {
        let writes_it = |(node, _): &(&Node, &Types)| {
            let is_it = |topic: &&str| config.names.resolve(description, topic) == input.topic;
            node.kind() == NodeKind::Sink && node.topics().iter().any(is_it)
        };
        let (node, types) =
            typed().find(writes_it).or_else(|| typed().find(|(node, _)| node.name() == input.source))?;
        types.key_schema_id(&codecs.topic(&input.topic).key(), node.kind() == NodeKind::Sink).transpose()
    };
    let mut refusals = Vec::new();
    for sources in copartitioned {
        let mut topics_by_id = BTreeMap::new();
        // In one partition, equal keys meet whatever their ids.
        for input in layout.inputs().filter(|input| sources.contains(&input.source) && input.partition_count > 1) {
            match id_of(input) {
                Some(Ok(id)) => drop(topics_by_id.insert(id, &input.topic)),
                Some(Err(error)) if error.kind() == ErrorKind::Unavailable => {
                    return Err(Fault::Retriable(error.to_string()));
                }
                Some(Err(error)) => return Err(Error::Processing(error.into()).into()),
                None => {}
            }
        }
        if let [(id, topic), (other_id, other), ..] = Vec::from_iter(topics_by_id)[..] {
            let text = format!(
                "`{topic}` and `{other}` are joined, but their keys have the schemas {id} and {other_id}, so equal keys \
                 lie in different partitions and do not meet\n\
                 help: put `.repartition()` before the join on both sides, or write both with one schema"
            );
            refusals.push(Risk::JoinPartitionedDifferently.refusal(topic, text, "join them as they are"));
        }
    }
    Ok(refusals)
}
