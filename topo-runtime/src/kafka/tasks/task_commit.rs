//! A task's part in a commit.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use rdkafka::{Offset, TopicPartitionList};

use super::offset_metadata::{KnownTopic, OffsetMetadata};
use super::restore::ChangelogReader;
use super::state::Checkpoint;
use super::stream_task::{InputPartition, StreamTask, TaskStore};
use crate::engine::Progress;
use crate::kafka::failure::fault::{Doing, Outcome};
use crate::kafka::lock;
use crate::kafka::records::partition_queue::PartitionQueue;
use crate::kafka::records::producer::StreamsProducer;
use crate::kafka::setup::layout::Changelog;

/// The broker expires the offsets of the inputs that the group does not subscribe to, after a minute at the earliest.
const RECOMMIT_INTERVAL: Duration = Duration::from_secs(30);

impl StreamTask<'_> {
    /// The first step of a commit: empties the caches.
    pub fn flush(&mut self, producer: &mut StreamsProducer) -> Outcome {
        if !self.is_running() {
            return Ok(());
        }
        let instance = self.instance;
        self.drive(producer, |engine, _, collector| engine.flush(collector).map_err(|error| instance.fault_of(error)))?;
        let earlier = self.progress.replace(self.engine.saved_progress());
        let may_expire = self.inputs.len() > 1 && self.committed_at.is_some_and(|at| at.elapsed() >= RECOMMIT_INTERVAL);
        self.is_due |= earlier != self.progress || may_expire;
        Ok(())
    }

    /// Adds the offsets that go with all that it has written. It must have [taken the tails](Self::take_tails).
    pub fn add_offsets(&self, list: &mut TopicPartitionList) -> Outcome {
        let Some(Progress { stream_time, processors }) = self.progress.as_ref().filter(|_| self.needs_commit()) else {
            return Ok(());
        };
        let known = |topic: &str, end| KnownTopic::new(self.instance.prepared.topic_id(topic), end);
        let mut written = Vec::new();
        for TaskStore { id, changelog, reached: (end, _), .. } in &self.stores {
            if let Changelog::Internal(topic) = changelog {
                let latest_time = self.engine.read_store(*id, |store| Ok(store.latest_time()));
                let latest_time = latest_time.map_err(|error| self.instance.fault_of(error))?;
                written.push((topic.as_str(), KnownTopic { latest_time, ..known(topic, *end) }));
            }
        }
        written.extend(self.instance.layout.sub_topology(self.id).repartitions.iter().map(|it| (&**it, known(it, 0))));
        for InputPartition { record_queue, .. } in &self.inputs {
            let PartitionQueue { topic, partition, .. } = &record_queue.partition_queue;
            let topics = std::iter::once((topic.as_str(), known(topic, 0))).chain(written.iter().copied());
            let mut entry = list.add_partition(topic, *partition);
            entry.set_offset(Offset::Offset(record_queue.next)).doing("commit offsets")?;
            entry.set_metadata(OffsetMetadata::new(*stream_time, processors.clone(), topics).encode());
        }
        Ok(())
    }

    /// Offsets that have not moved are still sent along with a write, since they are what fences a transaction.
    fn needs_commit(&self) -> bool {
        self.wrote || self.is_due || self.inputs.iter().any(|input| input.committed != Some(input.record_queue.next))
    }

    /// Notes where its changelogs end. The producer must be flushed.
    pub fn take_tails(&mut self, producer: &StreamsProducer) {
        for TaskStore { changelog, reached, .. } in &mut self.stores {
            if let Changelog::Internal(topic) = changelog
                && let Some((offset, fingerprint)) = producer.take_tail(topic, self.id.partition)
            {
                // In a changelog that was made anew meanwhile the offset is lower, and an older copy would seem whole.
                *reached = (offset.max(reached.0 + 1), Some(fingerprint));
            }
        }
    }

    /// The last step of a commit, once Kafka has it.
    pub fn committed(&mut self) -> Outcome {
        #[cfg(feature = "metrics")]
        self.metrics.publish(&mut self.engine, &self.stores);
        if self.is_running() {
            for input in self.inputs.iter().filter(|_| self.committed_at.is_none()) {
                let id = self.instance.prepared.topic_id(&input.record_queue.partition_queue.topic);
                self.instance.application.state_dir.note_read(id)?;
            }
            if self.needs_commit() {
                (self.wrote, self.is_due, self.committed_at) = (false, false, Some(Instant::now()));
            }
            for InputPartition { record_queue, committed, is_repartition, .. } in &mut self.inputs {
                if committed.replace(record_queue.next) != Some(record_queue.next)
                    && *is_repartition
                    && record_queue.next > 0
                {
                    lock(&self.instance.consumed).insert(record_queue.partition_queue.id(), record_queue.next);
                }
            }
            for TaskStore { changelog, reached, .. } in &mut self.stores {
                let mut queues = self.inputs.iter().map(|input| &input.record_queue);
                if let Changelog::Source(topic) = changelog
                    && let Some(queue) = queues.find(|queue| queue.partition_queue.topic == *topic)
                {
                    *reached = (queue.next, None);
                }
            }
        }
        self.mark_committed()
    }

    /// Tells the stores that all they hold is committed. That is also true after a restore, which reads only
    /// committed records.
    pub(super) fn mark_committed(&mut self) -> Outcome {
        self.engine.checkpoint().map_err(|error| self.instance.fault_of(error))?;
        self.stores.iter().filter(|task_store| !task_store.to_log).try_for_each(
            |TaskStore { lease, changelog, reached: (offset, fingerprint), to_copy, .. }| {
                // A part of a copy is saved only to bound memory. With the old topic's name, no restore resumes from it.
                let topic = to_copy.map(|migration| &*migration.old_changelog).or(changelog.topic());
                let id = |topic| self.instance.prepared.topic_id(topic);
                lease.mark_committed(topic.map(|topic| Checkpoint::new(topic, id(topic), vec![*offset], *fingerprint)))
            },
        )
    }

    /// Whether the group's offsets or the changelogs have something that is not this task's.
    pub fn had_another_owner(&self, reader: &ChangelogReader) -> Outcome<bool> {
        let found = reader.committed(self.inputs.iter().map(|input| input.record_queue.partition_queue.id()))?;
        // A commit that got no answer may have taken effect.
        let mut has_foreign = self.inputs.iter().any(|InputPartition { record_queue, committed, .. }| {
            ![*committed, Some(record_queue.next)].contains(&found.get(&record_queue.partition_queue.id()).copied())
        });
        for TaskStore { changelog, reached: (end, _), .. } in &self.stores {
            if let Changelog::Internal(topic) = changelog {
                reader.scan(topic, [(self.id.partition, *end)], |_| {
                    has_foreign = true;
                    ControlFlow::Break(())
                })?;
            }
        }
        Ok(has_foreign)
    }

    pub fn begin_save(&self) -> Outcome {
        self.stores.iter().try_for_each(|task_store| task_store.lease.begin_save())
    }
}
