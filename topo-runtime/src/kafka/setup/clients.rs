//! The settings of each librdkafka client.

use std::ops::{Deref, DerefMut};
use std::time::Duration;

use rdkafka::config::{FromClientConfigAndContext, RDKafkaLogLevel};
use rdkafka::consumer::BaseConsumer;
use rdkafka::error::KafkaError;
use rdkafka::producer::{BaseProducer, DefaultProducerContext};
use rdkafka::{ClientConfig, ClientContext};

use super::client_settings::Role;
use super::logs::Logs;
use super::oauth::{HasClient, TokenSource};
use crate::kafka::failure::fault::Outcome;
use crate::kafka::group::roster::Badge;
use crate::kafka::{Config, Error};

/// The settings that users may not change, and why.
pub(super) const RESERVED: &[(&str, &str)] = &[
    ("bootstrap.servers", "it is an argument of `Config::new`"),
    ("group.id", "it is the application id"),
    ("group.protocol", "tasks rely on the classic protocol"),
    ("partition.assignment.strategy", "tasks rely on the `cooperative-sticky` assignor"),
    ("enable.auto.commit", "offsets must not be committed ahead of outputs"),
    ("enable.partition.eof", "reading in timestamp order relies on it"),
    ("enable.idempotence", "changelogs must keep their order"),
    ("delivery.report.only.error", "checkpoints rely on every report"),
    ("partitioner", "keys must go where Java sends them; use `Produced().partitioner(f)`"),
    ("transactional.id", "each thread has its own; use `Config::guarantee`"),
];

/// Prefetching is bounded per partition, and librdkafka spends some hundred bytes on each waiting record.
const READING: &[(&str, &str)] = &[
    ("enable.auto.commit", "false"),
    ("enable.auto.offset.store", "false"),
    ("enable.partition.eof", "true"),
    ("check.crcs", "true"),
    ("queued.min.messages", "5000"),
    ("queued.max.messages.kbytes", "1024"),
    ("max.partition.fetch.bytes", "262144"),
    ("fetch.queue.backoff.ms", "5"),
    // A fetch that waits for idle partitions holds up the next one for those with a backlog.
    ("fetch.wait.max.ms", "25"),
];

/// A full queue must drain within a transaction's time, even at a slow broker.
const WRITING: &[(&str, &str)] = &[
    ("enable.idempotence", "true"),
    ("partitioner", "murmur2_random"),
    // What a broker takes by default, so that every record that Java can write passes.
    ("message.max.bytes", "1048588"),
    // Records have gathered before they reach librdkafka.
    ("linger.ms", "3"),
    // A commit that takes nearly this long may have been sent twice, and costs a new producer.
    ("retry.backoff.ms", "250"),
    ("queue.buffering.max.messages", "50000"),
    ("queue.buffering.max.kbytes", "8192"),
];

/// A member learns of a rebalance from a heartbeat, and the group waits for it until then.
const HEARTBEAT_INTERVAL: Duration = Duration::from_millis(250);

/// The brokers' default for `transaction.max.timeout.ms`.
pub(in crate::kafka) const LONGEST_TRANSACTION: Duration = Duration::from_secs(900);

/// librdkafka's default for `topic.metadata.refresh.interval.ms`.
const METADATA_LIFETIME: Duration = Duration::from_secs(300);

/// Builds the settings of one instance's clients.
pub(in crate::kafka) struct Clients<'a> {
    pub config: &'a Config,
    /// Stays with the state folder.
    pub instance: &'a str,
    pub batch_bytes: usize,
}

