//! Makes the local copies of a new task's stores fit their changelogs, or refuses to.

use std::ops::{ControlFlow, Range};

use topo_core::description::Store;
use tracing::warn;

use super::offset_metadata::{KnownTopic, OffsetMetadata};
use super::restore::ChangelogReader;
use super::stream_task::TaskStore;
use crate::kafka::checks::Log;
use crate::kafka::checks::stores::{self, LocalCopy, Recovery, StoreFacts};
use crate::kafka::checks::windows::{self, Windows};
use crate::kafka::failure::fault::Outcome;
use crate::kafka::failure::refusal::{Refusal, Risk};
use crate::kafka::migration::Migration;
use crate::kafka::migration::marker::Marker;
use crate::kafka::now_ms;
use crate::kafka::setup::layout::Changelog;
use crate::kafka::setup::survey;
use crate::kafka::threads::instance::Instance;
use crate::store::is_timed;

/// A store that is leased and judged, and that nothing has been done to yet.
pub(super) struct Judged<'a> {
    task_store: TaskStore<'a>,
    recovery: Recovery,
    pub refusal: Option<Refusal>,
}

/// What is known of a store's partition on the cluster.
pub(super) struct Found<'a, 'c> {
    pub partition: i32,
    /// The offsets that can be restored. None without a changelog, or while a copy has yet to fill it.
    pub offsets: Option<Range<i64>>,
    pub commit: Option<&'c OffsetMetadata>,
    /// Its migration, with the marker if the copy is done.
    pub copy: Option<&'c (&'a Migration, Option<Marker>)>,
}

impl<'a> Judged<'a> {
    pub fn new(
        instance: &'a Instance<'a>,
        reader: &ChangelogReader,
        (store, changelog): &'a (&'static Store, Changelog),
        Found { partition, offsets, commit, copy }: Found<'a, '_>,
    ) -> Outcome<Self> {
        let (application, lease) = (instance.application, instance.state.lease(store, partition)?);
        let to_copy = copy.and_then(|(migration, done)| done.is_none().then_some(*migration));
        let (recovery, refusal) = match (changelog.topic().zip(offsets), lease.local_copy()) {
            (Some((topic, mut offsets)), local) => {
                let id = instance.prepared.topic_id(topic);
                // A copy that was made again replaces whatever the last commit rested on.
                let was_copied_again = copy.and_then(|(_, done)| done.as_ref()).is_some_and(|it| it.changelog == id);
                let committed = match changelog {
                    Changelog::Source(_) => Some(KnownTopic::new(id, offsets.end)),
                    _ => {
                        commit.and_then(|it| it.topic(topic)).filter(|it| !(was_copied_again && it.id.differs_from(id)))
                    }
                };
                // A first attempt to log its entries may have been aborted.
                if matches!(local, LocalCopy::Unlogged)
                    && committed.is_none()
                    && !reader.has_records(&application.cluster, [(topic.to_owned(), partition)].into())?
                {
                    offsets = 0..0;
                }
                let facts = StoreFacts {
                    store: store.name(),
                    changelog: topic,
                    partition,
                    local,
                    log: Some(Log { id, offsets }),
                    committed,
                    has_run: survey::has_run(commit, instance.prepared.history) && !was_copied_again,
                    tombstones_since_ms: application.tombstones_since_ms(topic),
                };
                match (facts.judge(), commit.zip(committed).filter(|_| is_timed(store.kind()))) {
                    ((recovery, None), Some((commit, committed))) => {
                        let windows = Windows::new(store, commit, committed, now_ms());
                        (recovery, check_windows(&facts, recovery, &windows, reader)?)
                    }
                    (judged, _) => judged,
                }
            }
            (None, local) => (to_copy.map_or(Recovery::Resume, |migration| before_copy(&local, migration)), None),
        };
        let id = instance.store_id(&lease);
        let to_log = recovery == Recovery::WriteChangelog;
        let task_store = TaskStore { id, lease, changelog, reached: (0, None), restore: None, to_copy, to_log };
        Ok(Self { task_store, recovery, refusal })
    }

    pub fn recover(mut self) -> Outcome<TaskStore<'a>> {
        self.task_store.lease.recover(self.recovery)?;
        Ok(self.task_store)
    }
}

/// Refuses a restore that would lack windows, since the changelog's retention has deleted their records.
fn check_windows(
    facts: &StoreFacts<'_>,
    recovery: Recovery,
    windows: &Windows,
    reader: &ChangelogReader,
) -> Outcome<Option<Refusal>> {
    let held = match (&facts.local, recovery) {
        // One more offset is the marker of the last transaction.
        (LocalCopy::Logged(checkpoint), Recovery::Resume) => checkpoint.offsets.first().map_or(0, |offset| offset + 1),
        _ => 0,
    };
    let start = facts.log.as_ref().map_or(0, |log| log.offsets.start);
    if !windows.may_lack(held..start) {
        return Ok(None);
    }
    let mut first_time = None;
    reader.scan(facts.changelog, [(facts.partition, start)], |record| {
        first_time = Some(record.timestamp());
        ControlFlow::Break(())
    })?;
    Ok(windows.lacks(start, first_time).then(|| windows::lost(facts)))
}

/// A copy begins with an empty store.
fn before_copy(local: &LocalCopy, migration: &Migration) -> Recovery {
    match local {
        LocalCopy::None => Recovery::Resume,
        LocalCopy::Logged(checkpoint) if checkpoint.topic == migration.old_changelog => {
            Recovery::Discard("the copy of its former store was cut short")
        }
        _ => Recovery::SetAside("its former store has yet to be copied"),
    }
}

/// Fails with the refusals of these tasks. A task whose only copy may be on another instance is taken off the list,
/// and so is each that a standby cannot follow until its owner has seen to it.
pub(super) fn admit<T>(instance: &Instance<'_>, tasks: &mut Vec<(T, Vec<Judged<'_>>)>, is_standby: bool) -> Outcome {
    let config = &instance.application.config;
    if is_standby {
        tasks.retain(|(_, stores)| stores.iter().all(|it| it.refusal.is_none() && !it.task_store.to_log));
        return Ok(());
    }
    let mut refusals: Vec<_> =
        tasks.iter().flat_map(|(_, stores)| stores).filter_map(|it| it.refusal.clone()).collect();
    stores::prefer_copies(&mut refusals, |store| config.accepts(Risk::ChangelogLost, store));
    config.refuse(refusals)?;
    tasks.retain(|(_, stores)| {
        let open = stores.iter().flat_map(|it| &it.refusal).find(|it| !config.accepts(it.risk, &it.name));
        open.inspect(|refusal| warn!("a task waits, since {refusal}")).is_none()
    });
    Ok(())
}
