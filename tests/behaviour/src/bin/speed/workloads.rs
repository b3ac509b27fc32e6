//! Two jobs, each as a topology and as a plain loop. Both forms take bytes, write bytes, and have them read back.

use std::collections::{HashMap, VecDeque};

use topo::{BoxError, Codec, Driver, Topology, topology};
use topo_behaviour_tests::script::Random;

/// How many inputs are sent between two reads of the output.
const BATCH: usize = 100;
const JOIN_WINDOW_MS: i64 = 1000;

pub struct Input {
    pub topic: &'static str,
    pub timestamp: i64,
    /// Empty for null.
    pub key: Vec<u8>,
    pub value: Vec<u8>,
}

/// The number of outputs and the sum of their sizes, by which the forms of a job are checked against each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Total(pub u64, pub u64);

impl Total {
    fn add<V>(&mut self, outputs: Vec<(String, V)>, size: fn(&V) -> u64) {
        self.0 += outputs.len() as u64;
        self.1 += outputs.iter().map(|(key, value)| key.len() as u64 + size(value)).sum::<u64>();
    }
}

topology! {
    const WORD_COUNT: Topology = {
        stream::<Option<String>, String>("lines")
            .flat_map_values(|line| line.to_lowercase().split_whitespace().map(String::from).collect::<Vec<_>>())
            .group_by(|_, word| word.clone())
            .count()
            .to_stream()
            .to("out");
    };

    const JOIN: Topology = {
        stream::<String, String>("left")
            .join(stream::<String, String>("right"), |left, right| format!("{left}+{right}"), JoinWindows("1s"))
            .to("out");
    };
}

/// Lines of ten words, from 10,000 of which a few are common.
pub fn lines(count: usize) -> Vec<Input> {
    let mut random = Random(1);
    let mut word = || {
        let rarity = random.below(10_000) + 1;
        format!("Word{}", random.below(rarity))
    };
    let mut line = || (0..10).map(|_| word()).collect::<Vec<_>>().join(" ");
    (0..count as i64)
        .map(|timestamp| Input { topic: "lines", timestamp, key: Vec::new(), value: line().into() })
        .collect()
}

/// Ten records a millisecond on 5,000 keys, so that a record has one partner on average.
pub fn sides(count: usize) -> Vec<Input> {
    let mut random = Random(2);
    let input = |index: i64| Input {
        topic: ["left", "right"][random.below(2) as usize],
        timestamp: index / 10,
        key: format!("user{}", random.below(5000)).into(),
        value: format!("event{index}").into(),
    };
    (0..count as i64).map(input).collect()
}

fn drive<V: Codec>(topology: &Topology, inputs: &[Input], size: fn(&V) -> u64) -> Result<Total, BoxError> {
    let (mut driver, mut total) = (Driver::new(topology, &())?, Total::default());
    for batch in inputs.chunks(BATCH) {
        for Input { topic, timestamp, key, value } in batch {
            driver.send_at(topic, Some(&key[..]).filter(|key| !key.is_empty()), &value[..], *timestamp)?;
        }
        total.add(driver.read("out")?, size);
    }
    Ok(total)
}

/// The output of a plain loop: encoded records in one buffer.
#[derive(Default)]
struct Written {
    bytes: Vec<u8>,
    /// Where each key and value ends, and the timestamp.
    records: Vec<(usize, usize, i64)>,
}

impl Written {
    fn push(&mut self, key: &str, value: &[u8], timestamp: i64) {
        self.bytes.extend_from_slice(key.as_bytes());
        let key_end = self.bytes.len();
        self.bytes.extend_from_slice(value);
        self.records.push((key_end, self.bytes.len(), timestamp));
    }

    fn read<V: Codec>(&mut self) -> Result<Vec<(String, V)>, BoxError> {
        let (mut outputs, mut start) = (Vec::with_capacity(self.records.len()), 0);
        for (key_end, end, _) in self.records.drain(..) {
            outputs.push((String::decode(&self.bytes[start..key_end])?, V::decode(&self.bytes[key_end..end])?));
            start = end;
        }
        self.bytes.clear();
        Ok(outputs)
    }
}

fn count_size(count: &i64) -> u64 {
    count.cast_unsigned()
}

pub fn word_count_in_topo(lines: &[Input]) -> Result<Total, BoxError> {
    drive(&WORD_COUNT, lines, count_size)
}

/// It has the codecs of the topology: each word goes through a repartition buffer, and counts are kept as bytes.
pub fn word_count_by_hand(lines: &[Input]) -> Result<Total, BoxError> {
    let mut counts = HashMap::<Vec<u8>, [u8; 8]>::new();
    let (mut repartition, mut written, mut total) = (Written::default(), Written::default(), Total::default());
    for batch in lines.chunks(BATCH) {
        for line in batch {
            let text = String::decode(&line.value)?;
            for word in text.to_lowercase().split_whitespace() {
                repartition.push(word, word.as_bytes(), line.timestamp);
            }
            for (word, _value) in repartition.read::<String>()? {
                let count = counts.entry(word.as_bytes().to_vec()).or_default();
                *count = (i64::decode(count)? + 1).to_be_bytes();
                written.push(&word, count, line.timestamp);
            }
        }
        total.add(written.read()?, count_size);
    }
    Ok(total)
}

/// It does less than the topology: it has no repartition, and keeps its counts as numbers.
pub fn word_count_with_shortcuts(lines: &[Input]) -> Result<Total, BoxError> {
    let (mut counts, mut written, mut total) = (HashMap::<String, i64>::new(), Written::default(), Total::default());
    for batch in lines.chunks(BATCH) {
        for line in batch {
            let text = String::decode(&line.value)?;
            for word in text.to_lowercase().split_whitespace() {
                let count = counts.entry(word.to_owned()).or_insert(0);
                *count += 1;
                written.push(word, &count.to_be_bytes(), line.timestamp);
            }
        }
        total.add(written.read()?, count_size);
    }
    Ok(total)
}

pub fn join_in_topo(inputs: &[Input]) -> Result<Total, BoxError> {
    drive(&JOIN, inputs, |joined: &String| joined.len() as u64)
}

/// It relies on ordered input, keeps its values as strings, and expires a key's records when the key comes again.
pub fn join_by_hand(inputs: &[Input]) -> Result<Total, BoxError> {
    let mut windows = HashMap::<String, [VecDeque<(i64, String)>; 2]>::new();
    let (mut written, mut total) = (Written::default(), Total::default());
    for batch in inputs.chunks(BATCH) {
        for input in batch {
            let (key, value, own) =
                (String::decode(&input.key)?, String::decode(&input.value)?, usize::from(input.topic == "right"));
            let sides = windows.entry(key.clone()).or_default();
            for side in &mut *sides {
                while side.front().is_some_and(|(time, _)| *time < input.timestamp - JOIN_WINDOW_MS) {
                    side.pop_front();
                }
            }
            for (_, partner) in &sides[1 - own] {
                let (left, right) = if own == 0 { (&value, partner) } else { (partner, &value) };
                written.push(&key, format!("{left}+{right}").as_bytes(), input.timestamp);
            }
            sides[own].push_back((input.timestamp, value));
        }
        total.add(written.read()?, |joined: &String| joined.len() as u64);
    }
    Ok(total)
}