impl Clients<'_> {
    /// Asks for the end of a log, open transactions included.
    pub fn inspector(&self) -> ClientSetup {
        let mut settings = self.settings(Role::Admin, "inspector", &[]);
        settings.set("isolation.level", "read_uncommitted").remove("group.instance.id");
        settings
    }

    pub fn input_inspector(&self) -> ClientSetup {
        let mut settings = self.settings(Role::MainConsumer, "input-inspector", &[]);
        settings.remove("group.instance.id");
        settings
    }

    pub fn admin(&self) -> ClientSetup {
        self.settings(Role::Admin, "admin", &[])
    }

    pub fn member(&self, thread: usize, badge: &Badge) -> ClientSetup {
        let heartbeat_ms = HEARTBEAT_INTERVAL.as_millis().to_string();
        let defaults = [("enable.auto.commit", "false"), ("heartbeat.interval.ms", &heartbeat_ms)];
        let mut settings = self.settings(Role::MainConsumer, "consumer", &defaults);
        settings.set("client.id", format!("{}{badge}", self.name()));
        settings.set("group.id", &self.config.application_id).set("group.protocol", "classic");
        settings.set("partition.assignment.strategy", "cooperative-sticky");
        if let Some(id) = self.config.client.get("group.instance.id") {
            settings.set("group.instance.id", format!("{id}-{thread}"));
        }
        settings
    }

    /// Reads the inputs of a thread's tasks, as the user's settings have it.
    pub fn inputs(&self, thread: usize) -> ClientSetup {
        let mut settings = self.reader(Role::MainConsumer, &format!("inputs-{thread:03}"));
        // Otherwise librdkafka would jump over deleted records, or back, and only log it.
        settings.set("auto.offset.reset", "error");
        if let Some(level) = self.config.client.get("isolation.level") {
            settings.set("isolation.level", level);
        }
        settings
    }

    /// Reads the group's offsets, without waiting for the transactions that hold later ones.
    pub fn offset_reader(&self) -> ClientSetup {
        let mut settings = self.restorer("offsets");
        settings.set("isolation.level", "read_uncommitted");
        settings
    }

    /// Reads changelogs and other internal topics.
    pub fn restorer(&self, name: &str) -> ClientSetup {
        self.reader(Role::RestoreConsumer, name)
    }

    pub fn global_reader(&self) -> ClientSetup {
        self.reader(Role::GlobalConsumer, "global")
    }

    /// librdkafka demands a group id, but this client never joins or commits.
    fn reader(&self, role: Role, name: &str) -> ClientSetup {
        let mut settings = self.settings(role, name, READING);
        settings.set("group.id", &self.config.application_id).remove("group.instance.id");
        settings.set("isolation.level", "read_committed").set("auto.offset.reset", "earliest");
        settings
    }

    pub fn producer(&self, thread: usize, transaction_timeout: Duration) -> ClientSetup {
        let mut settings = self.plain_producer(&format!("{thread:03}"));
        if self.config.is_transactional() {
            settings.set("transactional.id", format!("{}-{}-{thread}", self.config.application_id, self.instance));
            settings.set("transaction.timeout.ms", transaction_timeout.as_millis().to_string());
        } else if settings.get("message.timeout.ms").is_none() {
            // Nothing fences this producer, so its records must expire before another member can own their task.
            settings.set("message.timeout.ms", (session_timeout(self.config) * 2 / 3).as_millis().to_string());
        }
        settings
    }

    /// Copies a changelog. It has transactions under either guarantee, since only they fence an earlier owner.
    pub fn copier(&self, transactional_id: &str) -> ClientSetup {
        let mut settings = self.plain_producer("copy");
        settings.set("transactional.id", transactional_id).remove("message.timeout.ms").remove("socket.timeout.ms");
        settings
    }

    pub fn plain_producer(&self, owner: &str) -> ClientSetup {
        let batch_bytes = self.batch_bytes.to_string();
        self.settings(
            Role::Producer,
            &format!("producer-{owner}"),
            &[WRITING, &[("batch.size", &batch_bytes)]].concat(),
        )
    }

    fn settings(&self, role: Role, name: &str, defaults: &[(&str, &str)]) -> ClientSetup {
        let Config { bootstrap_servers, client, tokens, .. } = self.config;
        let mut settings = ClientConfig::new();
        settings.set("bootstrap.servers", bootstrap_servers).set("reconnect.backoff.max.ms", "1000");
        settings.set_log_level(RDKafkaLogLevel::Debug);
        settings.extend(defaults.iter().map(|&(key, value)| (key.to_owned(), value.to_owned())));
        settings.extend(client.of(role).map(|(key, value)| (key.to_owned(), value.to_owned())));
        settings.set("client.id", format!("{}-{name}-{}", self.name(), self.instance));
        ClientSetup { settings, tokens: tokens.clone() }
    }

    fn name(&self) -> &str {
        self.config.client.get("client.id").unwrap_or(&self.config.application_id)
    }
}

pub(in crate::kafka) fn session_timeout(config: &Config) -> Duration {
    config.client.duration("session.timeout.ms").unwrap_or(Duration::from_secs(45))
}

pub(in crate::kafka) fn heartbeat_interval(config: &Config) -> Duration {
    config.client.duration("heartbeat.interval.ms").unwrap_or(HEARTBEAT_INTERVAL)
}

pub(in crate::kafka) fn max_poll_interval(config: &Config) -> Duration {
    config.client.duration("max.poll.interval.ms").unwrap_or(Duration::from_secs(300))
}

pub(in crate::kafka) fn transaction_timeout(config: &Config) -> Duration {
    let default = config.commits_every().saturating_mul(2).clamp(Duration::from_secs(10), LONGEST_TRANSACTION);
    config.client.duration("transaction.timeout.ms").unwrap_or(default)
}

