//! Refuses to run where a copy would be skipped, repeated, or mixed with other records.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use topo_core::description::Store;
use tracing::info;

use super::application::Application;
use crate::client::LogReader;
use crate::model::{Changelog, Error, Fault, Layout, Marker, Markers, Migration, Outcome, PartitionCounts, Risk};

fn refuse(message: String) -> Fault {
    Error::Migration(message).into()
}

/// Checks every store that has or had a `formerly`, and returns the old changelogs that they account for.
pub fn at_start(application: &Application, layout: &Layout, cluster: &PartitionCounts) -> Outcome<BTreeSet<String>> {
    let config = &application.config;
    let mut accounted = BTreeSet::new();
    for sub_topology in &layout.sub_topologies {
        for (store, _) in sub_topology.stores.iter().filter(|(_, log)| matches!(log, Changelog::Internal(_))) {
            let migration = sub_topology.migration_of(store);
            if migration.is_none() && !cluster.contains_key(&config.markers_of(store.name())) {
                if let Some(former) =
                    store.formerly().filter(|_| !cluster.contains_key(&config.changelog_of(store.name())))
                {
                    info!(
                        store = store.name(),
                        former, "the former store has no changelog, so there is nothing to copy"
                    );
                }
                continue;
            }
            let reader = application.log_reader("markers")?;
            let check = Check { application, cluster, reader };
            accounted.extend(match migration {
                Some(migration) => check.current(migration, sub_topology.tasks())?,
                None => check.earlier(store)?,
            });
        }
    }
    Ok(accounted)
}

/// What the markers of both stores of a migration say.
#[derive(PartialEq, Eq)]
pub struct CopyMarkers {
    /// The store's own, less those from before the old store took it over.
    pub own: Markers,
    /// For the partitions that have none: where the old store has taken this one over, or has begun to.
    pub back: Markers,
}

/// `has_own` says whether the store's own topic of markers exists yet.
pub fn markers(
    reader: &LogReader,
    migration: &Migration,
    has_own: bool,
    partitions: impl Iterator<Item = i32> + Clone,
) -> Outcome<CopyMarkers> {
    let mut own = if has_own { reader.markers(&migration.markers, partitions.clone())? } else { Markers::new() };
    let Some(old_markers) = &migration.old_markers else { return Ok(CopyMarkers { own, back: Markers::new() }) };
    let (mut back, name) = (reader.markers(old_markers, partitions)?, migration.store.name());
    own.retain(|partition, own| match back.get(partition) {
        Some(other) if other.formerly != name => true,
        other => own.formerly == migration.former && other.is_none_or(|other| other.generation <= own.generation),
    });
    back.retain(|partition, marker| marker.formerly == name && !own.contains_key(partition));
    Ok(CopyMarkers { own, back })
}

/// The same, once neither changelog has been written since it was copied.
pub fn checked_markers(
    (application, reader): (&Application, &LogReader),
    migration: &Migration,
    has_own: bool,
    partitions: impl Iterator<Item = i32> + Clone,
) -> Outcome<CopyMarkers> {
    let mut found = markers(reader, migration, has_own, partitions.clone())?;
    check_no_rollback(application, reader, migration.store.name(), &found.own)?;
    while !found.back.is_empty() && application.admin.partition_count(&migration.new_changelog)?.is_some() {
        let Err(fault) = check_no_rollback(application, reader, migration.former, &found.back) else { break };
        // A copy back that another instance has just begun writes to it too.
        let has_own = application.admin.partition_count(&migration.markers)?.is_some();
        if std::mem::replace(&mut found, markers(reader, migration, has_own, partitions.clone())?) == found {
            return Err(fault);
        }
    }
    Ok(found)
}

struct Check<'a> {
    application: &'a Application,
    cluster: &'a PartitionCounts,
    reader: LogReader,
}

