//! The model's admin client.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use topo_kafka::client::{Admin, MemberDescription, NewTopic, OffsetSpec};
use topo_kafka::model::{
    Offsets, Outcome, Partition, PartitionCounts, TopicDescription, TopicDescriptions, TopicSettings,
};

use super::network::ask;

pub struct ModelAdmin;

impl Admin for ModelAdmin {
    fn partition_counts(&self, _: Duration) -> Outcome<PartitionCounts> {
        ask(|cluster| Ok(cluster.topics.iter().map(|(name, topic)| (name.clone(), topic.logs.len() as i32)).collect()))
    }

    fn partition_count(&self, topic: &str) -> Outcome<Option<i32>> {
        ask(|cluster| Ok(cluster.topics.get(topic).map(|topic| topic.logs.len() as i32)))
    }

    fn describe(&self, topics: &BTreeSet<String>) -> Outcome<TopicDescriptions> {
        ask(|cluster| {
            let found = cluster.topics.iter().filter(|(name, _)| topics.contains(*name));
            let describe = |id| TopicDescription { id, denies_read: false, denies_write: false };
            Ok(found.map(|(name, topic)| (name.clone(), describe(topic.id))).collect())
        })
    }

    fn settings(&self, topics: &[&str]) -> Outcome<BTreeMap<String, TopicSettings>> {
        ask(|cluster| {
            let found = cluster.topics.iter().filter(|(name, _)| topics.contains(&name.as_str()));
            Ok(found.map(|(name, topic)| (name.clone(), topic.settings.clone())).collect())
        })
    }

    fn topics_with_one_replica(&self, _: Duration) -> Outcome<BTreeSet<String>> {
        Ok(BTreeSet::new())
    }

    fn offsets(&self, partitions: &[Partition], which: OffsetSpec) -> Outcome<Offsets> {
        if partitions.is_empty() {
            return Ok(Offsets::new());
        }
        ask(|cluster| {
            let mut offsets = Offsets::new();
            for partition in partitions {
                let log = cluster.log(partition)?;
                let offset = match which {
                    OffsetSpec::Start => Some(log.start),
                    OffsetSpec::End => Some(log.end()),
                    OffsetSpec::ReadableEnd => Some(log.stable_end()),
                    OffsetSpec::Time(time) => {
                        log.records(log.start, true).find(|(_, it)| it.timestamp >= time).map(|(at, _)| at)
                    }
                };
                offsets.extend(offset.map(|offset| (partition.clone(), offset)));
            }
            Ok(offsets)
        })
    }

    fn groups(&self) -> Outcome<Vec<String>> {
        Ok(Vec::new())
    }

    fn members(&self, _: &str, _: &str) -> Outcome<Vec<MemberDescription>> {
        ask(|cluster| {
            let group = &cluster.coordinator;
            let members = group.members().map(|client| MemberDescription {
                client_id: client.client_id.clone(),
                assignment: (!group.is_rebalancing).then(|| client.owned.iter().cloned().collect()),
            });
            Ok(members.collect())
        })
    }

    fn request_auto_creation(&self, topic: &str) -> Outcome<bool> {
        Ok(self.partition_count(topic)?.is_some())
    }

    fn creates_topics_on_demand(&self) -> Option<bool> {
        Some(false)
    }

    fn create_topics(&self, topics: &[NewTopic]) -> Outcome {
        topics.iter().try_for_each(|NewTopic { name, partition_count, settings, .. }| {
            ask(|cluster| {
                cluster.create_topic(name, *partition_count, settings.clone());
                Ok(())
            })
        })
    }

    fn may_create(&self, _: &NewTopic) -> Outcome<bool> {
        ask(|_| Ok(true))
    }

    fn purge(&self, offsets: &Offsets) -> Outcome {
        ask(|cluster| {
            offsets.iter().try_for_each(|(it, &offset)| cluster.log(it).map(|log| log.start = log.start.max(offset)))
        })
    }
}
