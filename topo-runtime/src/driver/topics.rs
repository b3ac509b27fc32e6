//! The topics of a driver, and the records that wait in their partitions.

use std::rc::Rc;

use foldhash::fast::RandomState;
use indexmap::IndexMap;
use topo_core::description::{Description, NodeKind};

use super::layout::TaskLayout;
use super::recording::{Target, Write};
use crate::engine::{Destination, Outgoing, Output, Partition, SourceId};
use crate::error::Result;
use crate::partitioning::murmur;
use crate::record::Headers;
use crate::record_log::Log;

/// What a partitioner is told in a driver with a single task. With one, a rehearsal would not see it change.
const NOMINAL_PARTITIONS: i32 = 120;

/// The index of a topic in [`Topics::by_name`].
#[derive(Clone, Copy)]
pub(super) struct TopicId(pub usize);

#[derive(Clone, Copy)]
pub(super) struct PartitionId {
    pub topic: TopicId,
    pub partition: usize,
}

pub(super) struct Topic {
    /// With the application id, if it is internal and the const has one.
    pub full_name: Rc<str>,
    pub internal: bool,
    pub read_by: ReadBy,
    /// Whether the topology leaves its records unread for now.
    pub paused: bool,
    pub partitions: Vec<Queue>,
    /// What the user has yet to read, if the topology writes to it and that is kept.
    pub output: Option<Log>,
    /// How many records the user has read, by partition.
    pub taken: Vec<i64>,
    /// How many records had no key. They take the partitions in turn.
    unkeyed: usize,
}

/// One partition, as the topology reads it.
#[derive(Default)]
pub(super) struct Queue {
    pub pending: Log,
    /// Of the first pending record.
    pub offset: i64,
    /// Whether the driver will come to it without being told.
    pub scheduled: bool,
}

/// Which tasks read a topic, and through which source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ReadBy {
    /// The tasks have not been asked yet.
    Unknown,
    Nobody,
    /// The tasks of the later partitions follow that of the first.
    Local {
        source: SourceId,
        first_task: usize,
    },
    Global(SourceId),
}

pub(super) struct Topics {
    pub by_name: IndexMap<String, Topic, RandomState>,
    /// The partitions that have had a record pending since the driver last looked, in that order.
    pub newly_pending: Vec<PartitionId>,
    /// What was written to stores and repartition topics, if that is recorded.
    pub writes: Option<Vec<Write>>,
    description: Description,
    /// Of every topic that is not internal.
    partition_count: usize,
    is_partitioned: bool,
    /// By node, and by store.
    sinks: Vec<Option<TopicId>>,
    changelogs: Vec<Option<TopicId>>,
}

impl Topics {
    pub fn new(description: &Description, layout: &TaskLayout, keep_internal: bool) -> Self {
        let (by_name, newly_pending, writes, sinks, changelogs) = Default::default();
        let (description, partition_count) = (*description, layout.external_partitions());
        let is_partitioned = layout.partitions.is_some();
        let mut topics =
            Self { by_name, newly_pending, writes, description, partition_count, is_partitioned, sinks, changelogs };
        for internal in description.internal_topics() {
            let id = topics.written(internal.name());
            let topic = &mut topics.by_name[id.0];
            topic.internal = true;
            topic.full_name = internal.full_name().unwrap_or(internal.name()).into();
            topic.partitions.resize_with(layout.internal_partitions(internal.name()), Queue::default);
            topic.output.take_if(|_| !keep_internal);
        }
        for node in description.nodes() {
            let topic =
                node.topics().first().filter(|_| node.kind() == NodeKind::Sink).map(|name| topics.written(name));
            topics.sinks.push(topic);
        }
        for store in description.stores() {
            let topic = store.changelog().and_then(|name| topics.by_name.get_index_of(name)).map(TopicId);
            let topic = topic.filter(|&topic| keep_internal && topics.by_name[topic.0].internal);
            if let Some(topic) = topic {
                topics.by_name[topic.0].read_by = ReadBy::Nobody;
            }
            topics.changelogs.push(topic);
        }
        for name in description.source_topics() {
            topics.find_or_add(name);
        }
        topics
    }

    /// As [`find_or_add`](Self::find_or_add), for a topic that the topology writes to.
    pub fn written(&mut self, name: &str) -> TopicId {
        let id = self.find_or_add(name);
        let topic = &mut self.by_name[id.0];
        if !topic.internal {
            topic.output.get_or_insert_default();
        }
        id
    }

    pub fn find_or_add(&mut self, name: &str) -> TopicId {
        self.by_name.get_index_of(name).map(TopicId).unwrap_or_else(|| {
            let topic = Topic {
                full_name: name.into(),
                internal: false,
                read_by: ReadBy::Unknown,
                paused: false,
                partitions: (0..self.partition_count).map(|_| Queue::default()).collect(),
                output: None,
                taken: Vec::new(),
                unkeyed: 0,
            };
            TopicId(self.by_name.insert_full(name.to_owned(), topic).0)
        })
    }

