//! What the settings of the topics allow, as read at start-up.

use std::collections::{BTreeMap, BTreeSet};

use topo_core::description::NodeKind;
use topo_runtime::runner::RecordLimits;
use tracing::warn;

use super::application::Application;
use crate::config::{CAUTIOUS_BATCH_BYTES, Config, DEFAULT_MESSAGE_BYTES, Role};
use crate::model::{Layout, Outcome};
use crate::startup::topics;

/// librdkafka's default for `batch.size`.
const LARGEST_BATCH_BYTES: usize = 1_000_000;
/// Kafka's default for `delete.retention.ms`.
const USUAL_TOMBSTONE_LIFETIME_MS: i64 = 86_400_000;
/// The most that a batch of one record has beside the record's key, value and headers.
const BATCH_FRAMING_BYTES: usize = 80;

#[derive(Default)]
pub struct Limits {
    /// The least `max.message.bytes` of the topics that are written, if all are known.
    message_bytes: Option<usize>,
    /// Those that are known.
    message_bytes_by_topic: BTreeMap<String, usize>,
    tombstone_lifetimes_ms: BTreeMap<String, i64>,
}

impl Limits {
    pub fn read(application: &Application, layout: &Layout) -> Outcome<Self> {
        let Application { description, admin, .. } = application;
        let written = written_topics(application, layout);
        let stores = layout.sub_topologies.iter().flat_map(|sub_topology| &sub_topology.stores);
        let global = layout.sub_topologies.iter().filter(|it| it.global).flat_map(|it| &it.inputs);
        let restored = stores.filter_map(|(_, changelog)| changelog.topic()).chain(global.map(|input| &*input.topic));
        let topics: BTreeSet<&str> = written.iter().map(String::as_str).chain(restored).collect();
        let settings = admin.settings(&Vec::from_iter(topics))?;
        let setting = |topic: &String, key| settings.get(topic)?.get(key);

        let computes_topics =
            description.nodes().iter().any(|node| node.kind() == NodeKind::Sink && node.topics().is_empty());
        let sizes = written.iter().map(|topic| setting(topic, "max.message.bytes")?.parse().ok());
        let lifetime = |topic: &String| Some((topic.clone(), setting(topic, "delete.retention.ms")?.parse().ok()?));
        Ok(Self {
            // An unknown size is less than any other.
            message_bytes: sizes.clone().min().flatten().filter(|_| !computes_topics),
            message_bytes_by_topic: written
                .iter()
                .zip(sizes)
                .filter_map(|(topic, size)| Some((topic.clone(), size?)))
                .collect(),
            tombstone_lifetimes_ms: settings.keys().filter_map(lifetime).collect(),
        })
    }

    /// librdkafka never splits a batch that a topic refuses. The margin is for data that compression enlarges.
    pub fn batch_bytes(&self) -> usize {
        self.message_bytes.map_or(CAUTIOUS_BATCH_BYTES, |limit| (limit - limit / 25).clamp(1, LARGEST_BATCH_BYTES))
    }

    /// A broker measures a record once it is compressed, so only the producer's own limit is then known ahead.
    pub fn of_records(&self, config: &Config) -> RecordLimits {
        let setting = |keys: &[&str]| config.client.of(Role::Producer).filter(|(key, _)| keys.contains(key)).last();
        let compresses = setting(&["compression.type", "compression.codec"]).is_some_and(|(_, codec)| codec != "none");
        let own = setting(&["message.max.bytes"]).map_or(DEFAULT_MESSAGE_BYTES, |(_, bytes)| bytes).parse();
        let payload = |bytes: usize| bytes.saturating_sub(BATCH_FRAMING_BYTES);
        let by_topic = self.message_bytes_by_topic.iter().filter(|_| !compresses);
        RecordLimits {
            anywhere: own.map_or(usize::MAX, payload),
            by_topic: by_topic.map(|(topic, &bytes)| (topic.clone(), payload(bytes))).collect(),
        }
    }

    /// After this time, compaction may drop a tombstone that a store has not seen.
    pub fn tombstone_lifetime_ms(&self, topic: &str) -> i64 {
        self.tombstone_lifetimes_ms.get(topic).copied().unwrap_or(USUAL_TOMBSTONE_LIFETIME_MS)
    }
}

pub fn written_topics(application: &Application, layout: &Layout) -> BTreeSet<String> {
    let Application { description, config, .. } = application;
    let sinks = description.sink_topics().iter().copied().chain(config.policies.dead_letter_topics());
    let internal = topics::internal_names(layout).map(str::to_owned);
    sinks.map(|name| config.external_topic(name)).chain(internal).collect()
}

/// A broker does not abort a transaction in a partition that has no leader at the time (KAFKA-20734).
pub fn warn_of_single_replicas(application: &Application, layout: &Layout) -> Outcome {
    let Application { config, admin, .. } = application;
    if config.is_transactional() {
        let single = admin.topics_with_one_replica(config.start_timeout)?;
        for topic in written_topics(application, layout).intersection(&single) {
            warn!(topic, "a topic has one replica, so the loss of its broker can repeat records despite exactly-once");
        }
    }
    Ok(())
}
