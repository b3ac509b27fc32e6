//! Reports through the `metrics` crate. Tasks count by themselves, and publish a few times a second.

use std::collections::BTreeMap;
use std::time::Duration;

use metrics::{Counter, Gauge, Histogram, Label, Unit, counter, gauge, histogram};
use topo_runtime::FailureKind;
use topo_runtime::runner::{Backend, NodeId, Task};

use super::task_store::TaskStore;
use crate::config::TIMING;
use crate::model::{BackfillProgress, Offsets};
use crate::protocol::Every;
use crate::startup::Application;

/// Declares the name of each metric, and `describe`, which tells the recorder of all.
macro_rules! declare {
    ($($constant:ident $describe:ident $name:literal $unit:ident $help:literal,)*) => {
        $(const $constant: &str = $name;)*

        pub fn describe() {
            $(metrics::$describe!($name, Unit::$unit, $help);)*
        }
    };
}

declare! {
    NODE_RECORDS describe_counter "topo_node_records_total" Count "Records that a node has received.",
    NODE_TIME describe_counter "topo_node_time_nanoseconds_total" Nanoseconds "A node's own time, estimated from samples.",
    DROPPED describe_counter "topo_dropped_records_total" Count "Records that an operator has dropped by its own rules.",
    SKIPPED describe_counter "topo_skipped_records_total" Count "Records skipped or dead-lettered after an error.",
    LAG describe_gauge "topo_lag_records" Count "Offsets of an input that are still to be read.",
    LATENCY describe_histogram "topo_end_to_end_latency_seconds" Seconds "From a record's timestamp until it was processed.",
    COMMITS describe_counter "topo_commits_total" Count "Commits of offsets.",
    COMMIT_TIME describe_histogram "topo_commit_seconds" Seconds "How long a commit took, with its flush.",
    REBALANCES describe_counter "topo_rebalances_total" Count "Rebalances that a thread has been through.",
    RESTORED describe_counter "topo_restored_records_total" Count "Changelog records applied to a store.",
    RESTORE_LEFT describe_gauge "topo_restore_remaining_records" Count "Offsets of a changelog that are still to be read.",
    BACKFILL_LEFT describe_gauge "topo_backfill_remaining_records" Count "Offsets that a backfill has yet to replay.",
    BACKFILL_TIME describe_gauge "topo_backfill_remaining_seconds" Seconds "How long that takes at the pace so far.",
    STORE_ENTRIES describe_gauge "topo_store_entries" Count "An estimate of a store's entries.",
    STORE_BYTES describe_gauge "topo_store_disk_bytes" Bytes "The size of a store's files.",
    CACHE_HITS describe_counter "topo_cache_hits_total" Count "Reads that a store's write cache has answered.",
    CACHE_MISSES describe_counter "topo_cache_misses_total" Count "Reads that went past a store's write cache.",
}

