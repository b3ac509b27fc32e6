//! Questions to a real cluster, and changes to its topics.

use std::collections::{BTreeMap, BTreeSet};
use std::thread;
use std::time::Duration;

use pollster::block_on;
use rdkafka::Offset;
use rdkafka::admin::{self, AdminClient, AdminOptions, OwnedResourceSpecifier, ResourceSpecifier, TopicReplication};
use rdkafka::consumer::{BaseConsumer, Consumer as _};
use rdkafka::error::RDKafkaErrorCode as Code;
use rdkafka::groups::GroupMemberInfo;
use rdkafka::metadata::MetadataTopic;
use topo_runtime::runner::ByteReader;
use tracing::info;

use super::consumer::serve_events;
use super::create::create_client;
use super::errors::{Doing, is_refusal};
use super::logs::Logs;
use super::offsets::{look_up_offsets, to_list};
use super::tokens::give_token;
use crate::client::admin::{Admin, MemberDescription, NewTopic, OffsetSpec};
use crate::client::rdkafka::describe_topics;
use crate::clock;
use crate::config::{ClientSetup, ClientSetups, TIMING};
use crate::model::{Fault, Offsets, Outcome, Partition, PartitionCounts, TopicDescriptions, TopicSettings, lock};

const MOST_REPLICAS: u16 = 3;

pub struct RdAdmin {
    /// It has no group, so it costs no more than a connection.
    inspector: BaseConsumer<Logs>,
    /// The same, under the isolation level of the inputs.
    input_inspector: BaseConsumer<Logs>,
    /// rdkafka cannot drain an admin client's log queue, so each lives only for as long as it is used.
    admin: ClientSetup,
    start_timeout: Duration,
}

impl RdAdmin {
    pub fn new(setups: &ClientSetups<'_>) -> Outcome<Self> {
        let create = |setup: ClientSetup| create_client(&setup, Logs::new(&setup));
        let (inspector, input_inspector) = (create(setups.inspector())?, create(setups.input_inspector())?);
        Ok(Self { inspector, input_inspector, admin: setups.admin(), start_timeout: setups.config.start_timeout })
    }

    /// With a current token. Only a running service calls `serve`, and a start or its wait may outlast a token.
    fn renewed<'a>(&self, inspector: &'a BaseConsumer<Logs>) -> &'a BaseConsumer<Logs> {
        // The last token may still hold. If not, the request fails with the broker's reason.
        self.admin.tokens.iter().for_each(|tokens| drop(give_token(tokens, inspector.client())));
        inspector
    }

    fn admin_client(&self, timeout: Duration) -> Outcome<(AdminClient<Logs>, AdminOptions)> {
        let options = AdminOptions::new().request_timeout(Some(timeout)).operation_timeout(Some(timeout));
        Ok((create_client(&self.admin, Logs::new(&self.admin))?, options))
    }
}

impl Admin for RdAdmin {
    fn partition_counts(&self, timeout: Duration) -> Outcome<PartitionCounts> {
        let metadata =
            self.renewed(&self.inspector).fetch_metadata(None, timeout).doing("list the cluster's topics")?;
        Ok(metadata.topics().iter().filter_map(|it| Some((it.name().to_owned(), count_of(it)?))).collect())
    }

    fn partition_count(&self, topic: &str) -> Outcome<Option<i32>> {
        let metadata = self.renewed(&self.inspector).fetch_metadata(Some(topic), TIMING.request_timeout);
        Ok(metadata.doing(&format!("look up `{topic}`"))?.topics().first().and_then(count_of))
    }

    fn describe(&self, topics: &BTreeSet<String>) -> Outcome<TopicDescriptions> {
        describe_topics::describe(
            self.renewed(&self.inspector).client().native_client(),
            topics,
            TIMING.request_timeout,
        )
    }

