//! Builds some partitions of one store, in one pass over its input.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use topo_runtime::runner::{Progress, Replay, Scope};
use tracing::info;

use super::feed::Feed;
use super::loader::Loader;
use super::writers::Writers;
use crate::client::LogReader;
use crate::config::TIMING;
use crate::model::{BackfillMarker, BackfillMarkers, Fault, Moment, Offsets, Outcome, TaskId};
use crate::protocol::Every;
use crate::startup::TaskRole;
use crate::startup::backfills::ResolvedBackfill;
use crate::task::{OpenTask, RecordCollector, RestoringTask, TaskContext};

pub struct Job<'a> {
    context: &'a TaskContext,
    backfill: ResolvedBackfill<'a>,
    pub partitions: BTreeSet<i32>,
    feed: Feed<'a>,
    /// It restores what earlier attempts have committed, and then hands its tasks to the replay.
    loader: Loader<'a>,
    replay: Option<Replay<'a, OpenTask<'a>>>,
    writers: Writers<'a>,
    reader: LogReader,
    commits: Every,
    started: Moment,
    /// Once it has failed, when `on_error` wants it tried again.
    pub retry_at: Option<Moment>,
}

impl<'a> Job<'a> {
    /// None if another owner has finished one of these partitions, which is then among the `known` markers.
    pub fn begin(
        context: &'a TaskContext,
        backfill: ResolvedBackfill<'a>,
        partitions: BTreeSet<i32>,
        known: &mut BackfillMarkers,
    ) -> Outcome<Option<Self>> {
        let (reader, started) = (context.application.log_reader("backfill")?, context.now());
        let mut writers = Writers::fence(context, &backfill, &partitions, &reader)?;
        known.extend(writers.markers.clone());
        let is_open = writers.markers.values().all(|marker| !marker.is_done);
        let Some(work) = is_open.then(|| backfill.inspect(&reader, true)).transpose()?.flatten() else {
            return Ok(None);
        };

        let changelog = context.prepared.topic_id(&backfill.changelog());
        for &partition in &partitions {
            let mut committed = work.committed.clone();
            committed.retain(|input, _| backfill.feeds(input, partition));
            let marker =
                writers.markers.entry(partition).or_insert_with(|| BackfillMarker::begun(changelog, &committed));
            marker.attempt = context.application.environment.platform.random();
        }
        let feed = Feed::new(context, backfill, &work, &mut writers.markers)?;
        writers.commit(&reader)?;

        let task = |&partition: &i32| TaskId { sub_topology: backfill.owner.id, partition };
        let (ids, part) =
            (Vec::from_iter(partitions.iter().map(task)), (Scope::Replay(backfill.plan.last), backfill.plan.stores));
        // The task's own commit may have the close times of an earlier backfill, under which all would be late.
        let loader =
            Loader::new(context, &reader, &ids, part, |it| it.progress = writers.markers[&it.id.partition].progress())?;
        info!(store = backfill.store.name(), ?partitions, "backfilling");
        let commits = Every::new(TIMING.backfill_commit_interval, context.now());
        Ok(Some(Self {
            context,
            backfill,
            partitions,
            loader,
            replay: None,
            feed,
            writers,
            reader,
            commits,
            started,
            retry_at: None,
        }))
    }

    /// Does some of the work that has arrived, and says whether there was any.
    pub fn step(&mut self) -> Outcome<bool> {
        let context = self.context;
        self.reader.consumer.serve()?;
        if self.replay.is_none() {
            let worked = self.loader.step()?;
            self.replay = self.loader.take_complete()?.map(|tasks| self.start(tasks)).transpose()?;
            return Ok(worked || self.replay.is_some());
        }
        let worked = self.drive(|replay, feed, reader, collector| feed.step(replay, reader, collector))?;
        self.writers.serve(worked)?;
        context.state.check()?;
        let (budget, replay) = (context.staging_budget, self.replay.as_ref().expect("it has started"));
        let stores = replay.builders.values().flat_map(OpenTask::store_partitions);
        budget.reclaim(stores.clone())?;
        let must_save = budget.is_exceeded(stores);
        if must_save || self.feed.is_done() || self.commits.is_due(context.now()) {
            self.commit(must_save)?;
        }
        Ok(worked || self.feed.is_done())
    }

