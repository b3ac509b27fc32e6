//! Records that wait to be handed to librdkafka together, so that a busy thread makes few, large requests.

use foldhash::fast::RandomState;
use indexmap::IndexSet;
use topo_runtime::Headers;

const FULL_BYTES: usize = 1 << 20;
const FULL_RECORDS: usize = 8192;
/// In place of a partition or a length.
const NONE: i32 = -1;

#[derive(Clone, Copy)]
#[cfg_attr(test, derive(Debug, PartialEq, Eq))]
pub struct ProducerRecord<'a> {
    pub topic: &'a str,
    /// None leaves it to librdkafka, which is for records without a key.
    pub partition: Option<i32>,
    pub key: Option<&'a [u8]>,
    pub value: Option<&'a [u8]>,
    pub timestamp: i64,
    pub headers: &'a Headers,
    pub is_changelog: bool,
}

#[derive(Default)]
pub struct Outbox {
    topics: IndexSet<String, RandomState>,
    records: Vec<Waiting>,
    /// The keys and values, one after the other.
    bytes: Vec<u8>,
    header_bytes: usize,
}

/// Small, since another core reads it.
#[derive(Clone)]
struct Waiting {
    topic: u32,
    partition: i32,
    start: u32,
    key_length: i32,
    value_length: i32,
    is_changelog: bool,
    timestamp: i64,
    headers: Headers,
}

impl Outbox {
    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.bytes.len() + self.header_bytes >= FULL_BYTES || self.records.len() >= FULL_RECORDS
    }

    pub fn topics(&self) -> impl Iterator<Item = &String> {
        self.topics.iter()
    }

    /// Roughly, the memory that its records take.
    pub fn size(&self) -> usize {
        self.bytes.len() + self.header_bytes + size_of_val(&self.records[..])
    }

    /// Neither it, nor the key, nor the value may have 2 GiB.
    #[inline]
    pub fn push(&mut self, record: ProducerRecord<'_>) {
        let ProducerRecord { topic, partition, key, value, timestamp, headers, is_changelog } = record;
        let (topic, partition, start) = (self.index_of(topic), partition.unwrap_or(NONE), self.bytes.len() as u32);
        let [key_length, value_length] = [key, value].map(|bytes| {
            self.bytes.extend_from_slice(bytes.unwrap_or_default());
            bytes.map_or(NONE, |bytes| bytes.len() as i32)
        });
        self.header_bytes += headers.iter().map(|(key, value)| key.len() + value.map_or(0, <[u8]>::len)).sum::<usize>();
        let headers = headers.clone();
        self.records.push(Waiting {
            topic,
            partition,
            start,
            key_length,
            value_length,
            is_changelog,
            timestamp,
            headers,
        });
    }

    pub fn extend(&mut self, other: &Self) {
        let topics: Vec<u32> = other.topics.iter().map(|topic| self.index_of(topic)).collect();
        let start = self.bytes.len() as u32;
        let moved = |it: &Waiting| Waiting { topic: topics[it.topic as usize], start: start + it.start, ..it.clone() };
        self.records.extend(other.records.iter().map(moved));
        self.bytes.extend_from_slice(&other.bytes);
        self.header_bytes += other.header_bytes;
    }

    #[inline]
    fn index_of(&mut self, topic: &str) -> u32 {
        self.topics.get_index_of(topic).unwrap_or_else(|| self.topics.insert_full(topic.to_owned()).0) as u32
    }

    /// The records of each partition in their order, and for each whether it is the last of its changelog.
    ///
    /// librdkafka walks the records of a partition several times, which is far quicker if it got them in one run.
    pub fn by_partition(&mut self) -> impl Iterator<Item = (ProducerRecord<'_>, bool)> {
        // A record that librdkafka places could land in any partition, so its whole topic keeps its order.
        let mut is_placed = vec![true; self.topics.len()];
        self.records.iter().for_each(|it| is_placed[it.topic as usize] &= it.partition != NONE);
        self.records.sort_by_key(|it| (it.topic, if is_placed[it.topic as usize] { it.partition } else { NONE }));

        let this = &*self;
        this.records.iter().enumerate().map(|(index, waiting)| {
            let Waiting { topic, partition, start, key_length, value_length, is_changelog, timestamp, .. } = *waiting;
            let is_last = this.records.get(index + 1).is_none_or(|it| (it.topic, it.partition) != (topic, partition));
            let mut bytes = &this.bytes[start as usize..];
            let [key, value] = [key_length, value_length].map(|length| bytes.split_off(..length.try_into().ok()?));
            let (topic, partition) = (&*this.topics[topic as usize], (partition != NONE).then_some(partition));
            let headers = &waiting.headers;
            (ProducerRecord { topic, partition, key, value, timestamp, headers, is_changelog }, is_changelog && is_last)
        })
    }

    pub fn clear(&mut self) {
        self.topics.clear();
        self.records.clear();
        self.bytes.clear();
        // A large record or a repeated transaction may have stretched it.
        self.records.shrink_to(FULL_RECORDS);
        self.bytes.shrink_to(2 * FULL_BYTES);
        self.header_bytes = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_partition_keeps_its_order_and_a_changelog_has_one_tail() {
        let (mut headers, none) = (Headers::new(), Headers::new());
        headers.push("name", None);
        let record = |topic, partition, key: Option<&'static [u8]>, timestamp| ProducerRecord {
            topic,
            partition,
            key,
            value: (timestamp % 3 > 0).then(|| &b"value"[timestamp as usize % 6..]),
            timestamp,
            headers: if timestamp == 4 { &headers } else { &none },
            is_changelog: topic == "log",
        };
        let records = [
            record("log", Some(1), Some(b"a"), 0),
            record("mixed", Some(1), Some(b""), 1),
            record("log", Some(0), Some(b"b"), 2),
            record("mixed", None, None, 3),
            record("mixed", Some(0), Some(b"c"), 4),
            record("log", Some(1), Some(b"d"), 5),
        ];
        let (mut first, mut second) = (Outbox::default(), Outbox::default());
        records[..3].iter().for_each(|&record| first.push(record));
        records[3..].iter().for_each(|&record| second.push(record));
        first.extend(&second);

        let expected = [(2, true), (0, false), (5, true), (1, false), (3, false), (4, false)];
        assert_eq!(
            first.by_partition().collect::<Vec<_>>(),
            expected.map(|(index, is_tail)| (records[index], is_tail))
        );
    }
}
