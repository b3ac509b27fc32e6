//! Decodes the latest entries of every changelog, without a restore.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Arc;

use topo_core::description::Store;
use topo_runtime::runner::{Scope, StoreId, in_memory};

use crate::model::{Changelog, Outcome};
use crate::task::{TaskContext, store_id};

/// In offsets, for each partition.
const TAIL: i64 = 128;

/// Refuses what a task would refuse of these entries once it is restored. So a version that cannot read a store stops
/// before any of its tasks has processed a record, though no task waits for another's restore.
///
/// A partition is read to its end, so no value that was replaced is judged.
pub fn check_changelog_tails(context: &TaskContext) -> Outcome {
    let TaskContext { application, factory, global_stores, .. } = context;
    let (description, reader) = (&application.description, application.log_reader("sample")?);
    for (sub_topology, _) in context.layout().leaders().filter(|(it, _)| it.changelogs().next().is_some()) {
        let mut options = context.options(Scope::SubTopology(sub_topology.id), 0, 0);
        options.codecs = Arc::new(application.codecs.clone());
        let task = factory.task(options, global_stores, &mut |store| Ok(in_memory(&description.stores()[store.0])));
        let mut task = task.map_err(|error| context.fault_of(error))?;
        // The copy of a former store checks its own entries, and an unfinished one may have left others.
        let is_copied = |store: &Store| sub_topology.migrations.iter().any(|migration| migration.store == store);
        let stores = sub_topology.stores.iter().filter_map(|(store, changelog)| match changelog {
            Changelog::Internal(topic) if !is_copied(store) => Some((&**topic, store_id(description, store))),
            _ => None,
        });
        let stores: BTreeMap<&str, StoreId> = stores.collect();
        let partitions = stores.keys().flat_map(|&topic| (0..sub_topology.tasks()).map(|at| (topic.to_owned(), at)));
        let ends = reader.stable_ends(partitions)?;
        let starts = application.admin.starts(ends.keys().cloned())?;
        let written = ends.into_iter().filter(|(partition, end)| starts[partition] < *end);
        let tails = written.map(|(partition, end)| (partition.clone(), starts[&partition].max(end - TAIL)));
        let mut restored = Ok(());
        reader.scan_partitions(tails.collect(), |record| {
            restored =
                std::mem::replace(&mut restored, Ok(())).and_then(|()| task.restore(stores[record.topic], record));
            ControlFlow::Continue(())
        })?;
        restored.map_err(|error| context.fault_of(error))?;
        stores.into_values().try_for_each(|store| context.check_sample(&mut task, store))?;
    }
    Ok(())
}