    fn start(&mut self, mut tasks: Vec<OpenTask<'a>>) -> Outcome<Replay<'a, OpenTask<'a>>> {
        let (context, plan, now) = (self.context, self.backfill.plan, self.context.application.wall_ms());
        let (config, fault_of) = (context.config(), |error| context.fault_of(error));
        let shares = tasks.len() * if self.backfill.is_routed() { 1 } else { config.threads };
        let mut router =
            OpenTask::new(context, (tasks[0].id, Scope::Replay(plan.upstream)), Vec::new(), TaskRole::Active, false)?
                .engine;
        let markers = self.writers.markers.clone();
        let mut collector = RecordCollector::new(&mut self.writers, &context.routes);
        router.start(Progress::default(), now, &mut collector).map_err(fault_of)?;
        for OpenTask { id, engine, .. } in &mut tasks {
            engine.resize_caches(config.cache_bytes.div_ceil(shares));
            engine.start(markers[&id.partition].progress(), now, &mut collector).map_err(fault_of)?;
        }
        let builders = tasks.into_iter().map(|task| (task.id.partition, task)).collect();
        Ok(Replay::new(plan, router, builders, |name| {
            let topic = self.backfill.path().find(|input| input.repartition.is_some_and(|it| it.name() == name));
            topic.map(|it| (it.topic.clone(), it.partition_count)).expect("the layout has every repartition topic")
        }))
    }

    /// Runs user code. A fault of the producers comes before the error that the engine has made of it.
    fn drive<T>(
        &mut self,
        work: impl FnOnce(&mut Replay<'a, OpenTask<'a>>, &mut Feed<'a>, &LogReader, &mut RecordCollector<'_>) -> Outcome<T>,
    ) -> Outcome<T> {
        let replay = self.replay.as_mut().expect("it has started");
        let mut collector = RecordCollector::new(&mut self.writers, &self.context.routes);
        let outcome = catch_unwind(AssertUnwindSafe(|| work(replay, &mut self.feed, &self.reader, &mut collector)));
        match (collector.fault, replay.take_retry_pause()) {
            (Some(fault), _) => Err(fault),
            (None, Some(pause)) => {
                self.retry_at = Some(self.context.now() + pause.min(TIMING.longest_handler_pause));
                Err(Fault::Retriable("`on_error` has asked to try a record of a backfill again".to_owned()))
            }
            (None, None) => outcome.unwrap_or_else(|payload| Err(Fault::of_panic(None, &*payload))),
        }
    }

    fn commit(&mut self, must_save: bool) -> Outcome {
        let context = self.context;
        self.drive(|replay, _, _, collector| replay.flush(collector).map_err(|error| context.fault_of(error)))?;
        context.state.check()?;
        let builders = &mut self.replay.as_mut().expect("it has started").builders;
        for (partition, marker) in &mut self.writers.markers {
            self.feed.mark(*partition, marker);
            marker.is_done = self.feed.is_done();
            marker.set_progress(builders[partition].engine.saved_progress());
        }
        self.writers.commit(&self.reader)?;
        for (task, sender) in builders.values_mut().zip(self.writers.senders.values_mut()) {
            task.take_tails(&mut sender.tails);
            task.checkpoint()?;
        }
        if must_save {
            context.staging_budget.save_largest(builders.values().flat_map(OpenTask::store_partitions))?;
        }
        if self.feed.is_done() {
            let (store, elapsed) = (self.backfill.store.name(), context.now() - self.started);
            info!(store, partitions = ?self.partitions, ?elapsed, "backfilled");
        }
        Ok(())
    }

    pub fn finished_markers(&self) -> impl Iterator<Item = (i32, BackfillMarker)> {
        self.writers.markers.iter().filter(|(_, it)| it.is_done).map(|(&partition, it)| (partition, it.clone()))
    }

    pub fn positions(&mut self) -> Offsets {
        let restores = self.loader.tasks.iter_mut().flat_map(RestoringTask::restores);
        restores.map(|restore| (restore.queue.id(), restore.queue.next)).chain(self.feed.positions()).collect()
    }
}
