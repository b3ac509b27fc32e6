//! Reads changelogs, markers and offsets, and waits for the answers.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use topo_runtime::runner::Incoming;

use super::admin::{Admin, OffsetSpec};
use super::connector::Environment;
use super::consumer::Consumer;
use super::platform::Platform;
use super::record_queue::RecordQueue;
use crate::config::{ClientSetup, TIMING};
use crate::model::{
    BackfillMarker, BackfillMarkers, Commits, Error, Fault, MARKER_VERSION, Marker, Markers, Offsets, Outcome,
    Partition, fingerprint,
};

/// A long backfill leaves many markers. The last one is among this many offsets, unless all those were aborted.
const MARKER_TAIL: i64 = 16;

/// A consumer outside the group, for the thread that calls it.
pub struct LogReader {
    pub consumer: Arc<dyn Consumer>,
    platform: Arc<dyn Platform>,
}

impl LogReader {
    pub fn new(environment: &Environment, setup: &ClientSetup) -> Outcome<Self> {
        Ok(Self { consumer: environment.connector.consumer(setup)?, platform: Arc::clone(&environment.platform) })
    }

    /// For each partition, the offset before which no transaction is open.
    pub fn stable_ends(&self, partitions: impl IntoIterator<Item = Partition>) -> Outcome<Offsets> {
        self.consumer.stable_ends(&Vec::from_iter(partitions))
    }

    /// The end of each partition, once no transaction is open before it. One that a dead member left open hides the
    /// committed records after it.
    pub fn settled_ends(&self, admin: &dyn Admin, partitions: &[Partition]) -> Outcome<Offsets> {
        let ends = admin.offsets(partitions, OffsetSpec::End)?;
        let stable = self.consumer.stable_ends(partitions)?;
        match stable.iter().find(|&(partition, end)| Some(end) < ends.get(partition)) {
            Some(((topic, _), _)) => {
                Err(Fault::Retriable(format!("an earlier owner's transaction is still open in `{topic}`")))
            }
            None => Ok(ends),
        }
    }

    /// The offsets that the application's group has committed. It leaves out the partitions without one.
    pub fn committed(&self, partitions: impl IntoIterator<Item = Partition>) -> Outcome<Offsets> {
        Ok(self.commits(partitions)?.into_iter().map(|(partition, (offset, _))| (partition, offset)).collect())
    }

    /// The same with their metadata.
    pub fn commits(&self, partitions: impl IntoIterator<Item = Partition>) -> Outcome<Commits> {
        self.consumer.commits(&Vec::from_iter(partitions))
    }

    /// A queue that fetches nothing yet.
    pub fn open(&self, topic: &str, partition: i32, next: i64) -> Outcome<RecordQueue> {
        RecordQueue::open(&*self.consumer, (topic.to_owned(), partition), next, self.platform.waker())
    }

    pub fn read(&self, topic: &str, partition: i32, from: i64) -> Outcome<RecordQueue> {
        let mut queue = self.open(topic, partition, from)?;
        queue.fetch().map(|()| queue)
    }

