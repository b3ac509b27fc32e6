//! What a service is told about its cluster and its machine.

use std::any::Any;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::time::Duration;

use topo_core::rules::{BACKFILL_MARKERS_SUFFIX, MARKERS_SUFFIX};
use topo_runtime::runner::{CodecValues, Policies, TopicNames};
use topo_runtime::{BoxError, Topology};

use super::client_settings::ClientSettings;
use super::oauth::{OAuthToken, TokenSource};
use crate::model::{Error, Risk};

/// What a failure may do to the results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guarantee {
    /// No record is lost. After a crash, the records since the last commit count again.
    ///
    /// - When a broker is away or the group expels a thread, the thread keeps its work and its undelivered records. It
    ///   joins anew, and goes on if it gets all of its tasks back untouched. Only a request that a broker stored and
    ///   never answered is repeated.
    /// - A commit that gets no answer holds the thread's tasks, until it is accepted or the thread is expelled.
    /// - A commit during a rebalance holds up its thread until the members have joined.
    AtLeastOnce,
    /// Outputs, changelogs and offsets are committed in one transaction, like Kafka's `exactly_once_v2`. Readers
    /// of the outputs need `isolation.level=read_committed`.
    ///
    /// Records count once, also when a request of a commit is lost, repeated or late.
    ///
    /// - When a broker is away or a transaction is aborted, the thread drops what it has not committed, and tries again
    ///   without a rebalance. A thread that the group expels also joins anew.
    /// - If one record or punctuation outlasts the transaction's time-out of 10 seconds, that is raised, up to 15
    ///   minutes. If you set `transaction.timeout.ms`, the third such failure in a row stops the service.
    /// - A rebalance can abort a transaction that is being committed, and its thread then writes the same records
    ///   again. If one record, punctuation or flush of the caches has taken them past 64 MiB, it starts its tasks again
    ///   from their last commit instead.
    /// - A call of a commit that takes over 200 ms costs a new producer, which can take another half second or more.
    /// - librdkafka may never return from a call whose coordinator has died. The thread then goes on with a new
    ///   producer, and the old one's memory and threads may stay until the process ends.
    #[default]
    ExactlyOnce,
}

/// The settings of a [`Service`](crate::Service). [`Service::start`](crate::Service::start) checks them.
///
/// `Debug` leaves out the values given to [`set`](Self::set), which may be secrets.
///
/// ```
/// use topo::kafka::Config;
///
/// let config = Config::new("purchases", "kafka-1:9092,kafka-2:9092")
///     .state_dir("/var/lib/purchases")
///     .topic("input", "prod.purchases")
///     .set("producer.compression.type", "zstd");
/// ```
#[doc(alias = "StreamsConfig")]
#[derive(Clone, Debug)]
#[must_use]
pub struct Config {
    pub(crate) application_id: String,
    pub(crate) bootstrap_servers: String,
    pub(crate) guarantee: Guarantee,
    pub(crate) threads: usize,
    pub(crate) state_dir: PathBuf,
    pub(crate) commit_interval: Option<Duration>,
    pub(crate) cache_bytes: usize,
    pub(crate) prefetch_bytes: usize,
    pub(crate) hot_standby: bool,
    pub(crate) start_timeout: Duration,
    pub(crate) stop_timeout: Duration,
    pub(crate) stall_timeout: Duration,
    pub(crate) max_timestamp_ahead: Duration,
    pub(crate) policies: Policies,
    pub(crate) names: TopicNames,
    pub(crate) replication_factor: Option<u16>,
    pub(crate) durations: BTreeMap<String, String>,
    pub(crate) topic_settings: BTreeMap<String, String>,
    pub(crate) accepted: BTreeSet<String>,
    pub(crate) client: ClientSettings,
    pub(crate) tokens: Option<TokenSource>,
    pub(crate) codec_values: CodecValues,
    pub(crate) endpoint: Option<String>,
    /// The settings of a properties file that have no effect, each with the reason.
    pub(crate) ignored: Vec<(String, &'static str)>,
}

impl Config {
    /// The application id names the consumer group and starts the name of every internal topic. The servers are
    /// `host:port` pairs, separated by commas.
    pub fn new(application_id: impl Into<String>, bootstrap_servers: impl Into<String>) -> Self {
        let application_id: String = application_id.into();
        Self {
            names: TopicNames { application_id: Some(application_id.clone()), ..TopicNames::default() },
            application_id,
            bootstrap_servers: bootstrap_servers.into(),
            guarantee: Guarantee::default(),
            threads: 1,
            state_dir: default_state_dir(),
            commit_interval: None,
            cache_bytes: 10 << 20,
            prefetch_bytes: 128 << 20,
            hot_standby: false,
            start_timeout: Duration::from_secs(30),
            stop_timeout: Duration::from_secs(25),
            stall_timeout: Duration::from_secs(60),
            max_timestamp_ahead: Duration::from_secs(3600),
            policies: Policies::default(),
            replication_factor: None,
            durations: BTreeMap::new(),
            topic_settings: BTreeMap::new(),
            accepted: BTreeSet::new(),
            client: ClientSettings::default(),
            tokens: None,
            codec_values: CodecValues::default(),
            endpoint: None,
            ignored: Vec::new(),
        }
    }

