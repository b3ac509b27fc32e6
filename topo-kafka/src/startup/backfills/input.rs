//! What a backfill reads, and whether all of it is still there.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{ControlFlow, Range};
use std::time::{Duration, UNIX_EPOCH};

use topo_runtime::runner::SourceTopic;

use super::{ResolvedBackfill, partitions};
use crate::client::LogReader;
use crate::model::{BackfillMarkers, Changelog, Commits, Committer, Log, Offsets, Outcome, Partition, Risk};
use crate::startup::checks::inputs;
use crate::startup::{Application, unread_records};

pub type Ranges = BTreeMap<Partition, Range<i64>>;

impl ResolvedBackfill<'_> {
    pub(super) fn check_drained(&self, reader: &LogReader, commits: &Commits) -> Outcome {
        let admin = &self.application.admin;
        for SourceTopic { topic, .. } in self.path().filter(|input| input.repartition.is_some()) {
            let (mut starts, ends) =
                (admin.starts(self.existing(topic)?)?, reader.settled_ends(&**admin, &self.existing(topic)?)?);
            starts
                .iter_mut()
                .for_each(|(at, start)| *start = commits.get(at).map_or(*start, |commit| commit.0.max(*start)));
            if let unread @ 1.. = unread_records::count(reader, &starts, &ends)? {
                let problem = format!("`{topic}` has {unread} unread records, which would count twice");
                return Err(self.refusal(&problem, "run the old version, and stop it only after `handle.drain()`"));
            }
        }
        Ok(())
    }

    pub(super) fn rows(&self, reader: &LogReader, changelog: &Changelog) -> Outcome<Ranges> {
        let table = self.plan.table.map(|table| &self.application.description.stores()[table]);
        let (table, topic) = table.zip(changelog.topic()).expect("a backfill reads only a table that has a changelog");
        let logs = self.existing(topic)?;
        if logs.is_empty() && !table.is_backfilled() {
            let read = reader.committed(partitions(self.inputs(|source| self.plan.feeds_table(source))))?;
            if read.values().any(|&offset| offset > 0) {
                let problem = format!("the table `{}` is new too, and has no rows", table.name());
                return Err(self.refusal(&problem, "give that table a `Materialized` with `.backfill()` as well"));
            }
        }
        Ok(self.application.admin.ends(logs)?.into_iter().map(|(log, end)| (log, 0..end)).collect())
    }

    /// For every input partition, from the first offset that some partition of the store lacks up to the first unread one.
    pub(super) fn records(&self, reader: &LogReader, commits: &Commits, markers: &BackfillMarkers) -> Outcome<Ranges> {
        let Application { admin, config, .. } = self.application;
        let all = partitions(self.path().filter(|input| input.repartition.is_none()));
        let described = admin.describe(&all.iter().map(|(topic, _)| topic.clone()).collect())?;
        let (starts, ends) = (admin.starts(all.clone())?, admin.ends(all)?);
        let (mut ranges, mut cut, mut problem) = (Ranges::new(), Offsets::new(), None);
        for (input @ (topic, _), &start) in &starts {
            let log = Log { id: described.get(topic).map(|it| it.id).unwrap_or_default(), offsets: start..ends[input] };
            let fed = (0..self.owner.tasks()).filter(|&at| self.feeds(input, at));
            let next = fed.map(|at| markers.get(&at).map_or(0, |marker| marker.next.get(input))).min().unwrap_or(0);
            let range = match commits.get(input) {
                None => 0..0,
                Some(commit)
                    if inputs::check_commit(input, commit, &log).is_some_and(|it| it.risk == Risk::InputReplaced) =>
                {
                    problem = Some(format!("`{topic}` was made anew or cut short"));
                    0..0
                }
                // After a reset, every store begins where that has put the offsets.
                Some((end, metadata)) if metadata.committer == Committer::Reset => *end..*end,
                Some((end, _)) => next..*end,
            };
            if range.start < start.min(range.end) {
                cut.insert(input.clone(), start);
            }
            ranges.insert(input.clone(), range.start.max(start)..range.end.max(start));
        }
        let read = ranges.iter().filter(|(input, range)| !range.is_empty() || cut.contains_key(input));
        let problem = problem.or(self.lost_records(reader, read.map(|((topic, _), _)| &**topic).collect(), &cut)?);
        let name = self.store.name();
        let text = problem.map(|problem| format!("the store `{name}` cannot be backfilled whole: {problem}"));
        config.refuse(text.map(|text| Risk::InputCut.refusal(name, text, "build it from what is left")))?;
        Ok(ranges)
    }

    /// `cut` has the first offset of each partition that begins later than its range.
    fn lost_records(&self, reader: &LogReader, topics: BTreeSet<&str>, cut: &Offsets) -> Outcome<Option<String>> {
        let settings = self.application.admin.settings(&Vec::from_iter(topics.iter().copied()))?;
        let policy = |topic: &str| settings.get(topic).and_then(|it| it.get("cleanup.policy")).map(String::as_str);
        let mut cut = cut.clone();
        cut.retain(|(topic, _), _| self.plan.needs_history || policy(topic) != Some("compact"));
        if let Some((topic, _)) = cut.keys().next() {
            return Ok(Some(format!("retention has deleted records of `{topic}`\n{}", rebuilt_from(reader, &cut)?)));
        }
        Ok(topics.iter().filter(|_| self.plan.needs_history).find_map(|topic| match policy(topic) {
            None => Some(format!("`{topic}` may be compacted; to tell that takes the right DescribeConfigs")),
            Some(policy) if policy.contains("compact") => {
                Some(format!("`{topic}` is compacted, so it may have only the last record of each key"))
            }
            Some(_) => None,
        }))
    }
}

/// The latest among the first records of the partitions that were cut.
fn rebuilt_from(reader: &LogReader, starts: &Offsets) -> Outcome<String> {
    let mut times = Vec::new();
    reader.scan_partitions(starts.clone(), |record| {
        times.push(record.timestamp);
        ControlFlow::Break(())
    })?;
    // RFC 3339 ends with the year 9999.
    let time = |&ms: &i64| UNIX_EPOCH + Duration::from_millis(ms.clamp(0, 253_402_300_799_999) as u64);
    Ok(match times.iter().max().filter(|_| times.len() == starts.len()) {
        Some(ms) => {
            format!("note: it could be rebuilt from {} on (timestamp {ms})", humantime::format_rfc3339_millis(time(ms)))
        }
        None => "note: a partition has no record left, so it could be rebuilt only in part, or from now on".to_owned(),
    })
}
