//! Unknown settings that look like known ones. Ignoring them would silently change the results or the security.

use super::{Properties, Refusal};
use crate::config::client_settings::split_prefix;

/// Under these, Spring and Quarkus keep the settings that they pass on to Kafka.
const FRAMEWORK_PREFIXES: [&str; 5] =
    ["spring.kafka.", "spring.cloud.stream.", "quarkus.kafka-streams.", "kafka-streams.", "mp.messaging.connector."];

const IMPORTANT: [&str; 31] = [
    "application.server",
    "auto.offset.reset",
    "auto.register.schemas",
    "basic.auth.credentials.source",
    "basic.auth.user.info",
    "bootstrap.servers",
    "default.deserialization.exception.handler",
    "default.timestamp.extractor",
    "deserialization.exception.handler",
    "errors.dead.letter.queue.topic.name",
    "group.instance.id",
    "isolation.level",
    "key.subject.name.strategy",
    "max.task.idle.ms",
    "partitioner.class",
    "processing.exception.handler",
    "processing.guarantee",
    "replication.factor",
    "rule.executors",
    "sasl.jaas.config",
    "sasl.mechanism",
    "schema.registry.url",
    "security.protocol",
    "ssl.endpoint.identification.algorithm",
    "ssl.keystore.location",
    "ssl.truststore.certificates",
    "ssl.truststore.location",
    "state.dir",
    "topology.optimization",
    "use.latest.version",
    "value.subject.name.strategy",
];

/// Refuses a setting of a framework, whatever it is.
pub(super) fn check_prefix(key: &str) -> Result<(), Refusal> {
    // Quarkus puts a profile such as `%prod.` first.
    let key = key.strip_prefix('%').and_then(|key| key.split_once('.')).map_or(key, |(_, rest)| rest);
    match FRAMEWORK_PREFIXES.iter().find(|prefix| key.starts_with(*prefix)) {
        Some(prefix) => {
            Err(format!("nothing under `{prefix}` is read; write it under Kafka's own name, or remove it").into())
        }
        None => Ok(()),
    }
}

/// Refuses a near miss of an important setting, or one after a prefix that is about Kafka.
pub(super) fn check_unknown(all: &Properties, key: &str, value: &str) -> Result<(), Refusal> {
    let written = letters(split_prefix(key).1);
    let distance = |name: &str| {
        let name = letters(name);
        let is_about_kafka = |prefix: &str| prefix.contains("kafka") || prefix.contains("streams");
        let typos = if name.len() < 14 { 1 } else { 2 };
        match written.strip_suffix(&name) {
            Some(prefix) if is_about_kafka(prefix) => Some(0),
            _ if written.len().abs_diff(name.len()) > typos => None,
            _ => Some(strsim::osa_distance(&written, &name)).filter(|&distance| distance <= typos),
        }
    };
    match IMPORTANT.iter().filter_map(|name| Some((distance(name)?, name))).min() {
        // The same under its right name leaves no doubt.
        Some((_, name)) if all.get(name) != Some(value) => {
            Err(format!("it would have no effect; write `{name}`").into())
        }
        _ => Ok(()),
    }
}

/// `SECURITY_PROTOCOL` and `security-protocol` give the same.
fn letters(key: &str) -> String {
    key.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_ascii_lowercase()
}
