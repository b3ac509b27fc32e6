//! The user's librdkafka settings, for all clients or, after one of Kafka Streams' prefixes, for some.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

#[derive(Clone, Copy)]
pub enum Role {
    MainConsumer,
    RestoreConsumer,
    GlobalConsumer,
    Producer,
    Admin,
}

const PREFIXES: [&str; 6] =
    ["main.consumer.", "consumer.", "producer.", "restore.consumer.", "global.consumer.", "admin."];

impl Role {
    /// A later one wins.
    fn prefixes(self) -> &'static [&'static str] {
        match self {
            Self::MainConsumer => &["", "consumer.", "main.consumer."],
            Self::RestoreConsumer => &["", "consumer.", "restore.consumer."],
            Self::GlobalConsumer => &["", "consumer.", "global.consumer."],
            Self::Producer => &["", "producer."],
            Self::Admin => &["", "admin."],
        }
    }
}

/// The prefix of a key, which may be empty, and the rest.
pub fn split_prefix(key: &str) -> (&'static str, &str) {
    PREFIXES.into_iter().find_map(|prefix| Some((prefix, key.strip_prefix(prefix)?))).unwrap_or(("", key))
}

#[derive(Clone, Default)]
pub struct ClientSettings(BTreeMap<String, String>);

impl ClientSettings {
    pub fn set(&mut self, key: &str, value: String) {
        let (prefix, key) = split_prefix(key);
        self.0.insert([prefix, main_spelling(key)].concat(), value);
    }

    /// As the main consumer has it, or else the producer. No setting that the runner reads is one of both.
    pub fn get(&self, key: &str) -> Option<&str> {
        PREFIXES[..3].iter().chain([&""]).find_map(|prefix| self.0.get(&[prefix, key].concat())).map(String::as_str)
    }

    pub fn duration(&self, key: &str) -> Option<Duration> {
        self.get(key)?.parse().ok().map(Duration::from_millis)
    }

    /// For each of these clients, raises the setting `upper` to `lower` if it is less. Each comes with its default.
    pub fn raise(&mut self, roles: &[Role], upper: (&str, i64), lower: (&str, i64)) {
        for &role in roles {
            let [value, least] = [upper, lower].map(|(key, default)| {
                let set = self.of(role).filter(|&(own, _)| own == key).last();
                set.and_then(|(_, value)| value.parse().ok()).unwrap_or(default)
            });
            if let Some(prefix) = role.prefixes().last().filter(|_| value < least) {
                self.set(&[prefix, upper.0].concat(), least.to_string());
            }
        }
    }

    pub fn is_set_for_any(&self, key: &str) -> bool {
        self.0.keys().any(|own| split_prefix(own).1 == key)
    }

    /// Without their prefixes. A later one replaces an earlier one.
    pub fn of(&self, role: Role) -> impl Iterator<Item = (&str, &str)> {
        role.prefixes().iter().flat_map(|&wanted| {
            let settings = self.0.iter().map(|(key, value)| (split_prefix(key), value.as_str()));
            settings.filter(move |((prefix, _), _)| *prefix == wanted).map(|((_, key), value)| (key, value))
        })
    }
}

/// librdkafka applies settings in no fixed order, so a default must not meet the user's value under another name.
fn main_spelling(key: &str) -> &str {
    match key {
        "metadata.broker.list" => "bootstrap.servers",
        "delivery.timeout.ms" => "message.timeout.ms",
        "fetch.message.max.bytes" => "max.partition.fetch.bytes",
        "auto.commit.enable" => "enable.auto.commit",
        "sasl.mechanism" => "sasl.mechanisms",
        "queue.buffering.max.ms" => "linger.ms",
        other => other,
    }
}

impl fmt::Debug for ClientSettings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.0.keys()).finish()
    }
}
