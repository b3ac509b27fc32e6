//! The requests that a reset makes.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use rdkafka::admin::{AdminClient, AdminOptions};
use rdkafka::consumer::{BaseConsumer, CommitMode, Consumer, ConsumerContext};
use rdkafka::error::{KafkaError, KafkaResult, RDKafkaErrorCode as Code};
use rdkafka::{ClientConfig, ClientContext, Message, Offset, TopicPartitionList};
use serde_json::Value;

use crate::report::{Failure, Problem};

/// Tells a service that its stores are from before a reset. Java reads it as Base64 of a version that it passes over.
const RESET_METADATA: &str = "topo/reset/1";

/// Partition counts, by name.
pub type Topics = BTreeMap<String, i32>;

#[derive(PartialEq)]
pub struct Rewind {
    pub topic: String,
    pub partition: i32,
    pub offset: i64,
}

/// Keeps the cause of a time-out: a refused connection, a failed handshake, a wrong password.
#[derive(Default)]
struct LastError(Mutex<Option<String>>);

impl ClientContext for LastError {
    fn error(&self, error: KafkaError, reason: &str) {
        if let Ok(mut last) = self.0.lock()
            && error.rdkafka_error_code() != Some(Code::AllBrokersDown)
        {
            *last = Some(reason.to_owned());
        }
    }
}

impl ConsumerContext for LastError {}

pub struct Cluster {
    /// Reads and commits the group's offsets, but never joins the group.
    consumer: BaseConsumer<LastError>,
    admin: AdminClient<LastError>,
    group: String,
    timeout: Duration,
}

impl Cluster {
    pub fn connect(mut settings: ClientConfig, group: &str, timeout: Duration) -> Result<Self, Failure> {
        settings.set("group.id", group).set("enable.auto.commit", "false").remove("group.instance.id");
        settings.set("enable.partition.eof", "true");
        let refused = |error| match error {
            // rdkafka's own text repeats the value, which may be a password.
            KafkaError::ClientConfig(_, reason, key, _) => {
                Problem::new(format!("librdkafka refuses `{key}`: {reason}"))
            }
            error => Problem::new(error.to_string()),
        };
        let consumer = settings.create_with_context(LastError::default()).map_err(refused)?;
        let admin = settings.create_with_context(LastError::default()).map_err(refused)?;
        Ok(Self { consumer, admin, group: group.to_owned(), timeout })
    }

    pub fn topics(&self) -> Result<Topics, Failure> {
        let metadata = self.consumer.fetch_metadata(None, self.timeout).map_err(self.cannot("list the topics"))?;
        Ok(metadata.topics().iter().map(|topic| (topic.name().to_owned(), topic.partitions().len() as i32)).collect())
    }

    pub fn expect_no_members(&self) -> Result<(), Failure> {
        let groups = self.once_loaded(|| self.consumer.fetch_group_list(Some(&self.group), self.timeout));
        let groups = groups.map_err(self.cannot("look at the consumer group"))?;
        let members: Vec<_> = groups.groups().iter().flat_map(|group| group.members()).collect();
        match members.first() {
            None => Ok(()),
            Some(first) => Err(self.active().note(format!("one member is `{}`", first.client_id())).into()),
        }
    }

    /// The topics on which the group has an offset.
    pub fn committed(&self, topics: &Topics) -> Result<BTreeSet<String>, Failure> {
        let offsets = self.read_offsets(list(topics.keys(), topics, Offset::Invalid))?;
        Ok(offsets.into_iter().map(|committed| committed.topic).collect())
    }

    fn read_offsets(&self, partitions: TopicPartitionList) -> Result<Vec<Rewind>, Failure> {
        if partitions.count() == 0 {
            return Ok(Vec::new());
        }
        self.once_loaded(|| entries(&self.consumer.committed_offsets(partitions.clone(), self.timeout)?))
            .map_err(self.cannot("read the committed offsets"))
    }

    /// The last marker of each partition that has one.
    pub fn markers(&self, topic: &String, topics: &Topics) -> Result<BTreeMap<i32, Value>, Failure> {
        let (mut markers, mut ended) = (BTreeMap::new(), BTreeSet::new());
        let mut read = || {
            self.consumer.assign(&list([topic].into_iter(), topics, Offset::Beginning))?;
            while ended.len() < topics[topic] as usize {
                match self.consumer.poll(self.timeout).ok_or(KafkaError::Global(Code::OperationTimedOut))? {
                    Ok(record) => {
                        let marker = serde_json::from_slice(record.payload().unwrap_or_default());
                        markers.insert(record.partition(), marker.unwrap_or_default());
                    }
                    Err(KafkaError::PartitionEOF(partition)) => drop(ended.insert(partition)),
                    Err(error) => return Err(error),
                }
            }
            self.consumer.unassign()
        };
        read().map(|()| markers).map_err(self.cannot("read the markers of a store"))
    }

    /// For a group without offsets, which has nothing to lose.
    pub fn delete_group(&self) -> Result<(), Failure> {
        let options = AdminOptions::new().request_timeout(Some(self.timeout));
        let delete = || match pollster::block_on(self.admin.delete_groups(&[&self.group], &options))?.pop() {
            None | Some(Ok(_) | Err((_, Code::GroupIdNotFound))) => Ok(()),
            Some(Err((_, code))) => Err(KafkaError::Global(code)),
        };
        match self.once_loaded(delete) {
            Err(KafkaError::Global(Code::NonEmptyGroup)) => Err(self.active().into()),
            other => other.map_err(self.cannot("make sure that the group has no members")),
        }
    }

