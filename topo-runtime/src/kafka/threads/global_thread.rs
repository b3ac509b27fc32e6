//! The thread that fills the global stores, from every partition of their topics.

use std::ops::Range;
use std::thread;
use std::time::{Duration, Instant};

use rdkafka::Offset;

use super::control::Status;
use super::instance::Instance;
use crate::ErrorKind;
use crate::engine::{GlobalStores, Progress, Scope, Task};
use crate::kafka::checks::stores;
use crate::kafka::failure::fault::Outcome;
use crate::kafka::failure::panic::catch_panic;
use crate::kafka::now_ms;
use crate::kafka::records::producer::StreamsProducer;
use crate::kafka::records::record_collector::RecordCollector;
use crate::kafka::setup::cluster::{Partition, RETRY_PAUSE};
use crate::kafka::tasks::restore::{ChangelogReader, Restore};
use crate::kafka::tasks::state::{Checkpoint, Lease};
use crate::partitioning::SourceTopic;

const BATCH: usize = 1000;
const MARK_INTERVAL: Duration = Duration::from_secs(1);

/// The global stores, opened and ready for [`run`](Self::run).
pub(in crate::kafka) struct GlobalThread<'a> {
    instance: &'a Instance<'a>,
    tables: Vec<GlobalStore<'a>>,
}

struct GlobalStore<'a> {
    input: &'a SourceTopic,
    lease: Lease<'a>,
    /// For each partition, the next offset to read, and the end that must be reached before any task runs.
    offsets: Vec<Range<i64>>,
}

