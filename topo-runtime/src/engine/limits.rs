//! Holds the clocks and the stores of a task back for the records that are still to come.
//!
//! Two times pass through the graph. A node's *limit* flows downstream: no record that was in order at its input will
//! leave the node with an earlier timestamp. An operator that delays results lowers the limit to the oldest of them,
//! and no clock passes its limit. The time that clocks have *seen* flows upstream, and moves on the clock of such an
//! operator, whose own input may be idle.
//!
//! For example, a left join has an unmatched record of 10:00, and its stream is merged with one that has come to 12:00.
//! The window below has seen 12:00, but stays at 10:00. The join is told 12:00 and emits its record, which lifts the
//! limit. Only then does the window of 10:00 close.

use std::collections::VecDeque;

use topo_core::description::Description;

use super::clocks::{NEVER, UNLIMITED};
use super::progress::{Progress, inputs_seen_key, store_time_key};
use super::shared_time::Promises;
use super::time_flow::{ExpiringStore, Step};
use super::{NodeContext, Output, SourceId, Task, Timing};
use crate::error::Result;
use crate::record_context::RecordContext;

pub(super) struct Limits {
    steps: Vec<Step>,
    stores: Vec<ExpiringStore>,
    /// For each of those, the time that was committed when the task started.
    resumed: Vec<i64>,
    /// By node.
    times: Vec<NodeTimes>,
    repartitions: Vec<Repartition>,
    is_volatile: bool,
    is_shared: bool,
    merges_time: bool,
    /// Whether something has been set from outside since the last pass.
    is_stale: bool,
    /// Whether a pass has emitted results since the last flush.
    pub has_closed: bool,
}

#[derive(Clone, Copy)]
struct NodeTimes {
    /// The limit of the records that reach it, or its store from its cache. That of a source is set from outside.
    arriving: i64,
    leaving: i64,
    /// The same if no input had a backlog, which other tasks can tell for themselves.
    delayed: i64,
    /// The latest time that a clock has seen, here or downstream.
    seen: i64,
    /// For a sink, what the clocks behind its topic have seen.
    told: i64,
}

/// A repartition topic that the task reads.
struct Repartition {
    crossing: usize,
    source: usize,
    /// Offsets, each with the limit that holds once the task has read up to there.
    promised: VecDeque<(i64, i64)>,
}

impl Limits {
    pub fn new(timing: &Timing, is_in_scope: impl Fn(usize) -> bool) -> Self {
        let flow = &timing.flow;
        let steps: Vec<Step> = flow.steps.iter().filter(|step| is_in_scope(step.node)).cloned().collect();
        let read = flow.crossings.iter().enumerate().filter(|(_, crossing)| is_in_scope(crossing.source));
        let unlimited =
            NodeTimes { arriving: UNLIMITED, leaving: UNLIMITED, delayed: UNLIMITED, seen: NEVER, told: NEVER };
        Self {
            stores: flow
                .stores
                .iter()
                .filter(|store| store.writers.iter().any(|&node| is_in_scope(node)))
                .cloned()
                .collect(),
            times: vec![unlimited; timing.moves_time.len()],
            repartitions: (read.map(|(crossing, it)| Repartition { crossing, source: it.source, promised: [].into() }))
                .collect(),
            is_volatile: steps.iter().any(|step| step.is_volatile),
            resumed: Vec::new(),
            is_shared: false,
            merges_time: false,
            is_stale: true,
            has_closed: false,
            steps,
        }
    }

    pub fn resume(&mut self, progress: &Progress, description: &Description) {
        self.resumed = self.stores.iter().map(|it| progress.store_time(&description.stores()[it.store.0])).collect();
    }

    /// Whether a pass must follow each record. One follows each flush.
    #[inline]
    pub fn are_due(&self) -> bool {
        self.is_volatile || self.is_stale
    }

    /// Passes both times through the graph. It runs between records, so the last pass covers all that is in flight.
    pub fn advance(&mut self, context: &mut NodeContext<'_, '_>) -> Result<()> {
        self.is_stale = false;
        self.pass_upstream(context);
        while self.pass_downstream(context)? {
            self.has_closed = true;
            self.pass_upstream(context);
        }
        for ExpiringStore { store, writers, readers, .. } in &self.stores {
            let writes = writers.iter().map(|&node| self.times[node].arriving).fold(UNLIMITED, i64::min);
            let lookups = readers.iter().map(|&node| self.times[node].leaving).fold(UNLIMITED, i64::min);
            context.state.local(*store).hold(writes, lookups)?;
        }
        Ok(())
    }