    /// Exactly once by default.
    pub fn guarantee(self, guarantee: Guarantee) -> Self {
        Self { guarantee, ..self }
    }

    /// How many threads process records. The group balances tasks over the threads of all instances. One by default.
    ///
    /// Threads beyond the number of tasks stay idle. A task that is to move runs on until the other members are ready
    /// for it: about a second, or one heartbeat interval if that is longer.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Where stores are kept, in a folder named after the application. Each instance needs its own.
    ///
    /// The default is a private folder of the user's, in the system's temporary folder. That is no place for the only
    /// copy of anything, so a store on disk that has no changelog needs this call.
    ///
    /// The default folder must be the user's own and closed to others. One that you name may have any owner, as a
    /// mounted volume has.
    ///
    /// | the local copy is | the service |
    /// | --- | --- |
    /// | missing, or further behind than `delete.retention.ms` | restores it |
    /// | unreadable | moves the files to `damaged/`, and restores every store |
    /// | from before a reset, or from an earlier changelog | moves it to `set-aside/`, and restores it |
    /// | whole, while retention has emptied its changelog | keeps it |
    /// | unused for 10 minutes, since its task has moved | deletes it, if its changelog can bring it back |
    /// | of a later release's format | refuses to start |
    ///
    /// Delete `damaged/` and `set-aside/` yourself, once you are sure that nothing is missing.
    pub fn state_dir(self, path: impl Into<PathBuf>) -> Self {
        Self { state_dir: path.into(), ..self }
    }

    /// How often caches are flushed and progress is committed. As in Kafka Streams, the default is 100
    /// milliseconds, or 30 seconds under [`Guarantee::AtLeastOnce`].
    pub fn commit_interval(self, interval: Duration) -> Self {
        Self { commit_interval: Some(interval), ..self }
    }

    /// The size of all write caches together, 10 MiB by default. With zero, every update is forwarded.
    pub fn cache_bytes(self, cache_bytes: usize) -> Self {
        Self { cache_bytes, ..self }
    }

    /// Roughly, the memory for records that were fetched ahead of their tasks, 128 MiB by default. A partition with a
    /// backlog is taken to need 3 MiB. When more have one than fit, they take turns.
    ///
    /// A turn lasts a second. Batches that unpack to more than 1 MB take more memory. Global tables are outside this
    /// budget, and a standby has a share of its own.
    pub fn prefetch_bytes(self, prefetch_bytes: usize) -> Self {
        Self { prefetch_bytes, ..self }
    }

    /// Keeps a copy of every store that has a changelog up to date, so that a task which moves here needs no restore.
    /// The instance catches up before it joins the group. The cost is all of the application's state on each instance.
    ///
    /// It reads every changelog, on one more thread, and is `Restoring` until it has caught up.
    pub fn hot_standby(self, hot_standby: bool) -> Self {
        Self { hot_standby, ..self }
    }