    /// Repeats a request while the group's coordinator is starting or moving.
    fn once_loaded<T>(&self, request: impl Fn() -> KafkaResult<T>) -> KafkaResult<T> {
        let deadline = Instant::now() + self.timeout;
        loop {
            let answer = request();
            let is_loading = matches!(
                answer.as_ref().err().and_then(KafkaError::rdkafka_error_code),
                Some(Code::CoordinatorLoadInProgress | Code::CoordinatorNotAvailable | Code::NotCoordinator)
            );
            if !is_loading || Instant::now() > deadline {
                return answer;
            }
            thread::sleep(Duration::from_millis(100));
        }
    }

    /// The offset that `start` stands for in each partition. A time after the last record stands for the end.
    pub fn resolve(&self, names: &[String], topics: &Topics, start: Offset) -> Result<Vec<Rewind>, Failure> {
        if names.is_empty() {
            return Ok(Vec::new());
        }
        let look_up = |start| {
            let offsets = self.consumer.offsets_for_times(list(names.iter(), topics, start), self.timeout);
            offsets.and_then(|offsets| entries(&offsets)).map_err(self.cannot("look up offsets"))
        };
        let (mut rewinds, found) = (look_up(Offset::End)?, look_up(start)?);
        for rewind in &mut rewinds {
            let exact = found.iter().find(|it| (&it.topic, it.partition) == (&rewind.topic, rewind.partition));
            rewind.offset = exact.map_or(rewind.offset, |exact| exact.offset);
        }
        Ok(rewinds)
    }

    pub fn commit(&self, rewinds: &[Rewind]) -> Result<(), Failure> {
        let mut offsets = TopicPartitionList::new();
        for Rewind { topic, partition, offset } in rewinds {
            let mut entry = offsets.add_partition(topic, *partition);
            entry.set_metadata(RESET_METADATA);
            entry.set_offset(Offset::Offset(*offset)).map_err(self.cannot("rewind"))?;
        }
        match self.once_loaded(|| self.consumer.commit(&offsets, CommitMode::Sync)) {
            Err(KafkaError::ConsumerCommit(Code::UnknownMemberId | Code::RebalanceInProgress)) => {
                Err(self.active().into())
            }
            other => other.map_err(self.cannot("rewind")),
        }?;
        // librdkafka reports success if any one partition's commit succeeded, so read them all back.
        let committed = self.read_offsets(offsets)?;
        match rewinds.iter().find(|rewind| !committed.contains(rewind)) {
            None => Ok(()),
            Some(rewind) => {
                Err(Problem::new(format!("cannot rewind `{}`, so nothing has been deleted", rewind.topic)).into())
            }
        }
    }

    /// Returns once the topics are gone, so that the application can be started at once.
    pub fn delete(&self, names: &[String]) -> Result<(), Failure> {
        if names.is_empty() {
            return Ok(());
        }
        let options = AdminOptions::new().request_timeout(Some(self.timeout)).operation_timeout(Some(self.timeout));
        let request = self.admin.delete_topics(&names.iter().map(String::as_str).collect::<Vec<_>>(), &options);
        let results = pollster::block_on(request).map_err(self.cannot("delete the internal topics"))?;
        if let Some((topic, code)) = results.into_iter().filter_map(Result::err).next() {
            return Err(Problem::new(format!("cannot delete `{topic}`: {code}"))
                .help("run the reset again to finish it")
                .into());
        }
        let deadline = Instant::now() + self.timeout;
        while let Some(topic) = self.topics()?.into_keys().find(|topic| names.contains(topic)) {
            if Instant::now() > deadline {
                return Err(Problem::new(format!("`{topic}` was deleted, but is still there")).into());
            }
            thread::sleep(Duration::from_millis(100));
        }
        Ok(())
    }

    fn active(&self) -> Problem {
        Problem::new(format!("the group `{}` is active, so nothing has been changed", self.group))
            .help("stop every instance; one that did not leave the group counts until its `session.timeout.ms` is over")
    }

    fn cannot(&self, doing: &'static str) -> impl FnOnce(KafkaError) -> Failure {
        move |error| {
            while self.consumer.poll(Duration::from_millis(1)).is_some() {}
            let reason = error.rdkafka_error_code().map_or_else(|| error.to_string(), |code| code.to_string());
            let cause = self.consumer.context().0.lock().ok().and_then(|mut last| last.take());
            cause.into_iter().fold(Problem::new(format!("cannot {doing}: {reason}")), Problem::note).into()
        }
    }
}

fn list<'a>(names: impl Iterator<Item = &'a String>, topics: &Topics, offset: Offset) -> TopicPartitionList {
    let mut list = TopicPartitionList::new();
    names.filter(|name| topics[*name] > 0).for_each(|name| list.add_partition_range(name, 0, topics[name] - 1));
    // Only a negative time is refused, and the argument's parser lets none through.
    list.set_all_offsets(offset).ok();
    list
}

/// The entries that have an offset.
fn entries(list: &TopicPartitionList) -> Result<Vec<Rewind>, KafkaError> {
    let mut found = Vec::new();
    for entry in list.elements() {
        entry.error()?;
        if let Offset::Offset(offset) = entry.offset() {
            found.push(Rewind { topic: entry.topic().to_owned(), partition: entry.partition(), offset });
        }
    }
    Ok(found)
}
