//! Builds the stores with `.backfill()` from the input that a snapshot has kept.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Driver;
use super::retry::{MOST_RETRIES, MakeTask};
use super::snapshot::{Input, InputPartition, KeptRecord, Snapshot, partition_counts_differ};
use super::topics::ReadBy;
use crate::engine::{Backfill, Progress, Replay, Scope, SourceId, StoreId};
use crate::error::{Error, ErrorKind, Result};
use crate::incoming::Incoming;
use crate::store::{self, Store};

impl KeptRecord {
    fn incoming(&self) -> Incoming<'_> {
        let Self { ref topic, partition, offset, ref record } = *self;
        let (key, value) = (record.key.as_deref(), record.value.as_deref());
        Incoming { topic, partition, offset, timestamp: record.timestamp, headers: &record.headers, key, value }
    }
}

impl<'s> Driver<'s> {
    /// The backfills that are still to be made. They are marked as made in `snapshot`.
    pub(super) fn pending_backfills(&self, backfills: &[Backfill], snapshot: &mut Snapshot) -> Result<Vec<Backfill>> {
        let changelog = |store: StoreId| self.description.stores()[store.0].changelog().unwrap_or_default();
        let mut pending = Vec::new();
        for &backfill in backfills {
            if snapshot.backfilled.get(changelog(backfill.store())) == Some(&true) {
                continue;
            }
            for topic in backfill.stores().map(changelog) {
                // What a rollback has left behind is built again, as on a cluster once the operator has deleted it.
                let is_stale = snapshot.backfilled.insert(topic, true).is_some();
                if snapshot.changelogs.remove(topic).iter().flatten().any(|records| !records.is_empty()) && !is_stale {
                    let problem = format!("`{topic}` has records of its own");
                    return Err(self.refusal(backfill, &problem, "give its store a new name"));
                }
            }
            let is_new =
                |table: &&str| !snapshot.changelogs.contains_key(table) && !snapshot.backfilled.contains_key(table);
            let feeds_table = |input: &Input| self.local_source(&input.name).is_some_and(|it| backfill.feeds_table(it));
            if let Some(table) = backfill.table.map(StoreId).filter(|&table| is_new(&changelog(table)))
                && snapshot.inputs.iter().any(|input| feeds_table(input) && input.read() > 0)
            {
                let problem =
                    format!("the table `{}` is new too, and has no rows", self.description.stores()[table.0].name());
                return Err(self.refusal(
                    backfill,
                    &problem,
                    "give that table a `Materialized` with `.backfill()` as well",
                ));
            }
            pending.extend((!snapshot.inputs.is_empty()).then_some(backfill));
        }
        for (topic, is_current) in &mut snapshot.backfilled {
            *is_current &= self.logged_stores().any(|(_, own)| own == *topic);
        }
        Ok(pending)
    }

    /// Fills the stores of a backfill in the driver's tasks, which have not started, and adds to their `progress`.
    pub(super) fn backfill(
        &mut self,
        backfill: Backfill,
        inputs: &[Input],
        make_task: &MakeTask<'s>,
        progress: &mut [Progress],
    ) -> Result<()> {
        self.check_input(backfill, inputs)?;
        let holders: Vec<usize> = self.holders(backfill.store()).collect();
        let mut retries = 0..MOST_RETRIES;
        let replay = loop {
            let mut replay = self.start_replay(backfill, holders.len(), make_task)?;
            let replayed = match backfill.table {
                Some(table) => self.replay_rows(StoreId(table), &mut replay),
                None => self.replay_input(backfill, inputs, &mut replay),
            };
            let flushed = replayed.and_then(|()| replay.flush(&mut self.topics));
            if replay.take_retry_pause().is_none() || retries.next().is_none() {
                break flushed.map(|()| replay)?;
            }
        };
        for (builder, &task) in replay.builders.values().zip(&holders) {
            let Progress { stream_time, processors, .. } = builder.saved_progress();
            progress[task].merge(stream_time, &processors);
        }
        for store in backfill.stores() {
            let entries = replay.builders.values().map(|builder| builder.read_store(store, Store::compacted_changelog));
            let topic = self.description.stores()[store.0].changelog().unwrap_or_default();
            self.replay(store, topic, &entries.collect::<Result<Vec<_>>>()?, |task, record| {
                task.restore(store, record)
            })?;
        }
        Ok(())
    }

