//! The cluster's record of what is deployed: what a version is checked against, and what keeps two versions apart.
//!
//! A version announces itself before it joins the group, and its members carry its id. A member that has got tasks lists
//! the others before it runs any, so of two versions that conflict, at least one sees the other and leaves.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use topo_runtime::Headers;
use topo_upgrade::deployed::{self, Cluster, Copied, Deployed, Entry, Version};
use tracing::{info, warn};

use super::application::Application;
use super::checks::topic_settings::Purpose;
use super::resolve::resolve_layout;
use super::{topics, unread_records};
use crate::client::{LogReader, NewTopic, Outbox, ProducerRecord};
use crate::config::TIMING;
use crate::model::{Fault, Layout, MemberMetadata, Outcome, Partition, PartitionCounts, Refusal, Risk, lock};

/// What an instance was checked against.
#[derive(Clone)]
pub struct Recorded {
    /// The version that had last held tasks.
    predecessor: Option<Version>,
    accepted: Vec<deployed::Refusal>,
}

impl Application {
    /// `None` if it is damaged, or of a later release. The topic must exist, and is read only if it has grown.
    pub fn read_record(&self) -> Outcome<Option<Deployed>> {
        let (topic, (read_to, known)) = (self.config.record_topic(), lock(&self.record).clone());
        let end = self.admin.ends([(topic.clone(), 0)])?.into_values().next().unwrap_or(0);
        if end == read_to {
            return Ok(Deployed::read(&known));
        }
        let entries = read_entries(&self.log_reader("record")?, &topic)?;
        let deployed = Deployed::read(&entries);
        *lock(&self.record) = (end, entries);
        Ok(deployed)
    }

    /// An empty one if the topic does not exist yet, and `None` if the service is to run without a record.
    pub fn find_record(&self, cluster: &PartitionCounts) -> Outcome<Option<Deployed>> {
        let topic = self.config.record_topic();
        if !cluster.contains_key(&topic) {
            return Ok(Some(Deployed::default()));
        }
        if self.admin.describe(&[topic.clone()].into())?.values().any(|rights| rights.denies_read) {
            return Ok(None);
        }
        let deployed = self.read_record()?;
        let text = format!(
            "`{topic}` is damaged, or a later release of topo has written it, so nothing shows what has run before\n\
             help: use that release; or stop every instance and delete the topic, to begin a new record"
        );
        self.config
            .refuse(deployed.is_none().then(|| Risk::RecordUnreadable.refusal(&topic, text, "run without it")))?;
        Ok(deployed)
    }

    /// While a version that conflicts is running, it may yet read its repartition topics to their ends.
    pub fn check_record(
        &self,
        deployed: &Deployed,
        cluster: &PartitionCounts,
        waits: bool,
    ) -> Outcome<(Recorded, Vec<Refusal>)> {
        let accepted = deployed.refusals(&self.version, &Evidence { application: self, cluster, waits })?;
        let refusals = accepted.iter().map(|it| Risk::Finding.refusal(&it.id, it, "go on all the same")).collect();
        Ok((Recorded { predecessor: deployed.current().cloned(), accepted }, refusals))
    }

    /// Why it must not even create its topics yet. A predecessor in its own place is left to its threads.
    pub fn waits_for(
        &self,
        deployed: &Deployed,
        layout: &Layout,
        cluster: &PartitionCounts,
    ) -> Outcome<Option<String>> {
        let copies = layout.migrations().map(|(migration, _)| &*migration.markers);
        let is_to_copy = copies.chain(layout.backfilled().map(|it| it.2)).any(|markers| !cluster.contains_key(markers));
        let is_new = deployed.current().map_or(is_to_copy, |current| *current != self.version);
        let Some(topic) = cluster.keys().next().filter(|_| is_new) else { return Ok(None) };
        let mut members: Vec<String> =
            self.admin.members(&self.config.application_id, topic)?.into_iter().map(|it| it.client_id).collect();
        let own = self.member_metadata(layout, 1).instance;
        members.retain(|member| MemberMetadata::parse(member).is_none_or(|it| it.instance != own));
        // A Java application or an earlier release is in no record, but it must have stopped before its store is copied.
        let is_unrecorded = |member: &&String| MemberMetadata::parse(member).is_none_or(|it| it.version.is_none());
        let before_copy = members.iter().filter(|_| is_to_copy).find(is_unrecorded);
        let before_copy = before_copy
            .map(|member| waiting_for(member, "a store with `formerly` or `backfill` goes on from its work"));
        Ok(before_copy.or_else(|| self.conflict(deployed, &members)))
    }

