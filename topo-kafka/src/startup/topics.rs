//! Creates the internal topics as Kafka Streams would, and checks those that exist.

use tracing::warn;

use super::application::Application;
use super::checks::changelog_settings;
use super::checks::topic_settings::{Purpose, RETENTION_BYTES};
use super::resolve::missing_topic;
use crate::client::NewTopic;
use crate::config::TIMING;
use crate::model::{Changelog, Error, Fault, Layout, Outcome, PartitionCounts, Refusal};

/// An internal topic as it should be.
struct InternalTopicSpec<'a> {
    name: &'a str,
    partition_count: i32,
    purpose: Purpose<'a>,
}

/// Checks those that exist, and the settings that the topology gives the others.
pub fn check(
    Application { admin, config, description, timing, .. }: &Application,
    layout: &Layout,
    partition_counts: &PartitionCounts,
) -> Outcome<Vec<Refusal>> {
    let (existing, missing): (Vec<_>, Vec<_>) =
        internal_topics(layout).partition(|topic| partition_counts.contains_key(topic.name));
    existing.iter().try_for_each(|topic| topic.check_partition_count(partition_counts[topic.name]))?;
    let settings = admin.settings(&Vec::from_iter(existing.iter().map(|topic| topic.name)))?;
    let check_settings = |&InternalTopicSpec { name: topic, purpose, .. }: &InternalTopicSpec<'_>| {
        let actual = settings.get(topic).filter(|actual| !actual.is_empty());
        if actual.is_none() {
            warn!(topic, "could not check an internal topic's settings, which takes the right DescribeConfigs");
        }
        changelog_settings::warn_of_unapplied(topic, &changelog_settings::of(description, purpose), actual?);
        purpose.with_delays(timing).check(topic, actual?, &config.topic_settings)
    };
    let check_new = |&InternalTopicSpec { name, purpose, .. }: &InternalTopicSpec<'_>| {
        let own = changelog_settings::of(description, purpose);
        changelog_settings::check_new(name, purpose.with_delays(timing), own, &config.topic_settings)
    };
    Ok(existing.iter().filter_map(check_settings).chain(missing.iter().filter_map(check_new)).collect())
}

/// Creates those that are missing.
pub fn create(application: &Application, layout: &Layout, partition_counts: &PartitionCounts) -> Outcome {
    let new_topics = missing(application, layout, partition_counts)?;
    if new_topics.is_empty() {
        return Ok(());
    }
    application.admin.create_topics(&new_topics)?;
    // Another instance may have created one first, with another partition count.
    let mut created = internal_topics(layout).filter(|topic| !partition_counts.contains_key(topic.name));
    created.try_for_each(|topic| topic.check_partition_count(await_topic(application, topic.name)?))
}

/// Those that are missing, as they are to be created.
pub fn missing(
    Application { admin, config, description, timing, .. }: &Application,
    layout: &Layout,
    partition_counts: &PartitionCounts,
) -> Outcome<Vec<NewTopic>> {
    let missing: Vec<_> = internal_topics(layout).filter(|topic| !partition_counts.contains_key(topic.name)).collect();
    if missing.is_empty() {
        return Ok(Vec::new());
    }
    // An input shows the brokers' default. Where that sets no limit, the topics get just what Kafka Streams gives them.
    let input = layout.inputs().find(|input| input.repartition.is_none()).map(|input| &*input.topic);
    let is_unlimited =
        admin.settings(input.as_slice())?.values().any(|it| it.get(RETENTION_BYTES).is_some_and(|it| it == "-1"));
    let new_topic = |&InternalTopicSpec { name, partition_count, purpose }: &InternalTopicSpec<'_>| {
        let mut settings = purpose.with_delays(timing).settings(&config.topic_settings);
        settings.retain(|key, _| !is_unlimited || key != RETENTION_BYTES || config.topic_settings.contains_key(key));
        settings.extend(changelog_settings::of(description, purpose));
        NewTopic { name: name.to_owned(), partition_count, replicas: config.replication_factor, settings }
    };
    Ok(missing.iter().map(new_topic).collect())
}

/// The partition count of a topic that was just created, once a broker knows of it.
pub fn await_topic(Application { admin, config, environment, .. }: &Application, topic: &str) -> Outcome<i32> {
    let platform = &environment.platform;
    let deadline = platform.now() + config.start_timeout;
    while platform.now() < deadline {
        if let Some(partition_count) = admin.partition_count(topic)? {
            return Ok(partition_count);
        }
        platform.park(TIMING.retry_pause);
    }
    Err(Fault::Retriable(format!("the topic `{topic}` was created, but did not appear")))
}

pub fn all_exist(layout: &Layout, partition_counts: &PartitionCounts) -> bool {
    internal_topics(layout).all(|topic| partition_counts.get(topic.name) == Some(&topic.partition_count))
}

pub fn internal_names(layout: &Layout) -> impl Iterator<Item = &str> {
    internal_topics(layout).map(|topic| topic.name)
}

/// A sink that is missing is asked for by name, which creates it on a broker that allows that.
pub fn check_sinks(application: &Application, partition_counts: &PartitionCounts) -> Outcome {
    for topic in missing_sinks(application, partition_counts) {
        if !application.admin.request_auto_creation(&topic)? {
            return Err(missing_topic("sink", &topic).into());
        }
    }
    Ok(())
}

pub fn missing_sinks(
    Application { config, description, .. }: &Application,
    partition_counts: &PartitionCounts,
) -> Vec<String> {
    let sinks = description.sink_topics().iter().copied().chain(config.policies.dead_letter_topics());
    sinks.map(|name| config.external_topic(name)).filter(|topic| !partition_counts.contains_key(topic)).collect()
}

pub fn with_partition_counts(layout: &Layout) -> impl Iterator<Item = (String, i32)> {
    internal_topics(layout).map(|topic| (topic.name.to_owned(), topic.partition_count))
}

fn internal_topics(layout: &Layout) -> impl Iterator<Item = InternalTopicSpec<'_>> {
    let repartitions = layout.inputs().filter(|input| input.repartition.is_some());
    let changelogs =
        layout.sub_topologies.iter().filter(|sub_topology| sub_topology.tasks() > 0).flat_map(|sub_topology| {
            sub_topology.stores.iter().filter_map(|(store, changelog)| match changelog {
                Changelog::Internal(name) => Some(InternalTopicSpec {
                    name,
                    partition_count: sub_topology.tasks(),
                    purpose: Purpose::Changelog(store, 0),
                }),
                _ => None,
            })
        });
    // Markers are created first: a new changelog without them would pass for one that needs no copy.
    let copies = layout.migrations().map(|(migration, partition_count)| (&*migration.markers, partition_count));
    let backfills = layout.backfilled().map(|(owner, _, markers)| (markers, owner.tasks()));
    let markers = copies.chain(backfills).map(|(name, partition_count)| InternalTopicSpec {
        name,
        partition_count,
        purpose: Purpose::Markers,
    });
    repartitions
        .map(|input| InternalTopicSpec {
            name: &input.topic,
            partition_count: input.partition_count,
            purpose: Purpose::Repartition,
        })
        .chain(markers)
        .chain(changelogs)
}

impl InternalTopicSpec<'_> {
    fn check_partition_count(&self, actual: i32) -> Outcome {
        let Self { name, partition_count: expected, .. } = *self;
        if actual == expected {
            return Ok(());
        }
        Err(Fault::Fatal(Error::Topic(format!(
            "the internal topic `{name}` has {actual} partitions, but the topics that feed it call for {expected}\n\
             help: keys would be looked up in the wrong partition; start afresh with `cargo topo reset`"
        ))))
    }
}
