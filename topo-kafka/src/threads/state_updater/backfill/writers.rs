//! A transactional producer for each partition of a store, with the marker that it commits.

use std::collections::{BTreeMap, BTreeSet};

use topo_runtime::Headers;

use crate::client::{LogReader, ProducerRecord};
use crate::model::{BackfillMarker, BackfillMarkers, Fault, Outcome};
use crate::startup::backfills::ResolvedBackfill;
use crate::task::{RecordWriter, TaskContext};
use crate::threads::sender::handle::Sender;
use crate::threads::sender::messages::{Request, Response};
use crate::threads::sender::thread::SenderSetup;

pub struct Writers<'a> {
    context: &'a TaskContext,
    topic: &'a str,
    pub senders: BTreeMap<i32, Sender>,
    pub markers: BackfillMarkers,
}

impl<'a> Writers<'a> {
    /// From here on no earlier owner can write, so the markers that it reads are final. If a later one fences one of
    /// these producers, its first commit fails.
    pub fn fence(
        context: &'a TaskContext,
        backfill: &ResolvedBackfill<'a>,
        partitions: &BTreeSet<i32>,
        reader: &LogReader,
    ) -> Outcome<Self> {
        let topic = backfill.markers;
        let start = |&partition: &i32| {
            let (environment, client) =
                (context.application.environment.clone(), context.clients().copier(&format!("{topic}-{partition}")));
            let topics = [topic.to_owned(), backfill.changelog()].into();
            Ok((partition, Sender::start(SenderSetup { environment, client, topics, keeps_records: false })?))
        };
        let senders = partitions.iter().map(start).collect::<Outcome<_>>()?;
        let mut writers = Self { context, topic, senders, markers: BackfillMarkers::new() };
        writers.call(|| Request::Initialize)?;
        writers.markers = reader.backfill_markers(topic, partitions.iter().copied())?;
        Ok(writers)
    }

    /// Asks all at once, and then waits for each.
    fn call(&mut self, request: impl Fn() -> Request) -> Outcome<Vec<(i32, Response)>> {
        self.senders.values_mut().for_each(|sender| sender.request(request()));
        self.senders.iter_mut().map(|(&partition, sender)| Ok((partition, sender.last_response()?))).collect()
    }

    pub fn serve(&mut self, is_busy: bool) -> Outcome {
        self.senders.values_mut().try_for_each(|sender| sender.poll().map(|()| sender.serve(is_busy)))
    }

    /// Commits each marker, with all that was written to its partition.
    pub fn commit(&mut self, reader: &LogReader) -> Outcome {
        for (&partition, sender) in &mut self.senders {
            sender.write(ProducerRecord {
                topic: self.topic,
                partition: Some(partition),
                key: Some(BackfillMarker::KEY),
                value: Some(&self.markers[&partition].encode()),
                timestamp: self.context.application.wall_ms(),
                headers: &Headers::new(),
                is_changelog: false,
            })?;
        }
        self.call(|| Request::CommitRecords)?;
        if self.markers.values().all(|marker| marker.is_done) {
            return Ok(());
        }
        // A producer that is replaced also fences a later owner, if there is one. That one's marker shows it.
        let responses = self.call(|| Request::Initialize)?.into_iter();
        let replaced = responses.filter(|(_, it)| matches!(it, Response::Initialized { has_new_epoch: true }));
        let last = reader.backfill_markers(self.topic, replaced.map(|(partition, _)| partition))?;
        match last.iter().find(|(partition, last)| self.markers[partition] != **last) {
            Some((partition, _)) => {
                Err(Fault::Retriable(format!("another owner has taken partition {partition} of `{}`", self.topic)))
            }
            None => Ok(()),
        }
    }

    fn sender(&mut self, partition: Option<i32>) -> &mut Sender {
        partition
            .and_then(|it| self.senders.get_mut(&it))
            .expect("a replay writes only the changelogs of its partitions")
    }
}

impl RecordWriter for Writers<'_> {
    fn write(&mut self, record: ProducerRecord<'_>) -> Outcome {
        self.sender(record.partition).write(record)
    }

    fn partition_count(&mut self, topic: &str) -> Outcome<i32> {
        self.sender(self.senders.keys().next().copied()).partition_count(topic)
    }
}
