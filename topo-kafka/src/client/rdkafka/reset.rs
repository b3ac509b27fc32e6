//! The changes that only `cargo topo reset` makes. A service never rewinds its group, or deletes a topic.

use pollster::block_on;
use rdkafka::admin::{AdminClient, AdminOptions};
use rdkafka::consumer::{BaseConsumer, CommitMode, Consumer as _};
use rdkafka::error::{KafkaError, RDKafkaErrorCode as Code};
use rdkafka::{Offset, TopicPartitionList};

use super::create::create_client;
use super::errors::Doing;
use super::logs::Logs;
use crate::config::ClientSetups;
use crate::model::{Fault, Offsets, Outcome, RESET_METADATA};

pub struct ResetClient {
    /// Commits the group's offsets, but never joins the group.
    consumer: BaseConsumer<Logs>,
    admin: AdminClient<Logs>,
    options: AdminOptions,
    group: String,
}

impl ResetClient {
    pub fn new(setups: &ClientSetups<'_>) -> Outcome<Self> {
        let (consumer, admin, timeout) = (setups.restorer("reset"), setups.admin(), Some(setups.config.start_timeout));
        Ok(Self {
            consumer: create_client(&consumer, Logs::new(&consumer))?,
            admin: create_client(&admin, Logs::new(&admin))?,
            options: AdminOptions::new().request_timeout(timeout).operation_timeout(timeout),
            group: setups.config.application_id.clone(),
        })
    }

    /// Returns false if the group has a member. librdkafka reports success if any one partition's commit succeeded.
    pub fn rewind(&self, offsets: &Offsets) -> Outcome<bool> {
        let mut list = TopicPartitionList::new();
        for ((topic, partition), offset) in offsets {
            let mut entry = list.add_partition(topic, *partition);
            entry.set_metadata(RESET_METADATA);
            entry.set_offset(Offset::Offset(*offset)).doing("rewind")?;
        }
        match self.consumer.commit(&list, CommitMode::Sync) {
            Err(KafkaError::ConsumerCommit(Code::UnknownMemberId | Code::RebalanceInProgress)) => Ok(false),
            committed => committed.doing("rewind").map(|()| true),
        }
    }

    /// Returns false if the group has a member.
    pub fn delete_group(&self) -> Outcome<bool> {
        let doing = "make sure that the group has no members";
        match block_on(self.admin.delete_groups(&[&self.group], &self.options)).doing(doing)?.pop() {
            None | Some(Ok(_) | Err((_, Code::GroupIdNotFound))) => Ok(true),
            Some(Err((_, Code::NonEmptyGroup))) => Ok(false),
            Some(Err((_, code))) => Err(Fault::code(doing, code)),
        }
    }

    /// A broker may still list them for a moment. One that is gone already is no failure.
    pub fn delete_topics(&self, names: &[String]) -> Outcome {
        let request = self.admin.delete_topics(&Vec::from_iter(names.iter().map(String::as_str)), &self.options);
        let mut failures = block_on(request).doing("delete the internal topics")?.into_iter().filter_map(Result::err);
        let failure = failures.find(|(_, code)| *code != Code::UnknownTopicOrPartition);
        failure.map_or(Ok(()), |(topic, code)| Err(Fault::code(format!("delete `{topic}`"), code)))
    }
}
