//! The thread that learns from the group's offsets how far time has come behind each repartition topic, and for
//! inputs that meet.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use topo_runtime::runner::{PartitionReport, Progress, SharedTime, SourceId, SourceTopic, Wait};
use tracing::{info, warn};

use super::links::Links;
use crate::client::Consumer;
use crate::config::TIMING;
use crate::model::{Fault, Outcome, Partition, TaskId, TimeWait, lock};
use crate::protocol::{Every, TaskLag, catching_up};
use crate::task::{TaskContext, TimeRound};

pub struct TimeThread {
    shared: SharedTime,
    /// The topics that report, each with its source.
    topics: Vec<(SourceTopic, SourceId)>,
    /// By sub-topology: the lowest one that it shares time with, also through others.
    groups: BTreeMap<usize, usize>,
}

impl TimeThread {
    /// None if nothing goes by time behind a repartition topic, or by that of several inputs.
    pub fn new(context: &TaskContext) -> Option<Self> {
        let shared = SharedTime::new(Arc::clone(&context.application.timing));
        let (mut sources, mut groups) = (BTreeSet::new(), BTreeMap::new());
        for sharing in shared.sources() {
            let ids = sharing.iter().map(|source| context.application.description.nodes()[source.0].sub_topology());
            let joined: BTreeSet<usize> = ids.map(|id| *groups.entry(id).or_insert(id)).collect();
            groups.values_mut().filter(|it| joined.contains(it)).for_each(|it| *it = *joined.first().unwrap_or(it));
            sources.extend(sharing.iter().map(|source| source.0));
        }
        let merging = context.layout().sub_topologies.iter().filter(|it| !it.global && context.merges_time(it));
        sources.extend(merging.flat_map(|it| &it.inputs).map(|input| context.source_id(input.source).0));
        let inputs = context.layout().inputs().map(|input| (input.clone(), context.source_id(input.source)));
        let topics: Vec<_> = inputs.filter(|(_, source)| sources.contains(&source.0)).collect();
        (!topics.is_empty()).then_some(Self { shared, topics, groups })
    }

    /// A round that fails only leaves time where it is.
    pub fn run(mut self, links: &Links) -> Outcome {
        let (context, platform) = (&*links.context, links.platform());
        let consumer = context.application.environment.connector.consumer(&context.clients().offset_reader())?;
        let (mut log, published) =
            (Every::new(TIMING.progress_log_interval, platform.now()), &links.channels.mailboxes.time_waits);
        links.shutdown.wake_on_halt(platform.waker());
        while !links.shutdown.is_halting() {
            match self.round(context, &*consumer) {
                Ok((round, waits)) => {
                    if !round.catching_up.is_empty() && log.is_due(platform.now()) {
                        waits.iter().for_each(|wait| info!("{wait}"));
                    }
                    (*lock(&context.time), *lock(published)) = (Some(Arc::new(round)), waits);
                }
                Err(Fault::Retriable(reason)) if log.is_due(platform.now()) => warn!("time stands still: {reason}"),
                Err(Fault::Retriable(_)) => {}
                Err(fault) => return Err(fault),
            }
            platform.park(context.cadence().look_interval);
        }
        lock(published).clear();
        Ok(())
    }

    fn round(&mut self, context: &TaskContext, consumer: &dyn Consumer) -> Outcome<(TimeRound, Vec<TimeWait>)> {
        let places = self.topics.iter().enumerate();
        let places = places.flat_map(|(index, (input, _))| (0..input.partition_count).map(move |it| (index, it)));
        let partitions: Vec<Partition> = places.clone().map(|(at, it)| (self.topics[at].0.topic.clone(), it)).collect();
        consumer.serve()?;
        // The ends come last, so they include all that was written before each commit.
        let commits = consumer.commits(&partitions)?.into_iter();
        let ends = context.application.admin.ends(partitions.iter().cloned())?;
        let commits: BTreeMap<_, _> = commits.map(|(id, (offset, it))| (id, (offset, it.into_progress()))).collect();

        let uncommitted = (0, Progress::default());
        let report = |((topic, partition), id): ((usize, i32), &Partition)| {
            let ((committed, progress), source) = (commits.get(id).unwrap_or(&uncommitted), self.topics[topic].1);
            PartitionReport { topic, source, partition, committed: *committed, progress, end: ends[id] }
        };
        let reports: Vec<_> = places.zip(&partitions).map(report).collect();
        let promises = self.shared.update(&reports, false);
        let wait = |&Wait { source, report, time }: &Wait| {
            let (behind, _) = self.topics.iter().find(|(_, own)| *own == source)?;
            let (topic, partition) = partitions[report].clone();
            Some(TimeWait { behind: behind.topic.clone(), topic, partition, time })
        };
        let waits = promises.waits.iter().filter_map(wait).collect();
        let live_ms = (context.config().commits_every() + TIMING.age_of_live_records).as_millis();
        let live_from = context.application.wall_ms().saturating_sub(live_ms.try_into().unwrap_or(i64::MAX));
        let floors = partitions.iter().cloned().zip(promises.floors.iter().copied()).collect();
        Ok((TimeRound { promises, floors, catching_up: catching_up(&self.lags(&reports), live_from) }, waits))
    }

    fn lags(&self, reports: &[PartitionReport<'_>]) -> Vec<TaskLag> {
        let mut tasks = BTreeMap::new();
        for &PartitionReport { topic, partition, committed, progress, end, .. } in reports {
            let SourceTopic { sub_topology, ref repartition, .. } = self.topics[topic].0;
            let (id, Some(&group)) = (TaskId { sub_topology, partition }, self.groups.get(&sub_topology)) else {
                continue;
            };
            let task =
                tasks.entry(id).or_insert(TaskLag { id, group, stream_time: -1, backlog: 0, reads_input: false });
            task.stream_time = task.stream_time.max(progress.stream_time);
            task.backlog += end - committed;
            task.reads_input |= repartition.is_none();
        }
        tasks.into_values().collect()
    }
}