    /// How long a stop may take, 25 seconds by default. After that the service ends with
    /// [`Error::StopTimedOut`](crate::Error::StopTimedOut), whatever the cluster or a closure does.
    pub fn stop_timeout(self, stop_timeout: Duration) -> Self {
        Self { stop_timeout, ..self }
    }

    /// How long a task may make no progress while it has input, 60 seconds by default. After that the service logs a
    /// warning, and its status is [`Stalled`](crate::Status::Stalled) until the task moves.
    pub fn stall_timeout(self, stall_timeout: Duration) -> Self {
        Self { stall_timeout, ..self }
    }

    /// How long start-up waits for an answer of the cluster, and goes on asking, 30 seconds by default. A service that has started
    /// waits for as long as it takes.
    pub fn start_timeout(self, start_timeout: Duration) -> Self {
        Self { start_timeout, ..self }
    }

    /// How far a record's time may be ahead of the wall clock, an hour by default. A later one would close windows
    /// before their records have come, so it goes to [`on_decode_error`](Self::on_decode_error). That holds only for
    /// inputs that lead to windows, joins of streams, buffers or schedules by stream time.
    pub fn max_timestamp_ahead(self, max_timestamp_ahead: Duration) -> Self {
        Self { max_timestamp_ahead, ..self }
    }

    /// Reads or writes `on_cluster` wherever the topology says `in_topology`, which may be the text of a `Pattern`.
    pub fn topic(mut self, in_topology: impl Into<String>, on_cluster: impl Into<String>) -> Self {
        self.names.mapped.insert(in_topology.into(), on_cluster.into());
        self
    }

    /// Puts `prefix` before every topic and pattern that [`topic`](Self::topic) does not map. Internal topics start
    /// with the application id instead.
    pub fn topic_prefix(mut self, prefix: impl Into<String>) -> Self {
        self.names.prefix = prefix.into();
        self
    }

    /// The replication factor of new internal topics. By default it is three, or the number of brokers if that is lower.
    pub fn replication_factor(self, replicas: u16) -> Self {
        Self { replication_factor: Some(replicas), ..self }
    }

    /// Gives each `Setting(name, ..)` of the topology another value than its default, such as `"10s"`.
    ///
    /// Start-up fails if there is no such setting, or if the macro would refuse the value as a literal. It judges a value
    /// that differs from the deployed one as it would that edit, so another size of window is refused.
    pub fn setting(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.durations.insert(name.into(), value.into());
        self
    }

    pub(crate) fn apply_settings<S>(&self, topology: &Topology<S>) -> Result<Topology<S>, Error> {
        topology.with_settings(&self.durations).map_err(|error| Error::Config(error.to_string()))
    }

    /// Gives new internal topics a setting such as `min.insync.replicas`, unless it would cut what a topic must keep.
    pub fn internal_topic_setting(mut self, key: impl Into<String>, value: impl Into<String>) -> Self {
        self.topic_settings.insert(key.into(), value.into());
        self
    }