    fn pass_upstream(&mut self, context: &mut NodeContext<'_, '_>) {
        self.steps.iter().for_each(|step| self.times[step.node].seen = self.times[step.node].told);
        for Step { node, after, clock, follows, .. } in self.steps.iter().rev() {
            let mut seen = self.times[*node].seen;
            for &(store, lag_ms) in follows {
                // A window may start after the latest record.
                let latest = context.state.local(store).latest_time().min(context.state.stream_time);
                seen = seen.max(latest.saturating_sub(lag_ms));
            }
            if let Some((store, _)) = *clock {
                let clock = context.clock(store);
                seen = seen.max(clock.seen);
                if clock.has_waiting_results() {
                    clock.seen = seen;
                }
            }
            self.times[*node].seen = seen;
            after.iter().for_each(|&before| self.times[before].seen = self.times[before].seen.max(seen));
        }
    }

    /// Says whether an operator may have emitted results.
    fn pass_downstream(&mut self, context: &mut NodeContext<'_, '_>) -> Result<bool> {
        self.repartitions.iter().for_each(|it| self.times[it.source].delayed = self.times[it.source].arriving);
        let mut has_closed = false;
        for Step { node, after, clock, cache, .. } in &self.steps {
            let arriving = after.iter().map(|&before| self.times[before].leaving).min();
            let (mut arriving, mut waiting) = (arriving.unwrap_or(self.times[*node].arriving), UNLIMITED);
            if let Some((store, stage)) = *clock {
                context.clock(store).limit = arriving;
                let close_times = context.clock(store).advance();
                if !close_times.is_empty() && context.clock(store).has_waiting_results() {
                    context.close(stage, close_times)?;
                    has_closed = true;
                }
                waiting = context.clock(store).oldest_waiting;
            }
            if let Some(store) = *cache
                && context.state.needs(store).caches_updates
            {
                arriving = arriving.min(context.state.local(store).oldest_cached());
            }
            let delayed = after.iter().map(|&before| self.times[before].delayed).min();
            let times = &mut self.times[*node];
            (times.arriving, times.leaving) = (arriving, arriving.min(waiting));
            times.delayed = delayed.unwrap_or(times.delayed).min(waiting);
        }
        Ok(has_closed)
    }

    fn set(&mut self, source: usize, limit: i64) {
        self.is_stale |= std::mem::replace(&mut self.times[source].arriving, limit) != limit;
    }

    fn has_step(&self, node: usize) -> bool {
        self.steps.binary_search_by_key(&node, |step| step.node).is_ok()
    }
}

