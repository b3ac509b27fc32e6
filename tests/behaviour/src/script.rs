//! Seeded input: few keys, with nulls, tombstones, headers, equal times, disorder, late records and jumps in time.

use std::fmt;

use topo::Record;

use crate::cases::Case;
use crate::transcript::Line;

const STEPS: usize = 150;

/// A record as bytes.
pub type Raw = Record<Option<Vec<u8>>, Option<Vec<u8>>>;

/// One call of a driver.
pub enum Step {
    /// A record for a topic.
    Send(&'static str, Raw),
    /// Milliseconds of the wall clock.
    Advance(u64),
}

/// `SplitMix64`. The recorded answers depend on its numbers, so no library may change them.
pub struct Random(pub u64);

impl Random {
    /// A number from zero up to `bound`.
    pub fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ (mixed >> 31)) % bound
    }

    fn one_in(&mut self, chances: u64) -> bool {
        self.below(chances) == 0
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len() as u64) as usize]
    }
}

/// The steps of one run. Seeds take turns at being dense or sparse, and at starting from zero or across a minute.
pub fn script(case: &Case, seed: u64) -> Vec<Step> {
    let topics = match case.topology.description().source_topics() {
        [] => &["a", "b"],
        named => named,
    };
    let mut random =
        Random(case.name.bytes().fold(seed, |hash, byte| (hash.wrapping_mul(31) + u64::from(byte)) & 0xffff_ffff));
    let pace = if seed.is_multiple_of(2) { 4 } else { 9 };
    let mut now = if seed % 4 < 2 { 0 } else { 59_800 };
    let mut step = |_| {
        if random.one_in(20) {
            return Step::Advance(random.below(100));
        }
        now += if random.one_in(60) { random.pick(&[40, 1000, 130_000]) } else { random.below(pace) };
        let delay = if random.one_in(3) { random.pick(&[4, 12, 45]) } else { 1 };
        let timestamp = now.saturating_sub(random.below(delay)).cast_signed();
        let key = (!random.one_in(15)).then(|| random.pick(&["a", "a", "b", "b", "c", "aa", ""]).into());
        let value = match random.below(30) {
            0..4 => None,
            4 => Some(Vec::new()),
            _ => Some(vec![random.pick(b"aabbcdn"), b'0' + random.below(10) as u8]),
        };
        let mut record = Record::new(key, value, timestamp);
        while random.one_in(4) {
            record
                .headers
                .push(random.pick(&["trace", "gone"]), (!random.one_in(4)).then(|| vec![random.below(256) as u8]));
        }
        Step::Send(random.pick(topics), record)
    };
    (0..STEPS).map(&mut step).collect()
}

/// As the judge reads it.
impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Send(topic, record) => write!(out, "send {topic} {}", Line(record)),
            Self::Advance(ms) => write!(out, "advance {ms}"),
        }
    }
}