fn labels(application: &Application, others: &[(&'static str, &str)]) -> Vec<Label> {
    let all = [("application", &*application.config.application_id)].into_iter().chain(others.iter().copied());
    all.map(|(name, value)| Label::new(name, value.to_owned())).collect()
}

pub fn commit(application: &Application, took: Duration) {
    counter!(COMMITS, labels(application, &[])).increment(1);
    histogram!(COMMIT_TIME, labels(application, &[])).record(took);
}

pub fn rebalance(application: &Application) {
    counter!(REBALANCES, labels(application, &[])).increment(1);
}

/// It falls to zero with its task, so that a sum over all instances stays right.
struct TaskGauge(Gauge);

impl Drop for TaskGauge {
    fn drop(&mut self) {
        self.0.set(0);
    }
}

/// One gauge for each input that the instance reads.
#[derive(Default)]
pub struct Lags(BTreeMap<(String, i32), TaskGauge>);

impl Lags {
    pub fn publish(&mut self, application: &Application, backlogs: &Offsets) {
        self.0.retain(|input, _| backlogs.contains_key(input));
        for (input @ (topic, partition), &backlog) in backlogs {
            let register =
                || gauge!(LAG, labels(application, &[("topic", topic), ("partition", &partition.to_string())]));
            self.0.entry(input.clone()).or_insert_with(|| TaskGauge(register())).0.set(backlog.max(0) as f64);
        }
    }
}

pub struct BackfillMetrics([TaskGauge; 2]);

impl BackfillMetrics {
    pub fn new(application: &Application, store: &str) -> Self {
        Self(
            [BACKFILL_LEFT, BACKFILL_TIME]
                .map(|name| TaskGauge(gauge!(name, labels(application, &[("store", store)])))),
        )
    }

    pub fn publish(&self, progress: &BackfillProgress) {
        let Self([records, seconds]) = self;
        records.0.set((progress.total - progress.replayed) as f64);
        seconds.0.set(progress.time_left.map_or(f64::NAN, |left| left.as_secs_f64()));
    }
}

pub struct TaskMetrics {
    nodes: BTreeMap<NodeId, NodeMetrics>,
    /// In the order of the task's stores.
    stores: Vec<StoreMetrics>,
    skipped: [(FailureKind, Counter); 3],
    publishing: Every,
}

struct NodeMetrics {
    records: Counter,
    time: Counter,
    /// A series of dropped records begins with its first record, since most nodes drop none.
    labels: Vec<Label>,
    /// Of a source.
    latency: Option<Histogram>,
}

struct StoreMetrics {
    restored: Counter,
    restore_left: TaskGauge,
    entries: TaskGauge,
    disk_bytes: TaskGauge,
    lookups: [Counter; 2],
}

impl TaskMetrics {
    pub fn new(application: &Application, engine: &Task<'_>, stores: &[TaskStore], partition: i32, role: &str) -> Self {
        let node = |id: NodeId| {
            let node = &application.description.nodes()[id.0];
            let labels = || labels(application, &[("node", node.name())]);
            let is_source = node.kind() == topo_core::description::NodeKind::Source;
            let [records, time] = [NODE_RECORDS, NODE_TIME].map(|name| counter!(name, labels()));
            (
                id,
                NodeMetrics {
                    records,
                    time,
                    labels: labels(),
                    latency: is_source.then(|| histogram!(LATENCY, labels())),
                },
            )
        };
        let store = |task_store: &TaskStore| {
            let (store, partition) = (("store", task_store.lease.store.name()), partition.to_string());
            let own = || labels(application, &[store, ("partition", &partition), ("role", role)]);
            let [restore_left, entries, disk_bytes] =
                [RESTORE_LEFT, STORE_ENTRIES, STORE_BYTES].map(|name| TaskGauge(gauge!(name, own())));
            let lookups = [CACHE_HITS, CACHE_MISSES].map(|name| counter!(name, labels(application, &[store])));
            StoreMetrics { restored: counter!(RESTORED, own()), restore_left, entries, disk_bytes, lookups }
        };
        let kinds = [
            (FailureKind::Decode, "decode"),
            (FailureKind::Processing, "processing"),
            (FailureKind::Production, "production"),
        ];
        let skipped = kinds.map(|(kind, reason)| (kind, counter!(SKIPPED, labels(application, &[("reason", reason)]))));
        Self {
            nodes: engine.nodes().map(node).collect(),
            stores: stores.iter().map(store).collect(),
            skipped,
            publishing: Every::new(TIMING.report_interval, application.now()),
        }
    }

    /// `store` is its place among the task's stores.
    pub fn restored(&self, store: usize, records: usize, left: i64) {
        self.stores[store].restored.increment(records as u64);
        self.stores[store].restore_left.0.set(left as f64);
    }

    pub fn after_turn(&mut self, application: &Application, engine: &mut Task<'_>, stores: &[TaskStore]) {
        if let Some((source, timestamp)) = engine.take_last_input()
            && let Some(latency) = self.nodes.get(&source).and_then(|node| node.latency.as_ref())
        {
            latency.record(application.wall_ms().saturating_sub(timestamp).max(0) as f64 / 1000.0);
        }
        if self.publishing.is_due(application.now()) {
            self.publish(engine, stores);
        }
    }

    pub fn publish(&mut self, engine: &mut Task<'_>, stores: &[TaskStore]) {
        for (node, counts) in engine.take_counts().filter_map(|(id, counts)| Some((self.nodes.get(&id)?, counts))) {
            node.records.increment(counts.records);
            node.time.increment(counts.nanoseconds);
        }
        for (node, reason, count) in engine.tally().dropped() {
            let mut labels = self.nodes.get(&node).map(|node| node.labels.clone()).unwrap_or_default();
            labels.push(Label::new("reason", reason.to_string()));
            counter!(DROPPED, labels).increment(count);
        }
        self.skipped.iter().for_each(|(kind, counter)| counter.increment(engine.tally().skipped(*kind)));
        engine.tally_mut().clear();
        for (metrics, TaskStore { id, lease, .. }) in self.stores.iter().zip(stores) {
            // One is the store's header.
            metrics.entries.0.set(lease.entries().saturating_sub(1) as f64);
            metrics.disk_bytes.0.set(lease.disk_bytes() as f64);
            let lookups = engine.read_store(*id, |store| Ok(store.take_cache_lookups())).ok().flatten();
            metrics
                .lookups
                .iter()
                .zip(lookups.unwrap_or_default())
                .for_each(|(counter, count)| counter.increment(count));
        }
    }
}
