//! The copy of one partition of an old changelog, into the new changelog and into the local store.

use std::collections::BTreeMap;
use std::ops::Range;

use topo_core::description::StoreKind;
use topo_runtime::Headers;
use topo_runtime::runner::{Incoming, StoreId, Task};
use tracing::info;

use crate::client::{LogReader, ProducerRecord};
use crate::config::TIMING;
use crate::model::{Fault, MARKER_KEY, Marker, Migration, Moment, Outcome, TaskId};
use crate::protocol::{CopyAction, CopyEvent, CopyObstacle, CopyProtocol, Every, TakenOver};
use crate::startup::migrations::CopyMarkers;
use crate::startup::{Application, migrations};
use crate::task::{LogLabels, OpenTask, RecordWriter, Restore, TaskContext};
use crate::threads::sender::handle::Sender;
use crate::threads::sender::messages::{Request, Response};
use crate::threads::sender::thread::SenderSetup;

const COPY_BATCH: usize = 1000;
/// How many keys may wait for a later record to replace a value that did not convert.
const MOST_FAILURES: usize = 1000;

const COPYING: LogLabels = LogLabels { begun: "copying", going: "still copying", done: "read the old changelog" };
const KEEPING: LogLabels =
    LogLabels { begun: "keeping a partition that was never taken over", going: "still restoring", done: "restored" };
const REMOVING_STRAYS: LogLabels =
    LogLabels { begun: "checking what the changelog had before", going: "still checking", done: "checked" };

/// It holds a producer, so a state updater runs one at a time.
pub struct ChangelogCopy<'a> {
    context: &'a TaskContext,
    pub task: TaskId,
    pub store: StoreId,
    migration: Migration,
    protocol: CopyProtocol,
    sender: Sender,
    pub reading: Option<Restore>,
    /// Where the new changelog ended at the last commit, and the fingerprint before that if this attempt wrote it.
    reached: (i64, Option<u64>),
    commits: Every,
    /// By key. A changelog also has values that were replaced since, and those need not convert.
    failures: BTreeMap<Vec<u8>, topo_runtime::Error>,
    buffer: Vec<u8>,
    started: Moment,
}

impl<'a> ChangelogCopy<'a> {
    /// The local store must be empty.
    pub fn begin(task: &OpenTask<'a>, store: StoreId, migration: &Migration, reader: &LogReader) -> Outcome<Self> {
        let (context, partition) = (task.context, task.id.partition);
        let (Application { admin, environment, .. }, started) = (&*context.application, context.now());
        let Migration { old_changelog, new_changelog, markers, .. } = migration;
        let mut sender = Sender::start(SenderSetup {
            environment: environment.clone(),
            client: context.clients().copier(&format!("{markers}-{partition}")),
            topics: [markers.clone(), new_changelog.clone()].into(),
            keeps_records: false,
        })?;
        // From here on, no earlier owner can write. If a later one fences this producer, its first commit fails.
        sender.call(Request::Initialize)?;
        let logs = [old_changelog, new_changelog].map(|topic| (topic.clone(), partition));
        let (ends, starts) = (reader.settled_ends(&**admin, &logs)?, admin.starts(logs.clone())?);
        let [old, new] = logs.map(|log| starts[&log]..ends[&log]);
        let marker =
            Marker::begun(migration.former, context.prepared.topic_id(new_changelog), environment.platform.random());
        let mut copy = Self {
            context,
            task: task.id,
            store,
            migration: migration.clone(),
            protocol: CopyProtocol::new(marker),
            sender,
            reading: None,
            reached: (new.end, None),
            commits: Every::new(TIMING.copy_commit_interval, started),
            failures: BTreeMap::new(),
            buffer: Vec::new(),
            started,
        };
        let CopyMarkers { own, back } = migrations::markers(reader, migration, true, partition..=partition)?;
        let unmarked = if migration.old_markers.is_some() { TakenOver::NotBegun } else { TakenOver::Never };
        let (last, taken_over) = (own.into_values().next(), back.into_values().next().map_or(unmarked, TakenOver::By));
        copy.apply(CopyEvent::Fenced { old, new, last, taken_over }, &task.engine, reader).map(|()| copy)
    }

    /// Does some of the work that has arrived, and says whether there was any.
    pub fn step(&mut self, engine: &mut Task<'_>, reader: &LogReader) -> Outcome<bool> {
        self.sender.poll()?;
        let count = match &mut self.reading {
            Some(reading) if self.protocol.is_keeping() => {
                let restore =
                    |record: &Incoming<'_>| engine.restore(self.store, record).map_err(|it| self.context.fault_of(it));
                reading.step(COPY_BATCH, self.context.now(), restore)?
            }
            _ if self.protocol.is_removing_strays() => self.remove_strays(engine)?,
            _ => self.copy(engine)?,
        };
        if self.reading.take_if(|reading| reading.is_done()).is_some() {
            self.apply(CopyEvent::ReadToEnd, engine, reader)?;
            return Ok(true);
        }
        if !self.protocol.is_keeping() && self.commits.is_due(self.context.now()) {
            self.commit(engine, reader)?;
        }
        self.sender.serve(count > 0);
        Ok(count > 0)
    }

    /// Once it is done, the offset up to which the store holds the new changelog, and the fingerprint before that.
    pub fn reached(&self) -> Option<(i64, Option<u64>)> {
        self.protocol.marker.is_done().then_some(self.reached)
    }