    pub fn still_waits_for(&self) -> Outcome<Option<String>> {
        let cluster = self.admin.partition_counts(self.config.start_timeout)?;
        let layout = resolve_layout(&self.description, &self.copartitioned, &self.config, &cluster)?;
        self.find_record(&cluster)?.map_or(Ok(None), |deployed| self.waits_for(&deployed, &layout, &cluster))
    }

    fn conflict(&self, deployed: &Deployed, members: &[String]) -> Option<String> {
        let versions = members.iter().filter_map(|member| Some((MemberMetadata::parse(member)?.version?, member)));
        versions.collect::<BTreeMap<_, _>>().into_iter().find_map(|(id, member)| {
            let reason = match deployed.version(&id) {
                _ if id == self.version.id() => return None,
                Some(running) => {
                    format!("the two versions cannot run together: {}", self.version.conflict_with(running)?)
                }
                None => format!("`{}` does not say which version that is", self.config.record_topic()),
            };
            Some(waiting_for(member, &reason))
        })
    }

    /// Creates the record's topic, and makes this version known. Says whether the ACLs allow that.
    pub fn announce(&self, mut deployed: Deployed, layout: &Layout, cluster: &PartitionCounts) -> Outcome<bool> {
        let Self { admin, config, version, .. } = self;
        let topic = config.record_topic();
        let go_without = |operations: &str| {
            let refusal = self.record_denied(layout, operations);
            if refusal.is_none() {
                warn!(topic, "without {operations} on the record of what is deployed, no restart is enforced");
            }
            config.refuse(refusal).map(|()| false).map_err(Fault::from)
        };
        if !cluster.contains_key(&topic) {
            if !admin.may_create(&self.new_record_topic())? {
                return go_without("Create");
            }
            admin.create_topics(&[self.new_record_topic()])?;
            *lock(&self.record) = Default::default();
            topics::await_topic(self, &topic)?;
        }
        if admin.describe(&[topic.clone()].into())?.values().any(|rights| rights.denies_read || rights.denies_write) {
            return go_without("Read and Write");
        }
        self.write_record(deployed.announce(version).as_slice()).map(|()| true)
    }

    pub fn new_record_topic(&self) -> NewTopic {
        let (config, settings) = (&self.config, Purpose::Markers.settings(&self.config.topic_settings));
        NewTopic { name: config.record_topic(), partition_count: 1, replicas: config.replication_factor, settings }
    }

    /// None for a service without internal topics, since no version can misread what that has stored.
    pub fn record_denied(&self, layout: &Layout, operations: &str) -> Option<Refusal> {
        let topic = self.config.record_topic();
        let text = format!(
            "the cluster's ACLs deny {operations} on `{topic}`, so nothing would keep a version from misreading the state\n\
             help: allow Read and Write on that topic; allow Create too, or create it with one compacted partition"
        );
        let refusal = Risk::RightMissing.refusal(&topic, text, "run with no check of upgrades");
        topics::internal_names(layout).next().map(|_| refusal)
    }

    fn write_record(&self, entries: &[Entry]) -> Outcome {
        if entries.is_empty() {
            return Ok(());
        }
        let (topic, headers, mut outbox) = (&self.config.record_topic(), &Headers::new(), Outbox::default());
        for (key, value) in entries {
            let (key, value, timestamp) = (Some(key.as_bytes()), Some(value.as_bytes()), self.wall_ms());
            outbox.push(ProducerRecord {
                topic,
                partition: Some(0),
                key,
                value,
                timestamp,
                headers,
                is_changelog: false,
            });
        }
        let mut producer = self.environment.connector.producer(&self.clients().plain_producer("record"))?;
        producer.partition_count(topic)?;
        producer.send(&mut outbox, &|_| Ok(()))?;
        let deadline = self.now() + TIMING.request_timeout;
        while producer.await_deliveries()? {
            if self.now() >= deadline {
                return Err(Fault::Retriable(format!("could not write to `{topic}` in time")));
            }
        }
        Ok(())
    }
}

