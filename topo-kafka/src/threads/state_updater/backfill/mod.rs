//! `backfill`: before any task runs, the owners of a store's tasks build its partitions from what was already read.
//!
//! A topic of markers, with the partitions of the changelog, says how far each has come. A marker is committed with the
//! changelog records that it accounts for, under a transactional id that belongs to the store and the partition. So
//! whoever takes a partition fences every earlier owner, restores what that one has committed, and goes on from its
//! marker. No instance creates a task until every marker says done, so the group's offsets stand still meanwhile.

mod feed;
mod job;
mod loader;
mod writers;

use std::collections::{BTreeSet, VecDeque};
use std::sync::Mutex;

use tracing::info;

use crate::client::{LogReader, RecordQueue};
use crate::config::TIMING;
use crate::model::{BackfillMarker, BackfillMarkers, BackfillProgress, Moment, Outcome, Pace, lock};
use crate::protocol::{Every, Position, Tasks};
use crate::startup::backfills::{self, ResolvedBackfill};
use crate::task::TaskContext;
use crate::task::metrics::BackfillMetrics;
use crate::threads::links::Links;
use crate::threads::mailbox::BackfillBoard;
use job::Job;

/// The backfills that a state updater waits for, and its part in the first of them.
pub struct Backfiller<'a> {
    context: &'a TaskContext,
    board: &'a Mutex<BackfillBoard>,
    /// That of its stream thread. A standby has none, and only waits.
    thread: Option<usize>,
    pending: VecDeque<ResolvedBackfill<'a>>,
    /// The partitions that it has to build.
    own: BTreeSet<i32>,
    job: Option<Job<'a>>,
    watch: Option<MarkerWatch>,
    retry_at: Option<Moment>,
}

/// Follows the markers of every partition.
struct MarkerWatch {
    queues: Vec<RecordQueue>,
    reader: LogReader,
    markers: BackfillMarkers,
    pace: Pace,
    logging: Every,
    metrics: BackfillMetrics,
}

impl<'a> Backfiller<'a> {
    /// None if start-up has found none to wait for.
    pub fn new(links: &'a Links, thread: Option<usize>) -> Option<Self> {
        let (context, board, (own, job, watch)) =
            (&*links.context, &links.channels.mailboxes.backfill, Default::default());
        let all = backfills::resolve(&context.application, context.layout()).into_iter();
        let is_pending = |it: &ResolvedBackfill<'_>| context.prepared.backfills.contains_key(it.store.name());
        let pending: VecDeque<_> = all.filter(is_pending).collect();
        (!pending.is_empty()).then(|| Self { context, board, thread, pending, own, job, watch, retry_at: None })
    }

    pub fn is_done(&self) -> bool {
        self.pending.is_empty()
    }

    /// Does some work for the `wanted` tasks, and says whether there was any. After a fault it goes on from its markers.
    pub fn turn(&mut self, wanted: &Tasks) -> Outcome<bool> {
        self.work(wanted)
            .inspect_err(|_| (self.retry_at, self.watch) = (self.job.take().and_then(|it| it.retry_at), None))
    }