    fn start_replay(&mut self, backfill: Backfill, partitions: usize, make_task: &MakeTask<'s>) -> Result<Replay<'s>> {
        let mut started = |nodes, partition| -> Result<_> {
            let open = &mut |StoreId(store)| Ok(store::in_memory(&self.description.stores()[store]));
            let mut task = make_task(Scope::Replay(nodes), partition, open)?;
            task.stop_logging();
            task.start(Progress::default(), self.clock, &mut self.topics).map(|()| task)
        };
        let router = started(backfill.upstream, 0)?;
        let builders = (0..partitions as i32).map(|partition| Ok((partition, started(backfill.last, partition)?)));
        Ok(Replay::new(backfill, router, builders.collect::<Result<_>>()?, |name| {
            let topic = &self.topics.by_name[name];
            (topic.full_name.to_string(), topic.partitions.len() as i32)
        }))
    }

    fn local_source(&self, topic: &str) -> Option<SourceId> {
        if let ReadBy::Local { source, .. } = self.find_source(topic) { Some(source) } else { None }
    }

    fn check_input(&self, backfill: Backfill, inputs: &[Input]) -> Result<()> {
        let is_read = |input: &&Input| self.local_source(&input.name).is_some_and(|it| backfill.reads(it));
        for input @ Input { name, partitions, .. } in inputs.iter().filter(is_read) {
            let (topic, read) = (&self.topics.by_name[name], input.read());
            if topic.internal {
                if input.unread() > 0 {
                    let problem = format!("`{name}` has unread records, which would count twice");
                    return Err(self.refusal(backfill, &problem, "resume that topic before the snapshot"));
                }
            } else if read > 0 && partitions.len() != topic.partitions.len() {
                return Err(partition_counts_differ(name, partitions.len(), topic.partitions.len()));
            } else if let kept = self.kept_input.iter().filter(|kept| kept.topic == *name).count()
                && (kept as i64) < read
            {
                let problem = format!("the snapshot has {kept} of the {read} records that were read from `{name}`");
                return Err(self.refusal(backfill, &problem, "build each earlier driver with `keep_input(true)`"));
            }
        }
        Ok(())
    }

    fn refusal(&self, backfill: Backfill, problem: &str, help: &str) -> Error {
        let name = self.description.stores()[backfill.store().0].name();
        Error::new(ErrorKind::Usage, format!("the store `{name}` cannot be backfilled: {problem}\nhelp: {help}"))
    }

    fn replay_rows(&mut self, table: StoreId, replay: &mut Replay<'s>) -> Result<()> {
        for (task, partition) in self.holders(table).collect::<Vec<_>>().into_iter().zip(0..) {
            let rows = self.tasks[task].rows_after(table, None, usize::MAX)?;
            rows.iter().try_for_each(|row| replay.row(partition, row, &|_| true, &mut self.topics))?;
        }
        Ok(())
    }

    /// Merges the partitions by timestamp, and on a tie in the order in which the records were read.
    fn replay_input(&mut self, backfill: Backfill, inputs: &[Input], replay: &mut Replay<'s>) -> Result<()> {
        let mut queues = Vec::new();
        for Input { name, partitions, .. } in inputs {
            let Some(source) = self.local_source(name).filter(|&source| backfill.reads(source)) else { continue };
            for (InputPartition { offset, unread, .. }, partition) in partitions.iter().zip(0..) {
                let kept = self.kept_input.iter().enumerate();
                let kept = kept.filter(move |(_, kept)| kept.topic == *name && kept.partition == partition);
                let unread = unread.first().cloned();
                let unread =
                    unread.map(|record| KeptRecord { topic: name.clone(), partition, offset: *offset, record });
                queues.push((source, kept, unread));
            }
        }
        let (mut heads, mut advanced) = (BinaryHeap::new(), 0..queues.len());
        loop {
            for queue in advanced {
                let (source, kept, unread) = &mut queues[queue];
                if let Some((index, next)) = kept.next() {
                    heads.push(Reverse((replay.timestamp(*source, &next.incoming())?, index, queue)));
                } else if let Some(unread) = unread {
                    replay.stop_before(*source, &unread.incoming(), &mut self.topics)?;
                }
            }
            let Some(Reverse((_, index, queue))) = heads.pop() else { return Ok(()) };
            replay.record(queues[queue].0, &self.kept_input[index].incoming(), &|_| true, &mut self.topics)?;
            advanced = queue..queue + 1;
        }
    }
}