    /// A broker that has just died may be the one asked, so the wait is short enough to ask again.
    fn settings(&self, topics: &[&str]) -> Outcome<BTreeMap<String, TopicSettings>> {
        let mut all = BTreeMap::new();
        if topics.is_empty() {
            return Ok(all);
        }
        let (client, options) = self.admin_client(TIMING.request_timeout)?;
        let topics: Vec<_> = topics.iter().copied().map(ResourceSpecifier::Topic).collect();
        let answer = block_on(client.describe_configs(&topics, &options)).doing("read the topics' settings")?;
        for found in answer.into_iter().flatten() {
            if let OwnedResourceSpecifier::Topic(topic) = found.specifier {
                all.insert(topic, found.entries.into_iter().filter_map(|it| Some((it.name, it.value?))).collect());
            }
        }
        Ok(all)
    }

    fn topics_with_one_replica(&self, timeout: Duration) -> Outcome<BTreeSet<String>> {
        let metadata =
            self.renewed(&self.inspector).fetch_metadata(None, timeout).doing("list the cluster's topics")?;
        let is_single = |topic: &&MetadataTopic| {
            metadata.brokers().len() > 1 && topic.partitions().iter().any(|partition| partition.replicas().len() == 1)
        };
        Ok(metadata.topics().iter().filter(is_single).map(|topic| topic.name().to_owned()).collect())
    }

    fn offsets(&self, partitions: &[Partition], which: OffsetSpec) -> Outcome<Offsets> {
        match which {
            OffsetSpec::Start => look_up_offsets(self.renewed(&self.inspector), partitions, Offset::Beginning),
            OffsetSpec::End => look_up_offsets(self.renewed(&self.inspector), partitions, Offset::End),
            OffsetSpec::ReadableEnd => look_up_offsets(self.renewed(&self.input_inspector), partitions, Offset::End),
            OffsetSpec::Time(time) => {
                look_up_offsets(self.renewed(&self.input_inspector), partitions, Offset::Offset(time))
            }
        }
    }

    fn groups(&self) -> Outcome<Vec<String>> {
        let list = self
            .renewed(&self.inspector)
            .fetch_group_list(None, self.start_timeout)
            .doing("list the consumer groups")?;
        Ok(list.groups().iter().map(|group| group.name().to_owned()).collect())
    }

    fn members(&self, group: &str, known_topic: &str) -> Outcome<Vec<MemberDescription>> {
        // librdkafka asks every broker that it knows. This makes it forget those that have left.
        let answer = self.renewed(&self.inspector).fetch_metadata(Some(known_topic), TIMING.request_timeout);
        match answer.and_then(|_| self.renewed(&self.inspector).fetch_group_list(Some(group), TIMING.request_timeout)) {
            Ok(list) => {
                let describe = |member: &GroupMemberInfo| MemberDescription {
                    client_id: member.client_id().to_owned(),
                    assignment: assigned_partitions(member.assignment().unwrap_or_default()).ok(),
                };
                Ok(list.groups().iter().flat_map(|group| group.members()).map(describe).collect())
            }
            Err(error) if error.rdkafka_error_code().is_some_and(is_refusal) => {
                Err(Fault::kafka("list the group's members", &error))
            }
            Err(error) => Err(Fault::Retriable(format!("could not list the group's members: {error}"))),
        }
    }

    fn request_auto_creation(&self, topic: &str) -> Outcome<bool> {
        let (client, _) = self.admin_client(self.start_timeout)?;
        let deadline = clock::now() + self.start_timeout.min(TIMING.auto_creation_timeout);
        loop {
            let metadata = client.inner().fetch_metadata(Some(topic), self.start_timeout);
            let found = metadata.doing(&format!("look up `{topic}`"))?.topics().first().and_then(count_of).is_some();
            if found || clock::now() >= deadline {
                return Ok(found);
            }
            thread::sleep(TIMING.retry_pause);
        }
    }

