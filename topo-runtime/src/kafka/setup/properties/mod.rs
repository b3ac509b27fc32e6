//! `Config::from_properties`: the settings of a Java application, under Kafka Streams' names.

mod clients;
mod jaas;
mod misplaced;
#[cfg(feature = "registry")]
mod registry;
mod security;
mod streams;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use topo_core::properties::{self, Property};

use crate::kafka::{Config, Error};

/// Why a setting cannot be honoured. It never holds the value.
type Refusal = Cow<'static, str>;

/// What became of a setting that is no obstacle.
enum Effect {
    Applied,
    /// With the reason.
    Ignored(&'static str),
    Unknown,
}

/// All settings of a file, since some depend on others.
struct Properties(Vec<Property>);

impl Properties {
    fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|property| property.key == key).map(|property| property.value.as_str())
    }
}

impl Config {
    /// Reads the properties file of a Kafka Streams application, in UTF-8, or in UTF-16 with a byte-order mark.
    ///
    /// A setting that has no meaning here, such as `default.key.serde`, is listed by
    /// [`ignored_settings`](Self::ignored_settings) and logged at start-up. No error or log holds a value of the file.
    ///
    /// ```
    /// # use topo_runtime as topo;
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
        let refuse = |reason: String| Error::Config(format!("the properties cannot be used: {reason}"));
        let all = Properties(properties::parse(text.as_ref()).map_err(refuse)?);
        let required = ["application.id", "bootstrap.servers"].map(|key| (key, all.get(key).unwrap_or_default()));
        let (mut config, mut refusals) = (Self::new(required[0].1, required[1].1), String::new());
        for property in &all.0 {
            match apply(&mut config, &all, property) {
                Ok(Effect::Applied) => {}
                Ok(Effect::Ignored(reason)) => config.ignored.push((property.label(), reason)),
                Ok(Effect::Unknown) => config.ignored.push((property.label(), "topo has no such setting")),
                Err(reason) => refusals += &format!("\n  line {}, `{}`: {reason}", property.line, property.label()),
            }
        }
        if !refusals.is_empty() {
            return Err(refuse(format!("these settings cannot be honoured:{refusals}")));
        }
        if let Some((key, _)) = required.iter().find(|(_, value)| value.is_empty()) {
            return Err(refuse(format!("`{key}` is missing")));
        }
        clients::raise_upper_limits(&mut config);
        Ok(config)
    }

    /// The names of the settings that [`from_properties`](Self::from_properties) has read, and that have no effect.
    pub fn ignored_settings(&self) -> impl Iterator<Item = &str> {
        self.ignored.iter().map(|(name, _)| name.as_str())
    }
}

fn apply(config: &mut Config, all: &Properties, property: &Property) -> Result<Effect, Refusal> {
    let Property { key, value, .. } = property;
    misplaced::check_prefix(key)?;
    let effect = streams::apply(config, all, key, value);
    #[cfg(feature = "registry")]
    let effect = effect.or_else(|| registry::apply(config, all, key, value));
    match effect.unwrap_or_else(|| clients::apply(config, all, key, value)) {
        Ok(Effect::Unknown) => misplaced::check_unknown(all, key, value).map(|()| Effect::Unknown),
        Ok(Effect::Applied) | Err(_) if let Some(flaw) = property.flaw() => Err(flaw.into()),
        effect => effect,
    }
}

fn number<T: std::str::FromStr>(value: &str) -> Result<T, Refusal> {
    value.parse().map_err(|_| "it is not a whole number in the allowed range".into())
}

/// The name of a Java class without its package.
fn class(value: &str) -> &str {
    value.rsplit('.').next().unwrap_or_default()
}
