//! Questions to the cluster, and changes to its topics.

use std::collections::{BTreeMap, BTreeSet};
use std::thread;
use std::time::{Duration, Instant};

use pollster::block_on;
use rdkafka::admin::{
    AdminClient, AdminOptions, NewTopic, OwnedResourceSpecifier, ResourceSpecifier, TopicReplication,
};
use rdkafka::consumer::{BaseConsumer, Consumer};
use rdkafka::error::RDKafkaErrorCode as Code;
use rdkafka::groups::GroupMemberInfo;
use rdkafka::metadata::MetadataTopic;
use rdkafka::{Offset, TopicPartitionList};

use super::clients::{ClientSetup, Clients};
use super::layout::PartitionCounts;
use super::logs::Logs;
use super::topic_descriptions::{self, TopicDescriptions};
use crate::kafka::failure::fault::{self, Doing, Fault, Outcome};
use crate::kafka::lock;
use crate::kafka::records::partition_queue;

pub(in crate::kafka) type TopicSettings = BTreeMap<String, String>;
pub(in crate::kafka) type Partition = (String, i32);
pub(in crate::kafka) type Offsets = BTreeMap<Partition, i64>;

/// How long a running service waits for one answer, before it looks whether it should stop and asks again.
pub(in crate::kafka) const REQUEST_TIMEOUT: Duration = Duration::from_secs(5);
/// How long it waits before it asks again.
pub(in crate::kafka) const RETRY_PAUSE: Duration = Duration::from_millis(100);

const MOST_REPLICAS: u16 = 3;

pub(in crate::kafka) struct GroupMember {
    pub client_id: String,
    /// In the format of Kafka's consumer protocol. It is empty during a rebalance.
    pub assignment: Vec<u8>,
}

pub(in crate::kafka) struct Cluster {
    /// It has no group, so it costs no more than a connection.
    inspector: BaseConsumer<Logs>,
    /// The same, under the isolation level of the inputs.
    input_inspector: BaseConsumer<Logs>,
    /// rdkafka cannot drain an admin client's log queue, so each lives only for as long as it is used.
    admin: ClientSetup,
    timeout: Duration,
}

impl Cluster {
    pub fn new(clients: &Clients) -> Outcome<Self> {
        let create = |setup: ClientSetup| setup.create(setup.logs());
        let (inspector, input_inspector) = (create(clients.inspector())?, create(clients.input_inspector())?);
        Ok(Self { inspector, input_inspector, admin: clients.admin(), timeout: clients.config.start_timeout })
    }

    /// Passes the clients' logs on.
    pub fn drain_logs(&self) {
        // They read nothing, so an error is no more than a log.
        [&self.inspector, &self.input_inspector].into_iter().for_each(|client| drop(partition_queue::serve(client)));
    }

    /// The last reason why it could not connect.
    pub fn last_error(&self) -> Option<String> {
        // A poll ends with its time, even if events are left, and on a busy machine a millisecond holds few.
        (0..200).for_each(|_| drop(self.inspector.poll(Duration::from_millis(1))));
        lock(&self.inspector.context().last_error).take()
    }

    /// Every topic that this client may see.
    pub fn partition_counts(&self, timeout: Duration) -> Outcome<PartitionCounts> {
        let metadata = self.inspector.fetch_metadata(None, timeout).doing("list the cluster's topics")?;
        Ok(metadata
            .topics()
            .iter()
            .filter_map(|topic| Some((topic.name().to_owned(), partition_count(topic)?)))
            .collect())
    }

    /// Those of the topics that exist.
    pub fn describe(&self, topics: &BTreeSet<String>) -> Outcome<TopicDescriptions> {
        topic_descriptions::describe(self.inspector.client().native_client(), topics, REQUEST_TIMEOUT)
    }

