//! The settings that an internal topic needs, and those under which it loses records.

use topo_core::description::{Store, StoreKind};
use topo_core::rules::{CHANGELOG_MARGIN_MS, CleanupPolicy};
use topo_runtime::runner::Timing;

use crate::model::{Refusal, Risk, TopicSettings};

const CLEANUP: &str = "cleanup.policy";
pub const RETENTION: &str = "retention.ms";
pub const RETENTION_BYTES: &str = "retention.bytes";
const COMPACTION_LAG: &str = "min.compaction.lag.ms";
const TIMESTAMP_TYPE: &str = "message.timestamp.type";
/// What Kafka Streams gives every repartition topic.
pub const REPARTITION_SETTINGS: [(&str, &str); 2] = [(RETENTION, "-1"), ("segment.bytes", "52428800")];

#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    Repartition,
    /// With how much longer than its retention the store may wait for delayed results.
    Changelog(&'a Store, i64),
    /// The markers of a store that takes over another, or the record of what is deployed.
    Markers,
}

impl Purpose<'_> {
    pub fn with_delays(self, timing: &Timing) -> Self {
        if let Self::Changelog(store, _) = self { Self::Changelog(store, timing.delay_ms(store)) } else { self }
    }

    /// What a new topic gets: Kafka Streams' settings, and the user's `general` ones where they cut nothing.
    pub fn settings(self, general: &TopicSettings) -> TopicSettings {
        let policy = self.policy();
        let mut own = vec![(TIMESTAMP_TYPE, "CreateTime".to_owned()), (CLEANUP, policy.to_string())];
        let with_margin = self.kept_ms().saturating_add(CHANGELOG_MARGIN_MS).to_string();
        match self {
            Self::Repartition => own.extend(REPARTITION_SETTINGS.map(|(key, value)| (key, value.to_owned()))),
            _ if policy != CleanupPolicy::Compact => own.push((RETENTION, with_margin)),
            Self::Changelog(store, _) if store.kind() == StoreKind::Versioned => {
                own.push((COMPACTION_LAG, with_margin))
            }
            Self::Changelog(..) | Self::Markers => {}
        }
        if policy != CleanupPolicy::Compact {
            own.push((RETENTION_BYTES, "-1".to_owned()));
        }
        let mut settings = general.clone();
        for (key, value) in own {
            let yields = match key {
                TIMESTAMP_TYPE | CLEANUP => false,
                RETENTION | RETENTION_BYTES | COMPACTION_LAG => {
                    general.get(key).is_some_and(|it| limit(it) > limit(&value))
                }
                _ => general.contains_key(key),
            };
            if !yields {
                settings.insert(key.to_owned(), value);
            }
        }
        settings
    }

    /// Refuses the settings of an existing topic if they lose records that are still needed, or change their times.
    pub fn check(self, topic: &str, actual: &TopicSettings, general: &TopicSettings) -> Option<Refusal> {
        let has_policy = |policy: CleanupPolicy| {
            actual.get(CLEANUP).is_some_and(|found| found.split(',').any(|it| it.trim() == policy.as_str()))
        };
        let (compacts, deletes) = (has_policy(CleanupPolicy::Compact), has_policy(CleanupPolicy::Delete));
        let is_below = |key, needed| actual.get(key).is_some_and(|found| limit(found) < needed);
        let expires = deletes && (is_below(RETENTION, i64::MAX) || is_below(RETENTION_BYTES, i64::MAX));
        let loses = |key: &str| match key {
            TIMESTAMP_TYPE => {
                actual.get(key).is_some_and(|found| found != "CreateTime") && !matches!(self, Self::Markers)
            }
            CLEANUP if matches!(self, Self::Repartition) => compacts,
            CLEANUP => self.policy() == CleanupPolicy::Compact && expires,
            RETENTION if self.policy() != CleanupPolicy::Compact => deletes && is_below(RETENTION, self.kept_ms()),
            RETENTION_BYTES if self.policy() != CleanupPolicy::Compact => {
                deletes && is_below(RETENTION_BYTES, i64::MAX)
            }
            COMPACTION_LAG if matches!(self, Self::Changelog(store, _) if store.kind() == StoreKind::Versioned) => {
                compacts && is_below(COMPACTION_LAG, self.kept_ms())
            }
            _ => false,
        };
        let wrong = self.settings(general).into_iter().filter(|(key, _)| loses(key));
        let (found, mended): (Vec<_>, Vec<_>) =
            wrong.map(|(key, value)| (format!("`{key}={}`", actual[&key]), format!("{key}={value}"))).unzip();
        let text = format!(
            "the internal topic `{topic}` has {}, which loses records that are still needed, or their times\n\
             help: run `kafka-configs.sh --bootstrap-server SERVERS --alter --topic {topic} --add-config {}`",
            found.join(" and "),
            mended.join(",")
        );
        (!found.is_empty()).then(|| Risk::LosesRecords.refusal(topic, text, "run with the topic as it is"))
    }

    fn policy(self) -> CleanupPolicy {
        match self {
            Self::Repartition => CleanupPolicy::REPARTITION,
            Self::Changelog(store, _) => CleanupPolicy::of_changelog(store.kind()),
            Self::Markers => CleanupPolicy::Compact,
        }
    }

    /// For how long a record is needed.
    fn kept_ms(self) -> i64 {
        let Self::Changelog(store, delay_ms) = self else { return i64::MAX };
        store.retention_ms().unwrap_or(0).saturating_add(delay_ms)
    }
}

