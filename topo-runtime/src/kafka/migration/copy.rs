//! The copy of one partition of an old changelog, into the new changelog and into the local store.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::{Duration, Instant};

use rdkafka::Offset;
use topo_core::description::StoreKind;
use uuid::Uuid;

use super::marker::{self, Marker};
use super::{Migration, checks};
use crate::engine::{StoreId, Task};
use crate::incoming::Incoming;
use crate::kafka::failure::fault::{Fault, Outcome};
use crate::kafka::records::outbox::ProducerRecord;
use crate::kafka::records::producer::StreamsProducer;
use crate::kafka::tasks::restore::{ChangelogReader, Restore, Verbs};
use crate::kafka::threads::instance::Instance;
use crate::kafka::{Error, now_ms};

const BATCH: usize = 1000;
/// Well within any time-out of a transaction.
const COMMIT_INTERVAL: Duration = Duration::from_secs(1);
/// How many keys may wait for a later record to replace a value that did not convert.
const MOST_FAILURES: usize = 1000;

const COPYING: Verbs = Verbs { begun: "copying", going: "still copying", done: "read the old changelog" };
const TIDYING: Verbs = Verbs { begun: "checking an unfinished copy", going: "still checking", done: "checked" };

/// It holds a producer, so a thread runs one at a time.
pub(in crate::kafka) struct Copy<'a> {
    instance: &'a Instance<'a>,
    migration: &'a Migration,
    store: StoreId,
    writer: CopyWriter<'a>,
    marker: Marker,
    /// Of the old changelog.
    end: i64,
    reading: Restore,
    phase: Phase,
    /// By key. A changelog also has values that were replaced since, and those need not convert.
    failures: BTreeMap<Vec<u8>, crate::Error>,
    buffer: Vec<u8>,
    started: Instant,
}

enum Phase {
    /// Reads the old changelog. The range holds what earlier attempts wrote to the new one.
    Copying(Range<i64>),
    /// Reads those earlier attempts. A deletion that they did not reach may since have been compacted away, so each of
    /// their entries that the store does not have gets a tombstone.
    Tidying,
}

struct CopyWriter<'a> {
    producer: StreamsProducer,
    migration: &'a Migration,
    partition: i32,
    /// Where the new changelog ended at the last commit, and the fingerprint before that if this attempt wrote it.
    reached: (i64, Option<u64>),
    next_commit: Instant,
}

impl<'a> Copy<'a> {
    /// The local store must be empty.
    pub fn begin(
        instance: &'a Instance<'a>,
        migration: &'a Migration,
        partition: i32,
        store: StoreId,
        reader: &ChangelogReader,
    ) -> Outcome<Self> {
        let (application, started) = (instance.application, Instant::now());
        let Migration { old_changelog, new_changelog, markers, .. } = migration;
        let mut producer = StreamsProducer::new(&application.clients().copier(&format!("{markers}-{partition}")))?;
        producer.connect([markers, new_changelog].map(String::as_str));
        instance.retry(|| producer.initialize())?;

        // From here on, no earlier owner can write. If a later one fences this producer, its first commit fails.
        let earlier = marker::read(reader, markers, [partition])?.remove(&partition);
        if earlier.as_ref().is_some_and(Marker::is_done) {
            return Err(Fault::Retriable(format!("an earlier owner has just finished copying `{old_changelog}`")));
        }
        let logs = [old_changelog, new_changelog].map(|topic| (topic.clone(), partition));
        let ends = instance.retry(|| reader.settled_ends(&application.cluster, &logs))?;
        let firsts = instance.retry(|| application.cluster.offsets(logs.clone(), Offset::Beginning))?;
        let [old, new] = logs.map(|log| firsts[&log]..ends[&log]);

        let mut writer = CopyWriter { producer, migration, partition, reached: (new.end, None), next_commit: started };
        if earlier.is_none() && new.end > 0 {
            // The records may be those of an owner that has fenced this one.
            return Err(match marker::read(reader, markers, [partition])?.is_empty() {
                true => checks::has_other_records(migration),
                false => Fault::Retriable(format!("another owner is copying `{old_changelog}`")),
            });
        }
        let marker =
            Marker::begun(migration.former, instance.prepared.topic_id(new_changelog), Uuid::new_v4().as_u64_pair().1);
        writer.commit_with(&marker)?;

        let queue = reader.read(old_changelog, partition, old.start)?;
        let (end, reading) = (old.end, Restore::with_verbs(queue, migration.store.name(), old, COPYING));
        let (failures, buffer) = Default::default();
        let phase = Phase::Copying(new);
        Ok(Self { instance, migration, store, writer, marker, end, reading, phase, failures, buffer, started })
    }

    /// Does some of the work that has arrived, and says whether there was any.
    pub fn step(&mut self, engine: &mut Task<'_>, reader: &ChangelogReader) -> Outcome<bool> {
        self.fence_late_requests(reader)?;
        let count = match self.phase {
            Phase::Copying(_) => self.copy(engine)?,
            Phase::Tidying => self.tidy(engine)?,
        };
        if !self.reading.is_done() {
            self.writer.serve(count > 0)?;
        } else {
            self.reading.record_queue.stop()?;
            let earlier = match std::mem::replace(&mut self.phase, Phase::Tidying) {
                Phase::Copying(earlier) => self.check(engine).map(|()| earlier)?,
                Phase::Tidying => 0..0,
            };
            if earlier.is_empty() {
                self.finish()?;
            } else {
                let queue = reader.read(&self.migration.new_changelog, self.writer.partition, earlier.start)?;
                self.reading = Restore::with_verbs(queue, self.migration.store.name(), earlier, TIDYING);
            }
        }
        Ok(count > 0)
    }

