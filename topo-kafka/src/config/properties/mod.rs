//! `Config::from_properties`: the settings of a Java application, under Kafka Streams' names.

mod clients;
mod jaas;
mod misplaced;
#[cfg(feature = "registry")]
mod registry;
mod security;
mod streams;

use std::borrow::Cow;

use topo_core::properties::{self, Property};

use crate::config::options::Config;
use crate::model::Error;

/// Asks the client library whether it takes a value for a setting.
pub type CheckSetting = fn(&str, &str) -> Result<(), BadSetting>;

pub enum BadSetting {
    UnknownKey,
    /// With librdkafka's reason, which may quote the value.
    Value(String),
}

/// Why a setting cannot be honoured. It never holds the value.
type Refusal = Cow<'static, str>;

/// What a setting of Java's clients is for librdkafka.
enum Translation<'a> {
    Settings(Vec<(&'a str, String)>),
    /// With the reason.
    Ignored(&'static str),
}

/// What became of a setting that is no obstacle.
enum Effect {
    Applied,
    /// With the reason.
    Ignored(&'static str),
    Unknown,
}

/// All settings of a file, since some depend on others.
struct Properties(Vec<Property>, CheckSetting);

impl Properties {
    fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|property| property.key == key).map(|property| property.value.as_str())
    }
}

impl Config {
    /// As `from_properties`, with the judge of the clients' settings.
    #[doc(hidden)]
    pub fn read_properties(text: &[u8], check: CheckSetting) -> Result<Self, Error> {
        let all = Properties(properties::parse(text).map_err(refuse)?, check);
        let required = ["application.id", "bootstrap.servers"].map(|key| (key, all.get(key).unwrap_or_default()));
        let config = Self::new(required[0].1, required[1].1).apply_all(&all)?;
        match required.iter().find(|(_, value)| value.is_empty()) {
            Some((key, _)) => Err(refuse(format!("`{key}` is missing"))),
            None => Ok(config),
        }
    }

    /// Adds the settings of a file, which need not name the application or the cluster.
    #[doc(hidden)]
    pub fn with_properties(self, text: &[u8], check: CheckSetting) -> Result<Self, Error> {
        self.apply_all(&Properties(properties::parse(text).map_err(refuse)?, check))
    }

    fn apply_all(self, all: &Properties) -> Result<Self, Error> {
        let (mut config, mut refusals) = (self, String::new());
        for property in &all.0 {
            match apply(&mut config, all, property) {
                Ok(Effect::Applied) => {}
                Ok(Effect::Ignored(reason)) => config.ignored.push((property.label(), reason)),
                Ok(Effect::Unknown) => config.ignored.push((property.label(), "topo has no such setting")),
                Err(reason) => refusals += &format!("\n  line {}, `{}`: {reason}", property.line, property.label()),
            }
        }
        if !refusals.is_empty() {
            return Err(refuse(format!("these settings cannot be honoured:{refusals}")));
        }
        clients::raise_upper_limits(&mut config);
        Ok(config)
    }

    /// The names of the settings that [`from_properties`](Self::from_properties) has read, and that have no effect.
    pub fn ignored_settings(&self) -> impl Iterator<Item = &str> {
        self.ignored.iter().map(|(name, _)| name.as_str())
    }
}

fn refuse(reason: String) -> Error {
    Error::Config(format!("the properties cannot be used: {reason}"))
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
