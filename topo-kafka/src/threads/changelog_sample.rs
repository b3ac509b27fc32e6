//! Decodes the latest entries of a changelog, without a restore.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use topo_core::description::StoreKind;
use topo_runtime::runner::{Incoming, Scope, StoreId, Task, in_memory};

use crate::client::LogReader;
use crate::model::{Changelog, Filling, Migration, Outcome, Partition, PlannedStore, SubTopologyLayout};
use crate::startup::migrations;
use crate::task::{TaskContext, catch_panic, store_id};

/// In offsets, for each partition.
const TAIL: i64 = 128;

/// The last offsets of each partition that has any. They reach to its end, so no value that was replaced is judged.
pub fn tails(
    context: &TaskContext,
    reader: &LogReader,
    topic: &str,
    partitions: i32,
) -> Outcome<Vec<(Partition, Range<i64>)>> {
    let ends = reader.stable_ends((0..partitions).map(|partition| (topic.to_owned(), partition)))?;
    let starts = context.application.admin.starts(ends.keys().cloned())?;
    let tails = ends
        .into_iter()
        .zip(starts.into_values())
        .map(|((partition, end), start)| (partition, start.max(end - TAIL)..end));
    Ok(tails.filter(|(_, offsets)| !offsets.is_empty()).collect())
}

fn task_in_memory<'a>(context: &'a TaskContext, sub_topology: &SubTopologyLayout) -> Outcome<Task<'a>> {
    let application = &context.application;
    let scope = if sub_topology.global { Scope::Global } else { Scope::SubTopology(sub_topology.id) };
    let (mut options, stores) = (context.options(scope, 0, 0), application.description.stores());
    // They must not wait for what is unavailable.
    if options.codecs.halting.is_some() {
        options.codecs = Arc::new(application.codecs.clone());
    }
    context.task(options, &mut |store| Ok(in_memory(&stores[store.0]))).map_err(|error| context.fault_of(error))
}

/// Hands `visit` the records until it fails.
fn read_tails(
    reader: &LogReader,
    tails: Vec<(Partition, Range<i64>)>,
    mut visit: impl FnMut(&Incoming<'_>) -> Outcome,
) -> Outcome {
    let mut outcome = Ok(());
    reader.scan_ranges(tails, |record| {
        outcome = std::mem::replace(&mut outcome, Ok(())).and_then(|()| visit(record));
        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    outcome
}

/// Refuses what a task would refuse of these entries once it is restored. So a version that cannot read a store stops
/// before any of its tasks has processed a record, though no task waits for another's restore.
pub fn check_changelog_tails(context: &TaskContext) -> Outcome {
    let (description, reader) = (&context.application.description, context.application.log_reader("sample")?);
    for (sub_topology, _) in context.layout().leaders().filter(|(it, _)| it.changelogs().next().is_some()) {
        let (mut task, mut stores, mut all_tails) =
            (task_in_memory(context, sub_topology)?, BTreeMap::new(), Vec::new());
        for (store, changelog) in &sub_topology.stores {
            // The copy of a former store checks its own entries, and an unfinished one may have left others.
            if let (Changelog::Internal(topic), None) = (changelog, sub_topology.migration_of(store)) {
                stores.insert(&**topic, store_id(description, store));
                all_tails.extend(tails(context, &reader, topic, sub_topology.tasks())?);
            }
        }
        read_tails(&reader, all_tails, |record| {
            task.restore(stores[record.topic], record).map_err(|it| context.fault_of(it))
        })?;
        stores.into_values().try_for_each(|store| context.check_sample(&mut task, store))?;
    }
    Ok(())
}

/// The latest entries of one store of a plan, as its restore or its copy would leave them.
pub struct StoreSample<'a> {
    context: &'a TaskContext,
    task: Task<'a>,
    store: StoreId,
    copied: Option<&'a Migration>,
}

impl<'a> StoreSample<'a> {
    pub fn take(context: &'a TaskContext, reader: &LogReader, planned: &PlannedStore) -> Outcome<Self> {
        let mut all =
            context.layout().sub_topologies.iter().flat_map(|it| it.stores.iter().map(move |(store, _)| (it, *store)));
        let (sub_topology, described) =
            all.find(|(_, store)| store.name() == planned.name).expect("it is of this layout");
        let (mut task, store) =
            (task_in_memory(context, sub_topology)?, store_id(&context.application.description, described));
        let (migration, admin) = (sub_topology.migration_of(described), &context.application.admin);
        if let Some(migration) = migration.filter(|_| task.migrates(store) && planned.filling == Filling::Restore)
            && migrations::markers(reader, migration, true, 0..sub_topology.tasks())?
                .own
                .values()
                .any(|it| it.unconverted)
        {
            return Err(migrations::copied_without_migrate(migration));
        }

        let copied = migration.filter(|_| planned.filling == Filling::Copy);
        let tails = tails(context, reader, &planned.topic, admin.partition_count(&planned.topic)?.unwrap_or(0))?;
        // As in a copy, a value that is replaced later need not convert, unless the store keeps its versions.
        let (mut failures, mut buffer) = (BTreeMap::new(), Vec::new());
        task.work_on(store);
        read_tails(reader, tails, |record| {
            catch_panic(&mut task, |task| {
                let converted = if copied.is_some() { task.convert(store, record, &mut buffer) } else { Ok(*record) };
                let key = record.key.unwrap_or_default();
                match converted {
                    Ok(converted) => task.restore(store, &converted).map(|()| drop(failures.remove(key))),
                    Err(error) if described.kind() == StoreKind::Versioned || !error.is_about_data() => Err(error),
                    Err(error) => {
                        failures.insert(key.to_vec(), error);
                        Ok(())
                    }
                }
                .map_err(|error| context.fault_of(error))
            })
        })?;
        for (key, error) in failures {
            if !task.read_store(store, |store| Ok(store.has_expired(&key))).map_err(|it| context.fault_of(it))? {
                return Err(context.fault_of(error));
            }
        }
        Ok(Self { context, task, store, copied })
    }

    /// Fails as the service would, and returns what that would only warn of.
    pub fn check(mut self) -> Outcome<Option<String>> {
        let Err(error) = catch_panic(&mut self.task, |task| Ok(task.check_sample(self.store)))? else {
            return Ok(None);
        };
        if let Some(migration) = self.copied.filter(|_| error.is_about_data()) {
            return Err(migrations::cannot_take_over(migration, &error));
        }
        self.context.check_sample(&mut self.task, self.store).map(|()| Some(error.to_string()))
    }
}