impl<'a> GlobalThread<'a> {
    pub fn open(instance: &'a Instance<'a>) -> Outcome<(Self, GlobalStores)> {
        let sub_topologies = instance.layout.sub_topologies.iter().filter(|sub_topology| sub_topology.global);
        let pairs = sub_topologies
            .filter_map(|sub_topology| Some((sub_topology.inputs.first()?, sub_topology.stores.first()?.0)));
        let open =
            |(input, store)| instance.retry(|| GlobalStore::open(instance, input, instance.state.lease(store, 0)?));
        let mut tables = pairs.map(open).collect::<Outcome<Vec<_>>>()?;
        loop {
            let mut last = None;
            let opened = GlobalStores::open(&instance.application.description, &mut |id| {
                last = tables.iter().position(|table| instance.store_id(&table.lease) == id);
                Ok(tables[last.expect("the layout holds every global store")].lease.backend())
            });
            instance.state.check()?;
            match (opened, last) {
                (Err(error), Some(last)) if error.kind() == ErrorKind::Store && !tables[last].lease.is_blank() => {
                    let GlobalStore { input, mut lease, .. } = tables.remove(last);
                    lease.wipe(&error.to_string())?;
                    tables.push(GlobalStore::open(instance, input, lease)?);
                }
                (opened, _) => {
                    return Ok((Self { instance, tables }, opened.map_err(|error| instance.fault_of(error))?));
                }
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.tables.is_empty()
    }

    pub fn run(mut self, global_stores: &GlobalStores) -> Outcome {
        let instance = self.instance;
        instance.control.global_mailbox().register();
        let options = instance.options(Scope::Global, 0, 0);
        let task = instance
            .task_factory
            .task(options, global_stores, &mut |_| unreachable!("global sub-topologies have global stores only"));
        let mut task = task.map_err(|error| instance.fault_of(error))?;
        self.tables.iter().try_for_each(|table| instance.check_sample(&mut task, instance.store_id(&table.lease)))?;
        let clients = instance.application.clients();
        // It writes dead letters only.
        let mut producer = StreamsProducer::new(&clients.plain_producer("global"))?;
        let reader = ChangelogReader::new(&clients.global_reader())?;
        catch_panic(&mut task, |task| {
            let mut collector = RecordCollector::new(&mut producer, &instance.routes);
            task.start(Progress::default(), now_ms(), &mut collector).map_err(|error| instance.fault_of(error))?;
            self.follow(task, &reader, &mut producer)
        })
    }

    fn follow(&mut self, task: &mut Task<'a>, reader: &ChangelogReader, producer: &mut StreamsProducer) -> Outcome {
        let (instance, mailbox) = (self.instance, self.instance.control.global_mailbox());
        let mut restores = self.tables.iter().map(|table| table.read(reader)).collect::<Outcome<Vec<_>>>()?;
        let mut marked = Instant::now();
        #[cfg(feature = "metrics")]
        let mut metrics = crate::kafka::metrics::TaskMetrics::new(instance.application, task, &[], 0, "global");
        while !instance.is_halting() {
            let mut collector = RecordCollector::new(producer, &instance.routes);
            let stepped = self.step(task, &mut restores, &mut collector);
            let worked = collector.fault.map_or(stepped, Err)?;
            producer.serve(worked)?;
            reader.serve()?;

            let loaded = restores.iter().flatten().all(Restore::is_done);
            if loaded && mailbox.status() != Status::Running {
                self.mark_committed(task, producer, true)?;
                mailbox.set_status(Status::Running);
                instance.control.wake_all();
            }
            let stores = self.tables.iter().map(|table| &*table.lease);
            instance.staging_budget.reclaim(stores.clone())?;
            let full = instance.staging_budget.is_exceeded(stores);
            if full || marked.elapsed() >= MARK_INTERVAL {
                self.mark_committed(task, producer, full)?;
                marked = Instant::now();
            }
            mailbox.answer(|request| request.add(0, loaded.then_some(task)));
            #[cfg(feature = "metrics")]
            metrics.after_turn(task, &[]);
            if !worked {
                thread::park_timeout(RETRY_PAUSE);
            }
        }
        self.mark_committed(task, producer, true)
    }

    fn step(
        &mut self,
        task: &mut Task<'a>,
        restores: &mut [Vec<Restore>],
        collector: &mut RecordCollector<'_>,
    ) -> Outcome<bool> {
        let fault_of = |error| self.instance.fault_of(error);
        task.advance_wall_clock(now_ms(), collector).map_err(fault_of)?;
        let mut worked = false;
        for (table, restores) in self.tables.iter_mut().zip(restores) {
            let source = self.instance.source(table.input.source);
            for (restore, offsets) in restores.iter_mut().zip(&mut table.offsets) {
                worked |= 0 < restore.step(BATCH, |record| {
                    task.process(source, record, collector).map_err(fault_of)?;
                    offsets.start = record.offset + 1;
                    Ok(())
                })?;
            }
        }
        Ok(worked)
    }

    fn mark_committed(&self, task: &mut Task<'a>, producer: &mut StreamsProducer, save: bool) -> Outcome {
        producer.flush()?;
        task.checkpoint().map_err(|error| self.instance.fault_of(error))?;
        self.instance.state.check()?;
        self.tables.iter().try_for_each(|GlobalStore { input, lease, offsets }| {
            lease.mark_committed(Some(Checkpoint::new(
                &input.topic,
                self.instance.prepared.topic_id(&input.topic),
                offsets.iter().map(|left| left.start).collect(),
                None,
            )))?;
            if save { lease.begin_save() } else { Ok(()) }
        })
    }
}

impl<'a> GlobalStore<'a> {
    fn open(instance: &Instance<'_>, input: &'a SourceTopic, mut lease: Lease<'a>) -> Outcome<Self> {
        let partitions =
            || (0..input.partition_count).map(|partition| -> Partition { (input.topic.clone(), partition) });
        let firsts = instance.application.cluster.offsets(partitions(), Offset::Beginning)?;
        let ends = ChangelogReader::new(&instance.application.clients().global_reader())?.stable_ends(partitions())?;
        let mut offsets: Vec<_> = firsts.into_values().zip(ends.into_values()).map(|(first, end)| first..end).collect();
        let (topic, id) = (&input.topic, instance.prepared.topic_id(&input.topic));
        match lease.checkpoint() {
            Some(saved) => {
                lease.recover(stores::recovery(
                    &saved,
                    topic,
                    id,
                    &offsets,
                    instance.application.tombstones_since_ms(topic),
                ))?;
            }
            None if lease.is_blank() => {}
            None => lease.set_aside("it has no checkpoint")?,
        }
        for (left, saved) in offsets.iter_mut().zip(lease.checkpoint().map(|saved| saved.offsets).unwrap_or_default()) {
            left.start = saved.max(left.start);
        }
        Ok(Self { input, lease, offsets })
    }

    fn read(&self, reader: &ChangelogReader) -> Outcome<Vec<Restore>> {
        let read = |(partition, left): (i32, &Range<i64>)| {
            let partition_queue = reader.read(&self.input.topic, partition, left.start)?;
            Ok(Restore::new(partition_queue, self.lease.store.name(), left.clone()).following())
        };
        (0..).zip(&self.offsets).map(read).collect()
    }
}
