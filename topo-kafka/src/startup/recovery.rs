//! Makes the local copies of a new task's stores fit their changelogs, or refuses to.

use std::ops::{ControlFlow, Range};

use topo_runtime::runner::is_timed;

use super::application::Application;
use super::checks::stores::StoreFacts;
use super::checks::windows::Windows;
use super::prepare::Prepared;
use crate::client::LogReader;
use crate::model::{
    Changelog, KnownTopic, LocalCopy, Log, Marker, Migration, OffsetMetadata, Outcome, Partition, Recovery, Refusal,
};
use crate::startup::checks::windows;
use crate::startup::survey;
use crate::state::Lease;

/// One store of a task that is about to be built.
pub struct LeasedStore {
    pub lease: Lease,
    pub changelog: Changelog,
    /// The offsets that can be restored. None without a changelog, or while a copy has yet to fill it.
    pub offsets: Option<Range<i64>>,
    /// Its migration, with the marker if the copy is done.
    pub copy: Option<(Migration, Option<Marker>)>,
    /// Whether a backfill has written to its changelog since the task's last commit.
    pub was_backfilled: bool,
    pub recovery: Recovery,
    pub refusal: Option<Refusal>,
}

impl LeasedStore {
    pub fn to_copy(&self) -> Option<&Migration> {
        self.copy.as_ref().and_then(|(migration, done)| done.is_none().then_some(migration))
    }

    /// Decides on its recovery and its refusal, and changes nothing. `commit` is the task's last one.
    pub fn judge(
        &mut self,
        (application, prepared, reader): (&Application, &Prepared, &LogReader),
        partition: i32,
        commit: Option<&OffsetMetadata>,
    ) -> Outcome {
        let (store, local) = (self.lease.store, self.lease.local_copy());
        let Some((topic, mut offsets)) = self.changelog.topic().zip(self.offsets.clone()) else {
            self.recovery = self.to_copy().map_or(Recovery::Resume, |migration| before_copy(&local, migration));
            return Ok(());
        };
        let (id, now_ms) = (prepared.topic_id(topic), application.wall_ms());
        // A copy or a backfill that was made again replaces whatever the last commit rested on.
        let was_copied_again =
            self.was_backfilled || matches!(&self.copy, Some((_, Some(done))) if done.changelog == id);
        let committed = match self.changelog {
            Changelog::Source(_) => Some(KnownTopic::new(id, offsets.end)),
            _ => commit.and_then(|it| it.topic(topic)).filter(|it| !(was_copied_again && it.id.differs_from(id))),
        };
        // A first attempt to log its entries may have been aborted.
        if matches!(local, LocalCopy::Unlogged)
            && committed.is_none()
            && !reader.has_records(&*application.admin, [(topic.to_owned(), partition)].into())?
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
            has_run: survey::has_run(commit, prepared.history) && !was_copied_again,
            tombstones_since_ms: prepared.tombstones_since_ms(topic, now_ms),
        };
        (self.recovery, self.refusal) = match (facts.judge(), commit.zip(committed).filter(|_| is_timed(store.kind())))
        {
            ((recovery, None), Some((commit, committed))) => (
                recovery,
                check_windows(
                    &facts,
                    recovery,
                    &Windows::new(store, application.timing.delay_ms(store), commit, committed, now_ms),
                    reader,
                )?,
            ),
            (judged, _) => judged,
        };
        Ok(())
    }

    /// Where its checkpoint says that its last record is, with that record's fingerprint, if that is yet to be checked.
    pub fn unverified_record(&self, partition: i32) -> Option<(Partition, (i64, u64))> {
        let checkpoint = self.lease.checkpoint().filter(|_| !self.lease.is_verified())?;
        let (&[end], start) = (&checkpoint.offsets[..], self.offsets.as_ref()?.start) else { return None };
        let record = ((self.changelog.topic()?.to_owned(), partition), (end - 1, checkpoint.last_record?));
        (end > start && self.recovery != Recovery::WriteChangelog).then_some(record)
    }
}

/// Refuses a restore that would lack windows, since the changelog's retention has deleted their records.
fn check_windows(
    facts: &StoreFacts<'_>,
    recovery: Recovery,
    windows: &Windows,
    reader: &LogReader,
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
        first_time = Some(record.timestamp);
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