impl Recorded {
    /// Why a thread must keep out of the group, which has these members. If it may stay and `has_tasks`, this version
    /// becomes the current one.
    ///
    /// It gives [`Fault::Halted`] where another version has run or is running, which calls for start-up's checks anew.
    pub fn admit(&self, application: &Application, members: &[String], has_tasks: bool) -> Outcome<Option<String>> {
        let Application { admin, version, .. } = application;
        let is_other = |member: &String| {
            MemberMetadata::parse(member).and_then(|it| it.version).is_some_and(|id| id != version.id())
        };
        if !has_tasks && !members.iter().any(is_other) {
            return Ok(None);
        }
        admin.partition_count(&application.config.record_topic())?.ok_or(Fault::Halted)?;
        loop {
            let mut deployed = application.read_record()?.ok_or(Fault::Halted)?;
            let conflict = application.conflict(&deployed, members);
            let is_incumbent = deployed.current().is_none_or(|current| version.conflict_with(current).is_none());
            if !is_incumbent && (conflict.is_some() || deployed.current() != self.predecessor.as_ref()) {
                return Err(Fault::Halted);
            }
            if conflict.is_some() || !has_tasks {
                return Ok(conflict);
            }
            // It is read again, since a write that another has come before does not count.
            match &deployed.succeed(version, &self.accepted)[..] {
                [] => return Ok(None),
                entries => application.write_record(entries)?,
            }
            info!(version = version.id(), "recorded this version as deployed");
        }
    }
}

pub fn read_entries(reader: &LogReader, topic: &str) -> Outcome<Vec<Entry>> {
    let mut entries = Vec::new();
    reader.scan(topic, [(0, 0)], |record| {
        let [key, value] =
            [record.key, record.value].map(|it| String::from_utf8_lossy(it.unwrap_or_default()).into_owned());
        entries.push((key, value));
        ControlFlow::Continue(())
    })?;
    Ok(entries)
}

fn waiting_for(member: &str, reason: &str) -> String {
    format!("waiting for `{member}` to leave the group, since {reason}")
}

struct Evidence<'a> {
    application: &'a Application,
    cluster: &'a PartitionCounts,
    waits: bool,
}

impl Evidence<'_> {
    /// `None` if there is no such topic.
    fn open(&self, topic: &str) -> Outcome<Option<(LogReader, i32)>> {
        self.cluster.get(topic).map(|&count| Ok((self.application.log_reader("record")?, count))).transpose()
    }
}

impl Cluster for Evidence<'_> {
    type Error = Fault;

    fn has_changelog(&self, store: &str) -> Outcome<bool> {
        let topic = self.application.config.changelog_of(store);
        let Some((reader, count)) = self.open(&topic)? else { return Ok(false) };
        let partitions = (0..count).map(|partition| -> Partition { (topic.clone(), partition) });
        reader.has_records(&*self.application.admin, partitions.collect())
    }

    fn has_unread_records(&self, name: &str) -> Outcome<bool> {
        let topic = self.application.config.internal_topic(name);
        let Some((reader, count)) = self.open(&topic)?.filter(|_| !self.waits) else { return Ok(false) };
        Ok(unread_records::count_unread(self.application, &reader, &topic, count)? > 0)
    }

    /// Markers are deleted only long after their copy.
    fn copied(&self, store: &str) -> Outcome<Copied> {
        let topic = self.application.config.markers_of(store);
        let Some((reader, count)) = self.open(&topic)? else { return Ok(Copied::Wholly) };
        Ok(match reader.markers(&topic, 0..count)?.values().filter(|marker| marker.is_done()).count() {
            0 => Copied::Nothing,
            done if done < count as usize => Copied::Partly,
            _ => Copied::Wholly,
        })
    }
}