/// A negative number sets no limit.
fn limit(text: &str) -> i64 {
    text.trim().parse().map_or(0, |number| if number < 0 { i64::MAX } else { number })
}

#[cfg(test)]
mod tests {
    use super::*;

    topo::topology! {
        const STORES: Description = {
            let grouped = stream("input").group_by_key();
            grouped.count(Materialized("plain"));
            grouped.count(Materialized("versions").versioned("2d"));
            grouped.windowed_by(TimeWindows("2d")).count(Materialized("windows"));
        };
    }

    fn changelog(store: &str) -> Purpose<'static> {
        Purpose::Changelog(STORES.store(store), 0)
    }

    fn settings(text: &str) -> TopicSettings {
        text.split_whitespace()
            .filter_map(|it| it.split_once('='))
            .map(|(key, value)| (key.into(), value.into()))
            .collect()
    }

    #[test]
    fn a_general_setting_may_only_keep_more() {
        let created = |purpose: Purpose<'_>, general, key| purpose.settings(&settings(general)).remove(key).unwrap();
        assert_eq!(created(changelog("windows"), "retention.ms=1000", RETENTION), "259200000");
        assert_eq!(created(changelog("windows"), "retention.ms=-1", RETENTION), "-1");
        assert_eq!(created(changelog("windows"), "retention.bytes=1000", RETENTION_BYTES), "-1");
        assert_eq!(created(changelog("versions"), "min.compaction.lag.ms=999999999", COMPACTION_LAG), "999999999");
        assert_eq!(created(changelog("plain"), "cleanup.policy=delete", CLEANUP), "compact");
        assert_eq!(created(Purpose::Repartition, "segment.bytes=2000000", "segment.bytes"), "2000000");
    }

    #[test]
    fn no_topic_that_it_would_create_is_refused() {
        let general =
            settings("retention.ms=1 retention.bytes=1 cleanup.policy=compact,delete min.compaction.lag.ms=1");
        for purpose in
            ["plain", "versions", "windows"].map(changelog).into_iter().chain([Purpose::Repartition, Purpose::Markers])
        {
            assert_eq!(purpose.check("log", &purpose.settings(&general), &general), None);
        }
    }

    #[test]
    fn only_a_setting_that_loses_records_is_refused() {
        for (purpose, actual, is_refused) in [
            (changelog("plain"), "cleanup.policy=compact retention.ms=1000", false),
            (changelog("plain"), "cleanup.policy=delete retention.ms=-1", false),
            (changelog("plain"), "cleanup.policy=compact,delete retention.ms=1000", true),
            (changelog("plain"), "cleanup.policy=delete retention.ms=-1 retention.bytes=1000", true),
            (changelog("windows"), "cleanup.policy=compact,delete retention.ms=172800000", false),
            (changelog("windows"), "cleanup.policy=compact,delete retention.ms=172799999", true),
            (changelog("windows"), "cleanup.policy=compact retention.ms=1", false),
            (changelog("versions"), "cleanup.policy=compact min.compaction.lag.ms=0", true),
            (Purpose::Repartition, "cleanup.policy=delete retention.ms=9223372036854775807", false),
            (Purpose::Repartition, "cleanup.policy=delete retention.ms=604800000", true),
            (Purpose::Repartition, "message.timestamp.type=LogAppendTime", true),
        ] {
            assert_eq!(purpose.check("log", &settings(actual), &settings("")).is_some(), is_refused, "{actual}");
        }
    }
}