impl Check<'_> {
    fn markers(&self, topic: &str) -> Outcome<Markers> {
        self.reader.markers(topic, 0..self.cluster.get(topic).copied().unwrap_or(0))
    }

    fn current(&self, migration: &Migration, tasks: i32) -> Outcome<Option<String>> {
        let Migration { store, former, old_changelog, new_changelog, markers: marker_topic, .. } = migration;
        let (name, admin) = (store.name(), &self.application.admin);
        if tasks > 0 && self.cluster[old_changelog] != tasks {
            return Err(refuse(format!(
                "the store `{name}` has {tasks} partitions, so it cannot take over `{old_changelog}`, which has {}\n\
                 help: keys would be looked up in the wrong partition; keep the partition count of the store's input",
                self.cluster[old_changelog]
            )));
        }
        // A copy back keeps the partitions that the old store has not copied. Any other needs all of them.
        let of_former = self.markers(&self.application.config.markers_of(former))?;
        let is_copy_back = migration.old_markers.is_some()
            && self.cluster.contains_key(new_changelog)
            && of_former.values().all(|it| it.formerly == name || it.is_done() && of_former.len() == tasks as usize);
        if !is_copy_back {
            self.finished_markers(former)?;
        }

        // A marker is committed before its first record, so the ends are read first.
        let partitions =
            (0..self.cluster.get(new_changelog).copied().unwrap_or(0)).map(|at| (new_changelog.clone(), at));
        let (ends, has_own) = (admin.ends(partitions)?, self.cluster.contains_key(marker_topic));
        let CopyMarkers { own: markers, back } =
            checked_markers((self.application, &self.reader), migration, has_own, 0..tasks)?;
        let is_explained =
            |at: &i32| markers.contains_key(at) || back.contains_key(at) || is_copy_back && !of_former.contains_key(at);
        if ends.iter().any(|((_, partition), &end)| end > 0 && !is_explained(partition)) {
            return Err(has_other_records(migration));
        }
        if let Some(other) = markers.values().find(|marker| marker.formerly != *former) {
            let other = &other.formerly;
            return Err(refuse(format!(
                "the store `{name}` has taken over `{other}`, so it cannot also take over `{former}`\n\
                 help: to start it again from `{former}`, stop every instance, and delete `{new_changelog}` and `{marker_topic}`"
            )));
        }
        let is_accepted =
            [Risk::ChangelogLost, Risk::StateLost].iter().any(|&it| self.application.config.accepts(it, name));
        if !is_accepted && markers.values().any(Marker::is_done) && admin.partition_count(new_changelog)?.is_none() {
            return Err(refuse(format!(
                "`{old_changelog}` has been copied, but `{new_changelog}` has since been deleted\n\
                 help: to copy it again, without what was processed since, {}\n\
                 help: to compute all state again from the inputs, run `cargo topo reset`\n{}",
                copy_again(name),
                Risk::ChangelogLost.help(name, "write the changelog again from the stores, on each instance in turn")
            )));
        }
        Ok(Some(old_changelog.clone()))
    }

    /// For a store that has markers, but no `formerly` any more, or no old changelog.
    fn earlier(&self, store: &Store) -> Outcome<Option<String>> {
        let markers = self.finished_markers(store.name())?;
        let Some(former) = markers.values().next().map(|marker| &marker.formerly) else { return Ok(None) };
        let Application { config, description, .. } = self.application;
        let old_changelog = config.changelog_of(former);
        let name_is_reused = description.stores().iter().any(|store| store.name() == former);
        if self.cluster.contains_key(&old_changelog) && !name_is_reused {
            check_no_rollback(self.application, &self.reader, store.name(), &markers)?;
        }
        Ok(Some(old_changelog))
    }

    /// The markers of a store, which must show that it has no copy left to make.
    fn finished_markers(&self, store: &str) -> Outcome<Markers> {
        let topic = self.application.config.markers_of(store);
        let (markers, all) = (self.markers(&topic)?, self.cluster.get(&topic).copied().unwrap_or(0));
        let done = markers.values().filter(|marker| marker.is_done()).count();
        if done == all as usize {
            return Ok(markers);
        }
        let former = markers.values().next().map_or("...", |marker| &marker.formerly);
        Err(refuse(format!(
            "the store `{store}` has taken over only {done} of the {all} partitions of its former store\n\
             help: keep its `.formerly({former:?})`, and the old changelog, until the log says that all are copied\n\
             help: to go on without the rest, delete `{topic}`"
        )))
    }
}

