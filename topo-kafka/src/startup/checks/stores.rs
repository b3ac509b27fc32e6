//! Whether a partition of a store is whole in its changelog, in its local copy, or in neither.

use std::ops::Range;
use std::path::Path;

use crate::model::{Checkpoint, KnownTopic, LocalCopy, Log, Recovery, Refusal, Risk, TopicId};

#[derive(Clone, Debug)]
pub struct StoreFacts<'a> {
    pub store: &'a str,
    pub changelog: &'a str,
    pub partition: i32,
    pub local: LocalCopy,
    /// None if the topic is missing.
    pub log: Option<Log>,
    /// The changelog as the task's last commit knew it. Java's commits, and those before topo 0.3, do not say.
    pub committed: Option<KnownTopic>,
    /// Whether the offsets go on from earlier work, as they do not after a reset or on a new cluster.
    pub has_run: bool,
    /// Compaction may have dropped the tombstones from before this time.
    pub tombstones_since_ms: i64,
}

impl StoreFacts<'_> {
    /// With a refusal, the recovery is what follows once that is accepted.
    pub fn judge(&self) -> (Recovery, Option<Refusal>) {
        let Log { id, offsets } = self.log.clone().unwrap_or(Log { id: TopicId::default(), offsets: 0..0 });
        let copy = match &self.local {
            LocalCopy::Logged(checkpoint) if checkpoint.topic == self.changelog => Some(checkpoint),
            _ => None,
        };
        let in_copy = copy.map(|it| KnownTopic::new(it.topic_id, it.offsets.first().copied().unwrap_or(0)));
        // Where the commit does not say, a copy beside an empty changelog is the only sign of a loss.
        let needed = self.committed.or(in_copy.filter(|_| self.has_run && offsets.end == 0));
        let usable = in_copy.zip(needed).filter(|(copy, needed)| !copy.id.differs_from(needed.id));
        let is_whole = usable.is_some_and(|(copy, needed)| copy.end >= needed.end);
        let is_lost = needed.is_some_and(|it| it.end > offsets.end || (it.end > 0 && it.id.differs_from(id)));

        let (usual, refusal) = match &self.local {
            LocalCopy::None => (Recovery::Resume, None),
            LocalCopy::Logged(checkpoint) => {
                (recovery(checkpoint, self.changelog, id, &[offsets], self.tombstones_since_ms), None)
            }
            LocalCopy::Unlogged if !self.has_run => (Recovery::SetAside("the application starts over"), None),
            LocalCopy::Unlogged if self.committed.is_some() => {
                (Recovery::SetAside("the store has a changelog now"), None)
            }
            LocalCopy::Unlogged if offsets.end == 0 => (Recovery::WriteChangelog, None),
            LocalCopy::Unlogged => (Recovery::SetAside("that was accepted"), Some(self.changelog_outdated())),
        };
        match (is_lost, is_whole, usual) {
            (true, true, _) => (Recovery::WriteChangelog, Some(self.changelog_lost())),
            (true, false, _) if usable.is_some() => (Recovery::WriteChangelog, Some(self.state_lost("an older"))),
            (true, false, _) => (usual, Some(self.state_lost("no"))),
            // It lacks nothing, whatever retention has done to the changelog since.
            (false, true, Recovery::Discard(_)) => (Recovery::Resume, None),
            (false, _, _) => (usual, refusal),
        }
    }

    fn loss(&self) -> String {
        let Self { store, changelog, partition, .. } = self;
        let how = if self.log.is_none() { "has been deleted" } else { "was deleted or cut short" };
        format!("`{changelog}` {how}, and with it partition {partition} of the store `{store}`")
    }

    fn changelog_lost(&self) -> Refusal {
        let text = format!("{}\nnote: the state folder has the only copy, so keep it\n{RESET}", self.loss());
        let outcome = "write the changelog again from the stores, on each instance in turn";
        Risk::ChangelogLost.refusal(self.store, text, outcome)
    }

    fn state_lost(&self, which: &str) -> Refusal {
        let text = format!(
            "{}, of which this instance has {which} copy\n\
             help: start the instance that ran it last, alone, and it offers to write the changelog again\n{RESET}",
            self.loss()
        );
        Risk::StateLost.refusal(self.store, text, "go on with what this instance has")
    }

    fn changelog_outdated(&self) -> Refusal {
        let Self { store, changelog, .. } = self;
        let text = format!(
            "the store `{store}` has entries from a time without a changelog, while `{changelog}` has other records\n\
             help: to keep the store's entries, stop every instance, and delete `{changelog}`"
        );
        Risk::ChangelogOutdated.refusal(store, text, "go on from the changelog")
    }
}

pub fn former_lost(store: &str, old_changelog: &str) -> Refusal {
    let text = format!(
        "`{old_changelog}` was deleted before the store `{store}` took it over\n\
         help: start the earlier version, and it offers to write that changelog again\n{RESET}"
    );
    Risk::StateLost.refusal(store, text, "start the store empty")
}

pub fn damaged(store: &str, folder: &Path, reason: &str) -> Refusal {
    let text = format!(
        "the files in {} are damaged, and the store `{store}` has no changelog to bring it back: {reason}\n\
         help: put back a copy of the folder from when the service last stopped\n{RESET}",
        folder.display()
    );
    Risk::StateLost.refusal(store, text, "set the files aside, and start the store empty")
}

const RESET: &str = "help: to compute all state again from the inputs, run `cargo topo reset`";

