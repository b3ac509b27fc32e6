//! The thread that fills the global stores, from every partition of their topics.

use std::collections::BTreeSet;
use std::ops::Range;

use topo_runtime::ErrorKind;
use topo_runtime::runner::{GlobalStores, Progress, Rows, Scope, SourceTopic, StoreId, Task};

use super::links::Links;
use super::sender::handle::Sender;
use super::sender::messages::Request;
use super::sender::thread::SenderSetup;
use crate::client::LogReader;
use crate::config::TIMING;
use crate::model::{Moment, Outcome, Status};
use crate::protocol::{Every, Position};
use crate::startup::checks::stores;
use crate::startup::{Application, Prepared};
use crate::state::{Lease, StateManager};
use crate::task::{RESTORING, RecordCollector, Restore, Retry, TaskContext, TaskMetrics, catch_panic, store_id};

const GLOBAL_BATCH: usize = 1000;

/// The global stores, opened and ready for [`run`](Self::run).
pub struct GlobalThread(Vec<GlobalTable>);

struct GlobalTable {
    id: StoreId,
    input: SourceTopic,
    lease: Lease,
    /// For each partition, the next offset to read, and the end that must be reached before any task runs.
    offsets: Vec<Range<i64>>,
}

impl GlobalThread {
    pub fn open(application: &Application, prepared: &Prepared, state: &StateManager) -> Outcome<(Self, GlobalStores)> {
        let sub_topologies = prepared.layout.sub_topologies.iter().filter(|sub_topology| sub_topology.global);
        let pairs = sub_topologies.filter_map(|it| Some((it.inputs.first()?.clone(), it.stores.first()?.0)));
        let open = |(input, store)| GlobalTable::open(application, prepared, input, state.lease(store, 0)?);
        let mut tables = pairs.map(open).collect::<Outcome<Vec<_>>>()?;
        loop {
            let mut last = None;
            let opened = GlobalStores::open(&application.description, &mut |id| {
                last = tables.iter().position(|table| table.id == id);
                Ok(tables[last.expect("the layout holds every global store")].lease.backend())
            });
            state.check()?;
            match (opened, last) {
                (Err(error), Some(last)) if error.kind() == ErrorKind::Store && !tables[last].lease.is_blank() => {
                    let GlobalTable { input, mut lease, .. } = tables.remove(last);
                    lease.wipe(&error.to_string())?;
                    tables.push(GlobalTable::open(application, prepared, input, lease)?);
                }
                (opened, _) => return Ok((Self(tables), opened.map_err(|error| state.fault_of(error))?)),
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn run(mut self, links: &Links) -> Outcome {
        let context @ TaskContext { application, .. } = &*links.context;
        let no_local_store = &mut |_| unreachable!("global sub-topologies have global stores only");
        let task = context.task(context.options(Scope::Global, 0, 0), no_local_store);
        let mut task = task.map_err(|error| context.fault_of(error))?;
        self.0.iter().try_for_each(|table| context.check_sample(&mut task, table.id))?;
        let reader = LogReader::new(&application.environment, &context.clients().global_reader())?;
        // It writes dead letters only.
        let (environment, client) = (application.environment.clone(), context.clients().plain_producer("global"));
        let mut sender =
            Sender::start(SenderSetup { environment, client, topics: BTreeSet::new(), keeps_records: false })?;
        catch_panic(&mut task, |task| {
            let mut collector = RecordCollector::new(&mut sender, &context.routes);
            task.start(Progress::default(), application.wall_ms(), &mut collector)
                .map_err(|it| context.fault_of(it))?;
            self.follow(links, task, &reader, &mut sender)
        })
    }

    fn follow(&mut self, links: &Links, task: &mut Task<'_>, reader: &LogReader, sender: &mut Sender) -> Outcome {
        let (context, platform, mailbox) = (&*links.context, links.platform(), &links.channels.mailboxes.global);
        let mut restores =
            self.0.iter().map(|table| table.read(reader, platform.now())).collect::<Outcome<Vec<_>>>()?;
        let mut checkpoints = Every::new(TIMING.checkpoint_interval, platform.now());
        let mut metrics = TaskMetrics::new(&context.application, task, &[], 0, "global");
        let (mut status, waker) = (Status::Restoring, platform.waker());
        let mut not_before = platform.now();
        links.shutdown.wake_on_halt(waker.clone());
        while !links.shutdown.is_halting() {
            let mut collector = RecordCollector::new(sender, &context.routes);
            let is_paused = platform.now() < not_before;
            let stepped = if is_paused { Ok(false) } else { self.step(context, task, &mut restores, &mut collector) };
            let worked = match (collector.fault.map_or(Ok(stepped), Err)?, task.take_retry_pause()) {
                // A global store has no transaction, so only the record that has failed is read again.
                (Err(fault), Some(pause)) => {
                    not_before = Retry::new(&fault, pause, platform.now()).not_before;
                    false
                }
                (stepped, _) => stepped?,
            };
            sender.serve(worked);
            sender.poll().and_then(|()| reader.consumer.serve())?;

            let has_just_loaded = status == Status::Restoring && restores.iter().flatten().all(Restore::is_done);
            let stores = self.0.iter().map(|table| &*table.lease);
            context.staging_budget.reclaim(stores.clone())?;
            let must_save = has_just_loaded || context.staging_budget.is_exceeded(stores);
            if checkpoints.is_due(platform.now()) || must_save {
                self.checkpoint(context, task, sender, must_save)?;
                let next = restores.iter().flatten().map(|restore| (restore.queue.id(), restore.queue.next)).collect();
                mailbox.report_positions(
                    Vec::new(),
                    vec![Position { reader: "global".to_owned(), next, is_behind: false }],
                );
            }
            status = if has_just_loaded { Status::Running } else { status };
            mailbox.report(status, Some(&waker), platform.now());
            if has_just_loaded {
                links.supervisor.wake();
            }
            mailbox.answer(true, |store, query| {
                let mut rows = (status == Status::Running).then(Rows::default);
                rows.iter_mut().try_for_each(|rows| task.query(store, query, rows)).map(|()| vec![(0, rows)])
            });
            metrics.after_turn(&context.application, task, &[]);
            if !worked {
                platform.park(TIMING.retry_pause);
            }
        }
        self.checkpoint(context, task, sender, true)
    }

    fn step(
        &mut self,
        context: &TaskContext,
        task: &mut Task<'_>,
        restores: &mut [Vec<Restore>],
        collector: &mut RecordCollector<'_>,
    ) -> Outcome<bool> {
        let fault_of = |error| context.fault_of(error);
        task.advance_wall_clock(context.application.wall_ms(), collector).map_err(fault_of)?;
        let mut worked = false;
        for (table, restores) in self.0.iter_mut().zip(restores) {
            let source = context.source_id(table.input.source);
            for (restore, offsets) in restores.iter_mut().zip(&mut table.offsets) {
                worked |= 0 < restore.step(GLOBAL_BATCH, context.now(), |record| {
                    task.process(source, record, collector).map_err(fault_of)?;
                    offsets.start = record.offset + 1;
                    Ok(())
                })?;
            }
        }
        Ok(worked)
    }

    fn checkpoint(&self, context: &TaskContext, task: &mut Task<'_>, sender: &mut Sender, saves: bool) -> Outcome {
        sender.call(Request::Flush)?;
        task.checkpoint().map_err(|error| context.fault_of(error))?;
        context.state.check()?;
        self.0.iter().try_for_each(|GlobalTable { input, lease, offsets, .. }| {
            let checkpoint = context.checkpoint(&input.topic, offsets.iter().map(|left| left.start).collect(), None);
            lease.mark_committed(Some(checkpoint), context.now())?;
            if saves { lease.begin_save() } else { Ok(()) }
        })
    }
}

impl GlobalTable {
    fn open(application: &Application, prepared: &Prepared, input: SourceTopic, mut lease: Lease) -> Outcome<Self> {
        let (topic, id) = (&input.topic, store_id(&application.description, lease.store));
        let partitions = || (0..input.partition_count).map(|partition| (topic.clone(), partition));
        let starts = application.admin.starts(partitions())?;
        let ends = LogReader::new(&application.environment, &application.clients().global_reader())?
            .stable_ends(partitions())?;
        let mut offsets: Vec<_> = starts.into_values().zip(ends.into_values()).map(|(start, end)| start..end).collect();
        match lease.checkpoint() {
            Some(saved) => {
                let tombstones_since_ms = prepared.tombstones_since_ms(topic, application.wall_ms());
                lease.recover(stores::recovery(
                    &saved,
                    topic,
                    prepared.topic_id(topic),
                    &offsets,
                    tombstones_since_ms,
                ))?;
            }
            None if lease.is_blank() => {}
            None => lease.set_aside("it has no checkpoint")?,
        }
        for (left, saved) in offsets.iter_mut().zip(lease.checkpoint().map(|saved| saved.offsets).unwrap_or_default()) {
            left.start = saved.max(left.start);
        }
        Ok(Self { id, input, lease, offsets })
    }

    fn read(&self, reader: &LogReader, now: Moment) -> Outcome<Vec<Restore>> {
        let read = |(partition, left): (i32, &Range<i64>)| {
            let queue = reader.read(&self.input.topic, partition, left.start)?;
            let mut restore = Restore::new(queue, left.end, self.lease.store.name(), RESTORING, now);
            restore.follows = true;
            Ok(restore)
        };
        (0..).zip(&self.offsets).map(read).collect()
    }
}
