//! What a driver leaves behind, and how the next one starts from it.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use topo_upgrade::deployed::{Cluster, Copied, Deployed};

use super::Driver;
use super::retry::MakeTask;
use super::topics::{ReadBy, Topic};
use crate::engine::{Backfill, Partition, Progress, StoreId, Task};
use crate::error::{Error, ErrorKind, Result};
use crate::incoming::Incoming;
use crate::record::Record;
use crate::record_log::Raw;
use crate::store::{ChangelogRecord, Store};

/// What an application leaves on its cluster when it stops: its changelogs, the records that it has not read, and how
/// far time had come. Under [`keep_input`](super::DriverBuilder::keep_input), also those that it has read.
#[derive(Clone, Default)]
pub struct Snapshot {
    application_id: Option<&'static str>,
    pub(super) partitions: Option<u32>,
    pub(super) changelogs: Changelogs,
    /// The changelogs that a backfill has filled, each with whether every later version has had its store.
    pub(super) backfilled: BTreeMap<&'static str, bool>,
    former_changelogs: Changelogs,
    pub(super) inputs: Vec<Input>,
    kept_input: Vec<KeptRecord>,
    /// Of the one task of a driver that has no partition count.
    progress: Progress,
    pub(super) clock: i64,
    pub(super) deployed: Deployed,
    /// What earlier versions left under other application ids.
    others: Vec<Snapshot>,
}

/// The records of each partition.
type Changelogs = BTreeMap<&'static str, Vec<Vec<ChangelogRecord>>>;

/// A record that the topology has read from a topic that is not internal.
#[derive(Clone)]
pub(super) struct KeptRecord {
    pub topic: String,
    pub partition: i32,
    pub offset: i64,
    pub record: OwnedRecord,
}

/// A topic that the topology reads.
#[derive(Clone)]
pub(super) struct Input {
    pub name: String,
    internal: bool,
    pub partitions: Vec<InputPartition>,
}

#[derive(Clone)]
pub(super) struct InputPartition {
    pub offset: i64,
    /// Of the task that read it. Kafka keeps that with the committed offset.
    progress: Progress,
    pub unread: Vec<OwnedRecord>,
}

pub(super) type OwnedRecord = Record<Option<Vec<u8>>, Option<Vec<u8>>>;

pub(super) fn to_owned(record: Raw<'_>) -> OwnedRecord {
    let [key, value] = [record.key, record.value].map(|bytes| bytes.map(<[u8]>::to_vec));
    record.with_key(key).with_value(value)
}

/// The parts of the restored snapshot that the topology does not use.
#[derive(Default)]
pub(super) struct Leftovers {
    changelogs: Vec<&'static str>,
    records: Vec<(String, usize)>,
    /// A cluster deletes none of it, so it goes into later snapshots, where a rollback finds it.
    kept: Snapshot,
}

impl Snapshot {
    /// Makes the store of this changelog start empty.
    pub(crate) fn remove_changelog(&mut self, topic: &str) {
        self.changelogs.remove(topic);
        self.backfilled.remove(topic);
    }

    /// As a Java application would leave it, so that a test can see what a refusal prevents.
    #[doc(hidden)]
    #[must_use]
    pub fn without_record(self) -> Self {
        Self { deployed: Deployed::default(), ..self }
    }

    /// The part that a topology with this id would go on from.
    pub(super) fn for_application(&self, id: Option<&str>) -> Option<&Self> {
        let is_other = self.application_id.zip(id).is_some_and(|(own, id)| own != id);
        if is_other { self.others.iter().find(|other| other.application_id == id) } else { Some(self) }
    }

    /// Puts what belongs to `application_id` in front, and the rest among the others.
    fn switch_to(&mut self, application_id: &'static str) {
        let mut others = std::mem::take(&mut self.others);
        let own = others.iter().position(|other| other.application_id == Some(application_id));
        let own = own.map(|own| others.swap_remove(own)).unwrap_or_default();
        others.push(std::mem::replace(self, own));
        self.others = others;
    }
}

impl Cluster for Snapshot {
    type Error = Error;

    fn has_changelog(&self, store: &str) -> Result<bool> {
        let topic = format!("{store}-changelog");
        let partitions = self.changelogs.get(&*topic).or(self.former_changelogs.get(&*topic));
        Ok(partitions.into_iter().flatten().any(|records| !records.is_empty()))
    }

    fn has_unread_records(&self, topic: &str) -> Result<bool> {
        Ok(self.inputs.iter().any(|input| input.internal && input.name == topic && input.unread() > 0))
    }

    /// A driver copies all partitions before it starts.
    fn copied(&self, _: &str) -> Result<Copied> {
        Ok(Copied::Wholly)
    }
}

