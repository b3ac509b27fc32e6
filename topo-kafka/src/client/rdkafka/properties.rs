//! Reads properties files, with librdkafka as the judge of its own settings.

use rdkafka::ClientConfig;
use rdkafka::error::KafkaError;
use rdkafka::types::RDKafkaConfRes;

use crate::config::{BadSetting, Config};
use crate::model::Error;

impl Config {
    /// Reads the properties file of a Kafka Streams application, in UTF-8, or in UTF-16 with a byte-order mark.
    ///
    /// A setting that has no meaning here, such as `default.key.serde`, is listed by
    /// [`ignored_settings`](Self::ignored_settings) and logged at start-up. No error or log holds a value of the file.
    ///
    /// The file may have Java's escapes, comments and continued lines, and up to 1 MiB and 2,000 settings.
    ///
    /// | Java | topo |
    /// | --- | --- |
    /// | `application.id`, `bootstrap.servers` | `Config::new` |
    /// | `processing.guarantee` | `guarantee`; without it, exactly-once |
    /// | `num.stream.threads` | `threads` |
    /// | `state.dir` | `state_dir` |
    /// | `commit.interval.ms` | `commit_interval` |
    /// | `statestore.cache.max.bytes`, `cache.max.bytes.buffering` | `cache_bytes` |
    /// | `replication.factor`, `topic.*` | `replication_factor`, `internal_topic_setting` |
    /// | `num.standby.replicas` | `hot_standby`, for any number but zero |
    /// | `application.server` | `endpoint` |
    /// | `deserialization.exception.handler`, `processing.exception.handler` | `on_decode_error`, `on_processing_error`, for Kafka's own handlers; for a class of your own, write `on_error` |
    /// | `production.exception.handler` | an error, unless it has its default; call `on_production_error` |
    /// | `errors.dead.letter.queue.topic.name` | `DeadLetter`, where a handler continues |
    /// | `schema.registry.url`, `schema.registry.ssl.truststore.*`, `basic.auth.user.info`, `auto.register.schemas`, `use.latest.version`, `key.subject.name.strategy`, `value.subject.name.strategy` | `schema_registry` |
    /// | `security.protocol`, `sasl.jaas.config`, `ssl.*` and other client settings, also after `consumer.`, `producer.` or `admin.` | `set`, under librdkafka's names |
    /// | `sasl.login.callback.handler.class` | ignored; call `oauth_token` |
    /// | `topology.optimization` | an error; write `#[optimize]` on the const |
    /// | `default.timestamp.extractor`, `partitioner.class` | an error; write `.timestamp(f)` or `.partitioner(f)` |
    /// | `ensure.explicit.internal.resource.naming` | ignored; write `#[stable]` |
    /// | `delivery.timeout.ms`, `request.timeout.ms`, `max.poll.records`, `retries=0`, `sasl.kerberos.kinit.cmd` | ignored |
    /// | a time or a size beyond librdkafka's range | the nearest within it; `max.poll.interval.ms` is at least the session's time-out |
    /// | `rule.executors`, `context.name.strategy`, `use.latest.with.metadata`, `use.schema.guid`, `*.schema.id.serializer`, `dsl.store.format`, `default.interactive.query.isolation.level` | an error, unless it has its default |
    /// | JKS stores; MSK IAM | an error that gives the commands to convert them; one that points to `oauth_token` |
    ///
    /// ```
    /// let config = topo::kafka::Config::from_properties(
    ///     "application.id = purchases
    ///      bootstrap.servers = kafka-1:9092
    ///      producer.linger.ms = 20
    ///      default.key.serde = org.apache.kafka.common.serialization.Serdes$StringSerde",
    /// )?;
    /// assert!(config.ignored_settings().eq(["default.key.serde"]));
    /// # Ok::<(), topo::kafka::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the file is malformed, or lacks `application.id` or `bootstrap.servers`. Also if a setting would change the
    /// results or the security of the service, and cannot be honoured: the error names every such one. That includes a
    /// misspelt name, a prefix of Spring or Quarkus, and a placeholder such as `${HOME}`.
    pub fn from_properties(text: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::read_properties(text.as_ref(), check_setting)
    }
}

pub fn check_setting(key: &str, value: &str) -> Result<(), BadSetting> {
    ClientConfig::new().set(key, value).create_native_config().map(drop).map_err(|error| match error {
        KafkaError::ClientConfig(RDKafkaConfRes::RD_KAFKA_CONF_UNKNOWN, ..) => BadSetting::UnknownKey,
        KafkaError::ClientConfig(_, reason, ..) => BadSetting::Value(reason),
        _ => BadSetting::Value(String::new()),
    })
}
