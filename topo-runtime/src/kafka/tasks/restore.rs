//! Brings a store up to the end of its changelog.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{ControlFlow, Range};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use rdkafka::Offset;
use rdkafka::consumer::Consumer;
use tracing::info;

use super::offset_metadata::OffsetMetadata;
use super::state::{self, Lease};
use crate::incoming::Incoming;
use crate::kafka::failure::fault::{Doing, Fault, Outcome};
use crate::kafka::records::batch_reader::Message;
use crate::kafka::records::partition_queue::{self, Fetcher, PartitionQueue};
use crate::kafka::records::record_queue::RecordQueue;
use crate::kafka::setup::clients::ClientSetup;
use crate::kafka::setup::cluster::{self, Cluster, Offsets, Partition, REQUEST_TIMEOUT, RETRY_PAUSE};

const REPORT_INTERVAL: Duration = Duration::from_secs(5);
/// In offsets. A look ahead costs one more fetch.
const LONG_RESTORE: i64 = 20_000;
const LOOK_AHEAD: i64 = 64;

pub(in crate::kafka) type Commits = BTreeMap<Partition, (i64, OffsetMetadata)>;

/// A consumer outside the group, which sees committed records only.
pub(in crate::kafka) struct ChangelogReader(Fetcher);

impl ChangelogReader {
    pub fn new(settings: &ClientSetup) -> Outcome<Self> {
        Ok(Self(Arc::new(settings.create(settings.logs())?)))
    }

    pub fn serve(&self) -> Outcome {
        partition_queue::serve(&self.0)
    }

    /// For each partition, the offset before which no transaction is open.
    pub fn stable_ends(&self, partitions: impl IntoIterator<Item = Partition>) -> Outcome<Offsets> {
        cluster::offsets(&self.0, partitions, Offset::End)
    }

