//! Counts what each stage of a task does, until the runner publishes it.
//!
//! Reading the clock costs as much as a small operator, so a busy task times only some of its stretches of work, and
//! scales them up. A stretch lasts from one change of the running stage to the next, so it is one stage's own time.

use std::time::Instant;

/// About how many stretches are timed between two readings. With fewer than that, all are.
const TIMED_STRETCHES: u64 = 256;
const LONGEST_PERIOD: u64 = 512;

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub records: u64,
    pub nanoseconds: u64,
}

pub(crate) struct Meter {
    /// By stage.
    counts: Vec<Counts>,
    /// How many more stretches begin until one is timed, or the timed one ends.
    countdown: u64,
    /// One in this many is timed.
    period: u64,
    timing: Option<(usize, Instant)>,
    timed: u64,
    /// A fixed distance could fall on the same stage every time.
    random: u32,
    /// The source and the timestamp of the last record.
    last_input: Option<(usize, i64)>,
}

impl Meter {
    pub fn new(stages: usize) -> Self {
        let counts = vec![Counts::default(); stages];
        Self { counts, countdown: 1, period: 1, timing: None, timed: 0, random: 0x9e37_79b9, last_input: None }
    }

    /// A stage gets a record.
    #[inline(always)]
    pub fn enter(&mut self, stage: usize) {
        self.counts[stage].records += 1;
        self.switch(stage);
    }

    /// A stage goes on.
    #[inline(always)]
    pub fn switch(&mut self, stage: usize) {
        self.countdown -= 1;
        if self.countdown == 0 {
            self.read_clock(Some(stage));
        }
    }

    /// No stage runs.
    #[inline(always)]
    pub fn pause(&mut self) {
        if self.timing.is_some() {
            self.read_clock(None);
        }
    }

    #[inline(always)]
    pub fn note_input(&mut self, source: usize, timestamp: i64) {
        self.last_input = Some((source, timestamp));
    }

    #[cold]
    fn read_clock(&mut self, next: Option<usize>) {
        let (now, mut untimed) = (Instant::now(), 0);
        if let Some((stage, start)) = self.timing.take() {
            self.counts[stage].nanoseconds += (now - start).as_nanos() as u64 * self.period;
            self.timed += 1;
            self.random = self.random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            untimed = u64::from(self.random >> 16) % (2 * self.period - 1);
        }
        (self.timing, self.countdown) = match next {
            Some(stage) if untimed == 0 => (Some((stage, now)), 1),
            Some(_) => (None, untimed),
            None => (None, untimed + 1),
        };
    }

    pub fn take_last_input(&mut self) -> Option<(usize, i64)> {
        self.last_input.take()
    }

    /// What each stage has done since the last call.
    pub(super) fn take_counts(&mut self) -> impl Iterator<Item = Counts> {
        self.period = (self.period * std::mem::take(&mut self.timed) / TIMED_STRETCHES).clamp(1, LONGEST_PERIOD);
        self.countdown = self.countdown.min(self.period);
        self.counts.iter_mut().map(std::mem::take)
    }
}