    fn apply(&mut self, event: CopyEvent, engine: &Task<'_>, reader: &LogReader) -> Outcome {
        let old_changelog = &self.migration.old_changelog;
        let actions = self.protocol.on(event).map_err(|obstacle| match obstacle {
            CopyObstacle::OtherRecords => migrations::has_other_records(&self.migration),
            CopyObstacle::TakenByAnother => {
                Fault::Retriable(format!("another owner has begun to copy `{old_changelog}`"))
            }
            CopyObstacle::FinishedByAnother => {
                Fault::Retriable(format!("an earlier owner has just finished copying `{old_changelog}`"))
            }
        })?;
        actions.into_iter().try_for_each(|action| match action {
            CopyAction::CommitMarker => self.commit_marker(engine, reader),
            CopyAction::ReadOld(offsets) => self.read(reader, false, COPYING, offsets),
            CopyAction::ReadEarlierAttempts(offsets) => self.read(reader, true, REMOVING_STRAYS, offsets),
            CopyAction::ReadOwn(offsets) => self.read(reader, true, KEEPING, offsets),
            CopyAction::CheckEntries => self.check_entries(engine),
        })
    }

    fn last_marker(&self, reader: &LogReader) -> Outcome<Option<Marker>> {
        Ok(reader.markers(&self.migration.markers, [self.task.partition])?.into_values().next())
    }

    fn read(&mut self, reader: &LogReader, is_new: bool, labels: LogLabels, offsets: Range<i64>) -> Outcome {
        let Migration { store, old_changelog, new_changelog, .. } = &self.migration;
        let topic = if is_new { new_changelog } else { old_changelog };
        let queue = reader.read(topic, self.task.partition, offsets.start)?;
        reader.consumer.look_up(topic);
        self.reading = Some(Restore::new(queue, offsets.end, store.name(), labels, self.context.now()));
        Ok(())
    }

    fn copy(&mut self, engine: &mut Task<'_>) -> Outcome<usize> {
        let Self { context, store, migration, protocol, sender, reading: Some(reading), failures, buffer, .. } = self
        else {
            return Ok(0);
        };
        let migrates = engine.migrates(*store);
        // A versioned store keeps the values that were replaced.
        let most_failures = if migration.store.kind() == StoreKind::Versioned { 0 } else { MOST_FAILURES };
        reading.step(COPY_BATCH, context.now(), |old| {
            let Some(key) = old.key else { return Ok(()) };
            match engine.convert(*store, old, buffer) {
                Ok(new) => {
                    failures.remove(key);
                    protocol.marker.unconverted |= !migrates && new.value.is_some();
                    engine.restore(*store, &new).map_err(|error| context.fault_of(error))?;
                    sender.write(changelog_record(&migration.new_changelog, &new))
                }
                Err(error) if failures.len() >= most_failures || !error.is_about_data() => Err(context.fault_of(error)),
                Err(error) => {
                    failures.insert(key.to_vec(), error);
                    Ok(())
                }
            }
        })
    }

    fn remove_strays(&mut self, engine: &Task<'_>) -> Outcome<usize> {
        let Self { context, store, migration, sender, reading: Some(reading), .. } = self else { return Ok(0) };
        reading.step(COPY_BATCH, context.now(), |earlier| {
            let (Some(key), Some(_)) = (earlier.key, earlier.value) else { return Ok(()) };
            let stray = engine.read_store(*store, |store| store.tombstone_if_absent(key, earlier.timestamp));
            let Some(timestamp) = stray.map_err(|error| context.fault_of(error))? else { return Ok(()) };
            let tombstone = Incoming { value: None, timestamp, headers: &Headers::new(), ..*earlier };
            sender.write(changelog_record(&migration.new_changelog, &tombstone))
        })
    }

    fn check_entries(&mut self, engine: &Task<'_>) -> Outcome {
        let fault_of = |error| self.context.fault_of(error);
        for (key, error) in std::mem::take(&mut self.failures) {
            if !engine.read_store(self.store, |store| Ok(store.has_expired(&key))).map_err(fault_of)? {
                return Err(fault_of(error));
            }
        }
        let Err(error) = engine.check_sample(self.store) else { return Ok(()) };
        self.context.state.check()?;
        if !error.is_about_data() {
            return Err(fault_of(error));
        }
        Err(migrations::cannot_take_over(&self.migration, &error))
    }

    fn commit_marker(&mut self, engine: &Task<'_>, reader: &LogReader) -> Outcome {
        self.sender.write(ProducerRecord {
            topic: &self.migration.markers,
            partition: Some(self.task.partition),
            key: Some(MARKER_KEY),
            value: Some(&self.protocol.marker.encode()),
            timestamp: self.context.application.wall_ms(),
            headers: &Headers::new(),
            is_changelog: false,
        })?;
        self.commit(engine, reader)
    }

    fn commit(&mut self, engine: &Task<'_>, reader: &LogReader) -> Outcome {
        self.sender.call(Request::CommitRecords)?;
        if let Some((_, (offset, fingerprint))) = self.sender.tails.pop_first() {
            self.reached = (offset, Some(fingerprint));
        }
        if self.protocol.marker.is_done() {
            let (store, elapsed) = (self.migration.store.name(), self.context.now() - self.started);
            info!(store, partition = self.task.partition, ?elapsed, "copied a partition");
        } else if let Response::Initialized { has_new_epoch: true } = self.sender.call(Request::Initialize)? {
            self.apply(CopyEvent::FencedAgain { last: self.last_marker(reader)? }, engine, reader)?;
        }
        Ok(())
    }
}

fn changelog_record<'r>(topic: &'r str, record: &Incoming<'r>) -> ProducerRecord<'r> {
    let Incoming { partition, key, value, timestamp, headers, .. } = *record;
    ProducerRecord { topic, partition: Some(partition), key, value, timestamp, headers, is_changelog: true }
}