    /// The end of each partition, once no transaction is open before it. One that a dead member left open hides the
    /// committed records after it.
    pub fn settled_ends(&self, cluster: &Cluster, partitions: &[Partition]) -> Outcome<Offsets> {
        let ends = cluster.offsets(partitions.iter().cloned(), Offset::End)?;
        let stable = self.stable_ends(partitions.iter().cloned())?;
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

    /// The same with their metadata. librdkafka waits for transactions that hold offsets to end.
    pub fn commits(&self, partitions: impl IntoIterator<Item = Partition>) -> Outcome<Commits> {
        let (mut commits, doing) = (BTreeMap::new(), "read the committed offsets, which an open transaction may hold");
        let list = cluster::to_list(partitions.into_iter().map(|partition| (partition, Offset::Invalid)));
        if list.count() == 0 {
            return Ok(commits);
        }
        // A missing right shows here only as a time-out, and as itself in the client's queue.
        let answer =
            self.0.committed_offsets(list, REQUEST_TIMEOUT).doing(doing).or_else(|fault| self.serve().and(Err(fault)));
        for entry in answer?.elements() {
            entry.error().doing(doing)?;
            if let Offset::Offset(offset) = entry.offset() {
                let offset_metadata = OffsetMetadata::decode(entry.metadata());
                commits.insert((entry.topic().to_owned(), entry.partition()), (offset, offset_metadata));
            }
        }
        Ok(commits)
    }

    /// A queue that fetches nothing yet.
    pub fn open(&self, topic: &str, partition: i32) -> Outcome<PartitionQueue> {
        PartitionQueue::open(&self.0, topic, partition)
    }

    pub fn read(&self, topic: &str, partition: i32, from: i64) -> Outcome<PartitionQueue> {
        let mut partition_queue = self.open(topic, partition)?;
        partition_queue.fetch(from)?;
        Ok(partition_queue)
    }

    /// Wipes each store whose last record is not where its checkpoint says. Offsets alone would not show that a
    /// changelog was cut short and has grown again.
    pub fn verify(&self, stores: Vec<(&mut Lease<'_>, &str, i32)>) -> Outcome {
        let mut pending = Vec::new();
        for (lease, topic, partition) in stores {
            let checkpoint = lease.checkpoint().filter(|_| !lease.is_verified());
            if let Some((&[end], Some(expected))) = checkpoint.as_ref().map(|it| (&it.offsets[..], it.last_record)) {
                pending.push((lease, self.read(topic, partition, end - 1)?, (end - 1, expected)));
            }
        }
        for (lease, partition_queue, expected) in pending {
            let found = self.first_record(partition_queue)?;
            if found != Some(expected) {
                lease.wipe("its last record is no longer in its changelog")?;
            }
        }
        Ok(())
    }

    /// Whether any of these partitions has a committed record, or has had some deleted.
    pub fn has_records(&self, cluster: &Cluster, partitions: BTreeSet<Partition>) -> Outcome<bool> {
        if cluster.offsets(partitions.clone(), Offset::Beginning)?.values().any(|&start| start > 0) {
            return Ok(true);
        }
        for ((topic, partition), end) in self.stable_ends(partitions)? {
            if end > 0 && self.first_record(self.read(&topic, partition, 0)?)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn first_record(&self, partition_queue: PartitionQueue) -> Outcome<Option<(i64, u64)>> {
        let mut first = None;
        self.visit(partition_queue, |record| {
            let (key, value) = (record.key().unwrap_or_default(), record.value().unwrap_or_default());
            first = Some((record.offset(), state::fingerprint(key, value)));
            ControlFlow::Break(())
        })?;
        Ok(first)
    }

    /// Reads some partitions from the given offsets, each to its end or until `visit` has seen enough of it.
    pub fn scan(
        &self,
        topic: &str,
        starts: impl IntoIterator<Item = (i32, i64)>,
        mut visit: impl FnMut(&Message) -> ControlFlow<()>,
    ) -> Outcome {
        let queues = starts.into_iter().map(|(partition, from)| self.read(topic, partition, from));
        for partition_queue in queues.collect::<Outcome<Vec<_>>>()? {
            self.visit(partition_queue, &mut visit)?;
        }
        Ok(())
    }

    fn visit(
        &self,
        mut partition_queue: PartitionQueue,
        mut visit: impl FnMut(&Message) -> ControlFlow<()>,
    ) -> Outcome {
        let deadline = Instant::now() + REQUEST_TIMEOUT * 4;
        while Instant::now() < deadline {
            match partition_queue.peek()?.map(&mut visit) {
                Some(ControlFlow::Break(())) => return Ok(()),
                Some(ControlFlow::Continue(())) => partition_queue.pop(),
                None if partition_queue.is_at_end() => return Ok(()),
                None => {
                    self.serve()?;
                    thread::park_timeout(RETRY_PAUSE);
                }
            }
        }
        Err(Fault::Retriable(format!("`{}` did not answer", partition_queue.topic)))
    }
}

/// How the log tells of a reading.
#[derive(Clone, Copy)]
pub(in crate::kafka) struct Verbs {
    pub begun: &'static str,
    pub going: &'static str,
    pub done: &'static str,
}

const RESTORING: Verbs = Verbs { begun: "restoring", going: "still restoring", done: "restored" };

/// The reading of one partition up to a known end.
pub(in crate::kafka) struct Restore {
    pub record_queue: RecordQueue,
    store: &'static str,
    verbs: Verbs,
    offsets: Range<i64>,
    records: u64,
    started: Instant,
    reported: Instant,
    done: bool,
    /// Whether it goes on past the end, once it is done.
    follows: bool,
    /// Whether it is still reading the last records, before it starts with the first.
    looks_ahead: bool,
}

impl Restore {
    pub fn new(partition_queue: PartitionQueue, store: &'static str, offsets: Range<i64>) -> Self {
        Self::with_verbs(partition_queue, store, offsets, RESTORING)
    }

    pub fn with_verbs(partition_queue: PartitionQueue, store: &'static str, offsets: Range<i64>, verbs: Verbs) -> Self {
        let (topic, partition) = (&*partition_queue.topic, partition_queue.partition);
        info!(store, partition, topic, from = offsets.start, to = offsets.end, "{}", verbs.begun);
        let now = Instant::now();
        Self {
            record_queue: RecordQueue::new(partition_queue, offsets.start),
            store,
            verbs,
            offsets,
            records: 0,
            started: now,
            reported: now,
            done: false,
            follows: false,
            looks_ahead: false,
        }
    }

    pub fn following(self) -> Self {
        Self { follows: true, ..self }
    }

    /// Has it begin with a look at the last records, unless it is too short to gain from that.
    pub fn look_ahead_first(&mut self) {
        if self.offsets.end - self.offsets.start > LONG_RESTORE {
            (self.looks_ahead, self.record_queue.next) = (true, self.offsets.end - LOOK_AHEAD);
        }
    }

    /// Shows those records to `foresee` once they have arrived, and says whether that is still to come.
    pub fn look_ahead(&mut self, foresee: impl FnMut(&Incoming<'_>) -> Outcome) -> Outcome<bool> {
        if self.looks_ahead && (self.apply(LOOK_AHEAD as usize, foresee)? > 0 || self.is_at_end()) {
            self.record_queue.stop()?;
            (self.looks_ahead, self.record_queue.next) = (false, self.offsets.start);
            self.record_queue.fetch()?;
        }
        Ok(self.looks_ahead)
    }

    /// Lets it go on up to a later end.
    pub fn extend(&mut self, end: i64) {
        self.offsets.end = self.offsets.end.max(end);
    }

    /// Applies up to `limit` records that have arrived, and says how many.
    pub fn step(&mut self, limit: usize, apply: impl FnMut(&Incoming<'_>) -> Outcome) -> Outcome<usize> {
        let count = self.apply(limit, apply)?;
        if !self.done {
            self.records += count as u64;
            self.done = self.is_at_end();
            self.report();
        }
        Ok(count)
    }

    /// It is not enough that the broker has no more to give: a new leader may show less than the known end.
    fn is_at_end(&self) -> bool {
        self.record_queue.next >= self.offsets.end
    }

    fn apply(&mut self, limit: usize, mut apply: impl FnMut(&Incoming<'_>) -> Outcome) -> Outcome<usize> {
        let mut count = 0;
        while count < limit {
            self.record_queue.load()?;
            let is_wanted = |record: &Incoming<'_>| record.offset < self.offsets.end || (self.done && self.follows);
            let Some(record) = self.record_queue.head().filter(is_wanted) else {
                break;
            };
            apply(&record)?;
            self.record_queue.advance();
            count += 1;
        }
        Ok(count)
    }

    fn report(&mut self) {
        let (store, partition, records) = (self.store, self.record_queue.partition_queue.partition, self.records);
        if self.done {
            info!(store, partition, records, elapsed = ?self.started.elapsed(), "{}", self.verbs.done);
        } else if self.reported.elapsed() >= REPORT_INTERVAL {
            self.reported = Instant::now();
            let percent =
                (self.record_queue.next - self.offsets.start) * 100 / (self.offsets.end - self.offsets.start).max(1);
            info!(store, partition, records, percent, "{}", self.verbs.going);
        }
    }

    #[cfg(feature = "metrics")]
    pub fn offsets_left(&self) -> i64 {
        if self.done { 0 } else { self.offsets.end - self.record_queue.next }
    }

    pub fn is_done(&self) -> bool {
        self.done
    }
}