fn copy_again(store: &str) -> String {
    format!("stop every instance, and run `cargo topo reset --copy-again {store}`")
}

pub fn cannot_take_over(migration: &Migration, error: &topo_runtime::Error) -> Fault {
    refuse(format!(
        "`{}` cannot be taken over: {error}\n\
         help: convert its values with `.migrate(f)`; its keys must keep their bytes",
        migration.old_changelog
    ))
}

pub fn has_other_records(migration: &Migration) -> Fault {
    let Migration { store, old_changelog, new_changelog, .. } = migration;
    refuse(format!(
        "the store `{}` cannot take over `{old_changelog}`, since `{new_changelog}` has records of its own\n\
         help: to keep those, remove `.formerly(..)`\n\
         help: to replace them with the old state, stop every instance, and delete `{new_changelog}`",
        store.name()
    ))
}

pub fn copied_without_migrate(migration: &Migration) -> Fault {
    refuse(format!(
        "the store `{}` has copied `{}` without `migrate`, which would now never run\n\
         help: to convert the values that it has today, give it another new name, with `formerly` and `migrate`\n\
         help: to start again from the old values, {}",
        migration.store.name(),
        migration.old_changelog,
        copy_again(migration.store.name())
    ))
}

/// An old changelog that has grown since its copy holds updates that the new store lacks.
fn check_no_rollback(application: &Application, reader: &LogReader, store: &str, markers: &Markers) -> Outcome {
    let config = &application.config;
    let Some(topic) = markers.values().next().map(|marker| config.changelog_of(&marker.formerly)) else {
        return Ok(());
    };
    if config.accepts(Risk::ChangelogAbandoned, &topic) {
        return Ok(());
    }
    let copied: Vec<(i32, i64)> = markers.iter().filter_map(|(&at, marker)| Some((at, marker.copied_to?))).collect();
    let ends = application.admin.ends(copied.iter().map(|&(at, _)| (topic.clone(), at)))?;
    let moved = copied.into_iter().zip(ends.into_values()).filter(|((_, copied_to), end)| copied_to != end);
    // An aborted transaction also moves the end, so only a committed record counts.
    let mut has_grown = false;
    reader.scan(&topic, moved.map(|(start, _)| start), |_| {
        has_grown = true;
        ControlFlow::Break(())
    })?;
    if !has_grown {
        return Ok(());
    }
    Err(refuse(format!(
        "`{topic}` has been written since the store `{store}` copied it, as by a rollback\n\
         help: to go on from the old store, {} on the source that has `formerly`\n{}",
        copy_again(store),
        Risk::ChangelogAbandoned.help(&topic, "go on from the new store, without those writes"),
    )))
}

/// Logs the migrations that every instance has finished, and takes them off the list.
pub fn announce_finished(application: &Application, open: &mut Vec<(&Migration, i32)>) -> Outcome {
    let reader = application.log_reader("markers")?;
    for index in (0..open.len()).rev() {
        let (migration @ Migration { store, old_changelog, .. }, tasks) = open[index];
        if markers(&reader, migration, true, 0..tasks)?.own.values().filter(|it| it.is_done()).count() == tasks as usize
        {
            info!(
                store = store.name(),
                "every partition is copied: `formerly` may be removed, and `{old_changelog}` may be deleted once no \
                 rollback needs it"
            );
            open.remove(index);
        }
    }
    Ok(())
}
