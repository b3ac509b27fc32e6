//! One application id on the broker, with its topics.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLockReadGuard, RwLockWriteGuard};
use std::time::Duration;

use pollster::block_on;
use rdkafka::admin::{
    AdminClient, AdminOptions, AlterConfig, ConfigSource, NewTopic, ResourceSpecifier, TopicReplication,
};
use rdkafka::client::DefaultClientContext;
use rdkafka::consumer::{BaseConsumer, CommitMode, Consumer};
use rdkafka::error::{KafkaError, RDKafkaErrorCode};
use rdkafka::message::{Header, Headers, Message as _, OwnedHeaders};
use rdkafka::producer::{BaseProducer, BaseRecord, Producer};
use rdkafka::{ClientConfig, Offset, TopicPartitionList};
use topo::kafka::Config;

use crate::broker::BROKER;
use crate::{TIMEOUT, broker, eventually, until};

const ANSWER: Duration = Duration::from_secs(10);

type Offsets = BTreeMap<(String, i32), i64>;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Message {
    /// When sending, none leaves it to Java's partitioner.
    pub partition: Option<i32>,
    pub key: Vec<u8>,
    pub value: Option<Vec<u8>>,
    pub timestamp: Option<i64>,
    pub headers: Vec<(String, Vec<u8>)>,
}

impl Message {
    pub fn new(key: impl ToString, value: impl ToString) -> Self {
        Self { key: key.to_string().into(), value: Some(value.to_string().into()), ..Self::default() }
    }

    pub fn at(self, timestamp: i64) -> Self {
        Self { timestamp: Some(timestamp), ..self }
    }

    pub fn text(&self) -> &str {
        str::from_utf8(self.value.as_deref().unwrap()).unwrap()
    }
}

/// Methods take the topology's names for topics. On the broker, `id.` comes before them. A name that starts with
/// `-` is internal, and follows the id directly. After a `/` comes a name as the broker has it.
pub struct App {
    pub id: String,
    pub admin: AdminClient<DefaultClientContext>,
    /// Reads the group's offsets and the logs' true ends.
    observer: BaseConsumer,
    producer: BaseProducer,
    folder: tempfile::TempDir,
    _shared: Option<RwLockReadGuard<'static, ()>>,
    _sole: Option<RwLockWriteGuard<'static, ()>>,
}

impl App {
    pub fn new(topics: &[(&str, i32)]) -> Self {
        let shared = BROKER.read().unwrap_or_else(PoisonError::into_inner);
        Self { _shared: Some(shared), ..Self::beside_another(topics) }
    }

    /// Waits until no other test uses the broker.
    pub fn alone(topics: &[(&str, i32)]) -> Self {
        let sole = BROKER.write().unwrap_or_else(PoisonError::into_inner);
        Self { _sole: Some(sole), ..Self::beside_another(topics) }
    }

