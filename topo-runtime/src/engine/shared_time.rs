//! Shares time between the tasks on both sides of a repartition topic, from what they commit with their offsets.
//!
//! A reader goes by the slowest writer that has a backlog, and by the oldest result that a writer still delays. An
//! input with no backlog holds nothing back: once a writer has read all that its input had when the readers had seen
//! some time, that time has come for the writer too. It is told so, and emits what it has delayed.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::clocks::{NEVER, UNLIMITED};
use super::progress::inputs_seen_key;
use super::time_flow::{Crossing, Exit};
use super::{Progress, SourceId, Timing};

/// One partition that a task reads. Every `end` must be looked up after every `committed` and `progress`.
#[derive(Clone, Copy)]
pub struct PartitionReport<'a> {
    /// Any number that stays the topic's own.
    pub topic: usize,
    pub source: SourceId,
    pub partition: i32,
    /// The next offset to read, or zero.
    pub committed: i64,
    pub progress: &'a Progress,
    /// The high watermark.
    pub end: i64,
}

/// What one round of reports allows. It stays true however late a task hears of it.
#[derive(Default)]
pub struct Promises {
    pub(super) crossings: Vec<Promise>,
    /// By partition and sink: the time that has come for its writer.
    pub(super) told: BTreeMap<(i32, usize), i64>,
    /// The topics whose readers have seen a later time than they may go by.
    pub waits: Vec<Wait>,
    /// By report: the time that has come for an input partition, whatever its own timestamps are.
    pub floors: Vec<i64>,
}

pub(super) struct Promise {
    /// No record in order will follow `ends` with an earlier timestamp.
    pub limit: i64,
    /// By partition.
    pub ends: BTreeMap<i32, i64>,
}

/// Why time is held back behind a repartition topic.
#[derive(Clone, Copy)]
pub struct Wait {
    pub source: SourceId,
    /// The index of the report of the partition that it waits for.
    pub report: usize,
    /// How far time has come, if it has begun.
    pub time: Option<i64>,
}

/// The time that has come for one input partition, whatever its own timestamps are.
struct Floor {
    time: i64,
    /// An end of the partition, and what the clocks below it had seen before it was looked up.
    next: Option<(i64, i64)>,
}

impl Floor {
    const NONE: Self = Self { time: NEVER, next: None };

    fn raise(&mut self, report: &PartitionReport<'_>, seen: i64) -> i64 {
        for candidate in [self.next.take(), Some((report.end, seen))].into_iter().flatten() {
            match candidate {
                (end, time) if report.committed >= end => self.time = self.time.max(time),
                _ => _ = self.next.get_or_insert(candidate),
            }
        }
        self.time
    }
}

/// Turns rounds of reports into promises.
pub struct SharedTime {
    timing: Arc<Timing>,
    /// By the sink or the source whose time it follows, and by topic and partition.
    floors: BTreeMap<(usize, usize, i32), Floor>,
}

impl SharedTime {
    pub fn new(timing: Arc<Timing>) -> Self {
        Self { timing, floors: BTreeMap::new() }
    }

    /// For each repartition topic that needs it, its source and those of its writers. All their partitions report.
    pub fn sources(&self) -> impl Iterator<Item = Vec<SourceId>> {
        self.timing.flow.crossings.iter().map(|Crossing { source, exits, .. }| {
            let upstream = exits.iter().flat_map(|exit| exit.inputs.iter().chain(&exit.repartitions));
            upstream.chain([source]).map(|&node| SourceId(node)).collect()
        })
    }

    /// Whether a writer can have records to write although no partition has any to read.
    pub(crate) fn has_delays(&self) -> bool {
        self.timing.flow.crossings.iter().flat_map(|crossing| &crossing.exits).any(|exit| exit.can_wait)
    }

