//! Shares time between a driver's tasks, as the instances of a service do through their committed offsets.

use std::collections::BTreeMap;

use super::Driver;
use super::topics::{PartitionId, ReadBy, TopicId};
use crate::engine::{PartitionReport, Progress, Promises, SharedTime, SourceId};
use crate::error::{Error, Result};

pub(super) struct Sharing {
    time: SharedTime,
    /// By task.
    commits: Vec<Commit>,
    /// Whether time can be held back once all that is pending has been processed.
    pub is_needed: bool,
}

#[derive(Clone, Default, PartialEq)]
struct Commit {
    progress: Progress,
    /// By topic.
    offsets: BTreeMap<usize, i64>,
}

impl Sharing {
    pub fn new(time: SharedTime) -> Self {
        Self { time, commits: Vec::new(), is_needed: true }
    }
}

#[doc(hidden)]
impl Driver<'_> {
    /// Flushes the caches of each task that `is_chosen` picks, as a commit does. Says whether any has come further.
    pub fn commit(&mut self, mut is_chosen: impl FnMut() -> bool) -> Result<bool, Error> {
        let mut has_changed = false;
        for (index, inputs) in self.inputs_by_task().into_iter().enumerate().filter(|_| is_chosen()) {
            self.run_task(index, |task, output| task.flush(output))?;
            let offsets = inputs.iter().map(|&(id, _)| (id.topic.0, self.topics.queue(id).offset)).collect();
            let commit = Commit { progress: self.tasks[index].saved_progress(), offsets };
            has_changed |= self.sharing.commits[index] != commit;
            self.sharing.commits[index] = commit;
        }
        Ok(has_changed)
    }

    /// Tells each task what the last commits promise.
    pub fn share_time(&mut self) -> Result<(), Error> {
        let (inputs, mut reports) = (self.inputs_by_task(), Vec::new());
        for (inputs, Commit { progress, offsets }) in inputs.iter().zip(&self.sharing.commits) {
            reports.extend(inputs.iter().map(|&(id, source)| {
                let (topic, partition, queue) = (id.topic.0, id.partition as i32, self.topics.queue(id));
                let (committed, end) =
                    (offsets.get(&topic).map_or(0, |it| *it), queue.offset + queue.pending.len() as i64);
                PartitionReport { topic, source, partition, committed, progress, end }
            }));
        }
        let promises = self.sharing.time.update(&reports, !self.is_stepped && !self.is_paused());
        self.advance_time(Some(&promises))
    }
}

impl Driver<'_> {
    /// Shares time until it stands still. Nothing may be pending but in paused topics.
    pub(super) fn settle_time(&mut self) -> Result<()> {
        self.commit(|| true)?;
        loop {
            self.share_time()?;
            self.process_pending()?;
            if !self.commit(|| true)? {
                self.sharing.is_needed = self.is_paused() || self.sharing.time.has_delays();
                return Ok(());
            }
        }
    }

    fn is_paused(&self) -> bool {
        self.topics.by_name.values().any(|topic| topic.paused)
    }

    /// Lets each task go as far as its promises allow, and the records that wait in its inputs.
    pub(super) fn advance_time(&mut self, promises: Option<&Promises>) -> Result<()> {
        for (task, inputs) in self.inputs_by_task().into_iter().enumerate() {
            let inputs: Vec<_> = (inputs.into_iter())
                .map(|(id, source)| (source, self.topics.queue(id).offset, self.next_timestamp(id)))
                .collect();
            let of = |source: SourceId| inputs.iter().filter(move |input| input.0 == source);
            self.run_task(task, |task, output| {
                promises.into_iter().for_each(|promises| task.hear(promises));
                task.limit_inputs(|source| of(source).filter_map(|input| input.2).min());
                task.advance_time(|source| of(source).map(|input| input.1).sum(), output)
            })?;
        }
        Ok(())
    }

    fn inputs_by_task(&mut self) -> Vec<Vec<(PartitionId, SourceId)>> {
        let mut inputs = vec![Vec::new(); self.tasks.len()];
        self.sharing.commits.resize_with(self.tasks.len(), Commit::default);
        for topic in (0..self.topics.by_name.len()).map(TopicId) {
            if let ReadBy::Local { source, first_task } = self.read_by(topic) {
                for partition in 0..self.topics.by_name[topic.0].partitions.len() {
                    inputs[first_task + partition].push((PartitionId { topic, partition }, source));
                }
            }
        }
        inputs
    }
}