    /// For a test's second application, or one on a [`Cluster`](broker::Cluster).
    pub fn beside_another(topics: &[(&str, i32)]) -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        Self::called(format!("app{}x{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed)), topics)
    }

    pub fn called(id: String, topics: &[(&str, i32)]) -> Self {
        let app = Self {
            admin: client(&[]),
            observer: client(&[("group.id", &id), ("isolation.level", "read_uncommitted")]),
            producer: Self::producer(),
            folder: tempfile::tempdir_in(broker::folder()).unwrap(),
            id,
            _shared: None,
            _sole: None,
        };
        topics.iter().for_each(|&(name, size)| app.create(name, size, &[]));
        app
    }

    pub fn topic(&self, name: &str) -> String {
        match name.strip_prefix('/') {
            Some(whole) => whole.to_owned(),
            None => format!("{}{}{name}", self.id, if name.starts_with('-') { "" } else { "." }),
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The settings of an instance that has only been told where things are.
    pub fn defaults(&self, instance: &str) -> Config {
        self.defaults_at(&broker::address(), instance)
    }

    pub fn defaults_at(&self, servers: &str, instance: &str) -> Config {
        Config::new(&self.id, servers).topic_prefix(format!("{}.", self.id)).state_dir(self.path(instance))
    }

    /// The settings of an instance that reacts quickly.
    pub fn config(&self, instance: &str) -> Config {
        self.defaults(instance).commit_interval(Duration::from_millis(100)).set("heartbeat.interval.ms", "200")
    }

    pub fn create(&self, name: &str, size: i32, settings: &[(&str, &str)]) {
        self.create_as(name, size, TopicReplication::Fixed(-1), settings);
    }

    /// A topic with one partition for each of these brokers, which has its only replica.
    pub fn create_on(&self, name: &str, nodes: &[i32], settings: &[(&str, &str)]) {
        let replicas: Vec<&[i32]> = nodes.chunks(1).collect();
        self.create_as(name, nodes.len() as i32, TopicReplication::Variable(&replicas), settings);
    }

    fn create_as(&self, name: &str, size: i32, replicas: TopicReplication<'_>, settings: &[(&str, &str)]) {
        let full_name = self.topic(name);
        let topic = NewTopic { config: settings.to_vec(), ..NewTopic::new(&full_name, size, replicas) };
        block_on(self.admin.create_topics([&topic], &AdminOptions::new())).unwrap().remove(0).unwrap();
        until("a new topic", || self.topics().contains_key(name) && self.ends(&[name]).is_some());
    }

    pub fn delete(&self, name: &str) {
        block_on(self.admin.delete_topics(&[&self.topic(name)], &AdminOptions::new())).unwrap().remove(0).unwrap();
        until("a topic to go", || !self.all_topics().contains_key(name));
    }

    /// Deletes a topic, and creates another of the same name and size.
    pub fn make_anew(&self, name: &str, settings: &[(&str, &str)]) {
        let size = self.topics()[name];
        self.delete(name);
        self.create(name, size, settings);
    }

    /// Deletes all of a topic's records, as retention does.
    pub fn delete_records(&self, name: &str) {
        let deleted = block_on(self.admin.delete_records(&self.list(&[name], Offset::End), &AdminOptions::new()));
        deleted.unwrap().elements().iter().for_each(|entry| entry.error().unwrap());
    }

    /// As when they expire.
    pub fn delete_offsets(&self) {
        block_on(self.admin.delete_groups(&[&self.id], &AdminOptions::new())).unwrap().remove(0).unwrap();
    }

    /// Changes one setting of a topic.
    pub fn alter(&self, name: &str, key: &str, value: &str) {
        let (topic, mut settings) = (self.topic(name), self.settings(name));
        settings.insert(key.to_owned(), value.to_owned());
        let entries = settings.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
        let change = AlterConfig { specifier: ResourceSpecifier::Topic(&topic), entries };
        block_on(self.admin.alter_configs([&change], &AdminOptions::new())).unwrap().remove(0).unwrap();
        until("a new setting", || self.settings(name) == settings);
    }

    /// The partition count of each topic that Kafka Streams would have too.
    pub fn topics(&self) -> BTreeMap<String, i32> {
        self.all_topics().into_iter().filter(|(name, _)| name != "-topo-deployed").collect()
    }

    pub fn all_topics(&self) -> BTreeMap<String, i32> {
        let metadata = eventually("the broker", || self.observer.fetch_metadata(None, ANSWER).ok());
        let own = |topic: &rdkafka::metadata::MetadataTopic| {
            let name = topic.name().strip_prefix(&self.id).filter(|rest| rest.starts_with(['.', '-']))?;
            Some((name.trim_start_matches('.').to_owned(), topic.partitions().len() as i32))
        };
        metadata.topics().iter().filter_map(own).collect()
    }

    /// The settings that a topic was created with.
    pub fn settings(&self, name: &str) -> BTreeMap<String, String> {
        let topic = self.topic(name);
        let (resources, options) = ([ResourceSpecifier::Topic(&topic)], AdminOptions::new());
        let request = self.admin.describe_configs(&resources, &options);
        let entries = block_on(request).unwrap().remove(0).unwrap().entries.into_iter();
        entries.filter(|it| it.source == ConfigSource::DynamicTopic).map(|it| (it.name, it.value.unwrap())).collect()
    }

    pub fn send(&self, name: &str, messages: impl IntoIterator<Item = Message>) {
        self.send_with(&self.producer, name, messages);
    }

    pub fn producer() -> BaseProducer {
        client(&[("enable.idempotence", "true"), ("partitioner", "murmur2_random"), ("message.max.bytes", "1048588")])
    }

    /// A producer with an open transaction.
    pub fn begin(&self) -> BaseProducer {
        let id = format!("{}-feeder", self.id);
        let settings = [("transactional.id", &*id), ("partitioner", "murmur2_random"), ("batch.size", "16384")];
        let producer: BaseProducer = client(&[&settings[..], &[("transaction.timeout.ms", "600000")]].concat());
        producer.init_transactions(TIMEOUT).and_then(|()| producer.begin_transaction()).unwrap();
        producer
    }

    pub fn send_with(&self, producer: &BaseProducer, name: &str, messages: impl IntoIterator<Item = Message>) {
        let topic = self.topic(name);
        for Message { partition, key, value, timestamp, headers } in messages {
            let add =
                |all: OwnedHeaders, (key, value): &(String, Vec<u8>)| all.insert(Header { key, value: Some(value) });
            let headers = (!headers.is_empty()).then(|| headers.iter().fold(OwnedHeaders::new(), add));
            let mut record = BaseRecord {
                partition,
                key: Some(&key),
                payload: value.as_ref(),
                timestamp,
                headers,
                ..BaseRecord::to(&topic)
            };
            while let Err((error, refused)) = producer.send(record) {
                assert_eq!(error, KafkaError::MessageProduction(RDKafkaErrorCode::QueueFull));
                producer.poll(Duration::from_millis(10));
                record = refused;
            }
        }
        until("deliveries", || {
            producer.poll(Duration::from_millis(10));
            producer.in_flight_count() == 0
        });
    }

    /// The committed records, each partition's in order.
    pub fn read(&self, name: &str) -> Vec<Message> {
        self.read_as(name, "read_committed")
    }

    pub fn read_as(&self, name: &str, isolation: &str) -> Vec<Message> {
        let settings = [("isolation.level", isolation), ("enable.partition.eof", "true"), ("fetch.wait.max.ms", "10")];
        let reader: BaseConsumer = client(&[&settings[..], &[("group.id", "readers")]].concat());
        let ends = eventually("the broker", || self.ends(&[name]));
        until("open transactions to end", || {
            let visible = self.offsets(&reader, &[name], Offset::End);
            visible.is_some_and(|visible| visible.iter().all(|(partition, end)| *end >= ends[partition]))
        });
        reader.assign(&self.list(&[name], Offset::Beginning)).unwrap();
        let (mut messages, mut unfinished): (Vec<_>, Vec<_>) = (Vec::new(), (0..ends.len() as i32).collect());
        while !unfinished.is_empty() {
            match reader.poll(TIMEOUT).expect("a record or the end") {
                Err(KafkaError::PartitionEOF(partition)) => unfinished.retain(|&other| other != partition),
                result => {
                    let record = result.unwrap();
                    let headers = record.headers().into_iter().flat_map(|headers| headers.iter());
                    messages.push(Message {
                        partition: Some(record.partition()),
                        key: record.key().unwrap_or_default().to_vec(),
                        value: record.payload().map(<[u8]>::to_vec),
                        timestamp: record.timestamp().to_millis(),
                        headers: headers.map(|it| (it.key.into(), it.value.unwrap_or_default().into())).collect(),
                    });
                }
            }
        }
        messages
    }

    /// Waits until all of these inputs, and all that they cause in repartition topics, are committed.
    #[track_caller]
    pub fn settle(&self, inputs: &[&str]) {
        until("the application to catch up", || self.is_settled(inputs));
    }

    pub fn is_settled(&self, inputs: &[&str]) -> bool {
        let topics = self.topics();
        let is_read = |name: &str| !["-changelog", "-formerly", "-backfill"].iter().any(|it| name.ends_with(it));
        let repartitions = topics.keys().filter(|name| name.starts_with('-') && is_read(name));
        let names: Vec<&str> = repartitions.map(String::as_str).chain(inputs.iter().copied()).collect();
        // The offsets come first: all that they caused is in the logs by then.
        let (Some(committed), Some(ends)) = (self.committed(&names), self.ends(&names)) else { return false };
        ends.iter().all(|(partition, end)| committed.get(partition).unwrap_or(&0) == end)
    }

    pub fn committed(&self, names: &[&str]) -> Option<Offsets> {
        self.observer.committed_offsets(self.list(names, Offset::Invalid), ANSWER).ok().map(|list| known(&list))
    }

    /// Commits an offset for the first partition, as a tool would.
    pub fn commit(&self, name: &str, offset: i64) {
        let mut list = TopicPartitionList::new();
        list.add_partition_offset(&self.topic(name), 0, Offset::Offset(offset)).unwrap();
        self.observer.commit(&list, CommitMode::Sync).unwrap();
    }

    /// Rewinds every partition of a topic, as `cargo topo reset` does.
    pub fn rewind(&self, name: &str) {
        let mut list = TopicPartitionList::new();
        for (topic, partition) in self.ends(&[name]).unwrap().into_keys() {
            let mut entry = list.add_partition(&topic, partition);
            entry.set_offset(Offset::Offset(0)).unwrap();
            entry.set_metadata("topo/reset/1");
        }
        self.observer.commit(&list, CommitMode::Sync).unwrap();
    }

    /// The fewest replicas that a partition of the topic has.
    pub fn replicas(&self, name: &str) -> usize {
        let metadata = eventually("the broker", || self.observer.fetch_metadata(Some(&self.topic(name)), ANSWER).ok());
        metadata.topics()[0].partitions().iter().map(|partition| partition.replicas().len()).min().unwrap()
    }

    /// Whether every replica of every topic is in sync.
    pub fn is_replicated(&self) -> bool {
        self.observer.fetch_metadata(None, ANSWER).is_ok_and(|metadata| {
            let mut partitions = metadata.topics().iter().flat_map(|topic| topic.partitions());
            partitions.all(|partition| partition.isr().len() == partition.replicas().len())
        })
    }

    pub fn has_leaders(&self, name: &str) -> bool {
        let metadata = eventually("the broker", || self.observer.fetch_metadata(Some(&self.topic(name)), ANSWER).ok());
        metadata.topics().iter().flat_map(|topic| topic.partitions()).all(|partition| partition.leader() >= 0)
    }

    /// The text beside each committed offset.
    pub fn bookmarks(&self, name: &str) -> Vec<String> {
        let committed = self.observer.committed_offsets(self.list(&[name], Offset::Invalid), TIMEOUT).unwrap();
        committed.elements().iter().map(|entry| entry.metadata().to_owned()).collect()
    }

    pub fn starts(&self, names: &[&str]) -> Option<Offsets> {
        self.offsets(&self.observer, names, Offset::Beginning)
    }

    pub fn ends(&self, names: &[&str]) -> Option<Offsets> {
        self.offsets(&self.observer, names, Offset::End)
    }

    fn offsets(&self, client: &BaseConsumer, names: &[&str], which: Offset) -> Option<Offsets> {
        let asked = self.list(names, which);
        let count = asked.count();
        // Without this, the client would remember a partition's lost leader.
        client.fetch_metadata(Some(&self.topic(names.first()?)), ANSWER).ok()?;
        Some(known(&client.offsets_for_times(asked, ANSWER).ok()?)).filter(|offsets| offsets.len() == count)
    }

    fn list(&self, names: &[&str], offset: Offset) -> TopicPartitionList {
        // One broker of a cluster may hear of a topic later than another.
        let partition_count = |topic: &str| {
            let metadata = self.observer.fetch_metadata(Some(topic), ANSWER).ok()?;
            Some(metadata.topics().first()?.partitions().len() as i32).filter(|&count| count > 0)
        };
        let mut list = TopicPartitionList::new();
        for topic in names.iter().map(|name| self.topic(name)) {
            list.add_partition_range(&topic, 0, eventually("a topic", || partition_count(&topic)) - 1);
        }
        list.set_all_offsets(offset).unwrap();
        list
    }

    /// How many members the group has, once it has finished rebalancing.
    pub fn members(&self) -> Option<usize> {
        let groups = self.observer.fetch_group_list(Some(&self.id), ANSWER).ok()?;
        let group = groups.groups().first().filter(|group| matches!(group.state(), "Stable" | "Empty"))?;
        Some(group.members().len())
    }
}

fn known(list: &TopicPartitionList) -> Offsets {
    let known = |(partition, offset)| if let Offset::Offset(at) = offset { Some((partition, at)) } else { None };
    list.to_topic_map().into_iter().filter_map(known).collect()
}

fn client<T: rdkafka::config::FromClientConfig>(settings: &[(&str, &str)]) -> T {
    let mut config = ClientConfig::new();
    config.set("bootstrap.servers", broker::address()).set("reconnect.backoff.max.ms", "500");
    config.set("enable.auto.commit", "false").extend(settings.iter().map(|&(key, value)| (key.into(), value.into())));
    config.create().unwrap()
}