    /// Lets the service pass one refusal, given as `name:id`. Each refusal prints that text, and says what then happens.
    ///
    /// Remove the call once the incident is over, or the next one of its kind passes too.
    ///
    /// A topic goes by its name on the cluster.
    ///
    /// | accept | refused when | if accepted |
    /// | --- | --- | --- |
    /// | `topic:offsets-lost` | an input that was read has no offsets | `auto.offset.reset` applies, and the state stays. |
    /// | `topic:records-deleted` | unread records were deleted | It goes on without them. |
    /// | `topic:input-replaced` | an input was made anew, or ends before its offset | It is read from its start. |
    /// | `store:changelog-lost` | a changelog was deleted or cut short, and this instance has a whole copy | The changelog is written again. |
    /// | `store:state-lost` | the same without a whole copy, or an unlogged store is damaged | It goes on with an older copy, or empty. |
    /// | `store:windows-lost` | retention has deleted live windows | It goes on without them. |
    /// | `store:changelog-outdated` | a store ran without logging, and its changelog has older records | The changelog counts, and the store is set aside. |
    /// | `store:input-cut` | its backfill needs deleted records | It is built from what is left. |
    /// | `store:backfill-outdated` | a version without that store has read its input since | It goes on without those records. |
    /// | `store:entries-unreadable` | a sample of its entries does not decode | It runs, with a warning. |
    /// | `store:partitioned-differently` | topics of different partition counts feed it | A key that is in both has two entries. |
    /// | `topic:join-partitioned-differently` | joined topics have keys of different schema ids | The join misses those keys. Repartition both sides instead. |
    /// | `name:rule` | this version would misread the last one's entries | It runs on them. |
    /// | `topic:record-unreadable` | the record of what is deployed is damaged, or of a later release | It runs without the record. |
    /// | `topic:loses-records` | an internal topic's settings lose records | It runs with them. |
    /// | `topic:right-missing` | the ACLs deny a topic | It runs until it needs that right. |
    /// | `topic:changelog-abandoned` | a name may have shifted, or a rollback wrote to a former store | The topic is left alone. |
    /// | `topic:records-unread` | a removed repartition topic has unread records | They are lost. |
    ///
    /// A first start, a crash before the first commit, a takeover from Java, a new input or store, the rollback of one,
    /// a start after a reset, and a broker that was made anew need none of them.
    pub fn accept(mut self, refusal: impl Into<String>) -> Self {
        self.accepted.insert(refusal.into());
        self
    }

    /// [Accepts](Self::accept) that no store needs this changelog, given by its name on the cluster. The topic is left
    /// as it is.
    pub fn abandon_changelog(self, topic: impl Into<String>) -> Self {
        self.accept(Risk::ChangelogAbandoned.of(&topic.into()))
    }

    /// [Accepts](Self::accept) the loss of the unread records of this repartition topic, given by its name on the
    /// cluster. The topic is left as it is.
    pub fn abandon_records(self, topic: impl Into<String>) -> Self {
        self.accept(Risk::RecordsUnread.of(&topic.into()))
    }

    /// Announces where this instance answers queries, such as `host:port`, so that other instances can find the owner of
    /// a key. topo only passes the text on. Whoever may describe the group can read it.
    ///
    /// ```rust
    /// use topo::kafka::Handle;
    /// use topo::{Error, KeyValueStore};
    ///
    /// /// Where to send the request, or `None` if this instance can answer it.
    /// fn forward_to(counts: KeyValueStore<String, i64>, service: &Handle, customer: &str) -> Result<Option<String>, Error> {
    ///     let owner = counts.owner(service, customer)?;
    ///     Ok(owner.endpoint.filter(|_| !owner.is_local))
    /// }
    /// ```
    #[doc(alias = "application.server")]
    pub fn endpoint(self, endpoint: impl Into<String>) -> Self {
        Self { endpoint: Some(endpoint.into()), ..self }
    }

    /// Gives codecs a value, which they find by its type with [`CodecContext::value`](topo_runtime::CodecContext::value).
    pub fn codec_value(mut self, value: impl Any + Send + Sync) -> Self {
        self.codec_values.insert(value);
        self
    }

    /// The registry of every [`Registered`](topo_runtime::registry::Registered) key and value.
    #[cfg(feature = "registry")]
    pub fn schema_registry(self, registry: topo_runtime::registry::SchemaRegistry) -> Self {
        self.codec_value(registry)
    }