    /// A topic's are empty if this client may not describe them. A broker that has just died may be the one asked, so
    /// the wait is short enough to ask again.
    pub fn settings<'t>(&self, topics: impl IntoIterator<Item = &'t str>) -> Outcome<BTreeMap<String, TopicSettings>> {
        self.admin(REQUEST_TIMEOUT)?.settings(topics)
    }

    /// None on a cluster of one broker, which could not do better.
    pub fn topics_with_one_replica(&self, timeout: Duration) -> Outcome<BTreeSet<String>> {
        let metadata = self.inspector.fetch_metadata(None, timeout).doing("list the cluster's topics")?;
        let is_single = |topic: &&MetadataTopic| {
            metadata.brokers().len() > 1 && topic.partitions().iter().any(|partition| partition.replicas().len() == 1)
        };
        Ok(metadata.topics().iter().filter(is_single).map(|topic| topic.name().to_owned()).collect())
    }

    pub fn partition_count(&self, topic: &str) -> Outcome<Option<i32>> {
        let metadata =
            self.inspector.fetch_metadata(Some(topic), REQUEST_TIMEOUT).doing(&format!("look up `{topic}`"))?;
        Ok(metadata.topics().first().and_then(partition_count))
    }

    /// The partition count of a topic that was just created, once a broker knows of it.
    pub fn await_topic(&self, topic: &str) -> Outcome<i32> {
        let deadline = Instant::now() + self.timeout;
        while Instant::now() < deadline {
            if let Some(partition_count) = self.partition_count(topic)? {
                return Ok(partition_count);
            }
            thread::sleep(RETRY_PAUSE);
        }
        Err(Fault::Retriable(format!("the topic `{topic}` was created, but did not appear")))
    }

    /// Asks for a topic as a producer would, and tells whether it exists then.
    pub fn request_auto_creation(&self, topic: &str) -> Outcome<bool> {
        let admin = self.admin(self.timeout)?;
        let deadline = Instant::now() + self.timeout.min(Duration::from_secs(2));
        loop {
            let metadata = admin.client.inner().fetch_metadata(Some(topic), self.timeout);
            let found =
                metadata.doing(&format!("look up `{topic}`"))?.topics().first().and_then(partition_count).is_some();
            if found || Instant::now() >= deadline {
                return Ok(found);
            }
            thread::sleep(RETRY_PAUSE);
        }
    }

    pub fn groups(&self) -> Outcome<Vec<String>> {
        let list = self.inspector.fetch_group_list(None, self.timeout).doing("list the consumer groups")?;
        Ok(list.groups().iter().map(|group| group.name().to_owned()).collect())
    }

    /// librdkafka asks every broker that it knows.
    pub fn members(&self, group: &str, known_topic: &str, timeout: Duration) -> Outcome<Vec<GroupMember>> {
        // This makes it forget the brokers that have left.
        let answer = self.inspector.fetch_metadata(Some(known_topic), timeout);
        match answer.and_then(|_| self.inspector.fetch_group_list(Some(group), timeout)) {
            Ok(list) => {
                let member = |member: &GroupMemberInfo| GroupMember {
                    client_id: member.client_id().to_owned(),
                    assignment: member.assignment().unwrap_or_default().to_vec(),
                };
                Ok(list.groups().iter().flat_map(|group| group.members()).map(member).collect())
            }
            Err(error) if error.rdkafka_error_code().is_some_and(fault::is_refusal) => {
                Err(Fault::kafka("list the group's members", &error))
            }
            Err(error) => Err(Fault::Retriable(format!("could not list the group's members: {error}"))),
        }
    }

    /// The offset up to which each input can be read.
    pub fn input_ends(&self, partitions: impl IntoIterator<Item = Partition>) -> Outcome<Offsets> {
        offsets(&self.input_inspector, partitions, Offset::End)
    }

    /// The first offset of each partition, or its end with open transactions included.
    pub fn offsets(&self, partitions: impl IntoIterator<Item = Partition>, which: Offset) -> Outcome<Offsets> {
        offsets(&self.inspector, partitions, which)
    }

    pub fn admin(&self, timeout: Duration) -> Outcome<Admin> {
        let options = AdminOptions::new().request_timeout(Some(timeout)).operation_timeout(Some(timeout));
        Ok(Admin { client: self.admin.create(self.admin.logs())?, options })
    }
}

fn partition_count(topic: &MetadataTopic) -> Option<i32> {
    i32::try_from(topic.partitions().len()).ok().filter(|&partition_count| partition_count > 0)
}