    /// Adds a record for the topology to read.
    #[inline]
    pub fn enqueue(
        &mut self,
        id: TopicId,
        partition: Partition<'_>,
        [key, value]: [Option<&[u8]>; 2],
        timestamp: i64,
        headers: &Headers,
    ) {
        let topic = &mut self.by_name[id.0];
        let partition = topic.choose(partition, key);
        let queue = &mut topic.partitions[partition];
        queue.pending.push(key, value, timestamp, headers, partition);
        if !std::mem::replace(&mut queue.scheduled, true) {
            self.newly_pending.push(PartitionId { topic: id, partition });
        }
    }

    pub fn queue(&self, id: PartitionId) -> &Queue {
        &self.by_name[id.topic.0].partitions[id.partition]
    }

    pub fn resume(&mut self, id: TopicId) {
        let topic = &mut self.by_name[id.0];
        topic.paused = false;
        for (partition, queue) in topic.partitions.iter_mut().enumerate() {
            if !std::mem::replace(&mut queue.scheduled, true) {
                self.newly_pending.push(PartitionId { topic: id, partition });
            }
        }
    }

    /// Where a record of a task goes, if anywhere.
    #[inline]
    pub fn place(&mut self, record: Outgoing<'_>) -> Option<PartitionId> {
        if self.writes.is_some() {
            self.record(record);
        }
        let topic = match record.destination {
            Destination::Sink(node) => self.sinks[node.0]?,
            Destination::Changelog(store) => self.changelogs[store.0]?,
            Destination::Topic(name) => self.written(name),
        };
        // A changelog has the partitions of its store's tasks.
        let partition = match (record.destination, record.partition) {
            (Destination::Changelog(_), Partition::Exact(partition)) => partition as usize,
            _ => self.by_name[topic.0].choose(record.partition, record.key),
        };
        Some(PartitionId { topic, partition })
    }

    /// Keeps a record of a task for the user, and for the tasks that read its topic.
    #[inline]
    pub fn append(&mut self, place: PartitionId, [key, value]: [Option<&[u8]>; 2], timestamp: i64, headers: &Headers) {
        let topic = &mut self.by_name[place.topic.0];
        if let Some(output) = &mut topic.output {
            output.push(key, value, timestamp, headers, place.partition);
        }
        if topic.read_by != ReadBy::Nobody {
            self.enqueue(place.topic, Partition::Exact(place.partition as i32), [key, value], timestamp, headers);
        }
    }

    fn nominal_count(&self, actual: usize) -> i32 {
        if self.is_partitioned { actual as i32 } else { NOMINAL_PARTITIONS }
    }

    #[cold]
    fn record(&mut self, Outgoing { destination, partition, timestamp, key, value, .. }: Outgoing<'_>) {
        let target = match destination {
            Destination::Changelog(store) => Target::Store(self.description.stores()[store.0].name()),
            Destination::Sink(node) if self.sinks[node.0].is_some_and(|topic| self.by_name[topic.0].internal) => {
                Target::RepartitionTopic(self.description.nodes()[node.0].topics()[0])
            }
            _ => return,
        };
        let [key, value] = [key, value].map(|bytes| bytes.map(<[u8]>::to_vec));
        let partition = if let Partition::Chosen(partition) = partition { Some(partition) } else { None };
        self.writes.get_or_insert_default().push(Write { target, key, value, timestamp, partition });
    }
}

impl Topic {
    #[inline]
    fn choose(&mut self, partition: Partition<'_>, key: Option<&[u8]>) -> usize {
        let count = self.partitions.len();
        match (partition, key) {
            _ if count == 1 => 0,
            // Only a restored subscription can name a partition that is gone.
            (Partition::Exact(partition) | Partition::Chosen(partition), _) => partition as usize % count,
            (Partition::ByBytes(bytes), _) | (Partition::ByKey, Some(bytes)) => {
                murmur::partition(bytes, count as i32) as usize
            }
            (Partition::ByKey, None) => {
                self.unkeyed += 1;
                (self.unkeyed - 1) % count
            }
        }
    }
}

impl Output for Topics {
    fn partition_count(&mut self, destination: Destination<'_>) -> Result<i32> {
        let Destination::Sink(node) = destination else { return Ok(self.nominal_count(self.partition_count)) };
        let name = self.description.nodes()[node.0].topics()[0];
        let declared =
            self.description.internal_topics().iter().find(|topic| topic.name() == name).and_then(|it| it.partitions());
        Ok(declared.map_or_else(|| self.nominal_count(self.by_name[name].partitions.len()), u32::cast_signed))
    }

    fn send(&mut self, record: Outgoing<'_>) -> Result<()> {
        if let Some(place) = self.place(record) {
            self.append(place, [record.key, record.value], record.timestamp, record.headers);
        }
        Ok(())
    }
}
