//! The settings of each librdkafka client.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::time::Duration;

use super::client_settings::Role;
use super::oauth::TokenSource;
use super::options::Config;
use super::timing::TIMING;

/// The settings that users may not change, and why.
pub const RESERVED: &[(&str, &str)] = &[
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

/// What a broker takes by default, so that every record that Java can write passes.
pub const DEFAULT_MESSAGE_BYTES: &str = "1048588";

/// A full queue must drain within a transaction's time, even at a slow broker.
const WRITING: &[(&str, &str)] = &[
    ("enable.idempotence", "true"),
    ("partitioner", "murmur2_random"),
    ("message.max.bytes", DEFAULT_MESSAGE_BYTES),
    // Records have gathered before they reach librdkafka.
    ("linger.ms", "3"),
    // A commit that takes nearly this long may have been sent twice, and costs a new producer.
    ("retry.backoff.ms", "250"),
    ("queue.buffering.max.messages", "50000"),
    ("queue.buffering.max.kbytes", "8192"),
];

/// Java's `batch.size`, which therefore fits every topic that is in use.
pub const CAUTIOUS_BATCH_BYTES: usize = 16_384;

/// Builds the settings of one instance's clients.
pub struct ClientSetups<'a> {
    pub config: &'a Config,
    /// Stays with the state folder.
    pub instance: &'a str,
    /// The largest batch that every written topic takes.
    pub batch_bytes: usize,
}

impl<'a> ClientSetups<'a> {
    pub fn new(config: &'a Config, instance: &'a str) -> Self {
        Self { config, instance, batch_bytes: CAUTIOUS_BATCH_BYTES }
    }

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

    pub fn member(&self, thread: usize, metadata: &dyn Display) -> ClientSetup {
        let heartbeat_ms = TIMING.heartbeat_interval.as_millis().to_string();
        let defaults = [("enable.auto.commit", "false"), ("heartbeat.interval.ms", &heartbeat_ms)];
        let mut settings = self.settings(Role::MainConsumer, "consumer", &defaults);
        settings.set("client.id", format!("{}{metadata}", self.name()));
        settings.set("group.id", &self.config.application_id).set("group.protocol", "classic");
        settings.set("partition.assignment.strategy", "cooperative-sticky");
        if let Some(id) = self.config.client.get("group.instance.id") {
            settings.set("group.instance.id", format!("{id}-{thread}"));
        }
        settings
    }

    /// Reads the inputs of a thread's tasks, as the user's settings have it.
    pub fn inputs(&self, thread: usize) -> ClientSetup {
        self.input_reader(&format!("inputs-{thread:03}"))
    }

    pub fn input_reader(&self, name: &str) -> ClientSetup {
        let mut settings = self.reader(Role::MainConsumer, name);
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
            settings.set("message.timeout.ms", (self.config.session_timeout() * 2 / 3).as_millis().to_string());
        }
        settings
    }

    /// Copies or backfills a changelog. It has transactions under either guarantee, since only they fence an earlier owner.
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
        let mut settings = ClientSetup { settings: BTreeMap::new(), tokens: tokens.clone() };
        settings.set("bootstrap.servers", bootstrap_servers).set("reconnect.backoff.max.ms", "1000");
        for (key, value) in defaults.iter().copied().chain(client.of(role)) {
            settings.set(key, value);
        }
        settings.set("client.id", format!("{}-{name}-{}", self.name(), self.instance));
        settings
    }

    fn name(&self) -> &str {
        self.config.client.get("client.id").unwrap_or(&self.config.application_id)
    }
}

/// All that is needed to create one client. The settings have librdkafka's names.
#[derive(Clone, Default)]
pub struct ClientSetup {
    pub settings: BTreeMap<String, String>,
    pub tokens: Option<TokenSource>,
}

impl ClientSetup {
    pub fn get(&self, key: &str) -> Option<&str> {
        self.settings.get(key).map(String::as_str)
    }

    pub fn set(&mut self, key: &str, value: impl Into<String>) -> &mut Self {
        self.settings.insert(key.to_owned(), value.into());
        self
    }

    pub fn remove(&mut self, key: &str) -> &mut Self {
        self.settings.remove(key);
        self
    }

    pub fn duration(&self, key: &str) -> Option<Duration> {
        self.get(key)?.parse().ok().map(Duration::from_millis)
    }

    pub fn metadata_lifetime(&self) -> Duration {
        self.duration("topic.metadata.refresh.interval.ms").unwrap_or(TIMING.metadata_lifetime)
    }

    /// None for a producer without transactions.
    pub fn transaction_timeout(&self) -> Option<Duration> {
        self.get("transactional.id")?;
        Some(self.duration("transaction.timeout.ms").unwrap_or(TIMING.librdkafka_transaction_timeout))
    }

    /// librdkafka does not tell that it has repeated a request, but waits at least this long before it does.
    pub fn shortest_retry(&self) -> Duration {
        let backoffs = ["retry.backoff.ms", "retry.backoff.max.ms"].map(|key| self.duration(key));
        backoffs.into_iter().flatten().fold(TIMING.offsets_retry_backoff, Duration::min) * 4 / 5
    }
}