    fn work(&mut self, wanted: &Tasks) -> Outcome<bool> {
        let (context, Some(&backfill)) = (self.context, self.pending.front()) else { return Ok(false) };
        let (is_first, of_instance) = self.share(wanted);
        let watch = match &mut self.watch {
            Some(watch) => watch,
            none => none.insert(MarkerWatch::new(context, &backfill)?),
        };
        watch.poll()?;
        let is_open = |partition: &i32| watch.markers.get(partition).is_none_or(|marker| !marker.is_done);
        if !(0..backfill.owner.tasks()).any(|partition| is_open(&partition)) {
            (self.job, self.own) = Default::default();
            if backfill.inspect(&context.application.log_reader("backfill")?, true)?.is_none() {
                is_first.then(|| {
                    info!(store = backfill.store.name(), "the backfill is done: `.backfill()` may be removed")
                });
                self.pending.pop_front();
            }
            self.watch = None;
            return Ok(true);
        }
        // One thread reads for all, where each would otherwise read the whole input.
        let tasks = if backfill.is_routed() { &of_instance } else { wanted };
        let own = tasks.iter().filter(|task| task.sub_topology == backfill.owner.id && self.thread.is_some());
        self.own = own.map(|task| task.partition).filter(is_open).collect();
        if is_first {
            lock(self.board).progress = Some(watch.report(context, &backfill));
        }
        self.job.take_if(|job| job.partitions != self.own);
        let is_free = |&partition: &i32| !context.state.is_leased(backfill.store, partition);
        let is_due = self.job.is_none() && self.retry_at.is_none_or(|at| at <= context.now());
        if is_due && !self.own.is_empty() && self.own.iter().all(is_free) {
            self.job = Job::begin(context, backfill, self.own.clone(), &mut watch.markers)?;
        }
        let Some(job) = &mut self.job else { return Ok(false) };
        let worked = job.step()?;
        watch.markers.extend(job.finished_markers());
        Ok(worked)
    }

    /// Tells the other threads its tasks. Says whether it is the first, and if so gives the tasks of all.
    fn share(&self, wanted: &Tasks) -> (bool, Tasks) {
        let Some(thread) = self.thread else { return Default::default() };
        let threads = &mut lock(self.board).threads;
        wanted.clone_into(threads.entry(thread).or_default());
        let is_first = threads.keys().next() == Some(&thread);
        (is_first, threads.values().flatten().copied().filter(|_| is_first).collect())
    }

    /// It has not stalled while it only waits for others.
    pub fn position(&mut self, reader: &str) -> Position {
        let next = self.job.as_mut().map(Job::positions).unwrap_or_default();
        Position { reader: reader.to_owned(), next, is_behind: !self.own.is_empty() }
    }
}

impl Drop for Backfiller<'_> {
    fn drop(&mut self) {
        let BackfillBoard { threads, progress } = &mut *lock(self.board);
        threads.retain(|&thread, _| Some(thread) != self.thread);
        progress.take_if(|_| threads.is_empty());
    }
}

impl MarkerWatch {
    fn new(context: &TaskContext, backfill: &ResolvedBackfill<'_>) -> Outcome<Self> {
        let (reader, topic) = (context.application.log_reader("backfill-markers")?, backfill.markers);
        let ends = reader.stable_ends((0..backfill.owner.tasks()).map(|partition| (topic.to_owned(), partition)))?;
        let markers = reader.backfill_markers(topic, 0..backfill.owner.tasks())?;
        let queues = ends.into_iter().map(|((_, partition), end)| reader.read(topic, partition, end));
        Ok(Self {
            queues: queues.collect::<Outcome<_>>()?,
            reader,
            markers,
            pace: Pace::default(),
            logging: Every::new(TIMING.progress_log_interval, context.now()),
            metrics: BackfillMetrics::new(&context.application, backfill.store.name()),
        })
    }

    fn poll(&mut self) -> Outcome {
        self.reader.consumer.serve()?;
        for queue in &mut self.queues {
            while queue.load()? {
                let marker = queue.head().and_then(|record| BackfillMarker::decode(record.value?));
                if self.markers.get(&queue.partition).is_none_or(|known| !known.is_done) {
                    self.markers.extend(marker.map(|marker| (queue.partition, marker)));
                }
                queue.advance();
            }
        }
        Ok(())
    }

    fn report(&mut self, context: &TaskContext, backfill: &ResolvedBackfill<'_>) -> BackfillProgress {
        let progress = self.pace.observe(backfill.store.name(), &self.markers, backfill.is_routed(), context.now());
        self.metrics.publish(&progress);
        if self.logging.is_due(context.now()) {
            let (percent, seconds_left) =
                (progress.replayed * 100 / progress.total.max(1), progress.time_left.map(|it| it.as_secs()));
            info!(store = progress.store, replayed = progress.replayed, percent, seconds_left, "still backfilling");
        }
        progress
    }
}