    fn creates_topics_on_demand(&self) -> Option<bool> {
        let broker =
            self.renewed(&self.inspector).fetch_metadata(None, self.start_timeout).ok()?.brokers().first()?.id();
        let (client, options) = self.admin_client(TIMING.request_timeout).ok()?;
        let settings =
            block_on(client.describe_configs(&[ResourceSpecifier::Broker(broker)], &options)).ok()?.pop()?.ok()?;
        settings.get("auto.create.topics.enable")?.value.as_ref()?.parse().ok()
    }

    fn create_topics(&self, topics: &[NewTopic]) -> Outcome {
        let (client, options) = self.admin_client(self.start_timeout)?;
        for topic @ NewTopic { name, partition_count, .. } in topics {
            match create_topic(&client, &options, topic)? {
                None => info!(topic = name, partitions = partition_count, "created an internal topic"),
                Some(Code::TopicAlreadyExists) => {}
                Some(code) => return Err(Fault::code(creating(name), code)),
            }
        }
        Ok(())
    }

    fn may_create(&self, topic: &NewTopic) -> Outcome<bool> {
        let (client, options) = self.admin_client(self.start_timeout)?;
        match create_topic(&client, &options.validate_only(true), topic)? {
            None | Some(Code::TopicAlreadyExists) => Ok(true),
            Some(Code::TopicAuthorizationFailed) => Ok(false),
            Some(code) => Err(Fault::code(creating(&topic.name), code)),
        }
    }

    fn purge(&self, offsets: &Offsets) -> Outcome {
        let ((client, options), doing) = (self.admin_client(TIMING.request_timeout)?, "purge repartition topics");
        let list = to_list(offsets.iter().map(|(partition, &offset)| (partition, Offset::Offset(offset))));
        let answer = block_on(client.delete_records(&list, &options)).doing(doing)?;
        answer.elements().iter().try_for_each(|entry| entry.error().doing(doing))
    }

    fn serve(&self) {
        // They read nothing, so an error is no more than a log.
        [&self.inspector, &self.input_inspector].into_iter().for_each(|client| drop(serve_events(client)));
    }

    fn last_error(&self) -> Option<String> {
        // A poll ends with its time, even if events are left, and on a busy machine a millisecond holds few.
        (0..200).for_each(|_| drop(self.inspector.poll(TIMING.delivery_wait)));
        lock(&self.inspector.context().last_error).take()
    }
}

/// The brokers' objection, if any. Unless the replicas are set, it takes as many as the cluster can give.
fn create_topic(client: &AdminClient<Logs>, options: &AdminOptions, topic: &NewTopic) -> Outcome<Option<Code>> {
    let NewTopic { name, partition_count, replicas, settings } = topic;
    let mut tried = replicas.unwrap_or(MOST_REPLICAS);
    loop {
        let mut topic = admin::NewTopic::new(name, *partition_count, TopicReplication::Fixed(tried.into()));
        topic.config.extend(settings.iter().map(|(key, value)| (key.as_str(), value.as_str())));
        let answer = block_on(client.create_topics([&topic], options)).doing(&creating(name))?.pop();
        match answer.and_then(Result::err).map(|(_, code)| code) {
            Some(Code::InvalidReplicationFactor) if replicas.is_none() && tried > 1 => tried -= 1,
            objection => return Ok(objection),
        }
    }
}

fn creating(topic: &str) -> String {
    format!("create the internal topic `{topic}`")
}

fn count_of(topic: &MetadataTopic) -> Option<i32> {
    i32::try_from(topic.partitions().len()).ok().filter(|&partition_count| partition_count > 0)
}

/// In Kafka's consumer protocol: after a version, each topic has its name and its partitions.
fn assigned_partitions(assignment: &[u8]) -> Result<Vec<Partition>, topo_runtime::Error> {
    let (mut reader, mut partitions) = (ByteReader::new(assignment), Vec::new());
    reader.take(2)?;
    for _ in 0..reader.i32()? {
        let length = u16::from_be_bytes(reader.array()?);
        let topic = String::from_utf8_lossy(reader.take(length.into())?);
        for _ in 0..reader.i32()? {
            partitions.push((topic.to_string(), reader.i32()?));
        }
    }
    Ok(partitions)
}