/// For a store whose topic has these partitions, and is the truth.
pub fn recovery(
    checkpoint: &Checkpoint,
    topic: &str,
    id: TopicId,
    logs: &[Range<i64>],
    tombstones_since_ms: i64,
) -> Recovery {
    let any = |test: fn(i64, &Range<i64>) -> bool| checkpoint.offsets.iter().zip(logs).any(|(&at, log)| test(at, log));
    // One more offset is the marker of the last transaction.
    if checkpoint.topic != topic || checkpoint.topic_id.differs_from(id) || checkpoint.offsets.len() > logs.len() {
        Recovery::SetAside("it was filled from another topic")
    } else if any(|at, log| at > log.end) {
        Recovery::SetAside("it is ahead of its changelog")
    } else if any(|at, log| at + 1 < log.start) {
        Recovery::Discard("the records after its checkpoint have been deleted")
    } else if checkpoint.written_ms < tombstones_since_ms && any(|at, log| at + 1 < log.end) {
        Recovery::Discard("it is so old that it may have missed deletions")
    } else {
        Recovery::Resume
    }
}

/// A partition without a whole copy here may have one on another instance. So while a store's changelog can be, or is
/// being, written again, nobody is told to give up its state.
pub fn prefer_copies(refusals: &mut Vec<Refusal>, is_written_again: impl Fn(&str) -> bool) {
    let copied: Vec<String> =
        refusals.iter().filter(|it| it.risk == Risk::ChangelogLost).map(|it| it.name.clone()).collect();
    refusals.retain(|it| it.risk != Risk::StateLost || !(copied.contains(&it.name) || is_written_again(&it.name)));
}

#[cfg(test)]
mod tests {
    use super::*;

    const OLD: TopicId = TopicId(1);
    const NEW: TopicId = TopicId(2);
    const UNKNOWN: TopicId = TopicId(0);

    fn copy(id: TopicId, offset: i64) -> LocalCopy {
        LocalCopy::Logged(Checkpoint::new("log", id, vec![offset], None, 100_000))
    }

    /// The last commit rests on ten offsets of the old topic.
    fn facts(local: LocalCopy, log: Option<(TopicId, Range<i64>)>) -> StoreFacts<'static> {
        StoreFacts {
            store: "counts",
            changelog: "log",
            partition: 0,
            local,
            log: log.map(|(id, offsets)| Log { id, offsets }),
            committed: Some(KnownTopic::new(OLD, 10)),
            has_run: true,
            tombstones_since_ms: 60_000,
        }
    }

    fn judged(facts: &StoreFacts<'_>) -> (&'static str, Option<Risk>) {
        let (recovery, refusal) = facts.judge();
        let recovery = match recovery {
            Recovery::Resume => "resume",
            Recovery::Discard(_) => "discard",
            Recovery::SetAside(_) => "set aside",
            Recovery::WriteChangelog => "write",
        };
        (recovery, refusal.map(|it| it.risk))
    }

    #[test]
    fn a_changelog_that_is_missing_replaced_or_cut_short_is_refused() {
        for log in [None, Some((NEW, 0..0)), Some((NEW, 0..99)), Some((OLD, 0..9))] {
            let judge = |local| judged(&facts(local, log.clone()));
            assert_eq!(judge(copy(OLD, 10)), ("write", Some(Risk::ChangelogLost)));
            assert_eq!(judge(copy(OLD, 9)), ("write", Some(Risk::StateLost)));
            assert_eq!(judge(LocalCopy::None), ("resume", Some(Risk::StateLost)));
        }
    }

    #[test]
    fn a_whole_changelog_restores_what_the_copy_lacks() {
        let judge = |local, offsets| judged(&facts(local, Some((OLD, offsets))));
        for local in [LocalCopy::None, copy(OLD, 3), copy(OLD, 10), copy(UNKNOWN, 10)] {
            assert_eq!(judge(local, 0..11), ("resume", None));
        }
        assert_eq!([judge(copy(NEW, 10), 0..11), judge(copy(OLD, 12), 0..11)], [("set aside", None); 2]);
        assert_eq!([judge(copy(OLD, 10), 50..50), judge(copy(OLD, 3), 5..11)], [("resume", None), ("discard", None)]);
    }

    #[test]
    fn an_old_copy_may_have_missed_deletions_only_if_it_is_behind() {
        let judge = |offset| {
            let old = Checkpoint::new("log", OLD, vec![offset], None, 0);
            judged(&facts(LocalCopy::Logged(old), Some((OLD, 0..99)))).0
        };
        assert_eq!([judge(3), judge(10)], ["discard", "resume"]);
    }

    #[test]
    fn without_word_from_the_commit_the_copy_shows_the_loss_unless_the_application_starts_over() {
        let judge = |local, has_run| judged(&StoreFacts { committed: None, has_run, ..facts(local, None) });
        assert_eq!(judge(copy(UNKNOWN, 10), true), ("write", Some(Risk::ChangelogLost)));
        assert_eq!(judge(copy(UNKNOWN, 10), false), ("set aside", None));
        assert_eq!([judge(LocalCopy::None, true), judge(copy(UNKNOWN, 0), true)], [("resume", None); 2]);
    }

    #[test]
    fn a_changelog_that_nothing_rested_on_may_go() {
        let empty = StoreFacts { committed: Some(KnownTopic::new(OLD, 0)), ..facts(LocalCopy::None, None) };
        assert_eq!(judged(&empty), ("resume", None));
    }

    #[test]
    fn unlogged_entries_reach_only_an_empty_changelog() {
        let first = |log, has_run| judged(&StoreFacts { committed: None, has_run, ..facts(LocalCopy::Unlogged, log) });
        assert_eq!([first(None, true), first(Some((NEW, 0..0)), true)], [("write", None); 2]);
        assert_eq!(first(Some((OLD, 0..5)), true), ("set aside", Some(Risk::ChangelogOutdated)));
        assert_eq!(
            [first(None, false), judged(&facts(LocalCopy::Unlogged, Some((OLD, 0..10))))],
            [("set aside", None); 2]
        );
    }
}
