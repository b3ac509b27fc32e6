//! What every librdkafka client calls back.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use rdkafka::ClientContext;
use rdkafka::client::OAuthToken;
use rdkafka::config::RDKafkaLogLevel;
use rdkafka::consumer::ConsumerContext;
use rdkafka::error::{KafkaError, RDKafkaErrorCode as Code};
use tracing::{debug, error, info, warn};

use super::tokens::PRINCIPAL;
use crate::config::{ClientSetup, TokenSource};
use crate::model::lock;

/// Sends a client's logs to `tracing`, and renews its token.
#[derive(Default)]
pub struct Logs {
    /// Says why a request timed out: a refused connection, a failed handshake, a wrong password.
    pub last_error: Mutex<Option<String>>,
    pub tokens: Option<TokenSource>,
    /// rdkafka's `poll` answers alike when it has served a log and when its queue is empty. This tells them apart.
    pub has_logged: AtomicBool,
}

impl Logs {
    pub fn new(setup: &ClientSetup) -> Self {
        Self { tokens: setup.tokens.clone(), ..Self::default() }
    }
}

impl AsRef<Self> for Logs {
    fn as_ref(&self) -> &Self {
        self
    }
}

impl ClientContext for Logs {
    const ENABLE_REFRESH_OAUTH_TOKEN: bool = true;

    fn generate_oauth_token(&self, _: Option<&str>) -> Result<OAuthToken, Box<dyn std::error::Error>> {
        let (token, lifetime_ms) = self.tokens.as_ref().ok_or("`Config::oauth_token` was not called")?.token()?;
        Ok(OAuthToken { token, principal_name: PRINCIPAL.to_owned(), lifetime_ms })
    }

    fn log(&self, level: RDKafkaLogLevel, facility: &str, message: &str) {
        self.has_logged.store(true, Ordering::Relaxed);
        match level {
            // Every client gets every setting, and warns of those meant for the other kind.
            _ if message.contains("property and will be ignored by this") => {}
            RDKafkaLogLevel::Debug => debug!(target: "librdkafka", facility, "{message}"),
            RDKafkaLogLevel::Info | RDKafkaLogLevel::Notice => info!(target: "librdkafka", facility, "{message}"),
            RDKafkaLogLevel::Warning | RDKafkaLogLevel::Error => warn!(target: "librdkafka", facility, "{message}"),
            _ => error!(target: "librdkafka", facility, "{message}"),
        }
    }

    fn stats_raw(&self, statistics: &[u8]) {
        self.has_logged.store(true, Ordering::Relaxed);
        info!(target: "librdkafka::statistics", "{}", String::from_utf8_lossy(statistics));
    }

    fn error(&self, error: KafkaError, reason: &str) {
        self.has_logged.store(true, Ordering::Relaxed);
        if !matches!(error.rdkafka_error_code(), Some(Code::PartitionEOF | Code::AllBrokersDown)) {
            debug!(target: "librdkafka", "{reason}");
            *lock(&self.last_error) = Some(reason.to_owned());
        }
    }
}

impl ConsumerContext for Logs {}

/// Implements `ClientContext` for a context that has a field `logs`.
macro_rules! forward_logs {
    ($context:ty) => {
        impl AsRef<Logs> for $context {
            fn as_ref(&self) -> &Logs {
                &self.logs
            }
        }

        impl rdkafka::ClientContext for $context {
            const ENABLE_REFRESH_OAUTH_TOKEN: bool = true;

            fn generate_oauth_token(
                &self,
                settings: Option<&str>,
            ) -> Result<rdkafka::client::OAuthToken, Box<dyn std::error::Error>> {
                self.logs.generate_oauth_token(settings)
            }

            fn log(&self, level: rdkafka::config::RDKafkaLogLevel, facility: &str, message: &str) {
                self.logs.log(level, facility, message);
            }

            fn stats_raw(&self, statistics: &[u8]) {
                self.logs.stats_raw(statistics);
            }

            fn error(&self, error: rdkafka::error::KafkaError, reason: &str) {
                self.logs.error(error, reason);
            }
        }
    };
}
pub(super) use forward_logs;