/// The offsets that `which` stands for, under the client's isolation level.
pub(in crate::kafka) fn offsets(
    client: &BaseConsumer<Logs>,
    partitions: impl IntoIterator<Item = Partition>,
    which: Offset,
) -> Outcome<Offsets> {
    let list = to_list(partitions.into_iter().map(|partition| (partition, which)));
    if list.count() == 0 {
        return Ok(Offsets::new());
    }
    let topics: BTreeSet<String> = list.elements().iter().map(|entry| entry.topic().to_owned()).collect();
    look_up(client, list).inspect_err(|_| {
        // librdkafka remembers for minutes that a partition had no leader, and would not ask again by itself.
        topics.iter().try_for_each(|topic| client.fetch_metadata(Some(topic), REQUEST_TIMEOUT / 5).map(drop)).ok();
    })
}

fn look_up(client: &BaseConsumer<Logs>, list: TopicPartitionList) -> Outcome<Offsets> {
    let answer = client.offsets_for_times(list, REQUEST_TIMEOUT).doing("look up offsets")?;
    let read = |entry: &rdkafka::topic_partition_list::TopicPartitionListElem| {
        let doing = format!("look up the offsets of `{}`", entry.topic());
        entry.error().doing(&doing)?;
        match entry.offset() {
            Offset::Offset(offset) => Ok(((entry.topic().to_owned(), entry.partition()), offset)),
            _ => Err(Fault::code(doing, Code::OffsetNotAvailable)),
        }
    };
    answer.elements().iter().map(read).collect()
}

pub(in crate::kafka) fn to_list(entries: impl IntoIterator<Item = (Partition, Offset)>) -> TopicPartitionList {
    let mut list = TopicPartitionList::new();
    for ((topic, partition), offset) in entries {
        // Only a negative offset is refused, which leaves the entry without one.
        list.add_partition(&topic, partition).set_offset(offset).ok();
    }
    list
}

pub(in crate::kafka) struct Admin {
    client: AdminClient<Logs>,
    options: AdminOptions,
}

impl Admin {
    /// Returns false if the topic was there already. Without a number of replicas, it gets as many as there are
    /// brokers, up to three. A broker that is down counts.
    pub fn create(
        &self,
        name: &str,
        partition_count: i32,
        replicas: Option<u16>,
        settings: &TopicSettings,
    ) -> Outcome<bool> {
        let (doing, mut tried) = (format!("create the internal topic `{name}`"), replicas.unwrap_or(MOST_REPLICAS));
        loop {
            let mut topic = NewTopic::new(name, partition_count, TopicReplication::Fixed(tried.into()));
            topic.config.extend(settings.iter().map(|(key, value)| (key.as_str(), value.as_str())));
            match block_on(self.client.create_topics([&topic], &self.options)).doing(&doing)?.pop() {
                Some(Err((_, Code::InvalidReplicationFactor))) if replicas.is_none() && tried > 1 => tried -= 1,
                Some(Err((_, Code::TopicAlreadyExists))) => return Ok(false),
                Some(Err((_, code))) => return Err(Fault::code(doing, code)),
                _ => return Ok(true),
            }
        }
    }

    fn settings<'t>(&self, topics: impl IntoIterator<Item = &'t str>) -> Outcome<BTreeMap<String, TopicSettings>> {
        let topics: Vec<_> = topics.into_iter().map(ResourceSpecifier::Topic).collect();
        if topics.is_empty() {
            return Ok(BTreeMap::new());
        }
        let answer =
            block_on(self.client.describe_configs(&topics, &self.options)).doing("read the topics' settings")?;
        let mut all = BTreeMap::new();
        for found in answer.into_iter().flatten() {
            if let OwnedResourceSpecifier::Topic(topic) = found.specifier {
                all.insert(topic, found.entries.into_iter().filter_map(|it| Some((it.name, it.value?))).collect());
            }
        }
        Ok(all)
    }

    /// Deletes the records before these offsets.
    pub fn purge(&self, offsets: Offsets) -> Outcome {
        let list = to_list(offsets.into_iter().map(|(partition, offset)| (partition, Offset::Offset(offset))));
        let doing = "purge repartition topics";
        let answer = block_on(self.client.delete_records(&list, &self.options)).doing(doing)?;
        answer.elements().iter().try_for_each(|entry| entry.error().doing(doing))
    }
}
