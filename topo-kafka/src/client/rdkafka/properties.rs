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
