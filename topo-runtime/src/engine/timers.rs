//! Punctuation.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::NodeContext;
use super::progress::short_key;
use crate::error::Result;
use crate::failure::Occasion;
use crate::record_context::RecordContext;

/// The time that a schedule follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Clock {
    /// The latest timestamp of the task's records. It first fires after the first record, and stands still without
    /// input.
    Stream,
    /// The time of day, or the driver's clock. It first fires after one interval.
    Wall,
}

/// A running schedule. Dropping it leaves the schedule running.
#[derive(Clone, Debug)]
#[doc(alias("Cancellable", "Punctuator"))]
pub struct Schedule {
    /// When it fires next. `None` once it has ended.
    due: Rc<Cell<Option<i64>>>,
}

impl Schedule {
    /// Stops it for good.
    pub fn cancel(&self) {
        self.due.set(None);
    }

    fn is_running(&self) -> bool {
        self.due.get().is_some()
    }
}

type TimerCallback<'s> = Box<dyn FnMut(&mut NodeContext<'_, 's>, i64) -> Result<()> + 's>;

struct Timer<'s> {
    interval: i64,
    stage: usize,
    schedule: Schedule,
    action: TimerCallback<'s>,
}

#[derive(Default)]
pub(crate) struct Timers<'s> {
    /// For each clock, by due time and then in the order in which they were queued.
    queues: [BTreeMap<(i64, u64), Timer<'s>>; 2],
    queued: u64,
    /// At this many timers, the cancelled ones are cleared out.
    crowded: usize,
    /// Those that the start of a processor has set, and so will set again, with the keys of their due times.
    lasting: Vec<(String, Schedule)>,
    /// While the processors start.
    resumed: Option<Resumed>,
}

struct Resumed {
    due_times: BTreeMap<String, i64>,
    /// How many schedules have had each name.
    counts: HashMap<String, u32>,
}

impl<'s> Timers<'s> {
    #[inline]
    pub(super) fn has(&self, clock: Clock) -> bool {
        !self.queues[clock as usize].is_empty()
    }

    pub(super) fn resume_from(&mut self, due_times: BTreeMap<String, i64>) {
        self.resumed = Some(Resumed { due_times, counts: HashMap::new() });
    }

    pub(super) fn end_resume(&mut self) {
        self.resumed = None;
    }

    /// Those that the next start goes on with. The latest come first, since they have the most to lose.
    pub(super) fn due_times(&self) -> impl Iterator<Item = (String, i64)> {
        let mut times = Vec::from_iter(self.lasting.iter().filter_map(|(key, it)| Some((key.clone(), it.due.get()?))));
        times.sort_by_key(|&(_, due)| Reverse(due));
        times.into_iter()
    }

    fn queue(&mut self, clock: Clock, timer: Timer<'s>) {
        let Some(due) = timer.schedule.due.get() else { return };
        self.queued += 1;
        self.queues[clock as usize].insert((due, self.queued), timer);
        let count = |queues: &[BTreeMap<_, _>]| queues.iter().map(BTreeMap::len).sum::<usize>();
        if count(&self.queues) > self.crowded {
            self.queues.iter_mut().for_each(|queue| queue.retain(|_, timer| timer.schedule.is_running()));
            self.crowded = 2 * count(&self.queues);
        }
    }
}

impl<'s> NodeContext<'_, 's> {
    /// Calls `action` for the running stage, every `interval` milliseconds.
    pub fn schedule(&mut self, clock: Clock, interval: i64, action: TimerCallback<'s>) -> Schedule {
        let first = match clock {
            Clock::Stream => 0,
            Clock::Wall => self.state.now.saturating_add(interval),
        };
        // An edit upstream changes a node's generated name, but not that of a declared store.
        let node = &self.state.description.nodes()[self.node_id().0];
        let owner = node.stores().iter().min().copied().unwrap_or(node.name());
        let (key, saved) = self.state.timers.resumed.as_mut().map_or((None, None), |Resumed { due_times, counts }| {
            let name = format!("{owner} {clock:?} {interval}");
            let count = counts.entry(name.clone()).and_modify(|count| *count += 1).or_default();
            let key = short_key(&format!("{name} {count}"));
            (Some(key.clone()), due_times.get(&key).copied())
        });
        // An instance whose wall clock was ahead must not put the schedule off.
        let due = saved.map_or(first, |saved| if clock == Clock::Wall { saved.min(first) } else { saved });
        let schedule = Schedule { due: Rc::new(Cell::new(Some(due))) };
        self.state.timers.lasting.extend(key.map(|key| (key, schedule.clone())));
        self.state.timers.queue(clock, Timer { interval, stage: self.state.stage, schedule: schedule.clone(), action });
        schedule
    }

    /// Fires every timer of `clock` that is due at `time`, earliest first, and says whether there was one.
    pub(super) fn punctuate(&mut self, clock: Clock, time: i64) -> Result<bool> {
        let mut fired = false;
        self.state.occasion = if clock == Clock::Stream { Occasion::StreamSchedules } else { Occasion::WallSchedules };
        while let Some(first) = self.state.timers.queues[clock as usize].first_entry().filter(|it| it.key().0 <= time) {
            let ((due, _), mut timer) = first.remove_entry();
            if !timer.schedule.is_running() {
                continue;
            }
            self.state.record_context = RecordContext { timestamp: time, ..RecordContext::default() };
            self.state.stage = timer.stage;
            self.state.meter.switch(timer.stage);
            let result = (timer.action)(self, time).or_else(|error| self.settle(error));
            self.state.meter.pause();
            fired = true;
            // Missed intervals are skipped, not made up for. A timer whose next time would overflow ends.
            let next = (time - (time - due) % timer.interval).checked_add(timer.interval);
            timer.schedule.due.update(|running| running.and(next));
            self.state.timers.queue(clock, timer);
            // A driver can be used after an error, so the timer is put back before the error is returned.
            result?;
        }
        if fired {
            self.state.error_handling.end_round(self.state.round());
        }
        Ok(fired)
    }
}