impl<'s> Driver<'s> {
    /// Its state, for [`DriverBuilder::restore`](super::DriverBuilder::restore). A store without logging is not in it.
    ///
    /// # Errors
    ///
    /// If a store cannot be read.
    pub fn snapshot(&self) -> Result<Snapshot, Error> {
        let mut snapshot = self.leftovers.kept.clone();
        self.deployment.iter().for_each(|deployment| deployment.record_in(&mut snapshot.deployed));
        for (store, topic) in self.logged_stores() {
            let partitions =
                self.holders(store).map(|task| self.tasks[task].read_store(store, Store::compacted_changelog));
            snapshot.changelogs.insert(topic, partitions.collect::<Result<_>>()?);
        }
        let progress: Vec<Progress> = self.tasks.iter().map(Task::saved_progress).collect();
        let inputs = self.topics.by_name.iter().filter_map(|(name, topic)| self.save_input(name, topic, &progress));
        snapshot.inputs.extend(inputs);
        Ok(Snapshot {
            application_id: self.description.application_id(),
            partitions: self.partitions,
            progress: progress[0].clone(),
            clock: self.clock,
            kept_input: self.kept_input.clone(),
            ..snapshot
        })
    }

    /// The changelogs of the restored snapshot that no store has or takes over. Their state is not in use, but later snapshots keep it for a rollback.
    #[must_use]
    pub fn unclaimed_changelogs(&self) -> &[&'static str] {
        &self.leftovers.changelogs
    }

    /// The topics in which the restored snapshot has unread records that no source reads, each with their number. Only a rollback would read them.
    #[must_use]
    pub fn unclaimed_records(&self) -> Vec<(&str, usize)> {
        self.leftovers.records.iter().map(|(topic, count)| (topic.as_str(), *count)).collect()
    }

    pub(super) fn logged_stores(&self) -> impl Iterator<Item = (StoreId, &'static str)> + use<> {
        let stores = self.description.stores().iter().enumerate();
        stores.filter_map(|(index, store)| Some((StoreId(index), store.changelog()?)))
    }

    fn save_input(&self, name: &str, topic: &Topic, progress: &[Progress]) -> Option<Input> {
        let first_task = match self.find_source(name) {
            ReadBy::Local { first_task, .. } => Some(first_task),
            ReadBy::Global(_) => None,
            ReadBy::Unknown | ReadBy::Nobody => return None,
        };
        let partitions = topic.partitions.iter().enumerate().map(|(partition, queue)| {
            let unread = queue.pending.iter().map(to_owned);
            let progress = first_task.map(|first| progress[first + partition].clone());
            InputPartition { offset: queue.offset, progress: progress.unwrap_or_default(), unread: unread.collect() }
        });
        Some(Input { name: name.to_owned(), internal: topic.internal, partitions: partitions.collect() })
    }

    pub(super) fn start_from(
        &mut self,
        mut snapshot: Snapshot,
        backfills: &[Backfill],
        make_task: &MakeTask<'s>,
    ) -> Result<()> {
        if let Some((old, new)) = snapshot.application_id.zip(self.description.application_id())
            && old != new
        {
            self.leftovers.changelogs.extend(snapshot.changelogs.keys());
            snapshot.inputs.iter().for_each(|input| self.leave_unclaimed(input));
            snapshot.switch_to(new);
        }
        let backfills = self.pending_backfills(backfills, &mut snapshot)?;
        (self.leftovers.kept.others, self.leftovers.kept.deployed) = (snapshot.others, snapshot.deployed);
        (self.leftovers.kept.backfilled, self.kept_input) = (snapshot.backfilled, snapshot.kept_input);
        self.restore_stores(snapshot.changelogs, snapshot.former_changelogs)?;
        let mut progress = vec![Progress::default(); self.tasks.len()];
        for input in &snapshot.inputs {
            self.restore_input(input, &mut progress)?;
            self.inherit_progress(input, &mut progress);
        }
        if self.partitions.is_none() {
            progress[0] = snapshot.progress;
        }
        for backfill in backfills {
            self.backfill(backfill, &snapshot.inputs, make_task, &mut progress)?;
        }
        if let Some(global) = &mut self.global {
            global.start(Progress::default(), self.clock, &mut self.topics)?;
        }
        for (task, progress) in self.tasks.iter_mut().zip(progress) {
            task.start(progress, self.clock, &mut self.topics)?;
        }
        // A schedule may have come due while nothing ran.
        self.advance_clock(Duration::ZERO)
    }

