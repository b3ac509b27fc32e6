//! Lists of partitions and offsets, in librdkafka's form.

use std::collections::BTreeSet;

use rdkafka::consumer::{BaseConsumer, Consumer as _};
use rdkafka::error::RDKafkaErrorCode as Code;
use rdkafka::{Offset, TopicPartitionList};

use super::errors::Doing;
use super::logs::Logs;
use crate::config::TIMING;
use crate::model::{Commits, Fault, Offsets, Outcome, Partition};

pub fn to_list<'p>(entries: impl IntoIterator<Item = (&'p Partition, Offset)>) -> TopicPartitionList {
    let mut list = TopicPartitionList::new();
    for ((topic, partition), offset) in entries {
        // Only a negative offset is refused, which leaves the entry without one.
        list.add_partition(topic, *partition).set_offset(offset).ok();
    }
    list
}

pub fn commit_list(commits: &Commits) -> Outcome<TopicPartitionList> {
    let mut list = TopicPartitionList::new();
    for ((topic, partition), (offset, metadata)) in commits {
        let mut entry = list.add_partition(topic, *partition);
        entry.set_offset(Offset::Offset(*offset)).doing("commit offsets")?;
        entry.set_metadata(metadata.encode());
    }
    Ok(list)
}

/// The offsets that `which` stands for, under the client's isolation level. A number is a time.
pub fn look_up_offsets(client: &BaseConsumer<Logs>, partitions: &[Partition], which: Offset) -> Outcome<Offsets> {
    if partitions.is_empty() {
        return Ok(Offsets::new());
    }
    ask(client, partitions, which).inspect_err(|_| {
        // librdkafka remembers for minutes that a partition had no leader, and would not ask again by itself.
        let topics: BTreeSet<&str> = partitions.iter().map(|(topic, _)| &**topic).collect();
        topics.iter().try_for_each(|topic| client.fetch_metadata(Some(topic), TIMING.metadata_timeout).map(drop)).ok();
    })
}

fn ask(client: &BaseConsumer<Logs>, partitions: &[Partition], which: Offset) -> Outcome<Offsets> {
    let list = to_list(partitions.iter().map(|partition| (partition, which)));
    let mut offsets = Offsets::new();
    for entry in client.offsets_for_times(list, TIMING.request_timeout).doing("look up offsets")?.elements() {
        let doing = format!("look up the offsets of `{}`", entry.topic());
        entry.error().doing(&doing)?;
        match (entry.offset(), which) {
            (Offset::Offset(offset), _) => drop(offsets.insert((entry.topic().to_owned(), entry.partition()), offset)),
            (Offset::End, Offset::Offset(_)) => {}
            _ => return Err(Fault::code(doing, Code::OffsetNotAvailable)),
        }
    }
    Ok(offsets)
}
