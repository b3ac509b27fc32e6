//! Routes the records that a task writes to their topics and partitions.

use std::borrow::Cow;

use topo_core::description::{Description, Node, NodeKind};
use topo_runtime::runner::{Destination, Outgoing, Output, Partition, TopicNames, murmur};
use topo_runtime::{Error, ErrorKind};

use crate::client::ProducerRecord;
use crate::config::Config;
use crate::model::{Fault, Outcome};

/// Takes records on their way to the cluster.
pub trait RecordWriter {
    /// A failure may show only in a later call.
    fn write(&mut self, record: ProducerRecord<'_>) -> Outcome;

    fn partition_count(&mut self, topic: &str) -> Outcome<i32>;
}

/// The names on the cluster of all that tasks write to.
pub struct Routes {
    names: TopicNames,
    /// By the index of the node. Empty where it names no topic.
    sinks: Vec<String>,
    /// By the index of the store.
    changelogs: Vec<String>,
}

impl Routes {
    pub fn new(description: &Description, config: &Config) -> Self {
        let on_cluster = |node: &Node| match (node.kind(), node.topics()) {
            (NodeKind::Sink, [name, ..]) => config.names.resolve(description, name),
            _ => String::new(),
        };
        let changelogs =
            description.stores().iter().map(|store| config.internal_topic(store.changelog().unwrap_or("")));
        let sinks = description.nodes().iter().map(on_cluster).collect();
        Self { names: config.names.clone(), sinks, changelogs: changelogs.collect() }
    }

    pub fn sink_topics(&self) -> impl Iterator<Item = &String> {
        self.sinks.iter().filter(|topic| !topic.is_empty())
    }

    #[inline]
    fn topic(&self, destination: Destination<'_>) -> Cow<'_, str> {
        match destination {
            Destination::Sink(node) => Cow::Borrowed(&self.sinks[node.0]),
            Destination::Changelog(store) => Cow::Borrowed(&self.changelogs[store.0]),
            Destination::Topic(name) => Cow::Owned(self.names.external(name).into_owned()),
        }
    }
}

pub struct RecordCollector<'w> {
    writer: &'w mut dyn RecordWriter,
    routes: &'w Routes,
    /// Kept here, since a processor may swallow the error that it is given.
    pub fault: Option<Fault>,
    pub written: usize,
}

impl<'w> RecordCollector<'w> {
    pub fn new(writer: &'w mut dyn RecordWriter, routes: &'w Routes) -> Self {
        Self { writer, routes, fault: None, written: 0 }
    }

    fn write(&mut self, record: Outgoing<'_>) -> Outcome {
        let Outgoing { destination, partition, timestamp, headers, key, value } = record;
        let (writer, topic) = (&mut *self.writer, &*self.routes.topic(destination));
        let partition = match (partition, key) {
            (Partition::ByKey, None) => None,
            (Partition::ByKey, Some(bytes)) | (Partition::ByBytes(bytes), _) => {
                Some(murmur::partition(bytes, writer.partition_count(topic)?))
            }
            (Partition::Exact(partition) | Partition::Chosen(partition), _) => Some(partition),
        };
        let is_changelog = matches!(destination, Destination::Changelog(_));
        writer.write(ProducerRecord { topic, partition, key, value, timestamp, headers, is_changelog })
    }
}

impl Output for RecordCollector<'_> {
    fn send(&mut self, record: Outgoing<'_>) -> Result<(), Error> {
        self.written += 1;
        if self.fault.is_none() {
            self.fault = self.write(record).err();
        }
        self.fault.as_ref().map_or(Ok(()), |fault| Err(output_error(fault)))
    }

    fn partition_count(&mut self, destination: Destination<'_>) -> Result<i32, Error> {
        let counted = self.writer.partition_count(&self.routes.topic(destination));
        counted.map_err(|fault| output_error(self.fault.get_or_insert(fault)))
    }
}

fn output_error(fault: &Fault) -> Error {
    Error::new(ErrorKind::Output, fault.clone().into_error().to_string())
}
