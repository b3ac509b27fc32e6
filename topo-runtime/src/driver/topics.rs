//! The topics of a driver, each with one partition.

use std::rc::Rc;

use foldhash::fast::RandomState;
use indexmap::IndexMap;
use topo_core::description::{Description, NodeKind};

use super::log::Log;
use crate::engine::{Destination, Outgoing, Output, SourceId};
use crate::error::Result;

pub(super) struct Topic {
    /// With the application id, if it is internal and the const has one.
    pub full_name: Rc<str>,
    pub internal: bool,
    pub reader: Reader,
    /// What the topology has yet to read.
    pub pending: Log,
    /// What the user has yet to read, if the topology writes to it and that is kept.
    pub output: Option<Log>,
    /// Of the next record that the topology reads.
    pub offset: i64,
    /// How many records the user has read.
    pub taken: i64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reader {
    /// The tasks have not been asked yet.
    Unknown,
    Nobody,
    Local(SourceId),
    Global(SourceId),
}

pub(super) struct Topics {
    pub by_name: IndexMap<String, Topic, RandomState>,
    /// The topics that have had a record pending since the driver last looked, in that order.
    pub woken: Vec<usize>,
    /// By node, and by store.
    sinks: Vec<Option<usize>>,
    changelogs: Vec<Option<usize>>,
}

impl Topics {
    pub fn new(description: &Description, keep_internal: bool) -> Self {
        let mut topics =
            Self { by_name: IndexMap::default(), woken: Vec::new(), sinks: Vec::new(), changelogs: Vec::new() };
        for internal in description.internal_topics() {
            let index = topics.written(internal.name());
            let topic = &mut topics.by_name[index];
            topic.internal = true;
            topic.full_name = internal.full_name().unwrap_or(internal.name()).into();
            topic.output.take_if(|_| !keep_internal);
        }
        for node in description.nodes() {
            let topic =
                node.topics().first().filter(|_| node.kind() == NodeKind::Sink).map(|name| topics.written(name));
            topics.sinks.push(topic);
        }
        for store in description.stores() {
            let topic = store.changelog().and_then(|name| topics.by_name.get_index_of(name));
            let topic = topic.filter(|&topic| keep_internal && topics.by_name[topic].internal);
            if let Some(topic) = topic {
                topics.by_name[topic].reader = Reader::Nobody;
            }
            topics.changelogs.push(topic);
        }
        topics
    }

    /// As [`index`](Self::index), for a topic that the topology writes to.
    pub fn written(&mut self, name: &str) -> usize {
        let index = self.index(name);
        let topic = &mut self.by_name[index];
        if !topic.internal {
            topic.output.get_or_insert_default();
        }
        index
    }

    /// Finds a topic, or makes it.
    pub fn index(&mut self, name: &str) -> usize {
        self.by_name.get_index_of(name).unwrap_or_else(|| {
            let (pending, output) = Default::default();
            let topic = Topic {
                full_name: name.into(),
                internal: false,
                reader: Reader::Unknown,
                pending,
                output,
                offset: 0,
                taken: 0,
            };
            self.by_name.insert_full(name.to_owned(), topic).0
        })
    }
}

impl Output for Topics {
    fn send(&mut self, Outgoing { destination, timestamp, headers, key, value, .. }: Outgoing<'_>) -> Result<()> {
        let index = match destination {
            Destination::Sink(node) => self.sinks[node],
            Destination::Changelog(store) => self.changelogs[store],
            Destination::Topic(name) => Some(self.written(name)),
        };
        let Some(index) = index else { return Ok(()) };
        let topic = &mut self.by_name[index];
        if let Some(output) = &mut topic.output {
            output.push(key, value, timestamp, headers);
        }
        if topic.reader != Reader::Nobody {
            topic.pending.push(key, value, timestamp, headers);
            if topic.pending.len() == 1 {
                self.woken.push(index);
            }
        }
        Ok(())
    }
}