impl Task<'_> {
    /// Makes it commit what other tasks go by, and wait behind each repartition topic for its writers' promises.
    pub fn share_time(&mut self) {
        self.limits.is_shared = true;
        self.limits.repartitions.iter().for_each(|it| self.limits.times[it.source].arriving = NEVER);
    }

    /// Before it starts, takes over what the task that it replaces has been promised and told.
    pub(crate) fn inherit_limits(&mut self, replaced: Self) {
        self.limits = replaced.limits;
    }

    /// For inputs that may not be read in the order of time: gives each the earliest time of its next record.
    pub fn limit_inputs(&mut self, next_time: impl Fn(SourceId) -> Option<i64>) {
        for step in 0..self.limits.steps.len() {
            let Step { node, ref after, .. } = self.limits.steps[step];
            if after.is_empty() && self.limits.repartitions.iter().all(|it| it.source != node) {
                self.limits.set(node, next_time(SourceId(node)).unwrap_or(UNLIMITED));
            }
        }
    }

    /// Lets no clock pass `time` from now on.
    pub(super) fn hold_at(&mut self, time: i64, output: &mut dyn Output) -> Result<()> {
        for step in 0..self.limits.steps.len() {
            let Step { node, ref after, .. } = self.limits.steps[step];
            if after.is_empty() {
                self.limits.set(node, time.min(self.limits.times[node].arriving));
            }
        }
        self.end_record(output)
    }

    /// Takes in what the other tasks have promised and seen. It takes effect with [`advance_time`](Self::advance_time).
    pub fn hear(&mut self, promises: &Promises) {
        let (limits, partition) = (&mut self.limits, self.state.partition);
        for index in 0..limits.repartitions.len() {
            let Repartition { crossing, source, ref mut promised } = limits.repartitions[index];
            let (promise, current) = (&promises.crossings[crossing], limits.times[source].arriving);
            let Some(&end) = promise.ends.get(&partition) else { continue };
            if promised.back().map_or(current, |&(_, limit)| limit) != promise.limit {
                promised.push_back((end, promise.limit));
            }
            limits.set(source, current.min(promise.limit));
        }
        for (&(_, sink), &told) in promises.told.range((partition, 0)..=(partition, usize::MAX)) {
            limits.is_stale |= told > limits.times[sink].told && limits.has_step(sink);
            limits.times[sink].told = limits.times[sink].told.max(told);
        }
    }

    /// Closes what the promises allow, given the next offset that it will read of each repartition topic.
    pub fn advance_time(&mut self, position: impl Fn(SourceId) -> i64, output: &mut dyn Output) -> Result<()> {
        for index in 0..self.limits.repartitions.len() {
            let Repartition { source, ref mut promised, .. } = self.limits.repartitions[index];
            let reached = promised.iter().take_while(|(end, _)| *end <= position(SourceId(source))).count();
            let last = promised.drain(..reached).next_back();
            if let Some((_, limit)) = last {
                self.limits.set(source, limit);
            }
        }
        if !self.limits.is_stale {
            return Ok(());
        }
        self.state.record_context = RecordContext { timestamp: self.state.stream_time.max(0), ..Default::default() };
        self.end_record(output)
    }

    /// Says that it reads several topics, so that the one that was read least far keeps its stores' windows open.
    pub fn merge_time(&mut self) {
        self.limits.merges_time = true;
    }

    /// Whether a restore must be told what its task has committed, or else keeps every entry.
    pub fn restores_by_progress(&self) -> bool {
        self.limits.stores.iter().any(|store| store.can_wait || self.limits.merges_time)
    }

    /// Before and during a restore, lets its stores expire what the task had let expire when it committed `progress`.
    pub fn limit_restore(&mut self, progress: &Progress) -> Result<()> {
        self.limits.stores.iter().try_for_each(|&ExpiringStore { store, can_wait, .. }| {
            let described = &self.state.description.stores()[store.0];
            // A record that is out of order may have lowered the limit since, by less than the retention.
            let committed = progress.store_time(described).saturating_sub(described.retention_ms().unwrap_or(0));
            let limit = if can_wait || self.limits.merges_time { committed } else { UNLIMITED };
            self.state.local(store).hold(limit, limit)
        })
    }

    /// Adds what other tasks and a restore go by. The caches must be empty.
    pub(super) fn save_limits(&self, progress: &mut Progress) {
        let (Limits { times, stores, resumed, is_shared: true, .. }, state) = (&self.limits, &self.state) else {
            return;
        };
        for (ExpiringStore { store, readers, can_wait, .. }, &resumed) in stores.iter().zip(resumed) {
            let limit = state.read(*store, |store| Ok(store.limit())).unwrap_or(NEVER);
            let goes_by_clock = readers.is_empty() && state.clocks[store.0].is_some_and(|it| it.close_time != NEVER);
            if (*can_wait || limit != UNLIMITED) && !goes_by_clock {
                let time = limit.min(state.stream_time).max(resumed);
                progress.processors.insert(store_time_key(state.store_name(*store)), time);
            }
        }
        let sources = self.limits.steps.iter().filter(|step| step.after.is_empty());
        progress.processors.extend(
            sources.map(|step| times[step.node].seen).max().map(|it| (inputs_seen_key(), it.max(state.stream_time))),
        );
        for crossing in &state.timing.flow.crossings {
            let mut save = |key: &String, time: i64| progress.processors.insert(key.clone(), time);
            if self.limits.has_step(crossing.source) {
                save(&crossing.seen_key, times[crossing.source].seen);
            }
            for exit in crossing.exits.iter().filter(|exit| self.limits.has_step(exit.sink)) {
                let NodeTimes { leaving, delayed, .. } = times[exit.sink];
                let read_to = exit.measured_at.iter().map(|&node| state.latest[node]).fold(NEVER, i64::max);
                save(&exit.time_key, read_to.min(leaving));
                if exit.can_wait {
                    save(&exit.limit_key, delayed);
                }
            }
        }
    }
}
