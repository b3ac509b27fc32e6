//! Refuses to start while a repartition topic that the topology no longer reads has unread records.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use topo_core::rules::{BACKFILL_MARKERS_SUFFIX, MARKERS_SUFFIX};

use super::application::Application;
use super::checks::topic_settings::REPARTITION_SETTINGS;
use crate::client::LogReader;
use crate::model::{Error, Layout, Offsets, Outcome, PartitionCounts, Risk};

/// How many records of a partition are counted one by one. Beyond that, each offset is taken for a record.
const MOST_COUNTED: u64 = 10_000;

/// `was_written` says whether a task's last commit names a topic.
pub fn check(
    application: &Application,
    layout: &Layout,
    cluster: &PartitionCounts,
    was_written: impl Fn(&str) -> bool,
) -> Outcome {
    let Application { config, description, .. } = application;
    let is_used = |topic: &String| {
        layout.inputs().any(|input| input.topic == *topic)
            || description.sink_topics().iter().any(|sink| config.external_topic(sink) == *topic)
            || config.accepts(Risk::RecordsUnread, topic)
    };
    let id = &config.application_id;
    let may_be_repartition = |topic: &str| {
        let others = ["-changelog", MARKERS_SUFFIX, BACKFILL_MARKERS_SUFFIX];
        own_name(topic, id).is_some_and(|name| !others.iter().any(|ending| name.ends_with(ending)))
    };
    let left: Vec<_> = cluster.iter().filter(|(topic, _)| may_be_repartition(topic) && !is_used(topic)).collect();
    if left.is_empty() {
        return Ok(());
    }

    let reader = application.log_reader("drain")?;
    let mut topics = Vec::new();
    for (topic, &partition_count) in left {
        let partitions = || (0..partition_count).map(|partition| (topic.clone(), partition));
        let committed = reader.committed(partitions())?;
        let is_known = is_repartition_of(topic, id) || was_written(topic);
        if !is_known && (committed.is_empty() || !has_repartition_settings(application, topic)?) {
            continue;
        }
        // The topics of the application `shop-eu` also look like those of `shop`.
        let is_anothers = |group: &String| group.len() > id.len() && is_repartition_of(topic, group);
        if committed.is_empty() && application.admin.groups()?.iter().any(is_anothers) {
            continue;
        }
        let unread = count_unread(application, &reader, topic, partition_count)?;
        if unread > 0 {
            topics.push((topic.clone(), unread));
        }
    }
    if topics.is_empty() { Ok(()) } else { Err(Error::UnreadRecords { topics }.into()) }
}

pub fn count_unread(
    Application { admin, .. }: &Application,
    reader: &LogReader,
    topic: &str,
    partition_count: i32,
) -> Outcome<u64> {
    let partitions = || (0..partition_count).map(|partition| (topic.to_owned(), partition));
    // Read records are purged, so the first offset stands in for a committed one that has expired.
    let (committed, mut starts) = (reader.committed(partitions())?, admin.starts(partitions())?);
    starts.iter_mut().for_each(|(at, start)| *start = committed.get(at).map_or(*start, |&next| next.max(*start)));
    count(reader, &starts, &admin.ends(partitions())?)
}

/// The records of one topic between these offsets. Offsets alone would also count the markers of transactions, and aborted records.
pub fn count(reader: &LogReader, starts: &Offsets, ends: &Offsets) -> Outcome<u64> {
    let ranges = starts.iter().map(|(at, &start)| (at.clone(), start..ends[at])).filter(|(_, range)| !range.is_empty());
    let mut counts = BTreeMap::<i32, u64>::new();
    reader.scan_ranges(ranges.collect(), |record| {
        let count = counts.entry(record.partition).or_default();
        *count += 1;
        if *count < MOST_COUNTED {
            return ControlFlow::Continue(());
        }
        *count += u64::try_from(ends[&(record.topic.to_owned(), record.partition)] - record.offset - 1).unwrap_or(0);
        ControlFlow::Break(())
    })?;
    Ok(counts.values().sum())
}

/// Tells a repartition topic with a pinned name from a former input whose name starts with the application id.
fn has_repartition_settings(application: &Application, topic: &str) -> Outcome<bool> {
    let Application { admin, config, .. } = application;
    let actual = admin.settings(&[topic])?.remove(topic).unwrap_or_default();
    Ok(REPARTITION_SETTINGS.iter().all(|&(key, usual)| {
        actual.get(key).is_some_and(|found| found == usual || config.topic_settings.get(key) == Some(found))
    }))
}

fn own_name<'t>(topic: &'t str, application_id: &str) -> Option<&'t str> {
    topic.strip_prefix(application_id)?.strip_prefix('-')
}

/// By the endings that Kafka gives them. A foreign-key join has two such topics.
pub fn is_repartition_of(topic: &str, application_id: &str) -> bool {
    let Some(name) = own_name(topic, application_id) else { return false };
    let endings = ["-repartition", "-subscription-registration-topic", "-subscription-response-topic"];
    endings.iter().any(|ending| name.ends_with(ending))
        || (name.starts_with("KTABLE-FK-JOIN-SUBSCRIPTION-") && name.ends_with("-topic"))
}