    /// The new producer also fences a later owner of the task, if there is one. That one's marker shows it.
    fn fence_late_requests(&mut self, reader: &ChangelogReader) -> Outcome {
        let (Migration { markers, old_changelog, .. }, partition) = (self.migration, self.writer.partition);
        if self.writer.producer.fence_late_requests()?
            && marker::read(reader, markers, [partition])?.values().any(|last| last.attempt != self.marker.attempt)
        {
            return Err(Fault::Retriable(format!("another owner has begun to copy `{old_changelog}`")));
        }
        Ok(())
    }

    fn copy(&mut self, engine: &mut Task<'_>) -> Outcome<usize> {
        let Self { instance, store, writer, marker, failures, buffer, .. } = self;
        let migrates = engine.migrates(*store);
        // A versioned store keeps the values that were replaced.
        let most_failures = if self.migration.store.kind() == StoreKind::Versioned { 0 } else { MOST_FAILURES };
        self.reading.step(BATCH, |old| {
            let Some(key) = old.key else { return Ok(()) };
            match engine.convert(*store, old, buffer) {
                Ok(new) => {
                    failures.remove(key);
                    marker.unconverted |= !migrates && new.value.is_some();
                    engine.restore(*store, &new).map_err(|error| instance.fault_of(error))?;
                    writer.send(&new)
                }
                Err(error) if failures.len() >= most_failures || !error.is_about_data() => {
                    Err(instance.fault_of(error))
                }
                Err(error) => {
                    failures.insert(key.to_vec(), error);
                    Ok(())
                }
            }
        })
    }

    fn tidy(&mut self, engine: &Task<'_>) -> Outcome<usize> {
        let Self { instance, store, writer, .. } = self;
        self.reading.step(BATCH, |earlier| {
            let (Some(key), Some(_)) = (earlier.key, earlier.value) else { return Ok(()) };
            let stray = engine.read_store(*store, |store| store.tombstone_if_absent(key, earlier.timestamp));
            match stray.map_err(|error| instance.fault_of(error))? {
                Some(timestamp) => {
                    writer.send(&Incoming { value: None, timestamp, headers: &crate::Headers::new(), ..*earlier })
                }
                None => Ok(()),
            }
        })
    }

    /// A copy that is marked as done is never made again, so it must be one that the topology can read.
    fn check(&mut self, engine: &Task<'_>) -> Outcome {
        let fault_of = |error| self.instance.fault_of(error);
        for (key, error) in std::mem::take(&mut self.failures) {
            if !engine.read_store(self.store, |store| Ok(store.has_expired(&key))).map_err(fault_of)? {
                return Err(fault_of(error));
            }
        }
        let Err(error) = engine.check_sample(self.store) else { return Ok(()) };
        self.instance.state.check()?;
        if !error.is_about_data() {
            return Err(fault_of(error));
        }
        Err(Fault::Fatal(Error::Migration(format!(
            "`{}` cannot be taken over: {error}\n\
             help: convert its values with `.migrate(f)`; its keys must keep their bytes",
            self.migration.old_changelog
        ))))
    }

    fn finish(&mut self) -> Outcome {
        self.marker.copied_to = Some(self.end);
        self.writer.commit_with(&self.marker)?;
        let (store, partition) = (self.migration.store.name(), self.writer.partition);
        tracing::info!(store, partition, elapsed = ?self.started.elapsed(), "copied a partition");
        Ok(())
    }

    /// Once it is done, the offset up to which the store holds the new changelog, and the fingerprint before that.
    pub fn reached(&self) -> Option<(i64, Option<u64>)> {
        self.marker.is_done().then_some(self.writer.reached)
    }
}

impl CopyWriter<'_> {
    fn send(&mut self, record: &Incoming<'_>) -> Outcome {
        let Incoming { key, value, timestamp, headers, .. } = *record;
        self.producer.send(ProducerRecord {
            topic: &self.migration.new_changelog,
            partition: Some(self.partition),
            key,
            value,
            timestamp,
            headers,
            is_changelog: true,
        })
    }

    fn serve(&mut self, is_busy: bool) -> Outcome {
        if Instant::now() >= self.next_commit { self.commit() } else { self.producer.serve(is_busy) }
    }

    fn commit(&mut self) -> Outcome {
        self.producer.commit_records()?;
        if let Some((offset, fingerprint)) = self.producer.take_tail(&self.migration.new_changelog, self.partition) {
            self.reached = (offset, Some(fingerprint));
        }
        self.next_commit = Instant::now() + COMMIT_INTERVAL;
        Ok(())
    }

    fn commit_with(&mut self, marker: &Marker) -> Outcome {
        self.producer.send(ProducerRecord {
            topic: &self.migration.markers,
            partition: Some(self.partition),
            key: Some(marker::KEY),
            value: Some(&marker.encode()),
            timestamp: now_ms(),
            headers: &crate::Headers::new(),
            is_changelog: false,
        })?;
        self.commit()
    }
}