    /// `is_exact` says that no backlog can arise before the next round, so that an idle input sets no limit at all.
    pub fn update(&mut self, reports: &[PartitionReport<'_>], is_exact: bool) -> Promises {
        let mut by_source: BTreeMap<usize, Vec<(usize, &PartitionReport<'_>)>> = BTreeMap::new();
        reports.iter().enumerate().for_each(|report| by_source.entry(report.1.source.0).or_default().push(report));
        let of = |source: &usize| by_source.get(source).into_iter().flatten().copied();
        let crossings = &self.timing.flow.crossings;

        // By source. What has been seen behind a later repartition topic counts without waiting for a commit between.
        let mut seen: BTreeMap<usize, i64> = BTreeMap::new();
        for Crossing { source, seen_key, exits } in crossings.iter().rev() {
            let committed = of(source).filter_map(|(_, report)| report.progress.processors.get(seen_key));
            let time = committed.chain(seen.get(source)).copied().fold(NEVER, i64::max);
            for &source in exits.iter().flat_map(|exit| &exit.repartitions).chain([source]) {
                seen.entry(source).and_modify(|other| *other = time.max(*other)).or_insert(time);
            }
        }

        let (mut promises, inputs_seen) = (Promises::default(), inputs_seen_key());
        for report in reports {
            let seen = report.progress.processors.get(&inputs_seen).map_or(NEVER, |&seen| seen);
            let floor = self.floors.entry((report.source.0, report.topic, report.partition)).or_insert(Floor::NONE);
            promises.floors.push(floor.raise(report, seen));
        }
        for Crossing { source, exits, .. } in crossings {
            let (seen, mut slowest) = (seen[source], (UNLIMITED, 0));
            for exit in exits {
                for (index, report) in exit.inputs.iter().flat_map(of) {
                    let floor = self.floors.entry((exit.sink, report.topic, report.partition));
                    let floor = floor.or_insert(Floor::NONE).raise(report, seen);
                    promises.floors[index] = promises.floors[index].max(floor);
                    let told = promises.told.entry((report.partition, exit.sink)).or_insert(floor);
                    *told = floor.min(*told);
                    let time = match report.progress.processors.get(&exit.time_key) {
                        _ if is_exact && report.committed >= report.end => UNLIMITED,
                        time => time.map_or(floor, |&time| floor.max(time)),
                    };
                    slowest = slowest.min((time.min(limit(exit, report)), index));
                }
                for (index, report) in exit.repartitions.iter().flat_map(of) {
                    promises.told.entry((report.partition, exit.sink)).or_insert(seen);
                    // The cause lies further upstream if time also waits behind that topic.
                    let upstream = promises.waits.iter().find(|wait| wait.source == report.source);
                    slowest = slowest.min((limit(exit, report), upstream.map_or(index, |wait| wait.report)));
                }
            }
            let (limit, report) = slowest;
            if limit < seen {
                promises.waits.push(Wait { source: SourceId(*source), report, time: (limit >= 0).then_some(limit) });
            }
            let ends = of(source).map(|(_, report)| (report.partition, report.end)).collect();
            promises.crossings.push(Promise { limit, ends });
        }
        promises
    }
}

impl Timing {
    /// How many commits, one after the other, may be needed until a task knows that time has come.
    ///
    /// Each repartition topic on the way takes one, and so does a writer that must first emit what it has delayed.
    pub fn commits_to_share_time(&self) -> u32 {
        let mut by_source: BTreeMap<usize, u32> = BTreeMap::new();
        for Crossing { source, exits, .. } in &self.flow.crossings {
            let before = |exit: &Exit| {
                let upstream = exit.repartitions.iter().filter_map(|source| by_source.get(source)).copied();
                upstream.fold(u32::from(exit.can_wait), u32::max)
            };
            by_source.insert(*source, 1 + exits.iter().map(before).max().unwrap_or(0));
        }
        by_source.into_values().max().unwrap_or(1)
    }
}

/// What the task of `report` has committed as the limit of `exit`. Until it has, it may hold any record.
fn limit(exit: &Exit, report: &PartitionReport<'_>) -> i64 {
    let unknown = if exit.can_wait { NEVER } else { UNLIMITED };
    report.progress.processors.get(&exit.limit_key).copied().unwrap_or(unknown)
}
