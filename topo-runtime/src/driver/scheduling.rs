//! Hands the records that wait in a driver's topics to its tasks.

use std::rc::Rc;

use super::Driver;
use super::snapshot::{KeptRecord, to_owned};
use super::topics::{PartitionId, ReadBy, Topic};
use crate::error::Result;
use crate::incoming::Incoming;
use crate::record::Record;
use crate::record_log::Raw;

impl Driver<'_> {
    /// Processes what is pending, earliest first. Like Kafka's test driver, it flushes after each record.
    pub(super) fn finish_work(&mut self) -> Result<()> {
        if self.is_stepped {
            return Ok(());
        }
        self.process_pending()?;
        if self.sharing.is_needed { self.settle_time() } else { Ok(()) }
    }

    #[inline]
    pub(super) fn process_pending(&mut self) -> Result<()> {
        loop {
            for position in 0..self.topics.newly_pending.len() {
                self.schedule(self.topics.newly_pending[position]);
            }
            self.topics.newly_pending.clear();
            let Some(id) = self.topic_heap.pop() else { return Ok(()) };
            self.process_next(id)?;
        }
    }

    #[inline]
    pub(super) fn process_next(&mut self, id: PartitionId) -> Result<()> {
        let mut buffer = std::mem::take(&mut self.buffers.current);
        let result = self.process_first(id, &mut buffer);
        self.buffers.current = buffer;
        result
    }

    /// Puts a partition on the heap, if it has a record to read.
    #[inline]
    pub(super) fn schedule(&mut self, id: PartitionId) {
        let timestamp = self.next_timestamp(id);
        self.topics.by_name[id.topic.0].partitions[id.partition].scheduled = timestamp.is_some();
        if let Some(timestamp) = timestamp.filter(|_| !self.is_stepped) {
            self.topic_heap.push(timestamp, id);
        }
    }

    #[inline]
    pub(super) fn next_timestamp(&mut self, id: PartitionId) -> Option<i64> {
        let read_by = self.read_by(id.topic);
        let Topic { full_name, partitions, .. } = &mut self.topics.by_name[id.topic.0];
        let queue = &mut partitions[id.partition];
        match read_by {
            ReadBy::Local { source, first_task } if self.tasks[first_task].extracts_timestamps(source) => {
                let task = &mut self.tasks[first_task + id.partition];
                let first = queue.pending.iter().next();
                // Processing the record meets the same error, and reports it.
                first.map(|raw| {
                    task.timestamp(source, &incoming(full_name, id, queue.offset, &raw)).unwrap_or(raw.timestamp)
                })
            }
            ReadBy::Local { .. } => queue.pending.first_timestamp(),
            ReadBy::Global(_) => queue.pending.first_timestamp().and(Some(i64::MIN)),
            ReadBy::Unknown | ReadBy::Nobody => {
                queue.pending.clear();
                None
            }
        }
    }

    fn process_first(&mut self, id: PartitionId, buffer: &mut Vec<u8>) -> Result<()> {
        let Topic { full_name, partitions, read_by, paused, internal, .. } = &mut self.topics.by_name[id.topic.0];
        let queue = &mut partitions[id.partition];
        queue.scheduled = false;
        if *paused {
            return Ok(());
        }
        let Some(raw) = queue.pending.pop(buffer) else { return Ok(()) };
        let (name, offset, read_by) = (Rc::clone(full_name), queue.offset, *read_by);
        queue.offset += 1;
        if self.keeps_input && !*internal {
            let (topic, partition) = (name.to_string(), id.partition as i32);
            self.kept_input.push(KeptRecord { topic, partition, offset, record: to_owned(raw.clone()) });
        }
        let has_next = queue.pending.len() > 0;
        // The time of the next record may depend on that of this one.
        let next_waits = has_next
            && matches!(read_by, ReadBy::Local { source, first_task } if self.tasks[first_task].takes_partition_time(source));
        queue.scheduled = next_waits;
        if next_waits {
            self.topics.newly_pending.push(id);
        } else if has_next {
            self.schedule(id);
        }
        let record = incoming(&name, id, offset, &raw);
        let (task, source) = match read_by {
            ReadBy::Local { source, first_task } => (first_task + id.partition, source),
            ReadBy::Global(source) => (self.tasks.len(), source),
            ReadBy::Unknown | ReadBy::Nobody => return Ok(()),
        };
        let is_stepped = self.is_stepped;
        self.run_task(task, |task, output| {
            task.process(source, &record, output)?;
            if is_stepped { Ok(()) } else { task.flush(output) }
        })
    }
}

fn incoming<'a>(topic: &'a str, id: PartitionId, offset: i64, raw: &'a Raw<'_>) -> Incoming<'a> {
    let Record { key, value, timestamp, ref headers, .. } = *raw;
    Incoming { topic, partition: id.partition as i32, offset, timestamp, headers, key, value }
}