    /// Signs in with SASL OAUTHBEARER, which needs the feature `kafka-tls`. Set `security.protocol` too.
    ///
    /// `fetch` is called at start-up, and again before each token expires, on any thread of the service. After
    /// start-up, an error of it is logged and retried.
    ///
    /// ```rust
    /// use std::time::Duration;
    ///
    /// use topo::kafka::{Config, OAuthToken};
    ///
    /// let config = Config::new("purchases", "kafka-1:9093").set("security.protocol", "sasl_ssl").oauth_token(|| {
    ///     let token = std::fs::read_to_string("/run/secrets/kafka-token")?;
    ///     Ok(OAuthToken::new(token.trim(), Duration::from_secs(600)))
    /// });
    /// ```
    pub fn oauth_token(self, fetch: impl Fn() -> Result<OAuthToken, BoxError> + Send + Sync + 'static) -> Self {
        Self { tokens: Some(TokenSource::new(fetch)), ..self.set("sasl.mechanisms", "OAUTHBEARER") }
    }

    /// Passes a [librdkafka setting] to every client. The few that the guarantees rest on are refused at start-up.
    ///
    /// As in Kafka Streams, a prefix picks some clients: `consumer.`, `main.consumer.`, `restore.consumer.`,
    /// `global.consumer.`, `producer.` or `admin.`.
    ///
    /// `client.id` and `group.instance.id` get a suffix for each thread. `isolation.level` is `read_committed` under
    /// either guarantee. These defaults differ from librdkafka's:
    ///
    /// | setting | default | why |
    /// | --- | --- | --- |
    /// | `message.max.bytes` | 1,048,588 | Every record that a Java producer can write passes. |
    /// | `batch.size` | fits the lowest `max.message.bytes` of the topics written, at start-up | librdkafka never splits a batch. If a sink computes its topic, or the settings may not be read, it is Java's 16,384. |
    /// | `auto.offset.reset` | `earliest` | It is the default of Kafka Streams. It applies only to a partition that has no offset. |
    /// | `check.crcs` | `true` | A damaged batch stops the service. |
    /// | `heartbeat.interval.ms` | 250 | A member hears of a rebalance from its heartbeat, and the group waits for it. |
    /// | `linger.ms` | 3 | Records have already gathered for up to 5 ms, or for 20 ms and a turn while their thread is busy. |
    /// | `retry.backoff.ms` of a producer | 250 | A commit that takes four fifths of this may have been sent twice, and costs a new producer. |
    ///
    /// [librdkafka setting]: https://github.com/confluentinc/librdkafka/blob/master/CONFIGURATION.md
    pub fn set(mut self, key: impl Into<String>, value: impl Into<String>) -> Self {
        self.client.set(&key.into(), value.into());
        self
    }

    pub(crate) fn has_default_state_dir(&self) -> bool {
        self.state_dir == default_state_dir()
    }

    pub(crate) fn is_transactional(&self) -> bool {
        self.guarantee == Guarantee::ExactlyOnce
    }

    pub(crate) fn commits_every(&self) -> Duration {
        self.commit_interval.unwrap_or(Duration::from_millis(if self.is_transactional() { 100 } else { 30_000 }))
    }

    /// The cluster's name for a topic that is not internal.
    pub(crate) fn external_topic(&self, name: &str) -> String {
        self.names.external(name).into_owned()
    }

    pub(crate) fn internal_topic(&self, name: &str) -> String {
        self.names.internal(name)
    }

    pub(crate) fn record_topic(&self) -> String {
        self.internal_topic(topo_core::rules::RECORD_TOPIC)
    }

    pub(crate) fn changelog_of(&self, store: &str) -> String {
        self.internal_topic(&format!("{store}-changelog"))
    }

    /// The topic that says which partitions of its former store a store has copied.
    pub(crate) fn markers_of(&self, store: &str) -> String {
        self.internal_topic(&format!("{store}{MARKERS_SUFFIX}"))
    }

    pub(crate) fn backfill_markers_of(&self, store: &str) -> String {
        self.internal_topic(&format!("{store}{BACKFILL_MARKERS_SUFFIX}"))
    }
}

/// Where an application's folder lies unless the user says otherwise. Only on Unix do users share a temporary folder.
fn default_state_dir() -> PathBuf {
    #[cfg(unix)]
    return std::env::temp_dir().join(format!("topo-{}", rustix::process::geteuid().as_raw()));
    #[cfg(not(unix))]
    return std::env::temp_dir().join("topo");
}