    /// Whether any of these partitions has a committed record, or has had some deleted.
    pub fn has_records(&self, admin: &dyn Admin, partitions: BTreeSet<Partition>) -> Outcome<bool> {
        let partitions = Vec::from_iter(partitions);
        if admin.offsets(&partitions, OffsetSpec::Start)?.values().any(|&start| start > 0) {
            return Ok(true);
        }
        for (partition, end) in self.stable_ends(partitions)? {
            if end > 0 && !self.first_records(&[(partition, 0)].into())?.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The offset and the fingerprint of the first record from each of these offsets on, where there is one.
    pub fn first_records(&self, starts: &Offsets) -> Outcome<BTreeMap<Partition, (i64, u64)>> {
        let mut found = BTreeMap::new();
        self.scan_partitions(starts.clone(), |&Incoming { topic, partition, offset, key, value, .. }| {
            let fingerprint = fingerprint(key.unwrap_or_default(), value.unwrap_or_default());
            found.insert((topic.to_owned(), partition), (offset, fingerprint));
            ControlFlow::Break(())
        })?;
        Ok(found)
    }

    /// Reads some partitions of a topic from the given offsets, each to its end or until `visit` has seen enough of it.
    pub fn scan(
        &self,
        topic: &str,
        starts: impl IntoIterator<Item = (i32, i64)>,
        visit: impl FnMut(&Incoming<'_>) -> ControlFlow<()>,
    ) -> Outcome {
        self.scan_partitions(starts.into_iter().map(|(at, from)| ((topic.to_owned(), at), from)).collect(), visit)
    }

    /// The same for any topics. From an offset that a log does not have, it is read from its start.
    pub fn scan_partitions(&self, starts: Offsets, mut visit: impl FnMut(&Incoming<'_>) -> ControlFlow<()>) -> Outcome {
        let queues = starts.into_iter().map(|((topic, partition), from)| self.read(&topic, partition, from));
        for mut queue in queues.collect::<Outcome<Vec<_>>>()? {
            queue.next = 0;
            self.visit(&mut queue, &mut visit)?;
        }
        Ok(())
    }

    /// The same, but no further than these offsets, however fast a log grows.
    pub fn scan_ranges(
        &self,
        ranges: Vec<(Partition, Range<i64>)>,
        mut visit: impl FnMut(&Incoming<'_>) -> ControlFlow<()>,
    ) -> Outcome {
        let ends: BTreeMap<(&str, i32), i64> =
            ranges.iter().map(|((topic, at), range)| ((&**topic, *at), range.end)).collect();
        self.scan_partitions(
            ranges.iter().map(|(partition, range)| (partition.clone(), range.start)).collect(),
            |record| {
                if record.offset < ends[&(record.topic, record.partition)] {
                    visit(record)
                } else {
                    ControlFlow::Break(())
                }
            },
        )
    }

    fn visit(&self, queue: &mut RecordQueue, mut visit: impl FnMut(&Incoming<'_>) -> ControlFlow<()>) -> Outcome {
        let deadline = self.platform.now() + TIMING.scan_timeout;
        while self.platform.now() < deadline {
            queue.load()?;
            match queue.head().map(|record| visit(&record)) {
                Some(ControlFlow::Break(())) => return Ok(()),
                Some(ControlFlow::Continue(())) => queue.advance(),
                None if queue.is_at_end() => return Ok(()),
                None => {
                    self.consumer.serve()?;
                    self.platform.park(TIMING.retry_pause);
                }
            }
        }
        Err(Fault::Retriable(format!("`{}` did not answer", queue.topic)))
    }

    /// The last committed marker of each of these partitions.
    pub fn markers(&self, topic: &str, partitions: impl IntoIterator<Item = i32>) -> Outcome<Markers> {
        self.last_records(topic, partitions, Marker::decode)
    }

    pub fn backfill_markers(&self, topic: &str, partitions: impl IntoIterator<Item = i32>) -> Outcome<BackfillMarkers> {
        self.last_records(topic, partitions, BackfillMarker::decode)
    }

    fn last_records<T>(
        &self,
        topic: &str,
        partitions: impl IntoIterator<Item = i32>,
        decode: fn(&[u8]) -> Option<T>,
    ) -> Outcome<BTreeMap<i32, T>> {
        // Asking for the ends is quicker than waiting for a fetch that finds nothing.
        let ends = self.stable_ends(partitions.into_iter().map(|partition| (topic.to_owned(), partition)))?;
        let mut last = BTreeMap::new();
        for tail in [MARKER_TAIL, i64::MAX] {
            let unknown = ends.iter().filter(|((_, partition), end)| **end > 0 && !last.contains_key(partition));
            let starts = Vec::from_iter(unknown.map(|((_, partition), end)| (*partition, (end - tail).max(0))));
            self.scan(topic, starts, |record| {
                last.insert(record.partition, decode(record.value.unwrap_or_default()));
                ControlFlow::Continue(())
            })?;
        }
        let known = |(partition, marker): (i32, Option<T>)| match marker {
            Some(marker) => Ok((partition, marker)),
            None => Err(Error::Migration(format!(
                "partition {partition} of `{topic}` does not end in a marker of format {MARKER_VERSION}, which this \
                 release reads"
            ))),
        };
        Ok(last.into_iter().map(known).collect::<Result<_, _>>()?)
    }
}