/// Refuses the settings that would break a guarantee. librdkafka validates the rest.
pub(in crate::kafka) fn check(config: &Config) -> Result<(), Error> {
    let refuse = |message: String| Err(Error::Config(message));
    if let Some((key, reason)) = RESERVED.iter().find(|(key, _)| config.client.is_set_for_any(key)) {
        return refuse(format!("`{key}` cannot be set: {reason}"));
    }
    let mechanism = config.client.get("sasl.mechanisms");
    let is_sasl = config.client.get("security.protocol").is_some_and(|it| it.to_ascii_lowercase().starts_with("sasl_"));
    match (is_sasl && mechanism == Some("OAUTHBEARER"), &config.tokens) {
        (true, None) => return refuse("OAUTHBEARER needs tokens\nhelp: call `Config::oauth_token`".to_owned()),
        (false, Some(_)) => {
            return refuse(
                "`Config::oauth_token` needs OAUTHBEARER, and `security.protocol` to be `sasl_ssl` or `sasl_plaintext`"
                    .to_owned(),
            );
        }
        _ => {}
    }
    if config.is_transactional() {
        const AT_LEAST_ONCE: &str = "help: change that, or choose `Guarantee::AtLeastOnce`";
        if config.client.get("isolation.level").is_some_and(|level| level != "read_committed") {
            return refuse(format!("exactly-once needs `isolation.level` to be `read_committed`\n{AT_LEAST_ONCE}"));
        }
        let (interval, timeout) = (config.commits_every(), transaction_timeout(config));
        if interval >= timeout {
            return refuse(format!(
                "the commit interval ({interval:?}) must be shorter than `transaction.timeout.ms` ({timeout:?})\n{AT_LEAST_ONCE}"
            ));
        }
    }
    Ok(())
}

/// Has librdkafka validate the settings of the clients that threads create later. Without servers they connect nowhere.
pub(in crate::kafka) fn validate_offline(clients: &Clients) -> Outcome {
    let offline = |mut setup: ClientSetup| {
        setup.remove("bootstrap.servers").remove("debug").set_log_level(RDKafkaLogLevel::Emerg);
        ClientSetup { tokens: None, ..setup }
    };
    for consumer in [clients.inputs(1), clients.restorer("restore"), clients.global_reader()] {
        offline(consumer).create::<_, BaseConsumer<_>>(Logs::default())?;
    }
    let producer = offline(clients.producer(1, transaction_timeout(clients.config)));
    producer.create::<_, BaseProducer<_>>(DefaultProducerContext).map(drop)
}

/// All that is needed to create one client.
#[derive(Clone)]
pub(in crate::kafka) struct ClientSetup {
    settings: ClientConfig,
    tokens: Option<TokenSource>,
}

impl ClientSetup {
    pub fn logs(&self) -> Logs {
        Logs { tokens: self.tokens.clone(), ..Logs::default() }
    }

    pub fn duration(&self, key: &str) -> Option<Duration> {
        self.get(key)?.parse().ok().map(Duration::from_millis)
    }

    pub fn metadata_lifetime(&self) -> Duration {
        self.duration("topic.metadata.refresh.interval.ms").unwrap_or(METADATA_LIFETIME)
    }

    pub fn create<C: ClientContext, T: FromClientConfigAndContext<C> + HasClient<C>>(&self, context: C) -> Outcome<T> {
        let created: T = self.settings.create_with_context(context).map_err(|error| {
            // rdkafka's own text repeats the value, which may be a password under a misspelt key.
            let reason = match error {
                KafkaError::ClientConfig(_, reason, key, _) => format!("`{key}`: {reason}"),
                KafkaError::ClientCreation(reason) => reason,
                _ => "a key or a value holds a null character".to_owned(),
            };
            let needs_feature = reason.contains("OpenSSL") || reason.contains("No provider for SASL");
            let help = if needs_feature { "\nhelp: enable topo's feature `kafka-tls` or `kafka-sasl`" } else { "" };
            Error::Config(format!("librdkafka refuses its settings: {reason}{help}"))
        })?;
        self.tokens.iter().try_for_each(|tokens| tokens.give_to(created.native_client()))?;
        Ok(created)
    }
}

impl Deref for ClientSetup {
    type Target = ClientConfig;

    fn deref(&self) -> &ClientConfig {
        &self.settings
    }
}

impl DerefMut for ClientSetup {
    fn deref_mut(&mut self) -> &mut ClientConfig {
        &mut self.settings
    }
}
