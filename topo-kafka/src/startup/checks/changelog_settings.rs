//! The settings that a topology gives one changelog, with `.changelog_setting(key, value)`.

use topo_core::description::Description;
use tracing::warn;

use super::topic_settings::{Purpose, RETENTION};
use crate::model::{Refusal, Risk, TopicSettings};

/// Kafka's default, under which a changelog that is told to `delete` does.
const DEFAULT_RETENTION_MS: &str = "604800000";

pub fn of(description: &Description, purpose: Purpose<'_>) -> TopicSettings {
    let Purpose::Changelog(store, ..) = purpose else { return TopicSettings::new() };
    let own = description.internal_topic(store.changelog().unwrap_or_default()).settings();
    own.iter().map(|&(key, value)| (key.to_owned(), value.to_owned())).collect()
}

/// Refuses to create a changelog with settings under which it would lose records.
pub fn check_new(topic: &str, purpose: Purpose<'_>, own: TopicSettings, general: &TopicSettings) -> Option<Refusal> {
    let given = spell(own.iter());
    let mut settings = purpose.settings(general);
    settings.extend(own);
    settings.entry(RETENTION.to_owned()).or_insert_with(|| DEFAULT_RETENTION_MS.to_owned());
    purpose.check(topic, &settings, general)?;
    let text = format!(
        "with `{given}`, the changelog `{topic}` would lose records that its store still has, or their times\n\
         help: remove that `.changelog_setting(..)`; to expire entries, use a window or delete them in a schedule"
    );
    Some(Risk::LosesRecords.refusal(topic, text, "let a restore bring back less than the store had"))
}

/// As in Kafka Streams, a topic that exists is left as it is.
pub fn warn_of_unapplied(topic: &str, own: &TopicSettings, actual: &TopicSettings) {
    let unapplied = spell(own.iter().filter(|(key, value)| actual.get(*key) != Some(value)));
    if !unapplied.is_empty() {
        warn!(topic, "a `changelog_setting` applies only to a new topic; set `{unapplied}` with `kafka-configs.sh`");
    }
}

fn spell<'s>(settings: impl Iterator<Item = (&'s String, &'s String)>) -> String {
    settings.map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(" ")
}
