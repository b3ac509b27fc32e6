//! How a test writes and reads topics, and the invariants that the logs must keep.

use std::sync::Arc;

use topo::Headers;
use topo_kafka::model::{Checkpoint, Commits, Offsets, TopicSettings};
use topo_runtime::runner::murmur;

use crate::cluster::{Fate, Record, cluster};
use crate::world::violate;

pub fn create_topic(name: &str, partitions: i32) {
    cluster(|cluster| cluster.create_topic(name, partitions, TopicSettings::new()));
    set_topic_setting(name, "cleanup.policy", "delete");
}

pub fn set_topic_setting(name: &str, key: &str, value: &str) {
    cluster(|cluster| cluster.topics.get_mut(name).unwrap().settings.insert(key.to_owned(), value.to_owned()));
}

pub fn delete_topic(name: &str) {
    cluster(|cluster| cluster.topics.remove(name)).unwrap();
}

/// Those before this offset in each partition, as retention would.
pub fn delete_records(name: &str, before: i64) {
    cluster(|cluster| cluster.topics.get_mut(name).unwrap().logs.iter_mut().for_each(|log| log.start = before));
}

pub fn delete_offsets() {
    cluster(|cluster| cluster.offsets.clear());
}

/// All that a client could change: each topic's ends, and the group's offsets.
pub fn everything() -> impl PartialEq {
    cluster(|cluster| {
        (
            Vec::from_iter(
                cluster
                    .topics
                    .iter()
                    .map(|(name, topic)| (name.clone(), Vec::from_iter(topic.logs.iter().map(|log| log.end())))),
            ),
            cluster.offsets.clone(),
        )
    })
}

pub fn topic_exists(name: &str) -> bool {
    cluster(|cluster| cluster.topics.contains_key(name))
}

/// To the partition that Java's producer would pick.
pub fn send(topic: &str, key: &[u8], value: Option<&[u8]>, timestamp: i64) {
    let partition = murmur::partition(key, cluster(|cluster| cluster.topics[topic].logs.len() as i32));
    send_to(
        topic,
        Record { partition, key: Some(key.into()), value: value.map(Vec::from), timestamp, headers: Headers::new() },
    );
}

pub fn send_to(topic: &str, record: Record) {
    cluster(|cluster| cluster.produce(&(topic.to_owned(), record.partition), Arc::new(record), None)).unwrap();
}

/// The committed records, one partition after the other.
pub fn read(topic: &str) -> Vec<Record> {
    cluster(|cluster| {
        let records = cluster.topics[topic].logs.iter().flat_map(|log| log.records(log.start, true));
        records.map(|(_, record)| Record::clone(record)).collect()
    })
}

pub fn commits() -> Commits {
    cluster(|cluster| cluster.commits(&Vec::from_iter(cluster.offsets.keys().cloned())))
}

pub fn committed_offsets() -> Offsets {
    cluster(|cluster| cluster.offsets.iter().map(|(partition, (offset, _))| (partition.clone(), *offset)).collect())
}

/// Whether the group has committed all records of these topics and of every repartition topic, and no transaction is open.
pub fn is_drained(inputs: &[&str]) -> bool {
    cluster(|cluster| {
        cluster.topics.iter().all(|(name, topic)| {
            let is_read = inputs.contains(&name.as_str()) || name.ends_with("-repartition") || name.ends_with("-topic");
            (0..).zip(&topic.logs).all(|(partition, log)| {
                let next = cluster.offsets.get(&(name.clone(), partition)).map_or(log.start, |(offset, _)| *offset);
                log.stable_end() == log.end() && (!is_read || log.records(next, true).next().is_none())
            })
        })
    })
}

/// No checkpoint is ahead of a commit.
pub(crate) fn check_checkpoint(Checkpoint { topic, offsets, .. }: &Checkpoint, partition: i32) {
    let (&[offset @ (1..)], partition) = (&offsets[..], (topic.clone(), partition)) else { return };
    let is_ahead = cluster(|cluster| match cluster.offsets.get(&partition) {
        // The store's topic is an input.
        Some((committed, _)) => offset > *committed,
        None => cluster.log(&partition).is_ok_and(|log| {
            let last = log.entries.get(offset as usize - 1);
            last.is_none_or(|entry| entry.record.is_some() && entry.fate != Fate::Committed)
        }),
    });
    if is_ahead {
        violate(format!("the checkpoint at offset {offset} of {partition:?} is ahead of its commit"));
    }
}

/// Under transactions, a changelog has one writer at a time.
pub(crate) fn check_single_writers() {
    cluster(|cluster| {
        for (name, topic) in cluster.topics.iter().filter(|(name, _)| name.ends_with("-changelog")) {
            assert!(
                !topic.logs.iter().any(|log| log.has_overlapping_transactions()),
                "`{name}` had two writers at once"
            );
        }
    });
}

pub(crate) fn compact_changelogs() {
    cluster(|cluster| {
        let changelogs = cluster.topics.iter_mut().filter(|(name, _)| name.ends_with("-changelog"));
        changelogs.flat_map(|(_, topic)| &mut topic.logs).for_each(|log| log.compact());
    });
}

pub fn topic_setting(name: &str, key: &str) -> Option<String> {
    cluster(|cluster| cluster.topics[name].settings.get(key).cloned())
}
