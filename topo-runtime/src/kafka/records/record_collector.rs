//! Routes the records that a task writes to their topics and partitions, and hands them to the producer.

use std::borrow::Cow;

use topo_core::description::Description;

use super::outbox::ProducerRecord;
use super::producer::StreamsProducer;
use crate::engine::{self, Destination, Outgoing, Partition};
use crate::error::{Error, ErrorKind};
use crate::kafka::Config;
use crate::kafka::failure::fault::{Fault, Outcome};
use crate::partitioning::murmur;

/// The names on the cluster of all that tasks write to.
pub(in crate::kafka) struct Routes<'a> {
    config: &'a Config,
    /// By the index of the node. Empty where it names no topic.
    sinks: Vec<String>,
    /// By the index of the store.
    changelogs: Vec<String>,
}

impl<'a> Routes<'a> {
    pub fn new(description: &Description, config: &'a Config) -> Self {
        let on_cluster = |name: &&str| config.names.resolve(description, name);
        let sinks = description.nodes().iter().map(|node| node.topics().first().map(on_cluster).unwrap_or_default());
        let changelogs =
            description.stores().iter().map(|store| config.internal_topic(store.changelog().unwrap_or("")));
        Self { config, sinks: sinks.collect(), changelogs: changelogs.collect() }
    }

    #[inline]
    fn topic(&self, destination: Destination<'_>) -> Cow<'_, str> {
        match destination {
            Destination::Sink(node) => Cow::Borrowed(&self.sinks[node.0]),
            Destination::Changelog(store) => Cow::Borrowed(&self.changelogs[store.0]),
            Destination::Topic(name) => Cow::Owned(self.config.external_topic(name)),
        }
    }
}

pub(in crate::kafka) struct RecordCollector<'w> {
    producer: &'w mut StreamsProducer,
    routes: &'w Routes<'w>,
    /// Kept here, since a processor may swallow the error that it is given.
    pub fault: Option<Fault>,
    pub written: usize,
}

impl<'w> RecordCollector<'w> {
    pub fn new(producer: &'w mut StreamsProducer, routes: &'w Routes<'w>) -> Self {
        Self { producer, routes, fault: None, written: 0 }
    }

    fn write(&mut self, record: Outgoing<'_>) -> Outcome {
        let Outgoing { destination, partition, timestamp, headers, key, value } = record;
        let (producer, topic) = (&mut *self.producer, &*self.routes.topic(destination));
        let partition = match (partition, key) {
            (Partition::ByKey, None) => None,
            (Partition::ByKey, Some(bytes)) | (Partition::ByBytes(bytes), _) => {
                Some(murmur::partition(bytes, producer.partition_count(topic)?))
            }
            (Partition::Exact(partition) | Partition::Chosen(partition), _) => Some(partition),
        };
        let is_changelog = matches!(destination, Destination::Changelog(_));
        producer.send(ProducerRecord { topic, partition, key, value, timestamp, headers, is_changelog })
    }
}

impl engine::Output for RecordCollector<'_> {
    fn send(&mut self, record: Outgoing<'_>) -> Result<(), Error> {
        self.written += 1;
        if self.fault.is_none() {
            self.fault = self.write(record).err();
        }
        self.fault.as_ref().map_or(Ok(()), |fault| Err(output_error(fault)))
    }

    fn partition_count(&mut self, destination: Destination<'_>) -> Result<i32, Error> {
        let counted = self.producer.partition_count(&self.routes.topic(destination));
        counted.map_err(|fault| output_error(self.fault.get_or_insert(fault)))
    }
}

fn output_error(fault: &Fault) -> Error {
    Error::new(ErrorKind::Output, fault.clone().into_error().to_string())
}