    fn restore_stores(&mut self, mut changelogs: Changelogs, mut former: Changelogs) -> Result<()> {
        let mut taken_over = Vec::new();
        for (store, topic) in self.logged_stores() {
            let (current, taken) = (changelogs.remove(topic), former.remove(topic));
            let described = &self.description.stores()[store.0];
            let old = described.formerly().and_then(|name| changelogs.get_key_value(&*format!("{name}-changelog")));
            // A copy back replaces what was taken over.
            match (current.or(taken.filter(|_| old.is_none())), old) {
                (Some(own), Some((old, _))) if own.iter().any(|partition| !partition.is_empty()) => {
                    let name = described.name();
                    let message = format!("the store `{name}` cannot take over `{old}`, since `{topic}` has records");
                    return Err(Error::new(ErrorKind::Usage, message));
                }
                (_, Some((&old, partitions))) => {
                    let mut buffer = Vec::new();
                    self.replay(store, old, partitions, |task, record| {
                        task.restore(store, &task.convert(store, record, &mut buffer)?)
                    })?;
                    self.holders(store).try_for_each(|task| self.tasks[task].check_sample(store))?;
                    taken_over.push(old);
                }
                (Some(own), None) => self.replay(store, topic, &own, |task, record| task.restore(store, record))?,
                (None, None) => {}
            }
        }
        former.extend(taken_over.into_iter().filter_map(|topic| changelogs.remove_entry(topic)));
        self.leftovers.changelogs.extend(changelogs.keys());
        (self.leftovers.kept.changelogs, self.leftovers.kept.former_changelogs) = (changelogs, former);
        Ok(())
    }

    /// Hands each partition of a changelog to the task that has that partition of the store.
    pub(super) fn replay(
        &mut self,
        store: StoreId,
        topic: &str,
        partitions: &[Vec<ChangelogRecord>],
        mut apply: impl FnMut(&mut Task<'_>, &Incoming<'_>) -> Result<()>,
    ) -> Result<()> {
        let tasks: Vec<usize> = self.holders(store).collect();
        // A global store has all the partitions of its topic.
        let is_global = self.description.stores()[store.0].is_global();
        if tasks.len() != partitions.len() && !is_global {
            return Err(partition_counts_differ(topic, partitions.len(), tasks.len()));
        }
        for ((records, &task), partition) in partitions.iter().zip(tasks.iter().cycle()).zip(0..) {
            for (ChangelogRecord { key, value, timestamp, headers, .. }, offset) in records.iter().zip(0..) {
                let (key, value, timestamp) = (Some(&key[..]), value.as_deref(), *timestamp);
                apply(&mut self.tasks[task], &Incoming { topic, partition, offset, timestamp, headers, key, value })?;
            }
        }
        Ok(())
    }

    fn restore_input(&mut self, input: &Input, progress: &mut [Progress]) -> Result<()> {
        let Some(id) = self.input(&input.name).filter(|id| self.topics.by_name[id.0].internal == input.internal) else {
            self.leave_unclaimed(input);
            self.leftovers.kept.inputs.push(input.clone());
            return Ok(());
        };
        let (saved, wanted) = (input.partitions.len(), self.topics.by_name[id.0].partitions.len());
        if saved != wanted {
            // A topic that has been read to its end can be deleted and made anew.
            return if input.unread() == 0 { Ok(()) } else { Err(partition_counts_differ(&input.name, saved, wanted)) };
        }
        for (partition, saved) in input.partitions.iter().enumerate() {
            let topic = &mut self.topics.by_name[id.0];
            topic.partitions[partition].offset = saved.offset;
            if let ReadBy::Local { first_task, .. } = topic.read_by {
                progress[first_task + partition].merge(saved.progress.stream_time, &saved.progress.processors);
            }
            for Record { key, value, timestamp, headers, .. } in &saved.unread {
                let bytes = [key.as_deref(), value.as_deref()];
                self.topics.enqueue(id, Partition::Exact(partition as i32), bytes, *timestamp, headers);
            }
        }
        Ok(())
    }

    /// A repartition topic that was named after a former store hands its progress to the tasks of the new one.
    fn inherit_progress(&self, input: &Input, progress: &mut [Progress]) {
        let Some(former) = input.name.strip_suffix("-repartition").filter(|_| input.internal) else { return };
        let heirs = self.description.stores().iter().enumerate().filter(|(_, store)| store.formerly() == Some(former));
        for (task, saved) in heirs.flat_map(|(store, _)| self.holders(StoreId(store)).zip(&input.partitions)) {
            progress[task].merge(saved.progress.stream_time, &saved.progress.processors);
        }
    }

    fn leave_unclaimed(&mut self, input: &Input) {
        if input.unread() > 0 {
            self.leftovers.records.push((input.name.clone(), input.unread()));
        }
    }
}

impl Input {
    pub fn read(&self) -> i64 {
        self.partitions.iter().map(|partition| partition.offset).sum()
    }

    pub fn unread(&self) -> usize {
        self.partitions.iter().map(|partition| partition.unread.len()).sum()
    }
}

pub(super) fn partition_counts_differ(topic: &str, saved: usize, wanted: usize) -> Error {
    let message = format!("`{topic}` has {saved} partitions in the snapshot, but the topology calls for {wanted}");
    Error::new(ErrorKind::Usage, message)
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Snapshot").field("changelogs", &self.changelogs.keys()).finish_non_exhaustive()
    }
}
